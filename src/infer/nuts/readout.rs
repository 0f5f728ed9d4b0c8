//! From a point to the program's result: draws back what was summed out, and runs forward what no weight depends on.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::StandardNormal;

use super::coordinates::Coordinates;
use super::finite::Conditional;
use super::lower::{Parts, Space, Table};
use super::tape::{Memory, Tape};
use super::term::{Store, Term};
use crate::base::{BaseType, Distribution, Result};
use crate::infer::chains::graph::{Graph, Id, Op};
use crate::infer::chains::range;
use crate::infer::chains::rounding::Audit;

/// Where the tape leaves a sample's value.
#[derive(Clone, Copy)]
struct Output {
    position: usize,
    is_positive: bool,
}

enum Step {
    Read(Table<Option<Output>>),
    Run,
}

pub(super) struct Readout {
    tape: Tape,
    inputs: usize,
    space: Space,
    conditionals: Vec<Conditional<usize>>,
    steps: Vec<(Id, Step)>,
}

/// What one chain reads with.
pub(super) struct Reader<'a> {
    readout: &'a Readout,
    graph: &'a Graph,
    memory: Memory,
    space: Space,
    values: Vec<f64>,
    operands: Vec<f64>,
    /// The nodes at which a run left an operation's domain.
    pub losses: Vec<Id>,
    /// The last node at which doubles did not suffice, and how often they did not.
    pub edge: Option<(Id, usize)>,
}

/// The results, what no weight depends on, and what those need, back to the samples that the target holds.
fn needed(graph: &Graph, is_weighed: &[bool]) -> Vec<Id> {
    let mut is_needed: Vec<_> = is_weighed.iter().map(|is_weighed| !is_weighed).collect();
    graph.results.iter().for_each(|(_, id)| is_needed[*id as usize] = true);
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if is_needed[id] {
            let is_read = is_weighed[id] && matches!(node.op, Op::Sample(_));
            let inputs = graph.inputs(node).iter().filter(|_| !is_read);
            inputs.chain(&node.arm).for_each(|input| is_needed[*input as usize] = true);
        }
    }
    (0..graph.nodes.len() as Id).filter(|id| is_needed[*id as usize]).collect()
}

impl Readout {
    pub fn new<'s>(
        store: &'s Store,
        graph: &Graph,
        is_weighed: &[bool],
        parts: &Parts<'s>,
        conditionals: &[Conditional<Term<'s>>],
        coordinates: &Coordinates<'s>,
    ) -> Self {
        let mut outputs = Vec::new();
        let mut output = |term: &Term<'s>| {
            outputs.push(*term);
            outputs.len() - 1
        };
        let mut step = |id: Id| match parts.samples.binary_search_by_key(&id, |(id, _)| *id) {
            Ok(position) => Step::Read(parts.samples[position].1.map(|cell| {
                cell.map(|term| Output {
                    position: output(&term),
                    is_positive: term.is_positive() == Term::ONE,
                })
            })),
            Err(_) => Step::Run,
        };
        let steps: Vec<_> = needed(graph, is_weighed).into_iter().map(|id| (id, step(id))).collect();
        let reads_finite =
            steps.iter().any(|(_, step)| matches!(step, Step::Read(table) if !table.scope.is_empty()));
        let conditionals =
            conditionals.iter().filter(|_| reads_finite).map(|Conditional { var, weights }| Conditional {
                var: *var,
                weights: weights.map(|weights| weights.iter().map(&mut output).collect()),
            });
        let conditionals = conditionals.collect();
        let tape = Tape::new(store, &coordinates.replaced(store, &outputs), [0, coordinates.inputs]);
        Self { tape, inputs: coordinates.inputs, space: parts.space.clone(), conditionals, steps }
    }

    /// About how many nanoseconds a reading takes.
    pub fn cost(&self) -> usize {
        self.tape.cost() + 30 * (self.steps.len() + self.conditionals.len())
    }

    pub fn reader<'a>(&'a self, graph: &'a Graph) -> Reader<'a> {
        let (memory, space, values) = (self.tape.memory(), self.space.clone(), vec![0.0; graph.nodes.len()]);
        Reader {
            readout: self,
            graph,
            memory,
            space,
            values,
            operands: Vec::new(),
            losses: Vec::new(),
            edge: None,
        }
    }
}

