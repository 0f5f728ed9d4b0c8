//! Theorem 3: the translation to a factor graph keeps the meaning, on any input measure.

use fundenote::check::Property;

use crate::programs::{DISCRETE, HYBRID, Programs, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Theorem3, DISCRETE);
}

#[test]
fn on_imp_generated_directly() {
    holds(Property::Theorem3, Programs::Imp);
}

#[test]
fn on_hybrid_programs() {
    holds(Property::Theorem3, HYBRID);
}
