// A bare name is the later constructor in an expression, and that of the subject in a pattern.
type Door = Open | Shut
type Shop = Open | Closed
let door = match Door.Open with Open -> 1 | Shut -> 2
door, Open = Shop.Open

// expect P((1, true)) = 1
