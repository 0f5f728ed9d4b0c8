//! Integrates out one latent at a time, where the factors that mention it make a known density.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::bells::Bells;
use super::super::component::Component;
use super::super::constraint::Constraint;
use super::super::mass::Mass;
use super::super::quadrature::divergence;
use super::super::sign::Signs;
use super::super::weight::{Factor, Weight};
use super::leaves::{Leaf, Leaves, Needs};
use crate::base::budget::Budget;
use crate::base::{Rational, Result};
use crate::families::Law;
use crate::symbolic::expr::{Expr, Function, Latent, Relation};

/// How many latents that have no closed form an elimination may tie together.
pub(super) const WIDEST_EAGER: usize = 5;
pub(super) const WIDEST_CAUTIOUS: usize = 2;

/// The integral over a latent, and its distribution given the rest.
type Conjugate = Option<(Weight, Leaf)>;

pub(super) struct Reduction<'a> {
    component: &'a mut Component,
    pub needs: Needs,
    factors_of: FxHashMap<Latent, BTreeSet<Factor>>,
    constraints_of: FxHashMap<Latent, Vec<Constraint>>,
    widest: usize,
    budget: &'a Budget,
}

impl<'a> Reduction<'a> {
    /// Any latent that still has a law must be blocked, with those that the law mentions.
    pub fn new(component: &'a mut Component, needs: Needs, widest: usize, budget: &'a Budget) -> Self {
        let (factors_of, constraints_of) = Default::default();
        let mut reduction = Self { component, needs, factors_of, constraints_of, widest, budget };
        for (factor, exponent) in &reduction.component.weight.factors {
            factor.latents(exponent).for_each(|latent| {
                _ = reduction.factors_of.entry(latent).or_default().insert(factor.clone())
            });
        }
        for constraint in &reduction.component.constraints {
            let latents = constraint.expr.latents().iter();
            latents.for_each(|latent| {
                reduction.constraints_of.entry(*latent).or_default().push(constraint.clone())
            });
        }
        reduction
    }

    fn factors(&self, latent: Latent) -> impl Iterator<Item = (&Factor, &Expr)> + Clone {
        let listed = self.factors_of.get(&latent).into_iter().flatten();
        let present = listed.filter_map(|factor| self.component.weight.factors.get_key_value(factor));
        present.filter(move |(factor, exponent)| factor.mentions(exponent, latent))
    }

    fn constraints(&self, latent: Latent) -> impl Iterator<Item = &Constraint> + Clone {
        self.constraints_of
            .get(&latent)
            .into_iter()
            .flatten()
            .filter(|own| self.component.constraints.contains(own))
    }

    fn is_free(&self, latent: Latent) -> bool {
        !latent.is_integer
            && !self.needs.blocked.contains(&latent)
            && self.constraints(latent).next().is_none()
    }

    fn is_gaussian(&self, latent: Latent) -> bool {
        self.is_free(latent)
            && self.component.bounds(latent).is_open()
            && self.factors(latent).all(|(factor, exponent)| Bells::takes(factor, exponent, latent))
    }

    /// Whether integrating it out ties few enough of the `hard` latents that were not tied already.
    fn may_tie(&self, latent: Latent, is_hard: impl Fn(Latent) -> bool) -> bool {
        let of_factors = self.factors(latent).map(|(factor, exponent)| factor.latents(exponent).collect());
        let of_constraints = self.constraints(latent).map(|constraint| constraint.expr.latents().to_vec());
        let hard =
            |scope: Vec<Latent>| scope.into_iter().filter(|own| *own != latent && is_hard(*own)).collect();
        let scopes: Vec<BTreeSet<_>> = of_factors.chain(of_constraints).map(hard).collect();
        let all = scopes.iter().flatten().collect::<BTreeSet<_>>().len();
        all <= self.widest || scopes.iter().any(|scope| scope.len() == all)
    }

    /// Puts the integral over a latent in place of it and its factors.
    fn replace(&mut self, latent: Latent, integral: Weight) -> Result<()> {
        let factors: Vec<_> =
            self.factors(latent).map(|(factor, exponent)| (factor.clone(), exponent.clone())).collect();
        self.budget.spend(4 * factors.len() as u64)?;
        for (factor, exponent) in factors {
            factor
                .latents(&exponent)
                .for_each(|own| _ = self.factors_of.entry(own).or_default().remove(&factor));
            self.component.weight.factors.remove(&factor);
        }
        for (factor, exponent) in &integral.factors {
            factor
                .latents(exponent)
                .for_each(|own| _ = self.factors_of.entry(own).or_default().insert(factor.clone()));
        }
        self.component.variables.remove(&latent);
        self.component.weight.absorb(integral)
    }

