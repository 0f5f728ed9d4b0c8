//! The figures of an answer or of a measure, in the one form in which they are compared.

use std::collections::BTreeMap;

use crate::base::name::excerpt;
use crate::base::{Absence, Case, Claim, Constant, Rational, Value};
use crate::infer::answer::{Answer, Marginal, Number, Row};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Figure {
    /// The probability of a value.
    Mass(Value),
    Constructor(Case),
    Evidence,
    LogEvidence,
    Mean,
    Variance,
    /// The probability at or below a threshold.
    AtMost(Rational),
}

/// A figure's value, or why it has none.
pub(super) type Reading = Result<Number, Absence>;

/// The figures of one scalar or sum, or of the whole measure.
#[derive(Clone, Default)]
pub(super) struct Part {
    /// As a message names it. The whole has no name.
    pub name: Option<String>,
    pub readings: BTreeMap<Figure, Reading>,
    /// The probability of a value that has no [`Figure::Mass`], if that is known.
    pub unlisted: Option<Number>,
}

#[derive(Clone, Default)]
pub(super) struct Figures {
    /// The evidence and the joint posterior.
    pub whole: Part,
    pub parts: Vec<Part>,
}

fn sum(a: &Number, b: &Number) -> Number {
    if let Some((a, b)) = a.exact.as_ref().zip(b.exact.as_ref()) {
        return (a + b).into();
    }
    let total = a.float + b.float;
    let error = a.error.zip(b.error).map(|(a, b)| a + b + total.abs() * f64::EPSILON);
    Number::within(total, error, a.claim().max(b.claim()).unwrap_or(Claim::Standard))
}

/// A smaller real is rounded to 0.
pub(super) const LEAST_REAL: f64 = 1e-12;

/// A real to nine digits, so that two routes to one irrational number agree. The skew keeps short decimals off the ties.
pub(super) fn rounded_real(x: f64) -> f64 {
    let near: f64 = format!("{:.8e}", x * (1.0 + 1.3e-11)).parse().unwrap_or(x);
    if near.abs() < LEAST_REAL { 0.0 } else { near }
}

pub(super) fn rounded(value: &Value) -> Value {
    value.substitute(&mut |constant| {
        let short = match constant {
            Constant::Real(real) => format!("{:e}", rounded_real(real.to_f64())).parse().ok(),
            _ => None,
        };
        Value::Scalar(short.map_or_else(|| constant.clone(), Constant::Real))
    })
}

impl Part {
    pub fn named(name: String) -> Self {
        Self { name: Some(name), ..Self::default() }
    }

    pub fn put(&mut self, figure: Figure, number: Option<Number>) {
        self.readings.extend(number.map(|number| (figure, Ok(number))));
    }

    pub fn get(&self, figure: &Figure) -> Option<&Number> {
        self.readings.get(figure)?.as_ref().ok()
    }

    /// How many values and constructors have a probability.
    pub fn values(&self) -> usize {
        self.readings.len() - self.readings.range(Figure::Evidence..).count()
    }

    /// Adds to the probability that the value already has.
    pub fn add_mass(&mut self, value: Value, probability: Reading) {
        let figure = Figure::Mass(value);
        let total = match self.readings.remove(&figure) {
            Some(earlier) => earlier.and_then(|earlier| Ok(sum(&earlier, &probability?))),
            None => probability,
        };
        self.readings.insert(figure, total);
    }

    fn list(&mut self, rows: Option<&[Row]>, unlisted: Number, key: fn(&Value) -> Value) {
        self.unlisted = rows.map(|_| unlisted);
        rows.into_iter()
            .flatten()
            .for_each(|row| self.add_mass(key(&row.value), Ok(row.probability.clone())));
    }

    fn of_marginal(marginal: &Marginal, answer: &Answer, key: fn(&Value) -> Value) -> Self {
        let mut part = Self::named(format!("`{}`", marginal.name));
        part.list(marginal.masses.as_deref(), answer.unlisted(Some(marginal)), key);
        for (case, probability) in &marginal.constructors {
            part.put(Figure::Constructor(case.clone()), Some(probability.clone()));
        }
        for (figure, number, absence) in [
            (Figure::Mean, &marginal.mean, marginal.no_mean),
            (Figure::Variance, &marginal.variance, marginal.no_variance),
        ] {
            part.readings
                .extend(number.clone().map(Ok).or(absence.map(Err)).map(|reading| (figure, reading)));
        }
        part
    }

    /// One of its figures, in words.
    pub fn describe(&self, figure: &Figure) -> String {
        let text = |value: &Value| excerpt(&value.to_string()).into_owned();
        match (figure, self.name.as_deref().unwrap_or("the result")) {
            (Figure::Evidence, _) => "the evidence".to_owned(),
            (Figure::LogEvidence, _) => "the log-evidence".to_owned(),
            (Figure::Mass(value), _) if self.name.is_none() => format!("P({})", text(value)),
            (Figure::Mass(value), name) => format!("the probability that {name} is {}", text(value)),
            (Figure::Constructor(case), name) => format!("the probability that {name} is `{}`", case.name()),
            (Figure::Mean, name) => format!("the mean of {name}"),
            (Figure::Variance, name) => format!("the variance of {name}"),
            (Figure::AtMost(bound), name) => {
                format!("the probability that {name} is at most {:?}", bound.to_f64())
            }
        }
    }
}

impl Figures {
    /// `key` gives the value under which a row is counted: itself, or its [`rounded`] form.
    pub fn of_answer(answer: &Answer, key: fn(&Value) -> Value) -> Self {
        let mut whole = Part::default();
        whole.list(answer.posterior.as_deref(), answer.unlisted(None), key);
        let evidence = answer.evidence.as_ref();
        whole
            .put(Figure::Evidence, evidence.filter(|it| it.exact.is_some() || it.float.is_normal()).cloned());
        let logarithm = answer.log_evidence.map(|logarithm| {
            let of_fraction =
                evidence.and_then(|it| it.exact.as_ref()).map(|_| 1e-14 * (1.0 + logarithm.abs()));
            let claim = evidence.and_then(Number::claim).unwrap_or(Claim::Estimated);
            Number::within(logarithm, answer.log_evidence_error.or(of_fraction), claim)
        });
        whole.put(Figure::LogEvidence, logarithm);
        let parts =
            answer.marginals.iter().map(|marginal| Part::of_marginal(marginal, answer, key)).collect();
        Self { whole, parts }
    }

    /// Whether they are of the zero measure.
    pub fn is_zero(&self) -> bool {
        self.whole.get(&Figure::LogEvidence).is_some_and(|logarithm| logarithm.float == f64::NEG_INFINITY)
    }
}
