//! Looks for the modes from many dispersed starts, so that the chains can begin in different ones.

use nalgebra::DMatrix;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::climb::Climb;
use super::metric::{Metric, scaled_axes};
use super::target::{Density, Target};

const MOST_TRIES: usize = 200;
/// The deviations of the starts, in turn. The widest reaches modes that are orders of magnitude from the prior.
const SPREADS: [f64; 4] = [1.5, 1.0, 7.0, 3.0];
/// After these many steps a climb looks around. One that goes on may end in the neck of a funnel, high but tiny.
const HALTS: [usize; 3] = [30, 80, 300];
/// A later halt is taken unless its mass is less by this, in logarithms.
const DOUBT: f64 = 5.0;
/// A mode whose mass is less than the greatest by this, in logarithms, gets no chain.
const NEGLIGIBLE: f64 = 9.0;
/// One that has within this of the greatest should be visited.
const EXPECTED: f64 = 5.5;
/// Camps that are this many deviations apart are in different modes.
const APART: f64 = 3.0;
/// A coordinate is in logarithms or in deviations of its prior, so none is taken to be much wider than 1.
const LEAST_CURVATURE: f64 = 0.1;
const NUDGE: f64 = 1e-6;

/// A Gaussian fitted to the density at a point.
#[derive(Clone)]
pub(super) struct Camp {
    pub point: Vec<f64>,
    pub metric: Metric,
    scales: Vec<f64>,
    ln_mass: f64,
}

/// How the gradient falls along a direction, or `None` beside a wall.
pub(super) fn curvature_along(direction: &[f64], point: &[f64], density: &mut Density) -> Option<Vec<f64>> {
    let mut gradient = |sign: f64| {
        let moved: Vec<_> = point.iter().zip(direction).map(|(x, part)| x + sign * NUDGE * part).collect();
        density.at(&moved).is_finite().then(|| density.gradient().to_vec())
    };
    Some(
        gradient(-1.0)?
            .iter()
            .zip(gradient(1.0)?)
            .map(|(before, after)| (before - after) / (2.0 * NUDGE))
            .collect(),
    )
}

impl Camp {
    fn at(climb: &Climb, block: &[usize], density: &mut Density) -> Self {
        let (point, dimension) = (&climb.point, density.dimension());
        // One probe serves all the coordinates outside the block, which seldom depend on each other.
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut signs: Vec<_> = (0..dimension).map(|_| if rng.random() { 1.0 } else { -1.0 }).collect();
        block.iter().for_each(|coordinate| signs[*coordinate] = 0.0);
        let mut diagonal = curvature_along(&signs, point, density).unwrap_or_else(|| vec![1.0; dimension]);
        let mut hessian = DMatrix::zeros(block.len(), block.len());
        for (column, &coordinate) in block.iter().enumerate() {
            let direction: Vec<_> = (0..dimension).map(|other| f64::from(other == coordinate)).collect();
            let fall = curvature_along(&direction, point, density).unwrap_or(direction);
            block.iter().enumerate().for_each(|(row, other)| hessian[(row, column)] = fall[*other]);
            diagonal[coordinate] = fall[coordinate];
        }
        let scales: Vec<_> =
            diagonal.iter().map(|curvature| curvature.abs().max(LEAST_CURVATURE).sqrt().recip()).collect();
        let mut metric = Metric::diagonal(scales.clone(), block.to_vec());
        let mut ln_mass = climb.height + scales.iter().map(|scale| scale.ln()).sum::<f64>();
        let unit = DMatrix::from_fn(block.len(), block.len(), |row, column| {
            f64::from(row == column) * scales[block[row]]
        });
        let balanced =
            &unit * (&hessian + hessian.transpose()) * &unit / 2.0 + &unit * &unit * LEAST_CURVATURE;
        let mut ln_stretch = 0.0;
        let stretch = |curvature: f64| {
            let stretch = if curvature > 0.0 { curvature.sqrt().recip() } else { 1.0 };
            ln_stretch += stretch.ln();
            stretch
        };
        if let Some(axes) = scaled_axes(balanced, stretch) {
            metric.set_block(unit * axes);
            ln_mass += ln_stretch;
        }
        Self { point: point.clone(), metric, scales, ln_mass }
    }

