//! The exact engine: variable elimination, in fractions or in doubles.
//!
//! `lower` turns the compiler's factor graph into `tables`. For each question, `reduce` keeps what matters,
//! `order` and `plan` find a cheap sequence of pairwise products, and `execute` runs it in some `arithmetic`.

mod arithmetic;
mod diagnose;
mod execute;
mod joint;
mod lower;
mod order;
mod plan;
mod posterior;
mod reduce;
mod solve;
pub(crate) mod tables;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use super::answer::Answer;
use super::diagnosis::Diagnosis;
use super::{Options, Progress};
use crate::base::{Error, ErrorKind, Result, Value, limits};
use crate::graph::FactorGraph;
use crate::graph::semantics::Assignment;
use crate::measure::Finite;
use lower::Lowered;
pub(crate) use posterior::{Posterior, of as query};
pub(crate) use solve::Numbers;
use tables::Var;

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
    /// Give up early on a program whose tables are slow to fill, since something else may be quicker.
    pub is_hurried: bool,
    /// Whether hurry was what ended the evaluation.
    pub gave_up: Cell<bool>,
}

impl Context {
    /// Whether to use a technique that applies here.
    fn chooses(&self, technique: Technique, pays: bool) -> bool {
        let chosen =
            self.forced.iter().find(|(forced, _)| *forced == technique).map_or(pays, |(_, chosen)| *chosen);
        if chosen {
            self.used.borrow_mut().insert(technique);
        }
        chosen
    }
}

/// One scalar or sum of a result: a variable, and the value that each of its states stands for.
pub(crate) struct Readout {
    pub variable: Var,
    pub values: Vec<Option<Value>>,
}

/// A program as tables, ready for questions.
pub(crate) struct Compiled<'a> {
    graph: &'a FactorGraph,
    lowered: Lowered,
    context: &'a Context,
}

impl<'a> Compiled<'a> {
    /// `inputs` has a constant for each input of the graph.
    pub fn new(graph: &'a FactorGraph, inputs: &Assignment, context: &'a Context) -> Result<Self> {
        Ok(Self { graph, lowered: lower::lower(graph, inputs, context)?, context })
    }

    /// `None` for zero evidence. The joint is left out if it has more than `most_rows`.
    fn posterior(&self, numbers: Numbers, most_rows: usize) -> Result<Option<Posterior>> {
        let placed = |error: Error| {
            if error.kind() == ErrorKind::Undefined {
                error.at(self.graph.interface.result_span)
            } else {
                error
            }
        };
        query(&self.lowered.tables, &self.lowered.readouts, numbers, most_rows, self.context).map_err(placed)
    }

    pub fn diagnosis(&self, is_zero: bool) -> Result<Diagnosis> {
        diagnose::diagnose(&self.lowered, is_zero, self.context)
    }

    /// The whole unnormalised measure, or `None` if it has too many points or irrational masses.
    pub fn measure(&self) -> Result<Option<Finite<Value>>> {
        let Some(posterior) = self.posterior(Numbers::Fractions, limits::SUPPORT)? else {
            return Ok(Some(Finite::zero()));
        };
        Ok(posterior.joint_measure(&|parts| self.assemble(parts)))
    }

    fn assemble(&self, parts: &mut dyn Iterator<Item = Value>) -> Value {
        self.graph.interface.result.assemble(parts)
    }

    /// The answer without its warnings, or `None` for zero evidence.
    pub fn figures(&self, options: &Options, numbers: Numbers) -> Result<Option<Answer>> {
        let interface = &self.graph.interface;
        let posterior =
            self.posterior(numbers, if options.marginals_only { 0 } else { limits::POSTERIOR_ROWS })?;
        Ok(posterior.map(|posterior| {
            posterior
                .answer(interface.result_type.clone(), interface.components(), &|parts| self.assemble(parts))
        }))
    }

    pub fn answer(&self, options: &Options, numbers: Numbers) -> Result<Answer> {
        let figures = self.figures(options, numbers)?;
        let diagnosis = self.diagnosis(figures.is_none())?;
        let warnings = self.graph.interface.warnings.iter().cloned().chain(diagnosis.warnings()).collect();
        Ok(Answer { warnings, ..figures.ok_or_else(|| diagnosis.zero_evidence())? })
    }
}
