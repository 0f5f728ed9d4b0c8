//! A product of Gaussian densities that are affine in a latent, as one density of it times densities of the rest.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::weight::{Factor, Weight};
use crate::base::budget::Budget;
use crate::base::{Rational, Result};
use crate::symbolic::expr::{Expr, Latent};

/// Each of these makes the expressions deeper, so with more the latent is left to quadrature.
const MOST_SYMBOLIC: usize = 200;

/// The density of `slope · x + intercept` under `Gaussian(0, variance)`, `count` times.
#[derive(Clone)]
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

    fn newest_latent(&self) -> Option<Latent> {
        self.intercept.latents().last().max(self.slope.latents().last()).copied()
    }

    fn has_constant_slope(&self) -> bool {
        self.slope.constant().is_some_and(|slope| !slope.is_zero())
    }

    /// The product of some with constant slopes. What does not mention the latent goes into the weight.
    fn product(bells: &[Self], weight: &mut Weight, budget: &Budget) -> Result<Self> {
        if let [only] = bells {
            return Ok(only.clone());
        }
        let (mean, variance) = in_turn(bells.to_vec(), weight, budget)?;
        Ok(Self { slope: 1.into(), intercept: -&mean, variance, count: Rational::ONE })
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
        bells.sort_by_key(Bell::newest_latent);
        let first = bells.iter().position(Bell::has_constant_slope)?;
        bells[..=first].rotate_right(1);
        Some(Self(bells))
    }

    /// Whether several slopes are expressions, and the intercepts share their latents, so that none are tied anew.
    fn is_regression(&self) -> bool {
        let mut scopes = self.0.iter().map(|bell| bell.intercept.latents()).filter(|scope| !scope.is_empty());
        let first = scopes.next();
        self.0.iter().filter(|bell| !bell.slope.is_closed()).count() > 2
            && scopes.all(|scope| Some(scope) == first)
    }

    /// The latent's mean and variance given the rest. What does not mention it goes into the weight.
    ///
    /// Each step that mixes unlike variances makes the expressions deeper, and their enclosures wider. So like ones
    /// are multiplied first, and the rest in pairs.
    pub(crate) fn fold(self, weight: &mut Weight, budget: &Budget) -> Result<(Expr, Expr)> {
        if self.is_regression() {
            return at_once(&self.0, weight);
        }
        let mut bells = Vec::new();
        let may_meet = |a: &Bell, b: &Bell| {
            a.newest_latent() == b.newest_latent() && a.has_constant_slope() && b.has_constant_slope()
        };
        for run in self.0.chunk_by(may_meet) {
            if run.iter().all(|bell| bell.variance.constant().is_some()) {
                bells.extend_from_slice(run);
                continue;
            }
            let alike = run.chunk_by(|a, b| (&a.variance / &b.variance).constant().is_some());
            let mut products =
                alike.map(|bells| Bell::product(bells, weight, budget)).collect::<Result<Vec<_>>>()?;
            while products.len() > 1 {
                products = products
                    .chunks(2)
                    .map(|pair| Bell::product(pair, weight, budget))
                    .collect::<Result<_>>()?;
            }
            bells.append(&mut products);
        }
        in_turn(bells, weight, budget)
    }
}

/// By least squares: the product is its value at the mean, times a bell about that.
fn at_once(bells: &[Bell], weight: &mut Weight) -> Result<(Expr, Expr)> {
    let weighted = |part: fn(&Bell) -> &Expr| {
        let terms = bells.iter().map(|bell| (&bell.slope * part(bell) / &bell.variance, bell.count.clone()));
        Expr::linear(Rational::ZERO, terms)
    };
    let variance = weighted(|bell| &bell.slope).pow(-1).checked()?;
    let mean = (-&weighted(|bell| &bell.intercept) * &variance).checked()?;
    for Bell { slope, intercept, variance, count } in bells {
        weight.multiply_bell(&(slope * &mean + intercept), variance, &count.clone().into())?;
    }
    weight.multiply_bell(&0.into(), &variance, &(-1).into())?;
    Ok((mean, variance))
}

/// Each step is that of a Kalman filter, which adds only positive terms to a variance.
fn in_turn(bells: Vec<Bell>, weight: &mut Weight, budget: &Budget) -> Result<(Expr, Expr)> {
    let mut known: Option<(Expr, Expr)> = None;
    for Bell { slope, intercept, variance, count } in bells {
        budget.spend(1)?;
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

/// The divisor goes under the square root, where it cancels against the variances.
fn divide(weight: &mut Weight, divisor: &Rational) {
    weight.mass.scale_by_power(&divisor.pow(2), &Rational::new(-1, 2));
}
