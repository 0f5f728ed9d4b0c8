//! The engines, the choice between them, and the one answer type that they all return.

pub(crate) mod answer;
pub(crate) mod auto;
pub(crate) mod continuous;
pub(crate) mod diagnosis;
pub(crate) mod ep;
pub(crate) mod exact;
pub(crate) mod mh;
pub(crate) mod model;
pub(crate) mod network;
pub(crate) mod reference;
pub(crate) mod spread;

use std::fmt;
use std::sync::Arc;

use crate::base::budget::Budget;
use crate::base::{ErrorKind, Result, Value, limits, stack};
use crate::graph::semantics::Assignment;
use crate::measure::Finite;
use answer::Answer;
use exact::{Compiled, Context, Numbers};
pub use model::Model;
pub use network::Network;

/// A way to compute a posterior.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The most accurate engine that can finish.
    #[default]
    Auto,
    /// Variable elimination on the factor graph.
    Exact,
    /// `A⟦·⟧` through the five combinators.
    Oracle,
    /// The sum over all valid runs of the small-step semantics.
    Runs,
    /// `I⟦·⟧` on the program compiled to Imp.
    Imp,
    /// `P⟦·⟧` on the program compiled to a factor graph.
    Graph,
    /// Expectation propagation on the factor graph.
    Ep,
    /// The kernel of the program's event structure.
    Events,
    /// Incremental Metropolis-Hastings.
    Mh,
}

impl Engine {
    pub(crate) const ALL: [Self; 9] = [
        Self::Auto,
        Self::Exact,
        Self::Oracle,
        Self::Runs,
        Self::Imp,
        Self::Graph,
        Self::Events,
        Self::Ep,
        Self::Mh,
    ];

    pub(crate) fn approximates(self) -> bool {
        matches!(self, Self::Ep | Self::Mh)
    }

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Exact => "exact",
            Self::Oracle => "oracle",
            Self::Runs => "runs",
            Self::Imp => "imp",
            Self::Graph => "graph",
            Self::Ep => "ep",
            Self::Events => "events",
            Self::Mh => "mh",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How to [`evaluate`] a program.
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
    pub(crate) progress: Option<Progress>,
}

/// Is told what fraction of a long computation is done.
#[derive(Clone)]
pub(crate) struct Progress(pub Arc<dyn Fn(f64) + Send + Sync>);

impl Progress {
    fn report(&self, fraction: f64) {
        self.0(fraction);
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

/// The evidence and posterior of a closed program.
pub fn evaluate(model: &Model, options: &Options) -> Result<Answer> {
    model.require_closed()?;
    stack::with_room(|| match options.engine {
        Engine::Exact => eliminate(model, options, Numbers::Fractions, &context(options)),
        Engine::Auto => auto::choose(model, options),
        Engine::Ep => model
            .as_program(options, &|model, options| ep::Propagation::new(model.to_graph()?)?.answer(options)),
        Engine::Mh => model.as_program(options, &|model, options| mh::evaluate(&*model.to_imp()?, options)),
        engine => model.as_program(options, &|model, options| {
            reference::evaluate(model, engine, options, &Budget::default())
        }),
    })
}

fn context(options: &Options) -> Context {
    Context { progress: options.progress.clone(), ..Context::default() }
}

fn eliminate(model: &Model, options: &Options, numbers: Numbers, context: &Context) -> Result<Answer> {
    let numbers = if options.float { Numbers::Doubles } else { numbers };
    if let Model::Network(network) = model {
        return network.answer(options, numbers, context);
    }
    let graph = model.to_graph()?;
    Compiled::new(&graph, &Assignment::empty(), context)?.answer(options, numbers)
}

/// The whole unnormalised measure of a closed program, by the oracle or, where that is too slow, the exact engine.
pub(crate) fn exact_measure(model: &Model) -> Result<Finite<Value>> {
    model.require_closed()?;
    let enumerate = |budget| reference::measure(model, Engine::Auto, &budget);
    match enumerate(Budget::new(limits::SUPPORT / 20, limits::REFERENCE_STEPS / 100)) {
        Err(error) if error.kind() == ErrorKind::Limit => {
            let graph = model.to_graph()?;
            let eliminated = Compiled::new(&graph, &Assignment::empty(), &Context::default())
                .and_then(|compiled| compiled.measure());
            eliminated.ok().flatten().map_or_else(|| enumerate(Budget::default()), Ok)
        }
        Err(error) if error.kind() == ErrorKind::Unsupported => Err(error
            .help("only finite measures in fractions can be proved equal: compare the answers of `eval`")),
        outcome => outcome,
    }
}
