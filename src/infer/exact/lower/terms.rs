//! Terms: the value of a node as a table over a few variables.
//!
//! A deterministic edge combines terms into a term and adds no variable. A sample that is read once stays a
//! *draw* inside its term's cells, so that a gate or an operator can take it in. A term becomes a variable
//! only where that makes later tables smaller, or where a draw is read twice.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::pool::{FALSE, Function, Id, Ids, Item, Pool, TRUE, UNREACHED};
use crate::base::limits::{self, grouped};
use crate::base::{Error, ErrorKind, Rational, Result};
use crate::infer::exact::context::{Context, Technique};
use crate::infer::exact::tables::{Factor, Row, Scope, Tables, Var, advance};

/// The most outcomes tried, over all cells, to fuse draws into an operator, and the most in one cell for several draws.
const FUSED_WORK: usize = 2048;
const FUSED_OUTCOMES: usize = 16;
/// See [`Context::is_hurried`].
const HURRIED_STEPS: u64 = 6_000_000;
/// Masses longer than this make fusing draws slower than eliminating them.
const FUSED_BITS: u64 = 30;
/// A `Select` over more cells than this is taken one option at a time.
const WIDEST_SELECT: usize = 4096;

#[derive(Clone, Debug)]
pub(super) struct Term {
    /// In increasing order.
    pub scope: Scope,
    pub cells: Ids,
    /// The most outcomes of a draw in any cell, or 0 if there is no draw.
    outcomes: usize,
}

/// The value of a node. Terms are shared, so that all who hold one see it become a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Held {
    Constant(Id),
    Term(u32),
}

/// Follows a term's cells while a wider scope is stepped through.
struct Cursor<'t> {
    operand: usize,
    cells: &'t [Id],
    at: isize,
    /// How `at` changes when each dimension goes up and those after it go back to 0.
    moves: SmallVec<[isize; 3]>,
}

impl<'t> Cursor<'t> {
    fn new(operand: usize, term: &'t Term, scope: &[Var], sizes: &[usize]) -> Self {
        let (mut moves, mut stride, mut rewound) = (SmallVec::from_elem(0, scope.len()), 1, 0);
        for (dimension, variable) in scope.iter().enumerate().rev() {
            let (size, step) =
                (sizes[*variable] as isize, if term.scope.contains(variable) { stride } else { 0 });
            moves[dimension] = step - rewound;
            (rewound, stride) = (rewound + step * (size - 1), stride.max(step * size));
        }
        Self { operand, cells: &term.cells, at: 0, moves }
    }
}

pub(super) struct Terms<'a> {
    pub pool: Pool,
    pub tables: Tables,
    pub context: &'a Context,
    terms: Vec<Term>,
    /// For each variable, the states that an observation so far has ruled out, or nothing if none.
    dead: FxHashMap<Var, Vec<bool>>,
    possibilities: FxHashMap<Var, Held>,
    /// The rows that are certain of state 0, 1, 2, …
    certain_rows: Vec<u32>,
    cells_made: usize,
}

impl<'a> Terms<'a> {
    pub fn new(context: &'a Context) -> Self {
        let (pool, tables, dead) = (
            Pool::new(if context.is_hurried { HURRIED_STEPS } else { limits::TABULATION_STEPS }),
            Tables::default(),
            FxHashMap::default(),
        );
        Self {
            pool,
            tables,
            context,
            terms: Vec::new(),
            dead,
            possibilities: FxHashMap::default(),
            certain_rows: Vec::new(),
            cells_made: 0,
        }
    }

    pub fn scope(&self, held: Held) -> &[Var] {
        if let Held::Term(term) = held { &self.terms[term as usize].scope } else { &[] }
    }

    pub fn cells<'s>(&'s self, held: &'s Held) -> &'s [Id] {
        match held {
            Held::Constant(id) => std::slice::from_ref(id),
            Held::Term(term) => &self.terms[*term as usize].cells,
        }
    }

