// The distributions on arrays. Each is a chain of scalar ones, chosen so that conjugate pairs stay conjugate.

let Multinomial (trials: int, weights: real[]) =
    let draw () =
        let shares = Core.shares weights
        Core.require (trials >= 0) "`Multinomial` needs a number of trials that is not negative"
        let mutable left = trials
        [| for share in shares do
               let count = sample (Binomial(left, share))
               left <- left - count
               yield count
           yield left |]
    let factors (counts: int[]) =
        let shares = Core.shares weights
        Core.require (trials >= 0) "`Multinomial` needs a number of trials that is not negative"
        Core.require (counts.Length = weights.Length) "`Multinomial` has one count for each weight"
        let isPossible = Array.sum counts = trials && Array.forall (fun count -> count >= 0) counts
        let lefts = Array.scan (-) trials counts
        [| if isPossible then for i, share in Array.indexed shares -> pdf (Binomial(lefts[i], share)) counts[i]
           else yield 0.0 |]
    Core.distribution (draw, factors, Core.noCdf)

// Each part takes a Beta share of what those before it have left.
let Dirichlet (counts: real[]) =
    Core.require (counts.Length > 0) "`Dirichlet` needs at least one count"
    if counts.Length = 1 then Core.require (counts[0] > 0.0) "`Dirichlet` needs positive counts"
    let rests = Array.rev (Array.scan (+) 0.0 (Array.rev counts))
    let draw () =
        let shares = [| for i in 0 .. counts.Length - 2 -> sample (Beta(counts[i], rests[i + 1])) |]
        let mutable left = 1.0
        let parts =
            [| for share in shares do
                   yield left * share
                   left <- left * (1.0 - share)
               yield left |]
        Core.noteShares parts shares
        parts
    let factors (parts: real[]) =
        Core.require (parts.Length = counts.Length) "`Dirichlet` has one part for each count"
        let lefts = Array.scan (-) 1.0 parts
        [| if Array.sum parts <> 1.0 || Array.exists (fun part -> part < 0.0) parts then yield 0.0
           else for i in 0 .. counts.Length - 2 -> pdf (Beta(counts[i], rests[i + 1])) (parts[i] / lefts[i]) / lefts[i] |]
    Core.distribution (draw, factors, Core.noCdf)

let MultivariateNormal (means: real[], covariance: real[][]) =
    let draw () = Core.throughGaussian means covariance (fun _ mean variance -> sample (Gaussian(mean, variance)))
    let factors (point: real[]) =
        Core.require (point.Length = means.Length) "`MultivariateNormal` has one part for each mean"
        let densities = Array.create means.Length 0.0
        let weigh i mean variance =
            densities[i] <- pdf (Gaussian(mean, variance)) point[i]
            point[i]
        Core.throughGaussian means covariance weigh
        densities
    Core.distribution (draw, factors, Core.noCdf)
