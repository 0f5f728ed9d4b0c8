//! Puts the answers of independent parts together.

use super::division::{Division, Part};
use crate::base::{Claim, Rational, Value, limits};
use crate::infer::answer::{Accuracy, Answer, Marginal, Number, Row};
use crate::infer::{Engine, Options};

fn product(a: &Number, b: &Number) -> Number {
    if let Some((a, b)) = a.exact.as_ref().zip(b.exact.as_ref()) {
        return (a * b).into();
    }
    let (float, margin) = (a.float * b.float, 1.0 + 8.0 * f64::EPSILON);
    let error = a.error.zip(b.error).map(|(of_a, of_b)| {
        (of_a * (b.float + of_b) + of_b * a.float + float * f64::EPSILON) * margin + 4.0 * 0_f64.next_up()
    });
    Number::within(float, error, a.kind.max(b.kind))
}

/// With its logarithm and the error of that. It is worked out in logarithms, since one factor may pass the doubles.
fn evidence(answers: &[&Answer]) -> Option<(Number, f64, Option<f64>)> {
    let factors = answers.iter().map(|answer| answer.evidence.as_ref()).collect::<Option<Vec<_>>>()?;
    if let Some(fractions) = factors.iter().map(|factor| factor.exact.as_ref()).collect::<Option<Vec<_>>>() {
        let whole = fractions.into_iter().fold(Rational::ONE, |whole, factor| &whole * factor);
        return Some((whole.clone().into(), whole.ln(), None));
    }
    let (mut logarithm, mut error) = (0.0, Some(0.0));
    for (answer, factor) in answers.iter().zip(&factors) {
        logarithm += answer.log_evidence?;
        let rounding = (16.0 * (1.0 + answer.log_evidence?.abs()) + f64::abs(logarithm)) * f64::EPSILON;
        let more = if factor.exact.is_some() { Some(0.0) } else { answer.log_evidence_error };
        error = error.zip(more).map(|(error, more)| error + more + rounding);
    }
    let claim = factors.iter().map(|factor| factor.kind).max().unwrap_or(Claim::Proved);
    let width = error.map(|error| logarithm.exp() * (error.exp_m1() + 2.0 * f64::EPSILON) + 0_f64.next_up());
    Some((Number::within(logarithm.exp(), width, claim), logarithm, error))
}

fn joint(division: &Division, solved: &[(Part, Answer)]) -> Option<Vec<Row>> {
    let listed = solved.iter().filter(|(part, _)| !part.components.is_empty());
    let listed =
        listed.map(|(part, answer)| Some((part, answer.posterior.as_ref()?))).collect::<Option<Vec<_>>>()?;
    let count = listed.iter().fold(1, |count: usize, (_, rows)| count.saturating_mul(rows.len()));
    let row = |mut position: usize| {
        let (mut values, mut probability) =
            (vec![Value::Unit; division.components.len()], Number::from(Rational::ONE));
        for (part, rows) in &listed {
            let (row, mut places) = (&rows[position % rows.len()], part.components.iter());
            row.value.for_each_component(&mut |value| {
                places.next().into_iter().for_each(|place| values[*place] = value.clone())
            });
            (probability, position) = (product(&probability, &row.probability), position / rows.len());
        }
        Row { value: division.program.interface.result.assemble(&mut values.into_iter()), probability }
    };
    let mut rows: Vec<_> = (count <= limits::POSTERIOR_ROWS).then(|| (0..count).map(row).collect())?;
    rows.sort_by(|a, b| a.value.cmp(&b.value));
    Some(rows)
}

/// It bears the name and the accuracy of the least accurate.
pub(super) fn merged(division: &Division, mut solved: Vec<(Part, Answer)>, options: &Options) -> Answer {
    let answers: Vec<_> = solved.iter().map(|(_, answer)| answer).collect();
    let (evidence, interface) = (evidence(&answers), &division.program.interface);
    let posterior = joint(division, &solved).filter(|_| !options.marginals_only);
    let (mut marginals, mut warnings) = (Vec::new(), interface.warnings.clone());
    for (part, answer) in &mut solved {
        let is_accurate = answer.accuracy != Accuracy::Approximate;
        let marked = answer.marginals.drain(..).map(|marginal| Marginal { is_accurate, ..marginal });
        marginals.extend(part.components.iter().copied().zip(marked));
        for warning in answer.warnings.drain(..) {
            warnings.extend((!warnings.contains(&warning)).then_some(warning));
        }
    }
    marginals.sort_by_key(|(position, _)| *position);
    let rank = |answer: &Answer| (answer.accuracy as u8, answer.engine != Engine::Exact);
    let weakest = solved.into_iter().map(|(_, answer)| answer).max_by_key(rank).expect("a model has a part");
    Answer {
        log_evidence: evidence.as_ref().map(|(_, logarithm, _)| *logarithm),
        log_evidence_error: evidence.as_ref().and_then(|(.., error)| *error),
        evidence: evidence.map(|(number, ..)| number),
        posterior,
        marginals: marginals.into_iter().map(|(_, marginal)| marginal).collect(),
        warnings,
        ty: interface.result_type.clone(),
        ..weakest
    }
}
