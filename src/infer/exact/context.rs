//! The settings of one evaluation.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use crate::infer::Progress;

/// What the engine may do to save work. None of it changes an answer, which the `exact-engine` check tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Technique {
    FusedDraws,
    FusedGates,
    CompressedTerms,
    ChainedSelect,
    Pruning,
    Propagation,
    SparseTables,
    SearchedOrder,
    Residues,
    WideFloats,
    StagedJoint,
    TwoPasses,
}

impl Technique {
    pub const ALL: [Self; 12] = [
        Self::FusedDraws,
        Self::FusedGates,
        Self::CompressedTerms,
        Self::ChainedSelect,
        Self::Pruning,
        Self::Propagation,
        Self::SparseTables,
        Self::SearchedOrder,
        Self::Residues,
        Self::WideFloats,
        Self::StagedJoint,
        Self::TwoPasses,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::FusedDraws => "exact: fused draws",
            Self::FusedGates => "exact: fused gates",
            Self::CompressedTerms => "exact: compressed terms",
            Self::ChainedSelect => "exact: chained select",
            Self::Pruning => "exact: pruning",
            Self::Propagation => "exact: propagation",
            Self::SparseTables => "exact: sparse tables",
            Self::SearchedOrder => "exact: searched order",
            Self::Residues => "exact: residues",
            Self::WideFloats => "exact: wide floats",
            Self::StagedJoint => "exact: staged joint",
            Self::TwoPasses => "exact: two passes",
        }
    }
}

/// One evaluation: its settings, and a record of the techniques that it used.
#[derive(Default)]
pub(crate) struct Context {
    /// Techniques to use wherever they apply, or never, in place of where they pay.
    pub forced: Vec<(Technique, bool)>,
    pub used: RefCell<BTreeSet<Technique>>,
    pub progress: Option<Progress>,
    /// Give up early on a program whose tables are slow to fill or to multiply, since something else may be quicker.
    pub is_hurried: bool,
    /// Whether hurry was what ended the evaluation.
    pub gave_up: Cell<bool>,
}

impl Context {
    /// Whether to use a technique that applies here.
    pub(super) fn chooses(&self, technique: Technique, pays: bool) -> bool {
        let chosen =
            self.forced.iter().find(|(forced, _)| *forced == technique).map_or(pays, |(_, chosen)| *chosen);
        if chosen {
            self.used.borrow_mut().insert(technique);
        }
        chosen
    }
}
