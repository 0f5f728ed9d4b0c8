//! What assignments change: the cells of variables, and the version of each array that is current.
//!
//! In F# all the names of an array see an assignment. Here only the one assigned through does, so every other value
//! that holds the array is left with an old version, and reading it is an error.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::value::{Known, Origin};
use crate::base::Span;

#[derive(Clone, Copy)]
pub(super) struct Version {
    pub stamp: u32,
    /// The assignment that made it.
    pub span: Span,
}

/// A `seq` that has a name, and the cells that it read, with their values then.
pub(super) struct Sequence {
    pub has_samples: bool,
    pub is_read: bool,
    pub cells: Vec<(usize, Known)>,
}

/// The older cells and arrays that a branch changes, with the values that are not in the store.
#[derive(Default)]
pub(super) struct Changes {
    first_cell: usize,
    first_identity: u32,
    pub cells: IndexMap<usize, Known, FxBuildHasher>,
    pub versions: IndexMap<u32, Version, FxBuildHasher>,
}

#[derive(Default)]
pub(super) struct Store {
    cells: Vec<Known>,
    versions: Vec<Version>,
    clock: u32,
    /// For each open branch, what to restore at its end.
    branches: Vec<Changes>,
    /// The cell and the length of the path, for each assignment whose indices or value are being evaluated.
    pub open_assignments: Vec<(usize, usize)>,
}

impl Store {
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn is_in_branch(&self) -> bool {
        !self.branches.is_empty()
    }

    pub fn new_cell(&mut self, value: Known) -> Known {
        self.cells.push(value);
        Known::Cell(self.cells.len() - 1)
    }

    pub fn cell(&self, cell: usize) -> &Known {
        &self.cells[cell]
    }

    pub fn cell_mut(&mut self, cell: usize) -> &mut Known {
        if let Some(branch) = self.branches.last_mut().filter(|branch| cell < branch.first_cell) {
            branch.cells.entry(cell).or_insert_with(|| self.cells[cell].clone());
        }
        &mut self.cells[cell]
    }

    pub fn new_origin(&mut self) -> Origin {
        self.versions.push(Version { stamp: 0, span: Span::default() });
        Origin { identity: self.versions.len() as u32 - 1, stamp: 0 }
    }

    pub fn version(&self, identity: u32) -> Version {
        self.versions[identity as usize]
    }

    pub fn new_version(&mut self, span: Span) -> Version {
        self.clock += 1;
        Version { stamp: self.clock, span }
    }

    pub fn set_version(&mut self, identity: u32, version: Version) {
        let old = std::mem::replace(&mut self.versions[identity as usize], version);
        if let Some(branch) = self.branches.last_mut().filter(|branch| identity < branch.first_identity) {
            branch.versions.entry(identity).or_insert(old);
        }
    }

    pub fn enter_branch(&mut self) {
        let (first_cell, first_identity) = (self.cells.len(), self.versions.len() as u32);
        self.branches.push(Changes { first_cell, first_identity, ..Changes::default() });
    }

    /// Undoes the branch's changes, and returns them.
    pub fn leave_branch(&mut self) -> Changes {
        let mut changes = self.branches.pop().expect("a branch was entered");
        changes.cells.iter_mut().for_each(|(cell, value)| std::mem::swap(value, &mut self.cells[*cell]));
        for (identity, version) in &mut changes.versions {
            std::mem::swap(version, &mut self.versions[*identity as usize]);
        }
        changes
    }
}
