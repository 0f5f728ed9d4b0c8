// In F# both rows are one array, and the result would be 1.
let grid = Array.create 2 (Array.create 2 0)
grid[0][0] <- 1
grid[1][0]

// expect error type at line 3
