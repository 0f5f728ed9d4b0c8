// Meeting one of two children, a boy, says nothing of the other, unlike hearing that there is a boy.
// Two boys weigh 1/4; the two mixed families weigh 1/4 * 1/2 each.
let elderIsBoy = sample (Bernoulli(0.5))
let youngerIsBoy = sample (Bernoulli(0.5))
let metTheElder = sample (Bernoulli(0.5))
observe (if metTheElder then elderIsBoy else youngerIsBoy)
elderIsBoy && youngerIsBoy

// expect evidence = 1/2
// expect P(false) = 1/2
// expect P(true) = 1/2
// expect no warning
