//! Climbs the log density by L-BFGS, to get from a random start to the bulk of a mode in few gradients.

use std::collections::VecDeque;

use super::tape::dot;
use super::target::Density;

const MEMORY: usize = 8;
/// It stops after this many steps in a row that each gain less than so much.
const PATIENCE: usize = 4;
const LEAST_GAIN: f64 = 1e-3;
const MOST_TRIALS: usize = 40;

/// A step, and how much the gradient fell over it.
struct Secant {
    step: Vec<f64>,
    fall: Vec<f64>,
}

pub(super) struct Climb {
    pub point: Vec<f64>,
    pub height: f64,
    gradient: Vec<f64>,
    secants: VecDeque<Secant>,
    idle_steps: usize,
}

fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

impl Climb {
    /// `None` where the density is 0.
    pub fn from(point: Vec<f64>, density: &mut Density) -> Option<Self> {
        let height = Some(density.at(&point)).filter(|height| height.is_finite())?;
        Some(Self {
            point,
            height,
            gradient: density.gradient().to_vec(),
            secants: VecDeque::new(),
            idle_steps: 0,
        })
    }

    fn direction(&self) -> Vec<f64> {
        let mut direction = self.gradient.clone();
        let Some(last) = self.secants.front() else {
            let steepest = direction.iter().fold(1.0, |most: f64, slope| most.max(slope.abs()));
            return direction.iter().map(|slope| slope / steepest).collect();
        };
        let mut shares = Vec::with_capacity(MEMORY);
        for Secant { step, fall } in &self.secants {
            let share = dot(step, &direction) / dot(step, fall);
            add_multiple(&mut direction, -share, fall);
            shares.push(share);
        }
        let scale = dot(&last.step, &last.fall) / dot(&last.fall, &last.fall);
        direction.iter_mut().for_each(|part| *part *= scale);
        for (Secant { step, fall }, share) in self.secants.iter().zip(shares).rev() {
            let correction = share - dot(fall, &direction) / dot(step, fall);
            add_multiple(&mut direction, correction, step);
        }
        direction
    }

    /// A step that gains enough, and where possible one long enough for the slope to have fallen.
    fn search(&self, direction: &[f64], density: &mut Density) -> Option<Self> {
        let slope = Some(dot(direction, &self.gradient)).filter(|slope| *slope > 0.0)?;
        let (mut length, mut best, mut has_overshot) = (1.0, None, false);
        for _ in 0..MOST_TRIALS {
            let mut point = self.point.clone();
            add_multiple(&mut point, length, direction);
            match Self::from(point, density)
                .filter(|found| found.height >= self.height + 1e-4 * length * slope)
            {
                Some(found) if has_overshot || dot(direction, &found.gradient) < 0.9 * slope => {
                    return Some(found);
                }
                Some(found) => (best, length) = (Some(found), length * 4.0),
                None if best.is_some() => break,
                None => (has_overshot, length) = (true, length * 0.3),
            }
        }
        best
    }

    /// False once it has reached a top, or cannot go on.
    pub fn step(&mut self, density: &mut Density) -> bool {
        let Some(next) = self.search(&self.direction(), density) else {
            return !std::mem::take(&mut self.secants).is_empty();
        };
        let less = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>();
        let secant =
            Secant { step: less(&next.point, &self.point), fall: less(&self.gradient, &next.gradient) };
        if dot(&secant.step, &secant.fall) > 0.0 {
            self.secants.truncate(MEMORY - 1);
            self.secants.push_front(secant);
        }
        self.idle_steps = if next.height - self.height < LEAST_GAIN { self.idle_steps + 1 } else { 0 };
        (self.point, self.height, self.gradient) = (next.point, next.height, next.gradient);
        self.idle_steps < PATIENCE
    }
}
