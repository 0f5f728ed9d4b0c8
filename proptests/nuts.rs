//! The gradients of `nuts` are those of finite differences, and its answers are those of the reference semantics.

use fundenote::check::Property;

use crate::programs::{HYBRID, holds};

#[test]
fn gradients_are_slopes() {
    holds(Property::Gradient, HYBRID);
}

#[test]
fn answers_are_within_their_errors() {
    holds(Property::Nuts, HYBRID);
}
