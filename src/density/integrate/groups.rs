//! Splits an integral into groups of latents that share nothing, and multiplies their results.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::super::component::Component;
use super::super::estimate::Estimate;
use super::super::integral::Integral;
use super::super::integrator::Integrator;
use super::super::mass::Mass;
use super::super::quadrature::{self, Nesting};
use super::super::weight::Factor;
use super::polytope;
use crate::base::partition::Partition;
use crate::base::{Rational, Result};
use crate::symbolic::expr::{Expr, Latent};

const MOST_QUERY_TERMS: usize = 200_000;
const MOST_CENTRED: usize = 64;

/// Moves all but the component's constant into groups. The latents of each of `ties` stay together.
pub(super) fn split(component: &mut Component, ties: &[Expr]) -> Vec<Component> {
    let mut partition = Partition::default();
    let Component { weight, variables, constraints, .. } = component;
    weight.factors.iter().for_each(|(factor, exponent)| _ = partition.join(factor.latents(exponent)));
    let exprs = constraints.iter().map(|constraint| &constraint.expr).chain(ties);
    exprs.for_each(|expr| _ = partition.join(expr.latents().iter().copied()));
    for (latent, variable) in &*variables {
        let parents = variable.law.iter().flat_map(|law| law.parameters()).flat_map(Expr::latents);
        partition.join(parents.copied().chain([*latent]));
    }
    let mut groups: BTreeMap<Latent, Component> = BTreeMap::new();
    for (latent, variable) in std::mem::take(variables) {
        groups
            .entry(partition.leader(latent))
            .or_insert_with(|| Mass::one().into())
            .variables
            .insert(latent, variable);
    }
    const HELD: &str = "a factor or a constraint mentions a latent of the component";
    for constraint in std::mem::take(constraints) {
        groups
            .get_mut(&partition.leader(constraint.expr.latents()[0]))
            .expect(HELD)
            .constraints
            .insert(constraint);
    }
    for (factor, exponent) in std::mem::take(&mut weight.factors) {
        let leader = partition.leader(factor.latents(&exponent).next().expect(HELD));
        groups.get_mut(&leader).expect(HELD).weight.factors.insert(factor, exponent);
    }
    groups.into_values().collect()
}

impl Component {
    /// Whether one constraint or factor holds all of these latents, so that they are integrated along one path.
    fn ties(&self, latents: &[Latent]) -> bool {
        let mut factors = self.weight.factors.iter();
        latents.len() <= quadrature::MOST_DIMENSIONS
            && (self.constraints.iter().any(|it| latents.iter().all(|latent| it.expr.mentions(*latent)))
                || factors.any(|(factor, exponent)| {
                    latents.iter().all(|latent| factor.mentions(exponent, *latent))
                }))
    }

    /// Where a real latent lies, if that is very many times its spread away from 0.
    fn offset(&self, latent: Latent) -> Option<Rational> {
        let is_far = |place: &Rational, variance: &Rational| place.pow(2) > variance * &1_000_000.into();
        let of_bell = |factor: &Factor| {
            let Factor::Bell { distance, variance } = factor else { return None };
            let (slope, rest) =
                distance.line_in(latent).filter(|_| distance.latents().last() == Some(&latent))?;
            let constant = rest.terms().0;
            is_far(&constant, variance.constant()?).then(|| -&(&constant / &slope))
        };
        match self.bounds(latent).values() {
            _ if latent.is_integer => None,
            [Some(low), Some(high)] if is_far(low, &(high - low).pow(2)) => Some(low.clone()),
            _ => self.weight.factors.keys().find_map(of_bell),
        }
    }
}

/// Moves latents that lie far out to near 0, so that the terms of a query that is multiplied out do not cancel.
fn centred(component: &mut Component, queries: &[Expr]) -> Vec<Expr> {
    let mut queries = queries.to_vec();
    let is_wanted =
        component.variables.len() <= MOST_CENTRED && queries.iter().any(|query| query.latents().len() > 1);
    for latent in component.variables.keys().copied().filter(|_| is_wanted).collect::<Vec<_>>() {
        let Some(offset) = component.offset(latent) else { continue };
        let mut moved = component.copy();
        if moved.translate(latent, &offset).is_ok() && !moved.is_void() {
            let value = Expr::from(latent) + Expr::from(offset);
            queries.iter_mut().for_each(|query| *query = query.with(latent, &value));
            *component = moved;
        }
    }
    queries
}

