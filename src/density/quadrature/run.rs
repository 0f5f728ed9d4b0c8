//! A compiled integral as an integrand, whose values and bounds are the integrals and covers of its inner levels.

use std::cell::Cell;

use smallvec::{SmallVec, smallvec};

use super::plan::{Level, Program};
use crate::base::budget::Budget;
use crate::base::effort;
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::quadrature::{
    Aim, Care, HORIZON, Integrand, Leg, Outcome, Sizes, Tail, Values, cover, integrate,
};
use crate::numeric::rectangle::Rectangle;
use crate::numeric::tangent::Tangent;
use crate::numeric::wide::Wide;
use crate::symbolic::expr::Function;
use crate::symbolic::growth::Growth;
use crate::symbolic::tape::Machine;

/// Work is counted in additions of intervals. These are what a visit costs beside its tape.
const POINT_WORK: u64 = 10;
const OUTPUT_WORK: u64 = 4;
const BOX_WORK: u64 = 30;
/// What it costs to weigh one output of one panel against the others.
const RANKING_WORK: u64 = 3;
/// How many additions make a step of a budget.
pub(super) const WORK_PER_STEP: u64 = 14;
/// The most splits of the outermost level, and of one inside.
const MOST_SPLITS: [usize; 2] = [100_000, 400];
/// The splits after which a rule's own estimate will do for a level with others inside.
const PATIENCE: usize = 32;
/// How much further than the one outside it a latent is followed.
const HORIZON_GROWTH: f64 = 16.0;
/// The share of its slack that a bound leaves to one of several inner levels. Far tails are smaller still.
const SHARE_AMONG_BOUNDS: f64 = 1e-100;

/// What all levels of one run share.
pub(super) struct Shared {
    tolerance: f64,
    /// Past the first, nothing new is begun. Past the second, the budget is spent and even that is dropped.
    most_work: u64,
    work_in_budget: u64,
    work: Cell<u64>,
    /// The thread's work on long numbers and expressions before this began.
    effort_before: u64,
    /// Whether some error is no proved bound.
    pub is_estimated: Cell<bool>,
}

impl Shared {
    pub fn new(tolerance: f64, most_work: u64, budget: &Budget) -> Self {
        let (work, is_estimated) = Default::default();
        let work_in_budget = budget.left().saturating_mul(WORK_PER_STEP);
        Self { tolerance, most_work, work_in_budget, work, effort_before: effort::so_far(), is_estimated }
    }

    fn spend(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }

    pub fn work(&self) -> u64 {
        self.work.get() + (effort::so_far() - self.effort_before) * WORK_PER_STEP
    }

    fn is_overdrawn(&self) -> bool {
        self.work.get() > self.work_in_budget
    }

    /// Counts its work among the thread's, where every budget sees it.
    pub fn finish(self) {
        effort::add(self.work.get() / WORK_PER_STEP);
    }
}

struct LegRun<'a, P> {
    program: &'a Program,
    point_costs: [u64; 2],
    box_costs: [u64; 2],
    at_points: Machine<'a, P>,
    on_boxes: Machine<'a, Tangent>,
    inner: Vec<Run<'a, P>>,
}

/// Points are evaluated in `P`.
pub(super) struct Run<'a, P> {
    level: &'a Level,
    shared: &'a Shared,
    legs: Vec<LegRun<'a, P>>,
    /// The variables outside: their values while it is integrated, and their boxes while it is bounded.
    points: Vec<P>,
    boxes: Vec<Tangent>,
    /// In a cover, the logarithm of the weights outside. Its terms may cancel against those inside.
    outer_logarithm: Option<Tangent>,
    /// Whether it has once had to make do with an estimate, so that it will again.
    has_estimated: bool,
}

