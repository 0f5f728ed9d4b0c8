//! Everything that a cell of a term can hold, interned so that a cell is one small number.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::estimate::{self, Estimate};
use crate::base::budget::Budget;
use crate::base::{Constant, Distribution, Operator, Rational, Result, limits};
use crate::infer::exact::tables::advance;

pub(super) type Id = u32;
pub(super) type Ids = SmallVec<[Id; 4]>;

/// A cell that no run of positive mass reaches, so that it may be taken for any value.
pub(super) const UNREACHED: Id = 0;
pub(super) const FALSE: Id = 1;
pub(super) const TRUE: Id = 2;
/// The weight 1.
pub(super) const PASS: Id = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Unreached,
    Scalar(Estimate),
    List(Ids),
    /// A value still to be drawn: outcomes with masses that add up to 1, and the bits of their relative error.
    Draw(Vec<(Id, Rational)>, u64),
    /// What an observation or a score multiplies a run's weight by.
    Weight(Estimate),
    /// The operands of an operation outside its domain. Its weight is 0.
    Fault(Ids),
}

/// A function that is applied cell by cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Function {
    Apply(Operator),
    Sample(Distribution),
    /// The first operand picks one of the others.
    Select,
    /// `if` the first operand `then` the second `else` the third.
    Choose,
    /// Whether the first operand is true and the second is this.
    Guard(bool),
    List,
    /// The weight of observing that the first operand is the second.
    Observe,
    Score,
    /// The second operand, a weight, where the first is true, and 1 elsewhere.
    Guarded,
}

pub(in crate::infer::exact) struct Pool {
    items: IndexSet<Item, FxBuildHasher>,
    /// Results that are slow to compute and tend to recur.
    known: FxHashMap<(Function, Ids), Id>,
    budget: Budget,
}

