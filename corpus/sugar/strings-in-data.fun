// The data may have strings that the program does not. Rows are read into records by their fields' names.
type Game = { Winner: string; Loser: string }
data results : Game[]
(results |> Array.filter (fun game -> game.Winner = "Otters")).Length, results[0].Loser

// run --data results=../data/data-enumeration.csv
// expect P((2, "Herons")) = 1