/// The slack for each output of one inner level, given the size of what multiplies it in each outer output.
/// Nothing is known yet of any levels beside it, so then it gets only a `share`.
fn inner_slack(
    level: &Level,
    position: usize,
    outputs: usize,
    slack: &[Wide],
    sizes: &[Wide],
    share: f64,
) -> Sizes {
    let mut inner: Sizes = smallvec![Wide::INFINITY; outputs];
    for ((wires, slack), size) in level.wiring.iter().zip(slack).zip(sizes) {
        let is_known = wires.len() == 1 || !slack.is_finite();
        let allowed = slack.over(*size) * if is_known { 1.0 } else { share };
        inner[wires[position]] = inner[wires[position]].min(allowed);
    }
    inner
}

impl<'a, P: Enclosure> Run<'a, P> {
    pub fn new(level: &'a Level, shared: &'a Shared) -> Self {
        let leg = |program: &'a Program| LegRun {
            program,
            point_costs: program.tape.costs(),
            box_costs: program.tape.costs_on_tangents(),
            at_points: Machine::new(&program.tape),
            on_boxes: Machine::new(&program.tape),
            inner: program.inner.iter().map(|level| Self::new(level, shared)).collect(),
        };
        let legs = level.programs.iter().map(leg).collect();
        Self {
            level,
            shared,
            legs,
            points: Vec::new(),
            boxes: Vec::new(),
            outer_logarithm: None,
            has_estimated: false,
        }
    }

    fn outputs(&self) -> usize {
        self.level.wiring.len()
    }

    pub fn whole(mut self) -> Outcome {
        let slack: Sizes = smallvec![Wide::ZERO; self.outputs()];
        self.integrated(&[], &slack)
    }

    fn prepare_boxes(&mut self, boxes: impl Iterator<Item = Tangent>) {
        self.boxes.clear();
        self.boxes.extend(boxes);
        for leg in &mut self.legs {
            self.shared.spend((1 + leg.box_costs[0]) * Tangent::COST);
            leg.on_boxes.prepare(&self.boxes);
        }
    }

    fn integrated(&mut self, points: &[P], slack: &[Wide]) -> Outcome {
        self.prepare_boxes(points.iter().map(|point| Tangent::of_interval(point.real_part())));
        self.outer_logarithm = None;
        self.points.clear();
        self.points.extend_from_slice(points);
        self.legs.iter_mut().for_each(|leg| leg.at_points.prepare(points));
        let patience = if self.has_estimated { PATIENCE / 8 } else { PATIENCE };
        let most_splits = MOST_SPLITS[points.len().min(1)];
        let outcome = integrate(self, slack, Aim { tolerance: self.shared.tolerance, most_splits, patience });
        self.has_estimated |= outcome.has_estimated;
        if outcome.has_estimated || outcome.stopped_at_horizon {
            self.shared.is_estimated.set(true);
        }
        outcome
    }
}

