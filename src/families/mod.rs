//! The primitive distributions, a file for each.
//!
//! Each implements `family::Family`, once for every kind of number in `field`, and has a line in `table`. The rest
//! of the crate reaches them through `signature`, and in `fractions`, in `doubles` or as a `law` on expressions.

mod bernoulli;
mod beta;
mod binomial;
mod categorical;
mod cauchy;
mod cut;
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
mod half_cauchy;
mod half_normal;
mod hypergeometric;
mod laplace;
mod law;
mod log_normal;
mod logistic;
mod negative_binomial;
mod operator;
mod pareto;
mod parts;
mod poisson;
mod signature;
mod student_t;
mod table;
mod uniform;
mod weibull;
#[cfg(test)]
mod witness;

pub(crate) use factor::Factor;
pub(crate) use family::{Condition, Cut};
pub(crate) use field::{Analytic, Field};
pub(crate) use fractions::Logarithm;
pub(crate) use law::Law;
