//! Operators and distributions on doubles, for whatever samples. A bool is 0 or 1, and an int is a whole double.

use rand::{Rng, RngExt};
use rand_distr::{Distribution as _, StandardNormal};

use super::{Constant, Distribution, Operator};
use crate::numeric::special::LN_ROOT_TAU;

impl Constant {
    pub(crate) fn to_f64(&self) -> f64 {
        self.number().map_or_else(|| f64::from(self.is_zero()), |number| number.to_f64())
    }
}

/// `exponent · ln base`, where `0⁰` is 1.
fn ln_power(base: f64, exponent: f64) -> f64 {
    if exponent == 0.0 { 0.0 } else { exponent * base.ln() }
}

pub(crate) fn ln_factorial(n: f64) -> f64 {
    static SMALL: std::sync::LazyLock<[f64; 256]> =
        std::sync::LazyLock::new(|| std::array::from_fn(|n| libm::lgamma(n as f64 + 1.0)));
    SMALL.get(n as usize).copied().unwrap_or_else(|| libm::lgamma(n + 1.0))
}

impl Distribution {
    #[inline]
    pub(crate) fn takes_doubles(self, parameters: &[f64]) -> bool {
        use Distribution::*;
        let is_probability = |p: f64| (0.0..=1.0).contains(&p);
        parameters.iter().all(|parameter| parameter.is_finite())
            && match (self, parameters) {
                (Bernoulli, &[p]) => is_probability(p),
                (Binomial, &[n, p]) => n >= 0.0 && is_probability(p),
                (Categorical, weights) => {
                    weights.iter().all(|w| *w >= 0.0) && weights.iter().any(|w| *w > 0.0)
                }
                (Poisson, &[rate]) => rate >= 0.0,
                (Geometric, &[p]) => p > 0.0 && p <= 1.0,
                (Gaussian | Normal | GaussianFromMeanAndPrecision, &[_, spread]) => spread > 0.0,
                (Uniform, &[a, b]) => a < b,
                _ => parameters.iter().all(|parameter| *parameter > 0.0),
            }
    }

    pub(crate) fn is_gaussian(self) -> bool {
        matches!(self, Self::Gaussian | Self::Normal | Self::GaussianFromMeanAndPrecision)
    }

    /// The standard deviation of one of the Gaussians, from its second parameter.
    pub(crate) fn deviation(self, spread: f64) -> f64 {
        match self {
            Self::Normal => spread,
            Self::Gaussian => spread.sqrt(),
            _ => spread.sqrt().recip(),
        }
    }

    /// The shape and the scale of one of the Gammas.
    pub(crate) fn shape_and_scale(self, parameters: &[f64]) -> (f64, f64) {
        match self {
            Self::Exponential => (1.0, parameters[0].recip()),
            Self::Gamma => (parameters[0], parameters[1]),
            _ => (parameters[0], parameters[1].recip()),
        }
    }

    /// The logarithm of the mass or density, under valid parameters.
    #[inline]
    pub(crate) fn ln_density(self, parameters: &[f64], x: f64) -> f64 {
        use Distribution::*;
        match (self, parameters) {
            (Gaussian | Normal | GaussianFromMeanAndPrecision, &[mean, spread]) => {
                let deviation = self.deviation(spread);
                -((x - mean) / deviation).powi(2) / 2.0 - deviation.ln() - LN_ROOT_TAU
            }
            (Uniform, &[a, b]) if a <= x && x <= b => -(b - a).ln(),
            _ if x < 0.0 => f64::NEG_INFINITY,
            (Bernoulli, &[p]) => {
                if x == 1.0 {
                    p.ln()
                } else {
                    (-p).ln_1p()
                }
            }
            (DiscreteUniform, &[m]) if x < m => -m.ln(),
            (Binomial, &[n, p]) if x <= n => {
                ln_factorial(n) - ln_factorial(x) - ln_factorial(n - x)
                    + ln_power(p, x)
                    + ln_power(1.0 - p, n - x)
            }
            (Categorical, weights) if x < weights.len() as f64 => {
                (weights[x as usize] / weights.iter().sum::<f64>()).ln()
            }
            (Poisson, &[rate]) => ln_power(rate, x) - rate - ln_factorial(x),
            (Geometric, &[p]) => p.ln() + ln_power(1.0 - p, x),
            (Beta, &[a, b]) if x <= 1.0 => {
                ln_power(x, a - 1.0) + ln_power(1.0 - x, b - 1.0) + libm::lgamma(a + b)
                    - libm::lgamma(a)
                    - libm::lgamma(b)
            }
            (Gamma | GammaFromShapeAndRate | Exponential, _) => {
                let (shape, scale) = self.shape_and_scale(parameters);
                ln_power(x, shape - 1.0) - x / scale - shape * scale.ln() - libm::lgamma(shape)
            }
            _ => f64::NEG_INFINITY,
        }
    }

