//! Theorem 1: `A⟦M⟧` is the sum over valid runs.

use fundenote::check::Property;

use crate::programs::{BERNOULLI, DISCRETE, holds};

#[test]
fn on_bernoulli_programs() {
    holds(Property::Theorem1, BERNOULLI);
}

#[test]
fn on_discrete_programs() {
    holds(Property::Theorem1, DISCRETE);
}
