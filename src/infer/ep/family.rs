//! The families of beliefs and messages. Each is held by natural parameters, so that a product is a sum.

use std::f64::consts::TAU;

use crate::base::Distribution;
use crate::numeric::special::ln_sum;
use crate::numeric::stirling::ln_beta;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Family {
    /// The precision, and the mean times that.
    Gaussian,
    /// The shape less 1, and the rate.
    Gamma,
    /// Each shape less 1.
    Beta,
    /// For each state the logarithm of a weight, and how many factors rule it out. Counting those lets one be
    /// divided out again.
    Finite(u32),
}

/// The natural parameters of a continuous family.
pub(super) type Natural = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Var {
    /// Where its belief starts among all parameters.
    pub offset: u32,
    pub family: Family,
}

impl Var {
    pub fn range(self) -> std::ops::Range<usize> {
        self.offset as usize..self.offset as usize + self.family.size()
    }

    pub fn is_finite(self) -> bool {
        matches!(self.family, Family::Finite(_))
    }

    pub fn states(self) -> usize {
        self.family.size() / 2
    }
}

/// The logarithm of each state's weight.
pub(super) fn ln_weights(parameters: &[f64]) -> impl Iterator<Item = f64> + Clone {
    parameters.chunks_exact(2).map(|state| if state[1] > 0.5 { f64::NEG_INFINITY } else { state[0] })
}

/// The parameters for these logarithms of weights.
pub(super) fn finite(ln_weights: impl IntoIterator<Item = f64>) -> Vec<f64> {
    ln_weights
        .into_iter()
        .flat_map(|own| if own > f64::NEG_INFINITY { [own, 0.0] } else { [0.0, 1.0] })
        .collect()
}

impl Family {
    pub fn size(self) -> usize {
        if let Self::Finite(states) = self { 2 * states as usize } else { 2 }
    }

    /// Whether the parameters make a distribution.
    pub fn is_proper(self, p: &[f64]) -> bool {
        match self {
            Self::Gaussian => p[0] > 0.0 && (p[0] + p[1]).is_finite(),
            Self::Gamma => p[0] > -1.0 && p[1] > 0.0 && (p[0] + p[1]).is_finite(),
            Self::Beta => p[0] > -1.0 && p[1] > -1.0 && (p[0] + p[1]).is_finite(),
            Self::Finite(_) => p.iter().all(|parameter| parameter.is_finite()),
        }
    }

    /// The logarithm of the integral of the unnormalised density.
    pub fn ln_total(self, p: &[f64]) -> f64 {
        match self {
            Self::Gaussian => (p[1] * p[1] / p[0] + (TAU / p[0]).ln()) / 2.0,
            Self::Gamma => libm::lgamma(p[0] + 1.0) - (p[0] + 1.0) * p[1].ln(),
            Self::Beta => ln_beta(p[0] + 1.0, p[1] + 1.0),
            Self::Finite(_) => ln_weights(p).fold(f64::NEG_INFINITY, ln_sum),
        }
    }

    /// About the size of the terms that cancel in [`Self::ln_total`], and between it and the totals beside it.
    pub fn greatest_term(self, p: &[f64]) -> f64 {
        let size = match self {
            Self::Gaussian => p[1] * p[1] / p[0],
            Self::Gamma => p[0] * (p[0].ln() + p[1].ln().abs()),
            Self::Beta => (p[0] + p[1]) * (p[0] + p[1]).ln(),
            Self::Finite(_) => 0.0,
        };
        if size.is_finite() { size } else { 0.0 }
    }

    /// The logarithm of the unnormalised density of a continuous family.
    pub fn ln_density(self, p: &[f64], x: f64) -> f64 {
        let power = |exponent: f64, base: f64| if exponent == 0.0 { 0.0 } else { exponent * base.ln() };
        match self {
            Self::Gamma => power(p[0], x) - p[1] * x,
            Self::Beta => power(p[0], x) + power(p[1], 1.0 - x),
            _ => x * (p[1] - p[0] * x / 2.0),
        }
    }

    /// The distribution that a continuous family's parameters stand for, with its own.
    pub fn distribution(self, p: &[f64]) -> (Distribution, [f64; 2]) {
        match self {
            Self::Gamma => (Distribution::GammaFromShapeAndRate, [p[0] + 1.0, p[1]]),
            Self::Beta => (Distribution::Beta, [p[0] + 1.0, p[1] + 1.0]),
            _ => (Distribution::GaussianFromMeanAndPrecision, [p[1] / p[0], p[0]]),
        }
    }

    /// The mean and the variance of a continuous family.
    pub fn moments(self, p: &[f64]) -> (f64, f64) {
        match self {
            Self::Gamma => ((p[0] + 1.0) / p[1], (p[0] + 1.0) / p[1] / p[1]),
            Self::Beta => {
                let (a, b) = (p[0] + 1.0, p[1] + 1.0);
                (a / (a + b), a / (a + b) * (b / (a + b)) / (a + b + 1.0))
            }
            _ => (p[1] / p[0], 1.0 / p[0]),
        }
    }

    /// The member of a continuous family with these moments. A point gets a little width.
    pub fn with_moments(self, mean: f64, variance: f64) -> Natural {
        let variance = variance.max(1e-14 * mean * mean).max(1e-200);
        match self {
            Self::Gamma => [mean * mean / variance - 1.0, mean / variance],
            Self::Beta => {
                let total = mean * (1.0 - mean) / variance - 1.0;
                [mean * total - 1.0, (1.0 - mean) * total - 1.0]
            }
            _ => [1.0 / variance, mean / variance],
        }
    }
}

/// The mean and the variance of a mixture, gathered from the logarithms of its weights.
#[derive(Clone, Copy)]
pub(super) struct Blend {
    pub ln_weight: f64,
    pub mean: f64,
    pub variance: f64,
}

impl Blend {
    pub const EMPTY: Self = Self { ln_weight: f64::NEG_INFINITY, mean: 0.0, variance: 0.0 };

    pub fn add(&mut self, ln_weight: f64, (mean, variance): (f64, f64)) {
        if ln_weight > f64::NEG_INFINITY {
            // The shares come from the difference, since the total of two huge logarithms is rounded.
            let lead = ln_weight - self.ln_weight;
            let ratio = (-lead.abs()).exp();
            let [greater, lesser] = [1.0, ratio].map(|weight| weight / (1.0 + ratio));
            let (kept, share) = if lead > 0.0 { (lesser, greater) } else { (greater, lesser) };
            let gap = mean - self.mean;
            *self = Self {
                ln_weight: self.ln_weight.max(ln_weight) + ratio.ln_1p(),
                mean: kept * self.mean + share * mean,
                variance: kept * self.variance + share * variance + kept * share * gap * gap,
            };
        }
    }
}
