//! Terms as a kind of number in which the families are written.

use super::store::Term;
use crate::families::{Analytic, Field};

impl Field for Term<'_> {
    fn whole(n: i64) -> Self {
        Self::Constant(n as f64)
    }

    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }

    fn minus(&self, other: &Self) -> Self {
        *self - *other
    }

    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    fn over(&self, other: &Self) -> Self {
        *self / *other
    }

    fn power(&self, exponent: i32) -> Self {
        Term::power(*self, f64::from(exponent))
    }

    fn size(&self) -> Self {
        self.abs()
    }

    fn greater(&self, other: &Self) -> Self {
        self.max(*other)
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        Self::sum(terms)
    }

    fn pick(options: &[Self], position: &Self) -> Self {
        if let Some(position) = position.constant() {
            return options[position as usize];
        }
        let is_reached = |k: i32| (*position + (0.5 - f64::from(k))).is_positive();
        options
            .iter()
            .zip(0..)
            .skip(1)
            .fold(options[0], |before, (option, k)| is_reached(k).choose(*option, before))
    }
}

impl Analytic for Term<'_> {
    fn logarithm(&self) -> Self {
        self.ln()
    }

    fn to(&self, exponent: &Self) -> Self {
        self.raised(*exponent)
    }
}
