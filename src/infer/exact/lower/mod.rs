//! From the compiler's factor graph to tables, in one pass over its edges in the order they were made.
//!
//! An edge inside a gate is lowered as if it always ran, which costs nothing where its rows add up to 1.
//! Only what removes or weighs mass is guarded by the gates around it.

mod estimate;
mod pool;
mod terms;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::context::{Context, Technique};
use super::tables::Readout;
use super::tables::{Factor as Table, Row, Scope, Tables};
use crate::base::{BaseType, Constant, Error, ErrorKind, Numbered, Result, Span, Value};
use crate::graph::semantics::Assignment;
use crate::graph::syntax::{Factor, FactorGraph, Graph, Node};
use crate::imp::pattern::Pattern;
use crate::infer::diagnosis::Ending;
use pool::{FALSE, Function, Id, Ids, Item, PASS, Pool, TRUE, UNREACHED};
use terms::{Held, Terms};

/// A nest of gates is fused into one table while that has at most this many cells for each edge of the nest.
const CELLS_PER_EDGE: usize = 16;

/// A step down a list of `elif`s on different bools doubles the table for one more case, so it gets only this many.
const CELLS_PER_LIST: usize = 32;
/// How many of the latest terms a term may be compressed with, and how many of the innermost arms mask a total operator.
const RECENT: usize = 12;

/// The edge behind one of [`Tables::weights`].
pub(super) struct Site {
    pub span: Span,
    function: Function,
    /// The number of options of a `Select`.
    length: usize,
    /// The cells at which the operation is outside its domain.
    pub faults: Vec<(usize, Id)>,
}

pub(super) struct Lowered {
    pub tables: Tables,
    pub sites: Vec<Site>,
    pub readouts: Vec<Readout>,
    pool: Pool,
}

impl Lowered {
    /// How a run ends at a site: at one of its faults, or by being observed or scored away.
    pub fn ending(&self, site: &Site, fault: Option<Id>) -> Ending {
        let lost =
            fault.and_then(|id| self.pool.fault_operands(id)).and_then(|operands| match site.function {
                Function::Apply(operator) => Ending::of_operator(operator, &operands),
                Function::Sample(family) => Ending::of_sample(family, &operands),
                Function::Select => Ending::of_index(&operands[0], site.length),
                _ => Ending::of_score(&operands[0]),
            });
        lost.unwrap_or(if site.function == Function::Score { Ending::ZeroScore } else { Ending::Observation })
    }
}

struct Lowering<'a> {
    terms: Terms<'a>,
    types: &'a [BaseType],
    nodes: Vec<Option<Held>>,
    /// How often each node is read in all, and how often it has been.
    reads: Vec<(u32, u32)>,
    /// The latest nodes whose terms are over several variables.
    recent: VecDeque<Node>,
    /// The nodes that the open arms have defined.
    defined: Vec<Node>,
    /// Each open arm's condition, with the value that keeps a run out of it.
    arms: Vec<(Held, Id)>,
    /// For the first few of `arms`, whether a run is inside that one and all around it.
    guards: Vec<Held>,
    /// The cells that the outermost open gate may be fused into.
    allowance: usize,
    weight_rows: FxHashMap<Id, u32>,
    sites: Vec<Site>,
}

fn count_reads(graph: &Graph, reads: &mut [(u32, u32)], is_defined: &mut [bool]) {
    for factor in graph.edges.iter().map(|edge| &edge.factor) {
        // An observation reads its node. So, harmlessly, does a `Constant` that the other arm has defined.
        let observed = factor.head().filter(|x| {
            std::mem::replace(&mut is_defined[x.index()], true) && matches!(factor, Factor::Constant(..))
        });
        factor.arguments().chain(observed).for_each(|node| reads[node.index()].0 += 1);
        factor.arms().iter().for_each(|arm| count_reads(arm, reads, is_defined));
    }
}

fn count_edges(graph: &Graph) -> usize {
    graph.edges.iter().map(|edge| 1 + edge.factor.arms().iter().map(count_edges).sum::<usize>()).sum()
}

