// Given the spread everything is Gaussian, so six latents leave one dimension. Integrated with mpmath.
let centre = sample (Normal(0.0, 5.0))
let spread = sample (Exponential(0.2))
for (effect, error) in [| (28.0, 15.0); (8.0, 10.0); (-3.0, 16.0); (7.0, 11.0) |] do
    observe effect (Normal(sample (Normal(centre, spread)), error))
centre, spread

// expect log-evidence ~ -16.061161263229 within 1e-9
// expect mean(centre) ~ 3.4482733098336 within 1e-9
// expect mean(spread) ~ 3.9919126236074 within 1e-9
