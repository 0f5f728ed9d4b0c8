// A match on more constructors than are tested one by one, so that Imp bisects on the tag.
// Month m of twelve has weight m, for a total of 78; the three with 31 days after July have 8 + 10 + 12 = 30.
type Month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec
let month = [| for m in Month -> m |].[sample (Categorical([| for m in 1 .. 12 -> float m |]))]
let late = [| for m in Month -> m = Aug || m = Oct || m = Dec |]
observe late.[month]
month

// expect evidence = 5/13
// expect P(Aug) = 4/15
// expect P(Oct) = 1/3
// expect P(Dec) = 2/5
// expect no warning