    fn outcomes(&self, held: Held) -> usize {
        if let Held::Term(term) = held { self.terms[term as usize].outcomes } else { 0 }
    }

    pub fn is_draw(&self, held: Held) -> bool {
        self.outcomes(held) > 0
    }

    pub fn hold(&mut self, mut scope: Scope, mut cells: Ids) -> Held {
        let first = cells.iter().copied().find(|cell| *cell != UNREACHED).unwrap_or(UNREACHED);
        if cells.iter().all(|cell| [first, UNREACHED].contains(cell)) {
            if !self.pool.is_draw(first) {
                return Held::Constant(first);
            }
            (scope, cells) = (Scope::new(), Ids::from_slice(&[first]));
        }
        let outcomes = cells
            .iter()
            .map(|cell| if let Item::Draw(outcomes, _) = self.pool.get(*cell) { outcomes.len() } else { 0 });
        self.terms.push(Term { outcomes: outcomes.max().unwrap_or(0), scope, cells });
        Held::Term(self.terms.len() as u32 - 1)
    }

    pub fn rule_out(&mut self, variable: Var, is_dead: impl Iterator<Item = bool>) {
        let dead = self.dead.entry(variable).or_insert_with(|| vec![false; self.tables.sizes[variable]]);
        dead.iter_mut().zip(is_dead).for_each(|(state, is_dead)| *state |= is_dead);
    }

    fn union(&self, operands: &[Held]) -> Scope {
        let mut scope: Scope = Scope::new();
        let mut last: &[Var] = &[];
        for own in operands.iter().map(|held| self.scope(*held)) {
            if !own.is_empty() && std::mem::replace(&mut last, own) != own {
                scope.extend_from_slice(own);
            }
        }
        scope.sort_unstable();
        scope.dedup();
        scope
    }

    fn spend(&mut self, scope: &[Var], operands: usize) -> Result<usize> {
        let cells = self.tables.cells(scope);
        self.cells_made = self.cells_made.saturating_add(cells.saturating_mul(1 + operands / 8));
        let message = match () {
            () if cells > limits::TERM_CELLS => {
                format!(
                    "this needs a table over {} variables with more than {} entries",
                    scope.len(),
                    grouped(limits::TERM_CELLS)
                )
            }
            () if self.cells_made > limits::ALL_TERM_CELLS => {
                format!("the model's tables have more than {} entries", grouped(limits::ALL_TERM_CELLS))
            }
            () if self.pool.len() > limits::DISTINCT_VALUES => {
                format!("the model has more than {} different values", grouped(limits::DISTINCT_VALUES))
            }
            () => return Ok(cells),
        };
        Err(Error::new(ErrorKind::Limit, message)
            .help("let each quantity take fewer values, or depend on fewer samples at once"))
    }

    /// Whether each state of a variable can occur with its parents' states, if they are all in the scope and some cannot.
    /// Without this, values that no run has would breed others, step after step of a loop.
    fn possibility(&mut self, variable: Var, scope: &[Var]) -> Option<Held> {
        let Factor { parents, rows, .. } = &self.tables.definitions[variable];
        if parents.is_empty() || !parents.iter().all(|parent| scope.contains(parent)) {
            return None;
        }
        if !self.possibilities.contains_key(&variable) {
            let size = self.tables.sizes[variable];
            let mut cells = Ids::from_elem(FALSE, rows.len() * size);
            for (row, states) in rows.iter().zip(cells.chunks_mut(size)) {
                self.tables.rows[*row as usize]
                    .entries
                    .iter()
                    .for_each(|(state, _)| states[*state as usize] = TRUE);
            }
            let held = self.hold(parents.iter().copied().chain([variable]).collect(), cells);
            self.possibilities.insert(variable, held);
        }
        Some(self.possibilities[&variable]).filter(|held| matches!(held, Held::Term(_)))
    }

