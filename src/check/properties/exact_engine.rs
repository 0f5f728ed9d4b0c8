//! The exact engine gives the oracle's measure, marginals and diagnosis, whichever of its techniques it uses.

use super::{Outcome, Subject, Verdict, same, unless};
use crate::base::{Rational, Value};
use crate::check::generate::Dice;
use crate::fun::Inputs;
use crate::graph::FactorGraph;
use crate::infer::answer::{Answer, Marginal, Number, Row};
use crate::infer::exact::{Compiled, Context, Numbers, Technique};
use crate::infer::{Engine, Options, diagnosis};
use crate::measure::Finite;

/// Once as `eval` runs it, and once with each technique forced on, forced off or left alone at random.
pub(super) fn check(subject: &Subject) -> Outcome {
    let (_, expected) = subject.meaning()?;
    let (graph, mut dice) = (subject.graph()?, Dice::new(subject.conditions.seed ^ 1));
    let forced = Technique::ALL
        .into_iter()
        .filter_map(|technique| dice.pick(&[None, Some(true), Some(false)]).map(|is_on| (technique, is_on)));
    let contexts = [Context::default(), Context { forced: forced.collect(), ..Context::default() }];
    for (inputs, weight) in subject.inputs.iter() {
        let own = expected.iter().filter(|((own, _), _)| own == inputs);
        let oracle: Finite<_> = own.map(|((_, result), mass)| (result.clone(), mass / weight)).collect();
        at_inputs(subject, &graph, inputs, &oracle, &contexts)?;
    }
    contexts.into_iter().for_each(|context| subject.techniques.borrow_mut().extend(context.used.take()));
    Ok(())
}

fn at_inputs(
    subject: &Subject,
    graph: &FactorGraph,
    inputs: &Inputs,
    oracle: &Finite<Value>,
    contexts: &[Context],
) -> Outcome {
    let (interface, state) = (&graph.interface, graph.interface.lift(inputs));
    let differs = |what: &str| format!("the exact engine has another {what}{}", subject.bindings(inputs));
    let places = |diagnosis: diagnosis::Diagnosis| {
        let blamed = oracle.is_empty().then(|| diagnosis.zero_evidence().note.span);
        (diagnosis.warnings().map(|warning| warning.note.span).collect::<Vec<_>>(), blamed)
    };
    let followed = places(diagnosis::follow(&subject.imp, Finite::dirac(state.clone()), subject.budget())?);
    let right = (!oracle.is_empty()).then(|| {
        Answer::exact(Engine::Oracle, interface.result_type.clone(), interface.components(), oracle, true)
    });
    for context in contexts {
        let compiled = Compiled::new(graph, &state, context)?;
        let measure = compiled
            .measure()?
            .ok_or_else(|| Verdict::Skipped("a branch has irrational weights".to_owned()))?;
        same(("the oracle", oracle), ("the exact engine", &measure), |result| {
            subject.describe(&(inputs.clone(), result.clone()))
        })?;
        unless(places(compiled.diagnosis(oracle.is_empty())?) == followed, || {
            differs("place for lost mass or zero evidence")
        })?;
        for (numbers, marginals_only) in
            [(Numbers::Fractions, true), (Numbers::Doubles, true), (Numbers::Doubles, false)]
        {
            let Some(right) = &right else { break };
            let found = compiled.figures(&Options { marginals_only, ..Options::default() }, numbers)?;
            let agreement = found.map_or(Err("evidence".to_owned()), |found| agree(right, &found));
            agreement.map_err(|what| {
                Verdict::Failed(differs(&format!("{what} in {}", format!("{numbers:?}").to_lowercase())))
            })?;
        }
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
