//! Theorem 2: the translation to Imp keeps the meaning, on open terms.

use fundenote::check::Property;

use crate::programs::{BERNOULLI, DISCRETE, HYBRID, holds};

#[test]
fn on_bernoulli_programs() {
    holds(Property::Theorem2, BERNOULLI);
}

#[test]
fn on_discrete_programs() {
    holds(Property::Theorem2, DISCRETE);
}

#[test]
fn on_hybrid_programs() {
    holds(Property::Theorem2, HYBRID);
}
