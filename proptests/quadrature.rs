//! Closed forms give what quadrature gives.

use fundenote::check::Property;

use crate::programs::{HYBRID, holds};

#[test]
fn on_hybrid_programs() {
    holds(Property::Quadrature, HYBRID);
}
