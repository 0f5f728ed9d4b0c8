// Cards are ordered by rank and then by suit. Of the 6 hands of two from these four, the best card is the top one in
// 3, the second in 2 and the third in 1.
type Suit = Hearts | Spades
let deck = [ for rank in 1 .. 2 do for suit in Suit do yield rank, suit ]
deck |> List.randomSample 2 |> List.max

// expect P((2, Spades)) = 1/2
// expect P((2, Hearts)) = 1/3
// expect P((1, Spades)) = 1/6
