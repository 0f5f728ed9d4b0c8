//! The figures that follow from the draws that the chains kept.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::moments::Tails;
use super::range::out_of_range;
use super::statistics::Series;
use crate::base::{BaseType, Claim, Result, Type, Value, limits};
use crate::fun::naming::Component;
use crate::imp::pattern::Pattern;
use crate::infer::answer::{Marginal, Number, Row};
use crate::infer::draws::{Chains, Draws};
use crate::infer::spread::Spread;

/// With more values than this, their errors all come from one effective sample size.
const MOST_OWN_ERRORS: usize = 32;

fn estimated(float: f64, error: Option<f64>) -> Number {
    Number::within(float, error, Claim::Standard)
}

impl Draws {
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
            let of_label = || {
                series
                    .as_ref()
                    .map(|series| series.map(|drawn| f64::from(drawn == label as f64)).standard_error())
            };
            // A share is known to one draw at best.
            let error = effective
                .map(|size| (p * (1.0 - p) / size).sqrt())
                .or_else(of_label)
                .map(|error| error.max(if p < 1.0 { 1.0 / self.count() } else { self.never_drawn(None) }));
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

    /// The mean and the variance of draws of at most this size. They are scaled, so that no square leaves the range of doubles.
    fn moments(
        &self,
        draws: impl Iterator<Item = f64> + Clone,
        series: Option<Series>,
        size: f64,
    ) -> [Number; 2] {
        let unit = if size > 0.0 { size.log2().floor().min(1023.0).exp2() } else { 1.0 };
        let (draws, series) = (draws.map(|x| x / unit), series.map(|series| series.map(|x| x / unit)));
        let mean = draws.clone().map(|x| x / self.count()).sum::<f64>();
        let variance = draws.map(|x| (x - mean).powi(2)).sum::<f64>() / (self.count() - 1.0).max(1.0);
        let (mean_error, variance_error) = series
            .map(|series| (series.standard_error(), series.map(|x| (x - mean).powi(2)).standard_error()))
            .unzip();
        let underflow = if variance > 0.0 { 0_f64.next_up() } else { 0.0 };
        [
            estimated(mean * unit, mean_error.map(|error| error * unit)),
            estimated(variance * unit * unit, variance_error.map(|error| error * unit * unit + underflow)),
        ]
    }

    pub(super) fn marginal(
        &self,
        component: Component,
        pattern: &Pattern,
        tails: &Tails,
        bins: Option<usize>,
    ) -> Result<Marginal> {
        let location = pattern.locations()[0];
        let (column, mut marginal) =
            (&self.columns[&location], Marginal::named(component.name, component.ty));
        let draws = || column.chains.iter().flatten().copied();
        // Underflow is harmless in a few draws beside far greater ones, unless each value is listed.
        let size = draws().fold(0.0, |size: f64, x| size.max(x.abs()));
        let has_underflowed = draws().any(f64::is_subnormal) && (size < 1e-290 || !column.is_continuous);
        if has_underflowed || !draws().all(f64::is_finite) {
            return Err(out_of_range(format!("`{}` leaves the range of doubles", marginal.name)));
        }
        let series = Series::of(&column.chains);
        (marginal.ess, marginal.r_hat) = series.as_ref().and_then(Series::diagnostics).unzip();
        marginal.masses = self.rows(pattern)?;
        if let (Pattern::Sum(layout), None) = (pattern, &marginal.masses) {
            let known =
                self.shares(&column.chains).into_iter().filter(|(tag, _)| *tag < layout.sum.cases.len());
            marginal.constructors = known.map(|(tag, share)| (layout.sum.case(tag), share)).collect();
        } else if matches!(pattern, Pattern::Location(_)) && column.base != BaseType::Bool {
            let [mut mean, mut variance] = self.moments(draws(), series, size);
            let absences = tails.absences(location, draws());
            // A standard error rests on the moment of twice the order.
            mean.error = mean.error.filter(|_| absences[1].is_none());
            variance.error = variance.error.filter(|_| !tails.diverges(location, 4.0));
            marginal.set_moments([absences[0].map_or(Ok(mean), Err), absences[1].map_or(Ok(variance), Err)]);
            marginal.spread = bins
                .filter(|_| marginal.masses.is_none())
                .map(|bins| Spread::of_draws(draws().collect(), marginal.ess, bins));
        }
        Ok(marginal)
    }

    /// A marginal whose draws are all the same shows no error of its own. It gets that of an event never drawn,
    /// from the draws that the least well mixed of the others are worth.
    pub(super) fn doubt_constants(&self, marginals: &mut [Marginal]) {
        let unseen = self.never_drawn(marginals.iter().filter_map(|marginal| marginal.ess).reduce(f64::min));
        for marginal in marginals.iter_mut().filter(|marginal| marginal.ess.is_none()) {
            let step = match marginal.ty {
                Type::Base(BaseType::Real) => {
                    marginal.mean.as_ref().map_or(1.0, |mean| mean.float.abs().max(1.0))
                }
                _ => 1.0,
            };
            let rows = marginal.masses.iter_mut().flatten().map(|row| &mut row.probability);
            let shares = rows.chain(marginal.constructors.iter_mut().map(|(_, share)| share));
            let moments =
                marginal.mean.iter_mut().zip([step]).chain(marginal.variance.iter_mut().zip([step * step]));
            for (figure, scale) in shares.map(|share| (share, 1.0)).chain(moments) {
                *figure = estimated(figure.float, figure.error.map(|error| error.max(unseen * scale)));
            }
        }
    }
}
