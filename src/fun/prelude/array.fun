// `Array`, which `List` and `Seq` are other names for. Every function works on an array of random length too.

// Building

let empty = [||]
let singleton x = [| x |]
let init (count: int) (f: int -> 'a) =
    Core.require (count >= 0) "an array's length cannot be negative"
    [| for i in 0 .. count - 1 -> f i |]
let create (count: int) x = Array.init count (fun _ -> x)
let replicate (count: int) x = Array.create count x
let zeroCreate (count: int) = Array.create count (Core.zero ())
let copy (xs: 'a[]) = [| for x in xs -> x |]
let ofArray (xs: 'a[]) = Array.copy xs
let ofList (xs: 'a[]) = Array.copy xs
let ofSeq (xs: 'a[]) = Array.copy xs
let toArray (xs: 'a[]) = Array.copy xs
let toList (xs: 'a[]) = Array.copy xs
let toSeq (xs: 'a[]) = Array.copy xs
let append (xs: 'a[]) (ys: 'a[]) = [| yield! xs; yield! ys |]
let concat (arrays: 'a[][]) = [| for xs in arrays do yield! xs |]

// Parts

let length (xs: 'a[]) = xs.Length
let isEmpty (xs: 'a[]) = not (Array.exists (fun _ -> true) xs)
let item (i: int) (xs: 'a[]) = xs[i]
let get (xs: 'a[]) (i: int) = xs[i]
let tryItem (i: int) (xs: 'a[]) = if i >= 0 && i < xs.Length then Some xs[i] else None
let tryHead (xs: 'a[]) = Array.tryFind (fun _ -> true) xs
let tryLast (xs: 'a[]) = Array.fold (fun _ x -> Some x) None xs
let head (xs: 'a[]) =
    Core.require (xs.Length > 0) "an empty array has no first element"
    xs[0]
let last (xs: 'a[]) =
    Core.require (xs.Length > 0) "an empty array has no last element"
    Option.get (Array.tryLast xs)
let exactlyOne (xs: 'a[]) =
    Core.require (xs.Length = 1) "this array must have exactly one element"
    xs[0]
let tail (xs: 'a[]) =
    Core.require (xs.Length > 0) "an empty array has no tail"
    Array.skip 1 xs
let truncate (count: int) (xs: 'a[]) = [| for i, x in Array.indexed xs do if i < count then x |]
let take (count: int) (xs: 'a[]) = Array.sub xs 0 count
let skip (count: int) (xs: 'a[]) =
    Core.require (count <= xs.Length) "the array is too short to skip that many"
    [| for i, x in Array.indexed xs do if i >= count then x |]
let sub (xs: 'a[]) (start: int) (count: int) =
    Core.require (start >= 0 && count >= 0 && start + count <= xs.Length) "the array does not have that many elements"
    [| for i in 0 .. count - 1 -> xs[start + i] |]
let splitAt (count: int) (xs: 'a[]) = Array.take count xs, Array.skip count xs
let takeWhile (test: 'a -> bool) (xs: 'a[]) =
    let mutable holds = true
    [| for x in xs do
           if holds then holds <- test x
           if holds then x |]
let skipWhile (test: 'a -> bool) (xs: 'a[]) =
    let mutable holds = true
    [| for x in xs do
           if holds then holds <- test x
           if not holds then x |]
let updateAt (i: int) value (xs: 'a[]) =
    let changed = Array.copy xs
    changed[i] <- value
    changed
let removeAt (position: int) (xs: 'a[]) =
    Core.require (position >= 0 && position < xs.Length) "the array has no such position"
    Array.init (xs.Length - 1) (fun i -> if i < position then xs[i] else xs[i + 1])
let insertAt (position: int) value (xs: 'a[]) =
    Core.require (position >= 0 && position <= xs.Length) "the array has no such position"
    Array.init (xs.Length + 1) (fun i -> if i < position then xs[i] elif i = position then value else xs[i - 1])

// Rearranging

let rev (xs: 'a[]) =
    let last = xs.Length - 1
    [| for i in 0 .. last -> xs[last - i] |]
let indexed (xs: 'a[]) = Array.mapi (fun i x -> i, x) xs
let pairwise (xs: 'a[]) = [| for i in 1 .. xs.Length - 1 -> xs[i - 1], xs[i] |]
let windowed (size: int) (xs: 'a[]) =
    Core.require (size > 0) "a window's size must be positive"
    [| for i in 0 .. xs.Length - size -> Array.sub xs i size |]
let chunkBySize (size: int) (xs: 'a[]) =
    Core.require (size > 0) "a chunk's size must be positive"
    [| for i in 0 .. size .. xs.Length - 1 -> xs[i .. i + size - 1] |]
let transpose (rows: 'a[][]) =
    let width = if Array.isEmpty rows then 0 else rows[0].Length
    for row in rows do Core.require (row.Length = width) "the rows must be equally long"
    [| for i in 0 .. width - 1 -> [| for row in rows -> row[i] |] |]
let zip (xs: 'a[]) (ys: 'b[]) = Core.zip xs ys
let zip3 (xs: 'a[]) (ys: 'b[]) (zs: 'c[]) = Core.zip xs (Core.zip ys zs)
let unzip (pairs: ('a * 'b)[]) = Array.map fst pairs, Array.map snd pairs
let unzip3 (triples: ('a * 'b * 'c)[]) = Array.map fst triples, Array.unzip (Array.map snd triples)
let allPairs (xs: 'a[]) (ys: 'b[]) = [| for x in xs do for y in ys -> x, y |]

// Mapping

let map (f: 'a -> 'b) (xs: 'a[]) = [| for x in xs -> f x |]
let mapi (f: int -> 'a -> 'b) (xs: 'a[]) =
    let mutable i = -1
    [| for x in xs ->
           i <- i + 1
           f i x |]
let map2 (f: 'a -> 'b -> 'c) (xs: 'a[]) (ys: 'b[]) = [| for x, y in Core.zip xs ys -> f x y |]
let map3 (f: 'a -> 'b -> 'c -> 'd) (xs: 'a[]) (ys: 'b[]) (zs: 'c[]) = [| for x, y, z in Array.zip3 xs ys zs -> f x y z |]
let mapi2 (f: int -> 'a -> 'b -> 'c) (xs: 'a[]) (ys: 'b[]) = Array.mapi (fun i (x, y) -> f i x y) (Core.zip xs ys)
let collect (f: 'a -> 'b[]) (xs: 'a[]) = [| for x in xs do yield! f x |]
let iter (f: 'a -> unit) (xs: 'a[]) = for x in xs do f x
let iteri (f: int -> 'a -> unit) (xs: 'a[]) = ignore (Array.mapi f xs)
let iter2 (f: 'a -> 'b -> unit) (xs: 'a[]) (ys: 'b[]) = for x, y in Core.zip xs ys do f x y

// Folding

let fold (f: 's -> 'a -> 's) start (xs: 'a[]) =
    let mutable state = start
    for x in xs do state <- f state x
    state
let foldBack (f: 'a -> 's -> 's) (xs: 'a[]) start = Array.fold (fun state x -> f x state) start (Array.rev xs)
let fold2 (f: 's -> 'a -> 'b -> 's) start (xs: 'a[]) (ys: 'b[]) =
    Array.fold (fun state (x, y) -> f state x y) start (Core.zip xs ys)
let scan (f: 's -> 'a -> 's) start (xs: 'a[]) =
    let mutable state = start
    let later =
        [| for x in xs ->
               state <- f state x
               state |]
    Array.append [| start |] later
let mapFold (f: 's -> 'a -> 'b * 's) start (xs: 'a[]) =
    let mutable state = start
    let results =
        [| for x in xs ->
               let result, next = f state x
               state <- next
               result |]
    results, state
let reduce (f: 'a -> 'a -> 'a) (xs: 'a[]) =
    Core.require (xs.Length > 0) "an empty array has no element to start from"
    let step state x = match state with Some earlier -> Some (f earlier x) | None -> Some x
    Option.get (Array.fold step None xs)
let sum (xs: 'a[]) =
    let mutable total = 0
    for x in xs do total <- total + x
    total
let sumBy (f: 'a -> 'b) (xs: 'a[]) = Array.sum (Array.map f xs)
let average (xs: real[]) =
    Core.require (xs.Length > 0) "an empty array has no average"
    Array.sum xs / float xs.Length
let averageBy (f: 'a -> real) (xs: 'a[]) = Array.average (Array.map f xs)
let min (xs: 'a[]) = Array.reduce min xs
let max (xs: 'a[]) = Array.reduce max xs
let minBy (f: 'a -> 'b) (xs: 'a[]) =
    snd (Array.reduce (fun best next -> if fst next < fst best then next else best) [| for x in xs -> f x, x |])
let maxBy (f: 'a -> 'b) (xs: 'a[]) =
    snd (Array.reduce (fun best next -> if fst next > fst best then next else best) [| for x in xs -> f x, x |])

// Searching. A test is not run on the elements after the one that decides.

let exists (test: 'a -> bool) (xs: 'a[]) = Array.fold (fun found x -> if found then true else test x) false xs
let forall (test: 'a -> bool) (xs: 'a[]) = Array.fold (fun holds x -> if holds then test x else false) true xs
let exists2 (test: 'a -> 'b -> bool) (xs: 'a[]) (ys: 'b[]) = Array.exists (fun (x, y) -> test x y) (Core.zip xs ys)
let forall2 (test: 'a -> 'b -> bool) (xs: 'a[]) (ys: 'b[]) = Array.forall (fun (x, y) -> test x y) (Core.zip xs ys)
let contains value (xs: 'a[]) = Array.fold (fun found x -> found || x = value) false xs
let tryPick (f: 'a -> 'b option) (xs: 'a[]) =
    Array.fold (fun found x -> match found with Some _ -> found | None -> f x) None xs
let tryFind (test: 'a -> bool) (xs: 'a[]) = Array.tryPick (fun x -> if test x then Some x else None) xs
let tryFindIndex (test: 'a -> bool) (xs: 'a[]) =
    Array.tryPick (fun (i, x) -> if test x then Some i else None) (Array.indexed xs)
let tryFindBack (test: 'a -> bool) (xs: 'a[]) = Array.tryFind test (Array.rev xs)
let tryFindIndexBack (test: 'a -> bool) (xs: 'a[]) =
    Option.map (fun i -> xs.Length - 1 - i) (Array.tryFindIndex test (Array.rev xs))
let pick (f: 'a -> 'b option) (xs: 'a[]) = Option.get (Array.tryPick f xs)
let find (test: 'a -> bool) (xs: 'a[]) = Option.get (Array.tryFind test xs)
let findIndex (test: 'a -> bool) (xs: 'a[]) = Option.get (Array.tryFindIndex test xs)
let findBack (test: 'a -> bool) (xs: 'a[]) = Option.get (Array.tryFindBack test xs)
let findIndexBack (test: 'a -> bool) (xs: 'a[]) = Option.get (Array.tryFindIndexBack test xs)

// Selecting

let filter (keep: 'a -> bool) (xs: 'a[]) = [| for x in xs do if keep x then yield x |]
let where (keep: 'a -> bool) (xs: 'a[]) = Array.filter keep xs
let choose (f: 'a -> 'b option) (xs: 'a[]) = [| for x in xs do yield! Option.toArray (f x) |]
let partition (test: 'a -> bool) (xs: 'a[]) =
    let tested = [| for x in xs -> test x, x |]
    [| for passes, x in tested do if passes then yield x |], [| for passes, x in tested do if not passes then yield x |]
let distinct (xs: 'a[]) =
    Array.fold (fun seen x -> if Array.contains x seen then seen else Array.append seen [| x |]) [||] xs
let distinctBy (f: 'a -> 'b) (xs: 'a[]) =
    let add seen (key, x) = if Array.contains key (Array.map fst seen) then seen else Array.append seen [| (key, x) |]
    Array.map snd (Array.fold add [||] [| for x in xs -> f x, x |])
let except (unwanted: 'a[]) (xs: 'a[]) = Array.filter (fun x -> not (Array.contains x unwanted)) (Array.distinct xs)
let countBy (f: 'a -> 'b) (xs: 'a[]) =
    let keys = Array.map f xs
    [| for key in Array.distinct keys -> key, Array.sumBy (fun other -> if other = key then 1 else 0) keys |]
let groupBy (f: 'a -> 'b) (xs: 'a[]) =
    let keyed = [| for x in xs -> f x, x |]
    [| for key in Array.distinct (Array.map fst keyed) -> key, [| for other, x in keyed do if other = key then yield x |] |]

// Sorting, which keeps equals in their order

let sort (xs: 'a[]) = Core.sort xs
let sortDescending (xs: 'a[]) = Core.sortDescending xs
let sortBy (f: 'a -> 'b) (xs: 'a[]) = Array.map snd (Core.sortByFirst [| for x in xs -> f x, x |])
let sortByDescending (f: 'a -> 'b) (xs: 'a[]) = Array.map snd (Core.sortByFirstDescending [| for x in xs -> f x, x |])

// Random order

let randomChoice (xs: 'a[]) =
    Core.require (xs.Length > 0) "an empty array has nothing to choose"
    xs[sample (DiscreteUniform(xs.Length))]
let randomChoices (count: int) (xs: 'a[]) = Array.init count (fun _ -> Array.randomChoice xs)

// Each draw is a place among the elements that are left. Going back over the earlier draws makes it a position.
let randomSample (count: int) (xs: 'a[]) =
    let length = xs.Length
    Core.require (count >= 0 && count <= length) "the array does not have that many elements"
    let places = [| for i in 0 .. count - 1 -> sample (DiscreteUniform(length - i)) |]
    [| for i in 0 .. places.Length - 1 ->
           let mutable position = places[i]
           for earlier in i - 1 .. -1 .. 0 do
               position <- if position >= places[earlier] then position + 1 else position
           xs[position] |]
let randomShuffle (xs: 'a[]) = Array.randomSample xs.Length xs
