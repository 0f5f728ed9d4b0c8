//! Faults in assignment, in functions as values and in the library, as rewrites of the source.

use crate::base::{Name, Source};
use crate::fun;
use crate::fun::syntax::{Expr, ExprKind, Pattern, PatternKind, Statement};

/// Within a branch, `x <- M` only evaluates `M`.
pub(super) fn lost_assignment(program: &mut Expr) {
    let forget = &mut |expr: &mut Expr| {
        if let ExprKind::Assign(sides) = &expr.node {
            let dropped = (Pattern::new(PatternKind::Wildcard, expr.span), sides.1.clone());
            let unit = Expr::new(ExprKind::Unit, expr.span);
            expr.node = ExprKind::Block(vec![Statement::Let(Box::new(dropped)), Statement::Do(unit)]);
        }
    };
    program.for_each_mut(&mut |expr| {
        if matches!(expr.node, ExprKind::If(..) | ExprKind::Match(..)) {
            // The first part is the condition or the subject, which is in no branch.
            expr.children_mut().into_iter().skip(1).for_each(|branch| branch.for_each_mut(forget));
        }
    });
}

/// The name of a top-level function is replaced by its text, wherever it is not called with all its arguments.
pub(super) fn captured_variable(program: &mut Expr) {
    fn put_in(expr: &mut Expr, name: &Name, lambda: &ExprKind, arity: usize) {
        let is_name = |expr: &Expr| matches!(&expr.node, ExprKind::Name(used) if used == name);
        if is_name(expr) {
            expr.node = lambda.clone();
            return;
        }
        let is_called = matches!(&expr.node, ExprKind::Call(head, arguments) if is_name(head) && arguments.len() >= arity);
        for child in expr.children_mut().into_iter().skip(is_called.into()) {
            put_in(child, name, lambda, arity);
        }
    }
    let ExprKind::Block(statements) = &mut program.node else { return };
    for position in (0..statements.len()).rev() {
        let Statement::Function(name, function) = statements[position].clone() else { continue };
        let (arity, lambda) = (function.parameters.len(), ExprKind::Lambda(function));
        for later in statements[position + 1..].iter_mut().filter_map(Statement::expr_mut) {
            put_in(later, &name.node, &lambda, arity);
        }
    }
}

/// Puts a function written in Fun in the place of one of the library's.
fn replace_function(program: &mut Expr, name: &str, text: &str) {
    let replacement = fun::parse(&Source::new(name, text)).expect("the replacement is Fun").to_block();
    program.for_each_mut(&mut |expr| {
        if matches!(&expr.node, ExprKind::Member(_, member) if &**member == name) {
            *expr = replacement.clone();
        }
    });
}

pub(super) fn unstable_sort(program: &mut Expr) {
    let text =
        "fun key xs -> [| for x in xs -> key x, x |] |> Array.rev |> Array.sortBy fst |> Array.map snd";
    replace_function(program, "sortBy", text);
}

/// Three elements get 27 equally likely runs, which six orders cannot share evenly.
pub(super) fn biased_shuffle(program: &mut Expr) {
    let text = "
fun xs ->
    let mutable order = [| 0 .. Array.length xs - 1 |]
    for i in 0 .. Array.length xs - 1 do
        let j = sample (DiscreteUniform(Array.length xs))
        order <- order |> Array.map (fun k -> if k = i then j elif k = j then i else k)
    [| for k in order -> xs[k] |]";
    replace_function(program, "randomShuffle", text);
}
