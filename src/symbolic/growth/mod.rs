//! How an expression in one latent grows far out, and so whether its tail has an integral.

mod series;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::expr::{Expr, Function, Kind};
use crate::base::Rational;
use crate::numeric::interval::Interval;
use crate::numeric::quadrature::Tail;
use crate::numeric::special::LN_ROOT_TAU;
use crate::numeric::wide::Wide;
use series::Coefficient::{Exact, Within};
use series::{Order, Series};

const EITHER_SIGN: Interval = Interval { low: Wide::MINUS_ONE, ..Interval::ONE };

/// A number as `factor · exp logarithm`. The factor holds 0 unless the sign is known.
#[derive(Clone)]
struct Size {
    logarithm: Series,
    factor: Interval,
}

/// What holds of expressions in one latent, wherever that is at least the start.
pub(crate) struct Growth {
    start: f64,
    series: FxHashMap<Expr, Option<Series>>,
    sizes: FxHashMap<Expr, Size>,
}

fn sign(is_positive: bool) -> Interval {
    if is_positive { Interval::ONE } else { -Interval::ONE }
}

impl Growth {
    /// The start must be at least 16.
    pub fn beyond(start: f64) -> Self {
        Self { start, series: FxHashMap::default(), sizes: FxHashMap::default() }
    }

    /// Whether it is positive throughout, if it is either that or negative.
    pub fn sign(&mut self, expr: &Expr) -> Option<bool> {
        let Size { logarithm, factor } = self.size(expr);
        let may_vanish = !logarithm.is_finite();
        factor.is_positive().filter(|_| !may_vanish).or_else(|| self.range(expr).is_positive())
    }

    fn range(&mut self, expr: &Expr) -> Interval {
        let plain = self.plain_range(expr);
        let by_series = self.series(expr).map_or(Interval::ALL, |series| series.range());
        let Size { logarithm, factor } = self.size(expr);
        plain.meet(by_series).meet(logarithm.range().exp() * factor)
    }

    /// The integral of a product from the start on, or its sum over the ints from there.
    pub fn tail(&mut self, factors: [&Expr; 2], is_sum: bool) -> Tail {
        let ([left, right], start) = (factors.map(|factor| self.size(factor)), Interval::point(self.start));
        let (logarithm, factor) = (left.logarithm.plus(&right.logarithm), left.factor * right.factor);
        let against_power =
            |power: f64| logarithm.plus_term(Order::LOGARITHMIC, Within((-power).into())).range();
        if against_power(-1.0).low.is_finite() && !factor.holds_zero() {
            return Tail::Divergent;
        }
        let by_power = |power: f64| {
            let first_term = (start.ln() * power).exp();
            let integral = first_term * start / (-Interval::point(power) - 1.0);
            let whole = if is_sum { integral + first_term * Interval::UNIT } else { integral };
            against_power(power).exp() * whole * factor
        };
        let powers = [logarithm.coefficient(&Order::LOGARITHMIC).ends()[1], -2.0];
        let tails = powers.into_iter().filter(|power| *power < -1.0 && power.is_finite()).map(by_power);
        Tail::Within(tails.fold(Interval::ALL, Interval::meet))
    }

    /// Whether a product is shown to stay away from 0 in the end, however late that begins.
    pub fn persists(&mut self, factors: &[Expr]) -> bool {
        let sizes: Vec<_> = factors.iter().map(|factor| self.size(factor)).collect();
        let logarithm = sizes.iter().fold(self.within(Interval::ZERO), |sum, size| sum.plus(&size.logarithm));
        sizes.iter().all(|size| !size.factor.holds_zero()) && logarithm.is_bounded_below()
    }

    fn plain_range(&self, expr: &Expr) -> Interval {
        expr.range(&|_| Interval::new(self.start, f64::INFINITY))
    }

    fn within(&self, interval: Interval) -> Series {
        Series::term(self.start, Order::CONSTANT, Within(interval))
    }

    fn series(&mut self, expr: &Expr) -> Option<Series> {
        if let Some(known) = self.series.get(expr) {
            return known.clone();
        }
        let constant =
            |fraction: &Rational| Series::term(self.start, Order::CONSTANT, fraction.clone().into());
        let series = match expr.kind() {
            Kind::Constant(fraction) => Some(constant(fraction)),
            Kind::Call(Function::Log, x) if x[0].constant().is_some() => {
                Some(Series::term(self.start, Order::CONSTANT, Exact(x[0].clone()).ln()))
            }
            _ if expr.is_closed() => Some(Series::term(self.start, Order::CONSTANT, Exact(expr.clone()))),
            Kind::Sum(offset, terms) => terms.iter().try_fold(constant(offset), |sum, (term, factor)| {
                Some(sum.plus(&self.series_or_range(term).scaled(factor)))
            }),
            Kind::Product(bases) => bases
                .iter()
                .try_fold(constant(&Rational::ONE), |product, (base, exponent)| {
                    Some(product.times(&self.series(base)?.power(&i64::from(*exponent).into())?))
                })
                .or_else(|| self.series_by_size(expr)),
            Kind::Call(function, arguments) => self.series_of_call(expr, *function, arguments),
            _ => Some(Series::term(self.start, Order::LINEAR, Rational::ONE.into())),
        };
        self.series.insert(expr.clone(), series.clone());
        series
    }

