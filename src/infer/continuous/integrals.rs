//! Masses and moments of components, each worked out once.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::base::{Absence, ErrorKind, Rational, Result};
use crate::density::{Component, Integrator, Mass};
use crate::measure::Estimate;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::Expr;

/// A variance that is known no better than this is found again as a mean square about the mean.
const MOST_VARIANCE_ERROR: f64 = 1e-8;
/// Moments that fail together after more steps than this would fail apart too.
const MOST_WASTED_STEPS: u64 = 2_000_000;
const MOST_RECENTRINGS: usize = 2;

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

/// From the mean square and the mean, about any one point.
fn variance_from(square: &Estimate, mean: &Estimate) -> Estimate {
    if square.exists() { (square - &mean.squared()).confined(Interval::NOT_NEGATIVE) } else { square.clone() }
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
        let before = integrator.budget.left();
        let was_quick = || before - integrator.budget.left() < MOST_WASTED_STEPS.min(before);
        match self.find(component, exprs, integrator) {
            Err(error) if error.kind() == ErrorKind::Limit && exprs.len() > 1 && was_quick() => Ok(()),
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
            whole.means.chunks(2).map(|raw| [raw[0].clone(), variance_from(&raw[1], &raw[0])]).collect();
        self.masses.borrow_mut().entry(key).or_insert(whole.mass);

        // Where the square has no mean, what closed forms give for the mean may be `∞ - ∞`.
        for ([mean, _], expr) in
            moments.iter_mut().zip(&exprs).filter(|([mean, variance], _)| mean.exists() && !variance.exists())
        {
            let size = match integrator.hurried().integrate(&unit, &[expr.abs()]) {
                Err(error) if error.kind().is_refusal() => {
                    integrator.memory.put_off();
                    Some(Estimate::absent(Absence::Unknown))
                }
                integral => integral?.means.pop(),
            };
            *mean = size.filter(|size| !size.exists()).unwrap_or_else(|| mean.clone());
        }

        // Far from 0, the mean square and the squared mean cancel.
        for _ in 0..MOST_RECENTRINGS {
            let centre = |[mean, variance]: &[Estimate; 2]| {
                let (variance, middle) =
                    (Some(variance).filter(|it| it.exact.is_none())?.enclosure(), mean.enclosure().middle());
                let cancels = variance.relative_width() > MOST_VARIANCE_ERROR
                    && middle * middle > variance.high * 100.0;
                middle.to_rational().filter(|_| cancels && variance.is_bounded())
            };
            let unsure: Vec<_> = moments
                .iter()
                .enumerate()
                .filter_map(|(position, pair)| Some((position, centre(pair)?)))
                .collect();
            if unsure.is_empty() {
                break;
            } else if integrator.method.is_draft {
                integrator.memory.put_off();
                break;
            }
            let offsets =
                unsure.iter().map(|(position, centre)| exprs[*position] - Expr::from(centre.clone()));
            let queries: Vec<_> = offsets.flat_map(|offset| [offset.pow(2), offset]).collect();
            let Ok(again) = integrator.with_budget(&integrator.budget.part(0.5)).integrate(&unit, &queries)
            else {
                break;
            };
            let mut has_gained = false;
            for ((position, centre), raw) in unsure.into_iter().zip(again.means.chunks(2)) {
                let better = [&raw[1] + &centre.into(), variance_from(&raw[0], &raw[1])];
                for (moment, better) in moments[position].iter_mut().zip(better) {
                    if better.enclosure().width() * 2.0 < moment.enclosure().width() {
                        (*moment, has_gained) = (better, true);
                    }
                }
            }
            if !has_gained {
                break;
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
