//! The draws that the chains kept, and the figures that follow from them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::statistics::Series;
use crate::base::{BaseType, Constant, Error, ErrorKind, Rational, Result, Value, limits};
use crate::fun::naming::Component;
use crate::imp::pattern::Pattern;
use crate::imp::syntax::Loc;
use crate::infer::answer::{Marginal, Number, Row};
use crate::infer::spread::Spread;

/// With more values than this, their errors all come from one effective sample size.
const MOST_OWN_ERRORS: usize = 32;

/// A number for each draw of each chain.
type Chains = Vec<Vec<f64>>;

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

fn estimated(float: f64, error: Option<f64>) -> Number {
    Number { exact: None, float, error: error.filter(|own| own.is_finite()) }
}

impl Draws {
    fn count(&self) -> f64 {
        self.lengths.iter().sum::<usize>() as f64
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

    fn value(&self, pattern: &Pattern, chain: usize, draw: usize) -> Result<Value> {
        pattern
            .read(&|location| self.columns[&location].constant(self.columns[&location].chains[chain][draw]))
    }

    /// The values that a discrete part takes, unless they are too many, and for each draw the position of its own.
    fn listed(&self, pattern: &Pattern) -> Result<Option<(Vec<Value>, Chains)>> {
        let columns: Vec<_> = pattern.locations().iter().map(|location| &self.columns[location]).collect();
        if columns.iter().any(|column| column.is_continuous) {
            return Ok(None);
        }
        let (mut values, mut known, mut bits) =
            (indexmap::IndexSet::new(), FxHashMap::<Vec<u64>, usize>::default(), Vec::new());
        let mut labels = vec![Vec::new(); self.lengths.len()];
        for (chain, draw) in self.positions() {
            bits.clear();
            bits.extend(columns.iter().map(|column| column.chains[chain][draw].to_bits()));
            if !known.contains_key(&bits) {
                known.insert(bits.clone(), values.insert_full(self.value(pattern, chain, draw)?).0);
            }
            if values.len() > limits::POSTERIOR_ROWS {
                return Ok(None);
            }
            labels[chain].push(known[&bits] as f64);
        }
        Ok(Some((values.into_iter().collect(), labels)))
    }

    /// The share of the draws with each label, and its standard error.
    fn shares(&self, labels: &[Vec<f64>]) -> BTreeMap<usize, Number> {
        let mut counts = BTreeMap::new();
        labels.iter().flatten().for_each(|label| *counts.entry(*label as usize).or_insert(0.0) += 1.0);
        let (series, is_long) = (Series::of(labels), counts.len() > MOST_OWN_ERRORS);
        let effective = series
            .as_ref()
            .filter(|_| is_long)
            .and_then(Series::diagnostics)
            .map(|(size, _)| size.min(self.count()));
        let share = |(label, count): (usize, f64)| {
            let p = count / self.count();
            let own = || {
                series
                    .as_ref()
                    .map(|series| series.map(|own| f64::from(own == label as f64)).standard_error())
            };
            // A value that never failed to come may still fail to about once in as many draws.
            let error = effective
                .map(|size| (p * (1.0 - p) / size).sqrt())
                .or_else(own)
                .map(|own| own.max(1.0 / self.count()));
            (label, estimated(p, error))
        };
        counts.into_iter().map(share).collect()
    }

    pub(super) fn rows(&self, pattern: &Pattern) -> Result<Option<Vec<Row>>> {
        Ok(self.listed(pattern)?.map(|(values, labels)| {
            let mut rows: Vec<_> = values
                .into_iter()
                .zip(self.shares(&labels).into_values())
                .map(|(value, probability)| Row { value, probability })
                .collect();
            rows.sort_by(|a, b| a.value.cmp(&b.value));
            rows
        }))
    }

    pub(super) fn marginal(
        &self,
        component: Component,
        pattern: &Pattern,
        bins: Option<usize>,
    ) -> Result<Marginal> {
        let (column, mut marginal) =
            (&self.columns[&pattern.locations()[0]], Marginal::named(component.name, component.ty));
        let draws = || column.chains.iter().flatten().copied();
        if !draws().all(f64::is_finite) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("`{}` leaves the range of doubles", marginal.name),
            )
            .help("return its logarithm"));
        }
        let series = Series::of(&column.chains);
        (marginal.ess, marginal.r_hat) = series.as_ref().and_then(Series::diagnostics).unzip();
        marginal.masses = self.rows(pattern)?;
        if let (Pattern::Sum(layout), None) = (pattern, &marginal.masses) {
            let known =
                self.shares(&column.chains).into_iter().filter(|(tag, _)| *tag < layout.sum.cases.len());
            marginal.constructors = known.map(|(tag, share)| (layout.sum.case(tag), share)).collect();
        } else if matches!(pattern, Pattern::Location(_)) && column.base != BaseType::Bool {
            let mean = draws().map(|x| x / self.count()).sum::<f64>();
            let variance = draws().map(|x| (x - mean).powi(2)).sum::<f64>() / (self.count() - 1.0).max(1.0);
            let errors = series
                .map(|own| (own.standard_error(), own.map(|x| (x - mean).powi(2)).standard_error()))
                .unzip();
            (marginal.mean, marginal.variance) = (
                Some(estimated(mean, errors.0)),
                variance.is_finite().then(|| estimated(variance, errors.1)),
            );
            marginal.spread = bins
                .filter(|_| marginal.masses.is_none())
                .map(|bins| Spread::of_draws(draws().collect(), marginal.ess, bins));
        }
        Ok(marginal)
    }
}