    /// A draw under valid parameters. It is NaN where they are too extreme for doubles.
    pub(crate) fn draw(self, parameters: &[f64], rng: &mut impl Rng) -> f64 {
        use Distribution::*;
        match (self, parameters) {
            (Bernoulli, &[p]) => f64::from(rng.random::<f64>() < p),
            (DiscreteUniform, &[m]) => rng.random_range(0..m as u64) as f64,
            (Binomial, &[n, p]) => {
                rand_distr::Binomial::new(n as u64, p).map_or(f64::NAN, |law| law.sample(rng) as f64)
            }
            (Categorical, weights) => {
                let mut left = rng.random::<f64>() * weights.iter().sum::<f64>();
                let reached = weights.iter().position(|weight| {
                    left -= weight;
                    left < 0.0
                });
                reached
                    .or_else(|| weights.iter().rposition(|weight| *weight > 0.0))
                    .map_or(f64::NAN, |k| k as f64)
            }
            (Poisson, &[0.0]) => 0.0,
            (Poisson, &[rate]) => rand_distr::Poisson::new(rate).map_or(f64::NAN, |law| law.sample(rng)),
            (Geometric, &[p]) => ((-rng.random::<f64>()).ln_1p() / (-p).ln_1p()).floor().abs(),
            (Gaussian | Normal | GaussianFromMeanAndPrecision, &[mean, spread]) => {
                mean + self.deviation(spread) * rng.sample::<f64, _>(StandardNormal)
            }
            (Uniform, &[a, b]) => a + (b - a) * rng.random::<f64>(),
            (Beta, &[a, b]) => rand_distr::Beta::new(a, b).map_or(f64::NAN, |law| law.sample(rng)),
            _ => {
                let (shape, scale) = self.shape_and_scale(parameters);
                rand_distr::Gamma::new(shape, scale).map_or(f64::NAN, |law| law.sample(rng))
            }
        }
    }
}

impl Operator {
    /// `None` outside its domain. `gives_int` tells the two divisions apart.
    #[inline]
    pub(crate) fn on_doubles(self, operands: &[f64], gives_int: bool) -> Option<f64> {
        use Operator::*;
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        Some(match self {
            Not => 1.0 - a,
            And | Multiply => a * b,
            Or | Max => a.max(b),
            Equal => f64::from(a == b),
            NotEqual => f64::from(a != b),
            Less => f64::from(a < b),
            LessEqual => f64::from(a <= b),
            Greater => f64::from(a > b),
            GreaterEqual => f64::from(a >= b),
            Add => a + b,
            Subtract => a - b,
            Divide | Remainder if b == 0.0 => return None,
            Divide if gives_int => (a - a % b) / b,
            Divide => a / b,
            Remainder => a % b,
            Negate => -a,
            Float => a,
            Abs => a.abs(),
            Min => a.min(b),
            Exp => a.exp(),
            Log => Some(a).filter(|a| *a > 0.0)?.ln(),
            Sqrt => Some(a).filter(|a| *a >= 0.0)?.sqrt(),
            Pdf(family) => {
                let parameters =
                    Some(&operands[..operands.len() - 1]).filter(|own| family.takes_doubles(own))?;
                family.ln_density(parameters, b).exp()
            }
        })
    }
}
