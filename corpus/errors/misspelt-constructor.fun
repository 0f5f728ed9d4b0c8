// As a variable, `Showres` would catch every value.
type Sky = Clear | Showers
match Clear with
| Showres -> 1
| _ -> 2

// expect error type at line 4
