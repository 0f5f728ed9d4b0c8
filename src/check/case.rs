//! Case files: programs whose `// expect` comments state their answer.

use crate::base::name::{excerpt, suggestion};
use crate::base::{BaseType, Error, ErrorKind, Rational, Result, Source, Span, Type, Value, WarningKind};
use crate::fun::data::literal_value;
use crate::infer::answer::{Answer, Marginal, Number, Row};

const FORMS: &str = "write `evidence = 3/4`, `P(true) = 1/3`, `P(x = 2) = 1/6`, `mean(x) ~ 0.5 within 1e-6`, \
                     `error type at line 4`, `warning lost-mass` or `no warning`";

/// A fraction longer than this is blessed as a decimal, to keep the case readable.
const LONGEST_BLESSED_FRACTION: usize = 400;

/// A posterior with more rows than this is blessed by its marginals.
const MOST_BLESSED_ROWS: usize = 50;

enum Quantity {
    Evidence,
    LogEvidence,
    Joint(String),
    Mass { name: String, value: String },
    Mean(String),
    Variance(String),
}

enum Claim {
    Exactly(Quantity, Rational),
    Near { quantity: Quantity, value: f64, tolerance: f64 },
    Error { kind: Option<ErrorKind>, line: Option<usize> },
    Warning(WarningKind),
    NoWarning,
}

/// The directives in a case file.
pub(crate) struct Case {
    /// Extra arguments to `eval`, and where the first of them stands.
    pub arguments: Vec<String>,
    pub arguments_span: Span,
    /// Each claim with its text.
    claims: Vec<(Claim, String)>,
}

impl Quantity {
    fn parse(text: &str) -> Option<Self> {
        let inside = |function: &str| {
            Some(text.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')')?.trim().to_owned())
        };
        let probability = |inside: String| {
            let outside_quotes = |sign: &str| {
                inside
                    .match_indices(sign)
                    .map(|(at, _)| at)
                    .find(|at| inside[..*at].matches("``").count().is_multiple_of(2))
            };
            match outside_quotes(" = ").map(|at| at + 1).or_else(|| outside_quotes("=")) {
                Some(at) => Self::Mass {
                    name: inside[..at].trim().to_owned(),
                    value: inside[at + 1..].trim().to_owned(),
                },
                None => Self::Joint(inside),
            }
        };
        match text {
            "evidence" => Some(Self::Evidence),
            "log-evidence" => Some(Self::LogEvidence),
            _ => (inside("P").map(probability))
                .or_else(|| inside("mean").map(Self::Mean))
                .or_else(|| inside("variance").map(Self::Variance)),
        }
    }

    /// The figure in an answer, or why it has none.
    fn read(&self, answer: &Answer) -> Result<Number, String> {
        let marginal = |name: &str| -> Result<&Marginal, String> {
            let names = answer.marginals.iter().map(|marginal| &*marginal.name);
            let hint = || suggestion(name, names, "`fundenote eval --marginals` lists them");
            answer.marginal(name).ok_or_else(|| format!("there is no marginal `{name}`; {}", hint()))
        };
        let mass = |rows: Option<&[Row]>, text: &str, ty: &Type| -> Result<Option<Number>, String> {
            let state = if let Type::Sum(sum) = ty {
                sum.case_named(text).filter(|case| case.payload().is_none())
            } else {
                None
            };
            let value = state
                .map(|case| Value::Case(case, None))
                .or_else(|| literal_value(text, ty))
                .ok_or_else(|| format!("`{text}` is not a value of type `{ty}`"))?;
            let find =
                |rows: &[Row]| rows.iter().find(|row| row.value == value).map(|row| row.probability.clone());
            Ok(rows.map(|rows| find(rows).unwrap_or_else(|| Rational::ZERO.into())))
        };
        let figure = match self {
            Self::Evidence => answer.evidence.clone(),
            Self::LogEvidence => answer.log_evidence.map(|float| Number { exact: None, float, error: None }),
            Self::Joint(value) => mass(answer.posterior.as_deref(), value, &answer.ty)?,
            Self::Mass { name, value } => marginal(name).and_then(|found| {
                let is_continuous = matches!(found.ty, Type::Base(BaseType::Real)) && !found.atoms.is_empty();
                mass(found.masses.as_deref().or(is_continuous.then_some(&found.atoms)), value, &found.ty)
            })?,
            Self::Mean(name) => marginal(name)?.mean.clone(),
            Self::Variance(name) => marginal(name)?.variance.clone(),
        };
        figure.ok_or_else(|| "the answer has no such figure".to_owned())
    }
}

impl Claim {
    fn parse(text: &str) -> Option<Self> {
        let error_kind = |name: &str| ErrorKind::ALL.into_iter().find(|kind| kind.name() == name);
        let finite = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        Some(match text.split_whitespace().collect::<Vec<_>>()[..] {
            ["no", "warning"] => Self::NoWarning,
            ["warning", name] => {
                Self::Warning(WarningKind::ALL.into_iter().find(|kind| kind.name() == name)?)
            }
            ["error"] => Self::Error { kind: None, line: None },
            ["error", name] => Self::Error { kind: Some(error_kind(name)?), line: None },
            ["error", "at", "line", line] => Self::Error { kind: None, line: Some(line.parse().ok()?) },
            ["error", name, "at", "line", line] => {
                Self::Error { kind: Some(error_kind(name)?), line: Some(line.parse().ok()?) }
            }
            [.., "within", tolerance] => {
                let (quantity, value) = text.rsplit_once("within")?.0.rsplit_once('~')?;
                let tolerance = finite(tolerance).filter(|tolerance| *tolerance >= 0.0)?;
                Self::Near { quantity: Quantity::parse(quantity.trim())?, value: finite(value)?, tolerance }
            }
            _ => {
                let (quantity, value) = text.rsplit_once('=')?;
                Self::Exactly(Quantity::parse(quantity.trim())?, value.trim().parse().ok()?)
            }
        })
    }

