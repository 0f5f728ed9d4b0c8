//! Proposition 1: if `Γ ⊢ M : t`, `Σ ⊢ ρ : Γ` and `ρ ⊢ M ⇒ C, p`, then `Σ ⊢ C : Σ'` and `Σ, Σ' ⊢ p : t`.

use super::{Outcome, Subject, unless};
use crate::base::Numbered;
use crate::imp::typing;

pub(in crate::check) fn check(subject: &Subject) -> Outcome {
    let (core, interface) = (&subject.fun()?.core, &subject.imp.interface);
    let typing = typing::check(&subject.imp)?;
    let type_of = |location: usize| typing.at_end[location];
    let mut layout = interface.inputs.iter().zip(&core.inputs);
    unless(layout.all(|((pattern, _), (x, _))| pattern.agrees(&core.shapes[x.index()], &type_of)), || {
        "the layout does not fit the free variables".to_owned()
    })?;
    unless(interface.result.agrees(&core.result_shape(), &type_of), || {
        format!("the result's pattern does not have type `{}`", core.result_type)
    })?;
    let mut types = typing.assigned.iter().zip(&interface.types);
    unless(types.all(|(inferred, recorded)| *inferred == Some(*recorded)), || {
        "a location is not assigned at its recorded type".to_owned()
    })
}
