//! Proposition 1: the translation to Imp is well typed.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Proposition1, DISCRETE);
}