    /// What was found instead, unless the claim holds.
    fn check(&self, outcome: &Result<Answer>, source: &Source) -> Result<(), String> {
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

fn error_claim(error: &Error, source: &Source) -> String {
    let place = error.location(source).map_or(String::new(), |at| format!(" at line {}", at.line));
    format!("error {}{place}", error.kind().name())
}

fn describe(error: &Error, source: &Source) -> String {
    format!("{}: {error}", error_claim(error, source))
}

impl Case {
    pub fn parse(source: &Source) -> Result<Self> {
        Self::read(source, true)
    }

    /// For a file that need not be a case, where a comment may start with "expect" and be only prose.
    pub fn parse_leniently(source: &Source) -> Result<Self> {
        Self::read(source, false)
    }

    fn read(source: &Source, is_strict: bool) -> Result<Self> {
        let mut case = Self { arguments: Vec::new(), arguments_span: Span::default(), claims: Vec::new() };
        let mut offset = 0;
        for line in source.text().split('\n') {
            let span = Span::new(offset, offset + line.len());
            offset += line.len() + 1;
            let comment =
                line.split_once("//").map_or("", |(_, comment)| comment.trim_start_matches('/').trim_start());
            let (word, rest) = comment.split_once(char::is_whitespace).unwrap_or((comment, ""));
            let rest = rest.replace(|c: char| c.is_whitespace(), " ").replace('−', "-");
            let (word, rest) = (word.trim_end_matches(':'), rest.trim());
            // Prose may start with "run", but an argument starts with a dash.
            if word == "run" && rest.starts_with('-') {
                if case.arguments.is_empty() {
                    case.arguments_span = span;
                }
                let unbalanced =
                    || Error::syntax(span, "a quote in these arguments is never closed").help("close it");
                case.arguments.extend(shlex::split(rest).ok_or_else(unbalanced)?);
            } else if word == "expect" && (is_strict || Claim::parse(rest).is_some()) {
                let claim = Claim::parse(rest)
                    .ok_or_else(|| Error::syntax(span, "this expectation cannot be read").help(FORMS))?;
                case.claims.push((claim, rest.to_owned()));
            }
        }
        Ok(case)
    }

    pub fn has_expectations(&self) -> bool {
        !self.claims.is_empty()
    }

    /// A line for each expectation that the outcome does not meet.
    pub fn differences(&self, outcome: &Result<Answer>, source: &Source) -> Vec<String> {
        let differ = |(claim, text): &(Claim, String)| {
            claim.check(outcome, source).err().map(|found| format!("expected {text}, {found}"))
        };
        let mut differences: Vec<_> = self.claims.iter().filter_map(differ).collect();
        differences.truncate(if outcome.is_err() { 1 } else { usize::MAX });
        differences
    }
}

/// The `// expect` lines that state an outcome.
pub(crate) fn expectation_lines(outcome: &Result<Answer>, source: &Source) -> Vec<String> {
    let claims = match outcome {
        Ok(answer) => answer_claims(answer),
        Err(error) => vec![error_claim(error, source)],
    };
    claims.into_iter().map(|claim| format!("// expect {claim}")).collect()
}

fn short_fraction(number: &Number) -> Option<String> {
    number.exact.as_ref().map(Rational::to_string).filter(|text| text.len() <= LONGEST_BLESSED_FRACTION)
}

fn near_claim(quantity: &str, float: f64, error: Option<f64>) -> String {
    let tolerance = (4.0 * error.unwrap_or(0.0)).max(1e-9 * float.abs()).max(1e-12);
    format!("{quantity} ~ {float:?} within {tolerance:.0e}")
}

fn figure_claim(quantity: String, number: &Number) -> String {
    short_fraction(number).map_or_else(
        || near_claim(&quantity, number.float, number.error),
        |text| format!("{quantity} = {text}"),
    )
}

fn answer_claims(answer: &Answer) -> Vec<String> {
    let mut claims = Vec::new();
    match answer.evidence.as_ref().and_then(short_fraction) {
        Some(fraction) => claims.push(format!("evidence = {fraction}")),
        None => claims.extend(
            answer.log_evidence.map(|float| near_claim("log-evidence", float, answer.log_evidence_error)),
        ),
    }
    if let Some(rows) = answer.posterior.as_ref().filter(|rows| rows.len() <= MOST_BLESSED_ROWS) {
        claims.extend(rows.iter().map(|row| figure_claim(format!("P({})", row.value), &row.probability)));
    } else {
        for Marginal { name, masses, mean, variance, .. } in &answer.marginals {
            let rows =
                masses.iter().filter(|rows| rows.len() <= MOST_BLESSED_ROWS || mean.is_none()).flatten();
            claims
                .extend(rows.map(|row| figure_claim(format!("P({name} = {})", row.value), &row.probability)));
            let moments = [("mean", mean), ("variance", variance)].into_iter();
            let finite = moments.filter_map(|(moment, number)| {
                Some((moment, number.as_ref().filter(|n| n.float.is_finite())?))
            });
            claims.extend(finite.map(|(moment, number)| figure_claim(format!("{moment}({name})"), number)));
        }
    }
    let warned = WarningKind::ALL
        .into_iter()
        .filter(|kind| answer.warnings.iter().any(|warning| warning.kind() == *kind));
    claims.extend(warned.map(|kind| format!("warning {}", kind.name())));
    claims.extend(answer.warnings.is_empty().then(|| "no warning".to_owned()));
    claims
}
