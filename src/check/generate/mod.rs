//! Random programs that are well typed by construction.

mod array;
mod assignment;
mod chain;
mod expression;
mod fragment;
mod function;
mod generator;
mod hard;
mod hybrid;
mod imp;
mod network;
mod operation;
mod pattern;
mod statement;
mod sugar;
mod summary;

use crate::base::Source;
use crate::fun;
pub use fragment::Fragment;
use generator::Generator;
pub use imp::generate_imp;

/// A random program of about `size` statements. Some have free variables, declared as `data`.
pub fn generate(fragment: Fragment, size: usize, seed: u64) -> Source {
    let text = match fragment {
        Fragment::Bernoulli | Fragment::Discrete => Generator::new(fragment, size, seed).program(size.max(1)),
        Fragment::Hybrid => hybrid::program(size, seed),
        Fragment::Chain => chain::program(size.max(1), seed),
        Fragment::Network => network::program(size, seed),
    };
    let rough = Source::new(format!("{}-{seed}.fun", fragment.name()), text);
    // Text that does not parse is a finding, so it is passed on as it is.
    fun::parse(&rough).map_or(rough.clone(), |syntax| Source::new(rough.name(), syntax.to_string()))
}
