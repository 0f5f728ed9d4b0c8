//! An integral sorted by its nesting: each factor, constraint and query goes to the innermost latent that it needs.

use indexmap::IndexSet;

use super::super::bells::Bells;
use super::super::component::Component;
use super::super::constraint::Constraint;
use super::super::mass::Mass;
use super::super::weight::{Factor, Weight};
use super::nesting::Nesting;
use crate::base::Result;
use crate::base::budget::Budget;
use crate::symbolic::expr::{Expr, Latent};

/// The integral of the weight times `own`, and times one output of each inner level.
pub(super) struct Output {
    pub own: Expr,
    pub inner: Vec<usize>,
}

pub(super) struct Outline {
    pub latent: Latent,
    pub factors: Vec<(Factor, Expr)>,
    pub constraints: Vec<Constraint>,
    /// The mean and the variance of its Gaussian factors, which are folded into one.
    pub bell: Option<[Expr; 2]>,
    /// The first is the mass.
    pub outputs: Vec<Output>,
    pub inner: Vec<Outline>,
    /// Its own latent and all inside.
    latents: Vec<Latent>,
    asked: IndexSet<Expr>,
}

impl Outline {
    /// With the constant that is left outside, and the position of each query among the outputs.
    pub fn of(
        group: &Component,
        nesting: &Nesting,
        queries: &IndexSet<Expr>,
        budget: &Budget,
    ) -> Result<(Self, Mass, Vec<usize>)> {
        let mut outline = Self::empty(nesting);
        for (factor, exponent) in &group.weight.factors {
            let latents: Vec<_> = factor.latents(exponent).collect();
            outline.level_of(&latents).factors.push((factor.clone(), exponent.clone()));
        }
        for constraint in &group.constraints {
            outline.level_of(constraint.expr.latents()).constraints.push(constraint.clone());
        }
        let mut constant = outline.fold_bells(budget)?.mass;
        constant.multiply(&group.weight.mass);
        let positions = queries.iter().map(|query| outline.ask(query.clone())).collect();
        Ok((outline, constant, positions))
    }

    fn empty(nesting: &Nesting) -> Self {
        let inner: Vec<_> = nesting.inner.iter().map(Self::empty).collect();
        Self {
            latent: nesting.latent,
            factors: Vec::new(),
            constraints: Vec::new(),
            bell: None,
            outputs: vec![Output { own: 1.into(), inner: vec![0; inner.len()] }],
            latents: inner.iter().flat_map(|level| level.latents.clone()).chain([nesting.latent]).collect(),
            inner,
            asked: [1.into()].into(),
        }
    }

    fn inner_with(&self, latents: &[Latent]) -> Option<usize> {
        self.inner.iter().position(|level| latents.iter().any(|latent| level.latents.contains(latent)))
    }

    fn level_of(&mut self, latents: &[Latent]) -> &mut Self {
        match self.inner_with(latents) {
            Some(position) => self.inner[position].level_of(latents),
            None => self,
        }
    }

    /// Folds each latent's Gaussian factors into one, from the inside out. That says where the mass lies, and makes
    /// many observations cost no more than one. Gives the factors that belong further out.
    fn fold_bells(&mut self, budget: &Budget) -> Result<Weight> {
        let (mut all, mut outer) = (Weight::from(Mass::one()), Weight::from(Mass::one()));
        for level in &mut self.inner {
            all.absorb(level.fold_bells(budget)?)?;
        }
        std::mem::take(&mut self.factors)
            .into_iter()
            .try_for_each(|(factor, exponent)| all.add(factor, exponent))?;
        outer.mass = all.mass;
        for (factor, exponent) in all.factors {
            match factor.mentions(&exponent, self.latent) {
                true => self.factors.push((factor, exponent)),
                false => outer.add(factor, exponent)?,
            }
        }
        let latent = self.latent;
        let is_bell = |(factor, exponent): &(Factor, Expr)| Bells::takes(factor, exponent, latent);
        let bells = self.factors.iter().filter(|power| is_bell(power));
        if let Some(bells) = Bells::of(bells.map(|(factor, exponent)| (factor, exponent)), latent) {
            let (mean, variance) = bells.fold(&mut outer, budget)?;
            self.factors.retain(|power| !is_bell(power));
            let distance = Expr::from(latent) - &mean;
            self.factors.push((Factor::Bell { distance, variance: variance.clone() }, 1.into()));
            self.bell = Some([mean, variance]);
        }
        Ok(outer)
    }

    /// The position of a product of powers among the outputs.
    fn ask(&mut self, product: Expr) -> usize {
        let (position, is_new) = self.asked.insert_full(product.clone());
        if is_new {
            let mut parts = vec![Vec::new(); self.inner.len() + 1];
            for (base, exponent) in product.powers() {
                parts[self.inner_with(base.latents()).unwrap_or(self.inner.len())].push((base, exponent));
            }
            let own = Expr::product(parts.pop().expect("the last part is its own"));
            let inner = self.inner.iter_mut().zip(parts).map(|(level, part)| level.ask(Expr::product(part)));
            self.outputs.push(Output { own, inner: inner.collect() });
        }
        position
    }
}
