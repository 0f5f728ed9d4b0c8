//! The primitive distributions: their names, parameters, domains and exact masses.

use num_bigint::BigInt;

use super::BaseType::{self, Bool, Int, Real};
use super::{Constant, Error, ErrorKind, Integer, Rational, Result, limits};

/// A family of distributions. Invalid parameters give the zero measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distribution {
    /// `true` with probability `p`.
    Bernoulli,
    /// Uniform on `0` to `m - 1`.
    DiscreteUniform,
    /// Successes in `n` trials of probability `p`.
    Binomial,
    /// A position, in proportion to its weight. Each weight is one parameter.
    Categorical,
    /// Counts at a `rate`.
    Poisson,
    /// Failures before the first success of probability `p`.
    Geometric,
    /// By mean and variance.
    Gaussian,
    /// A Gaussian by mean and standard deviation.
    Normal,
    /// A Gaussian by mean and the reciprocal of its variance.
    GaussianFromMeanAndPrecision,
    /// Uniform between `a` and `b`.
    Uniform,
    /// By its two shapes.
    Beta,
    /// By shape and scale.
    Gamma,
    /// A Gamma by shape and the reciprocal of its scale.
    GammaFromShapeAndRate,
    /// By its rate.
    Exponential,
}

use Distribution::*;

