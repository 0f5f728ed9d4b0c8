//! Doubles with known errors: intervals, special functions and quadrature rules. Nothing here knows of probability.

pub(crate) mod interval;
pub(crate) mod special;
