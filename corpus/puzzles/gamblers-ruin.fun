// A gambler with 2 coins bets one at a time, for up to six rounds, and stops at 0 or 4.
// Two rounds return to 2 with probability 0.48; the rest splits 0.36 to 0.16 between ruin and success.
let play coins round =
    if coins = 0 || coins = 4 then coins
    elif sample (Bernoulli(0.4)) then coins + 1
    else coins - 1
let purse = Array.fold play 2 [| 1 .. 6 |]
purse

// expect evidence = 1
// expect P(0) = 9621/15625
// expect P(2) = 1728/15625
// expect P(4) = 4276/15625
// expect mean(purse) = 4112/3125
// expect variance(purse) = 30171456/9765625
// expect no warning
