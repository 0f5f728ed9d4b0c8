//! Lemma 1: if `s : S⟨Γ⟩` and `Γ ⊢ V : t`, then `V⟦V⟧ s` is a value of type `t`.

use std::cell::OnceCell;

use super::outcome::{Outcome, Verdict};
use crate::base::Constant;
use crate::check::subject::Subject;
use crate::fun::core::{Atom, Expr, Statement};
use crate::fun::lifetimes;
use crate::fun::oracle::{State, value};
use crate::measure::Finite;

/// Every value that a statement reads is checked in every state that reaches it.
pub(super) fn check(subject: &Subject) -> Outcome {
    let (program, misfit) = (&subject.fun()?.core, OnceCell::new());
    let watcher = |statement: &Statement, measure: &Finite<State<Constant>>| {
        let mut atoms: Vec<Atom> = Vec::new();
        match &statement.expr {
            Expr::Value(atom) => atoms.push(atom.clone()),
            Expr::Index(parts) => atoms.extend([parts.0.clone(), Atom::Scalar(parts.1.clone())]),
            other => other.for_each_read(|variable| atoms.push(variable.into())),
        }
        for atom in atoms {
            let shape = atom.shape(&program.shapes);
            if let Some(stray) =
                measure.iter().map(|(state, _)| value(&atom, state)).find(|found| !shape.contains(found))
            {
                misfit.get_or_init(|| {
                    format!("a statement reads the value {stray}, which does not have its type")
                });
            }
        }
    };
    let denoted = subject.denote(program, &lifetimes::shortest(program), Some(&watcher));
    misfit
        .into_inner()
        .map_or_else(|| denoted.map(drop).map_err(Verdict::from), |misfit| Err(Verdict::Failed(misfit)))
}