impl Reader<'_> {
    /// `given` holds the coordinates and the settings. False if the run is lost, and so does not count.
    pub fn read(&mut self, given: &[f64], rng: &mut Xoshiro256PlusPlus) -> Result<bool> {
        let Readout { tape, inputs, conditionals, steps, .. } = self.readout;
        self.memory.values[..given.len()].copy_from_slice(given);
        self.memory.values[given.len()..*inputs].fill_with(|| rng.sample(StandardNormal));
        tape.forward(&mut self.memory);
        for Conditional { var, weights } in conditionals {
            let logarithms = self.space.at(weights).iter().map(|weight| tape.output(&self.memory, *weight));
            let greatest = logarithms.clone().fold(f64::NEG_INFINITY, f64::max);
            self.operands.clear();
            self.operands.extend(logarithms.map(|logarithm| (logarithm - greatest).exp().max(0.0)));
            self.space.states[*var] = Distribution::Categorical.draw(&self.operands, rng) as usize;
        }
        for (id, step) in steps {
            let is_reached = self.graph.node(*id).arm.is_none_or(|arm| self.values[arm as usize] == 1.0);
            let value = match step {
                _ if !is_reached => Some(0.0),
                Step::Read(outputs) => self.space.at(outputs).map(|Output { position, is_positive }| {
                    let value = tape.output(&self.memory, position);
                    match value {
                        0.0 if is_positive => 0_f64.next_up(),
                        _ if value.is_subnormal() => range::from_ln(value.abs().ln()).copysign(value),
                        _ => value,
                    }
                }),
                Step::Run => self.run(*id, rng).map_err(|error| error.at(self.graph.spans[*id as usize]))?,
            };
            let Some(value) = value else {
                if self.operands.iter().any(|operand| operand.is_subnormal() || operand.is_infinite()) {
                    self.edge = Some((*id, 1 + self.edge.map_or(0, |(_, count)| count)));
                } else if !self.losses.contains(id) {
                    self.losses.push(*id);
                }
                return Ok(false);
            };
            self.values[*id as usize] = value;
        }
        Ok(true)
    }

    /// The values of the result's locations in the last run.
    pub fn results(&self) -> impl Iterator<Item = f64> {
        self.graph.results.iter().map(|(_, id)| self.values[*id as usize] + 0.0)
    }

    /// Looks at the last run.
    pub fn audit(&self, audit: &mut Audit) {
        let is_reached =
            |id: &Id| self.graph.node(*id).arm.is_none_or(|arm| self.values[arm as usize] == 1.0);
        let nodes = self.readout.steps.iter().map(|(id, _)| *id).filter(is_reached);
        audit.inspect(nodes, |id| self.values[id as usize], |_, _, _| 0.0);
    }

    fn run(&mut self, id: Id, rng: &mut Xoshiro256PlusPlus) -> Result<Option<f64>> {
        let (node, inputs) = (self.graph.node(id), self.graph.inputs(self.graph.node(id)));
        let value = |position: usize| self.values[inputs[position] as usize];
        self.operands.clear();
        self.operands.extend((0..if node.op == Op::Select { 1 } else { inputs.len() }).map(value));
        let operands = &self.operands[..];
        Ok(match &node.op {
            Op::Constant(constant) => Some(range::double(constant)),
            Op::Copy => Some(operands[0]),
            Op::Arm(holds) => Some(f64::from((operands[0] == 1.0) == *holds)),
            Op::Join => Some(operands[if operands[0] == 1.0 { 1 } else { 2 }]),
            Op::Select => (0.0..(inputs.len() - 1) as f64)
                .contains(&operands[0])
                .then(|| value(1 + operands[0] as usize)),
            Op::Apply(operator) if inputs.iter().any(|input| self.graph.node(*input).is_continuous) => {
                range::apply(*operator, operands, false)
            }
            Op::Apply(operator) => range::apply_to_discrete(*operator, operands, node.base == BaseType::Int)?,
            Op::Sample(family) => range::draw(*family, operands, rng)?,
            _ => None,
        })
    }
}