    /// `compute` at every cell of the operands' joint scope. A cell is `UNREACHED` where a state is ruled out,
    /// or where one of the `masks` that lies within that scope is its given value.
    pub fn tabulate(
        &mut self,
        operands: &[Held],
        masks: &[(Held, Id)],
        mut compute: impl FnMut(&mut Pool, &[Id]) -> Result<Id>,
    ) -> Result<(Scope, Ids)> {
        let scope = self.union(operands);
        let mut cells = Ids::with_capacity(self.spend(&scope, operands.len())?);
        let impossible: SmallVec<[_; 2]> =
            scope.iter().filter_map(|variable| Some((self.possibility(*variable, &scope)?, FALSE))).collect();
        let is_within = |held: Held| {
            !self.scope(held).is_empty() && self.scope(held).iter().all(|variable| scope.contains(variable))
        };
        let masks: SmallVec<[_; 2]> = masks
            .iter()
            .filter(|(held, _)| !scope.is_empty() && is_within(*held))
            .chain(&impossible)
            .collect();
        let Self { pool, terms, tables, dead, .. } = self;
        let mut values = Ids::new();
        let mut cursors: SmallVec<[Cursor; 3]> = SmallVec::new();
        for held in operands.iter().chain(masks.iter().map(|(held, _)| held)) {
            match *held {
                Held::Constant(id) => values.push(id),
                Held::Term(term) => {
                    cursors.push(Cursor::new(values.len(), &terms[term as usize], &scope, &tables.sizes));
                    values.push(UNREACHED);
                }
            }
        }
        let dead: SmallVec<[_; 2]> = scope
            .iter()
            .enumerate()
            .filter_map(|(dimension, variable)| Some((dimension, dead.get(variable)?)))
            .collect();
        let mut states: SmallVec<[usize; 3]> = SmallVec::from_elem(0, scope.len());
        loop {
            cursors.iter().for_each(|cursor| values[cursor.operand] = cursor.cells[cursor.at as usize]);
            let (arguments, masked) = values.split_at(operands.len());
            let is_unreached = dead.iter().any(|(dimension, dead)| dead[states[*dimension]])
                || masks.iter().zip(masked).any(|(mask, value)| mask.1 == *value);
            cells.push(if is_unreached { UNREACHED } else { compute(pool, arguments)? });
            let Some(dimension) = advance(&mut states, |dimension| tables.sizes[scope[dimension]]) else {
                break;
            };
            cursors.iter_mut().for_each(|cursor| cursor.at += cursor.moves[dimension]);
        }
        pool.skip(cells.iter().filter(|cell| **cell == UNREACHED).count())?;
        Ok((scope, cells))
    }

    /// Makes a variable whose states are the term's values, or its draws' outcomes, and returns it with them.
    pub fn make_variable(&mut self, scope: Scope, cells: &[Id]) -> (Var, Ids) {
        let (mut values, mut state_of, mut row_of) = (Ids::new(), FxHashMap::default(), FxHashMap::default());
        let mut rows = SmallVec::with_capacity(cells.len());
        for &cell in cells {
            let mut state = |value: Id| match value {
                UNREACHED => 0,
                _ => *state_of.entry(value).or_insert_with(|| {
                    values.push(value);
                    values.len() as u32 - 1
                }),
            };
            rows.push(if self.pool.is_draw(cell) {
                *row_of.entry(cell).or_insert_with(|| {
                    let (outcomes, error) = self.pool.outcomes(cell);
                    self.tables.add_row(Row {
                        error,
                        ..Row::exact(outcomes.into_iter().map(|(value, mass)| (state(value), mass)))
                    })
                })
            } else {
                let state = state(cell) as usize;
                while self.certain_rows.len() <= state {
                    self.certain_rows.push(
                        self.tables.add_row(Row::exact([(self.certain_rows.len() as u32, Rational::ONE)])),
                    );
                }
                self.certain_rows[state]
            });
        }
        if values.is_empty() {
            values.push(UNREACHED);
        }
        (self.tables.add_variable(values.len(), scope, rows), values)
    }

