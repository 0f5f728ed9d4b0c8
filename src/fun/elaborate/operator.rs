//! Operators on values of any type, and the two that are watched: quotients of literals, and `1.0 - cdf`.

use super::Elaborator;
use super::value::{Flow, Known, constant};
use crate::base::Operator::{self, *};
use crate::base::{BaseType, Rational, Span, WarningKind};
use crate::fun::core;
use crate::fun::syntax::Located;
use crate::fun::typed::{Expr, Kind};

/// Whether it is made of int literals alone.
fn is_literal(expr: &Expr) -> bool {
    match &expr.node {
        Kind::Numeral(_) => true,
        Kind::Apply(Negate, operands) => operands.iter().all(is_literal),
        Kind::Chain(first, rest) => is_literal(first) && rest.iter().all(|(_, operand)| is_literal(operand)),
        _ => false,
    }
}

impl Elaborator<'_> {
    pub(super) fn chain(&mut self, first: &Expr, rest: &[(Located<Operator>, Expr)]) -> Flow {
        let mut left = self.expression(first)?;
        for ((operator, operand), position) in rest.iter().zip(0..) {
            let operands = [left, self.expression(operand)?];
            if operator.node == Subtract
                && let Some(tail) = self.tail(&operands, operand, operator.span)?
            {
                left = tail;
                continue;
            }
            left = self.apply(operator.node, &operands, operator.span)?;
            if operator.node == Divide
                && let Some([a, b]) = operands[0]
                    .as_operand()
                    .zip(operands[1].as_operand())
                    .and_then(|(a, b)| Some([a.constant()?, b.constant()?]))
                && a.base_type() == BaseType::Int
                && Remainder.apply(&[a.clone(), b.clone()]).is_ok_and(|remainder| !remainder.is_zero())
                && is_literal(first)
                && rest[..=position].iter().all(|(_, operand)| is_literal(operand))
            {
                left = left.truncated_at(Some(first.span.to(operand.span)));
            }
        }
        Ok(left)
    }

    /// `1.0 - cdf …` as an operator of its own, which is accurate where the cdf is nearly 1.
    fn tail(&mut self, [one, cdf]: &[Known; 2], written: &Expr, span: Span) -> Flow<Option<Known>> {
        let Some((variable, (family, operands))) =
            cdf.variable().and_then(|variable| Some((variable, self.cdfs.get(&variable)?)))
        else {
            return Ok(None);
        };
        if one.operand() != constant(Rational::ONE) {
            return Ok(None);
        }
        let (operator, operands) = (Tail(*family), operands.clone());
        // A cdf that is written in place has no other use.
        if let (Kind::Evaluate(..), Some(last)) = (&written.node, self.statements.last_mut()) {
            last.expr = core::Expr::Apply(operator, operands.into());
            self.cdfs.remove(&variable);
            return Ok(Some(cdf.clone()));
        }
        Ok(Some(self.compute(operator, &operands, span)?.into()))
    }

    pub(super) fn apply(&mut self, operator: Operator, values: &[Known], span: Span) -> Flow {
        let base = values[0].as_operand().and_then(|operand| self.base_type(operand));
        let is_ordering = matches!(operator, Less | LessEqual | Greater | GreaterEqual | Min | Max);
        let result = match values {
            [left, right] if base.is_none() || (is_ordering && base == Some(BaseType::Bool)) => {
                return self.compare(operator, left, right, span);
            }
            [left, right] if span.is_prelude() => {
                self.simplified(operator, left.operand(), right.operand(), span)?
            }
            [left, right] => self.compute(operator, &[left.operand(), right.operand()], span)?,
            _ => self.compute(operator, &[values[0].operand()], span)?,
        };
        let quotient = values.iter().find_map(Known::truncation);
        if let (Float, Some(quotient)) = (operator, quotient) {
            let message = "this quotient of ints drops its remainder, and is then made a real";
            self.warn(WarningKind::Truncation, quotient, message, "divide reals, as in `1.0 / 6.0`");
        }
        Ok(Known::from(result).truncated_at(
            quotient.filter(|_| matches!(operator, Add | Subtract | Multiply | Divide | Negate)),
        ))
    }
}
