//! Latents whose distribution given the rest is known, so that polynomials in them have closed means.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::super::component::Component;
use crate::base::budget::Budget;
use crate::base::{Rational, Result};
use crate::families::Law;
use crate::symbolic::expr::{Expr, Fault, Kind, Latent};

const MOST_EXPONENT: i32 = 8;
const MOST_DEGREE: u32 = 256;
/// How long a chain of leaves one mean may recurse along.
const MOST_GENERATIONS: usize = 30_000;

/// What the queries ask of the latents.
#[derive(Default)]
pub(super) struct Needs {
    wanted: FxHashSet<Latent>,
    /// Those that occur other than in a polynomial, so that their moments are not enough.
    pub blocked: FxHashSet<Latent>,
    blocks_all: bool,
}

/// Visits the outermost parts that are not polynomials in their own parts.
pub(super) fn for_each_opaque(expr: &Expr, visit: &mut impl FnMut(&Expr)) {
    expr.walk(&mut |part| match part.kind() {
        Kind::Product(bases) => {
            bases.iter().filter(|(_, n)| !(0..=MOST_EXPONENT).contains(n)).for_each(|(base, _)| visit(base));
            true
        }
        Kind::Call(..) => {
            visit(part);
            false
        }
        _ => !part.is_closed(),
    });
}

impl Needs {
    pub fn of(queries: &[Expr], blocks_all: bool) -> Self {
        let mut needs = Self { blocks_all, ..Self::default() };
        queries.iter().for_each(|query| needs.add(query));
        needs
    }

    fn add(&mut self, expr: &Expr) {
        self.wanted.extend(expr.latents());
        if self.blocks_all {
            self.blocked.extend(expr.latents());
        } else {
            for_each_opaque(expr, &mut |part| self.blocked.extend(part.latents()));
        }
    }

    /// Passes on what is asked of a leaf to the latents in its law.
    pub fn pass_on(&mut self, leaf: &Leaf) {
        if self.wanted.contains(&leaf.latent) {
            (1..=2).for_each(|order| self.add(&leaf.law.moment(order)));
        }
    }
}

/// A latent that is `origin + scale · x`, where `x` has the law.
pub(super) struct Leaf {
    pub latent: Latent,
    pub law: Law,
    pub origin: Rational,
    pub scale: Rational,
}

impl Leaf {
    pub fn new(latent: Latent, law: Law) -> Self {
        Self { latent, law, origin: Rational::ZERO, scale: Rational::ONE }
    }

    fn moment(&self, order: u32) -> Expr {
        let mut ways = Rational::ONE;
        let term = |k: u32| {
            let factor = &(&ways * &self.scale.pow(k)) * &self.origin.pow(order - k);
            ways = &ways * &Rational::new((order - k).into(), (k + 1).into());
            (!factor.is_zero()).then(|| (self.law.moment(k), factor))
        };
        Expr::linear(Rational::ZERO, (0..=order).filter_map(term))
    }
}

/// Each law mentions only later leaves, and latents that are no leaves.
#[derive(Default)]
pub(super) struct Leaves(pub Vec<Leaf>);

impl Leaves {
    /// Takes out the latents that still have their laws, and on which nothing that stays depends.
    pub fn peeled(component: &mut Component, needs: &mut Needs) -> Self {
        let in_factors =
            component.weight.factors.iter().flat_map(|(factor, exponent)| factor.latents(exponent));
        let in_constraints =
            component.constraints.iter().flat_map(|constraint| constraint.expr.latents().iter().copied());
        let mut used: FxHashSet<_> = in_factors.chain(in_constraints).collect();
        let mut leaves = Vec::new();
        for (latent, variable) in component.variables.iter().rev() {
            let Some(law) = &variable.law else { continue };
            let lacks_moments = needs.wanted.contains(latent) && !law.has_moments();
            if used.contains(latent) || needs.blocked.contains(latent) || lacks_moments {
                used.extend(law.parameters().flat_map(Expr::latents));
            } else {
                leaves.push(Leaf::new(*latent, law.clone()));
                needs.pass_on(&leaves[leaves.len() - 1]);
            }
        }
        leaves.iter().for_each(|leaf| drop(component.variables.remove(&leaf.latent)));
        Self(leaves)
    }

    /// The mean of each query given the latents that are no leaves.
    pub fn expectations(&self, queries: &[Expr], budget: &Budget) -> Result<Vec<Expr>> {
        let positions = self.0.iter().map(|leaf| leaf.latent).zip(0..).collect();
        let mut moments =
            Moments { leaves: &self.0, positions, means: FxHashMap::default(), depth: 0, budget };
        queries.iter().map(|query| moments.mean(query, &Monomial::new())?.checked()).collect()
    }
}

/// Leaves by position, in order, with their exponents.
type Monomial = SmallVec<[(u32, u32); 2]>;
type Polynomial = BTreeMap<Monomial, Expr>;

