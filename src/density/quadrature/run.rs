//! Runs a plan: each level is an integrand for the one outside it.

use smallvec::SmallVec;

use super::line::{Bump, Line};
use super::plan::{self, Level, Plan, Test};
use super::series::{self, Summand};
use super::shares::{Integrand, Mean, NOTHING, Outcome, Size};
use super::tape::{Register, execute};
use crate::base::Result;
use crate::base::budget::Budget;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::Latent;
use crate::symbolic::isolate::isolate;

/// This many operations on doubles take about as long as one step of a budget.
const OPERATIONS_PER_STEP: usize = 32;
/// What a point, a term of a series and an integral cost besides their operations.
const OPERATIONS_PER_POINT: usize = 20;
const OPERATIONS_PER_TERM: usize = 400;
const OPERATIONS_PER_INTEGRAL: usize = 200;
/// Beyond this, doubles do not tell one int from the next.
const GREATEST_INT: f64 = 4e15;

pub(super) struct Run<'a> {
    plan: &'a Plan,
    registers: Vec<f64>,
    tolerance: f64,
    budget: &'a Budget,
    operations: usize,
    /// Whether the tests that make terms come and go are being left out.
    is_enveloping: bool,
    diverges: bool,
}

struct AtLevel<'r, 'a> {
    run: &'r mut Run<'a>,
    level: usize,
    ln_slack: f64,
}

impl<'a> Run<'a> {
    pub fn new(plan: &'a Plan, tolerance: f64, budget: &'a Budget) -> Self {
        let registers = plan.registers.clone();
        Self { plan, registers, tolerance, budget, operations: 0, is_enveloping: false, diverges: false }
    }

    /// Also says whether some tail was seen not to fall.
    pub fn whole(mut self) -> Result<(Outcome, bool)> {
        let mut means = SmallVec::from_elem(Mean::default(), self.plan.levels[0].queries.len());
        let total = self.point(0, 0.0, NOTHING, &mut means)?;
        let total = if total.ln.is_nan() { Size { ln: NOTHING, error: f64::INFINITY } } else { total };
        means
            .iter_mut()
            .filter(|mean| mean.error > 1e100 * (1.0 + mean.value.abs()))
            .for_each(|mean| mean.error = f64::INFINITY);
        Ok((Outcome { total, means }, self.diverges))
    }

    fn read(&self, register: Register) -> f64 {
        self.registers[register.0 as usize]
    }

