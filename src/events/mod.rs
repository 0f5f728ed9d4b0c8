//! Event structures: a program as its reads, samples, scores and returns, ordered only by what depends on what.
//!
//! `structure` has causality and conflict, and `formula` the functions that give each event its value. `compose`
//! puts two such graphs together, `interpret` builds that of a program, and `kernel` turns one back into a measure.

mod compose;
pub(crate) mod formula;
mod interpret;
mod kernel;
mod print;
pub(crate) mod structure;

pub(crate) use compose::Order;
pub(crate) use interpret::Interpreter;
pub use interpret::translate;
pub(crate) use kernel::Chains;
pub use structure::Dataflow;
