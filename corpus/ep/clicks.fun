// A probit click model. The values are the fixed point of a separate program that iterates these updates.
type Advert
type Place
data views : (advert: Advert * place: Place * clicked: bool)[]
let appeal = [| for advert in Advert -> sample (Gaussian(0.0, 1.0)) |]
let reach = [| for place in Place -> sample (Gaussian(0.0, 1.0)) |]
let clicks advert place = sample (Gaussian(appeal.[advert] + reach.[place], 1.0)) > 0.0
for (advert, place, clicked) in views do observe (clicks advert place = clicked)
let next = clicks Advert.shoes Place.top
appeal, reach, next

// run --engine ep --data views=clicks.json
// expect mean(appeal[shoes]) ~ 0.75185884123054 within 1e-6
// expect mean(reach[side]) ~ -0.78272587867202 within 1e-6
// expect P(next = true) ~ 0.78545468099163 within 1e-6
