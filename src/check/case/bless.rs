//! An outcome as `// expect` lines.

use super::expectation::error_text;
use super::quantity::Moment;
use crate::base::{Absence, Rational, Result, Source, WarningKind};
use crate::infer::answer::{Answer, Marginal, Number};

/// A fraction longer than this is blessed as a decimal, to keep the case readable.
const LONGEST_BLESSED_FRACTION: usize = 400;

/// A posterior with more rows than this is blessed by its marginals.
const MOST_BLESSED_ROWS: usize = 50;

/// The `// expect` lines that state an outcome.
pub(crate) fn expectation_lines(outcome: &Result<Answer>, source: &Source) -> Vec<String> {
    let statements = match outcome {
        Ok(answer) => answer_statements(answer),
        Err(error) => vec![error_text(error, source)],
    };
    statements.into_iter().map(|statement| format!("// expect {statement}")).collect()
}

fn short_fraction(number: &Number) -> Option<String> {
    number.exact.as_ref().map(Rational::to_string).filter(|text| text.len() <= LONGEST_BLESSED_FRACTION)
}

fn near_statement(quantity: &str, float: f64, error: Option<f64>) -> String {
    let tolerance = (4.0 * error.unwrap_or(0.0)).max(1e-9 * float.abs()).max(1e-12);
    format!("{quantity} ~ {float:?} within {tolerance:.0e}")
}

fn answer_statements(answer: &Answer) -> Vec<String> {
    // Irrational weights may cancel for the oracle, but the engines for finite programs then work in doubles.
    let may_be_doubles =
        answer.posterior.is_some() && answer.evidence.as_ref().is_some_and(|it| it.exact.is_none());
    let figure_statement = |quantity: String, number: &Number| {
        short_fraction(number).filter(|_| !may_be_doubles).map_or_else(
            || near_statement(&quantity, number.float, number.error),
            |text| format!("{quantity} = {text}"),
        )
    };
    let mut statements = Vec::new();
    match answer.evidence.as_ref().and_then(short_fraction) {
        Some(fraction) => statements.push(format!("evidence = {fraction}")),
        None => statements.extend(
            answer.log_evidence.map(|float| near_statement("log-evidence", float, answer.log_evidence_error)),
        ),
    }
    if let Some(rows) = answer.posterior.as_ref().filter(|rows| rows.len() <= MOST_BLESSED_ROWS) {
        statements
            .extend(rows.iter().map(|row| figure_statement(format!("P({})", row.value), &row.probability)));
    } else {
        for marginal @ Marginal { name, masses, mean, .. } in &answer.marginals {
            let rows =
                masses.iter().filter(|rows| rows.len() <= MOST_BLESSED_ROWS || mean.is_none()).flatten();
            statements.extend(
                rows.map(|row| figure_statement(format!("P({name} = {})", row.value), &row.probability)),
            );
            for moment in Moment::ALL {
                let figure =
                    moment.of(marginal).and_then(Result::ok).filter(|number| number.float.is_finite());
                statements.extend(
                    figure.map(|number| figure_statement(format!("{}({name})", moment.name()), number)),
                );
            }
        }
    }
    for marginal in &answer.marginals {
        let is_divergent = |moment: &Moment| moment.of(marginal) == Some(Err(Absence::Divergent));
        let divergent = Moment::ALL.into_iter().filter(is_divergent);
        statements.extend(divergent.map(|moment| format!("no {}({})", moment.name(), marginal.name)));
    }
    let warned = WarningKind::ALL
        .into_iter()
        .filter(|kind| answer.warnings.iter().any(|warning| warning.kind() == *kind));
    statements.extend(warned.map(|kind| format!("warning {}", kind.name())));
    statements.extend(answer.warnings.is_empty().then(|| "no warning".to_owned()));
    statements
}
