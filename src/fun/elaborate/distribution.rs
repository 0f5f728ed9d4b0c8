//! Samples, densities and observations.

use super::Elaborator;
use super::value::{Flow, Known, constant};
use crate::base::{BaseType, Distribution, Operator, Rational, Shape, Side, Span};
use crate::fun::core::{self, Operand};
use crate::fun::typed::{Draw, Expr, Kind};

impl Elaborator<'_> {
    fn parameters(&mut self, draw: &Draw) -> Flow<Vec<Operand>> {
        let (span, count) = (draw.parameters.span, draw.distribution.parameters().len());
        if let Kind::Tuple(components) = &draw.parameters.node
            && components.len() == count
            && draw.distribution != Distribution::Categorical
        {
            return components.iter().map(|component| self.operand(component)).collect();
        }
        let (mut rest, mut parameters) = (self.expression(&draw.parameters)?, Vec::with_capacity(count));
        if draw.distribution == Distribution::Categorical {
            return self.weights(rest, span);
        }
        for _ in 1..count {
            parameters.push(self.project(&rest, Side::First, span)?.operand());
            rest = self.project(&rest, Side::Second, span)?;
        }
        parameters.push(rest.operand());
        Ok(parameters)
    }

    /// Those beyond a random length are 0.
    fn weights(&mut self, array: Known, span: Span) -> Flow<Vec<Operand>> {
        let array = self.read(array)?;
        let array = self.packed(array, span)?;
        let weight = |(position, weight): (usize, &Known)| {
            let zero = |_: &mut Self| Ok(constant(Rational::ZERO).into());
            Ok(self.branch(array.flag(position), |_| Ok(weight.clone()), zero, span)?.operand())
        };
        array.elements.iter().enumerate().map(weight).collect()
    }

    pub(super) fn sample(&mut self, draw: &Draw, span: Span) -> Flow {
        let parameters = self.parameters(draw)?;
        self.grow(parameters.len())?;
        self.samples += 1;
        let shape = Shape::Base(draw.distribution.result_type());
        Ok(self.emit(core::Expr::Sample(draw.distribution, parameters.into()), shape, span)?)
    }

    /// `pdf` or `cdf`.
    pub(super) fn evaluate(&mut self, operator: Operator, draw: &Draw, point: &Expr, span: Span) -> Flow {
        let mut operands = self.parameters(draw)?;
        operands.push(self.operand(point)?);
        self.step(operands.len())?;
        let value = self.compute(operator, &operands, span)?;
        if let (Operator::Cdf(family), Some(variable)) = (operator, value.variable()) {
            self.cdfs.insert(variable, (family, operands));
        }
        Ok(value.into())
    }

    pub(super) fn note_shares(&mut self, weights: Known, shares: Known) {
        let weights: Vec<_> = weights.into_array().elements.iter().map(Known::operand).collect();
        if let Some(first) = weights.first().and_then(Operand::variable) {
            self.shares.insert(first, (weights, shares));
        }
    }

    pub(super) fn noted_shares(&mut self, weights: Known) -> Flow {
        let array = self.read(weights)?;
        let noted = array.elements.first().and_then(|first| self.shares.get(&first.variable()?));
        let are_these = |weights: &[Operand]| {
            array.mask.is_none() && weights.iter().cloned().eq(array.elements.iter().map(Known::operand))
        };
        let shares = noted.filter(|(weights, _)| are_these(weights)).map(|(_, shares)| shares.clone());
        Ok(shares.unwrap_or_else(|| self.new_array(Vec::new(), None)))
    }

    pub(super) fn observe(&mut self, subject: &Expr, span: Span) -> Flow<()> {
        if let Kind::Chain(first, links) = &subject.node
            && let Some(((operator, right), earlier)) = links.split_last()
            && operator.node == Operator::Equal
        {
            let (left, right) = (self.chain(first, earlier)?, self.expression(right)?);
            return self.observe_equal(&left, &right, span);
        }
        self.operand(subject).and_then(|subject| self.observe_zero(subject, span))
    }

    pub(super) fn observe_zero(&mut self, subject: Operand, span: Span) -> Flow<()> {
        // A real that is 0 outright is still an atom, which another branch may mix with a density.
        if !subject.constant().is_some_and(|known| known.is_zero() && known.base_type() != BaseType::Real) {
            self.emit(core::Expr::Observe(subject), Shape::Unit, span)?;
        }
        Ok(())
    }
}
