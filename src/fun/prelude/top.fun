// The functions that need no module's name.

let id x = x
let ignore _ = ()
let double x = float x
let compare a b = if a < b then -1 elif a = b then 0 else 1
let defaultArg (option: 'a option) fallback = Option.defaultValue fallback option
let set (xs: 'a[]) = Set.ofArray xs
let Map (pairs: ('k * 'v)[]) = Map.ofArray pairs
let array2D (rows: 'a[][]) =
    for row in rows do Core.require (row.Length = rows[0].Length) "the rows must be equally long"
    Core.grid (Array.map Array.copy rows)
let seq (xs: 'a[]) = Array.copy xs

let truncate (x: real) = float (int x)
let log10 (x: real) = log x / log 10.0
let log2 (x: real) = log x / log 2.0
let sinh (x: real) = (exp x - exp (-x)) / 2.0
let cosh (x: real) = (exp x + exp (-x)) / 2.0
let asin (x: real) = 2.0 * atan (x / (1.0 + sqrt (1.0 - x * x)))
let acos (x: real) = 2.0 * atan 1.0 - asin x
let atan2 (y: real) (x: real) =
    if x > 0.0 then atan (y / x)
    elif x < 0.0 then atan (y / x) + (if y < 0.0 then -Math.PI else Math.PI)
    else float (sign y) * Math.PI / 2.0
