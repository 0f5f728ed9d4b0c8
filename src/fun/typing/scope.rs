//! Lexical scopes that a function's body can be checked in again, long after its definition.

use std::ops::Range;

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
    hidden: Vec<Range<usize>>,
}

impl<B> Default for Scope<B> {
    fn default() -> Self {
        Self { stack: Vec::new(), positions: IndexMap::default(), hidden: Vec::new() }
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

    /// Hides everything above `height` until [`Self::unhide`].
    pub fn hide_from(&mut self, height: usize) {
        self.hidden.push(height..self.stack.len());
    }

    pub fn unhide(&mut self) {
        self.hidden.pop();
    }

    pub fn lookup(&self, name: &str) -> Option<&B> {
        let mut positions = self.positions.get(name)?.as_slice();
        for range in self.hidden.iter().rev() {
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
