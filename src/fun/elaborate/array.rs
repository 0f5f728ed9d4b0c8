//! Unrolls loops and the primitives on arrays.

use std::rc::Rc;

use super::Elaborator;
use super::value::{Array, Flow, Known, Mask, constant};
use crate::base::{Operator, Span};
use crate::fun::typed::{ArrayForm, Expr, Pattern};

impl Elaborator<'_> {
    pub(super) fn new_array(&mut self, elements: Vec<Known>, mask: Option<Mask>) -> Known {
        let origins = self.program.assigns_elements.then(|| self.store.new_origin()).into_iter().collect();
        Known::Array(Rc::new(Array::new(elements, mask, origins)))
    }

    fn source(&mut self, array: &Expr) -> Flow<Rc<Array>> {
        self.expression(array).and_then(|array| self.read(array))
    }

    pub(super) fn array_form(&mut self, form: &ArrayForm, span: Span) -> Flow {
        match form {
            ArrayForm::Elements(elements) => {
                self.grow(elements.len())?;
                self.expressions(elements).map(|elements| self.new_array(elements, None))
            }
            ArrayForm::Range(first, step, last) => self.range(first, step.as_ref(), last, span),
            ArrayForm::Cases(sum) => {
                self.grow(sum.cases.len())?;
                Ok(self.new_array(sum.all_cases().map(|case| Known::Case(case, None)).collect(), None))
            }
            ArrayForm::Index(array, index) => {
                let (array, index) = (self.expression(array)?, self.expression(index)?);
                let (array, index) = (self.read(array)?, self.position(&index, span)?);
                self.index(&array, index, span)
            }
            ArrayForm::Length(array) => {
                let array = self.expression(array)?.into_array();
                Ok(self.length(&array, span)?.into())
            }
            ArrayForm::Map(pattern, source, body) => self.map(pattern, source, body, span),
            ArrayForm::For(pattern, source, body) => {
                let source = self.source(source)?;
                let effect = |e: &mut Self| e.expression(body).map(|_| Known::Unit);
                (0..source.elements.len()).try_for_each(|position| {
                    self.round(pattern, &source, position, effect, span).map(drop)
                })?;
                Ok(Known::Unit)
            }
            ArrayForm::Concat(arrays) => self.source(arrays).and_then(|arrays| self.concat(&arrays, span)),
            ArrayForm::Zip(left, right) => self.zip(left, right, span),
            ArrayForm::Sort { array, by_first, is_descending } => {
                self.source(array).and_then(|array| self.sort(&array, *by_first, *is_descending, span))
            }
            ArrayForm::NoteShares(weights, shares) => {
                let (weights, shares) = (self.expression(weights)?, self.expression(shares)?);
                self.note_shares(weights, shares);
                Ok(Known::Unit)
            }
            ArrayForm::Shares(weights) => {
                self.expression(weights).and_then(|weights| self.noted_shares(weights))
            }
        }
    }

    /// The body of a loop for one element, on the runs that have it.
    fn round(
        &mut self,
        pattern: &Pattern,
        source: &Array,
        position: usize,
        body: impl FnOnce(&mut Self) -> Flow,
        span: Span,
    ) -> Flow<Option<Known>> {
        // An earlier round may have assigned to the array.
        self.check_current(source)?;
        let bound_body = |e: &mut Self| {
            e.bind(pattern, source.elements[position].clone(), None, span).and_then(|()| body(e))
        };
        self.guarded(source.flag(position), bound_body, span)
    }

    fn map(&mut self, pattern: &Pattern, source: &Expr, body: &Expr, span: Span) -> Flow {
        let source = self.source(source)?;
        self.grow(source.elements.len())?;
        let (mut elements, mut mask) = (Vec::with_capacity(source.elements.len()), source.mask.clone());
        for position in 0..source.elements.len() {
            let element = self.round(pattern, &source, position, |e| e.expression(body), span)?;
            if let (None, Some(mask)) = (&element, &mut mask) {
                (mask.flags[position], mask.length) = (constant(false), None);
            }
            elements.push(element.unwrap_or_default());
        }
        Ok(self.new_array(elements, mask))
    }

    fn concat(&mut self, arrays: &Array, span: Span) -> Flow {
        let parts = arrays.elements.iter().map(|part| self.read(part.clone())).collect::<Flow<Vec<_>>>()?;
        let count = parts.iter().map(|part| part.elements.len()).sum();
        // Appending in a loop copies often, but keeps only the last copy.
        self.step(count / 8)?;
        self.grow(count - parts.iter().map(|part| part.elements.len()).max().unwrap_or(0) * 15 / 16)?;
        let mut mask = None;
        if arrays.mask.is_some() || parts.iter().any(|part| part.mask.is_some()) {
            let mut flags = Vec::with_capacity(count);
            for (part, outer) in parts.iter().zip(0..) {
                for inner in 0..part.elements.len() {
                    flags.push(self.simplified(Operator::And, arrays.flag(outer), part.flag(inner), span)?);
                }
            }
            mask = Some(Mask { flags, length: None });
        }
        let mut elements = Vec::with_capacity(count);
        parts.iter().for_each(|part| elements.extend_from_slice(&part.elements));
        Ok(self.new_array(elements, mask))
    }

    fn zip(&mut self, left: &Expr, right: &Expr, span: Span) -> Flow {
        let (mut left, mut right) = (self.source(left)?, self.source(right)?);
        // Arrays with one mask, such as two images of one array, line up as they are.
        let counts = [left.elements.len(), right.elements.len()];
        if counts[0] != counts[1]
            || (0..counts[0]).any(|position| left.flag(position) != right.flag(position))
        {
            (left, right) = (self.packed(left, span)?, self.packed(right, span)?);
            let (first, second) = (self.length(&left, span)?, self.length(&right, span)?);
            let are_equally_long = self.simplified(Operator::Equal, first, second, span)?;
            self.require(
                are_equally_long,
                || format!("arrays of lengths {} and {} cannot be paired", counts[0], counts[1]),
                span,
            )?;
        }
        let pairs: Vec<_> = left
            .elements
            .iter()
            .zip(&right.elements)
            .map(|(a, b)| Known::pair(a.clone(), b.clone()))
            .collect();
        self.grow(3 * pairs.len())?;
        let mut mask = left.mask.clone().filter(|_| right.mask.is_some());
        mask.iter_mut().for_each(|mask| mask.flags.truncate(pairs.len()));
        Ok(self.new_array(pairs, mask))
    }
}