impl Distribution {
    /// Every name that a program may use. The first for each family is the one printed.
    pub(crate) const NAMES: [(&'static str, Self); 19] = [
        ("Bernoulli", Bernoulli),
        ("DiscreteUniform", DiscreteUniform),
        ("Binomial", Binomial),
        ("Categorical", Categorical),
        ("Poisson", Poisson),
        ("Geometric", Geometric),
        ("Gaussian", Gaussian),
        ("Normal", Normal),
        ("GaussianFromMeanAndPrecision", GaussianFromMeanAndPrecision),
        ("Uniform", Uniform),
        ("Beta", Beta),
        ("Gamma", Gamma),
        ("GammaFromShapeAndRate", GammaFromShapeAndRate),
        ("Exponential", Exponential),
        ("Discrete", Categorical),
        ("GaussianFromMeanAndVariance", Gaussian),
        ("GammaFromShapeAndScale", Gamma),
        ("uniform", Uniform),
        ("gaussian", Normal),
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|&(_, distribution)| distribution)
    }

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, family)| *family == self).expect("every family has a name").0
    }

    /// Each parameter's name and type. `Categorical` takes any number of its one parameter.
    pub(crate) fn parameters(self) -> &'static [(&'static str, BaseType)] {
        match self {
            Bernoulli | Geometric => &[("p", Real)],
            DiscreteUniform => &[("m", Int)],
            Binomial => &[("n", Int), ("p", Real)],
            Categorical => &[("weights", Real)],
            Poisson | Exponential => &[("rate", Real)],
            Gaussian => &[("mean", Real), ("variance", Real)],
            Normal => &[("mean", Real), ("sd", Real)],
            GaussianFromMeanAndPrecision => &[("mean", Real), ("precision", Real)],
            Uniform | Beta => &[("a", Real), ("b", Real)],
            Gamma => &[("shape", Real), ("scale", Real)],
            GammaFromShapeAndRate => &[("shape", Real), ("rate", Real)],
        }
    }

    /// The name with its parameters, such as `Binomial(n, p)`.
    pub(crate) fn signature(self) -> String {
        let names: Vec<_> = self.parameters().iter().map(|(name, _)| *name).collect();
        format!("{}({})", self.name(), names.join(", "))
    }

    pub(crate) fn accepts(self, types: &[BaseType]) -> bool {
        match self {
            Categorical => types.iter().all(|ty| *ty == Real),
            _ => types.iter().eq(self.parameters().iter().map(|(_, ty)| ty)),
        }
    }

    pub(crate) fn result_type(self) -> BaseType {
        match self {
            Bernoulli => Bool,
            DiscreteUniform | Binomial | Categorical | Poisson | Geometric => Int,
            _ => Real,
        }
    }

    pub(crate) fn has_finite_support(self) -> bool {
        matches!(self, Bernoulli | DiscreteUniform | Binomial | Categorical)
    }

    pub(crate) fn is_valid(self, parameters: &[Constant]) -> bool {
        use Constant::{Int, Real};
        let is_probability = |p: &Rational| !p.is_negative() && *p <= Rational::ONE;
        match (self, parameters) {
            (Bernoulli, [Real(p)]) => is_probability(p),
            (DiscreteUniform, [Int(m)]) => *m > Integer::ZERO,
            (Binomial, [Int(n), Real(p)]) => !n.is_negative() && is_probability(p),
            (Categorical, weights) => {
                weights.iter().all(|weight| matches!(weight, Real(w) if !w.is_negative()))
                    && weights.iter().any(|weight| !weight.is_zero())
            }
            (Poisson, [Real(rate)]) => !rate.is_negative(),
            (Geometric, [Real(p)]) => is_probability(p) && !p.is_zero(),
            (Gaussian | Normal | GaussianFromMeanAndPrecision, [Real(_), Real(x)])
            | (Exponential, [Real(x)]) => x.is_positive(),
            (Uniform, [Real(a), Real(b)]) => a < b,
            (Beta | Gamma | GammaFromShapeAndRate, [Real(a), Real(b)]) => a.is_positive() && b.is_positive(),
            _ => false,
        }
    }

    /// What [`Self::is_valid`] demands, for messages.
    pub(crate) fn requirement(self) -> String {
        let condition = match self {
            Bernoulli => "0 <= p <= 1",
            DiscreteUniform => "m >= 1",
            Binomial => "n >= 0 and 0 <= p <= 1",
            Categorical => "weights that are not negative and not all zero",
            Poisson => "rate >= 0",
            Geometric => "0 < p <= 1",
            Gaussian => "variance > 0",
            Normal => "sd > 0",
            GaussianFromMeanAndPrecision => "precision > 0",
            Uniform => "a < b",
            Beta | Gamma | GammaFromShapeAndRate => "positive parameters",
            Exponential => "rate > 0",
        };
        format!("`{}` needs {condition}", self.signature())
    }

    /// The points of positive mass, in order, or none if the parameters are invalid.
    /// More than `most` points is a `limit`, and an infinite support is `unsupported`.
    pub(crate) fn masses(self, parameters: &[Constant], most: usize) -> Result<Vec<(Constant, Rational)>> {
        use Constant::{Int, Real};
        let count =
            |n: &Integer| n.to_usize().filter(|&n| n <= most).ok_or_else(|| self.too_many_points(most));
        let indexed = |masses: Vec<Rational>| (0..).map(Constant::index).zip(masses).collect();
        let mut masses: Vec<(Constant, Rational)> = match (self, parameters) {
            _ if !self.is_valid(parameters) => Vec::new(),
            _ if !self.has_finite_support() => return Err(self.infinite_support()),
            (Bernoulli, [Real(p)]) => vec![(false.into(), &Rational::ONE - p), (true.into(), p.clone())],
            (DiscreteUniform, [Int(m)]) => indexed(vec![&Rational::ONE / &m.into(); count(m)?]),
            (Binomial, [_, Real(p)]) if p.is_zero() => vec![(0.into(), Rational::ONE)],
            (Binomial, [n, Real(p)]) if *p == Rational::ONE => vec![(n.clone(), Rational::ONE)],
            (Binomial, [Int(n), Real(p)]) => indexed(binomial_masses(count(n)?, p)?),
            (_, weights) => {
                let weights = || weights.iter().filter_map(Constant::number);
                let total: Rational = weights().sum();
                indexed(weights().map(|weight| &weight / &total).collect())
            }
        };
        masses.retain(|(_, mass)| !mass.is_zero());
        Ok(masses)
    }

    fn too_many_points(self, most: usize) -> Error {
        let message = format!("this `{}` has more than {} outcomes", self.name(), limits::grouped(most));
        Error::new(ErrorKind::Limit, message).help("use a coarser scale, with fewer outcomes")
    }

    fn infinite_support(self) -> Error {
        Error::new(ErrorKind::Unsupported, format!("`{}` has infinitely many outcomes", self.name()))
            .help("use `--engine oracle`")
    }

    /// The mass or density at `point` under valid parameters, or `None` if it is not known to be a fraction.
    pub(crate) fn exact_pdf(self, parameters: &[Constant], point: &Constant) -> Result<Option<Rational>> {
        use Constant::{Bool, Int, Real};
        let (zero, one) = (Rational::ZERO, Rational::ONE);
        Ok(Some(match (self, parameters, point) {
            (_, _, Int(k)) if k.is_negative() => zero,
            (Bernoulli, [Real(p)], Bool(true)) => p.clone(),
            (Bernoulli, [Real(p)], Bool(false)) => &one - p,
            (DiscreteUniform, [Int(m)], Int(k)) if k < m => &one / &m.into(),
            (Binomial, [Int(n), Real(p)], Int(k)) if k <= n => binomial_mass(n, k, p)?,
            (DiscreteUniform | Binomial, _, _) => zero,
            (Categorical, weights, k) => match k.position(weights.len()).and_then(|k| weights[k].number()) {
                Some(weight) => &weight / &weights.iter().filter_map(Constant::number).sum(),
                None => zero,
            },
            (Poisson, [rate], k) if rate.is_zero() => i64::from(k.is_zero()).into(),
            (Geometric, [Real(p)], Int(k)) => &power(&(&one - p), k)? * p,
            (Uniform, [Real(a), Real(b)], Real(x)) if a <= x && x <= b => &one / &(b - a),
            (Uniform, _, _) => zero,
            (Beta, _, Real(x)) if *x > one => zero,
            (Beta | Gamma | GammaFromShapeAndRate | Exponential, _, Real(x)) if x.is_negative() => zero,
            (Beta, [Real(a), Real(b)], Real(x)) if a.big().is_integer() && b.big().is_integer() => {
                let less_one = |shape: &Rational| Integer::from(shape.big().numer() - 1);
                let trials = &less_one(a) + &less_one(b);
                &binomial_mass(&trials, &less_one(a), x)? * &(&(a + b) - &one)
            }
            (Exponential, [Real(rate)], x) if x.is_zero() => rate.clone(),
            _ => return Ok(None),
        }))
    }
}

