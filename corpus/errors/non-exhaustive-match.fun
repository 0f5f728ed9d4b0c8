// A match must cover every constructor, even one that no run produces.
// No rule covers Amber.
type Light = Red | Amber | Green
let light = if sample (Bernoulli(0.5)) then Red else Green
match light with
| Red -> 0
| Green -> 1

// expect error type at line 5
