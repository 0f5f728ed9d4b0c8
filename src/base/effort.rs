//! A count of the work that this thread has done on long numbers and on expressions.
//!
//! One operation on them can cost a million times what another does, and they turn up in masses and in
//! values alike. Counting where the arithmetic happens lets every budget see all of it.

use std::cell::Cell;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
    static LIGHT_STEPS: Cell<u64> = const { Cell::new(0) };
}

/// Counts making a number of this length. A step for each word also bounds the memory that such numbers take.
pub(super) fn made(bits: u64) {
    add_light(product_steps(bits, bits / 16));
}

/// Counts a gcd of two numbers of these lengths. Each word of the shorter takes a round of divisions.
pub(super) fn combined(long_bits: u64, short_bits: u64) {
    let rounds = short_bits / 64;
    add(rounds);
    add_light(product_steps(long_bits, short_bits) - rounds);
}

fn product_steps(long_bits: u64, short_bits: u64) -> u64 {
    long_bits / 64 * (1 + short_bits / 2048)
}

pub(crate) fn add(steps: u64) {
    STEPS.set(STEPS.get() + steps);
}

/// Counts steps that take far less time than one on an expression or in quadrature does.
pub(super) fn add_light(steps: u64) {
    add(steps);
    LIGHT_STEPS.set(LIGHT_STEPS.get() + steps);
}

pub(crate) fn so_far() -> u64 {
    STEPS.get()
}

/// How many of the steps so far were light.
pub(super) fn light_so_far() -> u64 {
    LIGHT_STEPS.get()
}
