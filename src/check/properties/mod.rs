//! The properties that hold the semantics together, a file for each.
//!
//! Finite measures are compared exactly and unnormalised, and those with densities by their figures.

mod adequacy;
mod composition;
mod covering_chains;
mod dead_variables;
mod edge_order;
mod elaboration;
mod end_to_end;
mod ep;
mod event_axioms;
mod exact_engine;
mod gradient;
mod kernel;
mod lemma_1;
mod lemma_2;
mod mh;
mod nuts;
mod outcome;
mod printing;
mod proposition_1;
mod quadrature;
mod rescaling;
mod sampling;
mod theorem_1;
mod theorem_2;
mod theorem_3;
mod total_mass;

use super::subject::{Conditions, GIVEN_LIMITS, Subject};
use crate::base::{Result, Source, stack};
use crate::fun::Data;
use outcome::Outcome;
pub use outcome::Verdict;

/// Something that must hold of every well-typed program. `spec/theorems.md` states each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Property {
    /// Each printed form parses to the same program.
    Printing,
    /// The core program means what a direct interpreter of the source computes.
    Elaboration,
    /// Values have their types.
    Lemma1,
    /// `A⟦M⟧` takes measures on states to measures on states and results.
    Lemma2,
    /// Dropping variables early changes no measure.
    DeadVariables,
    /// `A⟦M⟧` is the sum over valid runs.
    Theorem1,
    /// The translation to Imp is well typed.
    Proposition1,
    /// The translation to Imp keeps the meaning.
    Theorem2,
    /// The translation to a factor graph keeps the meaning.
    Theorem3,
    /// The order of a graph's edges does not matter.
    EdgeOrder,
    /// The graph, summed over all but its result, has the meaning of the source.
    EndToEnd,
    /// The exact engine gives the oracle's answer.
    ExactEngine,
    /// Closed forms give what quadrature gives.
    Quadrature,
    /// Weighted sampling gives what the integrals give.
    Sampling,
    /// Expectation propagation gives the true answer on a tree with at most one factor that is not conjugate.
    Ep,
    /// The semantics by kernels is `A⟦·⟧`.
    Kernel,
    /// The events of a program form an event structure, and a dependency graph.
    EventAxioms,
    /// Without its scores, a program that loses no mass has mass 1.
    TotalMass,
    /// The measure of a configuration is the same in any order of its events.
    CoveringChains,
    /// The kernel of a composition of event structures is the composition of their kernels.
    Composition,
    /// The kernel of the event structure is the meaning of the program.
    Adequacy,
    /// The posterior is the one stationary distribution of the sampler's moves.
    Mh,
    /// Shifting and rescaling a program's samples or its result changes its answer only as it should.
    Rescaling,
    /// The gradient that the No-U-Turn sampler follows is the slope of its log density.
    Gradient,
    /// That sampler gives the true answer within its errors, unless it misses a mode.
    Nuts,
}

type Check = fn(&Subject) -> Outcome;

impl Property {
    /// All of them, in the order of the pipeline.
    pub const ALL: &[Self] = &[
        Self::Printing,
        Self::Elaboration,
        Self::Lemma1,
        Self::Lemma2,
        Self::DeadVariables,
        Self::Theorem1,
        Self::Proposition1,
        Self::Theorem2,
        Self::Theorem3,
        Self::EdgeOrder,
        Self::EndToEnd,
        Self::ExactEngine,
        Self::Quadrature,
        Self::Sampling,
        Self::Rescaling,
        Self::Ep,
        Self::Kernel,
        Self::EventAxioms,
        Self::TotalMass,
        Self::CoveringChains,
        Self::Composition,
        Self::Adequacy,
        Self::Mh,
        Self::Gradient,
        Self::Nuts,
    ];

