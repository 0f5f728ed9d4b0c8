//! Optimisations that are right for ordinary programs and wrong for probabilistic ones.

use rustc_hash::FxHashSet;

use crate::base::{Numbered, Operator, Shape, Side};
use crate::fun::Program;
use crate::fun::core::{Atom, Block, Expr, Statement};

/// Moves the start of each branch in front of it, up to the first statement that `is_moved` picks.
/// Only statements that always succeed are taken along.
fn hoist(program: &mut Program, is_moved: impl Fn(&Expr) -> bool) {
    let is_harmless = |expr: &Expr| match expr {
        Expr::Apply(operator, _) => !operator.is_partial(),
        Expr::Sample(family, parameters) => parameters
            .iter()
            .map(|p| p.constant().cloned())
            .collect::<Option<Vec<_>>>()
            .is_some_and(|all| family.is_valid(&all)),
        other => matches!(other, Expr::Value(_) | Expr::Project(..)),
    };
    program.body.for_each_block(&mut |block| {
        for mut statement in std::mem::take(&mut block.statements) {
            if let Expr::If(_, branches) = &mut statement.expr {
                for Block { statements, .. } in branches.iter_mut() {
                    let stop = statements.iter().position(|inner| !is_harmless(&inner.expr));
                    block.statements.extend(
                        statements.drain(
                            ..stop.filter(|&at| is_moved(&statements[at].expr)).map_or(0, |at| at + 1),
                        ),
                    );
                }
            }
            block.statements.push(statement);
        }
    });
}

pub(super) fn hoisted_observation(program: &mut Program) {
    hoist(program, |expr| matches!(expr, Expr::Observe(_)));
}

pub(super) fn speculated_division(program: &mut Program) {
    hoist(program, |expr| matches!(expr, Expr::Apply(Operator::Divide | Operator::Remainder, _)));
}

pub(super) fn dropped_unused_sample(program: &mut Program) {
    let mut used = FxHashSet::default();
    program.body.for_each_block(&mut |block| {
        block.statements.iter().for_each(|statement| statement.expr.for_each_read(|x| used.extend([x])));
        block.result.for_each_scalar(&mut |operand| used.extend(operand.variable()));
    });
    program.body.for_each_block(&mut |block| {
        block.statements.retain(|statement| {
            !matches!(statement.expr, Expr::Sample(..)) || used.contains(&statement.variable)
        });
    });
}

pub(super) fn shared_samples(program: &mut Program) {
    program.body.for_each_block(&mut |block| {
        let mut seen = Vec::new();
        for Statement { variable, expr, .. } in &mut block.statements {
            let Expr::Sample(family, parameters) = expr else { continue };
            let key = (*family, parameters.clone());
            match seen.iter().find(|(earlier, _)| *earlier == key) {
                Some(&(_, first)) => *expr = Expr::Value(Atom::from(first)),
                None => seen.push((key, *variable)),
            }
        }
    });
}

pub(super) fn swapped_projection(program: &mut Program) {
    let shapes = &program.shapes;
    program.body.for_each_block(&mut |block| {
        for statement in &mut block.statements {
            if let Expr::Project(pair, side) = &mut statement.expr
                && matches!(&shapes[pair.index()], Shape::Pair(parts) if parts.0 == parts.1)
            {
                *side = if *side == Side::First { Side::Second } else { Side::First };
            }
        }
    });
}
