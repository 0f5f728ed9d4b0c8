//! Elimination as a tree of pairwise products, each summing out what no other table mentions.
//!
//! It is a binary junction tree. One pass up it gives the sum, and one pass back down gives every marginal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::context::{Context, Technique};
use super::reduce::Reduced;
use super::tables::{Scope, Var};
use crate::infer::order::{self, WIDEST};

/// The work of setting up one product, in multiplications.
pub(super) const OVERHEAD: f64 = 150.0;
const MOST_ATTEMPTS: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// A leaf, laid out in full.
    Dense(usize),
    /// A leaf, read as its list of positive cells. It is always the first operand of its product.
    Sparse(usize),
    /// All ones. The pass back down leaves here the marginal of its variable.
    Ones,
    Product(usize, usize),
}

pub(super) struct Table {
    pub scope: Scope,
    pub cells: f64,
    pub source: Source,
    /// The multiplications that it takes to compute.
    pub work: f64,
}

/// Tables in an order in which each comes after its operands. The last is over the kept variables.
pub(super) struct Plan {
    pub tables: Vec<Table>,
    /// For each probed variable, its table of ones.
    pub probes: Vec<usize>,
    pub work: f64,
}

/// The largest table of a plan that cannot be run.
#[derive(Clone, Copy)]
pub(super) struct Width {
    pub variables: usize,
    pub cells: f64,
    /// Whether the search gave up before it met the largest.
    pub is_lower_bound: bool,
}

struct Builder<'a> {
    model: &'a Reduced<'a>,
    is_kept: &'a [bool],
    /// Each variable's place in the order.
    position: Vec<usize>,
    tables: Vec<Table>,
    is_used: Vec<bool>,
    /// For each variable, the tables that mention it, and how many of them are not yet used.
    holders: Vec<(SmallVec<[u32; 4]>, u32)>,
    work: f64,
}

impl Builder<'_> {
    fn cells(&self, scope: &[Var]) -> f64 {
        scope.iter().map(|variable| self.model.sizes[*variable] as f64).product()
    }

    fn add(&mut self, scope: Scope, source: Source, work: f64) -> usize {
        for variable in &scope {
            let (list, count) = &mut self.holders[*variable];
            list.push(self.tables.len() as u32);
            *count += 1;
        }
        self.work += work;
        self.tables.push(Table { cells: self.cells(&scope), scope, source, work });
        self.is_used.push(false);
        self.tables.len() - 1
    }

    /// The cells that a product has to visit.
    fn load(&self, table: usize) -> f64 {
        if let Source::Sparse(leaf) = self.tables[table].source {
            self.model.leaves[leaf].entries.len() as f64
        } else {
            self.tables[table].cells
        }
    }

    fn multiply(&mut self, a: usize, b: usize) -> usize {
        let (a, b) = if self.load(a) / self.tables[a].cells <= self.load(b) / self.tables[b].cells {
            (a, b)
        } else {
            (b, a)
        };
        if let Source::Sparse(leaf) = self.tables[b].source {
            self.work += self.tables[b].cells;
            self.tables[b].source = Source::Dense(leaf);
        }
        let mut scope: Scope = self.tables[a].scope.iter().chain(&self.tables[b].scope).copied().collect();
        scope.iter().for_each(|variable| self.holders[*variable].1 -= 1);
        scope.sort_unstable_by_key(|variable| self.position[*variable]);
        scope.dedup();
        let products = self.cells(&scope) * self.load(a) / self.tables[a].cells;
        scope.retain(|variable| self.is_kept[*variable] || self.holders[*variable].1 > 0);
        (self.is_used[a], self.is_used[b]) = (true, true);
        let work = OVERHEAD + products + self.cells(&scope);
        self.add(scope, Source::Product(a, b), work)
    }

    /// Multiplies tables, the smallest first. `None` once the plan costs more than `bound` or is far too wide.
    fn multiply_all(&mut self, tables: impl Iterator<Item = usize>, bound: f64) -> Option<usize> {
        let mut heap: BinaryHeap<_> =
            tables.map(|table| Reverse((self.tables[table].cells.to_bits(), table))).collect();
        if heap.len() == 1 {
            heap.push(Reverse((0, self.add(Scope::new(), Source::Ones, 0.0))));
        }
        loop {
            let Reverse((_, first)) = heap.pop()?;
            let Some(Reverse((_, second))) = heap.pop() else { return Some(first) };
            let product = self.multiply(first, second);
            if self.work > bound || self.tables[product].scope.len() > WIDEST {
                return None;
            }
            heap.push(Reverse((self.tables[product].cells.to_bits(), product)));
        }
    }

    fn unused(&self, variable: Var) -> SmallVec<[usize; 4]> {
        self.holders[variable]
            .0
            .iter()
            .map(|table| *table as usize)
            .filter(|table| !self.is_used[*table])
            .collect()
    }

    /// A table of ones for each variable, multiplied into a small table at once so that no large one is copied for it.
    fn probes(&mut self, variables: &[Var]) -> Vec<usize> {
        // All are added first, or a product would sum out a variable whose probe is still to come.
        let probes: Vec<_> = variables
            .iter()
            .map(|variable| self.add(Scope::from_slice(&[*variable]), Source::Ones, 0.0))
            .collect();
        for (&variable, &ones) in variables.iter().zip(&probes) {
            let others = self.unused(variable).into_iter().filter(|table| *table != ones);
            let smallest = others.min_by_key(|table| self.tables[*table].cells.to_bits());
            if let Some(table) =
                smallest.filter(|table| self.tables[*table].cells <= 8.0 * self.load(*table) + 4096.0)
            {
                self.multiply(table, ones);
            }
        }
        probes
    }
}

