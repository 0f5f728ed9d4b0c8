//! What is worth knowing about the observations of reals.

use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Remark {
    /// The real was 0 with positive mass, so the observation was a restriction.
    Atom,
    /// The density jumps at a root.
    Edge,
    /// That restriction's mass was added to a density from another branch.
    Mixed,
}

/// The observations of reals along a path.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub densities: u64,
    pub last_atom: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Observations {
    /// What the caller calls the step that is running.
    pub place: usize,
    pub counts: Counts,
    pub remarks: BTreeSet<(usize, Remark)>,
}
