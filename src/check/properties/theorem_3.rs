//! Theorem 3: `I⟦C⟧ μ = P⟦G⟦C⟧⟧ μ`, as measures on all the locations of `Σ, Σ'`.

use super::{Outcome, Subject, alike, same};
use crate::base::lifetimes::Lifetimes;
use crate::graph::semantics::Assignment;
use crate::imp::Names;
use crate::imp::semantics::Interpreter;
use crate::measure::Rationals;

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

/// With densities, on the inputs and the result, and only where the program is compatible with the input measure.
pub(super) fn check_figures(subject: &Subject) -> Outcome {
    alike(("I⟦·⟧", subject.interpretation_figures()?), ("P⟦·⟧", subject.graph_figures()?))
}
