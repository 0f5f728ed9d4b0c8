// What only the prelude and the type checker can name. The primitives of `Core` are in `typing/names.rs`.

let compose (f: 'a -> 'b) (g: 'b -> 'c) x = g (f x)
let composeBack (g: 'b -> 'c) (f: 'a -> 'b) x = g (f x)
let pipe x (f: 'a -> 'b) = f x
let pipeBack (f: 'a -> 'b) x = f x
let pipePair (a, b) (f: 'a -> 'b -> 'c) = f a b
let cons x (xs: 'a[]) = Array.append [| x |] xs
let lookUp (map: Map<'k, 'v>) key = Map.find key map
let remainder (x: real) (y: real) = x - y * truncate (x / y)

// A slice keeps to the array, whatever its ends are.
let slice (xs: 'a[]) (first: int) (last: int) = [| for i in max first 0 .. min last (xs.Length - 1) -> xs[i] |]
let sliceFrom (xs: 'a[]) (first: int) = Core.slice xs first (xs.Length - 1)
let sliceTo (xs: 'a[]) (last: int) = Core.slice xs 0 last

// A distribution is three functions: one draws, one gives the factors of the density, and one is the cdf.
let sample law =
    let draw, _, _ = Core.parts law
    draw ()
let pdf law point =
    let _, factors, _ = Core.parts law
    Array.fold (*) 1.0 (factors point)
let observe point law =
    let _, factors, _ = Core.parts law
    for factor in factors point do score factor
let cdf law point =
    let _, _, cumulative = Core.parts law
    Core.scalar point
    cumulative point
let noCdf _ : real = failwith "an array has no cdf"

let UniformBetween (first: int, last: int) =
    let count = last - first + 1
    let draw () = first + sample (DiscreteUniform(count))
    let factors (n: int) = [| pdf (DiscreteUniform(count)) (n - first) |]
    Core.distribution (draw, factors, fun (n: int) -> cdf (DiscreteUniform(count)) (n - first))

// For each weight but the last, its share of itself and those after it.
let shares (weights: real[]) =
    let noted = Core.notedShares weights
    if noted.Length > 0 then noted
    else
        pdf (Categorical(weights)) 0
        let rests = Array.rev (Array.scan (+) 0.0 (Array.rev weights))
        [| for i in 0 .. weights.Length - 2 -> if rests[i] = 0.0 then 0.0 else weights[i] / rests[i] |]

// Goes through a Gaussian vector, where `next` takes a position, and that part's mean and variance given those before.
// The covariance is taken apart as L D Lᵀ, which needs no roots.
let throughGaussian (means: real[]) (covariance: real[][]) (next: int -> real -> real -> real) =
    let n = means.Length
    let isSquare = covariance.Length = n && Array.forall (fun (row: real[]) -> row.Length = n) covariance
    Core.require isSquare "`MultivariateNormal` needs a row and a column of its covariance for each mean"
    for i in 0 .. n - 1 do
        for j in 0 .. i - 1 do
            Core.require (covariance[i][j] = covariance[j][i]) "`MultivariateNormal` needs a symmetric covariance"
    let lower = Array.init n (fun _ -> Array.create n 0.0)
    let variances, surprises = Array.create n 0.0, Array.create n 0.0
    [| for i in 0 .. n - 1 ->
        let mutable mean = means[i]
        for j in 0 .. i do
            let mutable rest = covariance[i][j]
            for k in 0 .. j - 1 do rest <- rest - lower[i][k] * lower[j][k] * variances[k]
            if j < i then
                lower[i][j] <- rest / variances[j]
                mean <- mean + lower[i][j] * surprises[j]
            else variances[i] <- rest
        let x = next i mean variances[i]
        if i < n - 1 then surprises[i] <- x - mean
        x |]
