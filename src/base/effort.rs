//! A count of the work that this thread has done on long numbers and on expressions.
//!
//! One operation on them can cost a million times what another does, and they turn up in masses and in
//! values alike. Counting where the arithmetic happens lets every budget see all of it.

use std::cell::Cell;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// Counts making a number of this length. A step for each word also bounds the memory that such numbers take.
pub(super) fn made(bits: u64) {
    combined(bits, bits / 16);
}

/// Counts a gcd, or the like, of two numbers of these lengths.
pub(super) fn combined(long_bits: u64, short_bits: u64) {
    STEPS.set(STEPS.get() + long_bits / 64 * (1 + short_bits / 2048));
}

pub(crate) fn add(steps: u64) {
    STEPS.set(STEPS.get() + steps);
}

pub(crate) fn so_far() -> u64 {
    STEPS.get()
}
