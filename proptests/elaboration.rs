//! The core program means what a direct interpreter of the source computes.

use fundenote::check::Property;

use crate::programs::{BERNOULLI, DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Elaboration, DISCRETE);
}

#[test]
fn on_bernoulli_programs() {
    holds(Property::Elaboration, BERNOULLI);
}
