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
//! # Choosing an engine
//!
//! By default [`evaluate`] takes the most accurate [`Engine`] that can finish, and the [`Answer`] says which that was
//! and how far it can be trusted. Here a coin of unknown bias lands heads 7 times in 10, which makes it Beta(8, 4).
//! [`fun::Data`] gives each `data` its value.
//!
//! ```
//! use fundenote::fun::Data;
//! use fundenote::{Accuracy, Engine, Model, Options, Rational, Source, evaluate};
//!
//! let source = Source::new("coin", "
//! data heads : int
//! let bias = sample (Beta(1.0, 1.0))
//! observe heads (Binomial(10, bias))
//! bias");
//! let model = Model::compile(&source, &Data::new().with("heads", "7"))?;
//! let exact = evaluate(&model, &Options::default())?;
//! assert_eq!(exact.marginals[0].mean.clone().and_then(|mean| mean.exact), Some(Rational::new(2, 3)));
//!
//! let mut options = Options::default();
//! options.engine = Engine::Mh;
//! let sampled = evaluate(&model, &options)?;
//! let mean = sampled.marginals[0].mean.clone().unwrap();
//! assert_eq!(sampled.accuracy, Accuracy::Approximate);
//! assert!((mean.float - 2.0 / 3.0).abs() < 5.0 * mean.error.unwrap());
//! # Ok::<(), fundenote::Error>(())
//! ```
//!
//! # When there is no answer
//!
//! An [`Error`] has an [`ErrorKind`], and a place in its source.
//!
//! ```
//! use fundenote::fun::Data;
//! use fundenote::{ErrorKind, Model, Options, Source, evaluate};
//!
//! let source = Source::new("never", "let die = sample (DiscreteUniform(6))\nobserve (die > 9)");
//! let error = evaluate(&Model::compile(&source, &Data::new())?, &Options::default()).unwrap_err();
//! assert_eq!(error.kind(), ErrorKind::ZeroEvidence);
//! assert_eq!(error.location(&source).map(|place| place.line), Some(2));
//! # Ok::<(), fundenote::Error>(())
//! ```
//!
//! # Testing a compiler
//!
//! [`check::generate`] makes programs, [`evaluate`] says what they mean, and [`check::shrink`] reduces one that your
//! compiler gets wrong. This "compiler" reads `||` as `&&`.
//!
//! ```
//! use fundenote::check::{Fragment, generate, shrink};
//! use fundenote::fun::Data;
//! use fundenote::{Model, Options, Source, evaluate};
//!
//! let posterior = |text: &str| {
//!     let model = Model::compile(&Source::new("", text), &Data::new()).ok()?;
//!     evaluate(&model, &Options::default()).ok()?.posterior
//! };
//! let is_wrong = |source: &Source| posterior(source.text()) != posterior(&source.text().replace(" || ", " && "));
//!
//! let found = (0..200).map(|seed| generate(Fragment::Bernoulli, 6, seed)).find(is_wrong).unwrap();
//! let small = shrink(&found, is_wrong);
//! assert!(small.text().contains("||") && small.text().lines().count() <= 3);
//! ```
//!
//! # The modules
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
mod density;
pub mod events;
mod families;
mod formats;
pub mod fun;
pub mod graph;
pub mod imp;
mod infer;
pub mod measure;
mod numeric;
mod symbolic;

pub use base::claim::{Absence, Claim};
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
