//! The distributions with expressions for parameters, each family in one form.

use smallvec::SmallVec;

use super::factor::Factor;
use super::family::{Condition, Family};
use super::field::Field;
use super::table::with_family;
use super::{gamma, gaussian, hypergeometric};
use crate::base::Distribution;
use crate::symbolic::expr::Expr;
use crate::symbolic::expr::Function::When;
use crate::symbolic::expr::Relation::{NotNegative, Positive};

/// A distribution with valid parameters, each family in one form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Law {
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
    /// One in which the integrator recognises no closed form.
    Other(Distribution, Vec<Expr>),
}

fn product(factors: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::product(factors.into_iter().map(|factor| (factor, 1)))
}

impl Law {
    /// The bool that says whether the parameters are valid.
    pub fn validity(family: Distribution, parameters: &[Expr]) -> Expr {
        let test = |condition: Condition<Expr>| match condition {
            Condition::Less(a, b) => (b - a).is(Positive),
            Condition::AtMost(a, b) => (b - a).is(NotNegative),
        };
        with_family!(family, F => product(F::conditions(parameters).into_iter().map(test)))
    }

    pub fn new(family: Distribution, parameters: &[Expr]) -> Self {
        use Distribution::*;
        let at = |position: usize| parameters[position].clone();
        match family {
            Bernoulli => Self::Finite(vec![at(0).complement(), at(0)]),
            Categorical => {
                let total = Expr::total(parameters.iter().cloned());
                Self::Finite(parameters.iter().map(|weight| weight / &total).collect())
            }
            DiscreteUniform => Self::DiscreteUniform { count: at(0) },
            Binomial => Self::Binomial { trials: at(0), chance: at(1) },
            Poisson => Self::Poisson { rate: at(0) },
            Geometric => Self::Geometric { chance: at(0) },
            Gaussian => Self::Gaussian { mean: at(0), variance: at(1) },
            Normal => Self::Gaussian { mean: at(0), variance: gaussian::ByDeviation::variance(parameters) },
            GaussianFromMeanAndPrecision => {
                Self::Gaussian { mean: at(0), variance: gaussian::ByPrecision::variance(parameters) }
            }
            Uniform => Self::Uniform { low: at(0), high: at(1) },
            Beta => Self::Beta { a: at(0), b: at(1) },
            Gamma => Self::Gamma { shape: at(0), rate: gamma::ByScale::rate(parameters) },
            GammaFromShapeAndRate => Self::Gamma { shape: at(0), rate: at(1) },
            Exponential => Self::Gamma { shape: 1.into(), rate: at(0) },
            _ => Self::Other(family, parameters.to_vec()),
        }
    }

    pub fn parameters(&self) -> impl Iterator<Item = &Expr> {
        let (first, second, more) = match self {
            Self::Finite(all) | Self::Other(_, all) => (None, None, &all[..]),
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
            Self::Other(family, parameters) => Self::Other(*family, parameters.iter().map(image).collect()),
        }
    }

    /// The family that takes its parameters as they are, and those.
    fn parts(&self) -> (Distribution, SmallVec<[Expr; 2]>) {
        let family = match self {
            Self::Finite(_) => Distribution::Categorical,
            Self::DiscreteUniform { .. } => Distribution::DiscreteUniform,
            Self::Binomial { .. } => Distribution::Binomial,
            Self::Poisson { .. } => Distribution::Poisson,
            Self::Geometric { .. } => Distribution::Geometric,
            Self::Gaussian { .. } => Distribution::Gaussian,
            Self::Uniform { .. } => Distribution::Uniform,
            Self::Beta { .. } => Distribution::Beta,
            Self::Gamma { .. } => Distribution::GammaFromShapeAndRate,
            Self::Other(family, _) => *family,
        };
        (family, self.parameters().cloned().collect())
    }

    /// The least and the greatest value, where there is one.
    pub fn support(&self) -> [Option<Expr>; 2] {
        let (family, parameters) = self.parts();
        with_family!(family, F => F::support(&parameters))
    }

    /// What must not be negative for `x` to lie in the support.
    pub fn margins(&self, x: &Expr) -> impl Iterator<Item = Expr> + use<> {
        // The ends of this support are choices, which a constraint may not hold.
        let margins: SmallVec<[Expr; 4]> = if let Self::Other(Distribution::Hypergeometric, parameters) = self
        {
            hypergeometric::cells(parameters, x).into()
        } else {
            let [low, high] = self.support();
            low.map(|low| x - low).into_iter().chain(high.map(|high| high - x)).collect()
        };
        margins.into_iter()
    }

    /// Whether an end of its support moves with its parameters.
    pub fn has_moving_end(&self) -> bool {
        use Distribution::{Binomial, DiscreteUniform, Hypergeometric, Pareto, Uniform};
        matches!(self.parts().0, Uniform | DiscreteUniform | Binomial | Hypergeometric | Pareto)
    }

    /// The mass or density at a point of the support.
    pub fn density(&self, x: &Expr) -> Expr {
        // These masses add up to 1, which an expression for their sum might not show.
        if let Self::Finite(masses) = self {
            return Expr::pick(masses, x);
        }
        let (family, parameters) = self.parts();
        with_family!(family, F => product(F::density(&parameters, x).into_iter().map(Factor::expr)))
    }

    /// The mass or density anywhere.
    pub fn pdf(&self, x: &Expr) -> Expr {
        let is_open = matches!(self, Self::Other(Distribution::LogNormal, _));
        let relation = if is_open { Positive } else { NotNegative };
        product(self.margins(x).map(|margin| margin.is(relation))).binary(When, &self.density(x))
    }

    /// Whether every moment exists and has a formula.
    pub fn has_moments(&self) -> bool {
        let Self::Other(family, parameters) = self else { return true };
        with_family!(family, F => F::moment_formula(parameters, 1)).is_some()
    }

    /// `E[xⁿ]`, where [`Self::has_moments`] holds.
    pub fn moment(&self, n: u32) -> Expr {
        if let Self::Finite(masses) = self {
            return Expr::sum(masses.iter().zip(0..).map(|(mass, k)| mass * Expr::from(k).pow(n as i32)));
        }
        let (family, parameters) = self.parts();
        with_family!(family, F => F::moment_formula(&parameters, n)).expect("the law has moments")
    }
}
