//! Expressions in latent variables, with their derivatives, ranges, roots and growth.

pub(crate) mod expr;
pub(crate) mod growth;
pub(crate) mod isolate;
pub(crate) mod solve;
pub(crate) mod tape;
