//! The semantics by kernels is `A⟦·⟧`.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Kernel, DISCRETE);
}
