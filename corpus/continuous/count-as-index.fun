// A count beyond the array is lost: 1 + 1 + 1/2 of e is kept.
[| 1.0; 2.0; 5.0 |].[sample (Poisson(1.0))]

// expect evidence ~ 0.91969860292861 within 1e-9
// expect P(5.0) = 1/5
// expect warning lost-mass
