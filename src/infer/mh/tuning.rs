//! Proposals for continuous samples, which learn their scales during warm-up and are then frozen.

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::base::Distribution;
use crate::infer::chains::range::{from_ln, ln_size};

/// The share of steps that are accepted when they are about the best size.
const BEST_RATE: f64 = 0.32;
/// A logarithm of more than this size is too coarse for a density.
const DEEPEST: f64 = 1e11;

/// The coordinate in which a sample is moved, which has no ends.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Plain,
    Logarithm,
    Logit,
}

impl Scale {
    pub fn of(family: Distribution) -> Self {
        match family {
            Distribution::Beta => Self::Logit,
            Distribution::Gamma
            | Distribution::GammaFromShapeAndRate
            | Distribution::Exponential
            | Distribution::HalfCauchy
            | Distribution::HalfNormal
            | Distribution::LogNormal
            | Distribution::Weibull
            | Distribution::Pareto => Self::Logarithm,
            _ => Self::Plain,
        }
    }

    #[inline]
    pub fn coordinate(self, x: f64) -> f64 {
        match self {
            Self::Plain => x,
            Self::Logarithm => ln_size(x),
            Self::Logit => ln_size(x / (1.0 - x)),
        }
    }

    /// Whether doubles can hardly tell the value from the end of its support.
    #[inline]
    pub fn is_at_edge(self, coordinate: f64) -> bool {
        match self {
            Self::Plain => false,
            Self::Logarithm => coordinate < -DEEPEST,
            Self::Logit => !(-DEEPEST..33.0).contains(&coordinate),
        }
    }

    /// The value at a coordinate, and the logarithm of the Jacobian of moving there from `x`.
    #[inline]
    pub fn moved(self, x: f64, coordinate: f64) -> (f64, f64) {
        match self {
            Self::Plain => (coordinate, 0.0),
            Self::Logarithm => (from_ln(coordinate), coordinate - ln_size(x)),
            Self::Logit => {
                let new =
                    if coordinate < -40.0 { from_ln(coordinate) } else { 1.0 / (1.0 + (-coordinate).exp()) };
                (new, self.ln_slope(new) - self.ln_slope(x))
            }
        }
    }

    /// The logarithm of how fast a value grows with its coordinate.
    #[inline]
    pub fn ln_slope(self, x: f64) -> f64 {
        match self {
            Self::Plain => 0.0,
            Self::Logarithm => ln_size(x),
            Self::Logit => ln_size(x * (1.0 - x)),
        }
    }
}

/// The size of a symmetric step.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    pub size: f64,
    lessons: f64,
}

impl Stride {
    pub const UNIT: Self = Self { size: 1.0, lessons: 0.0 };

    /// Very short steps are wasted, so there are none: it has a hump on each side of 0.
    #[inline]
    pub fn step(&self, rng: &mut impl Rng) -> f64 {
        let uniform = 2.0 * rng.random::<f64>() - 1.0;
        self.size * (uniform + 0.5_f64.copysign(uniform))
    }

    pub fn learn(&mut self, is_accepted: bool) {
        self.lessons += 1.0;
        self.size = (self.size
            * ((f64::from(is_accepted) - BEST_RATE) * 8.0 / (self.lessons + 16.0).sqrt()).exp())
        .clamp(1e-200, 1e200);
    }

    /// Lets it change quickly again, since the chain may have moved far.
    pub fn unsettle(&mut self) {
        self.lessons = self.lessons.min(64.0);
    }
}

/// Running means, and sums of products of the deviations from them.
#[derive(Clone)]
pub(super) struct Scatter {
    count: f64,
    means: Vec<f64>,
    products: Vec<f64>,
}

impl Scatter {
    pub fn new(dimensions: usize) -> Self {
        Self { count: 0.0, means: vec![0.0; dimensions], products: vec![0.0; dimensions * dimensions] }
    }

