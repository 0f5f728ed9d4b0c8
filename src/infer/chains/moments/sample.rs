//! The reach of a draw, from that of its parameters.

use super::reach::{End, Grain, Reach};
use super::tail::Tail;
use crate::base::Distribution::{self, *};

fn far(tail: Tail) -> End {
    End { at: f64::INFINITY, tail }
}

/// How a Gamma or a Beta nears the end that this shape governs.
fn near_end(shape: Reach) -> Tail {
    match shape.constant() {
        Some(shape) => Tail::power_law(shape),
        None if shape.low.at > 0.0 => Tail::power_law(shape.low.at).loose(),
        // The logarithm of the distance is about an exponential draw over the shape.
        None => Tail::light(1.0, 1.0).times(shape.near_zero(), true).exp().loose(),
    }
}

fn standard_gamma(shape: Reach, source: u64) -> Reach {
    let high = match shape.is_bounded() {
        true => Tail::light(1.0, 1.0).tight_if(shape.constant().is_some()),
        false => shape.high.tail.counted(),
    };
    let reach = Reach::between(End { at: 0.0, tail: near_end(shape) }, far(high), Grain::Smooth);
    Reach { sources: source | shape.sources, ..reach }
}

/// A draw of location 0 and scale 1, with this tail on both sides.
fn noise(tail: Tail, source: u64) -> Reach {
    Reach { sources: source, ..Reach::between(End { at: f64::NEG_INFINITY, tail }, far(tail), Grain::Smooth) }
}

fn gaussian(mean: Reach, deviation: Reach, source: u64) -> Reach {
    mean.plus(noise(Tail::light(2.0, 0.5), source).times(deviation))
}

/// A power law of this index. If that varies, its least values decide, and the draws may never come to those.
fn power_law(index: Reach) -> Tail {
    let mut tail = near_end(index);
    tail.is_hidden |= index.constant().is_none();
    tail
}

fn uniform(low: Reach, high: Reach) -> Reach {
    let is_fixed = low.constant().and(high.constant()).is_some();
    let end = |end: End| match end.at.is_finite() {
        true => End { tail: if is_fixed { Tail::power_law(1.0) } else { Tail::SOME_POWER_LAW }, ..end },
        false => End { tail: end.tail.loose(), ..end },
    };
    Reach::between(end(low.low), end(high.high), if is_fixed { Grain::Smooth } else { Grain::Unknown })
}

/// `source` is the bit of the draw's own randomness.
pub(super) fn reach(family: Distribution, parameters: &[Reach], source: u64) -> Reach {
    let count = |high: End| Reach::between(End::bare(0.0), high, Grain::Whole);
    let stretched = |tail: Tail, scale: Reach| noise(tail, source).times(scale.at_least(0.0));
    let folded =
        |tail: Tail| Reach { low: End { at: 0.0, tail: Tail::power_law(1.0) }, ..noise(tail, source) };
    match (family, parameters) {
        (Gaussian, &[mean, variance]) => gaussian(mean, variance.raised(0.5), source),
        (Normal, &[mean, deviation]) => gaussian(mean, deviation.at_least(0.0), source),
        (GaussianFromMeanAndPrecision, &[mean, precision]) => gaussian(mean, precision.raised(-0.5), source),
        (Gamma, &[shape, scale]) => standard_gamma(shape, source).times(scale.at_least(0.0)),
        (GammaFromShapeAndRate, &[shape, rate]) => standard_gamma(shape, source).times(rate.raised(-1.0)),
        (Exponential, &[rate]) => standard_gamma(Reach::among(1.0, 1.0), source).times(rate.raised(-1.0)),
        (Beta, &[a, b]) => Reach::between(
            End { at: 0.0, tail: near_end(a) },
            End { at: 1.0, tail: near_end(b) },
            Grain::Smooth,
        ),
        (Uniform, &[low, high]) => uniform(low, high),
        (Poisson, &[rate]) if rate.high.at <= 0.0 => Reach::among(0.0, 0.0),
        (Poisson, &[rate]) => {
            count(far(if rate.is_bounded() { Tail::BOUNDED } else { rate.high.tail }.counted()))
        }
        (Geometric, &[p]) => count(match p.constant() {
            Some(1.0) => End::bare(0.0),
            Some(p) => far(Tail::light(1.0, -(-p).ln_1p())),
            None => reach(Exponential, &[p], source).high,
        }),
        (Binomial | DiscreteUniform, &[most, ..]) if !most.is_bounded() => count(far(most.high.tail.loose())),
        (Binomial | DiscreteUniform, &[most, ..]) => Reach::among(0.0, most.high.at.max(0.0)),
        (Bernoulli | Categorical, _) => Reach::among(0.0, parameters.len() as f64),
        (NegativeBinomial, &[r, p]) if r.is_bounded() && p.constant().is_some() => {
            reach(Geometric, &[p], source)
        }
        (NegativeBinomial, &[r, p]) => {
            reach(Poisson, &[reach(GammaFromShapeAndRate, &[r, p], source)], source)
        }
        (Hypergeometric, &[_, successes, draws]) => {
            reach(Binomial, &[if successes.high.at < draws.high.at { successes } else { draws }], source)
        }
        (StudentT, &[freedom, location, scale]) => location.plus(stretched(power_law(freedom), scale)),
        (Cauchy, &[location, scale]) => location.plus(stretched(Tail::power_law(1.0), scale)),
        (Laplace | Logistic, &[location, scale]) => location.plus(stretched(Tail::light(1.0, 1.0), scale)),
        (HalfCauchy, &[scale]) => folded(Tail::power_law(1.0)).times(scale.at_least(0.0)),
        (HalfNormal, &[deviation]) => folded(Tail::light(2.0, 0.5)).times(deviation.at_least(0.0)),
        (LogNormal, &[mean, deviation]) => gaussian(mean, deviation.at_least(0.0), source).exp(),
        (Weibull, &[shape, scale]) => {
            let hazard = standard_gamma(Reach::among(1.0, 1.0), source);
            let age = match shape.constant() {
                Some(shape) => hazard.raised(shape.recip()),
                None => hazard.ln().times(shape.raised(-1.0)).exp(),
            };
            age.times(scale.at_least(0.0))
        }
        (Pareto, &[shape, least]) => {
            let ratio = Reach::between(
                End { at: 1.0, tail: Tail::power_law(1.0) },
                far(power_law(shape)),
                Grain::Smooth,
            );
            Reach { sources: source | shape.sources, ..ratio }.times(least.at_least(0.0))
        }
        _ => unreachable!("{family:?} has the wrong number of parameters"),
    }
}

/// Whether some values of the parameters may be invalid.
pub(super) fn may_fail(family: Distribution, parameters: &[Reach]) -> bool {
    // An end that is only approached counts as just inside.
    let ends = |reach: &Reach| match reach.grain {
        Grain::Finite | Grain::Whole => [reach.low.at, reach.high.at],
        _ => [reach.low.at.next_up(), reach.high.at.next_down()],
    };
    let corner = |sides: usize| {
        let at = |(position, parameter): (usize, &Reach)| {
            ends(parameter)[sides >> (position % 3) & 1].clamp(f64::MIN, f64::MAX)
        };
        parameters.iter().enumerate().map(at).collect::<Vec<_>>()
    };
    (0..1 << parameters.len().min(3)).any(|sides| !family.takes_doubles(&corner(sides)))
}
