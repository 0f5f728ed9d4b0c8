// In an array literal, `;` ends a branch and starts the next element.
let c = sample (Bernoulli(0.5))
[| if c then 1 else 2; 3 |]

// expect P([|1; 3|]) = 1/2
// expect P([|2; 3|]) = 1/2
