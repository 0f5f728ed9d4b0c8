// An operator continues a line from either side, and may hang left of its block.
let a =
    1 +
    2
let b =
    10
  + 20
a,
b

// expect P((3, 30)) = 1
