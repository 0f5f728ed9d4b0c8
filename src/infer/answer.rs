//! What every engine returns.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Engine;
use super::draws::Draws;
pub use super::number::Number;
use super::spread::Spread;
use crate::base::{Absence, Case, Claim, Rational, Type, Value, Warning, WarningKind, limits};
use crate::fun::naming::Component;
use crate::measure::Finite;

/// How far an answer can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accuracy {
    /// Every figure is a fraction, and is the true value.
    Exact,
    /// The figures converge to the true values, and come with their errors.
    Numeric,
    /// The method itself approximates.
    Approximate,
}

impl Accuracy {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Numeric => "numeric",
            Self::Approximate => "approximate",
        }
    }
}

/// What vouches for an answer that has no figure for its error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Check {
    /// The method is exact on a graph of this structure.
    Structure,
    /// A run of this sampler agrees with it.
    Sampler(Engine),
    Unverified,
}

/// A value and its posterior probability.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The value.
    pub value: Value,
    /// Its probability, which is positive.
    pub probability: Number,
}

/// The posterior of one scalar or sum in a result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginal {
    /// The variable returned, such as `k` or `skill[3]`, or else a place such as `result.2`.
    pub name: String,
    /// Its values in order, unless it is continuous or they are too many.
    pub masses: Option<Vec<Row>>,
    /// Its mean, if it is a number and has one.
    pub mean: Option<Number>,
    /// Its variance, on the same terms.
    pub variance: Option<Number>,
    /// Why a number has no mean here.
    pub no_mean: Option<Absence>,
    /// Why a number has no variance here.
    pub no_variance: Option<Absence>,
    /// For a continuous real, the values that have a probability of their own.
    pub atoms: Vec<Row>,
    /// For a sum with a continuous payload, the probability of each constructor.
    pub constructors: Vec<(Case, Number)>,
    /// For a continuous real, its quantiles and a histogram, if [`Options::bins`](super::Options::bins) asks for them
    /// and they are within reach.
    pub spread: Option<Spread>,
    /// From a sampler, the rank-normalised effective sample size, unless every draw was the same.
    pub ess: Option<f64>,
    /// On the same terms, the lesser effective sample size of lying beyond the 5% and beyond the 95% quantile.
    pub ess_tail: Option<f64>,
    /// On the same terms, the rank-normalised split R-hat, which is near 1 where the chains agree.
    pub r_hat: Option<f64>,
    /// Whether the far tails of `masses` are left out.
    pub(crate) is_cut_off: bool,
    /// Whether it comes from a part that was solved accurately, in an answer that may be approximate.
    pub(crate) is_accurate: bool,
    pub(crate) ty: Type,
}

/// The evidence and posterior of a program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The engine that ran.
    pub engine: Engine,
    /// How far the figures can be trusted.
    pub accuracy: Accuracy,
    /// The total mass of the program's measure, if the engine finds it.
    pub evidence: Option<Number>,
    /// The natural logarithm of the evidence, which stays right where the double underflows.
    pub log_evidence: Option<f64>,
    /// A bound on the error of that logarithm, where the evidence is not an exact fraction.
    pub log_evidence_error: Option<f64>,
    /// The joint posterior in value order, unless it was not asked for or has too many rows.
    pub posterior: Option<Vec<Row>>,
    /// One for each scalar or sum in the result, from left to right.
    pub marginals: Vec<Marginal>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
    /// How many sweeps an iterating engine made.
    pub sweeps: Option<u64>,
    pub(crate) check: Option<Check>,
    pub(crate) draws: Option<Arc<Draws>>,
    pub(crate) ty: Type,
    /// Whether its constructors are a network's states, which are written as they are rather than as Fun.
    pub(crate) names_states: bool,
}

/// How mass is shared among values.
pub(crate) enum Shares {
    /// Masses, to be divided by their sum.
    Exact(Vec<(Value, Rational)>),
    /// Probabilities, and a bound on the relative error of each.
    Rounded(Vec<(Value, f64)>, f64),
}

fn number_in(value: &Value) -> Option<Rational> {
    if let Value::Scalar(constant) = value { constant.number() } else { None }
}

impl Shares {
    /// In value order.
    pub fn rows(self) -> Vec<Row> {
        let mut rows: Vec<_> = match self {
            Self::Exact(masses) => {
                let total: Rational = masses.iter().map(|(_, mass)| mass).sum();
                masses
                    .into_iter()
                    .map(|(value, mass)| Row { value, probability: (&mass / &total).into() })
                    .collect()
            }
            Self::Rounded(shares, error) => shares
                .into_iter()
                .map(|(value, share)| Row { value, probability: Number::rounded(share, error) })
                .collect(),
        };
        rows.sort_by(|a, b| a.value.cmp(&b.value));
        rows
    }

