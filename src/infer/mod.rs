//! The engines, the choice between them, and the one answer type that they all return.

pub(crate) mod answer;
pub(crate) mod chains;
pub(crate) mod continuous;
pub(crate) mod diagnosis;
pub(crate) mod draws;
mod engine;
pub(crate) mod ep;
pub(crate) mod exact;
pub(crate) mod journal;
pub(crate) mod mh;
pub(crate) mod model;
pub(crate) mod network;
pub(crate) mod number;
pub(crate) mod nuts;
mod options;
mod order;
pub(crate) mod plan;
pub(crate) mod reference;
mod run;
pub(crate) mod spread;

use crate::base::budget::Budget;
use crate::base::{ErrorKind, Result, Value, limits, stack};
use crate::graph::semantics::Assignment;
use crate::measure::Finite;
use answer::Answer;
pub use engine::Engine;
use exact::{Compiled, Context, Numbers};
pub use model::Model;
pub use network::Network;
pub use options::Options;
pub(crate) use options::Progress;

/// The evidence and posterior of a closed program.
pub fn evaluate(model: &Model, options: &Options) -> Result<Answer> {
    model.require_closed()?;
    stack::with_room(|| match options.engine {
        Engine::Exact => run::eliminate(model, options, Numbers::Fractions, &run::context(options)),
        Engine::Auto => plan::evaluate(model, options),
        Engine::Ep => run::propagate(model, options),
        Engine::Mh => run::sample(model, options, mh::sample),
        Engine::Nuts => run::sample(model, options, nuts::compile_and_sample),
        engine => model.as_program(options, &|model, options| {
            reference::evaluate(model, engine, options, &Budget::default())
        }),
    })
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

        outcome => outcome,
    }
}
