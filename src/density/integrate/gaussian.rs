//! A product of Gaussian densities that are affine in a latent, as one density of it times densities of the rest.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::super::weight::{Factor, Weight};
use crate::base::{Rational, Result};
use crate::symbolic::expr::{Expr, Latent};

/// Each of these makes the expressions deeper, so with more the latent is left to quadrature.
const MOST_SYMBOLIC: usize = 200;

/// The density of `slope · x + intercept` under `Gaussian(0, variance)`, `count` times.
struct Bell {
    slope: Expr,
    intercept: Expr,
    variance: Expr,
    count: Rational,
}

/// The first has a constant slope, and those whose variances have constant ratios stand together.
pub(crate) struct Bells(Vec<Bell>);

impl Bell {
    fn of(factor: &Factor, exponent: &Expr, latent: Latent) -> Option<Self> {
        let Factor::Bell { distance, variance } = factor else { return None };
        let count =
            exponent.constant().filter(|count| count.is_positive() && !variance.mentions(latent))?.clone();
        let (slope, intercept) = distance.affine_in(latent).filter(|_| !latent.is_integer)?;
        Some(Self { slope, intercept, variance: variance.clone(), count })
    }
}

impl Bells {
    pub(crate) fn takes(factor: &Factor, exponent: &Expr, latent: Latent) -> bool {
        Bell::of(factor, exponent, latent).is_some()
    }

    pub(crate) fn of<'f>(
        factors: impl Iterator<Item = (&'f Factor, &'f Expr)>,
        latent: Latent,
    ) -> Option<Self> {
        let mut by_variance: BTreeMap<Expr, Vec<Bell>> = BTreeMap::new();
        for (factor, exponent) in factors {
            let bell = Bell::of(factor, exponent, latent)?;
            by_variance.entry(bell.variance.monic().1).or_default().push(bell);
        }
        let slopes = by_variance.values().flatten().filter(|bell| bell.slope.constant().is_none()).count();
        if slopes + by_variance.keys().filter(|variance| variance.constant().is_none()).count()
            > MOST_SYMBOLIC
        {
            return None;
        }
        let mut groups: Vec<_> = by_variance.into_values().collect();
        groups.sort_by_key(|group| Reverse(group.len()));
        let mut bells: Vec<_> = groups.into_iter().flatten().collect();
        // A factor in old latents alone must not be tied to newer ones, or a chain would carry it along for ever.
        bells.sort_by_key(|bell| bell.intercept.latents().last().max(bell.slope.latents().last()).copied());
        let first =
            bells.iter().position(|bell| bell.slope.constant().is_some_and(|slope| !slope.is_zero()))?;
        bells[..=first].rotate_right(1);
        Some(Self(bells))
    }

    /// The latent's mean and variance given the rest. What does not mention it goes into the weight.
    /// Each step is that of a Kalman filter, which adds only positive terms to a variance.
    pub(crate) fn fold(self, weight: &mut Weight) -> Result<(Expr, Expr)> {
        let mut known: Option<(Expr, Expr)> = None;
        for Bell { slope, intercept, variance, count } in self.0 {
            // n equal densities are one of an nth of the variance, times a factor that does not depend on the distance.
            let extra = &(&Rational::ONE - &count) * &Rational::new(1, 2);
            weight.mass.scale_by_tau(&extra);
            weight.mass.scale_by_power(&count, &Rational::new(-1, 2));
            weight.multiply_power(&variance, &extra.into())?;
            let noise = variance / Expr::from(count);
            known = Some(match known {
                None => {
                    divide(weight, slope.constant().expect("the first slope is a constant"));
                    (-&(intercept / &slope), noise / slope.pow(2))
                }
                Some((mean, variance)) => {
                    let spread = slope.pow(2) * &variance + &noise;
                    // Without a first coefficient of 1, the fractions would grow from step to step.
                    let (scale, distance) = (&slope * &mean + &intercept).monic();
                    divide(weight, &scale);
                    weight.multiply_bell(&distance, &(&spread / Expr::from(scale.pow(2))), &1.into())?;
                    let (kept, gain) = (noise / &spread, slope * &variance / spread);
                    (mean * &kept - intercept * gain, variance * kept)
                }
            });
        }
        let (mean, variance) = known.expect("there is a first");
        Ok((mean.checked()?, variance.checked()?))
    }
}

/// The divisor goes under the square root, where it cancels against the variances.
fn divide(weight: &mut Weight, divisor: &Rational) {
    weight.mass.scale_by_power(&divisor.pow(2), &Rational::new(-1, 2));
}
