//! One summand of a measure: latent variables, the region that they range over, and a density on it.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

use siphasher::sip128::{Hasher128, SipHasher13};

use super::constraint::{Bound, Bounds, Constraint, Judgement};
use super::mass::Mass;
use super::weight::Weight;
use crate::base::{Rational, Result, effort};
use crate::families::Law;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Latent, Relation};

#[derive(Clone, Debug, Default, Hash)]
pub(super) struct Variable {
    /// Its distribution given the older latents, until that is multiplied into the weight.
    /// Keeping it apart lets a draw that nothing observes go without an integral.
    pub law: Option<Law>,
    pub bounds: Bounds,
}

#[derive(Clone, Debug)]
pub(crate) struct Component {
    pub(super) weight: Weight,
    pub(super) variables: BTreeMap<Latent, Variable>,
    pub(super) constraints: BTreeSet<Constraint>,
    /// The latents that an observation has fixed, in terms of the others.
    pub(super) solved: BTreeMap<Latent, Expr>,
    /// Reals that were taken not to be 0, as is almost surely so.
    pub(super) punctures: BTreeSet<Expr>,
}

impl From<Mass> for Component {
    fn from(mass: Mass) -> Self {
        Self {
            weight: mass.into(),
            variables: BTreeMap::new(),
            constraints: BTreeSet::new(),
            solved: BTreeMap::new(),
            punctures: BTreeSet::new(),
        }
    }
}

impl Component {
    /// Whether it is seen to have no mass without any integral.
    pub fn is_void(&self) -> bool {
        self.weight.mass.is_zero()
    }

    pub(super) fn make_void(&mut self) {
        self.weight.mass = Mass::zero();
    }

    /// The constant factor of its density.
    pub fn mass(&self) -> &Mass {
        &self.weight.mass
    }

    pub fn mass_mut(&mut self) -> &mut Mass {
        &mut self.weight.mass
    }

    pub fn size(&self) -> u64 {
        (1 + self.variables.len() + self.constraints.len() + self.weight.factors.len() + self.solved.len())
            as u64
    }

    /// A clone that counts as work.
    pub fn copy(&self) -> Self {
        effort::add(8 + self.size() / 2);
        self.clone()
    }

    /// Equal for components that differ in their constant alone.
    pub fn fingerprint(&self) -> u128 {
        self.fingerprint_with(&self.weight.factors)
    }

    /// The same with something else in place of the factors.
    pub(super) fn fingerprint_with(&self, factors: impl Hash) -> u128 {
        effort::add(self.size());
        let mut hasher = SipHasher13::new();
        (&self.variables, &self.constraints, &self.solved, factors).hash(&mut hasher);
        hasher.finish128().as_u128()
    }

    /// The expression in the latents that are still free.
    pub fn resolved(&self, expr: &Expr) -> Expr {
        if self.solved.is_empty() {
            expr.clone()
        } else {
            expr.substituted(|latent| self.solved.get(&latent))
        }
    }

    /// For when every expression in it has been [resolved](Self::resolved).
    pub fn drop_solutions(&mut self) {
        self.solved.clear();
    }

    pub(super) fn bounds(&self, latent: Latent) -> &Bounds {
        static NONE: Bounds = Bounds([None, None]);
        self.variables.get(&latent).map_or(&NONE, |variable| &variable.bounds)
    }

    pub(super) fn range(&self, expr: &Expr) -> Interval {
        expr.range(&|latent| self.bounds(latent).interval())
    }

    /// A bound on how far apart an expression's values lie.
    pub fn width(&self, expr: &Expr) -> f64 {
        self.range(expr).width().to_f64()
    }

    pub(super) fn draw(&mut self, latent: Latent, law: Law) {
        let bound = |end: &Option<Expr>, side: usize| {
            let end = end.as_ref()?;
            let value =
                end.constant().cloned().or_else(|| Rational::from_f64(self.range(end).ends()[side]))?;
            Some(Bound { value, is_strict: false })
        };
        let [low, high] = law.support();
        let bounds = Bounds([bound(&low, 0), bound(&high, 1)]);
        self.variables.insert(latent, Variable { law: Some(law), bounds });
    }

    /// Multiplies a latent's law into the weight and the constraints.
    pub(super) fn release(&mut self, latent: Latent) -> Result<()> {
        let Some(law) = self.variables.get_mut(&latent).and_then(|variable| variable.law.take()) else {
            return Ok(());
        };
        self.weight.multiply(&law.density(&latent.into()))?;
        law.margins(&latent.into()).try_for_each(|margin| self.assume(&margin, Relation::NotNegative))
    }

    /// Releases the laws that `is_released` picks, and then those of any latent that this fixes.
    pub(super) fn release_where(&mut self, is_released: impl Fn(Latent, &Law) -> bool) -> Result<()> {
        effort::add(self.variables.len() as u64 / 8);
        let laws =
            self.variables.iter().filter_map(|(latent, variable)| Some((*latent, variable.law.as_ref()?)));
        let picked: Vec<_> =
            laws.filter(|(latent, law)| is_released(*latent, law)).map(|(latent, _)| latent).collect();
        picked.into_iter().try_for_each(|latent| self.release(latent))
    }

    /// Keeps the region where the relation holds.
    pub(super) fn assume(&mut self, expr: &Expr, relation: Relation) -> Result<()> {
        let expr = self.resolved(expr);
        match self.judge(&expr, relation)? {
            Judgement::Holds(true) => {}
            Judgement::Holds(false) => self.make_void(),
            Judgement::Open(constraint) => self.impose(constraint)?,
        }
        Ok(())
    }

