//! The factor graph, summed over all but the result, has the meaning of the source.

use fundenote::check::Property;

use crate::programs::{DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::EndToEnd, DISCRETE);
}
