//! Without scores, the mass is 1.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::TotalMass, DISCRETE);
}
