//! Every semantics shares one arithmetic, so no differential check can see a fault in it. This holds its
//! fast paths against `num-rational` and `num-bigint`, most of all around the edge of a machine word.

use fundenote::{Integer, Rational};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use proptest::prelude::*;

use crate::programs::runner;

fn integers() -> impl Strategy<Value = BigInt> {
    let near_a_power =
        (prop::sample::select(vec![0_u32, 31, 32, 53, 62, 63, 64, 127, 128]), -2..=2_i64, any::<bool>());
    let near_a_power = near_a_power.prop_map(|(bits, offset, is_negative)| {
        (BigInt::from(if is_negative { -1 } else { 1 }) << bits) + offset
    });
    let product = prop::collection::vec(-40..40_i64, 0..120)
        .prop_map(|factors| factors.into_iter().filter(|factor| *factor != 0).product());
    prop_oneof![
        near_a_power,
        product,
        any::<i64>().prop_map(BigInt::from),
        (-9..9_i64).prop_map(BigInt::from)
    ]
}

fn fractions() -> impl Strategy<Value = BigRational> {
    (integers(), integers())
        .prop_map(|(top, bottom)| BigRational::new(top, if bottom.is_zero() { 1.into() } else { bottom }))
}

#[test]
fn integers_agree_with_num_bigint() {
    let agree = |(a, b): (BigInt, BigInt)| {
        let (x, y) = (Integer::from(a.clone()), Integer::from(b.clone()));
        prop_assert_eq!(
            [&x + &y, &x - &y, &x * &y, -&x],
            [&a + &b, &a - &b, &a * &b, -&a].map(Integer::from)
        );
        if !b.is_zero() {
            prop_assert_eq!([&x / &y, &x % &y], [&a / &b, &a % &b].map(Integer::from));
        }
        prop_assert_eq!((x.cmp(&y), x.to_string()), (a.cmp(&b), a.to_string()));
        Ok(())
    };
    runner(3000, 0).run(&(integers(), integers()), agree).unwrap();
}

#[test]
fn fractions_agree_with_num_rational() {
    let agree = |(a, b): (BigRational, BigRational)| {
        let (x, y) = (Rational::from(a.clone()), Rational::from(b.clone()));
        let mut pairs = vec![(&x + &y, &a + &b), (&x - &y, &a - &b), (&x * &y, &a * &b), (-&x, -&a)];
        pairs.extend((!b.is_zero()).then(|| (&x / &y, &a / &b)));
        for (ours, theirs) in pairs {
            prop_assert_eq!((ours.to_string(), Some(ours.to_f64())), (theirs.to_string(), theirs.to_f64()));
            prop_assert_eq!(&ours, &theirs.to_string().parse()?);
        }
        prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        Ok(())
    };
    runner(3000, 0).run(&(fractions(), fractions()), agree).unwrap();
}