    /// The mean and the variance, if the values are numbers.
    fn moments(&self) -> Option<[Result<Number, Absence>; 2]> {
        match self {
            Self::Exact(masses) => {
                let sum = |power| {
                    masses
                        .iter()
                        .map(|(value, mass)| Some(&number_in(value)?.pow(power) * mass))
                        .sum::<Option<Rational>>()
                };
                let (total, first, second) = (sum(0)?, sum(1)?, sum(2)?);
                let variance = &(&(&second * &total) - &first.pow(2)) / &total.pow(2);
                Some([Ok((&first / &total).into()), Ok(variance.into())])
            }
            Self::Rounded(shares, error) => {
                // Distances from the most probable value are exact, so large values with a small spread lose nothing.
                let mode = number_in(&shares.iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0)?;
                let points = shares
                    .iter()
                    .map(|(value, share)| Some(((&number_in(value)? - &mode).to_f64(), *share)))
                    .collect::<Option<Vec<_>>>()?;
                let expect = |function: &dyn Fn(f64) -> f64| {
                    points.iter().map(|(distance, share)| function(*distance) * share).sum::<f64>()
                };
                let (error, shift) =
                    (error + (points.len() + 4) as f64 * f64::EPSILON, expect(&|distance| distance));
                let (mean, variance) =
                    (mode.to_f64() + shift, expect(&|distance| (distance - shift).powi(2)));
                let mean_error =
                    error * expect(&f64::abs) + f64::EPSILON * (mean.abs() + mode.to_f64().abs());
                let variance_error = 4.0 * error * expect(&|distance| distance * distance);
                // A share below the normal doubles has an absolute error, which a far value magnifies.
                let underflow = |power: i32| {
                    let lost = points.iter().filter(|(_, share)| !share.is_normal());
                    lost.map(|(distance, _)| (distance.abs() + shift.abs()).powi(power) * 0_f64.next_up())
                        .sum::<f64>()
                };
                let figure = |float: f64, error: f64| match (float + error).is_finite() {
                    true => Ok(Number::within(float, Some(error + 0_f64.next_up()), Claim::Proved)),
                    false => Err(Absence::TooLarge),
                };
                Some([
                    figure(mean, mean_error + underflow(1)),
                    figure(variance, variance_error + underflow(2)),
                ])
            }
        }
    }
}

impl Marginal {
    pub(crate) fn new(Component { name, ty }: Component, shares: Shares) -> Self {
        let mut marginal = Self::named(name, ty);
        if let Some(moments) = shares.moments() {
            marginal.set_moments(moments);
        }
        Self { masses: Some(shares.rows()), ..marginal }
    }

    /// Takes the mean and the variance. There is no variance about a mean that may not exist.
    pub(crate) fn set_moments(&mut self, moments: [Result<Number, Absence>; 2]) {
        let [mean, variance] = moments.map(|moment| match moment? {
            Number { exact: None, float, .. } if float.is_nan() => Err(Absence::Unknown),
            Number { exact: None, float, .. } if float.is_infinite() => Err(Absence::TooLarge),
            number => Ok(number),
        });
        let variance = match (&mean, variance) {
            (Err(Absence::Divergent), _) | (_, Err(Absence::Divergent)) => Err(Absence::Divergent),
            (Err(Absence::Unknown), _) => Err(Absence::Unknown),
            (_, variance) => variance,
        };
        (self.no_mean, self.no_variance) = (mean.as_ref().err().copied(), variance.as_ref().err().copied());
        (self.mean, self.variance) = (mean.ok(), variance.ok());
    }

    fn figures(&self) -> impl Iterator<Item = &Number> {
        let rows = self.masses.iter().flatten().chain(&self.atoms).map(|row| &row.probability);
        let constructors = self.constructors.iter().map(|(_, probability)| probability);
        let quantiles = self.spread.iter().flat_map(|spread| &spread.quantiles).map(|(_, value)| value);
        rows.chain(constructors).chain(quantiles).chain(&self.mean).chain(&self.variance)
    }

    /// Takes probabilities of unknown accuracy, in value order, and the moments that follow from them.
    pub(crate) fn set_approximate_masses(&mut self, masses: impl Iterator<Item = (Value, f64)>) {
        let masses: Vec<_> = masses.collect();
        if let Some(moments) = Shares::Rounded(masses.clone(), 0.0).moments() {
            self.set_moments(moments.map(|moment| moment.map(|moment| Number::approximate(moment.float))));
        }
        self.masses = Some(
            masses
                .into_iter()
                .map(|(value, mass)| Row { value, probability: Number::approximate(mass) })
                .collect(),
        );
    }

