//! Theorem 1 of [IS]: `kernel(S ⊙ T) = kernel(T) ∘ kernel(S)`, in sequence and in parallel.
//!
//! `S` is one statement, chosen at random, and `T` is all that follows it. Those before it give the environment.

use super::outcome::{Outcome, same};
use crate::check::dice::Dice;
use crate::check::subject::Subject;
use crate::events::{Interpreter, Order};
use crate::measure::Finite;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (program, budget, mut dice) =
        (&subject.fun()?.core, subject.budget(), Dice::new(subject.conditions.seed));
    let (mut interpreter, mut statements) =
        (Interpreter::new(program, &budget), &program.body.statements[..]);
    let Some(mut environment) = subject.inputs.iter().next().map(|(inputs, _)| program.environment(inputs))
    else {
        return Ok(());
    };
    let mut skipped = dice.below(statements.len().max(1));
    while let [statement, rest @ ..] = statements {
        let first = interpreter.statement(statement)?;
        let results: Vec<_> = first.kernel(&environment, &budget)?.into_masses().collect();
        if skipped > 0 && !results.is_empty() {
            (environment, statements, skipped) =
                (environment.add(statement.variable, dice.pick(&results).0), rest, skipped - 1);
            continue;
        }
        let (second, mut expected) = (interpreter.block(rest, &program.body.result)?, Finite::zero());
        let chains = second.chains_to_returns();
        for (value, weight) in results {
            expected = expected
                + chains
                    .kernel(&environment.clone().add(statement.variable, value), &budget)?
                    .scaled(&weight);
        }
        return [("the parallel composition", Order::Parallel), ("the sequential one", Order::Sequential)]
            .into_iter()
            .try_for_each(|(name, order)| {
                let composed = subject.with_fault(first.clone().compose(
                    statement.variable,
                    order,
                    second.clone(),
                    &budget,
                )?);
                same(
                    (name, &composed.kernel(&environment, &budget)?),
                    ("the composed kernels", &expected),
                    |value| format!("the result {value}"),
                )
            });
    }
    Ok(())
}