impl<P: Enclosure> Integrand for Run<'_, P> {
    fn legs(&self) -> &[Leg] {
        &self.level.legs
    }

    fn bound(&mut self, leg: usize, place: Rectangle, slack: &[Wide], care: Care) -> Sizes {
        if self.shared.is_overdrawn() {
            return smallvec![Wide::INFINITY; slack.len()];
        }
        let (LegRun { on_boxes, box_costs, inner, .. }, outputs) = (&mut self.legs[leg], slack.len());
        self.shared.spend(BOX_WORK + box_costs[1] * Tangent::COST + 2 * OUTPUT_WORK * outputs as u64);
        let variable = Tangent::variable(place, self.boxes.len());
        on_boxes.run(variable.clone());
        let exponent_of_weight = on_boxes.output(0);
        let logarithm = self
            .outer_logarithm
            .as_ref()
            .map_or_else(|| exponent_of_weight.clone(), |outer| outer.plus(exponent_of_weight));
        let guard =
            if exponent_of_weight.real_part().is_empty() { Wide::ZERO } else { on_boxes.output(1).modulus() };
        let size = |output: usize| {
            let (exponent, rest) = (on_boxes.output(2 * output), on_boxes.output(2 * output + 1));
            match (output, inner.is_empty()) {
                (0, true) => guard * logarithm.exp_modulus(),
                (0, false) => guard,
                (_, true) => guard * logarithm.plus(exponent).exp_modulus() * rest.modulus(),
                (_, false) => guard * exponent.exp_modulus() * rest.modulus(),
            }
        };
        let (mut sizes, mut logarithm): (Sizes, _) = ((0..outputs).map(size).collect(), Some(logarithm));
        let is_analytic = exponent_of_weight.is_analytic();
        for (position, run) in inner.iter_mut().enumerate() {
            // No cover can help then. Only a size of 0 stays finite.
            if !is_analytic || sizes[0].is_zero() || !sizes[0].is_finite() {
                sizes.iter_mut().for_each(|size| *size = *size * Wide::INFINITY);
                break;
            }
            run.outer_logarithm = logarithm.take();
            if run.level.legs.iter().any(|leg| leg.length.is_infinite()) {
                self.shared.is_estimated.set(true);
            }
            run.prepare_boxes(self.boxes.iter().chain([&variable]).cloned());
            let bounds = cover(
                run,
                &inner_slack(self.level, position, run.outputs(), slack, &sizes, SHARE_AMONG_BOUNDS),
                care,
            );
            for (size, wires) in sizes.iter_mut().zip(&self.level.wiring) {
                *size = *size * bounds[wires[position]];
            }
        }
        sizes
    }

    fn at(&mut self, leg: usize, from: f64, offset: Interval, slack: &[Wide]) -> Values {
        if self.shared.is_overdrawn() {
            return smallvec![Interval::ALL; slack.len()];
        }
        let (LegRun { at_points, point_costs, inner, .. }, outputs) = (&mut self.legs[leg], slack.len());
        self.shared.spend(POINT_WORK + point_costs[1] * P::COST + OUTPUT_WORK * outputs as u64);
        let point = P::of_double(from).plus(&P::of_interval(offset));
        at_points.run(point.clone());
        let factor = |output: usize| match at_points.output(2 * output + 1).real_part() {
            rest if rest.is_zero() => rest,
            rest => at_points.output(2 * output).exp().real_part() * rest,
        };
        let weight = factor(0);
        if weight.is_zero() || weight.is_empty() {
            return smallvec![Interval::ZERO; outputs];
        }
        let value = |output: usize| {
            if output == 0 { weight } else { weight * factor(output) }
        };
        let mut values: Values = (0..outputs).map(value).collect();
        if !inner.is_empty() {
            let points: SmallVec<[P; 4]> = self.points.iter().cloned().chain([point]).collect();
            for (position, run) in inner.iter_mut().enumerate() {
                let sizes: Sizes = values.iter().map(|value| value.magnitude()).collect();
                let slack = inner_slack(self.level, position, run.outputs(), slack, &sizes, 0.0);
                let integrals = run.integrated(&points, &slack).values;
                for (value, wires) in values.iter_mut().zip(&self.level.wiring) {
                    *value = *value * integrals[wires[position]];
                }
            }
        }
        values
    }

    fn tails(&mut self, leg: usize, start: f64) -> Option<Vec<Tail>> {
        let (Program { exprs, inner, .. }, is_sum) = (self.legs[leg].program, self.level.legs[leg].is_sum);
        if !self.points.is_empty() || !inner.is_empty() {
            return None;
        }
        let mut growth = Growth::beyond(start);
        let weight = exprs[1].binary(Function::When, &exprs[0].exp());
        let others = exprs.chunks(2).skip(1).map(|pair| pair[0].exp() * &pair[1]);
        Some(
            [1.into()]
                .into_iter()
                .chain(others)
                .map(|factor| growth.tail([&weight, &factor], is_sum))
                .collect(),
        )
    }

    /// An inner latent's mass may lie as far out as the latents outside it do, so it is followed further than they are.
    fn horizon(&self) -> f64 {
        HORIZON * HORIZON_GROWTH.powi(self.boxes.len() as i32)
    }

    fn note_ranking(&mut self, values: usize) {
        self.shared.spend(RANKING_WORK * values as u64);
    }

    fn is_exhausted(&self) -> bool {
        self.shared.work() > self.shared.most_work
    }
}
