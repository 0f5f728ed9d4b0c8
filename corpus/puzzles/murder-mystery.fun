// Who did it, given that the weapon was the knife?
// The butler weighs 0.25 * 0.1 and the cook 0.75 * 0.8.
type Suspect = Butler | Cook
type Weapon = Poison | Knife
let culprit = if sample (Bernoulli(0.25)) then Butler else Cook
let likesPoison =
    match culprit with
    | Butler -> 0.9
    | Cook -> 0.2
let weapon = if sample (Bernoulli(likesPoison)) then Poison else Knife
observe (weapon = Knife)
culprit

// expect evidence = 5/8
// expect P(Butler) = 1/25
// expect P(Cook) = 24/25
// expect no warning
