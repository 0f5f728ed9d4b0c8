//! `<-`, which gives a variable's cell a new value. An assignment at a random index chooses at every position.

use std::rc::Rc;

use super::Elaborator;
use super::value::{Array, Flow, Known};
use crate::base::{Constant, Error, Operator, Result, Side, Span};
use crate::fun::core::{Operand, Var};
use crate::fun::typed::{Assignment, Step};

impl Elaborator<'_> {
    /// Refuses an array that F# would have changed, by an assignment through another of its names.
    pub(super) fn check_current(&mut self, array: &Array) -> Result<()> {
        self.step(array.origins.len() / 16)?;
        let changed = array.origins.iter().map(|origin| (origin, self.store.version(origin.identity)));
        changed.into_iter().find(|(origin, current)| origin.stamp != current.stamp).map_or(Ok(()), |(_, current)| {
            Err(Error::typing(current.span, "this array has a second name or place, which is read later, and in F# would show the assignment")
                .help("make one of the two with `Array.copy`; for rows of their own, write `Array.init rows (fun _ -> Array.create columns 0)`"))
        })
    }

    /// An array whose elements are about to be read.
    pub(super) fn read(&mut self, array: Known) -> Flow<Rc<Array>> {
        let array = array.into_array();
        self.check_current(&array)?;
        Ok(array)
    }

    pub(super) fn assign(&mut self, assignment: &Assignment, span: Span) -> Flow<()> {
        let &Known::Cell(cell) = self.slots.get(assignment.slot) else {
            unreachable!("a variable that is assigned to has a cell")
        };
        let depth = assignment.path.len();
        if self.store.open_assignments.iter().any(|&(open, deeper)| open == cell && deeper > depth) {
            let message = "this replaces an array in the midst of an assignment to its element, which in F# goes to the old array";
            return Err(Error::typing(span, message)
                .help("compute the index and the value first, each with a `let`")
                .into());
        }
        self.store.open_assignments.push((cell, depth));
        let outcome = self.assign_to(cell, assignment, span);
        self.store.open_assignments.pop();
        outcome
    }

    fn assign_to(
        &mut self,
        cell: usize,
        Assignment { slot, path, value }: &Assignment,
        span: Span,
    ) -> Flow<()> {
        let step = |step: &Step<_>| match step {
            Step::Index(index) => {
                self.expression(index).and_then(|index| self.position(&index, span)).map(Step::Index)
            }
            Step::Project(side) => Ok(Step::Project(*side)),
        };
        let path = path.iter().map(step).collect::<Flow<Vec<_>>>()?;
        let (first_new, value) = (Var(self.shapes.len() as u32), self.expression(value)?);
        if path.is_empty() && value.variable().is_some() {
            self.label(*slot, &value, Some(first_new))?;
        }
        // Out of its cell an array may have no other holder, and is then changed in place.
        let old = std::mem::take(self.store.cell_mut(cell));
        *self.store.cell_mut(cell) = self.updated(old, &path, &value, span)?;
        Ok(())
    }

    fn updated(&mut self, whole: Known, path: &[Step<Operand>], value: &Known, span: Span) -> Flow {
        match path {
            [] => Ok(value.clone()),
            [Step::Index(index), rest @ ..] => self.updated_array(whole, index, rest, value, span),
            [Step::Project(side), rest @ ..] => {
                let Known::Pair(pair) = whole else { unreachable!("a pair that holds an array is known") };
                Ok(match (Rc::unwrap_or_clone(pair), side) {
                    ((first, second), Side::First) => {
                        Known::pair(self.updated(first, rest, value, span)?, second)
                    }
                    ((first, second), Side::Second) => {
                        Known::pair(first, self.updated(second, rest, value, span)?)
                    }
                })
            }
        }
    }

    fn updated_array(
        &mut self,
        whole: Known,
        index: &Operand,
        rest: &[Step<Operand>],
        value: &Known,
        span: Span,
    ) -> Flow {
        let array = self.read(whole)?;
        let array = self.packed(array, span)?;
        let (count, length) = (array.elements.len(), self.length(&array, span)?);
        let known = index.constant().map(|index| index.position(count));
        match known {
            _ if array.mask.is_some() => self.check_index(index, length, span)?,
            Some(None) => return self.fail_at(index.clone(), count, span),
            None => self.check_position(index.clone(), count, span)?,
            Some(Some(_)) => {}
        }
        self.step(if Rc::strong_count(&array) > 1 { count / 8 } else { 0 })?;
        let mut array = Rc::unwrap_or_clone(array);
        array.atom.take();
        for position in known.flatten().map_or(0..count, |position| position..position + 1) {
            self.step(1)?;
            let old = std::mem::take(&mut array.elements[position]);
            let is_here =
                self.simplified(Operator::Equal, index.clone(), Constant::index(position).into(), span)?;
            array.elements[position] = match known {
                Some(_) => self.updated(old, rest, value, span)?,
                None => self.branch(
                    is_here,
                    |e| e.updated(old.clone(), rest, value, span),
                    |_| Ok(old.clone()),
                    span,
                )?,
            };
        }
        if rest.is_empty() {
            let version = self.store.new_version(self.place(span));
            for origin in &mut array.origins {
                self.store.set_version(origin.identity, version);
                origin.stamp = version.stamp;
            }
        }
        Ok(Known::Array(Rc::new(array)))
    }
}
