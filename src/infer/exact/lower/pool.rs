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
/// The weight 0.
const FAIL: Id = 4;

/// Ints from 0 up to this are found without hashing.
const SMALL_INTS: usize = 1 << 20;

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
    /// The value of each item that is an int of one word, and the item of each small int or `UNREACHED`.
    /// Most cells of a large table are an operator on two of these.
    words: Vec<Option<i64>>,
    small_ints: Vec<Id>,
}

impl Pool {
    pub(super) fn new(steps: u64) -> Self {
        let first = [
            Item::Unreached,
            Item::Scalar(Constant::Bool(false).into()),
            Item::Scalar(Constant::Bool(true).into()),
        ];
        let items = first
            .into_iter()
            .chain([Rational::ONE, Rational::ZERO].map(|weight| Item::Weight(Constant::Real(weight).into())))
            .collect();
        Self {
            items,
            known: FxHashMap::default(),
            budget: Budget::new(limits::SUPPORT, steps),
            words: vec![None; 5],
            small_ints: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    pub(super) fn intern(&mut self, item: Item) -> Id {
        let word = if let Item::Scalar(Estimate { value: Constant::Int(n), .. }) = &item {
            n.to_i64()
        } else {
            None
        };
        let (id, is_new) = self.items.insert_full(item);
        self.words.extend(is_new.then_some(word));
        id as Id
    }

    fn small_int(&mut self, n: usize) -> Id {
        if self.small_ints.get(n).is_none_or(|id| *id == UNREACHED) {
            self.small_ints.resize(self.small_ints.len().max(n + 1), UNREACHED);
            self.small_ints[n] = self.intern(Item::Scalar(Constant::index(n).into()));
        }
        self.small_ints[n]
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Id {
        match constant {
            Constant::Bool(holds) => FALSE + Id::from(holds),
            number => match number.position(SMALL_INTS) {
                Some(n) => self.small_int(n),
                None => self.intern(Item::Scalar(number.into())),
            },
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

    pub(super) fn is_out_of_steps(&self) -> bool {
        self.budget.spend(0).is_err()
    }

    /// Counts cells that were visited and not computed, which take time too.
    pub(super) fn skip(&self, cells: usize) -> Result<()> {
        self.budget.spend(cells as u64)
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
            (Function::Observe, [subject, wanted]) if !self.is_draw(*subject) => {
                if subject == wanted {
                    PASS
                } else {
                    FAIL
                }
            }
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
                if let [a, b] = operands
                    && let (Some(a), Some(b)) = (self.words[*a as usize], self.words[*b as usize])
                    && let Some(result) = operator.on_words(a, b)
                {
                    return Ok(self.constant(result));
                }
                if operator.may_be_irrational() || operands.iter().any(|id| self.scalar(*id).error() > 0.0) {
                    return self.remembered(function, operands, |pool| {
                        let result = estimate::apply(
                            operator,
                            &operands.iter().map(|id| pool.scalar(*id)).collect::<Vec<_>>(),
                        )?;
                        Ok(match result {
                            Some(result) => pool.intern(Item::Scalar(result.first_made_as(pool.len()))),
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
            let inspected =
                if matches!(function, Function::Choose | Function::Select) { 1 } else { operands.len() };
            let mut picked_error: f64 = 0.0;
            let draws: Vec<_> = (0..inspected)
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
                    picked if pool.is_draw(picked) => {
                        let (outcomes, error) = pool.outcomes(picked);
                        results
                            .extend(outcomes.into_iter().map(|(outcome, share)| (outcome, &mass * &share)));
                        picked_error = picked_error.max(error);
                    }
                    result => results.push((result, mass)),
                }
                if advance(&mut chosen, |draw| draws[draw].1.0.len()).is_none() {
                    return Ok(pool.draw(
                        results,
                        1.01 * (picked_error + draws.iter().map(|(_, (_, error))| error).sum::<f64>()),
                    ));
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