    /// Its name, and its check on finite measures and on those with densities, where it is about them.
    fn definition(self) -> (&'static str, Option<Check>, Option<Check>) {
        match self {
            Self::Printing => ("printing", Some(printing::check), Some(printing::check)),
            Self::Elaboration => ("elaboration", Some(elaboration::check), None),
            Self::Lemma1 => ("lemma-1", Some(lemma_1::check), None),
            Self::Lemma2 => ("lemma-2", Some(lemma_2::check), None),
            Self::DeadVariables => {
                ("dead-variables", Some(dead_variables::check), Some(dead_variables::check_figures))
            }
            Self::Theorem1 => ("theorem-1", Some(theorem_1::check), None),
            Self::Proposition1 => ("proposition-1", Some(proposition_1::check), Some(proposition_1::check)),
            Self::Theorem2 => ("theorem-2", Some(theorem_2::check), Some(theorem_2::check_figures)),
            Self::Theorem3 => ("theorem-3", Some(theorem_3::check), Some(theorem_3::check_figures)),
            Self::EdgeOrder => ("edge-order", Some(edge_order::check), Some(edge_order::check_figures)),
            Self::EndToEnd => ("end-to-end", Some(end_to_end::check), Some(end_to_end::check_figures)),
            Self::ExactEngine => ("exact-engine", Some(exact_engine::check), None),
            Self::Quadrature => ("quadrature", None, Some(quadrature::check)),
            Self::Ep => ("ep", Some(ep::check), Some(ep::check)),
            Self::Kernel => ("kernel", Some(kernel::check), None),
            Self::EventAxioms => ("event-axioms", Some(event_axioms::check), None),
            Self::TotalMass => ("total-mass", Some(total_mass::check), None),
            Self::CoveringChains => ("covering-chains", Some(covering_chains::check), None),
            Self::Composition => ("composition", Some(composition::check), None),
            Self::Adequacy => ("adequacy", Some(adequacy::check), None),
            Self::Mh => ("mh", Some(mh::check), None),
            Self::Gradient => ("gradient", None, Some(gradient::check)),
            Self::Nuts => ("nuts", None, Some(nuts::check)),
            Self::Sampling => ("sampling", None, Some(sampling::check)),
            Self::Rescaling => ("rescaling", None, Some(rescaling::check)),
        }
    }

    /// Whether it says anything of programs that need densities, or of those that do not.
    pub(crate) fn is_about(self, needs_densities: bool) -> bool {
        let (_, finite, hybrid) = self.definition();
        if needs_densities { hybrid } else { finite }.is_some()
    }

    /// Whether a correct engine may fail it, as a sampler does where it misses a mode. Such a property would raise
    /// false alarms among thousands of programs, so a random campaign leaves it out unless a mutant is aimed at it.
    pub(crate) fn is_statistical(self) -> bool {
        self == Self::Nuts
    }

    /// Whether it is about what a program means, and not only about its form or its types.
    pub(crate) fn compares_meanings(self) -> bool {
        !matches!(self, Self::Printing | Self::Lemma1 | Self::Proposition1 | Self::EventAxioms)
    }

    /// The name used in reports.
    pub fn name(self) -> &'static str {
        self.definition().0
    }

    /// Checks a program of Fun, or of Imp if its name ends in `.imp`. It is an error if it does not compile.
    ///
    /// The seed chooses the measure on the program's free variables.
    pub fn check(self, source: &Source, seed: u64) -> Result<Verdict> {
        let conditions = Conditions { data: &Data::new(), seed, fault: None, limits: GIVEN_LIMITS };
        stack::with_room(|| Ok(self.verdict(&Subject::new(source, conditions)?)))
    }

    pub(crate) fn verdict(self, subject: &Subject) -> Verdict {
        let ((_, finite, hybrid), needs_densities) = (self.definition(), subject.needs_densities());
        let Some(check) = (if needs_densities { hybrid } else { finite }) else {
            let other = if needs_densities { "finite measures" } else { "measures with densities" };
            return Verdict::Skipped(format!("it is about {other}"));
        };
        check(subject).err().unwrap_or(Verdict::Passed)
    }
}
