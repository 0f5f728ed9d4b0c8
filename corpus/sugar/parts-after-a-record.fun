// The parts of a tuple are numbered alike whether or not a record is among them.
type Card = { Rank: int }
{ Rank = 1 }, sample (DiscreteUniform(2)), sample (DiscreteUniform(4))

// expect mean(result.2) = 1/2
// expect mean(result.3) = 3/2
