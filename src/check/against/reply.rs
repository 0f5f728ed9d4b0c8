//! What another implementation says of a program, read from Fundenote's JSON.

use serde_json::Value as Json;

use crate::base::name::excerpt;
use crate::base::{Claim, ErrorKind, Rational, Type, Value};
use crate::fun::data::literal_value;
use crate::infer::answer::Number;

pub(super) enum Reply {
    Answer(Claims),
    /// The kind is absent if it is none of ours.
    Error(Option<ErrorKind>, String),
}

#[derive(Default)]
pub(super) struct Claims {
    pub posterior: Option<Vec<(Value, Number)>>,
    pub evidence: Option<Number>,
    pub log_evidence: Option<f64>,
    pub log_evidence_error: Option<f64>,
    pub marginals: Vec<ClaimedMarginal>,
    /// From a sampler, how many independent draws its figures are worth.
    pub draws: Option<f64>,
}

pub(super) struct ClaimedMarginal {
    pub name: String,
    pub mean: Option<Number>,
    pub variance: Option<Number>,
    /// These are read once the name has shown their type.
    masses: Option<Vec<Json>>,
}

impl ClaimedMarginal {
    pub fn masses(&self, ty: &Type) -> Reading<Option<Vec<(Value, Number)>>> {
        self.masses.as_ref().map(|rows| rows.iter().map(|own| row(own, ty)).collect()).transpose()
    }
}

/// What is wrong with the form of a reply.
pub(super) type Reading<T> = Result<T, String>;

pub(super) fn field<'a>(object: &'a Json, name: &str) -> Option<&'a Json> {
    object.get(name).filter(|own| !own.is_null())
}

fn double(object: &Json, name: &str) -> Reading<Option<f64>> {
    field(object, name).map(|own| own.as_f64().ok_or(format!("`{name}` is not a number"))).transpose()
}

pub(super) fn list<'a>(object: &'a Json, name: &str) -> Reading<Option<&'a Vec<Json>>> {
    field(object, name).map(|own| own.as_array().ok_or(format!("`{name}` is not a list"))).transpose()
}

pub(super) fn text(json: &Json) -> String {
    json.as_str().map_or_else(|| json.to_string(), str::to_owned)
}

/// `{exact, float, error}`, or a bare double, or a string with a fraction or with what JSON has no number for.
pub(super) fn number(json: &Json) -> Reading<Number> {
    if let Some(word @ ("nan" | "inf" | "-inf")) = json.as_str() {
        return Ok(Number::approximate(word.parse().unwrap_or(f64::NAN)));
    }
    match (
        field(json, "exact").or(json.is_string().then_some(json)),
        double(json, "float")?.or(json.as_f64()),
    ) {
        (Some(exact), _) => text(exact)
            .trim()
            .parse::<Rational>()
            .map(Number::from)
            .map_err(|_| format!("`{}` is not a fraction", excerpt(&text(exact)))),
        (None, Some(float)) => {
            Ok(Number::within(float, double(json, "error")?.map(f64::abs), Claim::Estimated))
        }
        (None, None) => Err(format!("{} has neither `exact` nor `float`", excerpt(&json.to_string()))),
    }
}

pub(super) fn value(json: &Json, ty: &Type) -> Reading<Value> {
    let written = text(json);
    literal_value(&written, ty)
        .ok_or_else(|| format!("`{}` is not a value of type `{ty}`", excerpt(&written)))
}

pub(super) fn parse(output: &str) -> Reading<Json> {
    let output = output.trim_start_matches('\u{feff}').trim();
    serde_json::from_str(output).map_err(|cause| match output {
        "" => "it prints nothing".to_owned(),
        _ => format!("`{}` is not JSON: {cause}", excerpt(&output.replace(['\n', '\r', '\t'], " "))),
    })
}

fn row(json: &Json, ty: &Type) -> Reading<(Value, Number)> {
    let value = value(field(json, "text").ok_or("a row has no `text`")?, ty)?;
    let probability = number(field(json, "probability").unwrap_or(json))?;
    // Inclusion and exclusion in doubles may leave a probability just below 0.
    if probability.float < -1e-9 {
        return Err(format!("the probability of `{}` is negative", excerpt(&value.to_string())));
    }
    Ok((value, probability))
}

impl Reply {
    /// `ty` is the type of the program's result.
    pub fn of_json(json: &Json, ty: &Type) -> Reading<Self> {
        if let Some(error) = field(json, "error") {
            let kind = text(field(error, "kind").unwrap_or(error));
            let message =
                field(error, "message").map_or(String::new(), |message| format!(": {}", text(message)));
            return Ok(Self::Error(
                ErrorKind::ALL.into_iter().find(|own| own.name() == kind),
                kind + &message,
            ));
        }
        if json.get("posterior").is_none() {
            return Err("the JSON has neither `posterior` nor `error`".to_owned());
        }
        let marginals = list(json, "marginals")?.map_or(&[][..], |own| own);
        let figure = |object: &Json, name: &str| {
            field(object, name)
                .filter(|own| own.get("float") != Some(&Json::Null) || field(own, "exact").is_some())
                .map(number)
                .transpose()
        };
        let marginal = |own: &Json| {
            Ok(ClaimedMarginal {
                name: field(own, "name").map(text).unwrap_or_default(),
                mean: figure(own, "mean")?,
                variance: figure(own, "variance")?,
                masses: list(own, "masses")?.cloned(),
            })
        };
        let mut draws = double(json, "draws")?.or(double(json, "samples")?);
        for object in marginals.iter().chain([json]) {
            draws = draws.zip(double(object, "ess")?).map(|(count, worth)| count.min(worth)).or(draws);
        }
        if draws.is_some_and(|count| count <= 0.0) {
            return Err("`draws` and `ess` must be positive".to_owned());
        }
        Ok(Self::Answer(Claims {
            posterior: list(json, "posterior")?
                .map(|rows| rows.iter().map(|own| row(own, ty)).collect())
                .transpose()?,
            evidence: figure(json, "evidence")?,
            log_evidence: double(json, "log_evidence")?,
            log_evidence_error: double(json, "log_evidence_error")?,
            marginals: marginals.iter().map(marginal).collect::<Reading<_>>()?,
            draws,
        }))
    }
}
