//! The draws that a sampler kept.

use rustc_hash::FxHashMap;

use crate::base::{BaseType, Constant, Rational, Result, Value};
use crate::imp::pattern::Pattern;
use crate::imp::syntax::Loc;

/// A number for each draw of each chain.
pub(super) type Chains = Vec<Vec<f64>>;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Column {
    pub base: BaseType,
    pub is_continuous: bool,
    pub chains: Chains,
}

/// The result of each sweep that was kept.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Draws {
    pub(super) columns: FxHashMap<Loc, Column>,
    pub(super) result: Pattern,
    /// How many each chain has.
    pub(super) lengths: Vec<usize>,
    /// How many independent draws they are worth, by the quantity that mixes least well.
    pub(super) effective: f64,
}

/// The probability of an event that this many independent draws miss once in twenty runs.
pub(super) fn never_drawn(effective: f64) -> f64 {
    (3.0 / effective).min(1.0)
}

impl Column {
    /// A discrete real is taken to twelve digits, so that two ways to compute it give one value.
    fn constant(&self, x: f64) -> Constant {
        match self.base {
            BaseType::Bool => (x == 1.0).into(),
            BaseType::Int => (x as i64).into(),
            BaseType::Real => Constant::Real(format!("{x:.11e}").parse().unwrap_or(Rational::ZERO)),
        }
    }
}

impl Draws {
    pub(super) fn count(&self) -> f64 {
        self.lengths.iter().sum::<usize>() as f64
    }

    /// How probable an event may be that no draw shows.
    pub fn never_drawn(&self) -> f64 {
        never_drawn(self.effective)
    }

    /// Each draw's chain and its position there.
    pub fn positions(&self) -> impl Iterator<Item = (usize, usize)> {
        self.lengths
            .iter()
            .enumerate()
            .flat_map(|(chain, length)| (0..*length).map(move |draw| (chain, draw)))
    }

    /// The scalars and sums of the result at one draw. A bool is 0 or 1.
    pub fn cells(&self, chain: usize, draw: usize) -> Result<Vec<String>> {
        let cell = |pattern: &Pattern| match pattern {
            Pattern::Location(location) => Ok(self.columns[location].chains[chain][draw].to_string()),
            sum => Ok(match self.value(sum, chain, draw)? {
                Value::Case(case, None) => case.name().to_owned(),
                other => other.to_string(),
            }),
        };
        self.result.components().into_iter().map(cell).collect()
    }

    pub(super) fn value(&self, pattern: &Pattern, chain: usize, draw: usize) -> Result<Value> {
        pattern
            .read(&|location| self.columns[&location].constant(self.columns[&location].chains[chain][draw]))
    }
}
