// `Map`. A map is the array of its pairs, in the order of their keys.

let empty = Core.entries [||]
let ofArray (pairs: ('k * 'v)[]) = Core.entries (Array.sortBy fst (Array.distinctBy fst (Array.rev pairs)))
let ofList (pairs: ('k * 'v)[]) = Map.ofArray pairs
let ofSeq (pairs: ('k * 'v)[]) = Map.ofArray pairs
let toArray (map: Map<'k, 'v>) = Array.copy map
let toList (map: Map<'k, 'v>) = Array.copy map
let toSeq (map: Map<'k, 'v>) = Array.copy map
let keys (map: Map<'k, 'v>) = Array.map fst map
let values (map: Map<'k, 'v>) = Array.map snd map
let count (map: Map<'k, 'v>) = map.Length
let isEmpty (map: Map<'k, 'v>) = Array.isEmpty map
let containsKey key (map: Map<'k, 'v>) = Array.contains key (Map.keys map)
let tryFind key (map: Map<'k, 'v>) = Array.tryPick (fun (other, value) -> if other = key then Some value else None) map
let find key (map: Map<'k, 'v>) = Option.get (Map.tryFind key map)
let remove key (map: Map<'k, 'v>) = Map.filter (fun other _ -> other <> key) map
let add key value (map: Map<'k, 'v>) = Core.entries (Array.sortBy fst (Array.append (Map.remove key map) [| (key, value) |]))
let filter (keep: 'k -> 'v -> bool) (map: Map<'k, 'v>) = Core.entries (Array.filter (fun (key, value) -> keep key value) map)
let map (f: 'k -> 'v -> 'w) (map: Map<'k, 'v>) = Core.entries [| for key, value in map -> key, f key value |]
let fold (f: 's -> 'k -> 'v -> 's) start (map: Map<'k, 'v>) = Array.fold (fun state (key, value) -> f state key value) start map
let exists (test: 'k -> 'v -> bool) (map: Map<'k, 'v>) = Array.exists (fun (key, value) -> test key value) map
let forall (test: 'k -> 'v -> bool) (map: Map<'k, 'v>) = Array.forall (fun (key, value) -> test key value) map
