//! Long integers in `dashu`, whose gcd and decimal printing are many times faster than those of `num-bigint`.

use dashu_int::UBig;
use dashu_int::ops::Gcd;
use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

/// The magnitude.
pub(crate) fn to_ubig(n: &BigInt) -> UBig {
    UBig::from_le_bytes(&n.magnitude().to_bytes_le())
}

pub(crate) fn to_bigint(n: &UBig) -> BigInt {
    BigUint::from_bytes_le(&n.to_le_bytes()).into()
}

pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (short, long) = if a.bits() <= b.bits() { (a, b) } else { (b, a) };
    super::effort::combined(long.bits(), short.bits());
    match u64::try_from(short.magnitude()) {
        _ if short.is_zero() => long.abs(),
        Ok(1) => 1.into(),
        Ok(word) => num_integer::gcd(
            word,
            u64::try_from(long.magnitude() % word).expect("a remainder is below its divisor"),
        )
        .into(),
        Err(_) => to_bigint(&to_ubig(a).gcd(to_ubig(b))),
    }
}
