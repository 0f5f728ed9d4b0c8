//! `P⟦·⟧` does not depend on the order of the edges.

use fundenote::check::Property;

use crate::programs::{DISCRETE, HYBRID, Programs, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::EdgeOrder, DISCRETE);
}

#[test]
fn on_imp_generated_directly() {
    holds(Property::EdgeOrder, Programs::Imp);
}

#[test]
fn on_hybrid_programs() {
    holds(Property::EdgeOrder, HYBRID);
}
