//! Holds each semantics against the others.
//!
//! [`generate`] makes a random well-typed program, [`Property::check`] tests one theorem on it,
//! and [`shrink`] reduces a program that fails to a small one that still does.
//!
//! ```
//! use fundenote::check::{Fragment, Property, Verdict, generate};
//!
//! for seed in 0..20 {
//!     let program = generate(Fragment::Discrete, 8, seed);
//!     assert_eq!(Property::Theorem2.check(&program, seed)?, Verdict::Passed);
//! }
//! # Ok::<(), fundenote::Error>(())
//! ```

pub(crate) mod against;
pub(crate) mod campaign;
pub(crate) mod case;
mod comparison;
pub(crate) mod coverage;
mod dice;
mod direct;
pub(crate) mod equivalence;
mod figures;
pub(crate) mod finding;
mod generate;
mod hazards;
mod hybrid;
mod integration;
pub(crate) mod mutants;
pub(crate) mod properties;
pub(crate) mod report;
mod rescale;
mod sampler;
mod saved;
mod shrink;
mod subject;
mod transitions;
mod well_typed;

pub use generate::{Fragment, generate, generate_imp};
pub use properties::{Property, Verdict};
pub use shrink::{shrink, simpler};