    /// Every other scout starts within about 1 of the middle of a prior, since a vague one reaches absurd values.
    pub fn scout(
        number: usize,
        target: &Target,
        block: &[usize],
        rng: &mut Xoshiro256PlusPlus,
    ) -> Option<Self> {
        let density = &mut target.density();
        let mut climb = (0..MOST_TRIES).find_map(|attempt| {
            let spread = SPREADS[(number / 4 + attempt / 2) % SPREADS.len()];
            let scale = |unit: &f64| spread * if (number + attempt).is_multiple_of(2) { *unit } else { 1.0 };
            let point = target.units.iter().map(|unit| scale(unit) * rng.sample::<f64, _>(StandardNormal));
            Climb::from(point.collect(), density)
        })?;
        // A narrow term of a mixture may have a tiny basin, so half the scouts first climb one term alone.
        if target.tape.has_mixtures() && number % 4 >= 2 {
            density.narrow(Some(rng.random()));
            let mut narrowed = Climb::from(climb.point.clone(), density);
            narrowed.iter_mut().for_each(|narrowed| _ = (0..HALTS[0]).all(|_| narrowed.step(density)));
            density.narrow(None);
            climb = narrowed.and_then(|narrowed| Climb::from(narrowed.point, density)).unwrap_or(climb);
        }
        let (mut best, mut steps): (Option<Self>, _) = (None, 0);
        for halt in HALTS {
            let goes_on = (steps..halt).all(|_| climb.step(density));
            let camp = Self::at(&climb, block, density);
            (best, steps) = (best.filter(|best| best.ln_mass > camp.ln_mass + DOUBT).or(Some(camp)), halt);
            if !goes_on {
                break;
            }
        }
        best
    }

    /// The greatest gap in any one coordinate: in the wider of their deviations, or between the logarithms of those.
    fn distance(&self, other: &Self) -> f64 {
        let gaps = self.point.iter().zip(&other.point).zip(self.scales.iter().zip(&other.scales));
        let gap = |((a, b), (scale, other)): ((&f64, &f64), (&f64, &f64))| {
            ((a - b).abs() / scale.max(*other)).max((scale / other).ln().abs())
        };
        gaps.map(gap).fold(0.0, f64::max)
    }

    /// The logarithm of its Gaussian at a point, without correlations, in the coordinates that are not left out.
    fn ln_fit(&self, point: &[f64], left_out: &[usize]) -> f64 {
        let kept = (0..point.len()).filter(|coordinate| left_out.binary_search(coordinate).is_err());
        kept.map(|at| -((point[at] - self.point[at]) / self.scales[at]).powi(2) / 2.0 - self.scales[at].ln())
            .sum()
    }
}

/// The distinct camps that have mass enough to matter, the greatest first.
pub(super) struct Modes(Vec<Camp>);

impl Modes {
    pub fn of(mut camps: Vec<Camp>) -> Option<Self> {
        camps.sort_by(|a, b| b.ln_mass.total_cmp(&a.ln_mass));
        let (least, mut distinct) = (camps.first()?.ln_mass - NEGLIGIBLE, Vec::<Camp>::new());
        for camp in camps {
            if distinct.is_empty()
                || (camp.ln_mass >= least && distinct.iter().all(|other| camp.distance(other) > APART))
            {
                distinct.push(camp);
            }
        }
        Some(Self(distinct))
    }

    /// One for each chain. Each mode gets one before any gets two.
    pub fn starts(&self, chains: usize) -> Vec<Camp> {
        self.0.iter().cycle().take(chains).cloned().collect()
    }

    /// Whether there is a mode that should hold many of these points, and is the best fit to none. Hierarchical
    /// coordinates have changed their meaning since the modes were found.
    pub fn has_unvisited<'p>(
        &self,
        points: impl Iterator<Item = &'p Vec<f64>>,
        hierarchical: &[usize],
    ) -> bool {
        let mut is_visited = vec![false; self.0.len()];
        for point in points.filter(|_| self.0.len() > 1) {
            let fits: Vec<_> = self.0.iter().map(|camp| camp.ln_fit(point, hierarchical)).collect();
            let best = fits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            is_visited.iter_mut().zip(fits).for_each(|(is_visited, fit)| *is_visited |= fit > best - 1.0);
        }
        self.0.len() > 1
            && self
                .0
                .iter()
                .zip(is_visited)
                .any(|(camp, is_visited)| !is_visited && camp.ln_mass > self.0[0].ln_mass - EXPECTED)
    }
}
