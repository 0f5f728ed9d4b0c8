//! The joint posterior of several variables, found a few variables at a time.
//!
//! The combinations known so far become the states of one extra variable. So a result of many parts that
//! has few values never needs a table over all its parts, and one with too many is soon seen to have them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::context::{Context, Technique};
use super::mass::Mass;
use super::reduce::Question;
use super::solve::{Numbers, solve_within};
use super::tables::{Factor, Row, Scope, Tables, Var};
use crate::base::{ErrorKind, Rational, Result};

/// The most cells in the table of one step, unless one combination alone needs more.
const STEP_CELLS: usize = 1 << 17;
/// A step that would take more work than this, and more than the first did, is split.
const STEP_WORK: f64 = 2e7;

/// The positive combinations of some variables' states.
pub(super) struct Combinations {
    pub rows: Vec<(Vec<u32>, Mass)>,
    /// What exact masses must be divided by.
    pub denominator: Rational,
    /// A bound on the relative error of a rounded mass.
    pub error: f64,
}

struct Search<'a> {
    tables: &'a Tables,
    variables: &'a [Var],
    most_rows: usize,
    context: &'a Context,
    most_work: f64,
}

impl Search<'_> {
    /// Extends some known combinations of the first variables by `count` more, in one elimination.
    fn step(&mut self, known: &[Vec<u32>], count: usize, numbers: Numbers) -> Result<Combinations> {
        let (extra, first) = (self.tables.sizes.len(), known[0].len());
        let (mut tables, mut certain_rows, mut links) =
            (Cow::Borrowed(self.tables), BTreeMap::new(), Vec::new());
        for (position, variable) in self.variables[..first].iter().enumerate() {
            let mut certain = |state| {
                *certain_rows
                    .entry(state)
                    .or_insert_with(|| tables.to_mut().add_row(Row::exact([(state, Rational::ONE)])))
            };
            let rows = known.iter().map(|states| certain(states[position])).collect();
            links.push(Factor { parents: Scope::from_slice(&[extra]), child: Some(*variable), rows });
        }
        let weights: Vec<_> = self.tables.weights.iter().chain(&links).collect();
        let asked: Vec<_> = self.variables[first..first + count].iter().copied().chain([extra]).collect();
        let question = Question {
            tables: &tables,
            weights: &weights,
            asked: &asked,
            reach: usize::MAX,
            extra: Some(known.len()),
        };
        let most_work = if known.len() > 1 { self.most_work } else { f64::INFINITY };
        let Some(solution) = solve_within(most_work, &question, true, numbers, self.context)? else {
            return Ok(Combinations { rows: Vec::new(), denominator: Rational::ONE, error: 0.0 });
        };
        if first == 0 {
            self.most_work = self.most_work.max(4.0 * solution.work);
        }
        let row = |cell: usize| {
            let added = (0..count).map(|position| solution.state(position, cell));
            (
                known[solution.state(count, cell) as usize].iter().copied().chain(added).collect(),
                Mass::at(&solution.root, cell),
            )
        };
        let rows = solution.support().take(self.most_rows.saturating_add(1)).map(row).collect();
        Ok(Combinations { rows, denominator: solution.denominator, error: solution.error })
    }

    /// The same for all the known combinations, in as many steps as it takes. `None` if the rows are too many.
    fn stage(&mut self, known: &[Vec<u32>], count: usize, numbers: Numbers) -> Result<Option<Combinations>> {
        let cells = self.tables.cells(&self.variables[known[0].len()..][..count]);
        let is_forced = self.context.forced.contains(&(Technique::StagedJoint, true));
        let (mut at_once, mut rest) = (if is_forced { 2 } else { (STEP_CELLS / cells).max(1) }, known);
        let mut all = Combinations { rows: Vec::new(), denominator: Rational::ONE, error: 0.0 };
        while !rest.is_empty() {
            let (some, others) = rest.split_at(at_once.min(rest.len()));
            match self.step(some, count, numbers) {
                // Fewer combinations leave fewer states, and a single one fixes its variables outright.
                Err(error) if error.kind() == ErrorKind::Limit && some.len() > 1 => {
                    at_once = some.len().div_ceil(4)
                }
                Err(error) => return Err(error),
                Ok(found) if some.len() == known.len() => (all, rest) = (found, others),
                Ok(Combinations { rows, denominator, error }) => {
                    all.rows.extend(rows.into_iter().map(|(states, mass)| (states, mass.over(&denominator))));
                    (all.error, rest) = (all.error.max(error), others);
                }
            }
            if all.rows.len() > self.most_rows {
                return Ok(None);
            }
        }
        Ok(Some(all))
    }
}

/// `None` if there are more than `most_rows`. There are no rows if the evidence is zero.
pub(super) fn find(
    tables: &Tables,
    variables: &[Var],
    numbers: Numbers,
    most_rows: usize,
    context: &Context,
) -> Result<Option<Combinations>> {
    let (mut search, mut known) =
        (Search { tables, variables, most_rows, context, most_work: STEP_WORK }, vec![Vec::new()]);
    loop {
        // Enough variables to pass the limit if all their combinations occur, but not a far larger table.
        let rest = &variables[known[0].len()..];
        let fits = |count: &usize| {
            tables.cells(&rest[..count - 1]).saturating_mul(known.len()) <= most_rows
                && tables.cells(&rest[..*count]) <= STEP_CELLS
        };
        let mut count = (2..=rest.len()).take_while(fits).last().unwrap_or(rest.len().min(1));
        if rest.len() > 1
            && context.chooses(Technique::StagedJoint, count < rest.len())
            && count == rest.len()
        {
            count /= 2;
        }
        // Fractions are left until the rows are known to be few enough.
        let is_last = count == rest.len();
        let is_final = is_last
            && (numbers == Numbers::Doubles || tables.cells(rest).saturating_mul(known.len()) <= most_rows);
        match search.stage(&known, count, if is_final { numbers } else { Numbers::Doubles })? {
            Some(found) if !is_final && !found.rows.is_empty() && is_last => {
                return search.stage(&known, count, numbers);
            }
            Some(found) if !is_final && !found.rows.is_empty() => {
                known = found.rows.into_iter().map(|(states, _)| states).collect()
            }
            outcome => return Ok(outcome),
        }
    }
}
