// A block comment that never closes is blamed where it opens.
// Comments nest, so the one closing mark ends only the inner comment.
let n = sample (DiscreteUniform(6))
(* outer (* inner *)
n

// expect error syntax at line 4
