//! The exact engine: variable elimination, in fractions or in doubles.
//!
//! `lower` turns the compiler's factor graph into `tables`. For each question, `reduce` keeps what matters,
//! `order` and `plan` find a cheap sequence of pairwise products, and `execute` runs it in some `arithmetic`.

mod arithmetic;
mod context;
mod diagnose;
mod execute;
mod joint;
mod lower;
mod mass;
mod plan;
mod posterior;
mod reduce;
mod solve;
pub(crate) mod tables;
#[cfg(test)]
mod tests;

use super::Options;
use super::answer::Answer;
use super::diagnosis::Diagnosis;
use crate::base::{Error, ErrorKind, Result, Value, limits};
use crate::graph::FactorGraph;
use crate::graph::semantics::Assignment;
use crate::measure::Finite;
pub(crate) use context::{Context, Technique};
use lower::Lowered;
pub(crate) use posterior::{Posterior, of as query};
pub(crate) use solve::Numbers;
pub(crate) use tables::Readout;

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
