//! What a caller may ask of an engine.

use std::fmt;
use std::sync::Arc;

use super::engine::Engine;
use super::journal::Journal;

/// How to [`evaluate`](crate::evaluate) a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine to use.
    pub engine: Engine,
    /// Leave out the joint posterior.
    pub marginals_only: bool,
    /// Let the exact engine use doubles in place of fractions.
    pub float: bool,
    /// Integrate by quadrature even where there is a closed form, to check one against the other.
    pub quadrature: bool,
    /// Give each continuous marginal its quantiles, and a histogram of this many parts.
    pub bins: Option<usize>,
    /// The most sweeps that expectation propagation may make, in place of its own limit.
    pub sweeps: Option<usize>,
    /// The draws that the sampler keeps over all its chains, one for each sweep.
    pub samples: Option<usize>,
    /// How many chains it runs.
    pub chains: Option<usize>,
    /// The sweeps with which each chain tunes its proposals, before it keeps any draw.
    pub warm_up: Option<usize>,
    /// Decides its draws.
    pub seed: u64,
    /// Has it evaluate the whole program at every move, to measure what the dependency graph saves.
    pub(crate) reruns: bool,
    /// Has `auto` choose among the samplers alone.
    pub(crate) needs_draws: bool,
    pub(crate) journal: Option<Journal>,
    pub(crate) progress: Option<Progress>,
}

/// Is told what fraction of a long computation is done.
#[derive(Clone)]
pub(crate) struct Progress(pub Arc<dyn Fn(f64) + Send + Sync>);

impl Progress {
    pub fn report(&self, fraction: f64) {
        self.0(fraction);
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}
