//! Weighted sampling gives what the integrals give.

use fundenote::check::Property;

use crate::programs::{HYBRID, holds};

#[test]
fn on_hybrid_programs() {
    holds(Property::Sampling, HYBRID);
}
