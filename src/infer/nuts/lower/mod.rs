//! From the dependency graph to the `parts` of its log density.
//!
//! Only what some weight depends on is lowered. Each such node gets a `table` of terms over the finite samples.

mod cumulative;
mod effect;
mod parts;
mod sample;
mod state;
mod table;

use smallvec::SmallVec;

use super::term::{Store, Term};
use crate::base::{BaseType, Error, ErrorKind, Result, limits};
use crate::infer::chains::graph::{Graph, Node, Op};
pub(super) use effect::Bell;
use effect::Effect;
pub(super) use parts::{Latent, Parts, Prior};
use state::{Lowering, Values};
pub(super) use table::{Scope, Space, Table, Var, too_wide, union};

pub(super) fn check_size(store: &Store) -> Result<()> {
    if store.edges() <= limits::DENSITY_OPERANDS {
        return Ok(());
    }
    let message =
        format!("the log density has more than {} operands", limits::grouped(limits::DENSITY_OPERANDS));
    Err(Error::new(ErrorKind::Limit, message).help("use `--engine ep` or `--engine mh`"))
}

fn effects<'s>(lowering: &mut Lowering<'s, '_>, node: &Node) -> Result<Table<Effect<'s>>> {
    let Lowering { graph, values, parts, .. } = lowering;
    let inputs: SmallVec<[_; 3]> = graph.inputs(node).iter().map(|input| &values[*input as usize]).collect();
    let reads_bool =
        graph.inputs(node).first().is_some_and(|first| graph.node(*first).base == BaseType::Bool);
    let reads = if node.op == Op::Select { 2 } else { inputs.len() };
    // Cells side by side often have the same inputs, as those on one side of a change point do.
    let mut last: Option<(SmallVec<[_; 3]>, Effect)> = None;
    parts.space.tabulate(union(inputs.iter().map(|input| &input.scope)), reads, |space| {
        let cell = || Effect::of(node, inputs.len(), |position| *space.at(inputs[position]), reads_bool);
        if node.op == Op::Select {
            return cell();
        }
        let operands = inputs.iter().map(|input| *space.at(input)).collect();
        match &last {
            Some((before, effect)) if *before == operands => Ok(effect.clone()),
            _ => Ok(last.insert((operands, cell()?)).1.clone()),
        }
    })
}

fn computed<'s>(lowering: &mut Lowering<'s, '_>, node: &Node) -> Result<Values<'s>> {
    let effects = effects(lowering, node)?;
    let mut values = effects.map(|effect| effect.value).shrunk();
    if let (Op::Arm(_), Some(outer)) = (&node.op, node.arm) {
        let outer = &lowering.values[outer as usize];
        values = lowering.parts.space.tabulate(union([&outer.scope, &values.scope]), 2, |space| {
            Ok(space.at(outer).zip(*space.at(&values)).map(|(outer, inner)| outer * inner))
        })?;
    }
    lowering.record(effects, node.arm, &Table::single(Term::ZERO))?;
    lowering.compacted(values.shrunk())
}

pub(super) fn lower<'s>(store: &'s Store, graph: &Graph, is_weighed: &[bool]) -> Result<Parts<'s>> {
    let mut is_result = vec![false; graph.nodes.len()];
    graph.results.iter().for_each(|(_, id)| is_result[*id as usize] = true);
    let mut lowering = Lowering { store, graph, is_result, values: Vec::new(), parts: Parts::default() };
    for (node, id) in graph.nodes.iter().zip(0..) {
        let values = match node.op {
            _ if !is_weighed[id as usize] => Ok(Table::single(None)),
            Op::Sample(family) => lowering
                .sample(id, family)
                .inspect(|values| lowering.parts.samples.push((id, values.clone()))),
            _ => computed(&mut lowering, node),
        };
        let values = check_size(store).and(values).map_err(|error| error.at(graph.spans[id as usize]))?;
        lowering.values.push(values);
    }
    Ok(lowering.parts)
}