    /// With no figures yet.
    pub(crate) fn named(name: String, ty: Type) -> Self {
        let (atoms, constructors, ess, ess_tail, r_hat) = Default::default();
        Self {
            name,
            ty,
            masses: None,
            mean: None,
            variance: None,
            no_mean: None,
            no_variance: None,
            is_cut_off: false,
            is_accurate: false,
            atoms,
            constructors,
            spread: None,
            ess,
            ess_tail,
            r_hat,
        }
    }
}

impl Answer {
    /// Whether it has no warning `not-converged`.
    pub(crate) fn has_converged(&self) -> bool {
        self.warnings.iter().all(|warning| warning.kind() != WarningKind::NotConverged)
    }

    /// From a program's unnormalised measure, which is not zero.
    pub(crate) fn exact(
        engine: Engine,
        ty: Type,
        components: Vec<Component>,
        measure: &Finite<Value>,
        with_joint: bool,
    ) -> Self {
        let evidence = measure.total();
        let mut masses = vec![BTreeMap::new(); components.len()];
        for (value, mass) in measure.iter() {
            let mut tables = masses.iter_mut();
            value.for_each_component(&mut |part| {
                let table = tables.next().expect("every value has the result's shape");
                *table.entry(part.clone()).or_insert(Rational::ZERO) += mass;
            });
        }
        let joint = || Shares::Exact(measure.clone().into_masses().collect()).rows();
        let marginal = |(component, masses): (_, BTreeMap<_, _>)| {
            Marginal::new(component, Shares::Exact(masses.into_iter().collect()))
        };
        Self {
            engine,
            accuracy: Accuracy::Exact,
            ty,
            log_evidence: Some(evidence.ln()),
            log_evidence_error: None,
            posterior: (with_joint && measure.len() <= limits::POSTERIOR_ROWS).then(joint),
            marginals: components.into_iter().zip(masses).map(marginal).collect(),
            evidence: Some(evidence.into()),
            warnings: Vec::new(),
            sweeps: None,
            check: None,
            draws: None,
            names_states: false,
        }
    }

    /// The weakest claim among its figures, or `None` if one of them has no figure for its error.
    pub fn errors(&self) -> Option<Claim> {
        // Evidence beyond the range of doubles has its error in the logarithm.
        let evidence = self.evidence.iter().map(|evidence| {
            evidence
                .claim()
                .or(self.log_evidence_error.filter(|error| error.is_finite()).map(|_| evidence.kind))
        });
        let rows = self.posterior.iter().flatten().map(|row| &row.probability);
        let others = rows.chain(self.marginals.iter().flat_map(Marginal::figures)).map(Number::claim);
        let strongest = match self.accuracy {
            Accuracy::Exact => Claim::Exact,
            Accuracy::Numeric => Claim::Proved,
            Accuracy::Approximate => self.draws.as_ref().map(|_| Claim::Standard)?,
        };
        evidence.chain(others).try_fold(strongest, |weakest, claim| Some(weakest.max(claim?)))
    }

    /// The probability of a value that has no row in a marginal's masses, or in the joint posterior for `None`.
    pub(crate) fn unlisted(&self, marginal: Option<&Marginal>) -> Number {
        let concerned = marginal.map_or(&self.marginals[..], std::slice::from_ref);
        let is_accurate = marginal.is_some_and(|marginal| marginal.is_accurate);
        if let Some(draws) = self.draws.as_ref().filter(|_| !is_accurate) {
            return Number::within(0.0, Some(draws.never_drawn()), Claim::Standard);
        }
        if self.accuracy == Accuracy::Approximate && !is_accurate {
            return Number::approximate(0.0);
        }
        if !concerned.iter().any(|marginal| marginal.is_cut_off) {
            return Rational::ZERO.into();
        }
        let rows = marginal.map_or(&self.posterior, |marginal| &marginal.masses).iter().flatten();
        let rest =
            rows.map(|row| &row.probability).try_fold((1.0, Claim::Proved), |(rest, claim), listed| {
                Some((rest - listed.float + listed.error? + f64::EPSILON, claim.max(listed.kind)))
            });
        rest.map_or(Number::approximate(0.0), |(rest, claim)| Number::within(0.0, Some(rest), claim))
    }

    /// The type of the program's result, as Fun writes it.
    pub fn result_type(&self) -> String {
        self.ty.to_string()
    }

    /// A value of this answer in Fun's syntax, or a network's state by its name.
    pub fn text(&self, value: &Value) -> String {
        let mut text = String::new();
        match self.names_states {
            true => value
                .write(&mut text, &ToString::to_string, &|case| case.name().to_owned())
                .map_or(String::new(), |()| text),
            false => value.to_string(),
        }
    }

    /// The marginal with this name.
    pub fn marginal(&self, name: &str) -> Option<&Marginal> {
        self.marginals.iter().find(|marginal| marginal.name == name)
    }
}