/// What a plan is for.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub model: &'a Reduced<'a>,
    pub is_kept: &'a [bool],
    pub probed: &'a [Var],
}

fn build(
    Goal { model, is_kept, probed }: Goal,
    order: &[Var],
    bound: f64,
    context: &Context,
) -> Option<Plan> {
    let count = model.sizes.len();
    let mut position: Vec<_> = (count..2 * count).collect();
    order.iter().zip(0..).for_each(|(variable, place)| position[*variable] = place);
    let (tables, is_used) = (Vec::with_capacity(2 * model.leaves.len() + 2), Vec::new());
    let mut builder = Builder {
        model,
        is_kept,
        position,
        tables,
        is_used,
        holders: vec![Default::default(); count],
        work: 0.0,
    };
    for (index, leaf) in model.leaves.iter().enumerate() {
        let (cells, entries) = (builder.cells(&leaf.scope), leaf.entries.len() as f64);
        let is_sparse = entries < cells
            && context.chooses(Technique::SparseTables, 3.0 * entries <= cells && cells > 64.0);
        builder.add(
            leaf.scope.clone(),
            if is_sparse { Source::Sparse(index) } else { Source::Dense(index) },
            entries,
        );
    }
    for variable in (0..count).filter(|variable| is_kept[*variable]) {
        if builder.holders[variable].1 == 0 {
            builder.add(Scope::from_slice(&[variable]), Source::Ones, 0.0);
        }
    }
    let probes = builder.probes(probed);
    for &variable in order {
        let bucket = builder.unused(variable);
        if !bucket.is_empty() {
            builder.multiply_all(bucket.into_iter(), bound)?;
        }
    }
    builder.add(Scope::new(), Source::Ones, 0.0);
    let rest: Vec<_> = (0..builder.tables.len()).filter(|table| !builder.is_used[*table]).collect();
    builder.multiply_all(rest.into_iter(), bound)?;
    Some(Plan { tables: builder.tables, probes, work: builder.work })
}

/// The cheapest plan found, looking for as long as a fraction of the time that it would take to run.
/// `effort` is what one of its multiplications will cost, in units of one on doubles. No plan of more than `most_work` will be run.
pub(super) fn search(goal: Goal, effort: f64, most_work: f64, context: &Context) -> Result<Plan, Width> {
    /// No more time is spent on a search than would be worth it for this much work.
    const HOPELESS: f64 = 3e9;
    let (mut best, mut spent): (Option<Plan>, f64) = (None, 0.0);
    let least = 3.0 * OVERHEAD * goal.model.leaves.len() as f64;
    for attempt in 0..MOST_ATTEMPTS {
        let bound = best.as_ref().map_or(f64::INFINITY, |plan| plan.work);
        let at_stake = ((bound.min(most_work) - least).max(0.0) * effort).min(HOPELESS);
        // A wide model always gets each heuristic once.
        let pays = spent + least < at_stake / 6.0 || (attempt < 4 && bound > HOPELESS);
        let is_spent = attempt > 8 && !pays || attempt > 4 && bound > 1e6 * HOPELESS;
        if is_spent || best.is_some() && !context.chooses(Technique::SearchedOrder, pays) {
            break;
        }
        let scopes = goal.model.leaves.iter().map(|leaf| &leaf.scope[..]);
        let (order, steps) = order::find(&goal.model.sizes, scopes, goal.is_kept, attempt);
        spent += least + 5.0 * steps as f64;
        let is_forced = context.forced.contains(&(Technique::SearchedOrder, true));
        best = order
            .and_then(|order| build(goal, &order, if is_forced { f64::INFINITY } else { bound }, context))
            .or(best);
    }
    best.ok_or(Width { variables: WIDEST, cells: 2_f64.powi(WIDEST as i32), is_lower_bound: true })
}

impl Plan {
    pub fn width(&self) -> Width {
        let largest = self
            .tables
            .iter()
            .filter(|table| !matches!(table.source, Source::Sparse(_)))
            .max_by_key(|table| table.cells.to_bits());
        largest.map_or(Width { variables: 0, cells: 1.0, is_lower_bound: false }, |table| Width {
            variables: table.scope.len(),
            cells: table.cells,
            is_lower_bound: false,
        })
    }

    /// The most cells held at once. The pass back down needs every table of the pass up.
    pub fn peak_cells(&self) -> f64 {
        let held = |table: usize| {
            if matches!(self.tables[table].source, Source::Product(..)) {
                self.tables[table].cells
            } else {
                0.0
            }
        };
        let (mut alive, mut peak) = (0.0, self.width().cells);
        for (index, table) in self.tables.iter().enumerate() {
            if let Source::Product(a, b) = table.source {
                alive += held(index);
                peak = f64::max(peak, alive + if self.probes.is_empty() { 0.0 } else { held(a) + held(b) });
                alive -= if self.probes.is_empty() { held(a) + held(b) } else { 0.0 };
            }
        }
        peak
    }
}
