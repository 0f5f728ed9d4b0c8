//! A model as finite variables and tables over them, whether it came from a program or from a network.

use smallvec::SmallVec;

use crate::base::{Rational, Value};

/// A variable, whose states are numbered from 0.
pub(crate) type Var = usize;

/// Variables in the order that a table is laid out in, the last changing fastest.
pub(crate) type Scope = SmallVec<[Var; 3]>;

/// The positive weights of a child's states, which many cells may share.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub entries: SmallVec<[(u32, Rational); 2]>,
    /// Each weight is divided by this.
    pub total: Rational,
    /// Each weight is multiplied by two to this power. It is 0 in an exact row.
    pub exponent: i64,
    /// A bound on the relative error of each weight. It is 0 in an exact row.
    pub error: f64,
}

impl Row {
    pub fn exact(entries: impl IntoIterator<Item = (u32, Rational)>) -> Self {
        Self { entries: entries.into_iter().collect(), total: Rational::ONE, exponent: 0, error: 0.0 }
    }
}

/// A row for each combination of the parents' states.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub parents: Scope,
    /// With no child, a row has one weight, for state 0, or none.
    pub child: Option<Var>,
    pub rows: SmallVec<[u32; 4]>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    pub sizes: Vec<usize>,
    pub rows: Vec<Row>,
    /// For each variable, its distribution given its parents. Each of its rows adds up to 1.
    pub definitions: Vec<Factor>,
    /// Observations, scores and domain checks, in program order.
    pub weights: Vec<Factor>,
}

impl Tables {
    pub fn add_row(&mut self, row: Row) -> u32 {
        self.rows.push(row);
        self.rows.len() as u32 - 1
    }

    pub fn add_variable(&mut self, size: usize, parents: Scope, rows: SmallVec<[u32; 4]>) -> Var {
        self.definitions.push(Factor { parents, child: Some(self.sizes.len()), rows });
        self.sizes.push(size);
        self.sizes.len() - 1
    }

    /// The number of cells over a scope, which may be far too many to hold.
    pub fn cells(&self, scope: &[Var]) -> usize {
        scope.iter().fold(1, |cells, &variable| cells.saturating_mul(self.sizes[variable]))
    }
}

/// Steps to the next cell of a table with these sizes. Returns the dimension that went up, or `None` after the last.
pub(crate) fn advance(states: &mut [usize], size_of: impl Fn(usize) -> usize) -> Option<usize> {
    for dimension in (0..states.len()).rev() {
        states[dimension] += 1;
        if states[dimension] < size_of(dimension) {
            return Some(dimension);
        }
        states[dimension] = 0;
    }
    None
}

/// One scalar or sum of a result: a variable, and the value that each of its states stands for.
pub(crate) struct Readout {
    pub variable: Var,
    pub values: Vec<Option<Value>>,
}