fn times(left: &Monomial, right: &Monomial) -> Monomial {
    let mut product: Monomial = left.iter().chain(right).copied().collect();
    product.sort_unstable();
    product.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += later.1).is_some());
    product
}

fn gathered(terms: impl Iterator<Item = (Monomial, Expr)>) -> Polynomial {
    let mut columns: BTreeMap<Monomial, Vec<Expr>> = BTreeMap::new();
    terms.for_each(|(monomial, coefficient)| columns.entry(monomial).or_default().push(coefficient));
    columns.into_iter().map(|(monomial, column)| (monomial, Expr::sum(column))).collect()
}

struct Moments<'a> {
    leaves: &'a [Leaf],
    positions: FxHashMap<Latent, u32>,
    /// Shared between the queries, so that all the states of a chain cost no more than its first.
    means: FxHashMap<Monomial, Expr>,
    depth: usize,
    budget: &'a Budget,
}

impl Moments<'_> {
    fn has_leaf(&self, expr: &Expr) -> bool {
        expr.latents().iter().any(|latent| self.positions.contains_key(latent))
    }

    fn polynomial(&self, expr: &Expr) -> Result<Polynomial> {
        self.budget.spend(1)?;
        Ok(match expr.kind() {
            _ if !self.has_leaf(expr) => [(Monomial::new(), expr.clone())].into(),
            Kind::Latent(latent) => [([(self.positions[latent], 1)].into_iter().collect(), 1.into())].into(),
            Kind::Sum(constant, terms) => {
                let mut all = vec![(Monomial::new(), constant.clone().into())];
                for (term, factor) in terms {
                    all.extend(
                        self.polynomial(term)?
                            .into_iter()
                            .map(|(monomial, own)| (monomial, own.scaled(factor))),
                    );
                }
                gathered(all.into_iter())
            }
            _ => {
                let (varying, fixed): (Vec<_>, Vec<_>) =
                    expr.powers().into_iter().partition(|(base, _)| self.has_leaf(base));
                let mut product: Polynomial = [(Monomial::new(), Expr::product(fixed))].into();
                for (base, exponent) in varying {
                    if exponent < 0 || base == *expr {
                        return Expr::faulty(Fault::Size).checked().map(|_| product);
                    }
                    let own = self.polynomial(&base)?;
                    for _ in 0..exponent {
                        self.budget.spend(4 * (product.len() * own.len()) as u64)?;
                        product = gathered(
                            product
                                .iter()
                                .flat_map(|(a, p)| own.iter().map(move |(b, q)| (times(a, b), p * q))),
                        );
                    }
                }
                product
            }
        })
    }

    /// The factors of a long product, if each has its own leaf, whose law mentions no other. Multiplied out, the square
    /// of the last piece of a broken stick would have three terms for each break.
    fn independent_parts(&self, expr: &Expr) -> Option<Vec<Expr>> {
        let (leading, product) = Some(expr).filter(|expr| expr.latents().len() > 2)?.monic();
        let mut parts = BTreeMap::from([(None, Expr::from(leading))]);
        for (base, exponent) in product.powers() {
            let mut leaves = base.latents().iter().filter_map(|latent| self.positions.get(latent));
            let leaf = Some(leaves.next()).filter(|_| leaves.next().is_none())?;
            let part = parts.entry(leaf).or_insert_with(|| 1.into());
            *part = &*part * base.pow(exponent);
        }
        let is_root =
            |leaf: &&u32| !self.leaves[**leaf as usize].law.parameters().any(|it| self.has_leaf(it));
        (parts.len() > 2 && parts.keys().flatten().all(is_root)).then(|| parts.into_values().collect())
    }

    /// The mean of an expression times a monomial.
    fn mean(&mut self, expr: &Expr, by: &Monomial) -> Result<Expr> {
        if let Some(parts) = self.independent_parts(expr).filter(|_| by.is_empty()) {
            let means = parts.iter().map(|part| Ok((self.mean(part, by)?, 1)));
            return Ok(Expr::product(means.collect::<Result<Vec<_>>>()?));
        }
        let terms = self.polynomial(expr)?.into_iter().filter(|(_, coefficient)| !coefficient.is_zero());
        let means =
            terms.map(|(monomial, coefficient)| Ok(coefficient * self.monomial_mean(&times(&monomial, by))?));
        Ok(Expr::sum(means.collect::<Result<Vec<_>>>()?))
    }

    fn monomial_mean(&mut self, monomial: &Monomial) -> Result<Expr> {
        let Some((&(position, order), rest)) = monomial.split_first() else { return Ok(1.into()) };
        if let Some(known) = self.means.get(monomial) {
            return Ok(known.clone());
        }
        if order > MOST_DEGREE || self.depth > MOST_GENERATIONS {
            return Expr::faulty(Fault::Size).checked();
        }
        self.depth += 1;
        let mean = self.mean(&self.leaves[position as usize].moment(order).checked()?, &rest.into())?;
        self.depth -= 1;
        self.means.insert(monomial.clone(), mean.clone());
        Ok(mean)
    }
}
