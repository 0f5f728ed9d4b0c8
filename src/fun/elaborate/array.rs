//! Unrolls loops and the functions on arrays.

use std::sync::Arc;

use super::Elaborator;
use crate::base::{Constant, Error, ErrorKind, Integer, Numbered, Operator, Result, Shape, Span};
use crate::fun::core::{self, Atom, Operand};
use crate::fun::typed::{ArrayForm, ElementType, Expr, Function};

impl Elaborator<'_> {
    pub(super) fn array_form(&mut self, form: &ArrayForm, span: Span) -> Result<Atom> {
        let elements: Vec<Atom> = match form {
            ArrayForm::Elements(elements) => {
                self.grow(elements.len()).and_then(|()| self.expressions(elements))?
            }
            ArrayForm::Range(first, last) => self.range(first, last)?,
            ArrayForm::Cases(sum) => {
                self.grow(sum.cases.len())?;
                sum.all_cases().map(|case| Atom::Case(case, None)).collect()
            }
            ArrayForm::Zip(left, right) => self.zip(left, right, span)?,
            ArrayForm::Map(function, source) => {
                let source = self.source(source)?;
                self.grow(source.len())?;
                source.iter().map(|element| self.call(function, [element.clone()])).collect::<Result<_>>()?
            }
            ArrayForm::Scan(function, initial, source) => self.scan(function, initial, source)?,
            ArrayForm::Fold(function, initial, source) => {
                let (initial, source) = (self.expression(initial)?, self.source(source)?);
                return source
                    .iter()
                    .try_fold(initial, |state, element| self.call(function, [state, element.clone()]));
            }
            ArrayForm::For(function, source) => {
                let source = self.source(source)?;
                return source
                    .iter()
                    .try_fold(Atom::Unit, |unit, e| self.call(function, [e.clone()]).map(|_| unit));
            }
            ArrayForm::Sum(source, zero) => {
                let terms = self.source(source)?;
                self.step(terms.len())?;
                let Some((first, rest)) = terms.split_first() else {
                    return Ok(Atom::constant(self.numeral(*zero).clone()));
                };
                let add = |sum: Atom, term: &Atom| {
                    self.apply(Operator::Add, &[sum.scalar().clone(), term.scalar().clone()], span)
                };
                return rest.iter().try_fold(first.clone(), add);
            }
            ArrayForm::Length(array) => {
                let array = self.expression(array)?;
                return Ok(Atom::constant(Constant::index(array.length(&self.shapes))));
            }
            ArrayForm::Index(array, index, element_type) => {
                return self.index(array, index, *element_type, span);
            }
        };
        Ok(Atom::Array(elements.into()))
    }

    fn source(&mut self, array: &Expr) -> Result<Arc<[Atom]>> {
        self.expression(array).and_then(|atom| self.elements(&atom, array.span))
    }

    /// The shapes of the elements, if the array is held in a variable.
    fn element_shapes(&self, array: &Atom) -> Option<&[Shape]> {
        let Atom::Scalar(Operand::Variable(variable)) = array else { return None };
        Some(self.shapes[variable.index()].elements())
    }

    pub(super) fn elements(&mut self, array: &Atom, span: Span) -> Result<Arc<[Atom]>> {
        match array {
            Atom::Array(elements) => Ok(elements.clone()),
            _ => {
                (0..array.length(&self.shapes)).map(|position| self.element(array, position, span)).collect()
            }
        }
    }

    fn element(&mut self, array: &Atom, position: usize, span: Span) -> Result<Atom> {
        match self.element_shapes(array).map(|shapes| shapes[position].clone()) {
            None => Ok(array.elements()[position].clone()),
            Some(Shape::Unit) => Ok(Atom::Unit),
            Some(shape) => self.emit_index(array.clone(), Constant::index(position).into(), shape, span),
        }
    }

    fn emit_index(&mut self, array: Atom, index: Operand, shape: Shape, span: Span) -> Result<Atom> {
        self.emit(core::Expr::Index(Box::new((array, index))), shape, span)
    }

    fn index(&mut self, array: &Expr, index: &Expr, element_type: ElementType, span: Span) -> Result<Atom> {
        let (array, index) = (self.expression(array)?, self.expression(index)?);
        let (index, length) = (self.position(index, span)?, array.length(&self.shapes));
        if let Some(position) = index.constant().and_then(|index| index.position(length)) {
            return self.element(&array, position, span);
        }
        if index.variable().is_some() && length > 0 {
            let Shape::Array(shapes) = self.shape(&array)? else { unreachable!("an index was type-checked") };
            let joined = shapes.iter().try_fold(shapes[0].clone(), |joined, shape| joined.join(shape));
            let message = "the elements have different lengths, and a sample chooses between them";
            let shape = joined.ok_or_else(|| self.random_length(span, message))?;
            return self.emit_index(array, index, shape, span);
        }
        // Every run fails here, so only the length matters, and any value will do for what follows.
        self.grow(length)?;
        self.emit_index(Atom::Array(vec![Atom::Unit; length].into()), index, Shape::Unit, span)?;
        if length > 0 {
            return self.element(&array, 0, span);
        }
        Atom::any_of(&self.program.element_types[element_type.0 as usize]).ok_or_else(|| {
            Error::new(ErrorKind::Data, "this array is empty, and its type has no values")
                .help("give the type some constructors")
        })
    }

    /// An int index as it is, and a constructor as its place in its enumeration.
    fn position(&mut self, index: Atom, span: Span) -> Result<Operand> {
        let position = match &index {
            Atom::Case(case, _) => return Ok(Constant::index(case.index()).into()),
            Atom::Scalar(Operand::Variable(variable)) => match self.shapes[variable.index()].clone() {
                Shape::Sum(sum, _) => self.switch(
                    *variable,
                    sum.all_cases(),
                    |_, arm| {
                        Ok(Atom::constant(Constant::index(arm.expect("every case has an arm").0.index())))
                    },
                    span,
                )?,
                _ => index,
            },
            _ => index,
        };
        Ok(position.scalar().clone())
    }

    fn range(&mut self, first: &Expr, last: &Expr) -> Result<Vec<Atom>> {
        let mut end = |expr: &Expr| match self.operand(expr)? {
            Operand::Constant(Constant::Int(n)) => Ok(n),
            _ => Err(self.random_length(expr.span, "the end of this range depends on a sample")),
        };
        let (first, last) = (end(first)?, end(last)?);
        let length = if last < first {
            0
        } else {
            (&last - &first).to_usize().map_or(usize::MAX, |n| n.saturating_add(1))
        };
        self.grow(length.saturating_mul(1 + last.bits().max(first.bits()) as usize / 64))?;
        Ok((0..length as i64).map(|offset| Atom::constant(&first + &Integer::from(offset))).collect())
    }

    fn zip(&mut self, left: &Expr, right: &Expr, span: Span) -> Result<Vec<Atom>> {
        let (left, right) = (self.source(left)?, self.source(right)?);
        if left.len() != right.len() {
            let message = format!("`Array.zip` gets arrays of lengths {} and {}", left.len(), right.len());
            return Err(Error::typing(span, message).help("make them equally long"));
        }
        self.grow(3 * left.len())?;
        Ok(left.iter().zip(right.iter()).map(|(a, b)| Atom::pair(a.clone(), b.clone())).collect())
    }

    fn scan(&mut self, function: &Function, initial: &Expr, source: &Expr) -> Result<Vec<Atom>> {
        let (mut states, source) = (vec![self.expression(initial)?], self.source(source)?);
        self.grow(source.len())?;
        for (position, element) in source.iter().enumerate() {
            states.push(self.call(function, [states[position].clone(), element.clone()])?);
        }
        Ok(states)
    }
}
