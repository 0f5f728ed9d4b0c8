//! The exact engine gives the oracle's measure, marginals and diagnosis, whichever of its techniques it uses.

use super::{Outcome, Subject, Verdict, same, unless};
use crate::base::{Rational, Value};
use crate::check::generate::Dice;
use crate::imp::lifetimes;
use crate::infer::answer::{Answer, Marginal, Number, Row};
use crate::infer::exact::{Compiled, Context, Numbers, Technique};
use crate::infer::{Engine, Options, diagnosis};
use crate::measure::Finite;

/// Once as `eval` runs it, and once with each technique forced on, forced off or left alone at random.
pub(super) fn check(subject: &Subject) -> Outcome {
    let expected = match subject.fun {
        Some(_) => subject.denotation()?.clone(),
        None => subject.interpret(&subject.imp, &lifetimes::shortest(&subject.imp))?,
    };
    let (graph, mut dice) = (subject.graph()?, Dice::new(subject.conditions.seed ^ 1));
    let forced = Technique::ALL
        .into_iter()
        .filter_map(|technique| dice.pick(&[None, Some(true), Some(false)]).map(|is_on| (technique, is_on)));
    for forced in [Vec::new(), forced.collect()] {
        let context = Context { forced, ..Context::default() };
        for (inputs, weight) in subject.inputs.iter() {
            let own = expected.iter().filter(|((own, _), _)| own == inputs);
            let oracle: Finite<_> = own.map(|((_, result), mass)| (result.clone(), mass / weight)).collect();
            let state = graph.interface.lift(inputs);
            let compiled = Compiled::new(&graph, &state, &context)?;
            let describe = |result: &Value| subject.describe(&(inputs.clone(), result.clone()));
            let measure = compiled
                .measure(Numbers::Fractions)?
                .ok_or_else(|| Verdict::Skipped("a branch has irrational weights".to_owned()))?;
            same(("the oracle", &oracle), ("the exact engine", &measure), describe)?;

            let followed = diagnosis::follow(&subject.imp, Finite::dirac(state), subject.budget())?;
            let diagnosed = compiled.diagnosis(oracle.is_empty())?;
            let places = |diagnosis: &diagnosis::Diagnosis| {
                let blamed = oracle.is_empty().then(|| diagnosis.zero_evidence().note.span);
                (diagnosis.warnings().map(|warning| warning.note.span).collect::<Vec<_>>(), blamed)
            };
            unless(places(&followed) == places(&diagnosed), || {
                format!(
                    "the exact engine places lost mass or zero evidence elsewhere{}",
                    subject.bindings(inputs)
                )
            })?;

            if !oracle.is_empty() {
                let interface = &graph.interface;
                let right = Answer::exact(
                    Engine::Oracle,
                    interface.result_type.clone(),
                    interface.components(),
                    &oracle,
                    true,
                );
                for (numbers, marginals_only) in
                    [(Numbers::Fractions, true), (Numbers::Doubles, true), (Numbers::Doubles, false)]
                {
                    let answer =
                        compiled.answer(&Options { marginals_only, ..Options::default() }, numbers)?;
                    agree(&right, &answer).map_err(|what| {
                        Verdict::Failed(format!(
                            "in {numbers:?}, the exact engine has another {what}{}",
                            subject.bindings(inputs)
                        ))
                    })?;
                }
            }
        }
        subject.techniques.borrow_mut().append(&mut context.used.borrow_mut());
    }
    Ok(())
}

/// A fraction must be the true one, and a double must be within its stated error of it.
fn is_right(truth: &Number, found: &Number) -> bool {
    let (Some(truth), None) = (&truth.exact, &found.exact) else { return truth.exact == found.exact };
    let within = |(float, error): (Rational, Rational)| (&float - truth).abs() <= error;
    Rational::from_f64(found.float).zip(found.error.and_then(Rational::from_f64)).is_some_and(within)
}

/// Names the first part of the answer that is wrong.
fn agree(right: &Answer, found: &Answer) -> Result<(), String> {
    let figures = |a: &Option<Number>, b: &Option<Number>| {
        a.as_ref().map_or(b.is_none(), |a| b.as_ref().is_some_and(|b| is_right(a, b)))
    };
    let rows = |a: &[Row], b: &[Row]| {
        a.len() == b.len()
            && a.iter().zip(b).all(|(a, b)| a.value == b.value && is_right(&a.probability, &b.probability))
    };
    if !figures(&right.evidence, &found.evidence) || right.marginals.len() != found.marginals.len() {
        return Err("evidence".to_owned());
    }
    if right.posterior.as_ref().zip(found.posterior.as_ref()).is_some_and(|(a, b)| !rows(a, b)) {
        return Err("posterior".to_owned());
    }
    let differs = |(a, b): &(&Marginal, &Marginal)| {
        !(a.masses.as_ref().zip(b.masses.as_ref()).is_some_and(|(a, b)| rows(a, b))
            && figures(&a.mean, &b.mean)
            && figures(&a.variance, &b.variance))
    };
    right
        .marginals
        .iter()
        .zip(&found.marginals)
        .find(differs)
        .map_or(Ok(()), |(marginal, _)| Err(format!("marginal for `{}`", marginal.name)))
}