    fn set(&mut self, own: usize, x: f64) -> &'a Level {
        let level = &self.plan.levels[own];
        self.registers[own] = x;
        self.operations += OPERATIONS_PER_POINT + level.cost + level.terms.len() + 2 * level.queries.len();
        execute(&level.operations, &mut self.registers);
        level
    }

    fn passes(&self, test: &Test) -> bool {
        (self.is_enveloping && test.is_irregular) || test.relation.holds_at(self.read(test.register))
    }

    /// `ln_slack` is the logarithm of an error that would not matter.
    fn point(&mut self, own: usize, x: f64, ln_slack: f64, values: &mut [Mean]) -> Result<Size> {
        if self.operations > 1000 * OPERATIONS_PER_STEP {
            self.budget.spend((std::mem::take(&mut self.operations) / OPERATIONS_PER_STEP) as u64)?;
        }
        let level = self.set(own, x);
        if let Some(test) = level.tests.iter().find(|test| test.is_stepwise && !self.passes(test)) {
            return Ok(if self.read(test.register).is_nan() {
                Size { ln: f64::NAN, error: 0.0 }
            } else {
                Size::ZERO
            });
        }
        let terms = level.terms.iter().map(|(register, factor)| factor * self.read(*register));
        let (ln, magnitude) =
            terms.fold((0.0, 1.0), |(sum, magnitude), term| (sum + term, magnitude + term.abs()));
        if ln == NOTHING {
            return Ok(Size::ZERO);
        }
        let mut size = Size { ln, error: 4.0 * f64::EPSILON * magnitude };
        let mut inner: Vec<Outcome> = Vec::new();
        for &position in &level.inner {
            let is_last = inner.len() + 1 == level.inner.len();
            let outcome = self.integral(
                position,
                if is_last && self.plan.depth > 2 { ln_slack - size.ln } else { NOTHING },
            )?;
            if outcome.total.ln == NOTHING {
                return Ok(outcome.total);
            }
            size = Size { ln: size.ln + outcome.total.ln, error: size.error + outcome.total.error };
            inner.push(outcome);
        }
        if size.ln == f64::INFINITY {
            self.diverges = true;
            return Ok(Size { ln: NOTHING, error: f64::INFINITY });
        }
        for (value, query) in values.iter_mut().zip(&level.queries) {
            let own = Mean { value: query.own.map_or(1.0, |register| self.read(register)), error: 0.0 };
            let rounding = Mean { value: 1.0, error: 8.0 * f64::EPSILON };
            *value = query
                .inner
                .iter()
                .fold(own.times(rounding), |so_far, &(level, query)| so_far.times(inner[level].means[query]));
        }
        Ok(size)
    }

    /// The edges within the latent's range, in order.
    fn edges(&mut self, level: &Level, latent: Latent, range: Interval) -> Result<Vec<f64>> {
        let mut edges: Vec<_> = level.edges.iter().map(|edge| self.read(*edge)).collect();
        for (zero, slope) in &level.unsolved {
            let of_latent = |own: Latent| match self
                .plan
                .levels
                .iter()
                .position(|level| level.latent.is_some_and(|(l, _)| l == own))
            {
                Some(outer) if own != latent => Interval::point(self.registers[outer]),
                _ => range,
            };
            let roots = isolate(zero, slope, latent, &of_latent);
            let roots = roots
                .ok_or_else(|| super::out_of_reach("the edges of a region here cannot be told apart"))?;
            edges.extend(roots.iter().map(|root| root.place.middle()));
        }
        edges.retain(|edge| range.low <= *edge && *edge <= range.high && edge.is_finite());
        edges.sort_by(f64::total_cmp);
        Ok(edges)
    }

    fn is_inside(&mut self, own: usize, x: f64) -> bool {
        let tests = &self.plan.levels[own].tests;
        tests.is_empty() || self.set(own, x).tests.iter().all(|test| test.is_stepwise || self.passes(test))
    }

    fn integral(&mut self, own: usize, ln_slack: f64) -> Result<Outcome> {
        self.operations += OPERATIONS_PER_INTEGRAL;
        let level = &self.plan.levels[own];
        let (latent, range) = level.latent.expect("only level 0 has no latent");
        let edges = self.edges(level, latent, range)?;
        if latent.is_integer {
            let pieces = self.runs_of_ints(own, range, &edges)?;
            let tolerance = self.tolerance / 100.0;
            return series::sum(
                &mut AtLevel { run: self, level: own, ln_slack: NOTHING },
                &pieces,
                tolerance,
            );
        }
        let mut pieces = Vec::new();
        let mut low = range.low;
        for high in edges.into_iter().chain([range.high]) {
            let inside = match (low.is_finite(), high.is_finite()) {
                (true, true) if high - low <= 8.0 * f64::EPSILON * high.abs().max(low.abs()) => continue,
                (true, true) => low + (high - low) * 0.451,
                (true, false) => low + 1.03 * (1.0 + low.abs()),
                (false, true) => high - 1.03 * (1.0 + high.abs()),
                (false, false) => 0.451,
            };
            pieces.extend(self.is_inside(own, inside).then_some([low, high]));
            low = high;
        }
        let bump = |[middle, variance]: &plan::Bump| -> Option<Bump> {
            Some((self.read(*middle), self.read(*variance).sqrt()))
                .filter(|(middle, width)| (middle + width).is_finite())
        };
        let bumps: Vec<_> = level.bumps.iter().filter_map(bump).collect();
        let line = Line {
            pieces: &pieces,
            bell: level.bell.as_ref().and_then(bump).filter(|(_, width)| *width > 0.0),
            bumps: &bumps,
            least_parts: if self.plan.knows_every_edge || level.inner.is_empty() { 1 } else { 8 },
            tolerance: self.tolerance,
            ln_slack,
            is_thorough: self.plan.depth <= 2 || own == 1,
        };
        line.integrate(&mut AtLevel { run: self, level: own, ln_slack: NOTHING })
    }

    /// Rounding may have moved an edge past an int, so those beside it are tried one by one.
    fn runs_of_ints(
        &mut self,
        own: usize,
        range: Interval,
        edges: &[f64],
    ) -> Result<Vec<(i64, Option<i64>)>> {
        if range.low.abs() > GREATEST_INT || (range.high.is_finite() && range.high > GREATEST_INT) {
            return Err(super::out_of_reach("a sum here runs over ints that are too large"));
        }
        let (first, last) =
            (range.low.ceil() as i64, range.high.is_finite().then(|| range.high.floor() as i64));
        let beside = edges
            .iter()
            .filter(|edge| **edge < GREATEST_INT)
            .flat_map(|edge| [edge.round() as i64, edge.round() as i64 + 1]);
        let mut starts: Vec<_> =
            beside.chain([first]).filter(|k| *k >= first && last.is_none_or(|last| *k <= last)).collect();
        starts.sort_unstable();
        starts.dedup();
        let ends = starts.iter().skip(1).map(|next| Some(next - 1)).chain([last]);
        Ok(starts.iter().copied().zip(ends).filter(|(start, _)| self.is_inside(own, *start as f64)).collect())
    }
}

impl Integrand for AtLevel<'_, '_> {
    fn queries(&self) -> usize {
        self.run.plan.levels[self.level].queries.len()
    }

    fn at(&mut self, x: f64, values: &mut [Mean]) -> Result<Size> {
        self.run.point(self.level, x, self.ln_slack, values)
    }

    fn may_err_by(&mut self, ln_error: f64) {
        self.ln_slack = ln_error;
    }

    fn diverges(&mut self) {
        self.run.diverges = true;
    }
}

impl Summand for AtLevel<'_, '_> {
    fn envelope(&mut self, k: f64) -> Result<Option<f64>> {
        self.run.operations += OPERATIONS_PER_TERM;
        if self.run.is_enveloping || !self.run.plan.levels[self.level].is_irregular {
            return Ok(None);
        }
        self.run.is_enveloping = true;
        let size = self.run.point(self.level, k, NOTHING, &mut []);
        self.run.is_enveloping = false;
        Ok(Some(size?.ln))
    }
}
