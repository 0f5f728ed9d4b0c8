//! The successes among `draws` that are taken without replacement from a `population` that holds `successes`.

use rand::{Rng, RngExt};

use super::factor::Factor::{self, OverWays, Ways};
use super::factor::integer;
use super::family::{Condition, Family, Masses, Signature};
use super::field::Field;
use super::gaussian::ByVariance;
use crate::base::BaseType::Int;
use crate::base::{Distribution, Error, ErrorKind, Rational, Result};
use crate::numeric::incomplete::Tails;

const MOST_BITS_IN_ALL: u64 = 1 << 32;
/// From this variance on, a sum of masses would take too long, and a Gaussian is right to six digits.
const HUGE_VARIANCE: f64 = 1e12;

/// The successes that are drawn and that are left, and then the same for the failures. None may be negative.
pub(super) fn cells<N: Field>(parameters: &[N], x: &N) -> [N; 4] {
    let missed = parameters[2].minus(x);
    let spared = parameters[0].minus(&parameters[1]).minus(&missed);
    [x.clone(), parameters[1].minus(x), missed, spared]
}

/// The mass at `x + 1` over that at `x`.
fn ratio<N: Field>(parameters: &[N], x: &N) -> N {
    let [taken, left, missed, spared] = cells(parameters, x);
    left.over(&taken.shifted(1)).times(&missed.over(&spared.shifted(1)))
}

fn mode(parameters: &[f64]) -> f64 {
    let [least, greatest] = Hypergeometric::support(parameters).map(|end| end.expect("it has both ends"));
    ((parameters[1] + 1.0) / (parameters[0] + 2.0) * (parameters[2] + 1.0)).floor().max(least).min(greatest)
}

/// As a ratio of binomial masses near their peaks, in which nothing cancels.
fn ln_mass(parameters: &[f64], x: f64) -> f64 {
    let (population, successes, draws) = (parameters[0], parameters[1], parameters[2]);
    let chance = draws / population.max(1.0);
    let binomial = |trials: f64, x: f64| Distribution::Binomial.ln_density(&[trials, chance], x);
    binomial(successes, x) + binomial(population - successes, draws - x) - binomial(population, draws)
}

/// The points beyond one, away from the mode, each with its mass over that of the start, while that matters.
fn walk(parameters: &[f64], start: f64, step: f64) -> impl Iterator<Item = (f64, f64)> {
    let next = move |&(x, share): &(f64, f64)| {
        let change = if step > 0.0 { ratio(parameters, &x) } else { ratio(parameters, &(x - 1.0)).recip() };
        (share * change > 1e-20 && x + step != x).then_some((x + step, share * change))
    };
    std::iter::successors(Some((start, 1.0)), next).skip(1)
}

/// The mean and the variance, if that is huge.
fn as_gaussian(parameters: &[f64]) -> Option<[f64; 2]> {
    let (share, drawn) = (parameters[1] / parameters[0], parameters[2] / parameters[0]);
    let (mean, spared) = (parameters[2] * share, (1.0 - share) * (1.0 - drawn));
    (mean * spared > HUGE_VARIANCE).then_some([mean, mean * spared])
}

pub(super) struct Hypergeometric;

impl Family for Hypergeometric {
    const SIGNATURE: Signature = Signature {
        names: &["Hypergeometric"],
        parameters: &[("population", Int), ("successes", Int), ("draws", Int)],
        result: Int,
        has_finite_support: true,
        requirement: "successes and draws between 0 and the population",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        let within = |part: &N| {
            [Condition::not_negative(part), Condition::AtMost(part.clone(), parameters[0].clone())]
        };
        within(&parameters[1]).into_iter().chain(within(&parameters[2]))
    }

    #[inline]
    fn support<N: Field>(parameters: &[N]) -> [Option<N>; 2] {
        let (successes, draws) = (&parameters[1], &parameters[2]);
        let least = successes.plus(draws).minus(&parameters[0]).greater(&N::whole(0));
        [Some(least), Some(successes.negated().greater(&draws.negated()).negated())]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        let [taken, left, missed, spared] = cells(parameters, x);
        [
            Ways(taken, left),
            Ways(missed, spared),
            OverWays(parameters[2].clone(), parameters[0].minus(&parameters[2])),
        ]
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        if let Some(bell) = as_gaussian(parameters) {
            return ByVariance::tails(&bell, x + 0.5);
        }
        let (first, step) = if x < mode(parameters) { (x, -1.0) } else { (x + 1.0, 1.0) };
        let shares: f64 = walk(parameters, first, step).map(|(_, share)| share).sum();
        let tails = Tails::from_ln_below(ln_mass(parameters, first) + shares.ln_1p());
        if step < 0.0 { tails } else { tails.flipped() }
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        if let Some(bell) = as_gaussian(parameters) {
            return ByVariance::draw(&bell, rng).round();
        }
        let mode = mode(parameters);
        let mut left = rng.random::<f64>() / ln_mass(parameters, mode).exp();
        let mut points =
            [(mode, 1.0)].into_iter().chain(walk(parameters, mode, 1.0)).chain(walk(parameters, mode, -1.0));
        let reached = points.find(|(_, share)| {
            left -= share;
            left < 0.0
        });
        reached.map_or(mode, |(x, _)| x)
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        Some(ln_mass(parameters, x))
    }

    fn masses(parameters: &[Rational], most: usize) -> Result<Masses> {
        let [least, greatest] = Self::support(parameters).map(|end| end.expect("it has both ends"));
        let steps = Self::outcomes(&(&greatest - &least), most)?;
        let mut factors = Self::density(parameters, &least).into_iter();
        let mut mass =
            factors.try_fold(Rational::ONE, |product, factor| factor.fraction().map(|it| &product * &it))?;
        if mass.bits().saturating_mul(steps as u64) > MOST_BITS_IN_ALL {
            let message = "the exact masses of this `Hypergeometric` do not fit in memory";
            return Err(Error::new(ErrorKind::Limit, message).help("use fewer draws, or `--engine mh`"));
        }
        let with_mass = |step: i64| {
            let x = least.shifted(step);
            let next = &mass * &ratio(parameters, &x);
            (integer(&x).into(), std::mem::replace(&mut mass, next))
        };
        Ok((0..=steps as i64).map(with_mass).collect())
    }
}