    /// Takes out the Gaussian latents, those in the fewest factors first, and then the Betas and Gammas.
    pub fn conjugates(&mut self) -> Result<Leaves> {
        let (gaussians, others): (Vec<_>, Vec<_>) =
            self.component.variables.keys().partition(|latent| self.is_gaussian(**latent));
        let mut hard: FxHashSet<Latent> = others.iter().copied().collect();
        let degree = |reduction: &Self, latent: Latent| {
            reduction
                .factors(latent)
                .map(|(factor, exponent)| factor.latents(exponent).count())
                .sum::<usize>()
        };
        let mut waiting: BinaryHeap<_> =
            gaussians.iter().map(|&latent| Reverse((degree(self, latent), latent))).collect();
        let mut leaves = Leaves::default();
        while let Some(Reverse((earlier, latent))) = waiting.pop() {
            let now = degree(self, latent);
            if now > earlier {
                waiting.push(Reverse((now, latent)));
                continue;
            }
            let is_allowed = self.is_free(latent) && self.may_tie(latent, |own| hard.contains(&own));
            let found = if is_allowed { self.gaussian(latent)? } else { None };
            if !self.take(found, &mut leaves)? {
                hard.insert(latent);
            }
        }
        for &latent in others.iter().rev() {
            let found = match self.component.bounds(latent).values() {
                _ if !self.is_free(latent) => None,
                [Some(low), Some(high)] => self.beta(latent, low, high)?,
                [Some(low), None] => self.gamma(latent, low)?,
                _ => None,
            };
            if found.is_some() && self.may_tie(latent, |_| true) {
                self.take(found, &mut leaves)?;
            }
        }
        Ok(leaves)
    }

    fn take(&mut self, found: Conjugate, leaves: &mut Leaves) -> Result<bool> {
        let Some((integral, leaf)) = found else { return Ok(false) };
        self.replace(leaf.latent, integral)?;
        self.needs.pass_on(&leaf);
        leaves.0.push(leaf);
        Ok(true)
    }

    fn gaussian(&self, latent: Latent) -> Result<Conjugate> {
        let Some(bells) = Bells::of(self.factors(latent), latent) else { return Ok(None) };
        let mut integral = Weight::from(Mass::one());
        let (mean, variance) = bells.fold(&mut integral, self.budget)?;
        Ok(Some((integral, Leaf::new(latent, Law::Gaussian { mean, variance }))))
    }

    /// Whether all are seen to be positive. A constant that is not makes the integral infinite.
    fn are_positive(&self, parameters: [&Expr; 2]) -> Result<bool> {
        if self.component.variables.len() == 1
            && parameters.iter().filter_map(|p| p.constant()).any(|p| !p.is_positive())
        {
            return Err(divergence());
        }
        Ok(parameters.iter().all(|parameter| Signs::new(self.component).of(parameter).strict() == Some(true)))
    }

    /// `∫ (x - low)ᵃ⁻¹ (high - x)ᵇ⁻¹ dx`
    fn beta(&self, latent: Latent, low: &Rational, high: &Rational) -> Result<Conjugate> {
        let distances = [low, high].map(|end| Factor::Size(Expr::from(latent) - Expr::from(end.clone())));
        let mut shapes = [Expr::from(1), Expr::from(1)];
        for (factor, exponent) in self.factors(latent) {
            match distances.iter().position(|distance| distance == factor) {
                Some(end) if !exponent.mentions(latent) => shapes[end] = &shapes[end] + exponent,
                _ => return Ok(None),
            }
        }
        let ([a, b], scale) = (shapes, high - low);
        if !self.are_positive([&a, &b])? {
            return Ok(None);
        }
        let mut integral = Weight::from(Mass::one());
        integral.multiply_exp(&(a.ln_gamma() + b.ln_gamma() - (&a + &b).ln_gamma()))?;
        integral.multiply_power(&scale.clone().into(), &(&a + &b - Expr::from(1)))?;
        Ok(Some((integral, Leaf { latent, law: Law::Beta { a, b }, origin: low.clone(), scale })))
    }

    /// `∫ (x - low)ˢʰᵃᵖᵉ⁻¹ exp(-rate · x) dx`, where `x` may also be the precision of Gaussians.
    fn gamma(&self, latent: Latent, low: &Rational) -> Result<Conjugate> {
        let (mut shape, mut logarithm, mut integral) =
            (Expr::from(1), Expr::from(0), Weight::from(Mass::one()));
        for (factor, exponent) in self.factors(latent) {
            match (factor, exponent.constant()) {
                _ if exponent.mentions(latent) => return Ok(None),
                (Factor::Size(base), _) if *base == Expr::from(latent) - Expr::from(low.clone()) => {
                    shape = shape + exponent
                }
                (Factor::Exp(term), _) => logarithm = logarithm + term * exponent,
                (Factor::Bell { distance, variance }, Some(count)) if low.is_zero() => {
                    let (unit, half) = (variance * Expr::from(latent), count * &Rational::new(1, 2));
                    if unit.mentions(latent) {
                        return Ok(None);
                    }
                    integral.multiply_bell(&0.into(), &unit, exponent)?;
                    logarithm = logarithm - (distance.pow(2) / variance).scaled(&half);
                    shape = shape + Expr::from(half);
                }
                _ => return Ok(None),
            }
        }
        let Some((slope, intercept)) = logarithm.affine_in(latent) else { return Ok(None) };
        let rate = -&slope;
        if slope.is_zero() || !self.are_positive([&shape, &rate])? {
            return Ok(None);
        }
        integral.multiply_exp(&(shape.ln_gamma() + intercept + slope.scaled(low)))?;
        integral.multiply_power(&rate, &-&shape)?;
        Ok(Some((integral, Leaf { origin: low.clone(), ..Leaf::new(latent, Law::Gamma { shape, rate }) })))
    }

