// `;` sequences within a line, and may trail a line or the program.
// The three observations remove 0, 5 and 2 from six values.
let n = sample (DiscreteUniform(6))
observe (n > 0); observe (n < 5);
observe (n <> 2);
n;

// expect evidence = 1/2
// expect P(1) = 1/3
// expect P(3) = 1/3
// expect P(4) = 1/3
// expect no warning
