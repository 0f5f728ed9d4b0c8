//! Lexical scopes that a function's body can be checked in again, long after its definition.

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::base::name::{Name, NameHash};

/// A stack of bindings. While a function's body is checked, those made since its definition are hidden.
pub(super) struct Scope<B> {
    stack: Vec<B>,
    /// For each binding, the index of its name in `latest`.
    names: Vec<u32>,
    /// Where each name last stands in the stack.
    latest: IndexMap<Name, Option<u32>, NameHash>,
    /// Where the few names that are shadowed stand below that, from the bottom up.
    shadowed: FxHashMap<u32, Vec<u32>>,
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
        Self {
            stack: Vec::new(),
            names: Vec::new(),
            latest: IndexMap::default(),
            shadowed: FxHashMap::default(),
            hidden: Hidden::default(),
        }
    }
}

impl<B> Scope<B> {
    pub fn height(&self) -> usize {
        self.stack.len()
    }

    pub fn bind(&mut self, name: Name, binding: B) {
        let entry = self.latest.entry(name);
        let index = entry.index() as u32;
        if let Some(earlier) = entry.or_default().replace(self.stack.len() as u32) {
            self.shadowed.entry(index).or_default().push(earlier);
        }
        self.stack.push(binding);
        self.names.push(index);
    }

    pub fn truncate(&mut self, height: usize) {
        self.stack.truncate(height);
        for name in self.names.drain(height..) {
            self.latest[name as usize] = self.shadowed.get_mut(&name).and_then(Vec::pop);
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
        let (index, _, latest) = self.latest.get_full(name)?;
        let mut position = (*latest)? as usize;
        for (range, _) in std::iter::successors(self.hidden.0.as_deref(), |(_, lower)| lower.0.as_deref()) {
            if position >= range.end {
                break;
            }
            if position >= range.start {
                let lower = self.shadowed.get(&(index as u32))?;
                position =
                    *lower[..lower.partition_point(|&other| (other as usize) < range.start)].last()? as usize;
            }
        }
        Some(&self.stack[position])
    }

    pub fn visible_names(&self) -> impl Iterator<Item = &str> {
        self.latest.keys().map(|name| &**name).filter(|name| self.lookup(name).is_some())
    }
}