pub(super) fn lower(graph: &FactorGraph, inputs: &Assignment, context: &Context) -> Result<Lowered> {
    let types = &graph.interface.types;
    let (mut reads, mut nodes, mut terms) =
        (vec![(0, 0); types.len()], vec![None; types.len()], Terms::new(context));
    count_reads(&graph.graph, &mut reads, &mut vec![false; types.len()]);
    graph.interface.result.locations().into_iter().for_each(|node| reads[node.index()].0 += 2);
    inputs.iter().for_each(|(node, value)| {
        nodes[node.index()] = Some(Held::Constant(terms.pool.constant(value.clone())))
    });
    let (recent, defined, arms, guards, sites) = Default::default();
    let mut lowering = Lowering {
        terms,
        types,
        nodes,
        reads,
        recent,
        defined,
        arms,
        guards,
        allowance: 0,
        weight_rows: FxHashMap::default(),
        sites,
    };
    let readouts = lowering.graph(&graph.graph).and_then(|()| {
        let components = graph.interface.result.components().into_iter();
        let readouts: Result<_> = components.map(|component| lowering.readout(component)).collect();
        readouts.map_err(|error| error.at(graph.interface.result_span))
    });
    context.gave_up.set(context.is_hurried && lowering.terms.pool.is_out_of_steps());
    let Lowering { terms: Terms { tables, pool, .. }, sites, .. } = lowering;
    Ok(Lowered { tables, sites, readouts: readouts?, pool })
}

