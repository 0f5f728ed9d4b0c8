// `let rec` is refused where it is written.
// Functions are macros, so a recursive one would never finish expanding.
let start = 3
let rec countdown n = if n = 0 then 0 else countdown (n - 1)
countdown start

// expect error syntax at line 4
