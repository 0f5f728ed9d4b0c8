//! Takes loops among finite variables out of the model, by multiplying their tables.
//!
//! Two tables on the same variables each take them for independent. Where both rule states out, the messages between
//! them can grow without end, and make certain what is not.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::super::family::{Var, ln_weights};
use super::super::model::{Factor, Gate, Scope, Step, Table};
use super::form::Form;
use crate::base::partition::Partition;
use crate::numeric::special::ln_sum;

/// A product may have this many rows in a large model, and in a small one.
const MOST_ROWS: [usize; 2] = [64, 4_096];
/// Between those, the rows allowed times the parameters of all messages come to this.
const ROOM: usize = 1 << 22;
const MOST_VARIABLES: usize = 16;

type Key = SmallVec<[u32; 4]>;

impl Table {
    fn rows(&self) -> impl Iterator<Item = (&[u32], f64)> {
        let width = self.variables.len();
        self.ln_weights
            .iter()
            .enumerate()
            .map(move |(row, weight)| (&self.states[row * width..][..width], *weight))
    }

    fn of_weights(variable: Var, ln_weights: impl Iterator<Item = f64>) -> Self {
        let (states, ln_weights) = (0..).zip(ln_weights).filter(|(_, weight)| weight.is_finite()).unzip();
        Self { variables: vec![variable], states, ln_weights, ..Self::default() }
    }

    /// `None` if it would be too large.
    fn times(&self, other: &Self, most_rows: usize) -> Option<Self> {
        let position = |variable: &Var| self.variables.iter().position(|known| known == variable);
        let positions: Vec<_> = other.variables.iter().map(position).collect();
        let added = || (0..positions.len()).filter(|column| positions[*column].is_none());
        let variables = self.variables.iter().copied().chain(added().map(|column| other.variables[column]));
        let mut product = Self { variables: variables.collect(), ..Self::default() };
        (product.variables.len() <= MOST_VARIABLES).then_some(())?;
        let mut matching = FxHashMap::<Key, Vec<_>>::default();
        for (states, weight) in other.rows() {
            let key = states.iter().zip(&positions).filter_map(|(state, shared)| shared.map(|_| *state));
            matching.entry(key.collect()).or_default().push((states, weight));
        }
        for (states, weight) in self.rows() {
            let key: Key = positions.iter().flatten().map(|position| states[*position]).collect();
            for (others, other_weight) in matching.get(&key).into_iter().flatten() {
                (product.ln_weights.len() < most_rows).then_some(())?;
                product.states.extend(states.iter().copied().chain(added().map(|column| others[column])));
                product.ln_weights.push(weight + other_weight);
            }
        }
        Some(product)
    }
}

/// A table that loses mass stays as it is, so that the loss is still seen.
fn plain_table(step: &Step) -> Option<&Table> {
    let Step::Factor(factor, _) = step else { return None };
    if let Factor::Table(table @ Table { loss: None, .. }) = &**factor { Some(table) } else { None }
}

fn gate_of(step: &mut Step) -> Option<&mut Gate> {
    let Step::Factor(factor, _) = step else { return None };
    if let Factor::Gate(gate) = &mut **factor { Some(gate) } else { None }
}

/// Each two of the variables, in order, unless they are too many.
fn pairs(variables: &[Var]) -> impl Iterator<Item = [Var; 2]> {
    let variables = if variables.len() <= MOST_VARIABLES { variables } else { &[] };
    variables.iter().flat_map(move |a| variables.iter().filter(move |b| a < *b).map(move |b| [*a, *b]))
}

fn step_of(table: Table) -> Step {
    Step::Factor(Box::new(Factor::Table(table)), 0)
}

