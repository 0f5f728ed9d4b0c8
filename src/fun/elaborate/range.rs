//! Ranges. One with a random end has every element that the bounds on that end allow, and a mask.

use super::Elaborator;
use super::value::{Flow, Known, Mask, constant};
use crate::base::Operator::*;
use crate::base::{BaseType, Constant, Error, ErrorKind, Result, Span};
use crate::fun::core::Operand;
use crate::fun::typed::Expr;

fn is_negative(number: &Constant) -> bool {
    number.number().is_some_and(|number| number.is_negative())
}

impl Elaborator<'_> {
    /// The length may depend on a free variable instead, and then the first thing to do is to bind it.
    fn unknown_length(&self, span: Span, message: &str, help: &str) -> Error {
        let Some((_, first)) = self.inputs.first() else { return Error::typing(span, message).help(help) };
        let names: Vec<_> = self.inputs.iter().map(|(_, input)| format!("`{}`", input.name)).collect();
        let message = format!(
            "this length has no known greatest value: it depends on a sample, or on `data` with no value ({})",
            names.join(", ")
        );
        Error::new(ErrorKind::Data, message)
            .at(span)
            .help(format!("give values, as in `--data {}=…`", first.name))
    }

    fn steps_between(&mut self, first: &Constant, step: &Constant, last: &Constant) -> Result<Vec<Constant>> {
        let distance = Subtract.apply(&[last.clone(), first.clone()])?;
        let length = match Int.apply(&[Divide.apply(&[distance.clone(), step.clone()])?])? {
            _ if !distance.is_zero() && is_negative(&distance) != is_negative(step) => 0,
            steps => steps.position(usize::MAX).map_or(usize::MAX, |steps| steps + 1),
        };
        self.grow(length.saturating_mul(1 + last.bits().max(first.bits()).max(step.bits()) as usize / 64))?;
        let next = |element: &Constant| match (element, step) {
            (Constant::Int(n), Constant::Int(step)) => Some(Constant::Int(n + step)),
            _ => Some(Constant::Real(&element.number()? + &step.number()?)),
        };
        Ok(std::iter::successors(Some(first.clone()), next).take(length).collect())
    }

    /// The furthest that an end of a range can lie, upward or downward.
    fn furthest(&self, end: &Operand, is_upward: bool, span: Span) -> Result<Constant> {
        let bounds = self.bounds_of(end);
        match (end, if is_upward { bounds.greatest } else { bounds.least }) {
            (Operand::Constant(known), _) => Ok(known.clone()),
            (_, bound) if bound.is_finite() && self.base_type(end) == Some(BaseType::Int) => Ok((bound as i64).into()),
            _ => Err(self.unknown_length(
                span,
                "this length depends on a sample, and has no known greatest value",
                "cap the count, as in `min n 30`, or draw a total at once, as `Binomial(n, p)` does for `n` coins",
            )),
        }
    }

    pub(super) fn range(&mut self, first: &Expr, step: Option<&Expr>, last: &Expr, span: Span) -> Flow {
        let (from, by, to) =
            (self.operand(first)?, step.map(|step| self.operand(step)).transpose()?, self.operand(last)?);
        let is_real = self.base_type(&from) == Some(BaseType::Real);
        let by = match by {
            None if is_real => Float.apply(&[1.into()])?,
            None => 1.into(),
            Some(Operand::Constant(by)) if !by.is_zero() => by,
            Some(_) => {
                return Err(self
                    .unknown_length(
                        span,
                        "the step of a range must be fixed, and not 0",
                        "loop over every number, and guard the body with `if`",
                    )
                    .into());
            }
        };
        let is_upward = !is_negative(&by);
        let (start, end) =
            (self.furthest(&from, !is_upward, first.span)?, self.furthest(&to, is_upward, last.span)?);
        let candidates = self.steps_between(&start, &by, &end)?.into_iter().map(Operand::Constant);
        if from.variable().or(to.variable()).is_none() {
            return Ok(self.new_array(candidates.map(Known::Scalar).collect(), None));
        }
        let (towards, mut elements, mut flags) =
            (if is_upward { LessEqual } else { GreaterEqual }, Vec::new(), Vec::new());
        for mut element in candidates {
            // With a step of 1 the elements are constants, whatever the range starts at.
            if Abs.apply(std::slice::from_ref(&by))? != 1.into() {
                let offset = self.simplified(Subtract, element, start.clone().into(), span)?;
                element = self.simplified(Add, from.clone(), offset, span)?;
            }
            let has_started = self.simplified(towards, from.clone(), element.clone(), span)?;
            let has_not_ended = self.simplified(towards, element.clone(), to.clone(), span)?;
            flags.push(self.simplified(And, has_started, has_not_ended, span)?);
            elements.push(element.into());
        }
        let mut length = None;
        if let Operand::Constant(from) = from {
            let beyond = self.simplified(Add, to, Subtract.apply(&[by.clone(), from])?.into(), span)?;
            let steps = self.simplified(Divide, beyond, by.into(), span)?;
            length = Some(self.simplified(Max, steps, constant(0), span)?);
        }
        Ok(self.new_array(elements, Some(Mask { flags, length })))
    }
}
