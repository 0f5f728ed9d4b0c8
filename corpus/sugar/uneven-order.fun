// F# says true for lists and false for arrays, so this is refused.
[ 1; 5 ] < [ 2 ]

// expect error unsupported at line 2