    fn series_or_range(&mut self, expr: &Expr) -> Series {
        self.series(expr).unwrap_or_else(|| self.within(self.plain_range(expr)))
    }

    fn series_by_size(&mut self, expr: &Expr) -> Option<Series> {
        let Size { logarithm, factor } = self.size(expr);
        Some(logarithm.exp()?.times_within(factor))
    }

    fn series_of_call(&mut self, call: &Expr, function: Function, arguments: &[Expr]) -> Option<Series> {
        let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
        match function {
            Function::Exp => self.series_or_range(first).exp(),
            Function::Log | Function::LnFactor => {
                let Size { logarithm, factor } = self.size(first);
                Some(logarithm.plus_within(factor.abs().ln()))
            }
            Function::Sqrt => self.series(first)?.power(&Rational::new(1, 2)),
            Function::Power | Function::Phi => self.series_by_size(call),
            Function::LnGamma => self.ln_gamma(first),
            Function::LnPhi | Function::LogOfPhi => self.ln_phi(first),
            Function::Quotient => Some(self.series(&(first / last))?.plus_within(EITHER_SIGN)),
            Function::Floor => Some(self.series(first)?.plus_within(-Interval::UNIT)),
            Function::AtMost | Function::Exactly => self.series(first),
            // Near 0, each is its argument times a number between 1 - x² and 1.
            Function::Sin | Function::Atan if self.range(first).magnitude() < 0.5 => {
                let share = Interval::ONE - self.range(first).square() * Interval::UNIT;
                Some(self.series_or_range(first).times_within(share))
            }
            Function::Both => {
                self.series(last).filter(|series| series.range().is_bounded()).or_else(|| self.series(first))
            }
            Function::Max => match self.range(&(first - last)) {
                gap if gap.low >= 0.0 => self.series(first),
                gap if gap.high <= 0.0 => self.series(last),
                _ => Some(
                    self.series(first)?
                        .times_within(Interval::UNIT)
                        .plus(&self.series(last)?.times_within(Interval::UNIT)),
                ),
            },
            Function::When => {
                let guard = self.range(first).meet(Interval::UNIT);
                Some(if guard.is_zero() {
                    self.within(guard)
                } else {
                    self.series(last)?.times_within(guard)
                })
            }
            Function::Test(_)
            | Function::Remainder
            | Function::Bell
            | Function::Digamma
            | Function::Sin
            | Function::Cos
            | Function::Atan
            | Function::CommonBits => {
                let [first, last] = [first, last].map(|argument| self.range(argument));
                Some(self.within(function.over(&first, &last)))
            }
        }
    }

    /// By Stirling's formula, which falls short by less than `1 / 12x`, or by `Γ(x) = Γ(1 + x) / x`.
    fn ln_gamma(&mut self, argument: &Expr) -> Option<Series> {
        let x = self.series(argument)?;
        let Some((logarithm, true)) = x.ln() else { return Some(self.within(x.range().ln_gamma())) };
        let minus_one = Rational::from(-1);
        if !x.grows() {
            return Some(logarithm.scaled(&minus_one).plus_within((x.range() + 1.0).ln_gamma()));
        }
        let shortfall = x.power(&minus_one)?.times_within(Interval::UNIT / 12.0);
        let main = x.plus_term(Order::CONSTANT, Rational::new(-1, 2).into()).times(&logarithm);
        Some(main.plus(&x.scaled(&minus_one)).plus(&shortfall).plus_within(Interval::around(LN_ROOT_TAU)))
    }

    /// To the left, `Φ(z)` is `φ(z) / |z|` times a number between `z² / (1 + z²)` and 1.
    fn ln_phi(&mut self, argument: &Expr) -> Option<Series> {
        let z = self.series(argument)?;
        let Some((logarithm, false)) = z.ln().filter(|_| z.grows()) else {
            return Some(self.within(z.range().ln_phi()));
        };
        let rest = Interval::around(LN_ROOT_TAU) + Interval::UNIT * z.range().power(-2);
        Some(z.times(&z).scaled(&Rational::new(1, 2)).plus(&logarithm).plus_within(rest).scaled(&(-1).into()))
    }

