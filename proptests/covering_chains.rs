//! The measure of a configuration does not depend on the order of its events.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::CoveringChains, DISCRETE);
}
