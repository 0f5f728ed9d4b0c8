// Constructors that come from the data keep their names, although built-ins have them too.
type Answer
data answers : Answer[]
Array.sum [| for answer in answers -> if answer = None then 1 elif answer = sign then 10 else 0 |]

// run --data "answers=[| None; sign; Some; None |]"
// expect P(12) = 1
