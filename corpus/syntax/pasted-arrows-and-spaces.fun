// A pasted arrow reads as ->, and a no-break space as a space, in indentation too.
// The doubled range is [| 2; 4 |], and the coin picks its first element one time in four.
let doubled = [| for k in 1 .. 2 → k × 2 |]
let picked =
    match sample (Bernoulli(0.25)) with
    | true → doubled.[0]
    | false → doubled.[1]
picked

// expect evidence = 1
// expect P(2) = 1/4
// expect P(4) = 3/4
// expect no warning
