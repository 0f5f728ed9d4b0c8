// A block may not indent one line with a tab and the next with spaces.
// Whether the two line up would depend on the width of a tab.
let n =
    let one = 1
	one + 1
n

// expect error syntax at line 5
