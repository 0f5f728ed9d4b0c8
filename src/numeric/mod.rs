//! Doubles with known errors: intervals, special functions and quadrature rules. Nothing here knows of probability.

pub(crate) mod bisect;
pub(crate) mod incomplete;
pub(crate) mod interval;
pub(crate) mod probit;
pub(crate) mod special;
pub(crate) mod stirling;
