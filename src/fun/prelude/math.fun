// `System.Math`

let PI = 4.0 * atan 1.0
let Tau = 8.0 * atan 1.0
let E = exp 1.0
let Abs x = abs x
let Sign x = sign x
let Min (a, b) = min a b
let Max (a, b) = max a b
let Clamp (x, least, greatest) = min (max x least) greatest
let Floor (x: real) = floor x
let Ceiling (x: real) = ceil x
let Round (x: real) = round x
let Truncate (x: real) = truncate x
let Sqrt (x: real) = sqrt x
let Pow (x: real, y: real) = x ** y
let Exp (x: real) = exp x
let Log (x: real) = log x
let Log2 (x: real) = log2 x
let Log10 (x: real) = log10 x
let Sin (x: real) = sin x
let Cos (x: real) = cos x
let Tan (x: real) = tan x
let Asin (x: real) = asin x
let Acos (x: real) = acos x
let Atan (x: real) = atan x
let Atan2 (y: real, x: real) = atan2 y x
let Tanh (x: real) = tanh x
