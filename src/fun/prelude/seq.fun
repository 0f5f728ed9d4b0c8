// Where `Seq` differs from `Array`: a function of several sequences stops with the shortest.

let cache (xs: 'a[]) = Array.copy xs
let zip (xs: 'a[]) (ys: 'b[]) = [| for i in 0 .. min xs.Length ys.Length - 1 -> xs[i], ys[i] |]
let zip3 (xs: 'a[]) (ys: 'b[]) (zs: 'c[]) = Seq.zip xs (Seq.zip ys zs)
let map2 (f: 'a -> 'b -> 'c) (xs: 'a[]) (ys: 'b[]) = [| for x, y in Seq.zip xs ys -> f x y |]
let map3 (f: 'a -> 'b -> 'c -> 'd) (xs: 'a[]) (ys: 'b[]) (zs: 'c[]) = [| for x, y, z in Seq.zip3 xs ys zs -> f x y z |]
let mapi2 (f: int -> 'a -> 'b -> 'c) (xs: 'a[]) (ys: 'b[]) = Array.mapi (fun i (x, y) -> f i x y) (Seq.zip xs ys)
let fold2 (f: 's -> 'a -> 'b -> 's) start (xs: 'a[]) (ys: 'b[]) = Array.fold (fun state (x, y) -> f state x y) start (Seq.zip xs ys)
let iter2 (f: 'a -> 'b -> unit) (xs: 'a[]) (ys: 'b[]) = for x, y in Seq.zip xs ys do f x y
let exists2 (test: 'a -> 'b -> bool) (xs: 'a[]) (ys: 'b[]) = Array.exists (fun (x, y) -> test x y) (Seq.zip xs ys)
let forall2 (test: 'a -> 'b -> bool) (xs: 'a[]) (ys: 'b[]) = Array.forall (fun (x, y) -> test x y) (Seq.zip xs ys)