    /// Turns a term into a function of one new variable.
    pub fn materialise(&mut self, held: Held) {
        let Held::Term(index) = held else { return };
        let Term { scope, cells, .. } = self.terms[index as usize].clone();
        let (variable, cells) = self.make_variable(scope, &cells);
        self.terms[index as usize] = Term { scope: Scope::from_slice(&[variable]), cells, outcomes: 0 };
    }

    /// Turns terms over one scope into functions of one new variable, if they have fewer joint values than cells.
    pub fn compress(&mut self, group: &[Held]) -> Result<()> {
        let (scope, joint) = self.tabulate(group, &[], |pool, values| {
            if let [only] = values { Ok(*only) } else { pool.apply(Function::List, values) }
        })?;
        let mut distinct = joint.clone();
        distinct.sort_unstable();
        distinct.dedup();
        if !self.context.chooses(Technique::CompressedTerms, distinct.len() < joint.len()) {
            return Ok(());
        }
        let (variable, values) = self.make_variable(scope, &joint);
        for (position, held) in group.iter().enumerate() {
            let part = |value: &Id| match self.pool.get(*value) {
                Item::List(parts) if group.len() > 1 => parts[position],
                _ => *value,
            };
            if let Held::Term(index) = held {
                self.terms[*index as usize] = Term {
                    scope: Scope::from_slice(&[variable]),
                    cells: values.iter().map(part).collect(),
                    outcomes: 0,
                };
            }
        }
        Ok(())
    }

    /// Compresses a term, together with others over its scope if a fifth of the combinations of their values never occur.
    /// Apart, they would forget that, as the parts of a tuple that a fold carries would.
    pub fn compress_with(&mut self, held: Held, others: impl Iterator<Item = Held>) -> Result<()> {
        let mut group: SmallVec<[Held; 4]> = SmallVec::from_slice(&[held]);
        for other in others.filter(|other| self.scope(*other) == self.scope(held) && !self.is_draw(*other)) {
            group.extend((!group.contains(&other)).then_some(other));
        }
        if group.len() > 1 {
            let reached = (0..self.cells(&held).len()).filter(|cell| self.cells(&held)[*cell] != UNREACHED);
            let joint: FxHashSet<Ids> =
                reached.map(|cell| group.iter().map(|own| self.cells(own)[cell]).collect()).collect();
            let apart = (0..group.len())
                .map(|part| joint.iter().map(|values| values[part]).collect::<FxHashSet<_>>().len() as f64);
            group.truncate(if joint.len() as f64 <= 0.8 * apart.product::<f64>() { usize::MAX } else { 1 });
        }
        self.compress(&group)
    }

    /// Keeps a combination of these operands from spreading over more variables than it must.
    /// Up to `allowance` cells are let through, since the source spelt that many cases out.
    fn narrow(&mut self, operands: &[Held], allowance: usize) -> Result<()> {
        if operands.iter().all(|held| self.scope(*held).len() < 2) {
            return Ok(());
        }
        let union = self.union(operands);
        if operands.iter().any(|held| self.scope(*held).len() == union.len())
            || (self.tables.cells(&union) <= allowance && self.context.chooses(Technique::FusedGates, true))
        {
            return Ok(());
        }
        let mut wide: Vec<_> = operands
            .iter()
            .filter(|held| self.scope(**held).len() > 1)
            .map(|held| (Scope::from_slice(self.scope(*held)), *held))
            .collect();
        wide.sort_by(|a, b| a.0.cmp(&b.0));
        for group in wide.chunk_by(|a, b| a.0 == b.0) {
            let (draws, plain): (Vec<_>, Vec<_>) =
                group.iter().map(|(_, held)| *held).partition(|held| self.is_draw(*held));
            draws.into_iter().for_each(|draw| self.materialise(draw));
            if !plain.is_empty() {
                self.compress(&plain)?;
            }
        }
        Ok(())
    }

