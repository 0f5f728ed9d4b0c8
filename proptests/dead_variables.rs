//! Dropping a variable after its last use changes no measure.

use fundenote::check::Property;

use crate::programs::{DISCRETE, HYBRID, Programs, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::DeadVariables, DISCRETE);
}

#[test]
fn on_imp_generated_directly() {
    holds(Property::DeadVariables, Programs::Imp);
}

#[test]
fn on_hybrid_programs() {
    holds(Property::DeadVariables, HYBRID);
}
