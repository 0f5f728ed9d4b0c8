//! The exact engine gives the oracle's measure, marginals and diagnosis, whichever of its techniques it uses.

use super::outcome::{Outcome, Verdict, both, same, unless};
use crate::base::{Constant, ErrorKind, Rational, Value};
use crate::check::comparison::{Comparison, Pair};
use crate::check::dice::Dice;
use crate::check::figures::{Figure, Figures};
use crate::check::subject::Subject;
use crate::fun::Inputs;
use crate::graph::FactorGraph;
use crate::infer::answer::Answer;
use crate::infer::exact::{Compiled, Context, Numbers, Technique};
use crate::infer::{Engine, Options, diagnosis};
use crate::measure::Finite;

/// Once as `eval` runs it, and once with each technique forced on, forced off or left alone at random.
pub(super) fn check(subject: &Subject) -> Outcome {
    let (graph, mut dice) = (subject.graph()?, Dice::new(subject.conditions.seed ^ 1));
    let forced = Technique::ALL
        .into_iter()
        .filter_map(|technique| dice.pick(&[None, Some(true), Some(false)]).map(|is_on| (technique, is_on)));
    let contexts = [Context::default(), Context { forced: forced.collect(), ..Context::default() }];
    let (name, meaning) = subject.meaning();
    // Where there is no measure, the engine must say so too.
    let run = |(inputs, _)| {
        Compiled::new(&graph, &graph.interface.lift::<Constant>(inputs), &contexts[0])?.measure().map(drop)
    };
    let is_undefined = meaning.as_ref().is_err_and(|error| error.kind() == ErrorKind::Undefined);
    let found = subject
        .inputs
        .iter()
        .filter(|_| is_undefined)
        .map(|(inputs, weight)| (&inputs[..], weight))
        .try_for_each(run);
    let (expected, ()) = both((name, meaning), ("the exact engine", found))?;
    for (inputs, weight) in subject.inputs.iter() {
        let points = expected.iter().filter(|((at, _), _)| at == inputs);
        let oracle: Finite<_> = points.map(|((_, result), mass)| (result.clone(), mass / weight)).collect();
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
        let answer = Answer::exact(
            Engine::Oracle,
            interface.result_type.clone(),
            interface.components(),
            oracle,
            true,
        );
        Figures::of_answer(&answer, Value::clone)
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
            if let Some(what) =
                found.map_or(Some("the evidence".to_owned()), |found| wrong_figure(right, &found))
            {
                let numbers = format!("{numbers:?}").to_lowercase();
                return Err(Verdict::Failed(differs(&format!("value for {what} in {numbers}"))));
            }
        }
    }
    Ok(())
}

/// A fraction must be the true one, and a double within its stated error of it. Only a joint posterior, and evidence
/// beyond the range of doubles, may be left out.
fn wrong_figure(right: &Figures, found: &Answer) -> Option<String> {
    let found = Figures::of_answer(found, Value::clone);
    let comparison = Comparison::of(right, &found);
    let lacking = comparison
        .lacking
        .iter()
        .find(|(part, figure)| part.name.is_some() || **figure == Figure::LogEvidence);
    let left_out =
        lacking.map(|(part, figure)| part.describe(figure)).or(comparison.undecided.first().cloned());
    let is_impossible = |pair: &Pair| {
        matches!(pair.figure, Figure::Mass(_)) && pair.truth.exact.as_ref().is_some_and(Rational::is_zero)
    };
    let difference = comparison.difference(|pair| pair.is_within_errors() && !is_impossible(pair));
    difference.map(|difference| difference.what).or(left_out)
}
