// `Option`

let isSome (option: 'a option) = match option with Some _ -> true | None -> false
let isNone (option: 'a option) = not (Option.isSome option)
let get (option: 'a option) = match option with Some x -> x | None -> failwith "there is no value"
let defaultValue fallback (option: 'a option) = match option with Some x -> x | None -> fallback
let defaultWith (make: unit -> 'a) (option: 'a option) = match option with Some x -> x | None -> make ()
let orElse (other: 'a option) (option: 'a option) = match option with Some x -> Some x | None -> other
let bind (f: 'a -> 'b option) (option: 'a option) = match option with Some x -> f x | None -> None
let map (f: 'a -> 'b) (option: 'a option) = match option with Some x -> Some (f x) | None -> None
let filter (keep: 'a -> bool) (option: 'a option) = Option.bind (fun x -> if keep x then Some x else None) option
let exists (test: 'a -> bool) (option: 'a option) = match option with Some x -> test x | None -> false
let forall (test: 'a -> bool) (option: 'a option) = match option with Some x -> test x | None -> true
let contains x (option: 'a option) = option = Some x
let iter (f: 'a -> unit) (option: 'a option) = match option with Some x -> f x | None -> ()
let count (option: 'a option) = if Option.isSome option then 1 else 0
let flatten (option: 'a option option) = Option.bind id option
let toArray (option: 'a option) = match option with Some x -> [| x |] | None -> [||]
let toList (option: 'a option) = Option.toArray option
