//! Expressions in doubles, from which the log density is built.

mod algebra;
mod field;
mod form;
mod function;
mod logic;
mod rebuild;
mod store;

pub(crate) use form::{Form, Id};
pub(crate) use function::Function;
pub(crate) use function::{Real, Side};
pub(crate) use store::{Store, Term};
