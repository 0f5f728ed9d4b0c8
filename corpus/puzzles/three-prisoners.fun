// Three prisoners, one pardon. Ann's warden names another who is not pardoned, and leans towards Ben.
// When he names Ben, a pardon for Ann weighs 1/3 * 3/4 and one for Cal weighs 1/3.
type Prisoner = Ann | Ben | Cal
let prisoners = [| Ann; Ben; Cal |]
let pardoned = prisoners.[sample (DiscreteUniform(3))]
let named =
    match pardoned with
    | Ann -> if sample (Bernoulli(0.75)) then Ben else Cal
    | Ben -> Cal
    | Cal -> Ben
observe (named = Ben)
pardoned

// expect evidence = 7/12
// expect P(Ann) = 3/7
// expect P(Cal) = 4/7
// expect no warning
