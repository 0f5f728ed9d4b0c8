//! What depends on finite samples is a table, with a cell for each combination of their states.

use smallvec::{SmallVec, smallvec};

use crate::base::{Error, ErrorKind, Result, limits};

/// A finite sample, or something computed from some that has few values.
pub(crate) type Var = usize;
/// In order.
pub(crate) type Scope = SmallVec<[Var; 2]>;

#[derive(Clone, Debug)]
pub(crate) struct Table<T> {
    pub scope: Scope,
    /// The last variable changes fastest.
    pub cells: SmallVec<[T; 1]>,
}

/// The variables, with a state for each.
#[derive(Clone, Debug, Default)]
pub(crate) struct Space {
    pub sizes: Vec<usize>,
    pub states: Vec<usize>,
    /// The cells that have been read.
    work: usize,
}

pub(crate) fn union<'a>(scopes: impl IntoIterator<Item = &'a Scope>) -> Scope {
    let mut all: Scope = scopes.into_iter().flatten().copied().collect();
    all.sort_unstable();
    all.dedup();
    all
}

pub(crate) fn too_wide() -> Error {
    Error::new(ErrorKind::Limit, "the finite samples are tied too closely together to be summed out")
        .help("use `--engine mh`")
}

impl<T> Table<T> {
    pub fn single(cell: T) -> Self {
        Self { scope: Scope::new(), cells: smallvec![cell] }
    }

    /// Its one cell, if it depends on no variable.
    pub fn only(&self) -> Option<&T> {
        self.cells.first().filter(|_| self.scope.is_empty())
    }

    pub fn map<U>(&self, function: impl FnMut(&T) -> U) -> Table<U> {
        Table { scope: self.scope.clone(), cells: self.cells.iter().map(function).collect() }
    }

    /// With no scope if its cells are all the same.
    pub fn shrunk(mut self) -> Self
    where
        T: PartialEq,
    {
        let is_uniform = self.cells.iter().all(|cell| *cell == self.cells[0]);
        if is_uniform { Self::single(self.cells.swap_remove(0)) } else { self }
    }
}

impl Space {
    pub fn add(&mut self, size: usize) -> Var {
        self.sizes.push(size);
        self.states.push(0);
        self.sizes.len() - 1
    }

    /// The cell for the present states.
    pub fn at<'t, T>(&self, table: &'t Table<T>) -> &'t T {
        &table.cells
            [table.scope.iter().fold(0, |position, var| position * self.sizes[*var] + self.states[*var])]
    }

    pub fn spend(&mut self, reads: usize) -> Result<()> {
        self.work = self.work.saturating_add(reads);
        if self.work > limits::SUMMED_CELLS { Err(too_wide()) } else { Ok(()) }
    }

    /// Each cell after the first costs this many reads.
    pub fn tabulate<T>(
        &mut self,
        scope: Scope,
        reads: usize,
        mut cell: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Table<T>> {
        let count = scope.iter().fold(1, |count: usize, var| count.saturating_mul(self.sizes[*var]));
        self.spend((count - 1).saturating_mul(reads.max(1)))?;
        if count > limits::TABLE_CELLS {
            return Err(too_wide());
        }
        scope.iter().for_each(|var| self.states[*var] = 0);
        let mut cells = SmallVec::with_capacity(count);
        for _ in 0..count {
            cells.push(cell(self)?);
            for &var in scope.iter().rev() {
                self.states[var] = (self.states[var] + 1) % self.sizes[var];
                if self.states[var] > 0 {
                    break;
                }
            }
        }
        Ok(Table { scope, cells })
    }
}
