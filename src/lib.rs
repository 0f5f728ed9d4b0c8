//! Fundenote says what a probabilistic program means.
//!
//! A program in the language Fun draws samples, observes evidence and returns a value. It denotes an
//! unnormalised measure: the total mass is the evidence, and the measure divided by it is the posterior.
//!
//! ```
//! use fundenote::fun::Data;
//! use fundenote::{Model, Options, Rational, Source, evaluate};
//!
//! let source = Source::new("dice", "
//! let roll () = sample (DiscreteUniform(6)) + 1
//! let first, second = roll (), roll ()
//! observe (first + second = 9)
//! first");
//! let model = Model::compile(&source, &Data::new())?;
//! let answer = evaluate(&model, &Options::default())?;
//!
//! let mean = answer.marginal("first").and_then(|first| first.mean.clone());
//! assert_eq!(mean.and_then(|mean| mean.exact), Some(Rational::new(9, 2)));
//! assert_eq!(answer.evidence.and_then(|evidence| evidence.exact), Some(Rational::new(1, 9)));
//! # Ok::<(), fundenote::Error>(())
//! ```
//!
//! | module | what it holds |
//! | --- | --- |
//! | [`measure`] | the five combinators, on fractions and on densities, usable without the language |
//! | [`fun`] | the parser, the compiler to the core calculus, and the meaning of open programs |
//! | [`imp`], [`graph`] | the later stages of compilation: Imp, and factor graphs with gates |
//! | [`events`] | a program as an event structure |
//! | [`check`] | random programs, their shrinking, and the properties that hold the stages together |

mod base;
pub mod check;
#[doc(hidden)]
pub mod cli;
pub mod events;
mod formats;
pub mod fun;
pub mod graph;
pub mod imp;
mod infer;
pub mod measure;

pub use base::constant::Constant;
pub use base::distribution::Distribution;
pub use base::error::{Error, ErrorKind, Result, Warning, WarningKind};
pub use base::integer::Integer;
pub use base::operator::Operator;
pub use base::rational::Rational;
pub use base::source::{Location, Source};
pub use base::types::Case;
pub use base::value::Value;
pub use infer::answer::{Accuracy, Answer, Marginal, Number, Row};
pub use infer::spread::Spread;
pub use infer::{Engine, Model, Network, Options, evaluate};
