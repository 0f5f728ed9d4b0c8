//! The result of an integral.

use super::estimate::Estimate;
use super::mass::Mass;
use crate::base::budget::Budget;
use crate::base::{Absence, Rational};

#[derive(Clone, Debug)]
pub(crate) struct Integral {
    pub mass: Mass,
    /// Of each query, under the normalised measure. They mean nothing if the mass is 0.
    pub means: Vec<Estimate>,
}

impl Integral {
    pub fn zero() -> Self {
        Self { mass: Mass::zero(), means: Vec::new() }
    }

    /// Of a sum of measures with the same queries. A mean on which they all agree stays exact.
    pub fn sum(mut parts: Vec<Self>, budget: &Budget) -> Self {
        parts.retain(|part| !part.mass.is_zero());
        if parts.len() <= 1 {
            return parts.pop().unwrap_or_else(Self::zero);
        }
        let mass = Mass::sum_within(parts.iter_mut().map(|part| &mut part.mass).collect(), budget);
        if let Some(means) = exact_means(&parts) {
            return Self { mass, means };
        }
        let shares: Vec<_> =
            parts.iter().map(|part| part.mass.over(&mass).estimate().probability()).collect();
        let heaviest =
            parts.iter().zip(&shares).max_by(|a, b| a.1.value.total_cmp(&b.1.value)).expect("not empty").0;
        let mean = |(query, near): (usize, &Estimate)| {
            // Parts of a mixture cannot cancel each other's divergence.
            if parts.iter().any(|part| part.means[query].absence() == Some(Absence::Divergent)) {
                return Estimate::absent(Absence::Divergent);
            }
            let near = Estimate::from(
                near.exact.clone().or_else(|| Rational::from_f64(near.value)).unwrap_or(Rational::ZERO),
            );
            &near
                + &parts.iter().zip(&shares).map(|(part, share)| share * &(&part.means[query] - &near)).sum()
        };
        Self { means: heaviest.means.iter().enumerate().map(mean).collect(), mass }
    }
}

/// If all is in fractions. Dividing by the total once, at the end, keeps the terms far shorter than shares are.
fn exact_means(parts: &[Integral]) -> Option<Vec<Estimate>> {
    let first = &parts[0];
    if first.means.is_empty() {
        return Some(Vec::new());
    } else if parts.iter().flat_map(|part| &part.means).any(|mean| mean.exact.is_none()) {
        return None;
    }
    let weights = parts.iter().map(|part| part.mass.over(&first.mass).exact()).collect::<Option<Vec<_>>>()?;
    let total: Rational = weights.iter().cloned().sum();
    let mean = |query: usize| {
        let terms =
            parts.iter().zip(&weights).map(|(part, weight)| Some(weight * part.means[query].exact.as_ref()?));
        Some(Estimate::from(&terms.sum::<Option<Rational>>()? / &total))
    };
    (0..first.means.len()).map(mean).collect()
}
