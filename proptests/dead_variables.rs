//! Dropping a variable after its last use changes no measure.

use fundenote::check::Property;

use crate::programs::{DISCRETE, Programs, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::DeadVariables, DISCRETE);
}

#[test]
fn on_imp_generated_directly() {
    holds(Property::DeadVariables, Programs::Imp);
}
