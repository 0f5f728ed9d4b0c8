//! The exact engine equals the oracle, in fractions and in doubles, with its techniques forced on and off.

use fundenote::check::Property;

use crate::programs::{BERNOULLI, DISCRETE, Programs, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::ExactEngine, DISCRETE);
}

#[test]
fn on_bernoulli_programs() {
    holds(Property::ExactEngine, BERNOULLI);
}

#[test]
fn on_imp_generated_directly() {
    holds(Property::ExactEngine, Programs::Imp);
}
