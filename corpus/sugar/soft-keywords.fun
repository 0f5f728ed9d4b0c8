// `to`, `as` and `case` are keywords and variables in one program. The loop adds 1 + 2 + 3.
let to, as, case = 3, 10, 100
let mutable total = 0
for i = 1 to to do
    total <- total + i
done
case total, as of
  (0, _) => 0
  (n, m) as pair => n + m + fst pair + case

// expect P(122) = 1