fn power(base: &Rational, exponent: &Integer) -> Result<Rational> {
    if base.is_zero() || *base == Rational::ONE {
        return Ok(if exponent.is_zero() { Rational::ONE } else { base.clone() });
    }
    let exponent = exponent.to_usize().and_then(|n| u32::try_from(n).ok()).unwrap_or(u32::MAX);
    limits::check_bits((base.bits() - 1).saturating_mul(exponent.into()))?;
    Ok(base.pow(exponent))
}

fn binomial_mass(n: &Integer, k: &Integer, p: &Rational) -> Result<Rational> {
    let failures = n - k;
    let one_order = &power(p, k)? * &power(&(&Rational::ONE - p), &failures)?;
    if one_order.is_zero() {
        return Ok(one_order);
    }
    let fewer = k.min(&failures).to_usize().expect("the powers bound both counts");
    let ways =
        (0..fewer).fold(BigInt::from(1), |ways, taken| ways * (n.big().as_ref() - taken) / (taken + 1));
    Ok(&one_order * &(&Integer::from(ways)).into())
}

/// All `n + 1` masses for `0 < p < 1`, each from the one before.
fn binomial_masses(n: usize, p: &Rational) -> Result<Vec<Rational>> {
    const MOST_BITS_IN_ALL: u64 = 1 << 32;
    let (n, failure) = (n as i64, &Rational::ONE - p);
    let first = power(&failure, &n.into())?;
    if first.bits().saturating_mul(n as u64) > MOST_BITS_IN_ALL {
        return Err(Error::new(ErrorKind::Limit, "the exact masses of this `Binomial` do not fit in memory")
            .help("use fewer trials, or `observe k (Binomial(n, p))` if the count is known"));
    }
    let odds = p / &failure;
    let mut masses = vec![first];
    for k in 0..n {
        masses.push(&masses[k as usize] * &(&odds * &Rational::new(n - k, k + 1)));
    }
    Ok(masses)
}
