//! The kernel of a program's event structure is its meaning.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Adequacy, DISCRETE);
}
