//! When expectation propagation is exact.
//!
//! On a forest each cavity is the true one until some message has been projected into its family. Messages to finite
//! variables never are. So each *cluster*, of continuous variables that conjugate factors join, may meet one factor
//! that is not conjugate. That factor then sees true cavities, and gives the cluster its true means and variances.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::family::Var;
use super::model::{Factor, Line, Outcome, Scope};
use crate::base::partition::Partition;

fn is_conjugate(line: &Line) -> bool {
    match line.outcome {
        Outcome::Head(_) => true,
        // A point is given some width.
        Outcome::Zero => line.noise > 0.0 || line.terms.len() > 1,
        Outcome::In(_) => false,
    }
}

/// The variables whose beliefs have the true mean and variance, but not the true shape. `None` unless the evidence and
/// all the other beliefs are the true ones, quadrature and rounding aside.
pub(super) fn projected(scope: &Scope) -> Option<FxHashSet<Var>> {
    let lines = scope.lines.iter().map(|line| (scope.line_variables(line).collect(), is_conjugate(line)));
    let factors = scope.factors().map(|(factor, _)| (factor.variables(), matches!(factor, Factor::Same(_))));
    let (mut trees, mut clusters, mut met) = (Partition::default(), Partition::default(), Vec::new());
    for (variables, is_conjugate) in lines.chain(factors) {
        let variables: SmallVec<[Var; 4]> = variables;
        trees.join(variables.iter().copied()).then_some(())?;
        if is_conjugate {
            clusters.join(variables.iter().copied());
        } else {
            met.extend(variables.into_iter().filter(|variable| !variable.is_finite()));
        }
    }
    let mut leaders = FxHashSet::default();
    met.into_iter().all(|variable| leaders.insert(clusters.leader(variable))).then_some(())?;
    scope.arms().all(|arm| projected(arm).is_some()).then_some(())?;
    Some(scope.locals.iter().copied().filter(|local| leaders.contains(&clusters.leader(*local))).collect())
}
