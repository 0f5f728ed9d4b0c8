//! Turns inequalities into bounds on latents, which a coordinate can keep to. Any other is left as a wall.

use indexmap::IndexSet;

use super::lower::Parts;
use super::term::{Form, Function, Term};

/// The terms of an inequality that are looked at.
const MOST_TERMS: usize = 256;
/// The pairs of bounds that are ordered by further bounds, for one latent and in all. The rest are left as walls.
const MOST_PAIRS: [usize; 2] = [16, 10_000];

/// Bools that all hold just where this one does, if there are simpler ones.
fn conjuncts<'s>(holds: Term<'s>) -> Option<Vec<Term<'s>>> {
    if let Some(pair) = holds.factors() {
        return Some(pair.into());
    }
    if let (Term::Node(store, _), Some(Form::Choice(parts))) = (holds, holds.form()) {
        return match parts.map(|id| store.term(id)) {
            [condition, then, Term::Constant(0.0)] => Some(vec![condition, then]),
            [condition, Term::Constant(0.0), otherwise] => Some(vec![condition.not(), otherwise]),
            _ => None,
        };
    }
    // `abs x < bound` is two inequalities.
    let (offset, atoms) = holds.operand_of(Function::Step)?.flattened(MOST_TERMS)?;
    let (sizes, rest): (Vec<_>, Vec<_>) =
        atoms.into_iter().partition(|(atom, _)| atom.operand_of(Function::Abs).is_some());
    let [(size, factor @ ..0.0)] = sizes[..] else { return None };
    let (x, rest) = (size.operand_of(Function::Abs)?, Term::combination(offset, rest));
    Some([factor, -factor].map(|factor| (rest + x * factor).is_positive()).into())
}

/// The latent that an inequality bounds, the side, and the bound. It is the last on which the inequality depends.
fn as_bound(holds: Term<'_>) -> Option<(usize, usize, Term<'_>)> {
    let margin = holds.operand_of(Function::Step)?;
    let (latest, (offset, atoms)) = (margin.facts().latest?, margin.flattened(MOST_TERMS)?);
    let (later, earlier): (Vec<_>, Vec<_>) =
        atoms.into_iter().partition(|(atom, _)| atom.facts().latest == Some(latest));
    match later[..] {
        [(atom, factor)] if atom.form() == Some(Form::Latent(latest)) => {
            Some((latest, usize::from(factor < 0.0), Term::combination(offset, earlier) * -factor.recip()))
        }
        _ => None,
    }
}

fn absorb_needs(parts: &mut Parts) {
    while let Some(holds) = parts.needs.pop() {
        if let Some(simpler) = conjuncts(holds) {
            parts.needs.extend(simpler);
        } else if let Some((latent, side, bound)) = as_bound(holds) {
            parts.latents[latent].bounds[side].push(bound);
        } else {
            parts.weights.push(holds.ln());
        }
    }
}

pub(super) fn absorb(parts: &mut Parts) {
    absorb_needs(parts);
    let mut pairs = 0;
    for position in (0..parts.latents.len()).rev() {
        let latent = &mut parts.latents[position];
        for (side, tighter) in latent.bounds.iter_mut().zip([f64::max, f64::min]) {
            let constant = side.iter().filter_map(|bound| bound.constant()).reduce(tighter);
            let others: IndexSet<_> = side.drain(..).filter(|bound| bound.constant().is_none()).collect();
            side.extend(constant.map(Term::Constant).into_iter().chain(others));
        }
        // There must be room between its bounds, which in turn bounds earlier latents.
        let [lower, upper] = &latent.bounds;
        if lower.len() * upper.len() <= MOST_PAIRS[0] && pairs <= MOST_PAIRS[1] {
            let gaps = lower.iter().flat_map(|low| upper.iter().map(|high| (*high - *low).is_positive()));
            parts.needs.extend(gaps.filter(|holds| *holds != Term::ONE));
            pairs += parts.needs.len();
        } else if let [Some(low), Some(high)] = latent.ends() {
            parts.weights.push((high - low).is_positive().ln());
        }
        absorb_needs(parts);
    }
}
