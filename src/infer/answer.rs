//! What every engine returns.

use std::collections::BTreeMap;

use super::Engine;
use crate::base::{Rational, Type, Value, Warning, limits};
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

/// A figure in an answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Number {
    /// The true value, where it is known to be a fraction.
    pub exact: Option<Rational>,
    /// The value as a double, which may underflow to 0 or overflow to infinity.
    pub float: f64,
    /// A bound on, or an estimate of, the distance from `float` to the true value.
    pub error: Option<f64>,
}

impl From<Rational> for Number {
    fn from(exact: Rational) -> Self {
        let float = exact.to_f64();
        let is_representable =
            exact.bits() <= 1100 && Rational::from_f64(float).is_some_and(|near| near == exact);
        let rounding = ((float.abs().next_up() - float.abs()) / 2.0).max(0_f64.next_up());
        let error = float.is_finite().then_some(if is_representable { 0.0 } else { rounding });
        Self { exact: Some(exact), float, error }
    }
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
    /// Its values in order, unless it is continuous.
    pub masses: Option<Vec<Row>>,
    /// Its mean, if it is a number.
    pub mean: Option<Number>,
    /// Its variance, if it is a number.
    pub variance: Option<Number>,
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
    /// The joint posterior in value order, unless it was not asked for or has too many rows.
    pub posterior: Option<Vec<Row>>,
    /// One for each scalar or sum in the result, from left to right.
    pub marginals: Vec<Marginal>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
    pub(crate) ty: Type,
}

fn rows(masses: impl IntoIterator<Item = (Value, Rational)>, evidence: &Rational) -> Vec<Row> {
    masses.into_iter().map(|(value, mass)| Row { value, probability: (&mass / evidence).into() }).collect()
}

impl Marginal {
    /// From the unnormalised masses of its values.
    fn exact(
        Component { name, ty }: Component,
        masses: BTreeMap<Value, Rational>,
        evidence: &Rational,
    ) -> Self {
        let moment = |power| {
            let term = |(value, mass): (&Value, &Rational)| match value {
                Value::Scalar(constant) => Some(&constant.number()?.pow(power) * mass),
                _ => None,
            };
            masses.iter().map(term).sum::<Option<Rational>>().map(|sum| &sum / evidence)
        };
        let mean = moment(1);
        let variance = mean.as_ref().and_then(|mean| Some(&moment(2)? - &mean.pow(2)));
        Self {
            name,
            ty,
            mean: mean.map(Into::into),
            variance: variance.map(Into::into),
            masses: Some(rows(masses, evidence)),
        }
    }
}

impl Answer {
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
        let joint =
            || measure.iter().map(|(value, mass)| (value.clone(), mass.clone())).collect::<BTreeMap<_, _>>();
        Self {
            engine,
            accuracy: Accuracy::Exact,
            ty,
            log_evidence: Some(evidence.ln()),
            posterior: (with_joint && measure.len() <= limits::POSTERIOR_ROWS)
                .then(|| rows(joint(), &evidence)),
            marginals: components
                .into_iter()
                .zip(masses)
                .map(|(c, masses)| Marginal::exact(c, masses, &evidence))
                .collect(),
            evidence: Some(evidence.into()),
            warnings: Vec::new(),
        }
    }

    /// The type of the program's result, as Fun writes it.
    pub fn result_type(&self) -> String {
        self.ty.to_string()
    }

    /// The marginal with this name.
    pub fn marginal(&self, name: &str) -> Option<&Marginal> {
        self.marginals.iter().find(|marginal| marginal.name == name)
    }
}