    fn size(&mut self, expr: &Expr) -> Size {
        if let Some(known) = self.sizes.get(expr) {
            return known.clone();
        }
        let positive = |logarithm: Series| Size { logarithm, factor: Interval::ONE };
        let size = match expr.kind() {
            Kind::Constant(fraction) if !fraction.is_zero() => Size {
                logarithm: Series::term(self.start, Order::CONSTANT, Exact(expr.clone()).ln()),
                factor: sign(fraction.is_positive()),
            },
            _ if expr.is_closed() => self.size_within(expr.enclosure()),
            Kind::Product(bases) => {
                bases.iter().fold(positive(self.within(Interval::ZERO)), |product, (base, n)| {
                    let Size { logarithm, factor } = self.size(base);
                    let logarithm = product.logarithm.plus(&logarithm.scaled(&i64::from(*n).into()));
                    Size { logarithm, factor: product.factor * factor.power(*n) }
                })
            }
            Kind::Call(Function::Exp, x) => positive(self.series_or_range(&x[0])),
            Kind::Call(Function::Phi, x) => positive(self.series_or_range(&x[0].ln_phi())),
            Kind::Call(Function::Max, x) if expr.inside_abs().is_some() => {
                let Size { logarithm, factor } = self.size(&x[0]);
                Size { logarithm, factor: factor.abs() }
            }
            Kind::Call(Function::Exactly, x) => self.size(&x[0]),
            Kind::Call(Function::Sqrt, x) => {
                let Size { logarithm, factor } = self.size(&x[0]);
                Size { logarithm: logarithm.scaled(&Rational::new(1, 2)), factor: factor.abs().sqrt() }
            }
            Kind::Call(Function::Power, parts) => {
                let Size { logarithm, factor } = self.size(&parts[0]);
                positive(logarithm.plus_within(factor.abs().ln()).times(&self.series_or_range(&parts[1])))
            }
            Kind::Call(Function::When, parts) => {
                let (guard, inner) = (self.range(&parts[0]).meet(Interval::UNIT), self.size(&parts[1]));
                Size { factor: if guard.is_zero() { guard } else { inner.factor * guard }, ..inner }
            }
            _ => self.size_by_series(expr),
        };
        let size = match size.logarithm.range().is_empty() || size.factor.is_empty() {
            true if !size.factor.is_zero() => self.size_within(Interval::ALL),
            true => self.size_within(Interval::ZERO),
            false => size,
        };
        self.sizes.insert(expr.clone(), size.clone());
        size
    }

    fn size_within(&self, range: Interval) -> Size {
        match range.is_positive() {
            Some(is_positive) => Size { logarithm: self.within(range.abs().ln()), factor: sign(is_positive) },
            None => Size { logarithm: self.within(Interval::ZERO), factor: range },
        }
    }

    fn size_by_series(&mut self, expr: &Expr) -> Size {
        let series = self.series(expr);
        match (series.as_ref().and_then(Series::ln), expr.kind()) {
            // A term that outgrows every series is only a range in that of the sum.
            (Some((logarithm, is_positive)), Kind::Sum(constant, terms)) if !logarithm.is_finite() => {
                Some(self.size_of_sum(constant, terms))
                    .filter(|size| size.logarithm.is_finite() && !size.factor.holds_zero())
                    .unwrap_or(Size { logarithm, factor: sign(is_positive) })
            }
            (Some((logarithm, is_positive)), _) => Size { logarithm, factor: sign(is_positive) },
            (None, Kind::Sum(constant, terms)) => self.size_of_sum(constant, terms),
            (None, _) => match series.and_then(|series| series.leading_size()) {
                Some((logarithm, factor)) => Size { logarithm, factor },
                None => self.size_within(self.plain_range(expr)),
            },
        }
    }

    /// The greatest term, times the sum of all against it.
    fn size_of_sum(&mut self, constant: &Rational, terms: &[(Expr, Rational)]) -> Size {
        let constant = (!constant.is_zero()).then(|| (Expr::from(1), constant.clone()));
        let scaled = |(term, by): &(Expr, Rational)| {
            let Size { logarithm, factor } = self.size(term);
            let factor = factor * sign(by.is_positive());
            Size { logarithm: logarithm.plus_within(Interval::of(by).abs().ln()), factor }
        };
        let mut sizes: Vec<_> = terms.iter().chain(&constant).map(scaled).collect();
        sizes.retain(|size| !size.factor.is_zero());
        let ratio = |a: &Size, b: &Size| a.logarithm.plus(&b.logarithm.scaled(&(-1).into())).range().exp();
        let greater = |a: usize, b: usize| {
            if ratio(&sizes[b], &sizes[a]).high <= ratio(&sizes[a], &sizes[b]).high { a } else { b }
        };
        let Some(greatest) = (0..sizes.len()).reduce(greater) else {
            return self.size_within(Interval::ZERO);
        };
        let share = |(position, size): (usize, &Size)| {
            size.factor * if position == greatest { Interval::ONE } else { ratio(size, &sizes[greatest]) }
        };
        let rest = self.size_within(sizes.iter().enumerate().map(share).sum());
        Size { logarithm: sizes[greatest].logarithm.plus(&rest.logarithm), factor: rest.factor }
    }
}
