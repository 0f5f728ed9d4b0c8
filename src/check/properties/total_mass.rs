//! Lemma 1 of [IS]: without scores a program has mass 1, unless it loses some outside an operation's domain.

use super::outcome::{Outcome, unless};
use crate::base::{Rational, Value};
use crate::check::subject::Subject;
use crate::fun::core::Expr;
use crate::fun::kernel::Kernel;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (mut program, budget) = (subject.fun()?.core.clone(), subject.budget());
    program.body.for_each_block(&mut |block| {
        let weighing =
            block.statements.iter_mut().filter(|own| matches!(own.expr, Expr::Observe(_) | Expr::Score(_)));
        weighing.for_each(|statement| statement.expr = Expr::Value(Value::Unit));
    });
    let graph = subject.events()?.without_scores();
    subject.inputs.iter().take(1).try_for_each(|(inputs, _)| {
        let (kernel, environment) = (Kernel::new(&budget), program.environment(inputs));
        let totals = [
            kernel.block(&program.body, environment.clone())?.total(),
            graph.kernel(&environment, &budget)?.total(),
        ];
        let is_right = |total: &Rational| {
            if kernel.has_lost.get() { *total < Rational::ONE } else { *total == Rational::ONE }
        };
        unless(totals.iter().all(is_right), || {
            format!("without its scores, ⟦·⟧ has mass {} and its events {}", totals[0], totals[1])
        })
    })
}