impl Lowering<'_> {
    fn read(&mut self, node: Node) -> Result<Held> {
        let held = self.nodes[node.index()].ok_or_else(|| {
            Error::new(ErrorKind::Undefined, "a variable of the graph is used before any edge defines it")
        })?;
        self.reads[node.index()].1 += 1;
        if self.reads[node.index()].0 > 1 && matches!(held, Held::Term(_)) {
            if self.terms.is_draw(held) {
                self.terms.materialise(held);
            } else if self.terms.scope(held).len() > 1 && self.types[node.index()] != BaseType::Real {
                // Reals are mostly parameters, which are best compressed together, where they are used.
                let is_live = |other: &&Node| self.reads[other.index()].1 < self.reads[other.index()].0;
                let others = self.recent.iter().filter(is_live).filter_map(|other| self.nodes[other.index()]);
                self.terms.compress_with(held, others)?;
            }
        }
        Ok(held)
    }

    fn define(&mut self, node: Node, held: Held) {
        self.nodes[node.index()] = Some(held);
        if self.terms.scope(held).len() > 1 {
            self.recent.truncate(RECENT - 1);
            self.recent.push_front(node);
        }
        if !self.arms.is_empty() {
            self.defined.push(node);
        }
    }

    fn graph(&mut self, graph: &Graph) -> Result<()> {
        graph
            .edges
            .iter()
            .try_for_each(|edge| self.edge(&edge.factor, edge.span).map_err(|error| error.at(edge.span)))
    }

    fn edge(&mut self, factor: &Factor, span: Span) -> Result<()> {
        let (x, function) = match factor {
            Factor::Constant(x, constant) => {
                let constant = Held::Constant(self.terms.pool.constant(constant.clone()));
                if self.nodes[x.index()].is_none() {
                    self.define(*x, constant);
                    return Ok(());
                }
                let subject = self.read(*x)?;
                return self.weigh(Function::Observe, &[subject, constant], span);
            }
            Factor::Score(x) => {
                return self.read(*x).and_then(|weight| self.weigh(Function::Score, &[weight], span));
            }
            Factor::Equal(x, y) => return self.read(*y).map(|held| self.define(*x, held)),
            Factor::Gate(v, arms) => return self.gate(*v, arms),
            Factor::Binop(x, operator, _) => (x, Function::Apply(*operator)),
            Factor::Sample(x, family, _) => (x, Function::Sample(*family)),
            Factor::Select(x, ..) => (x, Function::Select),
        };
        let operands =
            factor.arguments().map(|node| self.read(node)).collect::<Result<SmallVec<[_; 4]>>>()?;
        let is_total = matches!(function, Function::Apply(operator) if !operator.is_partial());
        let (scope, mut cells) = self.terms.combine(
            function,
            &operands,
            &self.arms[if is_total { self.arms.len().saturating_sub(RECENT) } else { 0 }..],
            0,
        )?;
        if !is_total && cells.iter().any(|cell| self.terms.pool.is_fault(*cell)) {
            let mut checks = Ids::with_capacity(cells.len());
            for cell in &mut cells {
                checks.push(if self.terms.pool.is_fault(*cell) {
                    std::mem::replace(cell, UNREACHED)
                } else {
                    PASS
                });
            }
            self.constrain(
                scope.clone(),
                checks,
                Site { span, function, length: operands.len().saturating_sub(1), faults: Vec::new() },
            )?;
        }
        let held = self.terms.hold(scope, cells);
        self.define(*x, held);
        Ok(())
    }

    fn weigh(&mut self, function: Function, operands: &[Held], span: Span) -> Result<()> {
        let (scope, cells) = self.terms.combine(function, operands, &[], 0)?;
        self.constrain(scope, cells, Site { span, function, length: 0, faults: Vec::new() })
    }

    fn function_of(&mut self, function: Function, operands: &[Held]) -> Result<Held> {
        let is_list_step = || {
            let (condition, then, otherwise) =
                (self.terms.scope(operands[0]), self.terms.scope(operands[1]), self.terms.scope(operands[2]));
            then.is_empty()
                && self.terms.tables.cells(condition) <= 2
                && condition.iter().all(|variable| !otherwise.contains(variable))
        };
        let allowance = match function {
            Function::Choose if is_list_step() => CELLS_PER_LIST,
            Function::Choose => self.allowance,
            _ => 0,
        };
        let (scope, cells) = self.terms.combine(function, operands, &[], allowance)?;
        Ok(self.terms.hold(scope, cells))
    }

    fn guard(&mut self) -> Result<Held> {
        while let Some(&(condition, keeps_out)) = self.arms.get(self.guards.len()) {
            let outer = self.guards.last().copied().unwrap_or(Held::Constant(TRUE));
            let guard = self.function_of(Function::Guard(keeps_out == FALSE), &[outer, condition])?;
            self.guards.push(guard);
        }
        Ok(self.guards.last().copied().unwrap_or(Held::Constant(TRUE)))
    }

    /// Adds a table of weights and faults, which holds only for runs that are inside the open arms.
    fn constrain(&mut self, scope: Scope, cells: Ids, mut site: Site) -> Result<()> {
        let mut weights = self.terms.hold(scope, cells);
        if !self.arms.is_empty() && weights != Held::Constant(PASS) {
            let guard = self.guard()?;
            weights = self.function_of(Function::Guarded, &[guard, weights])?;
        }
        if matches!(weights, Held::Constant(PASS | UNREACHED)) {
            return Ok(());
        }
        let (parents, cells) =
            (Scope::from_slice(self.terms.scope(weights)), Ids::from_slice(self.terms.cells(&weights)));
        let Terms { pool, tables, .. } = &mut self.terms;
        site.faults.extend(cells.iter().copied().enumerate().filter(|(_, cell)| pool.is_fault(*cell)));
        let mut row = |cell: &Id| {
            *self.weight_rows.entry(*cell).or_insert_with(|| {
                match pool.get(if *cell == UNREACHED { PASS } else { *cell }) {
                    Item::Weight(weight) => {
                        let entry = weight
                            .value
                            .number()
                            .filter(|number| !number.is_zero())
                            .map(|number| (0, number));
                        tables.add_row(Row {
                            exponent: weight.exponent,
                            error: weight.error(),
                            ..Row::exact(entry)
                        })
                    }
                    _ => tables.add_row(Row::exact([])),
                }
            })
        };
        let rows: SmallVec<_> = cells.iter().map(&mut row).collect();
        let is_dead: Vec<_> =
            rows.iter().map(|row: &u32| tables.rows[*row as usize].entries.is_empty()).collect();
        tables.weights.push(Table { parents: parents.clone(), child: None, rows });
        self.sites.push(site);
        if parents.len() == 1
            && is_dead.contains(&true)
            && self.terms.context.chooses(Technique::Propagation, true)
        {
            self.terms.rule_out(parents[0], is_dead.into_iter());
        }
        Ok(())
    }

    /// Lowers an arm, and returns the free nodes that it defines, undefined again and in order.
    fn arm(&mut self, graph: &Graph, condition: Held, keeps_out: Id) -> Result<SmallVec<[(Node, Held); 2]>> {
        let first = self.defined.len();
        self.arms.push((condition, keeps_out));
        self.graph(graph)?;
        self.arms.pop();
        self.guards.truncate(self.arms.len());
        graph.bound.iter().for_each(|node| self.nodes[node.index()] = None);
        let mut outputs: SmallVec<_> = self
            .defined
            .drain(first..)
            .filter_map(|node| Some((node, self.nodes[node.index()].take()?)))
            .collect();
        outputs.sort_by_key(|(node, _): &(Node, Held)| *node);
        Ok(outputs)
    }

    fn gate(&mut self, v: Node, arms: &[Graph; 2]) -> Result<()> {
        let condition = self.read(v)?;
        if let Held::Constant(known) = condition {
            let outputs = self.arm(&arms[usize::from(known != TRUE)], Held::Constant(TRUE), FALSE)?;
            outputs.into_iter().for_each(|(node, held)| self.define(node, held));
            return Ok(());
        }
        let allowance = self.allowance;
        if allowance == 0 {
            self.allowance = CELLS_PER_EDGE * arms.iter().map(count_edges).sum::<usize>();
        }
        let (then, otherwise) = (self.arm(&arms[0], condition, FALSE)?, self.arm(&arms[1], condition, TRUE)?);
        // A condition that is still a draw can be fused into one result, but several must share its outcome.
        if then.len() > 1 && self.terms.is_draw(condition) {
            self.terms.materialise(condition);
        }
        for (node, first) in then {
            if let Ok(found) = otherwise.binary_search_by_key(&node, |(node, _)| *node) {
                let merged = self.function_of(Function::Choose, &[condition, first, otherwise[found].1])?;
                self.define(node, merged);
            }
        }
        self.allowance = allowance;
        Ok(())
    }

    /// A variable with one state for each value of a scalar or a sum in the result.
    fn readout(&mut self, component: &Pattern) -> Result<Readout> {
        let locations = component.locations();
        let mut joint = self.read(locations[0])?;
        for location in &locations[1..] {
            let next = self.read(*location)?;
            joint = self.function_of(Function::List, &[joint, next])?;
        }
        let (scope, cells) =
            (Scope::from_slice(self.terms.scope(joint)), Ids::from_slice(self.terms.cells(&joint)));
        let is_one_to_one = scope.len() == 1 && cells.iter().collect::<FxHashSet<_>>().len() == cells.len();
        let (variable, states) =
            if is_one_to_one { (scope[0], cells) } else { self.terms.make_variable(scope, &cells) };
        let values = states
            .into_iter()
            .map(|state| self.value(component, &locations, state))
            .collect::<Result<_>>()?;
        Ok(Readout { variable, values })
    }

    /// `None` for a state that stands for no value, which is an error only if it has mass.
    fn value(&self, component: &Pattern, locations: &[Node], mut state: Id) -> Result<Option<Value>> {
        let (pool, mut constants) = (&self.terms.pool, FxHashMap::<Node, Constant>::default());
        for (position, location) in locations.iter().enumerate().rev() {
            let id = match pool.get(state) {
                Item::List(pair) if position > 0 => {
                    state = pair[0];
                    pair[1]
                }
                _ => state,
            };
            let constant = match pool.get(id) {
                Item::Scalar(scalar) if scalar.error() > 0.0 => {
                    return Err(Error::new(
                        ErrorKind::Unsupported,
                        "the result holds an irrational number, and only weights may be irrational",
                    )
                    .help("return the quantity that it is computed from"));
                }
                Item::Scalar(scalar) => scalar.value.clone(),
                _ => Constant::zero(self.types[location.index()]),
            };
            constants.insert(*location, constant);
        }
        Ok(component.read(&|location| constants[&location].clone()).ok())
    }
}
