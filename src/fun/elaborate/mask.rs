//! Arrays of random length: all the elements that one may have, each with a flag that says whether it does.
//!
//! Loops only guard their bodies with the flags. Positions are counted out where something asks for them.

use std::rc::Rc;

use super::Elaborator;
use super::value::{Array, Flow, Known, Mask, constant};
use crate::base::Operator::*;
use crate::base::{Constant, Span};
use crate::fun::core::Operand;

impl Elaborator<'_> {
    /// 1 or 0.
    fn counted(&mut self, flag: Operand, span: Span) -> Flow<Operand> {
        Ok(self.branch(flag, |_| Ok(constant(1).into()), |_| Ok(constant(0).into()), span)?.operand())
    }

    /// For each flag, how many hold up to it and with it.
    fn running_counts(&mut self, flags: &[Operand], span: Span) -> Flow<Vec<Operand>> {
        let mut counts = Vec::with_capacity(flags.len());
        self.step(flags.len())?;
        for flag in flags {
            let one = self.counted(flag.clone(), span)?;
            counts.push(self.simplified(Add, counts.last().cloned().unwrap_or(constant(0)), one, span)?);
        }
        Ok(counts)
    }

    pub(super) fn length(&mut self, array: &Array, span: Span) -> Flow<Operand> {
        Ok(match &array.mask {
            None => Constant::index(array.elements.len()).into(),
            Some(Mask { length: Some(length), .. }) => length.clone(),
            Some(mask) => self.running_counts(&mask.flags, span)?.pop().unwrap_or(constant(0)),
        })
    }

    /// Where the element with this index lies. It is the last position if there is no such element.
    fn position_of(&mut self, counts: &[Operand], index: &Operand, span: Span) -> Flow<Operand> {
        self.step(counts.len())?;
        counts[..counts.len() - 1].iter().try_fold(constant(0), |position, count| {
            let is_before = self.simplified(LessEqual, count.clone(), index.clone(), span)?;
            let one = self.counted(is_before, span)?;
            Ok(self.simplified(Add, position, one, span)?)
        })
    }

    /// Ends the runs on which the index is not below the length.
    pub(super) fn check_index(&mut self, index: &Operand, length: Operand, span: Span) -> Flow<()> {
        let is_natural = self.simplified(GreaterEqual, index.clone(), constant(0), span)?;
        let is_below = self.simplified(Less, index.clone(), length, span)?;
        let is_inside = self.simplified(And, is_natural, is_below, span)?;
        self.fail_unless(is_inside, index.clone(), span)
    }

    pub(super) fn index(&mut self, array: &Array, mut index: Operand, span: Span) -> Flow {
        match &array.mask {
            None => {}
            Some(Mask { length: Some(length), .. }) => self.check_index(&index, length.clone(), span)?,
            Some(mask) => {
                let counts = self.running_counts(&mask.flags, span)?;
                self.check_index(&index, counts[counts.len() - 1].clone(), span)?;
                index = self.position_of(&counts, &index, span)?;
            }
        }
        self.select(array, index, span)
    }

    /// The same array, with the elements that it has at the front.
    pub(super) fn packed(&mut self, array: Rc<Array>, span: Span) -> Flow<Rc<Array>> {
        let Some(Mask { flags, length: None }) = &array.mask else { return Ok(array) };
        let counts = self.running_counts(flags, span)?;
        let (length, mut elements, mut flags) = (counts[counts.len() - 1].clone(), Vec::new(), Vec::new());
        for index in (0..counts.len()).map(|index| Operand::from(Constant::index(index))) {
            let position = self.position_of(&counts, &index, span)?;
            elements.push(self.select(&array, position, span)?);
            flags.push(self.simplified(Less, index, length.clone(), span)?);
        }
        Ok(Rc::new(Array::new(elements, Some(Mask { flags, length: Some(length) }), array.origins.clone())))
    }

    pub(super) fn has_elements(&mut self, array: &Array, span: Span) -> Flow<Operand> {
        let Some(mask) = &array.mask else { return Ok(array.flag(0)) };
        mask.flags
            .iter()
            .try_fold(constant(false), |any, flag| Ok(self.simplified(Or, any, flag.clone(), span)?))
    }

    /// The first element and the others, on the runs on which the array is not empty.
    pub(super) fn first_and_rest(&mut self, array: &Array, span: Span) -> Flow<(Known, Known)> {
        self.grow(array.elements.len())?;
        let (mut position, mut rest) = (constant(0), None);
        if let Some(mask) = &array.mask {
            let (counts, mut flags) = (self.running_counts(&mask.flags, span)?, Vec::new());
            position = self.position_of(&counts, &position, span)?;
            for (flag, before) in mask.flags[1..].iter().zip(counts) {
                let is_later = self.simplified(Greater, before, constant(0), span)?;
                flags.push(self.simplified(And, flag.clone(), is_later, span)?);
            }
            rest = Some(Mask { flags, length: None });
        }
        Ok((self.select(array, position, span)?, self.new_array(array.elements[1..].to_vec(), rest)))
    }
}
