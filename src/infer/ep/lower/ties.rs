//! Where a real may be exactly 0 in a positive share of the runs. A belief has no atoms, so a comparison or an
//! observation there would be confidently wrong, and is refused.

use super::super::family::Var;
use super::super::model::Region;
use super::equations::Ties;
use super::form::{Form, Real};
use super::real::standard;
use super::{Lowering, unsupported};
use crate::base::Result;

/// Whether a real is 0 just where an event begins or ends. A message cannot tell `<` from `<=`.
pub(super) fn is_on_edge(zero: &Real, event: &Form) -> bool {
    let Form::Event(real, region) = event else { return false };
    let inside = |low, high| Region { low, high, is_outside: false };
    let both = standard(zero, inside(0.0, 0.0)).zip(standard(real, inside(region.low, region.high)));
    both.is_some_and(|((a, Region { low: point, .. }), (b, ends))| {
        a == b && [ends.low, ends.high].iter().any(|end| (end - point).abs() <= 1e-9 * point.abs())
    })
}

fn variables(real: &Real) -> impl Iterator<Item = Var> + Clone {
    real.base.terms.iter().map(|term| term.0)
}

impl Lowering<'_> {
    pub(super) fn note_ties(&mut self, head: Var, results: &[Form]) {
        let mut ties = Ties::default();
        for result in results {
            match result {
                Form::Real(real) if real.base.noise == 0.0 => {
                    ties.has_atom |= self.has_atom(real);
                    ties.sources.extend(variables(real));
                }
                other => ties.has_atom |= other.is_discrete(),
            }
        }
        if ties.has_atom || !ties.sources.is_empty() {
            self.ties.insert(head, ties);
        }
    }

    /// Whether each of its variables has an atom, or it is made of a gate's result and that result's own source.
    pub(super) fn has_atom(&self, real: &Real) -> bool {
        if self.ties.is_empty() || real.base.noise > 0.0 {
            return false;
        }
        let is_atomic = |own: Var| self.ties.get(&own).is_some_and(|ties| ties.has_atom);
        let follows =
            |own: Var, source: Var| self.ties.get(&own).is_some_and(|ties| ties.sources.contains(&source));
        match (&real.base.terms[..], &real.product) {
            (_, Some(product)) => is_atomic(product.0) && variables(real).all(is_atomic),
            (&[(a, _), (b, _)], None) if follows(a, b) || follows(b, a) => true,
            _ => variables(real).all(is_atomic),
        }
    }

    /// Takes note of a real that is observed without noise.
    pub(super) fn note_zero(&mut self, real: &Real) -> Result<()> {
        let is_decided = |own: &mut Self| {
            own.depth == 0 && real.product.is_none() && !own.equations.add(real.base.clone())
        };
        if real.as_constant().is_none() && (self.has_atom(real) || is_decided(self)) {
            return Err(unsupported("an observed real that may have an atom").help("use `--engine oracle`"));
        }
        self.zeros.extend((self.depth > 0).then(|| real.clone()));
        Ok(())
    }
}
