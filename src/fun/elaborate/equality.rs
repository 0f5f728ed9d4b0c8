//! `=` on tuples, arrays and sums, in terms of `=` on scalars.

use super::Elaborator;
use crate::base::{BaseType, Constant, Numbered, Operator, Result, Shape, Side, Span};
use crate::fun::core::{Atom, Operand};

/// How two values of one type are compared.
enum Comparison {
    Scalars(BaseType),
    Sums,
    Parts(Vec<(Atom, Atom)>),
    /// Arrays of different lengths.
    NeverEqual,
}

fn truth(holds: bool) -> Operand {
    Constant::Bool(holds).into()
}

impl Elaborator<'_> {
    fn comparison(&mut self, left: &Atom, right: &Atom, span: Span) -> Result<Comparison> {
        self.step(1)?;
        let held = if let Atom::Scalar(operand) = left { Some(operand.shape(&self.shapes)) } else { None };
        Ok(match (left, held) {
            (_, Some(Shape::Base(base))) => Comparison::Scalars(base),
            (Atom::Case(..), _) | (_, Some(Shape::Sum(..))) => Comparison::Sums,
            (Atom::Pair(_), _) | (_, Some(Shape::Pair(_))) => {
                let mut both = |side| Ok((self.project(left, side, span)?, self.project(right, side, span)?));
                Comparison::Parts(vec![both(Side::First)?, both(Side::Second)?])
            }
            (Atom::Array(_), _) | (_, Some(Shape::Array(_))) => {
                if left.length(&self.shapes) != right.length(&self.shapes) {
                    return Ok(Comparison::NeverEqual);
                }
                let (left, right) = (self.elements(left, span)?, self.elements(right, span)?);
                Comparison::Parts(left.iter().cloned().zip(right.iter().cloned()).collect())
            }
            _ => Comparison::Parts(Vec::new()),
        })
    }

    fn on_scalars(
        &mut self,
        operator: Operator,
        left: &Operand,
        right: &Operand,
        span: Span,
    ) -> Result<Operand> {
        Ok(self.apply(operator, &[left.clone(), right.clone()], span)?.scalar().clone())
    }

    pub(super) fn equal(&mut self, left: &Atom, right: &Atom, span: Span) -> Result<Operand> {
        match self.comparison(left, right, span)? {
            Comparison::Scalars(_) => self.on_scalars(Operator::Equal, left.scalar(), right.scalar(), span),
            Comparison::Sums => self.equal_sums(left, right, span),
            Comparison::NeverEqual => Ok(truth(false)),
            Comparison::Parts(parts) => parts.iter().try_fold(truth(true), |so_far, (left, right)| {
                match (so_far, self.equal(left, right, span)?) {
                    (Operand::Constant(Constant::Bool(true)), only)
                    | (only, Operand::Constant(Constant::Bool(true))) => Ok(only),
                    (so_far, part) => self.on_scalars(Operator::And, &so_far, &part, span),
                }
            }),
        }
    }

    fn equal_sums(&mut self, left: &Atom, right: &Atom, span: Span) -> Result<Operand> {
        let (subject, other) = match (left, right) {
            (Atom::Case(a, _), Atom::Case(b, _)) if a != b => return Ok(truth(false)),
            (Atom::Case(_, Some(a)), Atom::Case(_, Some(b))) => return self.equal(a, b, span),
            (Atom::Scalar(Operand::Variable(variable)), other)
            | (other, Atom::Scalar(Operand::Variable(variable))) => (*variable, other),
            _ => return Ok(truth(true)),
        };
        let cases = match (other, &self.shapes[subject.index()]) {
            (Atom::Case(case, _), _) => vec![case.clone()],
            (_, Shape::Sum(sum, _)) => sum.all_cases().collect(),
            _ => unreachable!("both sides have one type"),
        };
        let compare = |elaborator: &mut Self, arm: Option<(&_, Option<Atom>)>| {
            let Some((case, payload)) = arm else { return Ok(Atom::constant(false)) };
            elaborator
                .equal_sums(&Atom::Case(Clone::clone(case), payload.map(Into::into)), other, span)
                .map(Atom::Scalar)
        };
        Ok(self.switch(subject, cases, compare, span)?.scalar().clone())
    }

    /// `observe (left = right)`: each real's difference is observed, so that it may have a density.
    pub(super) fn observe_equal(&mut self, left: &Atom, right: &Atom, span: Span) -> Result<()> {
        let subject = match self.comparison(left, right, span)? {
            Comparison::Parts(parts) => {
                return parts.iter().try_for_each(|(a, b)| self.observe_equal(a, b, span));
            }
            Comparison::Scalars(BaseType::Real) => {
                self.on_scalars(Operator::Subtract, left.scalar(), right.scalar(), span)?
            }
            _ => self.equal(left, right, span)?,
        };
        self.observe_zero(subject, span)
    }
}
