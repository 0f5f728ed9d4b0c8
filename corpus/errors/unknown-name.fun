// A name is unknown outside the block that binds it.
// `inner` goes out of scope where the definition of `outer` ends.
let outer =
    let inner = sample (DiscreteUniform(6))
    inner + 1
outer + inner

// expect error type at line 6
