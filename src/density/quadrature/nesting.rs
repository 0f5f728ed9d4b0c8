//! An order of integration, as a tree: the latents under one are independent of each other once it is fixed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::super::component::Component;
use crate::base::effort;
use crate::base::partition::Partition;
use crate::symbolic::expr::{Expr, Latent};

pub(crate) const MOST_DIMENSIONS: usize = crate::numeric::tangent::MOST_VARIABLES;
/// How many latents are tried as the outermost of a group.
const MOST_CANDIDATES: usize = 8;

pub(crate) struct Nesting {
    pub latent: Latent,
    pub inner: Vec<Nesting>,
}

/// Latents that must lie on one path of the tree.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Scope {
    latents: Vec<Latent>,
    /// Whether the integrand jumps or bends where they meet.
    is_edge: bool,
}

impl Nesting {
    /// The shallowest found for a connected group, unless that is too deep.
    pub fn of(group: &Component, queries: &IndexSet<Expr>) -> Option<Self> {
        let scope = |expr: &Expr, is_edge| Scope { latents: expr.latents().to_vec(), is_edge };
        let of_factors = group.weight.factors.iter().map(|(factor, exponent)| Scope {
            latents: factor.latents(exponent).collect::<BTreeSet<_>>().into_iter().collect(),
            is_edge: factor.exprs().any(Expr::is_piecewise),
        });
        let scopes: BTreeSet<_> = of_factors
            .chain(group.constraints.iter().map(|constraint| scope(&constraint.expr, true)))
            .chain(queries.iter().flat_map(Expr::powers).map(|(base, _)| scope(&base, false)))
            .chain(group.variables.keys().map(|latent| Scope { latents: vec![*latent], is_edge: false }))
            .collect();
        (least_depth(&scopes)..=MOST_DIMENSIONS).find_map(|depth| Self::within(&scopes, depth))
    }

    pub fn depth(&self) -> usize {
        1 + self.inner.iter().map(Self::depth).max().unwrap_or(0)
    }

    fn within(scopes: &BTreeSet<Scope>, depth: usize) -> Option<Self> {
        effort::add(2 * scopes.len() as u64);
        if scopes.iter().any(|scope| scope.latents.len() > depth) {
            return None;
        }
        // Seen from a real outside it, an int would have an edge at each of its values.
        let is_mixed =
            |scope: &&Scope| scope.is_edge && scope.latents.iter().any(|latent| !latent.is_integer);
        let urgent: BTreeSet<_> =
            scopes.iter().filter(is_mixed).flat_map(|s| &s.latents).filter(|l| l.is_integer).collect();
        let mut degrees: BTreeMap<Latent, usize> = BTreeMap::new();
        for scope in scopes {
            scope
                .latents
                .iter()
                .for_each(|latent| *degrees.entry(*latent).or_default() += scope.latents.len() - 1);
        }
        let mut candidates: Vec<_> =
            degrees.keys().filter(|own| urgent.is_empty() || own.is_integer).copied().collect();
        candidates.sort_by_key(|latent| Reverse(degrees[latent].min(degrees.len() - 1)));
        candidates.into_iter().take(MOST_CANDIDATES).find_map(|latent| {
            let inner = without(scopes, latent).into_iter().map(|group| Self::within(&group, depth - 1));
            Some(Self { latent, inner: inner.collect::<Option<_>>()? })
        })
    }
}

/// An innermost latent lies inside all that share a scope with it, so the one with the fewest sets a floor.
fn least_depth(scopes: &BTreeSet<Scope>) -> usize {
    let mut circles: BTreeMap<Latent, BTreeSet<Latent>> = BTreeMap::new();
    for Scope { latents, .. } in scopes {
        for latent in latents {
            circles.entry(*latent).or_default().extend(latents.iter().take(MOST_DIMENSIONS + 1));
        }
    }
    circles.values().map(BTreeSet::len).min().unwrap_or(1)
}

/// The groups that are left when a latent is fixed.
fn without(scopes: &BTreeSet<Scope>, fixed: Latent) -> Vec<BTreeSet<Scope>> {
    let mut rest: Vec<_> = scopes.iter().cloned().collect();
    let (mut partition, mut groups) = (Partition::default(), BTreeMap::<Latent, BTreeSet<Scope>>::new());
    for scope in &mut rest {
        scope.latents.retain(|latent| *latent != fixed);
        partition.join(scope.latents.iter().copied());
    }
    for scope in rest.into_iter().filter(|scope| !scope.latents.is_empty()) {
        groups.entry(partition.leader(scope.latents[0])).or_default().insert(scope);
    }
    groups.into_values().collect()
}
