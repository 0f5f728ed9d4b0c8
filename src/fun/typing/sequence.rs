//! `[| for x in xs do if c then yield x |]`: each part of it becomes the array of what that part yields.

use super::array::typed;
use super::unify::{Class, Keys, Ty};
use super::{Checker, Typed};
use crate::base::{Result, Span, limits};
use crate::fun::syntax::{Expr, ExprKind, Statement};
use crate::fun::typed::{self, ArrayForm, Kind};

/// What the parts of one sequence share.
struct Sequence {
    ty: Ty,
    /// As in F#, a bare value is yielded only if no `yield` is written.
    yields_bare_values: bool,
}

fn has_yield(expr: &Expr) -> bool {
    match &expr.node {
        ExprKind::Yield(_) => true,
        ExprKind::For(each) => has_yield(&each.body),
        ExprKind::If(branches, otherwise) => {
            branches.iter().map(|(_, body)| body).chain(otherwise.as_deref()).any(has_yield)
        }
        ExprKind::Match(_, arms) => arms.iter().any(|arm| has_yield(&arm.body)),
        ExprKind::Block(statements) => {
            statements.iter().any(|statement| matches!(statement, Statement::Do(part) if has_yield(part)))
        }
        _ => false,
    }
}

impl Sequence {
    fn of(&self, elements: Vec<typed::Expr>, span: Span) -> Typed {
        typed(ArrayForm::Elements(elements), span, self.ty.clone())
    }

    fn joined(&self, arrays: typed::Expr, span: Span) -> Typed {
        typed(ArrayForm::Concat(arrays), span, self.ty.clone())
    }
}

impl Checker {
    pub(super) fn sequence(&mut self, body: &Expr) -> Result<Typed> {
        let ty = Ty::array(self.unifier.fresh(Class::Any), Keys::Positions);
        self.yielded(body, &Sequence { ty, yields_bare_values: !has_yield(body) })
    }

    fn yielded(&mut self, expr: &Expr, sequence: &Sequence) -> Result<Typed> {
        self.depth += 1;
        let array = limits::check_nesting(self.depth / 2).and_then(|()| self.yielded_by_form(expr, sequence));
        self.depth -= 1;
        array.map_err(|error| error.at(expr.span))
    }

    fn yielded_by_form(&mut self, expr: &Expr, sequence: &Sequence) -> Result<Typed> {
        let (span, rule) = (expr.span, |checker: &mut Self, part: &Expr| checker.yielded(part, sequence));
        match &expr.node {
            ExprKind::Yield(element) => {
                self.expression(element).and_then(|element| self.single(element, sequence))
            }
            ExprKind::YieldAll(array) => {
                let array = self.expect(array, &sequence.ty, "this sequence has type")?;
                Ok(sequence.joined(sequence.of(vec![array], span).expr, span))
            }
            ExprKind::For(each) => Ok(sequence.joined(self.mapping(each, &rule, span)?.expr, span)),
            ExprKind::Match(subject, arms) => self.matching(subject, arms, &rule, span),
            ExprKind::If(branches, otherwise) => {
                let branch = |(condition, body): &(Expr, Expr)| {
                    Ok((
                        self.expect(condition, &Ty::BOOL, "a condition must have type")?,
                        rule(self, body)?.expr,
                    ))
                };
                let branches = branches.iter().map(branch).collect::<Result<_>>()?;
                let otherwise =
                    otherwise.as_ref().map_or(Ok(sequence.of(Vec::new(), span)), |body| rule(self, body))?;
                Ok(Typed::new(Kind::If(branches, Some(Box::new(otherwise.expr))), span, sequence.ty.clone()))
            }
            ExprKind::Block(statements) => {
                let (mut open, mut parts) = (self.open_block(statements.len()), Vec::new());
                for statement in statements {
                    match statement {
                        Statement::Do(part) => {
                            let array = rule(self, part)?;
                            parts.push(self.hold(array, &mut open.bindings).expr);
                        }
                        _ => self.statement(statement, &mut open)?,
                    }
                }
                self.close_block(open, sequence.joined(sequence.of(parts, span).expr, span))
            }
            _ => {
                let value = self.expression(expr)?;
                if sequence.yields_bare_values && !matches!(self.unifier.head(&value.ty), Ty::Unit) {
                    return self.single(value, sequence);
                }
                if !self.unifier.unify(&value.ty, &Ty::Unit)? {
                    return Err(self.wrong_type(
                        &value,
                        "beside a `yield`, a statement must have type `unit`",
                        "write `yield` before it",
                    ));
                }
                Ok(super::block(vec![(typed::Pattern::Any, value.expr)], sequence.of(Vec::new(), span)))
            }
        }
    }

    fn single(&mut self, element: Typed, sequence: &Sequence) -> Result<Typed> {
        let Ty::Array(ty, _) = &sequence.ty else { unreachable!("a sequence is an array") };
        self.require(&element, ty, || "the elements before this have type".to_owned())?;
        let span = element.expr.span;
        Ok(sequence.of(vec![element.expr], span))
    }
}
