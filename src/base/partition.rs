//! Disjoint sets that can be joined.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub(crate) struct Partition<T>(FxHashMap<T, T>);

impl<T> Default for Partition<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Copy + Ord + Hash> Partition<T> {
    /// The least member of the same set.
    pub fn leader(&mut self, mut member: T) -> T {
        while let Some(&parent) = self.0.get(&member) {
            let grandparent = self.0.get(&parent).copied().unwrap_or(parent);
            self.0.insert(member, grandparent);
            member = grandparent;
        }
        member
    }

    /// False if two of them were in one set already.
    pub fn join(&mut self, members: impl IntoIterator<Item = T>) -> bool {
        let (mut members, mut were_apart) = (members.into_iter(), true);
        let Some(first) = members.next() else { return true };
        for member in members {
            let (a, b) = (self.leader(first), self.leader(member));
            were_apart &= a != b && self.0.insert(a.max(b), a.min(b)).is_none();
        }
        were_apart
    }
}
