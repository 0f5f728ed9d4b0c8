//! Lemma 2: `A⟦M⟧` takes measures on states to measures on states and results.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Lemma2, DISCRETE);
}