impl Pool {
    pub(super) fn new() -> Self {
        let first = [
            Item::Unreached,
            Item::Scalar(Constant::Bool(false).into()),
            Item::Scalar(Constant::Bool(true).into()),
        ];
        let items = first.into_iter().chain([Item::Weight(Constant::Real(Rational::ONE).into())]).collect();
        Self {
            items,
            known: FxHashMap::default(),
            budget: Budget::new(limits::SUPPORT, limits::TABULATION_STEPS),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    pub(super) fn intern(&mut self, item: Item) -> Id {
        self.items.insert_full(item).0 as Id
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Id {
        match constant {
            Constant::Bool(holds) => FALSE + Id::from(holds),
            number => self.intern(Item::Scalar(number.into())),
        }
    }

    pub(super) fn get(&self, id: Id) -> &Item {
        &self.items[id as usize]
    }

    pub(super) fn scalar(&self, id: Id) -> &Estimate {
        let Item::Scalar(scalar) = self.get(id) else { unreachable!("a well-typed operand is a scalar") };
        scalar
    }

    pub(super) fn is_draw(&self, id: Id) -> bool {
        matches!(self.get(id), Item::Draw(..))
    }

    pub(super) fn is_fault(&self, id: Id) -> bool {
        matches!(self.get(id), Item::Fault(_))
    }

    /// A plain value is its own only outcome.
    pub(super) fn outcomes(&self, id: Id) -> (SmallVec<[(Id, Rational); 2]>, f64) {
        match self.get(id) {
            Item::Draw(outcomes, error) => (outcomes.iter().cloned().collect(), f64::from_bits(*error)),
            _ => ([(id, Rational::ONE)].into_iter().collect(), 0.0),
        }
    }

    fn draw(&mut self, mut outcomes: Vec<(Id, Rational)>, error: f64) -> Id {
        outcomes.sort_by_key(|(id, _)| *id);
        outcomes.dedup_by(|later, earlier| (later.0 == earlier.0).then(|| earlier.1 += &later.1).is_some());
        if let [(only, _)] = outcomes[..] { only } else { self.intern(Item::Draw(outcomes, error.to_bits())) }
    }

    fn remembered(
        &mut self,
        function: Function,
        operands: &[Id],
        compute: impl FnOnce(&mut Self) -> Result<Id>,
    ) -> Result<Id> {
        let key = (function, Ids::from_slice(operands));
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        compute(self).inspect(|&result| self.known.extend([(key, result)]))
    }

    /// The function at plain values. `Select` and `Choose` may pick a draw, and `Observe` may look at one.
    pub(super) fn apply(&mut self, function: Function, operands: &[Id]) -> Result<Id> {
        self.budget.spend(1)?;
        let fault = |pool: &mut Self, operands: &[Id]| pool.intern(Item::Fault(Ids::from_slice(operands)));
        Ok(match (function, operands) {
            (Function::Guard(side), [outer, condition]) => {
                FALSE + Id::from(*outer == TRUE && *condition == FALSE + Id::from(side))
            }
            (Function::Guarded, [guard, weight]) => {
                if *guard == TRUE {
                    *weight
                } else {
                    PASS
                }
            }
            (Function::List, _) => self.intern(Item::List(Ids::from_slice(operands))),
            (_, [UNREACHED, ..]) => UNREACHED,
            (Function::Choose, [condition, then, otherwise]) => {
                if *condition == TRUE {
                    *then
                } else {
                    *otherwise
                }
            }
            (Function::Select, [index, options @ ..]) => {
                match self.scalar(*index).value.position(options.len()) {
                    Some(position) => options[position],
                    None => fault(self, &[*index]),
                }
            }
            _ if operands.contains(&UNREACHED) => UNREACHED,
            (Function::Observe, [subject, wanted]) => self.remembered(function, operands, |pool| {
                let (outcomes, error) = pool.outcomes(*subject);
                let mass: Rational =
                    outcomes.iter().filter(|(outcome, _)| outcome == wanted).map(|(_, mass)| mass).sum();
                Ok(pool.intern(Item::Weight(Estimate::new(
                    mass.clone(),
                    0,
                    if mass.is_zero() { 0.0 } else { error },
                ))))
            })?,
            (Function::Score, [weight]) => match self.scalar(*weight).clone() {
                scalar if scalar.value.number().is_some_and(|number| number.is_negative()) => {
                    fault(self, operands)
                }
                scalar => self.intern(Item::Weight(scalar)),
            },
            (Function::Sample(family), _) => self.remembered(function, operands, |pool| {
                let (masses, error) = estimate::masses(
                    family,
                    &operands.iter().map(|id| pool.scalar(*id)).collect::<Vec<_>>(),
                )?;
                let outcomes: Vec<_> =
                    masses.into_iter().map(|(outcome, mass)| (pool.constant(outcome), mass)).collect();
                Ok(if outcomes.is_empty() { fault(pool, operands) } else { pool.draw(outcomes, error) })
            })?,
            (Function::Apply(operator), _) => {
                let is_slow =
                    matches!(operator, Operator::Exp | Operator::Log | Operator::Sqrt | Operator::Pdf(_));
                if is_slow || operands.iter().any(|id| self.scalar(*id).error() > 0.0) {
                    return self.remembered(function, operands, |pool| {
                        let result = estimate::apply(
                            operator,
                            &operands.iter().map(|id| pool.scalar(*id)).collect::<Vec<_>>(),
                        )?;
                        Ok(match result {
                            Some(result) => pool.intern(Item::Scalar(result)),
                            None => fault(pool, operands),
                        })
                    });
                }
                let constants: SmallVec<[Constant; 2]> =
                    operands.iter().map(|id| self.scalar(*id).value.clone()).collect();
                if operator.is_defined(&constants) {
                    self.constant(operator.apply(&constants)?)
                } else {
                    fault(self, operands)
                }
            }
            _ => unreachable!("{function:?} has the wrong number of operands"),
        })
    }

    /// The function of independent draws, as a draw. It is a fault if any outcome is.
    pub(super) fn apply_to_draws(&mut self, function: Function, operands: &[Id]) -> Result<Id> {
        if !operands.iter().any(|id| self.is_draw(*id)) {
            return self.apply(function, operands);
        }
        self.remembered(function, operands, |pool| {
            let draws: Vec<_> = (0..operands.len())
                .filter(|&at| pool.is_draw(operands[at]))
                .map(|at| (at, pool.outcomes(operands[at])))
                .collect();
            let (mut chosen, mut values, mut results) =
                (vec![0; draws.len()], Ids::from_slice(operands), Vec::new());
            loop {
                let mut mass = Rational::ONE;
                for ((position, (outcomes, _)), &choice) in draws.iter().zip(&chosen) {
                    values[*position] = outcomes[choice].0;
                    mass = if draws.len() == 1 {
                        outcomes[choice].1.clone()
                    } else {
                        &mass * &outcomes[choice].1
                    };
                }
                match pool.apply(function, &values)? {
                    fault if pool.is_fault(fault) => return Ok(fault),
                    result => results.push((result, mass)),
                }
                if advance(&mut chosen, |draw| draws[draw].1.0.len()).is_none() {
                    return Ok(
                        pool.draw(results, 1.01 * draws.iter().map(|(_, (_, error))| error).sum::<f64>())
                    );
                }
            }
        })
    }

    /// The operands of a fault, as near as they are known.
    pub(in crate::infer::exact) fn fault_operands(&self, id: u32) -> Option<Vec<Constant>> {
        let Item::Fault(operands) = self.get(id) else { return None };
        Some(
            operands
                .iter()
                .map(|id| self.scalar(*id))
                .map(|scalar| scalar.centre().unwrap_or_else(|_| scalar.value.clone()))
                .collect(),
        )
    }
}
