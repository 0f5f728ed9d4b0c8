//! The kernel of a composition is the composition of the kernels.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Composition, DISCRETE);
}
