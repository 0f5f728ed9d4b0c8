//! Expressions in latent variables, with their derivatives, ranges and roots.

pub(crate) mod expr;
pub(crate) mod isolate;
pub(crate) mod solve;
