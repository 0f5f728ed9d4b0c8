//! Faults that a real implementation might have, put in on purpose to show that the checks notice.
//!
//! Each is a wrapper or a rewrite between two stages. No semantics knows that they exist.

mod combinators;
mod core;
mod densities;
mod events;
mod graph;
mod imp;
mod sampler;
mod source;
mod sugar;

use super::Fragment::{self, Bernoulli, Discrete, Hybrid};
use crate::base::Rational;
use crate::events::Dataflow;
use crate::fun::syntax::Expr;
use crate::graph::FactorGraph;
use crate::infer::mh::trace::Change;
use crate::infer::{chains, nuts};
pub(super) use combinators::{Flaw, Flawed};
pub(super) use densities::{DensityFlaw, FlawedDensities};

/// Where a fault enters the pipeline.
#[derive(Clone, Copy)]
pub(crate) enum Fault {
    /// The printed source is changed.
    Printer(fn(&str) -> String),
    /// The source is changed before it is elaborated.
    Elaboration(fn(&mut Expr)),
    /// `A⟦·⟧` runs on a wrong instance of the combinators.
    Combinator(Flaw),
    /// The same where it needs densities.
    Density(DensityFlaw),
    /// The core program is changed before it is translated.
    Translation(fn(&mut crate::fun::Program)),
    /// The program in Imp is changed after it is translated.
    Imp(fn(&mut crate::imp::Program)),
    /// The graph is changed after it is built.
    Graph(fn(&mut FactorGraph)),
    /// The graph is changed after its edges are shuffled.
    Summation(fn(&mut FactorGraph)),
    /// The graph is changed before messages are passed on it.
    Propagation(fn(&mut FactorGraph)),
    /// The event structure is changed after it is built.
    Events(fn(&mut Dataflow)),
    /// The sampler's dependency graph is changed.
    Dependencies(fn(&mut chains::graph::Graph)),
    /// What a move has done is changed before it is accepted or rejected.
    Acceptance(fn(Change<Rational>) -> Change<Rational>),
    /// The log density of `nuts` is changed before it is compiled.
    LogDensity(fn(&mut nuts::target::Terms)),
    /// It is changed after that.
    Tape(fn(&mut nuts::tape::Tape)),
}

pub(crate) struct Mutant {
    pub name: &'static str,
    pub description: &'static str,
    /// The smallest fragment that can show it.
    pub fragment: Fragment,
    pub fault: Fault,
}

const fn mutant(name: &'static str, fragment: Fragment, fault: Fault, description: &'static str) -> Mutant {
    Mutant { name, description, fragment, fault }
}

use Fault::*;

