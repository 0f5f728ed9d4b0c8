//! When expectation propagation is exact: on a forest, if at most one message has to be projected into its family.

use rustc_hash::FxHashMap;

use super::family::{Family, Var};
use super::model::{Factor, Line, Outcome, Scope};

fn leader(parents: &FxHashMap<Var, Var>, mut variable: Var) -> Var {
    while let Some(parent) = parents.get(&variable) {
        variable = *parent;
    }
    variable
}

fn is_forest(scope: &Scope) -> bool {
    let of_lines = scope.lines.iter().map(|line| scope.line_variables(line).collect());
    let mut parents = FxHashMap::default();
    of_lines.chain(scope.factors().map(|(factor, _)| factor.variables())).all(
        |variables: smallvec::SmallVec<[Var; 4]>| {
            variables.iter().skip(1).all(|variable| {
                let (first, own) = (leader(&parents, variables[0]), leader(&parents, *variable));
                first != own && parents.insert(first.max(own), first.min(own)).is_none()
            })
        },
    )
}

/// Whether the evidence, the masses, the means and the variances are the true ones, quadrature and rounding aside.
pub(super) fn is_exact(scope: &Scope) -> bool {
    let is_point = |line: &Line| line.outcome == Outcome::Zero && line.noise == 0.0 && line.terms.len() == 1;
    let mut projections =
        scope.lines.iter().filter(|line| matches!(line.outcome, Outcome::In(_)) || is_point(line)).count();
    for (factor, _) in scope.factors() {
        projections += usize::from(match factor {
            Factor::Gate(gate) if !gate.arms.iter().all(is_exact) => return false,
            Factor::Gate(gate) => gate.ports.iter().any(|port| !matches!(port.family, Family::Finite(_))),
            Factor::Curve(_) | Factor::Trials(_) => true,
            Factor::Table(_) | Factor::Same(_) => false,
        });
    }
    projections <= 1 && is_forest(scope)
}
