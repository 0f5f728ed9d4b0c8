//! Masses and moments of components, each worked out once.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::base::{ErrorKind, Rational, Result};
use crate::density::{Component, Integrator, Mass};
use crate::measure::Estimate;
use crate::symbolic::expr::Expr;

/// A variance that is known no better than this is found again as a mean square about the mean.
const MOST_VARIANCE_ERROR: f64 = 1e-8;

#[derive(Default)]
pub(super) struct Integrals {
    /// By the component's fingerprint, and without its constant.
    masses: RefCell<FxHashMap<u128, Mass>>,
    /// The mean and the variance.
    moments: RefCell<FxHashMap<(u128, Expr), [Estimate; 2]>>,
}

fn without_constant(component: &Component) -> Component {
    let mut unit = component.copy();
    *unit.mass_mut() = Mass::one();
    unit
}

impl Integrals {
    pub fn mass(&self, component: &Component, integrator: &Integrator) -> Result<Mass> {
        if component.is_void() {
            return Ok(Mass::zero());
        }
        let key = component.fingerprint();
        if !self.masses.borrow().contains_key(&key) {
            self.masses.borrow_mut().insert(key, integrator.mass(&without_constant(component))?);
        }
        let mut mass = self.masses.borrow()[&key].clone();
        mass.multiply(component.mass());
        Ok(mass)
    }

    /// Finds the moments of many analytic expressions in one pass, if together they leave it few enough dimensions.
    pub fn prepare(&self, component: &Component, exprs: &[Expr], integrator: &Integrator) -> Result<()> {
        match self.find(component, exprs, integrator) {
            Err(error)
                if error.kind() == ErrorKind::Limit && exprs.len() > 1 && integrator.budget.left() > 0 =>
            {
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn find(&self, component: &Component, exprs: &[Expr], integrator: &Integrator) -> Result<()> {
        let key = component.fingerprint();
        let is_new =
            |expr: &&Expr| !expr.is_closed() && !self.moments.borrow().contains_key(&(key, (*expr).clone()));
        let exprs: Vec<_> = exprs.iter().filter(is_new).collect();
        if exprs.is_empty() {
            return Ok(());
        }
        let unit = without_constant(component);
        let whole = integrator
            .integrate(&unit, &exprs.iter().flat_map(|x| [(*x).clone(), x.pow(2)]).collect::<Vec<_>>())?;
        let mut moments: Vec<_> =
            whole.means.chunks(2).map(|raw| [raw[0].clone(), &raw[1] - &(&raw[0] * &raw[0])]).collect();
        self.masses.borrow_mut().entry(key).or_insert(whole.mass);

        // Where the square has no mean, what closed forms give for the mean may be `∞ - ∞`.
        for ([mean, _], expr) in moments
            .iter_mut()
            .zip(&exprs)
            .filter(|([mean, variance], _)| mean.is_finite() && !variance.is_finite())
        {
            if !integrator.hurried().integrate(&unit, &[expr.abs()])?.means.iter().all(Estimate::is_finite) {
                *mean = Estimate::near(f64::NAN, f64::INFINITY);
            }
        }

        // Far from 0, the mean square and the squared mean cancel.
        let centre = |[mean, variance]: &[Estimate; 2]| {
            let cancels = variance.error > MOST_VARIANCE_ERROR * variance.value
                && mean.value.powi(2) > 100.0 * variance.value;
            Rational::from_f64(mean.value)
                .filter(|_| cancels && variance.is_finite() && variance.exact.is_none())
        };
        let unsure: Vec<_> =
            moments.iter().enumerate().filter_map(|(position, own)| Some((position, centre(own)?))).collect();
        let squares: Vec<_> =
            unsure.iter().map(|(at, centre)| (exprs[*at] - Expr::from(centre.clone())).pow(2)).collect();
        let again = (!squares.is_empty())
            .then(|| integrator.with_budget(&integrator.budget.part(0.5)).integrate(&unit, &squares));
        for ((position, centre), square) in
            unsure.into_iter().zip(again.and_then(Result::ok).map_or(Vec::new(), |own| own.means))
        {
            let [mean, variance] = &mut moments[position];
            let offset = &*mean - &centre.into();
            let better = &square - &(&offset * &offset);
            if better.error < variance.error {
                *variance = better;
            }
        }
        self.moments.borrow_mut().extend(exprs.into_iter().map(|expr| (key, expr.clone())).zip(moments));
        Ok(())
    }

    /// The mean and the variance of an analytic expression, under a component that has mass.
    pub fn moments(
        &self,
        component: &Component,
        expr: &Expr,
        integrator: &Integrator,
    ) -> Result<[Estimate; 2]> {
        if expr.is_closed() {
            return Ok([Estimate::of(expr), Rational::ZERO.into()]);
        }
        self.find(component, std::slice::from_ref(expr), integrator)?;
        let known = self.moments.borrow().get(&(component.fingerprint(), expr.clone())).cloned();
        Ok(known.unwrap_or_else(|| [(); 2].map(|()| Rational::ZERO.into())))
    }
}
