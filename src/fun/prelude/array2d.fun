// `Array2D`. A grid is the array of its rows.

let init (rows: int) (columns: int) (f: int -> int -> 'a) = Core.grid (Array.init rows (fun i -> Array.init columns (f i)))
let create (rows: int) (columns: int) x = Array2D.init rows columns (fun _ _ -> x)
let zeroCreate (rows: int) (columns: int) = Array2D.create rows columns (Core.zero ())
let length1 (grid: 'a[][]) = Array.length (Array.copy grid)
let length2 (grid: 'a[][]) = if Array2D.length1 grid = 0 then 0 else grid[0].Length
let mapi (f: int -> int -> 'a -> 'b) (grid: 'a[][]) = Core.grid (Array.mapi (fun i row -> Array.mapi (f i) row) grid)
let map (f: 'a -> 'b) (grid: 'a[][]) = Array2D.mapi (fun _ _ x -> f x) grid
let copy (grid: 'a[][]) = Array2D.map id grid
