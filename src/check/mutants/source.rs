//! Faults of a front end, as rewrites of the source.

use rustc_hash::FxHashMap;

use crate::base::{Name, Operator};
use crate::fun::syntax::{Expr, ExprKind, Function, Located, Pattern, PatternKind, Statement};

/// `a - (b + c)` is printed as `a - b + c`.
pub(super) fn unbracketed_operand(text: &str) -> String {
    let Some((before, after)) = text.split_once(" - (").or_else(|| text.split_once(" * (")) else {
        return text.to_owned();
    };
    let operator = &text[before.len()..before.len() + 3];
    match after.split_once(')').filter(|(inside, _)| !inside.contains('(')) {
        Some((inside, rest)) => [before, operator, inside, rest].concat(),
        None => text.to_owned(),
    }
}

/// Replaces each chain by what `join` makes of its operands, from the left.
fn refold(program: &mut Expr, applies: impl Fn(Operator) -> bool, join: impl Fn(Expr, Expr) -> ExprKind) {
    program.for_each_mut(&mut |expr| {
        if let ExprKind::Chain(first, rest) = &expr.node
            && applies(rest[0].0.node)
        {
            let span = expr.span;
            *expr = rest
                .iter()
                .fold((**first).clone(), |left, (_, right)| Expr::new(join(left, right.clone()), span));
        }
    });
}

fn truth(holds: bool) -> Expr {
    Expr::new(ExprKind::Literal(holds.into()), Default::default())
}

pub(super) fn short_circuit_or(program: &mut Expr) {
    refold(
        program,
        |operator| operator == Operator::Or,
        |left, right| ExprKind::If([(left, truth(true))].into(), Some(Box::new(right))),
    );
}

pub(super) fn short_circuit_and(program: &mut Expr) {
    refold(
        program,
        |operator| operator == Operator::And,
        |left, right| ExprKind::If([(left, right)].into(), Some(Box::new(truth(false)))),
    );
}

pub(super) fn right_associative(program: &mut Expr) {
    program.for_each_mut(&mut |expr| {
        if let ExprKind::Chain(_, links) = &mut expr.node {
            let mut rest = links.to_vec();
            while let Some(last) = (rest.len() > 1).then(|| rest.pop()).flatten() {
                let (_, operand) = rest.last_mut().expect("one link is left");
                operand.node = ExprKind::Chain(Box::new(operand.clone()), [last].into());
            }
            *links = rest.into();
        }
    });
}

pub(super) fn last_rule_wins(program: &mut Expr) {
    program.for_each_mut(&mut |expr| {
        if let ExprKind::Match(_, arms) = &mut expr.node {
            // A careless implementation still tries a final catch-all last.
            let is_catch_all = matches!(arms[arms.len() - 1].pattern.node, PatternKind::Wildcard);
            let specific = arms.len() - usize::from(is_catch_all);
            arms[..specific].reverse();
        }
    });
}

pub(super) fn half_open_range(program: &mut Expr) {
    program.for_each_mut(&mut |expr| {
        if let ExprKind::Range(ends) = &mut expr.node {
            let one = Expr::new(ExprKind::Literal(1.into()), expr.span);
            ends.last.node = ExprKind::Chain(
                Box::new(ends.last.clone()),
                [(Located::new(Operator::Subtract, expr.span), one)].into(),
            );
        }
    });
}

/// Replaces each call of a top-level function by what `expand` makes of the function and the arguments.
fn expand_calls(program: &mut Expr, expand: impl Fn(&Function, &[Expr]) -> ExprKind) {
    let ExprKind::Block(statements) = &mut program.node else { return };
    let mut functions: FxHashMap<Name, Function> = FxHashMap::default();
    for statement in statements {
        statement.expr_mut().into_iter().for_each(|expr| {
            expr.for_each_mut(&mut |expr| {
                if let ExprKind::Call(head, arguments) = &expr.node
                    && let ExprKind::Name(name) = &head.node
                    && let Some(function) = functions.get(name)
                {
                    expr.node = expand(function, arguments);
                }
            });
        });
        if let Statement::Function(name, function) = statement {
            functions.insert(name.node.clone(), (**function).clone());
        }
    }
}

/// `let (p₁, …, ()) = (a₁, …, ()) in body`
fn bound(bindings: Vec<(Pattern, Expr)>, body: Expr) -> ExprKind {
    let span = body.span;
    let unit = (Pattern::new(PatternKind::Unit, span), Expr::new(ExprKind::Unit, span));
    let (patterns, values) = bindings.into_iter().chain([unit.clone(), unit]).unzip();
    let binding =
        (Pattern::new(PatternKind::Tuple(patterns), span), Expr::new(ExprKind::Tuple(values), span));
    ExprKind::Block(vec![Statement::Let(Box::new(binding)), Statement::Do(body)])
}

pub(super) fn dynamic_scope(program: &mut Expr) {
    expand_calls(program, |function, arguments| {
        bound(
            function.parameters.iter().cloned().zip(arguments.iter().cloned()).collect(),
            function.body.clone(),
        )
    });
}

/// Each use of a plain parameter is replaced by the text of its argument.
pub(super) fn call_by_name(program: &mut Expr) {
    expand_calls(program, |function, arguments| {
        let (mut body, mut eager) = (function.body.clone(), Vec::new());
        let mut deferred: FxHashMap<&Name, &Expr> = FxHashMap::default();
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            match &parameter.node {
                PatternKind::Name(name) => deferred.extend([(name, argument)]),
                _ => eager.push((parameter.clone(), argument.clone())),
            }
        }
        body.for_each_mut(&mut |expr| {
            if let ExprKind::Name(name) = &expr.node
                && let Some(argument) = deferred.get(name)
            {
                *expr = (*argument).clone();
            }
        });
        bound(eager, body)
    });
}
