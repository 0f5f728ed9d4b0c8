//! Random programs that are well typed by construction.

mod array;
mod assignment;
mod expression;
mod fragment;
mod function;
mod generator;
mod hard;
mod hybrid;
mod imp;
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
    let text = if fragment == Fragment::Hybrid {
        hybrid::program(size, seed)
    } else {
        Generator::new(fragment, size, seed).program(size.max(1))
    };
    let rough = Source::new(format!("{}-{seed}.fun", fragment.name()), text);
    // Text that does not parse is a finding, so it is passed on as it is.
    fun::parse(&rough).map_or(rough.clone(), |syntax| Source::new(rough.name(), syntax.to_string()))
}