    pub fn add(&mut self, point: &[f64]) {
        self.count += 1.0;
        let gaps: smallvec::SmallVec<[f64; 4]> =
            point.iter().zip(&self.means).map(|(x, mean)| x - mean).collect();
        self.means.iter_mut().zip(&gaps).for_each(|(mean, gap)| *mean += gap / self.count);
        for (row, first) in self.products.chunks_mut(gaps.len()).zip(&gaps) {
            row.iter_mut()
                .zip(&gaps)
                .for_each(|(sum, second)| *sum += first * second * (1.0 - 1.0 / self.count));
        }
    }

    /// The means, and the rows of Cholesky's factor of the covariance, if there is enough to go on. It starts afresh.
    pub fn take(&mut self) -> Option<(Vec<f64>, Vec<Vec<f64>>)> {
        let Self { count, means, products } = std::mem::replace(self, Self::new(self.means.len()));
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for (position, sums) in products.chunks(means.len()).enumerate() {
            let mut row: Vec<f64> = Vec::new();
            for earlier in &rows {
                let known: f64 = row.iter().zip(earlier).map(|(a, b)| a * b).sum();
                row.push((sums[row.len()] / count - known) / earlier[row.len()]);
            }
            let rest = sums[position] / count * (1.0 + 1e-6) - row.iter().map(|own| own * own).sum::<f64>();
            row.push(Some(rest.sqrt()).filter(|own| own.is_normal() && count >= 20.0)?);
            rows.push(row);
        }
        Some((means, rows))
    }
}

/// A kind of move that needs to know where a sample's values lie, and is given up if it seldom succeeds.
#[derive(Default)]
pub(super) struct Aimed {
    /// The mean and the deviation of the coordinate, while the move pays.
    pub bulk: Option<(f64, f64)>,
    tried: u32,
    accepted: u32,
}

impl Aimed {
    pub fn learn(&mut self, is_accepted: bool) {
        self.tried += 1;
        self.accepted += u32::from(is_accepted);
    }

    fn review(&mut self, bulk: Option<(f64, f64)>) {
        *self = Self { bulk: bulk.filter(|_| 5 * self.accepted >= self.tried), ..Self::default() };
    }
}

/// What is known of one continuous sample.
pub(super) struct Tuning {
    pub scale: Scale,
    /// For a step of its own, and for one that carries the Gaussians that depend on it.
    pub strides: [Stride; 2],
    /// For reflecting it in its mean, and for a hub's crossing of its mode.
    pub mirror: Aimed,
    pub crossing: Aimed,
    pub scatter: Box<Scatter>,
}

impl Tuning {
    pub fn new(family: Distribution) -> Self {
        Self {
            scale: Scale::of(family),
            strides: [Stride::UNIT; 2],
            mirror: Aimed::default(),
            crossing: Aimed::default(),
            scatter: Box::new(Scatter::new(1)),
        }
    }

    /// The other side of the mean, give or take a little. It is as likely as the way back.
    #[inline]
    pub fn reflected(&self, coordinate: f64, rng: &mut impl Rng) -> Option<f64> {
        self.mirror
            .bulk
            .map(|(mean, deviation)| 2.0 * mean - coordinate + deviation * (2.0 * rng.random::<f64>() - 1.0))
    }

    /// Ends a stage of the warm-up.
    pub fn review(&mut self) {
        let bulk = self.scatter.take().map(|(means, rows)| (means[0], rows[0][0]));
        self.mirror.review(bulk);
        self.crossing.review(bulk);
        self.strides.iter_mut().for_each(Stride::unsettle);
    }
}

/// A step of several samples at once, in the shape of their covariance.
pub(super) fn correlated_step(rows: &[Vec<f64>], size: f64, rng: &mut impl Rng) -> Vec<f64> {
    let noise: Vec<f64> = rows.iter().map(|_| rng.sample::<f64, _>(StandardNormal) * size).collect();
    rows.iter().map(|row| row.iter().zip(&noise).map(|(a, b)| a * b).sum()).collect()
}
