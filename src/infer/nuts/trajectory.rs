//! One transition of the No-U-Turn sampler (Hoffman and Gelman 2014), with the multinomial choice and the test on
//! summed momenta of Betancourt (2017).

use std::rc::Rc;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::StandardNormal;

use super::metric::Metric;
use super::tape::dot;
use super::target::Density;
use crate::numeric::special::ln_sum;

/// A trajectory whose energy has risen by this much has diverged.
const MOST_ENERGY_ERROR: f64 = 1_000.0;

#[derive(Clone)]
pub(super) struct Position {
    pub point: Vec<f64>,
    pub height: f64,
    /// The gradient in the metric's round space.
    force: Vec<f64>,
}

struct State {
    position: Position,
    momentum: Vec<f64>,
}

/// A stretch of a trajectory.
struct Tree {
    /// In the order in which they were reached.
    ends: [Rc<State>; 2],
    chosen: Rc<State>,
    momenta: Vec<f64>,
    ln_weight: f64,
}

#[derive(Default)]
pub(super) struct Transition {
    /// The mean probability with which its states would be accepted on their own.
    pub acceptance: f64,
    pub has_diverged: bool,
}

/// What a chain moves with.
pub(super) struct Dynamics<'t> {
    pub density: Density<'t>,
    pub metric: Metric,
    pub rng: Xoshiro256PlusPlus,
}

/// What one transition keeps track of.
struct Course {
    step: f64,
    energy: f64,
    steps: u32,
    outcome: Transition,
}

impl State {
    fn energy(&self) -> f64 {
        dot(&self.momentum, &self.momentum) / 2.0 - self.position.height
    }
}

impl Tree {
    fn leaf(state: State, ln_weight: f64) -> Self {
        let (momenta, state) = (state.momentum.clone(), Rc::new(state));
        Self { ends: [state.clone(), state.clone()], chosen: state, momenta, ln_weight }
    }

    /// Adds the stretch that follows it. False if they turn back, as a whole or across the joint.
    fn extend(&mut self, next: Self, takes_choice: bool) -> bool {
        let ([first, last], [next_first, next_last]) = (&self.ends, &next.ends);
        let goes_on = |a: &[f64], b: &[f64], ends: [&State; 2]| {
            ends.iter().all(|end| dot(a, &end.momentum) + dot(b, &end.momentum) > 0.0)
        };
        let is_straight = goes_on(&self.momenta, &next.momenta, [first, next_last])
            && (Rc::ptr_eq(first, last)
                || (goes_on(&self.momenta, &next_first.momentum, [first, next_first])
                    && goes_on(&next.momenta, &last.momentum, [last, next_last])));
        self.momenta.iter_mut().zip(&next.momenta).for_each(|(sum, more)| *sum += more);
        self.ln_weight = ln_sum(self.ln_weight, next.ln_weight);
        [_, self.ends[1]] = next.ends;
        if takes_choice {
            self.chosen = next.chosen;
        }
        is_straight
    }
}

impl Dynamics<'_> {
    pub fn position(&mut self, point: Vec<f64>) -> Position {
        let height = self.density.at(&point);
        Position { point, height, force: self.metric.force(self.density.gradient()) }
    }

    pub fn momentum(&mut self) -> Vec<f64> {
        (0..self.density.dimension()).map(|_| self.rng.sample(StandardNormal)).collect()
    }

    fn leap(&mut self, from: &State, step: f64) -> State {
        let kicked = |(momentum, force): (&f64, &f64)| momentum + step / 2.0 * force;
        let mut momentum: Vec<_> = from.momentum.iter().zip(&from.position.force).map(kicked).collect();
        let mut point = from.position.point.clone();
        self.metric.drift(&mut point, &momentum, step);
        let position = self.position(point);
        momentum
            .iter_mut()
            .zip(&position.force)
            .for_each(|(momentum, force)| *momentum += step / 2.0 * force);
        State { position, momentum }
    }

    /// The next `2^depth` states, unless they turn back or end somewhere.
    fn tree(&mut self, from: &State, depth: u32, course: &mut Course) -> Option<Tree> {
        if depth > 0 {
            let mut tree = self.tree(from, depth - 1, course)?;
            let next = self.tree(&tree.ends[1], depth - 1, course)?;
            let takes_choice =
                self.rng.random::<f64>() * (1.0 + (tree.ln_weight - next.ln_weight).exp()) < 1.0;
            return tree.extend(next, takes_choice).then_some(tree);
        }
        let state = self.leap(from, course.step);
        let error = state.energy() - course.energy;
        course.steps += 1;
        if error < MOST_ENERGY_ERROR {
            course.outcome.acceptance += (-error).min(0.0).exp();
            return Some(Tree::leaf(state, -error));
        }
        course.outcome.has_diverged = state.position.height.is_finite() || !self.density.target.has_walls;
        None
    }

    pub fn transition(&mut self, position: &mut Position, step: f64, most_depth: u32) -> Transition {
        let start = State { position: position.clone(), momentum: self.momentum() };
        let mut course = Course { step, energy: start.energy(), steps: 0, outcome: Transition::default() };
        let mut whole = Tree::leaf(start, 0.0);
        for depth in 0..most_depth {
            if self.rng.random() {
                whole.ends.swap(0, 1);
                course.step = -course.step;
            }
            let Some(next) = self.tree(&whole.ends[1], depth, &mut course) else { break };
            let takes_choice = self.rng.random::<f64>() < (next.ln_weight - whole.ln_weight).exp();
            if !whole.extend(next, takes_choice) {
                break;
            }
        }
        position.clone_from(&whole.chosen.position);
        Transition { acceptance: course.outcome.acceptance / f64::from(course.steps), ..course.outcome }
    }
}
