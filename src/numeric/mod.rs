//! Doubles with known errors: enclosures, special functions and quadrature. Nothing here knows of probability.

pub(crate) mod bisect;
#[cfg(test)]
mod containment;
pub(crate) mod enclosure;
pub(crate) mod incomplete;
pub(crate) mod interval;
pub(crate) mod long;
pub(crate) mod probit;
pub(crate) mod quadrature;
pub(crate) mod rectangle;
pub(crate) mod special;
mod special_bounds;
pub(crate) mod stirling;
pub(crate) mod tangent;
mod trigonometry;
pub(crate) mod wide;
