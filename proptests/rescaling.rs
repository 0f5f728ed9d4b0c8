//! An answer does not depend on the units or the origins in which a program works.

use fundenote::check::Property;

use crate::programs::{HYBRID, holds};

#[test]
fn on_hybrid_programs() {
    holds(Property::Rescaling, HYBRID);
}
