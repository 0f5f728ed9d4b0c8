//! The events of a program form an event structure, and a dependency graph.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::EventAxioms, DISCRETE);
}
