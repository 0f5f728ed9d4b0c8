//! What one `// expect` line states, and whether an outcome meets it.

use super::quantity::{self, Moment, Quantity};
use crate::base::name::{excerpt, nearest};
use crate::base::{Absence, Error, ErrorKind, Rational, Result, Source, WarningKind};
use crate::infer::answer::{Answer, Number};

pub(super) enum Expectation {
    Exactly(Quantity, Rational),
    Near { quantity: Quantity, value: f64, tolerance: f64 },
    NoMoment(Moment, String),
    Error { kind: Option<ErrorKind>, line: Option<usize> },
    Warning(WarningKind),
    NoWarning,
}

/// The kind with this name.
fn kind<K: Copy>(name: &str, of: &str, kinds: &[K], name_of: fn(K) -> &'static str) -> Result<K, String> {
    let names = || kinds.iter().map(|kind| name_of(*kind));
    kinds.iter().copied().find(|kind| name_of(*kind) == name).ok_or_else(|| {
        let hint = match nearest(name, names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the kinds are `{}`", names().collect::<Vec<_>>().join("`, `")),
        };
        format!("`{}` is no kind of {of}; {hint}", excerpt(name))
    })
}

fn unfit(text: &str, wanted: &str) -> String {
    match text.trim() {
        "" => format!("{wanted} is missing"),
        text => format!("`{}` is not {wanted}", excerpt(text)),
    }
}

impl Expectation {
    /// The error says which part is at fault.
    pub fn parse(text: &str) -> Result<Self, String> {
        let error_kind = |name| kind(name, "error", &ErrorKind::ALL, ErrorKind::name).map(Some);
        let line = |words: &[&str]| match words {
            [] => Ok(None),
            ["at", "line", line] => line.parse().map(Some).map_err(|_| unfit(line, "a line number")),
            _ => Err(unfit(&words.join(" "), "of the form `at line 4`")),
        };
        Ok(match &text.split_whitespace().collect::<Vec<_>>()[..] {
            [] => return Err("it states nothing".to_owned()),
            ["no", "warning"] => Self::NoWarning,
            ["no", ..] => match (Quantity::parse(text["no".len()..].trim()), &text["no".len()..]) {
                (Ok(Quantity::Moment(moment, name)), _) => Self::NoMoment(moment, name),
                (_, rest) => return Err(unfit(rest, "`warning`, `mean(…)` or `variance(…)`")),
            },
            ["warning"] => return Err("the kind of warning is missing".to_owned()),
            ["warning", name @ ..] => {
                Self::Warning(kind(&name.join(" "), "warning", &WarningKind::ALL, WarningKind::name)?)
            }
            ["error", place @ ..] if matches!(place, [] | ["at", ..]) => {
                Self::Error { kind: None, line: line(place)? }
            }
            ["error", name, place @ ..] => Self::Error { kind: error_kind(name)?, line: line(place)? },
            _ => Self::figure(text)?,
        })
    }

    fn figure(text: &str) -> Result<Self, String> {
        // A sign within the brackets belongs to the quantity.
        let after_brackets = text.rfind(')').unwrap_or(0);
        let sign = text[after_brackets..].find(['=', '~']).map(|at| at + after_brackets);
        let Some(sign) =
            sign.or_else(|| text.rfind(['=', '~']).filter(|at| text[..*at].trim().ends_with(')')))
        else {
            return Err(match Quantity::parse(text) {
                Ok(_) => format!("`{}` has no `=` or `~` and value after it", excerpt(text)),
                Err(problem) if !text.contains(' ') => problem,
                Err(_) => format!("`{}` has no `=` or `~` after a figure", excerpt(text)),
            });
        };
        let (quantity, value) = (Quantity::parse(text[..sign].trim())?, &text[sign + 1..]);
        let finite = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        match (text[sign..].starts_with('='), value.split_once("within")) {
            (true, None) => {
                let value = value.trim().parse().map_err(|_| unfit(value, "a fraction or a decimal"))?;
                Ok(Self::Exactly(quantity, value))
            }
            (true, Some(_)) => Err("`within` goes with `~`, not with `=`".to_owned()),
            (false, None) => Err("`~` needs `within` and a tolerance after the value".to_owned()),
            (false, Some((value, tolerance))) => Ok(Self::Near {
                quantity,
                value: finite(value).ok_or_else(|| unfit(value, "a decimal"))?,
                tolerance: (finite(tolerance).filter(|tolerance| *tolerance >= 0.0))
                    .ok_or_else(|| unfit(tolerance, "a tolerance of 0 or more"))?,
            }),
        }
    }

    /// What was found instead, unless the claim holds.
    pub fn check(&self, outcome: &Result<Answer>, source: &Source) -> Result<(), String> {
        let unless = |holds: bool, found: String| if holds { Ok(()) } else { Err(format!("got {found}")) };
        match (self, outcome) {
            (Self::Error { kind, line }, Err(error)) => {
                let found = error.location(source).map(|at| at.line);
                unless(
                    kind.is_none_or(|kind| kind == error.kind()) && (line.is_none() || *line == found),
                    describe(error, source),
                )
            }
            (Self::Error { .. }, Ok(_)) => unless(false, "an answer".to_owned()),
            (_, Err(error)) => unless(false, describe(error, source)),
            (Self::Warning(_) | Self::NoWarning, Ok(answer)) => {
                let kinds: Vec<_> = answer.warnings.iter().map(|warning| warning.kind().name()).collect();
                let holds = if let Self::Warning(kind) = self {
                    kinds.contains(&kind.name())
                } else {
                    kinds.is_empty()
                };
                unless(
                    holds,
                    if kinds.is_empty() {
                        "no warning".to_owned()
                    } else {
                        format!("warning {}", kinds.join(", "))
                    },
                )
            }
            (Self::NoMoment(moment, name), Ok(answer)) => match quantity::moment(answer, *moment, name)? {
                Ok(figure) => unless(false, format!("{:?}", figure.float)),
                Err(absence) => unless(absence != Absence::TooLarge, "one too large for a double".to_owned()),
            },
            (Self::Exactly(quantity, value), Ok(answer)) => match quantity.read(answer)? {
                Number { exact: Some(exact), .. } => {
                    unless(exact == *value, excerpt(&exact.to_string()).into_owned())
                }
                Number { float, .. } => unless(false, format!("{float:?}, which is not exact")),
            },
            (Self::Near { quantity, value, tolerance }, Ok(answer)) => {
                let found = quantity.read(answer)?.float;
                unless((found - value).abs() <= *tolerance, format!("{found:?}"))
            }
        }
    }
}

/// An error as an expectation states it.
pub(super) fn error_text(error: &Error, source: &Source) -> String {
    let place = error.location(source).map_or(String::new(), |at| format!(" at line {}", at.line));
    format!("error {}{place}", error.kind().name())
}

fn describe(error: &Error, source: &Source) -> String {
    format!("{}: {error}", error_text(error, source))
}