/// A gate of nothing but small tables, as one table on its ports.
fn tabulated(gate: &Gate, most_rows: usize) -> Option<Table> {
    let is_finite = |arm: &Scope| {
        arm.locals.iter().all(|local| local.is_finite())
            && arm.steps.iter().all(|it| plain_table(it).is_some())
    };
    (gate.ports.iter().all(|port| port.is_finite()) && gate.arms.iter().all(is_finite)).then_some(())?;
    let mut sums = IndexMap::<Key, f64, rustc_hash::FxBuildHasher>::default();
    for arm in gate.arms.iter().filter(|arm| arm.ln_constant > f64::NEG_INFINITY) {
        let mut product = Table { ln_weights: vec![arm.ln_constant], ..Table::default() };
        for (variable, parameters) in &arm.priors {
            product = product.times(&Table::of_weights(*variable, ln_weights(parameters)), most_rows)?;
        }
        for table in arm.steps.iter().filter_map(plain_table) {
            (table.ln_weights.len() <= most_rows).then_some(())?;
            product = product.times(table, most_rows)?;
        }
        for variable in gate.ports.iter().chain(&arm.locals) {
            if !product.variables.contains(variable) {
                let flat = Table::of_weights(*variable, std::iter::repeat_n(0.0, variable.states()));
                product = product.times(&flat, most_rows)?;
            }
        }
        let column = |port: &Var| product.variables.iter().position(|variable| variable == port);
        let columns: Vec<_> = gate.ports.iter().filter_map(column).collect();
        for (states, weight) in product.rows() {
            let sum = sums.entry(columns.iter().map(|at| states[*at]).collect()).or_insert(f64::NEG_INFINITY);
            *sum = ln_sum(*sum, weight);
        }
        (sums.len() <= most_rows).then_some(())?;
    }
    let (states, ln_weights) = (sums.keys().flatten().copied().collect(), sums.values().copied().collect());
    Some(Table { variables: gate.ports.clone(), states, ln_weights, ..Table::default() })
}

/// The steps of a scope, some of which may have been dropped.
type Slots = Vec<Option<Step>>;

fn table_at(slots: &Slots, position: usize) -> Option<&Table> {
    slots[position].as_ref().and_then(plain_table)
}

/// Makes one table of each connected group that has a loop, if that is small.
fn merge_groups(slots: &mut Slots, most_rows: usize) {
    let tables = || (0..slots.len()).filter_map(|at| Some((at, table_at(slots, at)?)));
    let mut groups = Partition::default();
    let closing: Vec<_> =
        tables().filter(|(_, table)| !groups.join(table.variables.iter().copied())).collect();
    let mut members: IndexMap<_, Vec<_>> =
        closing.into_iter().map(|(_, table)| (groups.leader(table.variables[0]), Vec::new())).collect();
    for (position, table) in tables() {
        let group = table.variables.first().and_then(|first| members.get_mut(&groups.leader(*first)));
        group.into_iter().for_each(|group| group.push(position));
    }
    for group in members.into_values() {
        let unit = Table { ln_weights: vec![0.0], ..Table::default() };
        let times = |product: Table, position: &usize| {
            product
                .times(table_at(slots, *position).filter(|it| it.ln_weights.len() <= most_rows)?, most_rows)
        };
        if let Some(product) = group.iter().try_fold(unit, times) {
            group.iter().for_each(|position| slots[*position] = None);
            slots[group[0]] = Some(step_of(product));
        }
    }
}

/// Multiplies tables that share two variables, if the product is small or no larger than one of them.
fn merge_pairs(slots: &mut Slots, most_rows: usize) {
    let mut holders = FxHashMap::<[Var; 2], usize>::default();
    for position in 0..slots.len() {
        let mut tried = Vec::new();
        while let Some(table) = table_at(slots, position) {
            let untried = |pair| holders.get(&pair).copied().filter(|earlier| !tried.contains(earlier));
            let earlier = pairs(&table.variables).find_map(untried);
            let Some(earlier) = earlier else {
                holders.extend(pairs(&table.variables).map(|pair| (pair, position)));
                break;
            };
            tried.push(earlier);
            // Going through a great table for each of many little ones would take too long.
            let rows = table.ln_weights.len();
            let other = table_at(slots, earlier).filter(|it| it.ln_weights.len() <= 64 * rows + most_rows);
            let product = other.and_then(|it| it.times(table, most_rows.max(rows).max(it.ln_weights.len())));
            if let Some(product) = product {
                (slots[earlier], slots[position]) = (None, Some(step_of(product)));
            }
        }
    }
}

