//! Answers and errors as JSON. The fields are a contract: they are added to, never renamed or dropped.

use indexmap::IndexMap;
use serde::ser::{Error as _, SerializeMap};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::base::error::Note;
use crate::base::{Absence, Claim, Constant, Error, Source, SumForm, Value};
use crate::infer::answer::{Answer, Marginal, Number, Row};

#[derive(Serialize)]
struct AnswerJson<'a> {
    engine: &'static str,
    accuracy: &'static str,
    errors: Option<&'static str>,
    r#type: String,
    evidence: Option<NumberJson>,
    log_evidence: Option<f64>,
    log_evidence_error: Option<f64>,
    posterior: Option<Vec<RowJson<'a>>>,
    marginals: Vec<MarginalJson<'a>>,
    warnings: Vec<NoteJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sweeps: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    draws: Option<usize>,
    /// From a sampler, the probability of a value that has no row.
    #[serde(skip_serializing_if = "Option::is_none")]
    unlisted: Option<NumberJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plan: Option<&'a [String]>,
}

/// A double beyond the range of JSON's numbers is written as null.
#[derive(Serialize)]
struct NumberJson {
    exact: Option<String>,
    float: f64,
    error: Option<f64>,
}

#[derive(Serialize)]
struct RowJson<'a> {
    value: ValueJson<'a>,
    text: String,
    probability: NumberJson,
}

#[derive(Serialize)]
struct MarginalJson<'a> {
    name: &'a str,
    masses: Option<Vec<RowJson<'a>>>,
    mean: Option<NumberJson>,
    variance: Option<NumberJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    no_mean: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    no_variance: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    atoms: Vec<RowJson<'a>>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    constructors: IndexMap<&'a str, NumberJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    quantiles: Vec<QuantileJson>,
    #[serde(flatten)]
    mixing: Option<MixingJson>,
}

#[derive(Serialize)]
struct MixingJson {
    ess: Option<f64>,
    ess_tail: Option<f64>,
    r_hat: Option<f64>,
}

#[derive(Serialize)]
struct QuantileJson {
    level: f64,
    value: NumberJson,
}

#[derive(Serialize)]
struct NoteJson {
    kind: &'static str,
    message: String,
    line: Option<usize>,
    column: Option<usize>,
}

struct ValueJson<'a>(&'a Value);

impl Serialize for ValueJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Unit => serializer.serialize_unit(),
            Value::Scalar(Constant::Bool(holds)) => serializer.serialize_bool(*holds),
            Value::Scalar(Constant::Int(n)) => {
                RawValue::from_string(n.to_string()).map_err(S::Error::custom)?.serialize(serializer)
            }
            Value::Scalar(Constant::Real(r)) => serializer.serialize_f64(r.to_f64()),
            Value::Pair(_) => serializer.collect_seq(self.0.components().map(ValueJson)),
            Value::Array(elements) => serializer.collect_seq(elements.iter().map(ValueJson)),
            Value::Case(case, None) => serializer.serialize_str(case.name()),
            Value::Case(case, Some(array)) if case.sum.form == SumForm::Array => {
                ValueJson(array).serialize(serializer)
            }
            Value::Case(case, Some(payload)) => {
                let mut map = serializer.serialize_map(Some(1))?;
                map.serialize_entry(case.name(), &ValueJson(payload))?;
                map.end()
            }
        }
    }
}

fn number(number: &Number) -> NumberJson {
    NumberJson {
        exact: number.exact.as_ref().map(ToString::to_string),
        float: number.float,
        error: number.error,
    }
}

fn rows<'a>(rows: &'a [Row], answer: &Answer) -> Vec<RowJson<'a>> {
    rows.iter()
        .map(|row| RowJson {
            value: ValueJson(&row.value),
            text: answer.text(&row.value),
            probability: number(&row.probability),
        })
        .collect()
}

fn marginal<'a>(marginal: &'a Marginal, answer: &Answer) -> MarginalJson<'a> {
    let quantiles = marginal.spread.iter().flat_map(|spread| &spread.quantiles);
    MarginalJson {
        name: &marginal.name,
        mixing: answer.draws.as_ref().map(|_| MixingJson {
            ess: marginal.ess,
            ess_tail: marginal.ess_tail,
            r_hat: marginal.r_hat,
        }),
        masses: marginal.masses.as_deref().map(|listed| rows(listed, answer)),
        mean: marginal.mean.as_ref().map(number),
        variance: marginal.variance.as_ref().map(number),
        no_mean: marginal.no_mean.map(Absence::name),
        no_variance: marginal.no_variance.map(Absence::name),
        atoms: rows(&marginal.atoms, answer),
        constructors: marginal
            .constructors
            .iter()
            .map(|(case, share)| (case.name(), number(share)))
            .collect(),
        quantiles: quantiles
            .map(|(level, value)| QuantileJson { level: *level, value: number(value) })
            .collect(),
    }
}

fn note(kind: &'static str, note: &Note, source: Option<&Source>) -> NoteJson {
    let location = note.span.and_then(|span| source?.locate(span));
    NoteJson {
        kind,
        message: note.to_string(),
        line: location.map(|at| at.line),
        column: location.map(|at| at.column),
    }
}

pub(crate) fn to_text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}

pub(crate) fn answer(answer: &Answer, source: &Source, plan: Option<&[String]>) -> String {
    to_text(&AnswerJson {
        plan,
        engine: answer.engine.name(),
        accuracy: answer.accuracy.name(),
        errors: answer.errors().map(Claim::name),
        r#type: answer.result_type(),
        sweeps: answer.sweeps,
        draws: answer.draws.as_ref().map(|draws| draws.positions().count()),
        unlisted: answer.draws.as_ref().map(|_| number(&answer.unlisted(None))),
        evidence: answer.evidence.as_ref().map(number),
        log_evidence: answer.log_evidence,
        log_evidence_error: answer.log_evidence_error,
        posterior: answer.posterior.as_deref().map(|listed| rows(listed, answer)),
        marginals: answer.marginals.iter().map(|each| marginal(each, answer)).collect(),
        warnings: answer
            .warnings
            .iter()
            .map(|warning| note(warning.kind().name(), &warning.note, Some(source)))
            .collect(),
    })
}

pub(crate) fn error(error: &Error, source: Option<&Source>) -> String {
    #[derive(Serialize)]
    struct Failure {
        error: NoteJson,
    }
    to_text(&Failure { error: note(error.kind().name(), &error.note, source) })
}
