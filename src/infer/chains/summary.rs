//! The figures that follow from the draws that the chains kept.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::moments::Tails;
use super::range::out_of_range;
use super::statistics::{Mixing, Ranking, Scores, Series};
use crate::base::{BaseType, Claim, Result, Value, limits};
use crate::fun::naming::Component;
use crate::imp::pattern::Pattern;
use crate::infer::answer::{Marginal, Number, Row};
use crate::infer::draws::{Chains, Column, Draws, never_drawn};
use crate::infer::spread::Spread;

/// With more values than this, their errors all come from one effective sample size.
const MOST_OWN_ERRORS: usize = 32;
/// An event that is worth fewer independent visits than this does not show how well the chains mix.
const SELDOM: f64 = 20.0;
/// The growth of a tail is measured from the draw of this rank to the farthest, and is trusted up to this factor.
const FAR_RANK: usize = 10;
const MOST_GROWTH: f64 = 10.0;

/// What the draws of one column show once they are sorted.
pub(super) struct Outline {
    pub mixing: Option<Mixing>,
    spread: Option<Spread>,
    /// The least and the greatest draw, and those of the rank [`FAR_RANK`] from each end.
    ends: [f64; 2],
    inner_ends: [f64; 2],
}

/// A marginal, and whether its tail is too long for an average of draws.
pub(super) struct Summary {
    pub marginal: Marginal,
    pub is_long_tailed: bool,
}

fn estimated(float: f64, error: Option<f64>) -> Number {
    Number::within(float, error, Claim::Standard)
}

impl Outline {
    /// `bins` asks for quantiles and a histogram.
    pub fn of(chains: &[Vec<f64>], scores: &Scores, bins: Option<usize>) -> Self {
        let ranking = Ranking::of(chains);
        let at = |rank: usize| [ranking.values().nth(rank), ranking.values().nth_back(rank)];
        let ends = at(0).map(|end| end.unwrap_or(0.0));
        let inner_ends = [0, 1].map(|side| at(FAR_RANK)[side].unwrap_or(ends[side]));
        let sorted = bins.map(|bins| (ranking.values().collect(), bins));
        let mixing = ranking.mixing(chains, scores);
        let effective = mixing.map(|mixing| mixing.bulk.min(mixing.tail));
        let spread = sorted.map(|(sorted, bins)| Spread::of_draws(sorted, effective, bins));
        Self { mixing, spread, ends, inner_ends }
    }

    /// How far from the mean the next draw beyond all of these may lie, if the tail keeps growing as it does among the
    /// farthest. Also gives that growth.
    fn beyond(&self, mean: f64, range: [f64; 2], is_continuous: bool) -> (f64, f64) {
        let distance = |ends: [f64; 2]| (mean - ends[0]).max(ends[1] - mean);
        let (farthest, inner) = (distance(self.ends), distance(self.inner_ends));
        let growth = if is_continuous && inner > 0.0 { farthest / inner } else { 1.0 };
        ((farthest * growth.min(MOST_GROWTH)).min(distance(range).max(farthest)), growth)
    }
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
    fn shares(&self, labels: &[Vec<f64>], scores: &Scores) -> BTreeMap<usize, Number> {
        let mut counts = BTreeMap::new();
        labels.iter().flatten().for_each(|label| *counts.entry(*label as usize).or_insert(0.0) += 1.0);
        let mixing = (counts.len() > MOST_OWN_ERRORS).then(|| Ranking::of(labels).mixing(labels, scores));
        let effective = mixing.flatten().map(|mixing| mixing.bulk.min(self.count()));
        let share = |(label, count): (usize, f64)| {
            let p = count / self.count();
            let of_label =
                || Series::of(labels, |drawn| f64::from(drawn == label as f64)).map(Series::standard_error);
            // An event that was drawn less often than it should be also shows too small an error.
            let widened = |error: f64| {
                let size = p * (1.0 - p) / (error * error);
                let is_seldom = error == 0.0 || size * p.min(1.0 - p) < SELDOM;
                error.hypot(if is_seldom { self.never_drawn() } else { never_drawn(size) })
            };
            let error = effective.map(|size| (p * (1.0 - p) / size).sqrt()).or_else(of_label);
            (label, estimated(p, error.map(widened)))
        };
        counts.into_iter().map(share).collect()
    }

    pub(super) fn rows(&self, pattern: &Pattern, scores: &Scores) -> Result<Option<Vec<Row>>> {
        Ok(self.listed(pattern)?.map(|(values, labels)| {
            let mut rows: Vec<_> = values
                .into_iter()
                .zip(self.shares(&labels, scores).into_values())
                .map(|(value, probability)| Row { value, probability })
                .collect();
            rows.sort_by(|a, b| a.value.cmp(&b.value));
            rows
        }))
    }

