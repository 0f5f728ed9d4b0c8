// Rounding would decide this, so no engine guesses.
sqrt 2.0 * sqrt 8.0 = 4.0

// expect error unsupported at line 2
