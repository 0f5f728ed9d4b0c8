//! Factor graphs with gates, the last stage of compilation.

mod density;
mod print;
pub(crate) mod schedule;
pub(crate) mod semantics;
pub(crate) mod syntax;

pub use syntax::{FactorGraph, translate};
