// `Set`. A set is the array of its members in order.

let empty = [||]
let singleton x = [| x |]
let ofArray (xs: 'a[]) = Array.sort (Array.distinct xs)
let ofList (xs: 'a[]) = Set.ofArray xs
let ofSeq (xs: 'a[]) = Set.ofArray xs
let toArray (xs: 'a[]) = Array.copy xs
let toList (xs: 'a[]) = Array.copy xs
let toSeq (xs: 'a[]) = Array.copy xs
let count (xs: 'a[]) = xs.Length
let isEmpty (xs: 'a[]) = Array.isEmpty xs
let contains x (xs: 'a[]) = Array.contains x xs
let exists (test: 'a -> bool) (xs: 'a[]) = Array.exists test xs
let forall (test: 'a -> bool) (xs: 'a[]) = Array.forall test xs
let filter (keep: 'a -> bool) (xs: 'a[]) = Array.filter keep xs
let map (f: 'a -> 'b) (xs: 'a[]) = Set.ofArray (Array.map f xs)
let add x (xs: 'a[]) = Set.union xs [| x |]
let remove x (xs: 'a[]) = Array.filter (fun y -> y <> x) xs
let union (xs: 'a[]) (ys: 'a[]) = Array.sort (Array.append xs (Set.difference ys xs))
let intersect (xs: 'a[]) (ys: 'a[]) = Array.filter (fun x -> Array.contains x ys) xs
let difference (xs: 'a[]) (ys: 'a[]) = Array.filter (fun x -> not (Array.contains x ys)) xs
let isSubset (xs: 'a[]) (ys: 'a[]) = Array.forall (fun x -> Array.contains x ys) xs
let minElement (xs: 'a[]) = Array.head xs
let maxElement (xs: 'a[]) = Array.last xs
