//! Theorem 3: `I⟦C⟧ μ = P⟦G⟦C⟧⟧ μ`, as measures on all the locations of `Σ, Σ'`.

use std::collections::BTreeSet;

use super::outcome::{Outcome, both, judge, same, unless};
use crate::base::lifetimes::Lifetimes;
use crate::base::{ErrorKind, Result, Value};
use crate::check::figures::Figures;
use crate::check::subject::Subject;
use crate::graph::semantics::Assignment;
use crate::imp::Names;
use crate::imp::semantics::{Interpreter, State, lookups};
use crate::imp::syntax::Loc;
use crate::infer::continuous::diagnose::as_mixture;
use crate::measure::{Densities, Measure, Mixture, Rationals, Term};

pub(super) fn check(subject: &Subject) -> Outcome {
    let (program, budget) = (subject.typed_imp()?, subject.budget());
    let input = subject.inputs.map(|values| program.interface.lift(values));
    let measures = Rationals::within(budget.for_width(program.interface.types.len()));
    let interpreted = Interpreter { program, lifetimes: &Lifetimes::default(), watcher: None }
        .body()
        .apply(&measures, input.clone())?;
    let summed = subject.graph()?.transform(input, &[], &budget)?;
    let names = std::cell::LazyCell::new(|| Names::of(&program.interface));
    same(("I⟦·⟧", &interpreted), ("P⟦·⟧", &summed), |state: &Assignment| {
        let bindings: Vec<_> =
            state.iter().map(|(location, value)| format!("{} = {value}", names.get(location))).collect();
        format!("the state {{{}}}", crate::base::name::excerpt(&bindings.join(", ")))
    })
}

/// Every location of a state is a part.
fn figures_of(
    densities: &Densities,
    states: Result<Mixture<State<Term>>>,
    names: &Names,
) -> Result<(BTreeSet<Vec<Loc>>, Figures)> {
    let states = states?;
    let domain = |state: &State<Term>| state.iter().map(|(location, _)| location).collect::<Vec<_>>();
    let domains: BTreeSet<_> = states.points().map(domain).collect();
    let shared = |location: &&Loc| domains.iter().all(|domain| domain.contains(location));
    let locations: Vec<_> = domains.first().into_iter().flatten().filter(shared).copied().collect();
    let point = |state: State<Term>| {
        Ok(Value::Array(lookups(&locations, &state).into_iter().map(Value::Scalar).collect()))
    };
    let names: Vec<_> = locations.iter().map(|location| format!("`{}`", names.get(*location))).collect();
    Ok((domains, Figures::of_measure(densities, densities.pure(states, point)?, &names)?))
}

/// With densities, it holds only where the program is compatible with the input measure.
pub(super) fn check_figures(subject: &Subject) -> Outcome {
    let (program, graph) = (subject.typed_imp()?, subject.graph()?);
    if let Err(error) = subject.require_compatible()
        && error.kind() != ErrorKind::Undefined
    {
        return Err(error.into());
    }
    let names = Names::of(&program.interface);
    let lifted = |densities: &Densities| {
        densities.pure(as_mixture(&subject.inputs), |values| Ok(program.interface.lift(&values)))
    };
    // Each budget starts when its semantics does, or it would count the other's work.
    let interpreted = {
        let (densities, lifetimes) = (subject.densities(), Lifetimes::default());
        let interpreter = Interpreter { program, lifetimes: &lifetimes, watcher: None };
        figures_of(&densities, interpreter.body().apply(&densities, lifted(&densities)?), &names)
    };
    let integrated = {
        let densities = subject.densities();
        figures_of(&densities, graph.transform_density(&densities, lifted(&densities)?, &[]), &names)
    };
    let ((domains, interpreted), (graph_domains, integrated)) =
        both(("I⟦·⟧", interpreted), ("P⟦·⟧", integrated))?;
    unless(domains == graph_domains || interpreted.is_zero() || integrated.is_zero(), || {
        "the states of I⟦·⟧ and of P⟦·⟧ have different locations".to_owned()
    })?;
    judge(("I⟦·⟧", &interpreted), ("P⟦·⟧", &integrated), |pair| pair.is_within_errors())
}
