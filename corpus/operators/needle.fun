// Buffon's needle crosses a line with probability 2 / π.
let centre = sample (Uniform(0.0, 0.5))
let angle = sample (Uniform(0.0, 2.0 * atan 1.0))
centre <= 0.5 * sin angle

// expect P(true) ~ 0.6366197723676 within 1e-9
