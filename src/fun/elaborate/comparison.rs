//! `=` and `<` on tuples, arrays and sums, in terms of those on scalars.

use super::Elaborator;
use super::value::{Flow, Known, constant};
use crate::base::Operator::{self, *};
use crate::base::{BaseType, Case, Constant, Error, ErrorKind, Numbered, Shape, Side, Span};
use crate::fun::core::Operand;

/// How two values of one type are compared.
enum Comparison {
    Scalars(BaseType),
    Sums,
    Parts(Vec<(Known, Known)>),
    /// Arrays whose lengths are not surely equal: their lengths, and the elements with whether the first array has each.
    Uneven([Operand; 2], Vec<(Operand, Known, Known)>),
}

impl Elaborator<'_> {
    fn shape_held(&self, value: &Known) -> Option<Shape> {
        value.as_operand().map(|operand| operand.shape(&self.shapes))
    }

    fn comparison(&mut self, left: &Known, right: &Known, span: Span) -> Flow<Comparison> {
        self.step(1)?;
        Ok(match (left, self.shape_held(left)) {
            (_, Some(Shape::Base(base))) => Comparison::Scalars(base),
            (Known::Case(..), _) | (_, Some(Shape::Sum(..))) => Comparison::Sums,
            (Known::Choice(choice), _) if matches!(choice.options[0], Known::Case(..)) => Comparison::Sums,
            (Known::Closure(_) | Known::Choice(_), _) => {
                return Err(Error::typing(span, "functions and distributions cannot be compared")
                    .help("compare what they give")
                    .into());
            }
            (Known::Pair(_), _) | (_, Some(Shape::Pair(_))) => {
                let mut both = |side| {
                    Ok::<_, Error>((self.project(left, side, span)?, self.project(right, side, span)?))
                };
                Comparison::Parts(vec![both(Side::First)?, both(Side::Second)?])
            }
            (Known::Array(_), _) => {
                let (left, right) = (self.read(left.clone())?, self.read(right.clone())?);
                let (left, right) = (self.packed(left, span)?, self.packed(right, span)?);
                let lengths = [self.length(&left, span)?, self.length(&right, span)?];
                let parts = left.elements.iter().cloned().zip(right.elements.iter().cloned());
                match lengths[0] == lengths[1] && left.mask.is_none() {
                    true => Comparison::Parts(parts.collect()),
                    false => Comparison::Uneven(
                        lengths,
                        parts.zip(0..).map(|((a, b), position)| (left.flag(position), a, b)).collect(),
                    ),
                }
            }
            _ => Comparison::Parts(Vec::new()),
        })
    }

    /// An operator that takes values of any type, on two that are no numbers.
    pub(super) fn compare(&mut self, operator: Operator, left: &Known, right: &Known, span: Span) -> Flow {
        let holds = match operator {
            Equal | NotEqual => self.equal(left, right, span)?,
            Less | GreaterEqual | Max => self.less(left, right, span)?,
            _ => self.less(right, left, span)?,
        };
        match operator {
            Min | Max => self.branch(holds, |_| Ok(right.clone()), |_| Ok(left.clone()), span),
            NotEqual | GreaterEqual | LessEqual => Ok(self.compute(Not, &[holds], span)?.into()),
            _ => Ok(holds.into()),
        }
    }

    fn equal(&mut self, left: &Known, right: &Known, span: Span) -> Flow<Operand> {
        match self.comparison(left, right, span)? {
            Comparison::Scalars(_) => Ok(self.compute(Equal, &[left.operand(), right.operand()], span)?),
            Comparison::Sums => self.equal_sums(left, right, span),
            Comparison::Parts(parts) => parts.iter().try_fold(constant(true), |so_far, (left, right)| {
                let part = self.equal(left, right, span)?;
                Ok(self.simplified(And, so_far, part, span)?)
            }),
            Comparison::Uneven([first, second], parts) => {
                let mut so_far = self.simplified(Equal, first, second, span)?;
                for (flag, left, right) in parts {
                    let is_open = self.simplified(And, so_far.clone(), flag, span)?;
                    let rest = |_: &mut Self| Ok(so_far.into());
                    so_far = self
                        .branch(is_open, |e| e.equal(&left, &right, span).map(Known::from), rest, span)?
                        .operand();
                }
                Ok(so_far)
            }
        }
    }

    fn is_enumerated(&self, value: &Known) -> bool {
        match (value, value.variable().map(|variable| &self.shapes[variable.index()])) {
            (Known::Case(case, _), _) => case.sum.is_enumeration(),
            (_, shape) => matches!(shape, Some(Shape::Sum(sum, _)) if sum.is_enumeration()),
        }
    }

    /// An int as it is, and a constructor as its place in its enumeration.
    pub(super) fn position(&mut self, index: &Known, span: Span) -> Flow<Operand> {
        if !self.is_enumerated(index) {
            return Ok(index.operand());
        }
        let place = &mut |_: &mut Self, arm: Option<(&Case, _)>| {
            Ok(constant(Constant::index(arm.expect("every case has an arm").0.index())).into())
        };
        Ok(self.on_case(index, None, place, span)?.operand())
    }

    fn on_positions(&mut self, operator: Operator, left: &Known, right: &Known, span: Span) -> Flow<Operand> {
        let positions = [self.position(left, span)?, self.position(right, span)?];
        Ok(self.compute(operator, &positions, span)?)
    }

    fn equal_sums(&mut self, left: &Known, right: &Known, span: Span) -> Flow<Operand> {
        let (subject, other, only) = match (left, right) {
            (Known::Case(a, Some(x)), Known::Case(b, Some(y))) if a == b => return self.equal(x, y, span),
            (Known::Case(a, _), Known::Case(b, _)) => return Ok(constant(a == b)),
            (subject, other @ Known::Case(case, _)) | (other @ Known::Case(case, _), subject) => {
                (subject, other, Some([case.index()]))
            }
            _ if self.is_enumerated(left) => return self.on_positions(Equal, left, right, span),
            _ => (left, right, None),
        };
        let compare = &mut |e: &mut Self, arm: Option<(&Case, Option<Known>)>| {
            let Some((case, payload)) = arm else { return Ok(constant(false).into()) };
            e.equal_sums(&Known::Case(case.clone(), payload.map(Into::into)), other, span).map(Known::from)
        };
        Ok(self.on_case(subject, only.as_ref().map(|only| &only[..]), compare, span)?.operand())
    }

    /// The order of F#: `false` first, constructors as declared, and the parts of the rest from the left.
    pub(super) fn less(&mut self, left: &Known, right: &Known, span: Span) -> Flow<Operand> {
        match self.comparison(left, right, span)? {
            Comparison::Scalars(BaseType::Bool) => {
                let is_false = self.compute(Not, &[left.operand()], span)?;
                Ok(self.simplified(And, is_false, right.operand(), span)?)
            }
            Comparison::Scalars(_) => Ok(self.simplified(Less, left.operand(), right.operand(), span)?),
            Comparison::Sums if self.is_enumerated(left) => self.on_positions(Less, left, right, span),
            Comparison::Sums => self.less_sums(left, right, span),
            Comparison::Parts(parts) => parts.iter().try_rfold(constant(false), |later, (left, right)| {
                let is_tied =
                    if later == constant(false) { later.clone() } else { self.equal(left, right, span)? };
                let (by_this, by_later) =
                    (self.less(left, right, span)?, self.simplified(And, is_tied, later, span)?);
                Ok(self.simplified(Or, by_this, by_later, span)?)
            }),
            Comparison::Uneven(..) => Err(Error::new(
                ErrorKind::Unsupported,
                "arrays of different lengths have no order here, since F# gives lists one and arrays another",
            )
            .help("compare their lengths, or their elements, yourself")
            .into()),
        }
    }

    fn less_sums(&mut self, left: &Known, right: &Known, span: Span) -> Flow<Operand> {
        let with_left = &mut |e: &mut Self, first: Option<(&Case, Option<Known>)>| {
            let with_right =
                &mut |e: &mut Self, second: Option<(&Case, Option<Known>)>| match (&first, &second) {
                    (Some((a, Some(x))), Some((b, Some(y)))) if a == b => e.less(x, y, span).map(Known::from),
                    _ => {
                        Ok(constant(first.as_ref().map(|arm| arm.0) < second.as_ref().map(|arm| arm.0))
                            .into())
                    }
                };
            e.on_case(right, None, with_right, span)
        };
        Ok(self.on_case(left, None, with_left, span)?.operand())
    }

    /// `observe (left = right)`: each real's difference is observed, so that it may have a density.
    pub(super) fn observe_equal(&mut self, left: &Known, right: &Known, span: Span) -> Flow<()> {
        let subject = match self.comparison(left, right, span)? {
            Comparison::Parts(parts) => {
                return parts.iter().try_for_each(|(a, b)| self.observe_equal(a, b, span));
            }
            Comparison::Uneven(lengths, parts) => {
                let are_equally_long = self.compute(Equal, &lengths, span)?;
                self.observe_zero(are_equally_long.clone(), span)?;
                for (flag, a, b) in parts.into_iter().filter(|_| are_equally_long != constant(false)) {
                    self.guarded(flag, |e| e.observe_equal(&a, &b, span).map(|()| Known::Unit), span)?;
                }
                return Ok(());
            }
            Comparison::Scalars(BaseType::Real) => {
                self.compute(Subtract, &[left.operand(), right.operand()], span)?
            }
            _ => self.equal(left, right, span)?,
        };
        self.observe_zero(subject, span)
    }
}
