// Indentation made of tabs alone is unambiguous.
// A quarter of the mass gives 1 + 2, and the rest gives 0.
let n =
	if sample (Bernoulli(0.25)) then
		let one = 1
		one + 2
	else
		0
n

// expect evidence = 1
// expect P(0) = 3/4
// expect P(3) = 1/4
// expect no warning
