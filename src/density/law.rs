//! The distributions with expressions for parameters: their domains, supports, densities and moments.

use crate::base::{Distribution, Rational};
use crate::symbolic::expr::Expr;
use crate::symbolic::expr::Function::{Bell, Power, When};
use crate::symbolic::expr::Relation::{NotNegative, Positive, Zero};

/// A distribution with valid parameters, each family in one form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Law {
    /// The mass of each value from 0.
    Finite(Vec<Expr>),
    DiscreteUniform {
        count: Expr,
    },
    Binomial {
        trials: Expr,
        chance: Expr,
    },
    Poisson {
        rate: Expr,
    },
    Geometric {
        chance: Expr,
    },
    Gaussian {
        mean: Expr,
        variance: Expr,
    },
    Uniform {
        low: Expr,
        high: Expr,
    },
    Beta {
        a: Expr,
        b: Expr,
    },
    Gamma {
        shape: Expr,
        rate: Expr,
    },
}

fn all(conditions: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::product(conditions.into_iter().map(|condition| (condition, 1)))
}

/// `from · (from + step) · …`, with `count` factors.
fn stepped(from: &Expr, step: i64, count: u32) -> Expr {
    all((0..i64::from(count)).map(|taken| from + Expr::from(taken * step)))
}

impl Law {
    /// The bool that says whether the parameters are valid.
    pub fn validity(family: Distribution, parameters: &[Expr]) -> Expr {
        use Distribution::*;
        let is_probability = |p: &Expr| p.is(NotNegative) * p.complement().is(NotNegative);
        match (family, parameters) {
            (Bernoulli, [p]) => is_probability(p),
            (Binomial, [n, p]) => n.is(NotNegative) * is_probability(p),
            (Categorical, weights) => {
                all(weights.iter().map(|weight| weight.is(NotNegative)))
                    * Expr::sum(weights.to_vec()).is(Positive)
            }
            (Poisson, [rate]) => rate.is(NotNegative),
            (Geometric, [p]) => p.is(Positive) * p.complement().is(NotNegative),
            (Gaussian | Normal | GaussianFromMeanAndPrecision, [_, spread]) => spread.is(Positive),
            (Uniform, [a, b]) => (b - a).is(Positive),
            _ => all(parameters.iter().map(|parameter| parameter.is(Positive))),
        }
    }

    pub fn new(family: Distribution, parameters: &[Expr]) -> Self {
        use Distribution::*;
        let at = |position: usize| parameters[position].clone();
        match family {
            Bernoulli => Self::Finite(vec![at(0).complement(), at(0)]),
            Categorical => {
                let total = Expr::sum(parameters.to_vec());
                Self::Finite(parameters.iter().map(|weight| weight / &total).collect())
            }
            DiscreteUniform => Self::DiscreteUniform { count: at(0) },
            Binomial => Self::Binomial { trials: at(0), chance: at(1) },
            Poisson => Self::Poisson { rate: at(0) },
            Geometric => Self::Geometric { chance: at(0) },
            Gaussian => Self::Gaussian { mean: at(0), variance: at(1) },
            Normal => Self::Gaussian { mean: at(0), variance: at(1).pow(2) },
            GaussianFromMeanAndPrecision => Self::Gaussian { mean: at(0), variance: at(1).pow(-1) },
            Uniform => Self::Uniform { low: at(0), high: at(1) },
            Beta => Self::Beta { a: at(0), b: at(1) },
            Gamma => Self::Gamma { shape: at(0), rate: at(1).pow(-1) },
            GammaFromShapeAndRate => Self::Gamma { shape: at(0), rate: at(1) },
            Exponential => Self::Gamma { shape: 1.into(), rate: at(0) },
        }
    }

    pub fn parameters(&self) -> impl Iterator<Item = &Expr> {
        let (first, second, more) = match self {
            Self::Finite(masses) => (None, None, &masses[..]),
            Self::DiscreteUniform { count: a }
            | Self::Poisson { rate: a }
            | Self::Geometric { chance: a } => (Some(a), None, &[][..]),
            Self::Binomial { trials: a, chance: b }
            | Self::Gaussian { mean: a, variance: b }
            | Self::Uniform { low: a, high: b }
            | Self::Beta { a, b }
            | Self::Gamma { shape: a, rate: b } => (Some(a), Some(b), &[][..]),
        };
        first.into_iter().chain(second).chain(more)
    }

    pub fn mapped(&self, image: impl Fn(&Expr) -> Expr) -> Self {
        match self {
            Self::Finite(masses) => Self::Finite(masses.iter().map(image).collect()),
            Self::DiscreteUniform { count } => Self::DiscreteUniform { count: image(count) },
            Self::Binomial { trials, chance } => {
                Self::Binomial { trials: image(trials), chance: image(chance) }
            }
            Self::Poisson { rate } => Self::Poisson { rate: image(rate) },
            Self::Geometric { chance } => Self::Geometric { chance: image(chance) },
            Self::Gaussian { mean, variance } => {
                Self::Gaussian { mean: image(mean), variance: image(variance) }
            }
            Self::Uniform { low, high } => Self::Uniform { low: image(low), high: image(high) },
            Self::Beta { a, b } => Self::Beta { a: image(a), b: image(b) },
            Self::Gamma { shape, rate } => Self::Gamma { shape: image(shape), rate: image(rate) },
        }
    }

