// The parts of a tuple that a fold carries must stay correlated, or their combinations grow without bound.
// In Pólya's urn from one ball of each colour, every count of red after n draws is equally likely.
let step (red, blue) i =
    if sample (Bernoulli(float red / float (red + blue))) then red + 1, blue else red, blue + 1
let red, blue = Array.fold step (1, 1) [| 1 .. 150 |]
red, blue

// run --engine exact
// expect P((1, 151)) = 1/151
// expect P((76, 76)) = 1/151
// expect mean(red) = 76
// expect no warning
