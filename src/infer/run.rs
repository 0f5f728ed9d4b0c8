//! Runs the exact engine, expectation propagation or a sampler on a model.

use super::answer::Answer;
use super::chains::graph::Graph;
use super::chains::range;
use super::exact::{Compiled, Context, Numbers};
use super::{Model, Options, ep};
use crate::base::Result;
use crate::graph::semantics::Assignment;
use crate::imp::syntax::Interface;

pub(super) fn context(options: &Options) -> Context {
    Context { progress: options.progress.clone(), ..Context::default() }
}

pub(super) fn eliminate(
    model: &Model,
    options: &Options,
    numbers: Numbers,
    context: &Context,
) -> Result<Answer> {
    let numbers = if options.float { Numbers::Doubles } else { numbers };
    if let Model::Network(network) = model {
        return network.answer(options, numbers, context);
    }
    let graph = model.to_graph()?;
    Compiled::new(&graph, &Assignment::empty(), context)?.answer(options, numbers)
}

pub(super) fn propagate(model: &Model, options: &Options) -> Result<Answer> {
    model.as_program(options, &|model, options| ep::Propagation::new(model.to_graph()?)?.answer(options))
}

pub(super) fn sample(
    model: &Model,
    options: &Options,
    sampler: fn(&Graph, &Interface, &Options) -> Result<Answer>,
) -> Result<Answer> {
    model.as_program(options, &|model, options| {
        let program = model.to_imp()?;
        sampler(&range::graph_in_doubles(&program)?, &program.interface, options)
    })
}
