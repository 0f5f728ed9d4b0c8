//! The crate's generator and shrinker as a proptest strategy.

use std::cell::Cell;

use fundenote::Source;
use fundenote::check::{Fragment, Property, Verdict, generate, generate_imp, simpler};
use proptest::prelude::*;
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

const CASES: u32 = 250;
const HYBRID_CASES: u32 = 80;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Programs {
    Fun(Fragment),
    Imp,
}

pub const DISCRETE: Programs = Programs::Fun(Fragment::Discrete);
pub const BERNOULLI: Programs = Programs::Fun(Fragment::Bernoulli);

pub const HYBRID: Programs = Programs::Fun(Fragment::Hybrid);

pub struct Shrinking {
    current: Source,
    /// The simpler versions of the last program that failed, the simplest last.
    untried: Vec<Source>,
}

impl Strategy for Programs {
    type Tree = Shrinking;
    type Value = Source;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let (size, seed) = (2..12_usize, any::<u64>()).new_tree(runner)?.current();
        let current = if let Self::Fun(fragment) = self {
            generate(*fragment, size, seed)
        } else {
            generate_imp(size, seed)
        };
        Ok(Shrinking { current, untried: Vec::new() })
    }
}

impl ValueTree for Shrinking {
    type Value = Source;

    fn current(&self) -> Source {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        self.untried = simpler(&self.current).into_iter().rev().collect();
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        self.untried.pop().map(|next| self.current = next).is_some()
    }
}

pub fn runner(cases: u32, seed: u64) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 20_000,
        ..Config::default()
    })
}

/// Each property gets programs of its own, and may skip only a few of them.
pub fn holds(property: Property, programs: Programs) {
    let skipped = Cell::new(0);
    let cases = if matches!(programs, HYBRID) { HYBRID_CASES } else { CASES };
    let outcome = runner(cases, property as u64).run(&programs, |source| {
        match property.check(&source, source.text().len() as u64)? {
            Verdict::Passed => Ok(()),
            Verdict::Skipped(_) => {
                skipped.set(skipped.get() + 1);
                Ok(())
            }
            Verdict::Failed(difference) => {
                Err(TestCaseError::fail(format!("{difference}, in\n{}", source.text())))
            }
        }
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    let most_skipped = match property {
        // Sampling cannot solve an observation that is not affine, and `mh` is enumerated on few runs only.
        Property::Sampling | Property::Mh => cases / 2,
        // Many programs leave a gradient nothing to move, or have an observation that a sampler cannot solve.
        Property::Gradient | Property::Nuts => cases * 7 / 8,
        // Event structures grow exponentially.
        Property::EventAxioms
        | Property::TotalMass
        | Property::CoveringChains
        | Property::Composition
        | Property::Adequacy => cases / 10,
        _ => cases / 20,
    };
    assert!(skipped.get() <= most_skipped, "{} of {cases} programs were skipped", skipped.get());
}
