// The cosine is exactly 0 here.
tan (2.0 * atan 1.0)

// expect error undefined
