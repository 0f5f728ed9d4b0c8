//! When each variable leaves the state.
//!
//! Read literally, a `let` drops its variable at the end of its block. Dropping it after its last use
//! gives the same measure and lets equal states merge, which is what makes a long chain affordable.

use super::core::{Block, Program, Var};
use crate::base::lifetimes::{Lifetimes, LifetimesBuilder, Numbered};

/// Each variable lives to the end of its block.
pub(crate) fn literal() -> Lifetimes<Var> {
    Lifetimes::default()
}

/// Each variable lives to the last statement of its block that reads it.
pub(crate) fn shortest(program: &Program) -> Lifetimes<Var> {
    let mut builder = LifetimesBuilder::new(program.shapes.len());
    visit(program, &program.body, None, &mut builder);
    let mut lifetimes = builder.finish();
    lifetimes.widest += program.result_shape().width();
    lifetimes
}

fn visit(program: &Program, block: &Block, payload: Option<Var>, builder: &mut LifetimesBuilder<Var>) {
    let width = |variable: Var| program.shapes[variable.index()].width();
    builder.open_block();
    payload.into_iter().for_each(|variable| builder.define(variable, width(variable)));
    for statement in &block.statements {
        builder.at_statement(Some(statement.variable.index()));
        statement.expr.for_each_read(|variable| builder.read(variable));
        statement.expr.branches().for_each(|(payload, branch)| visit(program, branch, payload, builder));
        builder.define(statement.variable, width(statement.variable));
    }
    builder.at_statement(None);
    block.result.for_each_scalar(&mut |operand| operand.variable().into_iter().for_each(|v| builder.read(v)));
    builder.close_block();
}
