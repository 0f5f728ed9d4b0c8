//! The figure of an answer that an expectation is about.

use crate::base::name::{excerpt, suggestion};
use crate::base::{Absence, BaseType, Type, Value};
use crate::fun::data::literal_value;
use crate::infer::answer::{Answer, Marginal, Number, Row};

#[derive(Clone, Copy)]
pub(super) enum Moment {
    Mean,
    Variance,
}

pub(super) enum Quantity {
    Evidence,
    LogEvidence,
    Joint(String),
    Mass { name: String, value: String },
    Moment(Moment, String),
}

impl Moment {
    pub const ALL: [Self; 2] = [Self::Mean, Self::Variance];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mean => "mean",
            Self::Variance => "variance",
        }
    }

    /// Its figure, or why that is left out. `None` if the marginal is not of a number.
    pub fn of(self, marginal: &Marginal) -> Option<Result<&Number, Absence>> {
        let (figure, absence) = match self {
            Self::Mean => (&marginal.mean, marginal.no_mean),
            Self::Variance => (&marginal.variance, marginal.no_variance),
        };
        let is_number = matches!(marginal.ty, Type::Base(BaseType::Int | BaseType::Real));
        is_number.then(|| figure.as_ref().ok_or(absence.unwrap_or(Absence::Unknown)))
    }
}

fn marginal<'a>(answer: &'a Answer, name: &str) -> Result<&'a Marginal, String> {
    let names = answer.marginals.iter().map(|marginal| &*marginal.name);
    let hint = || suggestion(name, names, "`fundenote eval --marginals` lists them");
    answer.marginal(name).ok_or_else(|| format!("there is no marginal `{name}`; {}", hint()))
}

/// A moment's figure or the reason for its absence, unless there is no such number.
pub(super) fn moment<'a>(
    answer: &'a Answer,
    moment: Moment,
    name: &str,
) -> Result<Result<&'a Number, Absence>, String> {
    moment.of(marginal(answer, name)?).ok_or_else(|| format!("`{name}` is not a number"))
}

impl Quantity {
    /// What each starts with.
    pub const WORDS: [&str; 5] = ["evidence", "log-evidence", "P", "mean", "variance"];

    /// The error says what is wrong with the text.
    pub fn parse(text: &str) -> Result<Self, String> {
        let inside = |function: &str| {
            Some(text.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')')?.trim().to_owned())
        };
        let probability = |inside: String| {
            let outside_quotes = |sign: &str| {
                inside.match_indices(sign).map(|(at, _)| at).find(|at| {
                    inside[..*at].matches("``").count().is_multiple_of(2) && !inside[..*at].contains('"')
                })
            };
            match outside_quotes(" = ").map(|at| at + 1).or_else(|| outside_quotes("=")) {
                Some(at) => Self::Mass {
                    name: inside[..at].trim().to_owned(),
                    value: inside[at + 1..].trim().to_owned(),
                },
                None => Self::Joint(inside),
            }
        };
        let moment = |moment: Moment| inside(moment.name()).map(|name| Self::Moment(moment, name));
        let quantity = match text {
            "evidence" => Some(Self::Evidence),
            "log-evidence" => Some(Self::LogEvidence),
            _ => inside("P").map(probability).or_else(|| Moment::ALL.into_iter().find_map(moment)),
        };
        quantity.ok_or_else(|| match text.split('(').next().unwrap_or(text).trim() {
            "" => "it names no figure".to_owned(),
            function @ ("P" | "mean" | "variance") => {
                format!("`{}` is not of the form `{function}(…)`", excerpt(text))
            }
            other => {
                let hint = "the figures are `evidence`, `log-evidence`, `P(…)`, `mean(…)` and `variance(…)`";
                format!("`{}` is no figure; {}", excerpt(text), suggestion(other, Self::WORDS, hint))
            }
        })
    }

    /// The figure in an answer, or why it has none.
    pub fn read(&self, answer: &Answer) -> Result<Number, String> {
        let mass =
            |rows: Option<&[Row]>, text: &str, of: Option<&Marginal>| -> Result<Option<Number>, String> {
                let ty = of.map_or(&answer.ty, |marginal| &marginal.ty);
                let state = if let Type::Sum(sum) = ty {
                    sum.case_named(text).filter(|case| case.payload().is_none())
                } else {
                    None
                };
                let value = state
                    .map(|case| Value::Case(case, None))
                    .or_else(|| literal_value(text, ty))
                    .ok_or_else(|| format!("`{text}` is not a value of type `{ty}`"))?;
                let find = |rows: &[Row]| {
                    rows.iter().find(|row| row.value == value).map(|row| row.probability.clone())
                };
                Ok(rows.map(|rows| find(rows).unwrap_or_else(|| answer.unlisted(of))))
            };
        let figure = match self {
            Self::Evidence => answer.evidence.clone(),
            Self::LogEvidence => answer.log_evidence.map(Number::approximate),
            Self::Joint(value) => mass(answer.posterior.as_deref(), value, None)?,
            Self::Mass { name, value } => marginal(answer, name).and_then(|found| {
                let is_continuous = matches!(found.ty, Type::Base(BaseType::Real)) && !found.atoms.is_empty();
                mass(found.masses.as_deref().or(is_continuous.then_some(&found.atoms)), value, Some(found))
            })?,
            Self::Moment(kind, name) => {
                let left_out = |absence: Absence| format!("it is left out ({})", absence.reason());
                Some(moment(answer, *kind, name)?.map_err(left_out)?.clone())
            }
        };
        figure.ok_or_else(|| "the answer has no such figure".to_owned())
    }
}