    /// Takes out latents that are flat or exponential between two bounds, or Gaussian beyond one. True if there were any.
    pub fn windows(&mut self, takes_tails: bool) -> Result<bool> {
        let candidates = self
            .component
            .variables
            .keys()
            .rev()
            .filter(|own| !own.is_integer && !self.needs.blocked.contains(own));
        let mut has_changed = false;
        for latent in candidates.copied().collect::<Vec<_>>() {
            let (ends, mut integral) = (self.ends(latent), Weight::from(Mass::one()));
            let mut width = None;
            match (ends, self.factors(latent).next()) {
                (Some([Some(low), Some(high)]), None) => width = Some(high - low),
                (Some([Some(low), Some(high)]), Some(_)) => {
                    let Some(mass) = self.exponential_step(latent, &low, &high) else { continue };
                    integral.multiply(&mass)?;
                }
                (Some([Some(end), None] | [None, Some(end)]), Some(_)) if takes_tails => {
                    let Some(bells) = Bells::of(self.factors(latent), latent) else { continue };
                    let (mean, variance) = bells.fold(&mut integral, self.budget)?;
                    let is_low = self.ends(latent).is_some_and(|[low, _]| low.is_some());
                    let margin = if is_low { mean - end } else { end - mean };
                    let root = variance.constant().map_or_else(
                        || variance.binary(Function::Power, &Rational::new(1, 2).into()),
                        |_| variance.sqrt(),
                    );
                    integral.multiply_exp(&(margin / root).ln_phi())?;
                }
                _ => continue,
            }
            if !self.may_tie(latent, |_| true) {
                continue;
            }
            for constraint in self.constraints_of.remove(&latent).unwrap_or_default() {
                self.component.constraints.remove(&constraint);
            }
            if let Some(width) = width {
                self.assume_positive(&width)?;
                if self.component.is_void() {
                    return Ok(true);
                }
                integral.multiply(&width)?;
            }
            self.replace(latent, integral)?;
            has_changed = true;
        }
        Ok(has_changed)
    }

    /// The integral of an exponential over a stretch of fixed length that ints move, as a floor leaves it.
    fn exponential_step(&self, latent: Latent, low: &Expr, high: &Expr) -> Option<Expr> {
        let length = (high - low).constant().filter(|length| length.is_positive())?.clone();
        let logarithm = |(factor, exponent): (&Factor, &Expr)| match factor {
            Factor::Exp(term) if !low.is_closed() && !low.is_continuous() => Some(term * exponent),
            _ => None,
        };
        let logarithm = Expr::sum(self.factors(latent).map(logarithm).collect::<Option<Vec<_>>>()?);
        let (slope, _) = logarithm.line_in(latent)?;
        let growth = Expr::from(&slope * &length).exp() - Expr::from(1);
        Some(logarithm.with(latent, low).exp() * growth / Expr::from(slope))
    }

    fn assume_positive(&mut self, expr: &Expr) -> Result<()> {
        use super::super::constraint::Judgement;
        match self.component.judge(expr, Relation::Positive)? {
            Judgement::Holds(true) => {}
            Judgement::Holds(false) => self.component.make_void(),
            // As a bound it could release a law or fix an int, and the index of factors would not know.
            Judgement::Open(constraint) => {
                let is_plain =
                    |latent: Latent| !latent.is_integer && self.component.variables[&latent].law.is_none();
                if constraint.as_bound().is_some_and(|(latent, ..)| is_plain(latent)) {
                    return self.component.impose(constraint);
                }
                let latents = constraint.expr.latents().iter();
                latents.for_each(|latent| {
                    self.constraints_of.entry(*latent).or_default().push(constraint.clone())
                });
                self.component.constraints.insert(constraint);
            }
        }
        Ok(())
    }

    /// The tightest bound on each side, if one is seen to be so everywhere.
    fn ends(&self, latent: Latent) -> Option<[Option<Expr>; 2]> {
        let mut ends =
            self.component.bounds(latent).values().map(|end| end.map(|end| Expr::from(end.clone())));
        for constraint in self.constraints(latent) {
            let (side, bound) = self.component.bound_from(constraint, latent)?;
            let end = &mut ends[side as usize];
            let gain = end.as_ref().map(|end| (&bound - end).scaled(&(1 - 2 * side as i64).into()));
            match gain.map(|gain| Signs::new(self.component).of(&gain)) {
                Some(sign) if sign.changes() => return None,
                Some(sign) if !sign.positive => {}
                _ => *end = Some(bound),
            }
        }
        Some(ends)
    }
}