    /// Whether an operator on these operands is best taken into their draws.
    fn fuses(&self, operands: &[Held]) -> bool {
        let draws = operands.iter().filter(|held| self.is_draw(**held));
        let (count, union) = (draws.clone().count(), self.union(operands));
        let outcomes =
            draws.clone().fold(1_usize, |product, held| product.saturating_mul(self.outcomes(*held)));
        let is_small = union.len() <= 2 && self.tables.cells(&union).saturating_mul(outcomes) <= FUSED_WORK;
        let is_alone = operands.iter().filter(|held| matches!(held, Held::Term(_))).count() == 1;
        let is_short = |held: &Held| {
            self.cells(held)
                .iter()
                .all(|cell| self.pool.outcomes(*cell).0.iter().all(|(_, mass)| mass.bits() <= FUSED_BITS))
        };
        (is_alone || is_small && (count == 1 || outcomes <= FUSED_OUTCOMES && draws.clone().all(is_short)))
            && self.context.chooses(Technique::FusedDraws, true)
    }

    /// The function of the operands, cell by cell. Some cells may be faults.
    pub fn combine(
        &mut self,
        function: Function,
        operands: &[Held],
        masks: &[(Held, Id)],
        allowance: usize,
    ) -> Result<(Scope, Ids)> {
        // These only pick among their later operands, or look at one outcome, so a draw there can stay one.
        let inspected = match function {
            Function::Choose | Function::Select => &operands[..1],
            Function::Observe => &[],
            _ => operands,
        };
        let may_fuse = matches!(function, Function::Apply(_) | Function::Select | Function::Choose);
        while let Some(heaviest) = inspected
            .iter()
            .copied()
            .filter(|held| self.is_draw(*held))
            .max_by_key(|held| self.outcomes(*held) * self.cells(held).len())
        {
            if may_fuse && self.fuses(operands) {
                let (scope, cells) =
                    self.tabulate(operands, masks, |pool, values| pool.apply_to_draws(function, values))?;
                if !cells.iter().any(|cell| self.pool.is_fault(*cell)) {
                    return Ok((scope, cells));
                }
            }
            self.materialise(heaviest);
        }
        if function == Function::Select && operands.len() > 2 {
            let union = self.union(operands);
            let spreads = union.len()
                > self.scope(operands[0]).len()
                    + operands[1..].iter().map(|held| self.scope(*held).len()).max().unwrap_or(0);
            if spreads
                && self.context.chooses(Technique::ChainedSelect, self.tables.cells(&union) > WIDEST_SELECT)
            {
                return self.chained_select(operands, masks);
            }
        }
        self.narrow(operands, allowance)?;
        self.tabulate(operands, masks, |pool, values| pool.apply(function, values))
    }

    /// `Select` as `if i = 1 then y₁ else y₀`, and so on, so that no table holds all the options' variables.
    fn chained_select(&mut self, operands: &[Held], masks: &[(Held, Id)]) -> Result<(Scope, Ids)> {
        let (index, options) = (operands[0], &operands[1..]);
        if self.scope(index).len() > 1 {
            self.materialise(index);
        }
        let mut chosen = options[0];
        for (position, option) in options.iter().enumerate().skip(1) {
            let position = Held::Constant(self.pool.constant((position as i64).into()));
            self.narrow(&[index, *option, chosen], 0)?;
            let (scope, cells) = self.tabulate(&[index, position, *option, chosen], &[], |_, v| {
                Ok(if v[0] == v[1] { v[2] } else { v[3] })
            })?;
            chosen = self.hold(scope, cells);
            if self.scope(chosen).len() > 1 {
                self.materialise(chosen);
            }
        }
        self.tabulate(&[index, chosen], masks, |pool, values| match values[0] {
            UNREACHED => Ok(UNREACHED),
            index if pool.scalar(index).value.position(options.len()).is_some() => Ok(values[1]),
            index => pool.apply(Function::Select, &[index]),
        })
    }
}