    /// Adds a constraint that [`Self::judge`] left open, or its negation.
    pub(super) fn impose(&mut self, constraint: Constraint) -> Result<()> {
        if let Some((latent, side, bound)) = constraint.as_bound() {
            if self.variables[&latent].law.is_some() {
                self.release(latent)?;
                return self.assume(&constraint.expr, constraint.relation);
            }
            let bounds = &mut self.variables.get_mut(&latent).expect("it was there a moment ago").bounds;
            bounds.0[side as usize] = Some(bound);
            return match &bounds.0 {
                [Some(low), Some(high)] if latent.is_integer && low.value == high.value => {
                    let only = low.value.clone().into();
                    self.fix(latent, &only).map(drop)
                }
                _ => Ok(()),
            };
        }
        match constraint.as_definition() {
            Some((latent, value)) => self.fix(latent, &value).map(drop),
            None => {
                self.constraints.insert(constraint);
                Ok(())
            }
        }
    }

    /// Gives a latent a value, in the density and everywhere else.
    /// True if that lies on an edge of the region, where the density jumps.
    pub(super) fn fix(&mut self, latent: Latent, value: &Expr) -> Result<bool> {
        let mut laws = Vec::new();
        for (own, variable) in &mut self.variables {
            let is_affected = |law: &mut Law| *own == latent || law.parameters().any(|p| p.mentions(latent));
            laws.extend(variable.law.take_if(is_affected).map(|law| (Expr::from(*own), law)));
        }
        let bounds = self.variables.remove(&latent).unwrap_or_default().bounds;
        let margins = laws.iter().flat_map(|(x, law)| law.margins(x));
        let edges = bounds
            .constraints(latent)
            .chain(margins.map(|expr| Constraint { expr, relation: Relation::NotNegative }))
            .collect();
        self.solved.values_mut().for_each(|earlier| *earlier = earlier.with(latent, value));
        self.solved.insert(latent, value.clone());
        let densities = laws.iter().map(|(x, law)| law.density(x)).collect();
        self.rewrite(latent, edges, densities, Self::resolved)
    }

    /// Puts `latent + shift` for a latent that has no bounds, which leaves every integral as it was.
    pub(super) fn shear(&mut self, latent: Latent, shift: &Expr) -> Result<()> {
        self.release_where(|own, law| own == latent || law.parameters().any(|p| p.mentions(latent)))?;
        let value = Expr::from(latent) + shift;
        self.rewrite(latent, Vec::new(), Vec::new(), |_, expr| expr.with(latent, &value)).map(drop)
    }

    /// Puts `latent + offset` for a real latent that has no law, and moves its bounds to match.
    pub(super) fn translate(&mut self, latent: Latent, offset: &Rational) -> Result<()> {
        let bounds = self.variables.get_mut(&latent).map(|variable| &mut variable.bounds.0);
        bounds.into_iter().flatten().flatten().for_each(|bound| bound.value = &bound.value - offset);
        self.shear(latent, &offset.clone().into())
    }

    /// Keeps every `step`th value of an int that has no law from `first` on, and numbers them from 0.
    /// `image` puts `first + step · latent` for it.
    pub(super) fn thin(
        &mut self,
        latent: Latent,
        first: &Rational,
        step: &Rational,
        image: impl Fn(&Expr) -> Expr,
    ) -> Result<()> {
        let bound = |value: Rational| Bound { value, is_strict: false };
        let last = self.bounds(latent).values()[1]
            .map(|high| Rational::from((&(high - first) / step).big().floor()));
        if last.as_ref().is_some_and(Rational::is_negative) {
            self.make_void();
            return Ok(());
        }
        let bounds = Bounds([Some(bound(Rational::ZERO)), last.map(bound)]);
        self.variables.insert(latent, Variable { law: None, bounds });
        // A constraint that is put back may leave the int only one value, before its factors are.
        self.rewrite(latent, Vec::new(), Vec::new(), |thinned, expr| thinned.resolved(&image(expr))).map(drop)
    }

    /// Takes out whatever mentions the latent, and puts back its image, with more constraints and densities.
    fn rewrite(
        &mut self,
        latent: Latent,
        mut constraints: Vec<Constraint>,
        densities: Vec<Expr>,
        image: impl Fn(&Self, &Expr) -> Expr,
    ) -> Result<bool> {
        effort::add(self.size());
        let mut affected = Weight::from(Mass::one());
        self.constraints.retain(|constraint| {
            constraint.expr.mentions(latent).then(|| constraints.push(constraint.clone())).is_none()
        });
        self.weight.factors.retain(|factor, exponent| {
            factor
                .mentions(exponent, latent)
                .then(|| affected.factors.insert(factor.clone(), exponent.clone()))
                .is_none()
        });
        let punctures: Vec<_> = self.punctures.iter().map(|puncture| image(self, puncture)).collect();
        let mut is_on_edge = punctures.iter().any(Expr::is_zero);
        self.punctures = punctures.into_iter().filter(|puncture| !puncture.is_closed()).collect();

        // An operation may have no value at a point that another constraint rules out, so errors wait.
        let mut outcome = Ok(());
        for Constraint { expr, relation } in constraints {
            let after = image(self, &expr);
            is_on_edge |= after.is_zero() && expr.is_continuous();
            outcome = outcome.and(self.assume(&after, relation));
            if self.is_void() {
                return Ok(is_on_edge);
            }
        }
        outcome?;
        // Like factors are gathered first, so that `x² / x` at 0 is 0.
        densities.iter().try_for_each(|density| affected.multiply(density))?;
        let mut after = Weight::from(affected.mass);
        for (factor, exponent) in &affected.factors {
            after.multiply_mapped(factor, exponent, |expr| image(self, expr))?;
        }
        self.weight.absorb(after).map(|()| is_on_edge)
    }
}
