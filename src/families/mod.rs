//! The primitive distributions, a file for each.
//!
//! Each implements `family::Family`, once for every kind of number in `field`, and has a line in `table`. The rest
//! of the crate reaches them through `signature`, and in `fractions`, in `doubles` or as a `law` on expressions.

mod bernoulli;
mod beta;
mod binomial;
mod categorical;
mod discrete_uniform;
mod doubles;
mod exponential;
mod factor;
mod family;
mod field;
mod fractions;
mod gamma;
mod gaussian;
mod geometric;
mod law;
mod operator;
mod parts;
mod poisson;
mod signature;
mod table;
mod uniform;
#[cfg(test)]
mod witness;

pub(crate) use factor::Factor;
pub(crate) use family::Condition;
pub(crate) use field::Field;
pub(crate) use fractions::Logarithm;
pub(crate) use law::Law;
