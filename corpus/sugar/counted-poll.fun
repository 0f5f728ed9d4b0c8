// A flat Dirichlet and the counts 70, 50, 5 and 15 give Dirichlet(71, 51, 6, 16). Every way to split 140 among four
// is equally likely, and there are C(143, 3) = 477,191.
let p = sample (Dirichlet([| 1.0; 1.0; 1.0; 1.0 |]))
observe [| 70; 50; 5; 15 |] (Multinomial(140, p))
p

// expect evidence = 1/477191
// expect mean(p[0]) = 71/144
// expect mean(p[3]) = 1/9