/// Drops the definitions of variables that nothing reads, which a sum leaves behind when its terms cancel.
fn prune(scope: &mut Scope, results: &FxHashSet<Var>) -> Slots {
    let mut mentions = FxHashMap::<Var, usize>::default();
    let has_definitions = scope.steps.iter().filter_map(plain_table).any(|table| table.is_definition);
    for variable in scope.mentioned().take_while(|_| has_definitions) {
        *mentions.entry(variable).or_default() += 1;
    }
    let mut slots: Slots = std::mem::take(&mut scope.steps).into_iter().map(Some).collect();
    let mut dropped = FxHashSet::default();
    for slot in slots.iter_mut().rev() {
        let definition = slot.as_ref().and_then(plain_table).filter(|table| table.is_definition);
        if let Some((head, operands)) = definition.and_then(|table| table.variables.split_last())
            && mentions[head] == 1
            && !results.contains(head)
        {
            dropped.insert(*head);
            operands.iter().for_each(|operand| *mentions.entry(*operand).or_default() -= 1);
            *slot = None;
        }
    }
    scope.locals.retain(|local| !dropped.contains(local));
    slots
}

/// Moves a table into the arms of a gate with which it shares two variables, where it may meet their tables.
fn absorb(slots: &mut Slots, most_rows: usize) {
    let mut holders = FxHashMap::<[Var; 2], Vec<usize>>::default();
    for position in 0..slots.len() {
        for pair in table_at(slots, position).into_iter().flat_map(|table| pairs(&table.variables)) {
            holders.entry(pair).or_default().push(position);
        }
    }
    for position in 0..slots.len() {
        let Some(mut step) = slots[position].take() else { continue };
        if let Some(gate) = gate_of(&mut step) {
            let finite: Vec<_> = gate.ports.iter().copied().filter(|port| port.is_finite()).collect();
            for held in pairs(&finite).filter_map(|pair| holders.remove(&pair)).flatten() {
                let is_small = |table: &&Table| table.ln_weights.len() * gate.arms.len() <= 2 * most_rows;
                let Some(table) = table_at(slots, held).filter(is_small) else { continue };
                for variable in &table.variables {
                    gate.ports.extend((!gate.ports.contains(variable)).then_some(*variable));
                }
                for arm in &mut gate.arms {
                    arm.steps.insert(0, step_of(Table { is_definition: false, ..table.clone() }));
                }
                slots[held] = None;
            }
        }
        slots[position] = Some(step);
    }
}

fn fuse_scope(scope: &mut Scope, results: &FxHashSet<Var>, most_rows: usize) {
    if scope.factors().next().is_none() {
        return;
    }
    let has_gates = scope.arms().next().is_some();
    let mut slots = prune(scope, results);
    if has_gates {
        absorb(&mut slots, most_rows);
    }
    for step in slots.iter_mut().flatten() {
        let Some(gate) = gate_of(step) else { continue };
        gate.arms.iter_mut().for_each(|arm| fuse_scope(arm, results, most_rows));
        if let Some(table) = tabulated(gate, most_rows) {
            *step = step_of(table);
        }
    }
    merge_groups(&mut slots, most_rows);
    merge_pairs(&mut slots, most_rows);
    scope.steps = slots.into_iter().flatten().collect();
}

/// Gives each factor its place among the messages, from `next` on.
fn place_messages(scope: &mut Scope, next: &mut usize) {
    for line in &mut scope.lines {
        line.messages = *next as u32;
        *next += 2 * (line.terms.len() + line.outcome.head().iter().len());
    }
    for step in &mut scope.steps {
        let Step::Factor(factor, messages) = step else { continue };
        *messages = *next as u32;
        *next += factor.variables().iter().map(|variable| variable.family.size()).sum::<usize>();
        if let Factor::Gate(gate) = &mut **factor {
            gate.arms.iter_mut().for_each(|arm| place_messages(arm, next));
        }
    }
}

/// The variables of the `results` are kept. Takes how many parameters the messages had, and gives how many they have now.
pub(super) fn fuse<'f>(
    scope: &mut Scope,
    results: impl Iterator<Item = &'f Form>,
    parameters: usize,
) -> usize {
    let tables = results.filter_map(|form| if let Form::Finite(table) = form { Some(table) } else { None });
    let results = tables.flat_map(|table| table.variables.iter().copied()).collect();
    fuse_scope(scope, &results, (ROOM / parameters.max(1)).clamp(MOST_ROWS[0], MOST_ROWS[1]));
    let mut next = 0;
    place_messages(scope, &mut next);
    next
}
