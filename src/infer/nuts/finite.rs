//! Sums the finite variables out of the log density, one at a time.

use super::lower::{Parts, Scope, Table, Var, check_size, too_wide, union};
use super::term::{Store, Term};
use crate::base::Result;
use crate::infer::order;

/// The logarithms of the weights of a variable's states, given those of the variables that are summed out after it.
pub(super) struct Conditional<T> {
    pub var: Var,
    pub weights: Table<Vec<T>>,
}

/// The conditionals are in the order in which to draw the variables back.
pub(super) fn sum_out<'s>(store: &'s Store, parts: &mut Parts<'s>) -> Result<Vec<Conditional<Term<'s>>>> {
    let Parts { space, factors, weights, .. } = parts;
    let (scopes, is_kept) = (factors.iter().map(|factor| &factor.scope[..]), vec![false; space.sizes.len()]);
    let order = order::find(&space.sizes, scopes, &is_kept, order::BY_WEIGHT).0.ok_or_else(too_wide)?;
    let (mut ranks, mut buckets) = (vec![0; order.len()], vec![Vec::new(); order.len()]);
    order.iter().enumerate().for_each(|(rank, var)| ranks[*var] = rank);
    let mut place = |buckets: &mut [Vec<_>], factor: Table<Term<'s>>| match factor
        .scope
        .iter()
        .map(|var| ranks[*var])
        .min()
    {
        Some(rank) => buckets[rank].push(factor),
        None => weights.push(factor.cells[0]),
    };
    factors.drain(..).for_each(|factor| place(&mut buckets, factor));
    let mut conditionals = Vec::new();
    for (rank, &var) in order.iter().enumerate() {
        let (bucket, size) = (std::mem::take(&mut buckets[rank]), space.sizes[var]);
        let mut others: Scope = union(bucket.iter().map(|factor| &factor.scope));
        others.retain(|other| *other != var);
        space.spend(size * bucket.len())?;
        let weights = space.tabulate(others, size * bucket.len(), |space| {
            let weight = |state| {
                space.states[var] = state;
                Term::sum(bucket.iter().map(|factor| *space.at(factor)))
            };
            Ok((0..size).map(weight).collect::<Vec<_>>())
        })?;
        place(&mut buckets, weights.map(|weights| Term::ln_sum(weights.iter().copied())).shrunk());
        conditionals.push(Conditional { var, weights });
        check_size(store)?;
    }
    conditionals.reverse();
    Ok(conditionals)
}