#[rustfmt::skip]
pub(crate) const MUTANTS: &[Mutant] = &[
    mutant("unbracketed-operand", Bernoulli, Printer(source::unbracketed_operand), "the printer drops the parentheses of a right operand"),
    mutant("short-circuit-or", Bernoulli, Elaboration(source::short_circuit_or), "`||` skips its right operand when the left is true"),
    mutant("short-circuit-and", Bernoulli, Elaboration(source::short_circuit_and), "`&&` skips its right operand when the left is false"),
    mutant("call-by-name", Bernoulli, Elaboration(source::call_by_name), "an argument is evaluated each time its parameter is used"),
    mutant("dynamic-scope", Bernoulli, Elaboration(source::dynamic_scope), "a function's body sees the names at its call"),
    mutant("right-associative", Bernoulli, Elaboration(source::right_associative), "`a - b - c` is read as `a - (b - c)`"),
    mutant("last-rule-wins", Bernoulli, Elaboration(source::last_rule_wins), "the rules of a `match` are tried from the last"),
    mutant("half-open-range", Discrete, Elaboration(source::half_open_range), "`a .. b` stops before `b`"),
    mutant("lost-assignment", Discrete, Elaboration(sugar::lost_assignment), "what a branch assigns is forgotten when the branch ends"),
    mutant("captured-variable", Discrete, Elaboration(sugar::captured_variable), "a function that is passed as a value sees the names at the place where it is passed"),
    mutant("unstable-sort", Discrete, Elaboration(sugar::unstable_sort), "`sortBy` reverses the elements whose keys are equal"),
    mutant("biased-shuffle", Discrete, Elaboration(sugar::biased_shuffle), "`randomShuffle` swaps each element with any other, not only with a later one"),
    mutant("observe-normalises", Bernoulli, Combinator(Flaw::ObserveNormalises), "`observe` divides by the mass that it keeps"),
    mutant("observe-keeps-mass", Bernoulli, Combinator(Flaw::ObserveKeepsMass), "`observe` rescales what it keeps to the mass that came in"),
    mutant("observe-nonzero-int", Bernoulli, Combinator(Flaw::ObserveNonzeroInt), "`observe` takes any int but 0 for true"),
    mutant("pure-overwrites", Bernoulli, Combinator(Flaw::PureOverwrites), "`pure` keeps one mass where points merge, not their sum"),
    mutant("choose-normalises", Bernoulli, Combinator(Flaw::ChooseNormalises), "`choose` gives each branch its conditional distribution, and forgets its probability"),
    mutant("bernoulli-gives-int", Bernoulli, Combinator(Flaw::BernoulliGivesInt), "`Bernoulli` draws 0 or 1 in place of a bool"),
    mutant("clamped-parameter", Discrete, Combinator(Flaw::ClampedParameter), "a probability outside 0 to 1 is clamped, and loses no mass"),
    mutant("inclusive-uniform", Discrete, Combinator(Flaw::InclusiveUniform), "`DiscreteUniform(m)` can draw `m`"),
    mutant("unnormalised-weights", Discrete, Combinator(Flaw::UnnormalisedWeights), "`Categorical` does not divide by the sum of its weights"),
    mutant("capped-score", Discrete, Combinator(Flaw::CappedScore), "`score` is treated as a probability, and capped at 1"),
    mutant("no-jacobian", Hybrid, Density(DensityFlaw::NoJacobian), "observing a real does not divide by its slope"),
    mutant("real-observe-normalises", Hybrid, Density(DensityFlaw::RealObserveNormalises), "observing a real divides by its density"),
    mutant("variance-as-deviation", Hybrid, Density(DensityFlaw::VarianceAsDeviation), "the second parameter of `Gaussian` is read as a standard deviation"),
    mutant("scale-as-rate", Hybrid, Density(DensityFlaw::ScaleAsRate), "the second parameter of `Gamma` is read as a rate"),
    mutant("dropped-root", Hybrid, Density(DensityFlaw::DroppedRoot), "observing a real keeps only one of its roots"),
    mutant("dropped-tail", Hybrid, Density(DensityFlaw::DroppedTail), "the mass where a real is above 10 is lost"),
    mutant("missed-peak", Hybrid, Density(DensityFlaw::MissedPeak), "a Gaussian narrower than 0.001 has no mass, as if it lay between the points looked at"),
    mutant("inward-rounding", Hybrid, Density(DensityFlaw::InwardRounding), "the enclosure of a parameter or a score shrinks to one double, which passes for exact"),
    mutant("hoisted-observation", Bernoulli, Translation(core::hoisted_observation), "an observation is moved out of its branch"),
    mutant("shared-samples", Bernoulli, Translation(core::shared_samples), "two equal `sample` expressions are merged into one"),
    mutant("swapped-projection", Bernoulli, Translation(core::swapped_projection), "`.1` and `.2` are confused where both have one type"),
    mutant("dropped-unused-sample", Discrete, Translation(core::dropped_unused_sample), "an unused sample is removed, with the mass that it loses"),
    mutant("speculated-division", Discrete, Translation(core::speculated_division), "a division is moved out of the branch that guards it"),
    mutant("missing-locals", Bernoulli, Imp(imp::missing_locals), "the branches of an `if` list no local locations"),
    mutant("one-sided-copy", Bernoulli, Imp(imp::one_sided_copy), "only the `then` branch copies its result to the shared pattern"),
    mutant("crossed-copies", Bernoulli, Imp(imp::crossed_copies), "a branch copies the parts of its result in the wrong order"),
    mutant("swapped-gate-arms", Bernoulli, Graph(graph::swapped_gate_arms), "each gate's two graphs change places"),
    mutant("unsummed-gate-locals", Bernoulli, Graph(graph::unsummed_gate_locals), "a gate's local variables are not bound, and so not summed within it"),
    mutant("merged-constants", Bernoulli, Graph(graph::merged_constants), "a `Constant` edge on a variable that has another edge is taken for a duplicate"),
    mutant("reversed-select", Discrete, Graph(graph::reversed_select), "`Select` counts its options from the last"),
    mutant("dropped-score", Discrete, Graph(graph::dropped_score), "`score` gets no edge"),
    mutant("unweighed-arms", Bernoulli, Propagation(graph::unweighed_arms), "`ep` does not weigh the arms of a gate by their evidence"),
    mutant("replayed-graph", Bernoulli, Summation(graph::replayed), "`P⟦·⟧` runs the edges as a program, and misses an observation that comes early"),
    mutant("unscored-kernel", Bernoulli, Events(events::unscored_kernel), "`kernel` does not multiply by the scores"),
    mutant("unguarded-branches", Bernoulli, Events(events::unguarded_branches), "the events of a branch occur whatever its condition is"),
    mutant("uninherited-conflict", Bernoulli, Events(events::uninherited_conflict), "a return does not inherit the conflicts of its causes"),
    mutant("unordered-samples", Bernoulli, Events(events::unordered_samples), "a sample or a score does not wait for the events that it reads"),
    mutant("inverted-proposals", Bernoulli, Acceptance(sampler::inverted_proposals), "the acceptance ratio has its two proposal densities the wrong way up, as the paper prints it"),
    mutant("uncorrected-size", Bernoulli, Acceptance(sampler::uncorrected_size), "the acceptance ratio ignores that the number of samples has changed"),
    mutant("stale-dependent", Bernoulli, Dependencies(sampler::stale_dependent), "a move does not recompute the last node that depends on its sample"),
    mutant("missing-jacobian", Hybrid, LogDensity(sampler::missing_jacobian), "`nuts` moves a bounded sample by its logarithm or its logit, and leaves out the Jacobian"),
    mutant("half-product-rule", Hybrid, Tape(sampler::half_product_rule), "the gradient of a product takes its second factor for a constant"),
];