    /// The least and the greatest value, where there is one.
    pub fn support(&self) -> [Option<Expr>; 2] {
        let from_zero = |high: Option<Expr>| [Some(0.into()), high];
        match self {
            Self::Finite(masses) => from_zero(Some((masses.len() as i64 - 1).into())),
            Self::DiscreteUniform { count } => from_zero(Some(count - Expr::from(1))),
            Self::Binomial { trials, .. } => from_zero(Some(trials.clone())),
            Self::Poisson { .. } | Self::Geometric { .. } | Self::Gamma { .. } => from_zero(None),
            Self::Gaussian { .. } => [None, None],
            Self::Uniform { low, high } => [Some(low.clone()), Some(high.clone())],
            Self::Beta { .. } => from_zero(Some(1.into())),
        }
    }

    /// What must not be negative for `x` to lie in the support.
    pub fn margins(&self, x: &Expr) -> impl Iterator<Item = Expr> + use<> {
        let [low, high] = self.support();
        low.map(|low| x - low).into_iter().chain(high.map(|high| high - x))
    }

    /// The mass or density at a point of the support.
    pub fn density(&self, x: &Expr) -> Expr {
        let one = Expr::from(1);
        let ln_factorial = |n: &Expr| (n + &one).ln_gamma();
        match self {
            Self::Finite(masses) => {
                Expr::sum(masses.iter().zip(0..).map(|(mass, k)| (x - Expr::from(k)).is(Zero) * mass))
            }
            Self::DiscreteUniform { count } => count.pow(-1),
            Self::Binomial { trials, chance } => {
                let failures = trials - x;
                let ways = (ln_factorial(trials) - ln_factorial(x) - ln_factorial(&failures)).exp();
                ways * chance.binary(Power, x) * chance.complement().binary(Power, &failures)
            }
            Self::Poisson { rate } => rate.binary(Power, x) * (-rate - ln_factorial(x)).exp(),
            Self::Geometric { chance } => chance * chance.complement().binary(Power, x),
            Self::Gaussian { mean, variance } => (x - mean).binary(Bell, variance),
            Self::Uniform { low, high } => (high - low).pow(-1),
            Self::Beta { a, b } => {
                let scale = ((a + b).ln_gamma() - a.ln_gamma() - b.ln_gamma()).exp();
                scale * x.binary(Power, &(a - &one)) * x.complement().binary(Power, &(b - &one))
            }
            Self::Gamma { shape, rate } => {
                x.binary(Power, &(shape - &one))
                    * rate.binary(Power, shape)
                    * (-&(rate * x) - shape.ln_gamma()).exp()
            }
        }
    }

    /// The mass or density anywhere.
    pub fn pdf(&self, x: &Expr) -> Expr {
        all(self.margins(x).map(|margin| margin.is(NotNegative))).binary(When, &self.density(x))
    }

    /// `E[xⁿ]`
    pub fn moment(&self, n: u32) -> Expr {
        let power = |base: &Expr, exponent: u32| base.pow(exponent as i32);
        let over = |expr: Expr, divisor: u32| expr.scaled(&Rational::new(1, divisor.into()));
        match self {
            Self::Finite(masses) => {
                Expr::sum(masses.iter().zip(0..).map(|(mass, k)| mass * power(&k.into(), n)))
            }
            Self::DiscreteUniform { count } => {
                from_falling(n, |j| over(stepped(&(count - Expr::from(1)), -1, j), j + 1))
            }
            Self::Binomial { trials, chance } => {
                from_falling(n, |j| stepped(trials, -1, j) * power(chance, j))
            }
            Self::Poisson { rate } => from_falling(n, |j| power(rate, j)),
            Self::Geometric { chance } => {
                from_falling(n, |j| stepped(&1.into(), 1, j) * power(&(chance.complement() / chance), j))
            }
            Self::Gaussian { mean, variance } => {
                let next = |(before, last): (Expr, Expr), k: u32| {
                    (last.clone(), mean * last + (variance * before).scaled(&i64::from(k).into()))
                };
                (0..n).fold((0.into(), 1.into()), next).1
            }
            Self::Uniform { low, high } => {
                over(Expr::sum((0..=n).map(|j| power(low, j) * power(high, n - j))), n + 1)
            }
            Self::Beta { a, b } => stepped(a, 1, n) / stepped(&(a + b), 1, n),
            Self::Gamma { shape, rate } => stepped(shape, 1, n) / power(rate, n),
        }
    }
}

/// `E[xⁿ]` from each `E[x (x - 1) … (x - j + 1)]`, by Stirling's numbers of the second kind.
fn from_falling(n: u32, falling: impl Fn(u32) -> Expr) -> Expr {
    let next_row = |row: Vec<Rational>, _| {
        let at = |j: Option<usize>| j.and_then(|j| row.get(j)).cloned().unwrap_or(Rational::ZERO);
        (0..=row.len()).map(|j| &(&at(Some(j)) * &(j as i64).into()) + &at(j.checked_sub(1))).collect()
    };
    Expr::linear(Rational::ZERO, (0..=n).map(falling).zip((0..n).fold(vec![Rational::ONE], next_row)))
}