struct Group {
    component: Component,
    /// Products of powers.
    queries: IndexSet<Expr>,
}

/// A constant times one query from each of some groups.
struct Monomial {
    coefficient: Expr,
    parts: Vec<(usize, usize)>,
}

pub(super) struct Groups {
    mass: Mass,
    groups: Vec<Group>,
    /// Each is a sum.
    queries: Vec<Vec<Monomial>>,
}

impl Groups {
    pub fn new(mut component: Component, queries: &[Expr]) -> Self {
        if component.is_void() {
            return Self { mass: Mass::zero(), groups: Vec::new(), queries: Vec::new() };
        }
        let queries = &centred(&mut component, queries);
        // The square of a sum would tie its latents together, but the products of its terms do not.
        let is_tied = |expr: &Expr| expr.latents().len() <= 1 || component.ties(expr.latents());
        let opened = |query: &Expr| match is_tied(query) && !query.is_closed() {
            true => (Rational::ZERO, vec![(query.clone(), Rational::ONE)]),
            false => query
                .expanded(&|sum| !is_tied(sum), MOST_QUERY_TERMS)
                .unwrap_or_else(|| query.clone())
                .terms(),
        };
        let sums: Vec<_> = queries.iter().map(opened).collect();
        let ties: Vec<_> = sums
            .iter()
            .flat_map(|(_, terms)| terms)
            .flat_map(|(term, _)| term.powers())
            .map(|(base, _)| base)
            .collect();
        let mut groups: Vec<_> = split(&mut component, &ties)
            .into_iter()
            .map(|component| Group { component, queries: IndexSet::new() })
            .collect();
        let members = groups
            .iter()
            .enumerate()
            .flat_map(|(own, group)| group.component.variables.keys().map(move |x| (*x, own)));
        let group_of: FxHashMap<_, _> = members.collect();
        let mut monomial = |(term, factor): (Expr, Rational)| {
            let mut powers: BTreeMap<Option<usize>, Vec<_>> = BTreeMap::new();
            for (base, exponent) in term.powers() {
                powers
                    .entry(base.latents().first().map(|latent| group_of[latent]))
                    .or_default()
                    .push((base, exponent));
            }
            let coefficient = Expr::product(powers.remove(&None).unwrap_or_default()).scaled(&factor);
            let ask = |(group, own): (Option<usize>, Vec<_>)| {
                Some((group?, groups[group?].queries.insert_full(Expr::product(own)).0))
            };
            Monomial { coefficient, parts: powers.into_iter().filter_map(ask).collect() }
        };
        let queries = sums.into_iter().map(|(constant, terms)| {
            terms.into_iter().chain([(1.into(), constant)]).map(&mut monomial).collect()
        });
        Self { queries: queries.collect(), mass: component.weight.mass, groups }
    }

    /// The deepest nesting of quadrature that any group needs.
    pub fn dimensions(&self) -> usize {
        let dimensions = |Group { component, queries }: &Group| {
            if polytope::applies(component, queries) {
                return 0;
            }
            Nesting::of(component, queries).map_or(usize::MAX, |nesting| nesting.depth())
        };
        self.groups.iter().map(dimensions).max().unwrap_or(0)
    }

    pub fn integrate(self, integrator: &Integrator) -> Result<Integral> {
        let (mut mass, mut means, mut failure) = (self.mass, Vec::new(), None);
        for Group { component, queries } in self.groups {
            let exact = if integrator.method.is_numeric_only {
                None
            } else {
                polytope::integrate(&component, &queries)
            };
            match exact.map_or_else(|| quadrature::integrate(component, &queries, integrator), Ok) {
                Ok(integral) if integral.mass.is_zero() => return Ok(integral),
                Ok(integral) => {
                    mass.multiply(&integral.mass);
                    means.push(integral.means);
                }
                // A group with no mass makes the others irrelevant, even infinite ones.
                Err(error) => failure = failure.or(Some(error)),
            }
            integrator.budget.spend(1).map_err(|spent| failure.take().unwrap_or(spent))?;
        }
        if let Some(error) = failure {
            return Err(error);
        }
        let value = |Monomial { coefficient, parts }: &Monomial| {
            parts
                .iter()
                .fold(Estimate::of(coefficient), |product, &(group, query)| &product * &means[group][query])
        };
        Ok(Integral { mass, means: self.queries.iter().map(|sum| sum.iter().map(value).sum()).collect() })
    }
}
