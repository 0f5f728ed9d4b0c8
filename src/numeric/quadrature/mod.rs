//! Integrals and sums that find the mass by bounds on boxes, and never by looking at points.
//!
//! The domain is cut into panels. Each starts with only a bound on its size. One that may matter is either split,
//! or closed by a Gauss-Legendre rule whose error follows from a bound off the real axis.

mod cover;
mod integrand;
mod panel;
mod rule;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use cover::cover;
pub(crate) use integrand::{Care, HORIZON, Integrand, Leg, Sizes, Tail, Values};
pub(crate) use search::{Aim, Outcome, integrate};