    /// The mean and the variance of draws of at most this size. They are scaled, so that no square leaves the range of doubles.
    fn moments(&self, column: &Column, size: f64) -> [Number; 2] {
        let unit = if size > 0.0 { size.log2().floor().min(1023.0).exp2() } else { 1.0 };
        let draws = column.chains.iter().flatten().map(|x| x / unit);
        let mean = draws.clone().sum::<f64>() / self.count();
        let variance = draws.map(|x| (x - mean).powi(2)).sum::<f64>() / (self.count() - 1.0).max(1.0);
        let mean_error = Series::of(&column.chains, |x| x / unit).map(Series::standard_error);
        let variance_error =
            Series::of(&column.chains, |x| (x / unit - mean).powi(2)).map(Series::standard_error);
        let underflow = if variance > 0.0 { 0_f64.next_up() } else { 0.0 };
        [
            estimated(mean * unit, mean_error.map(|error| error * unit)),
            estimated(variance * unit * unit, variance_error.map(|error| error * unit * unit + underflow)),
        ]
    }

    /// `outline` is that of the pattern's first location, and `leap` says how far one switch can move that.
    pub(super) fn summary(
        &self,
        component: Component,
        pattern: &Pattern,
        (outline, leap): (Outline, f64),
        tails: &Tails,
        scores: &Scores,
    ) -> Result<Summary> {
        let location = pattern.locations()[0];
        let (column, mut marginal) =
            (&self.columns[&location], Marginal::named(component.name, component.ty));
        let draws = || column.chains.iter().flatten().copied();
        // Underflow is harmless in a few draws beside far greater ones, unless each value is listed.
        let size = outline.ends[0].abs().max(outline.ends[1].abs());
        let has_underflowed = (size < 1e-290 || !column.is_continuous) && draws().any(f64::is_subnormal);
        if has_underflowed || !outline.ends.iter().all(|end| end.is_finite()) {
            return Err(out_of_range(format!("`{}` leaves the range of doubles", marginal.name)));
        }
        if let Some(Mixing { bulk, tail, r_hat }) = outline.mixing {
            (marginal.ess, marginal.ess_tail, marginal.r_hat) = (Some(bulk), Some(tail), Some(r_hat));
        }
        marginal.masses = self.rows(pattern, scores)?;
        let mut is_long_tailed = false;
        if let (Pattern::Sum(layout), None) = (pattern, &marginal.masses) {
            let shares = self.shares(&column.chains, scores).into_iter();
            let known = shares.filter(|(tag, _)| *tag < layout.sum.cases.len());
            marginal.constructors = known.map(|(tag, share)| (layout.sum.case(tag), share)).collect();
        } else if matches!(pattern, Pattern::Location(_)) && column.base != BaseType::Bool {
            let [mut mean, mut variance] = self.moments(column, size);
            let (beyond, growth) = outline.beyond(mean.float, tails.range(location), column.is_continuous);
            // Draws that are all the same do not even show the scale of the others.
            let leap = match column.base {
                _ if outline.mixing.is_some() => leap,
                BaseType::Real => leap.max(size).max(1.0),
                _ => leap.max(1.0),
            };
            let (rare, far) = (self.never_drawn() * leap, beyond / self.count());
            // A next draw that would outweigh all so far shows that the variance lies further out still.
            let outweighs = (far * beyond / variance.float).clamp(1.0, MOST_GROWTH);
            let far_square = if outweighs.is_nan() { 0.0 } else { far * beyond * outweighs };
            for (figure, unseen) in
                [(&mut mean, rare.hypot(far)), (&mut variance, (rare * leap).hypot(far_square))]
            {
                *figure = estimated(figure.float, figure.error.map(|error| error.hypot(unseen)));
            }
            let absences = tails.absences(location, draws());
            // A standard error rests on the moment of twice the order.
            mean.error = mean.error.filter(|_| absences[1].is_none());
            variance.error = variance.error.filter(|_| !tails.diverges(location, 4.0));
            marginal.set_moments([absences[0].map_or(Ok(mean), Err), absences[1].map_or(Ok(variance), Err)]);
            is_long_tailed = (marginal.mean.is_some()
                && (growth > MOST_GROWTH || tails.diverges(location, 2.0)))
                || (marginal.variance.is_some() && tails.diverges(location, 3.0));
            marginal.spread = outline.spread.filter(|_| marginal.masses.is_none());
        }
        Ok(Summary { marginal, is_long_tailed })
    }
}
