//! Typing rules for operators.

use super::unify::{Class, Ty};
use super::{Checker, Typed};
use crate::base::{BaseType, Constant, Operator, Result, Span};
use crate::fun::syntax::{Expr, ExprKind, Located};
use crate::fun::typed::Kind;

impl Checker {
    fn require_number(&mut self, operand: &Typed, who: &str) -> Result<()> {
        if self.unifier.restrict(&operand.ty, Class::Number) {
            return Ok(());
        }
        let number = self.unifier.fresh(Class::Number);
        let help = match self.unifier.head(&operand.ty) {
            Ty::Array(..) => {
                "arithmetic is on single numbers: use `Array.map`, `Array.map2` or `Array.sum`, and `@` to append"
            }
            _ => self.mismatch_help(&operand.expr, &operand.ty, &number),
        };
        Err(self.wrong_type(operand, &format!("`{who}` needs an int or a real"), help))
    }

    /// The type of an operator's result.
    fn operator(&mut self, operator: Operator, operands: &[&Typed]) -> Result<Ty> {
        use Operator::*;
        let (symbol, first) = (operator.symbol(), operands[0]);
        let compares = matches!(operator, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual);
        for (operand, position) in operands.iter().zip(0..) {
            let fixed = match operator {
                Not | And | Or => Some(Ty::BOOL),
                Remainder | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => Some(Ty::INT),
                Pown if position == 1 => Some(Ty::INT),
                Exp | Log | Sqrt | Power | Floor | Ceil | Round | Sin | Cos | Tan | Atan | Tanh => {
                    Some(Ty::REAL)
                }
                _ => None,
            };
            if fixed.is_none() && !compares && !matches!(operator, Min | Max) {
                self.require_number(operand, symbol)?;
            } else if matches!(self.unifier.head(&operand.ty), Ty::Function(_) | Ty::Law(_)) {
                return Err(self.wrong_type(operand, &format!("`{symbol}` needs a value"), ""));
            }
            let need =
                if fixed.is_some() { "needs" } else { "needs operands of one type, and the first has type" };
            self.require(operand, fixed.as_ref().unwrap_or(&first.ty), || format!("`{symbol}` {need}"))?;
        }
        Ok(match operator {
            _ if compares => Ty::BOOL,
            Float => Ty::REAL,
            Int | Sign => Ty::INT,
            _ => first.ty.clone(),
        })
    }

    /// `%` on reals is no operator of the core.
    fn is_real_remainder(&self, operator: Operator, operands: &[&Typed]) -> bool {
        operator == Operator::Remainder
            && operands
                .iter()
                .any(|operand| matches!(self.unifier.head(&operand.ty), Ty::Base(BaseType::Real)))
    }

    pub(super) fn named_operator(
        &mut self,
        operator: Operator,
        operands: Vec<Typed>,
        span: Span,
    ) -> Result<Typed> {
        let borrowed: Vec<_> = operands.iter().collect();
        if self.is_real_remainder(operator, &borrowed) {
            let remainder = self.library("Core", "remainder");
            return self.saturated(remainder, operands, span);
        }
        let ty = self.operator(operator, &borrowed)?;
        Ok(Typed::new(Kind::Apply(operator, operands.into_iter().map(|o| o.expr).collect()), span, ty))
    }

    pub(super) fn chain(
        &mut self,
        first: &Expr,
        rest: &[(Located<Operator>, Expr)],
        span: Span,
    ) -> Result<Typed> {
        let (mut left, mut links) = (self.expression(first)?, Vec::with_capacity(rest.len()));
        let joined = |left: Typed, links: Vec<_>, span| match links.is_empty() {
            true => left,
            false => Typed::new(Kind::Chain(Box::new(left.expr), links.into()), span, left.ty),
        };
        for (operator, operand) in rest {
            let right = match (&operand.node, &left.ty) {
                // Outside every function and loop, a literal beside an int is only ever an int.
                (ExprKind::Literal(n @ Constant::Int(_)), Ty::Base(BaseType::Int)) if self.owner == 0 => {
                    Typed::new(Kind::Constant(n.clone()), operand.span, Ty::INT)
                }
                _ => self.expression(operand)?,
            };
            if self.is_real_remainder(operator.node, &[&left, &right]) {
                let dividend = joined(left, std::mem::take(&mut links), span);
                left = self.named_operator(operator.node, vec![dividend, right], operator.span)?;
                continue;
            }
            // A message about the left operand shows all of it.
            let own_span = left.expr.span;
            left.expr.span =
                links.last().map_or(own_span, |(_, last): &(_, Located<Kind>)| own_span.to(last.span));
            left.ty = self.operator(operator.node, &[&left, &right])?;
            left.expr.span = own_span;
            links.push((operator.clone(), right.expr));
        }
        Ok(joined(left, links, span))
    }
}
