//! Lexical scopes that a function's body can be checked in again, long after its definition.

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::base::Name;

/// A stack of bindings. While a function's body is checked, those made since its definition are hidden.
pub(super) struct Scope<B> {
    /// Each with the index of its name.
    stack: Vec<(usize, B)>,
    /// Where each name stands in the stack, from the bottom up.
    positions: IndexMap<Name, SmallVec<[usize; 2]>, FxBuildHasher>,
    hidden: Hidden,
}

/// The parts of the stack that are out of sight, the highest first.
#[derive(Clone, Default)]
pub(super) struct Hidden(Option<Rc<(Range<usize>, Hidden)>>);

/// What is in sight at some place in a program. The default sees nothing.
#[derive(Clone, Default)]
pub(super) struct View {
    height: usize,
    hidden: Hidden,
}

impl<B> Default for Scope<B> {
    fn default() -> Self {
        Self { stack: Vec::new(), positions: IndexMap::default(), hidden: Hidden::default() }
    }
}

impl<B> Scope<B> {
    pub fn height(&self) -> usize {
        self.stack.len()
    }

    pub fn bind(&mut self, name: Name, binding: B) {
        let entry = self.positions.entry(name);
        self.stack.push((entry.index(), binding));
        entry.or_default().push(self.stack.len() - 1);
    }

    pub fn truncate(&mut self, height: usize) {
        for (name, _) in self.stack.drain(height..) {
            self.positions[name].pop();
        }
    }

    pub fn view(&self) -> View {
        View { height: self.stack.len(), hidden: self.hidden.clone() }
    }

    /// Goes back to an earlier view, whose bindings are still on the stack, until [`Self::leave`] gets the result.
    pub fn enter(&mut self, view: &View) -> Hidden {
        let hidden = Hidden(Some(Rc::new((view.height..self.stack.len(), view.hidden.clone()))));
        std::mem::replace(&mut self.hidden, hidden)
    }

    pub fn leave(&mut self, hidden: Hidden) {
        self.hidden = hidden;
    }

    pub fn lookup(&self, name: &str) -> Option<&B> {
        let mut positions = self.positions.get(name)?.as_slice();
        for (range, _) in std::iter::successors(self.hidden.0.as_deref(), |(_, lower)| lower.0.as_deref()) {
            if *positions.last()? >= range.end {
                break;
            }
            positions = &positions[..positions.partition_point(|&position| position < range.start)];
        }
        positions.last().map(|&position| &self.stack[position].1)
    }

    pub fn visible_names(&self) -> impl Iterator<Item = &str> {
        self.positions.keys().map(|name| &**name).filter(|name| self.lookup(name).is_some())
    }
}
