//! What lowering has found so far, and how a node's effects join it.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::effect::Effect;
use super::parts::Parts;
use super::table::{Scope, Table, union};
use crate::base::Result;
use crate::infer::chains::graph::{Graph, Id};
use crate::infer::nuts::term::{Store, Term};

/// A table with fewer cells than this gets no variable of its own.
const LEAST_COMPACTED: usize = 8;

pub(super) type Values<'s> = Table<Option<Term<'s>>>;

pub(super) struct Lowering<'s, 'g> {
    pub store: &'s Store,
    pub graph: &'g Graph,
    pub is_result: Vec<bool>,
    /// For each node so far. That of an arm says whether the run reaches it.
    pub values: Vec<Values<'s>>,
    pub parts: Parts<'s>,
}

impl<'s> Lowering<'s, '_> {
    fn add_factor(&mut self, factor: Table<Term<'s>>) {
        let factor = factor.shrunk();
        match factor.only() {
            Some(weight) => self.parts.weights.extend((*weight != Term::ZERO).then_some(*weight)),
            None => self.parts.factors.push(factor),
        }
    }

    /// Where the arm is not taken, the weight is `elsewhere`.
    pub fn record(
        &mut self,
        effects: Table<Effect<'s>>,
        arm: Option<Id>,
        elsewhere: &Table<Term<'s>>,
    ) -> Result<()> {
        self.parts.may_lose_mass |= effects.cells.iter().any(|effect| effect.may_lose_mass);
        let gate =
            arm.map(|arm| &self.values[arm as usize]).filter(|gate| gate.only() != Some(&Some(Term::ONE)));
        if let (None, Some(effect)) = (gate, effects.only()) {
            self.parts.bells.extend(effect.bell);
            self.parts.needs.extend(effect.needs.iter().copied());
            self.add_factor(Table::single(effect.weight));
            return Ok(());
        }
        let mut last = (&Effect::none(), Term::ZERO);
        let cells = effects.cells.iter().map(|effect| {
            last = if last.0 == effect { last } else { (effect, effect.whole_weight()) };
            last.1
        });
        let mut factor = Table { scope: effects.scope.clone(), cells: cells.collect() }.shrunk();
        if let Some(gate) = gate.filter(|_| factor.only().is_none() || factor.only() != elsewhere.only()) {
            factor = self.parts.space.tabulate(
                union([&factor.scope, &gate.scope, &elsewhere.scope]),
                3,
                |space| {
                    Ok(space.at(gate).unwrap_or(Term::ZERO).choose(*space.at(&factor), *space.at(elsewhere)))
                },
            )?;
        }
        self.add_factor(factor);
        Ok(())
    }

    /// Gives a table of few distinct values a variable of its own, so that what reads it does not inherit its scope.
    pub fn compacted(&mut self, values: Values<'s>) -> Result<Values<'s>> {
        if values.scope.len() < 2 || values.cells.len() < LEAST_COMPACTED {
            return Ok(values);
        }
        let mut distinct = IndexSet::<_, FxBuildHasher>::default();
        let positions = values.map(|value| distinct.insert_full(*value).0);
        if 2 * distinct.len() > values.cells.len() {
            return Ok(values);
        }
        let var = self.parts.space.add(distinct.len());
        let scope: Scope = [var][..].into();
        let tie = self.parts.space.tabulate(union([&values.scope, &scope]), 1, |space| {
            Ok(if *space.at(&positions) == space.states[var] { Term::ZERO } else { Term::NEVER })
        })?;
        self.add_factor(tie);
        Ok(Table { scope, cells: distinct.into_iter().collect() })
    }
}
