//! The language Imp: single assignments to scalar locations, between Fun and factor graphs.
//!
//! [`translate`] compiles a core program, and [`parse`] reads the text that a [`Program`] prints as.

pub(crate) mod lifetimes;
mod location;
mod parse;
pub(crate) mod pattern;
pub(crate) mod print;
pub(crate) mod semantics;
pub(crate) mod syntax;
mod translate;
pub(crate) mod typing;

pub use parse::parse;
pub(crate) use print::Names;
pub use syntax::Program;
pub use translate::translate;
