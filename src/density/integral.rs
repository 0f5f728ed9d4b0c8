//! The result of an integral, and the terms on which one is taken.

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
    pub fn sum(mut parts: Vec<Self>) -> Self {
        parts.retain(|part| !part.mass.is_zero());
        if parts.len() <= 1 {
            return parts.pop().unwrap_or_else(Self::zero);
        }
        let mass: Mass = parts.iter().map(|part| &part.mass).sum();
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

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Method {
    /// Whether to integrate by quadrature where a closed form exists too.
    pub is_numeric_only: bool,
    /// Whether a few digits will do.
    pub is_hurried: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Integrator<'a> {
    pub budget: &'a Budget,
    pub method: Method,
}

impl Integrator<'_> {
    pub fn with_budget(self, budget: &Budget) -> Integrator<'_> {
        Integrator { budget, method: self.method }
    }

    pub fn hurried(self) -> Self {
        Self { method: Method { is_hurried: true, ..self.method }, ..self }
    }
}
