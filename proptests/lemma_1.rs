//! Lemma 1: values have their types.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Lemma1, DISCRETE);
}
