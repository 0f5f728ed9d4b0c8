//! What is known to be equal: in every run, or in the runs that take one arm of a gate.

use rustc_hash::FxHashMap;

use super::super::family::Var;
use super::form::Affine;

/// What the arms of a gate make its result equal to.
#[derive(Default)]
pub(super) struct Ties {
    pub has_atom: bool,
    pub sources: Vec<Var>,
}

/// The terms that may be handled in looking for an equation that follows from the others.
const MOST_ELIMINATED: usize = 5_000_000;

/// The linear equations without noise that hold in every run, each by its latest variable.
#[derive(Default)]
pub(super) struct Equations {
    rows: FxHashMap<Var, Affine>,
    work: usize,
}

impl Equations {
    /// Adds `row = 0`. False if the others already decide it.
    pub fn add(&mut self, mut row: Affine) -> bool {
        while self.work < MOST_ELIMINATED {
            row.gather();
            self.work += row.terms.len();
            let Some(&(latest, factor)) = row.terms.last() else { return false };
            let Some(mut known) = self.rows.get(&latest).cloned() else {
                row.scale(1.0 / factor);
                self.rows.insert(latest, row);
                break;
            };
            known.scale(-factor);
            row.add(known);
        }
        true
    }
}
