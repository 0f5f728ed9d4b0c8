//! How far chains can be trusted, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).

use crate::numeric::probit::probit;

/// Autocorrelations are summed up to this lag, and a series that needs more is first averaged in batches.
const MOST_LAG: usize = 128;
const BATCH: usize = 8;
/// The share of the draws in each tail.
const TAIL: f64 = 0.05;
/// Halves of chains that are shorter than this say nothing.
const SHORTEST_HALF: usize = 4;

/// The draws of one quantity, in halves of chains that are equally long.
pub(super) struct Series {
    values: Vec<f64>,
    half: usize,
}

/// How well the chains have mixed in one quantity.
#[derive(Clone, Copy)]
pub(super) struct Mixing {
    /// The effective sample sizes of the ranks, and of the worse tail.
    pub bulk: f64,
    pub tail: f64,
    /// The greater of the R-hats for location and for scale.
    pub r_hat: f64,
}

/// The Gaussian quantile of each rank in a series, and of each rank halfway between two, which ties may have.
/// All quantities share it.
pub(super) struct Scores(Vec<f64>);

/// The draws of one quantity from the least up, each with its position in the series, if it has one.
pub(super) struct Ranking(Vec<(f64, Option<u32>)>);

/// In four lanes, since one running sum would wait for each addition.
fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = [
            sums[0] + term(a[0], b[0]),
            sums[1] + term(a[1], b[1]),
            sums[2] + term(a[2], b[2]),
            sums[3] + term(a[3], b[3]),
        ];
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| term(*a, *b))).sum()
}

fn mean(values: &[f64]) -> f64 {
    sum_of(values, values, |x, _| x) / values.len() as f64
}

fn half_length(lengths: impl Iterator<Item = usize>) -> Option<usize> {
    Some(lengths.min()? / 2).filter(|half| *half >= SHORTEST_HALF)
}

impl Series {
    /// A function of each draw. `None` if the chains are too short to say anything.
    pub fn of(chains: &[Vec<f64>], function: impl Fn(f64) -> f64) -> Option<Self> {
        let half = half_length(chains.iter().map(Vec::len))?;
        let mut values = Vec::with_capacity(2 * half * chains.len());
        for part in chains.iter().flat_map(|chain| [&chain[..half], &chain[chain.len() - half..]]) {
            values.extend(part.iter().map(|x| function(*x)));
        }
        Some(Self { values, half })
    }

    fn count(&self) -> f64 {
        self.values.len() as f64
    }

    /// Takes each half's mean from it. Gives the variance within the halves, and the estimate of the whole variance
    /// that adds what lies between them.
    fn centre(&mut self) -> (f64, f64) {
        let centre = |half: &mut [f64]| {
            let middle = mean(half);
            half.iter_mut().for_each(|x| *x -= middle);
            middle
        };
        let means: Vec<_> = self.values.chunks_mut(self.half).map(centre).collect();
        let (halves, middle) = (means.len() as f64, mean(&means));
        let squares = sum_of(&self.values, &self.values, |a, b| a * b);
        let between = sum_of(&means, &means, |x, _| (x - middle).powi(2)) / (halves - 1.0);
        (squares / (self.count() - halves), squares / self.count() + between)
    }

    fn batched(&self) -> Self {
        let batches = self.values.chunks(self.half).flat_map(|half| half.chunks_exact(BATCH));
        Self { values: batches.map(mean).collect(), half: self.half / BATCH }
    }

    /// The two variances of [`Self::centre`], and that of the mean of all draws, by Geyer's sum of pairs of
    /// autocorrelations while they fall.
    fn variances(mut self) -> [f64; 3] {
        let batched = (self.half >= 16 * BATCH).then(|| self.batched());
        let (within, whole) = self.centre();
        if whole == 0.0 {
            return [0.0; 3];
        }
        let covariance = |lag: usize| {
            self.values.chunks(self.half).map(|half| sum_of(half, &half[lag..], |a, b| a * b)).sum::<f64>()
        };
        let correlation =
            |lag: usize| if lag == 0 { 1.0 } else { 1.0 - (within - covariance(lag) / self.count()) / whole };
        let (mut time, mut last) = (-1.0, f64::INFINITY);
        for lag in (0..self.half - 1).step_by(2) {
            last = last.min(correlation(lag) + correlation(lag + 1));
            if last <= 0.0 {
                break;
            }
            if lag >= MOST_LAG
                && let Some(batched) = batched
            {
                return [within, whole, batched.variances()[2]];
            }
            time += 2.0 * last;
        }
        [within, whole, whole * f64::max(time, 1.0 / self.count().log10()) / self.count()]
    }

    pub fn standard_error(self) -> f64 {
        self.variances()[2].sqrt()
    }
}

impl Scores {
    /// For chains of these lengths.
    pub fn new(lengths: &[usize]) -> Self {
        let count = 2 * lengths.len() * half_length(lengths.iter().copied()).unwrap_or(0);
        let score = |halves: usize| probit((halves as f64 / 2.0 + 0.625) / (count as f64 + 0.25));
        let mut scores: Vec<_> = (0..count).map(score).collect();
        scores.extend_from_within(..count.saturating_sub(1));
        scores[count..].reverse();
        scores[count..].iter_mut().for_each(|score| *score = -*score);
        Self(scores)
    }

    /// Each draw as the score of its rank, so that heavy tails do no harm. The draws come in order.
    fn of(&self, ordered: &[(f64, Option<u32>)], half: usize) -> Series {
        let (mut values, mut passed) = (vec![0.0; ordered.len()], 0);
        for ties in ordered.chunk_by(|a, b| a.0 == b.0) {
            let score = self.0[2 * passed + ties.len() - 1];
            ties.iter().filter_map(|draw| draw.1).for_each(|position| values[position as usize] = score);
            passed += ties.len();
        }
        Series { values, half }
    }
}

/// The distances of ordered draws from their median, in order: a merge of the two sides.
fn folded(ordered: &[(f64, Option<u32>)]) -> Vec<(f64, Option<u32>)> {
    let (mut below, mut above) = ordered.split_at(ordered.len() / 2);
    let (median, mut merged) = (above[0].0, Vec::with_capacity(ordered.len()));
    loop {
        let is_below = match (below.last(), above.first()) {
            (Some(low), Some(high)) => median - low.0 < high.0 - median,
            (low, _) => low.is_some(),
        };
        let next = if is_below { below.split_off_last() } else { above.split_off_first() };
        let Some((x, position)) = next else { return merged };
        merged.push(((x - median).abs(), *position));
    }
}

impl Ranking {
    pub fn of(chains: &[Vec<f64>]) -> Self {
        let half = half_length(chains.iter().map(Vec::len)).unwrap_or(0);
        let mut draws = Vec::with_capacity(chains.iter().map(Vec::len).sum());
        for (number, chain) in chains.iter().enumerate() {
            let (first, second) = (2 * half * number, chain.len() - half);
            let position = |draw: usize| match draw < half {
                true => Some(first + draw),
                false => draw.checked_sub(second).map(|along| first + half + along),
            };
            draws.extend(chain.iter().enumerate().map(|(draw, x)| (*x, position(draw).map(|at| at as u32))));
        }
        draws.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Self(draws)
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = f64> + Clone {
        self.0.iter().map(|draw| draw.0)
    }

    /// `None` if every draw is the same, or the chains are too short. They must be those that it ranks.
    pub fn mixing(mut self, chains: &[Vec<f64>], scores: &Scores) -> Option<Mixing> {
        let half = half_length(chains.iter().map(Vec::len))?;
        self.0.retain(|draw| draw.1.is_some());
        let (ordered, last) = (&self.0[..], self.0.len() - 1);
        let (least, greatest) = Some((ordered[0].0, ordered[last].0)).filter(|(a, b)| a != b)?;
        let r_hat = |(within, whole): (f64, f64)| match whole > 1e-20 {
            true => (whole / within.max(1e-12 * whole)).sqrt(),
            false => 1.0,
        };
        let [within, whole, of_mean] = scores.of(ordered, half).variances();
        let r_hat = r_hat((within, whole)).max(r_hat(scores.of(&folded(ordered), half).centre()));
        let in_tail = (TAIL * last as f64) as usize;
        let (low, high) = (ordered[in_tail].0, ordered[last - in_tail].0);
        // With ties a tail may hold every draw, and then says nothing.
        let tails = [
            (low < greatest).then(|| Series::of(chains, |x| f64::from(x <= low))),
            (high > least).then(|| Series::of(chains, |x| f64::from(x >= high))),
        ];
        let sizes = tails.into_iter().flatten().flatten().map(Series::variances);
        let tail = sizes.map(|[_, whole, of_mean]| whole / of_mean).fold(f64::INFINITY, f64::min);
        Some(Mixing { bulk: whole / of_mean, tail, r_hat })
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::{Mixing, Ranking, Scores};

    fn mixing(chains: &[Vec<f64>]) -> Mixing {
        let lengths: Vec<_> = chains.iter().map(Vec::len).collect();
        Ranking::of(chains).mixing(chains, &Scores::new(&lengths)).unwrap()
    }

    /// Four autoregressions, each about its own level and with its own scale.
    fn chains(memory: f64, levels: [(f64, f64); 4]) -> [Vec<f64>; 4] {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        levels.map(|(level, scale)| {
            let mut x = 0.0;
            let next = |_| {
                x = memory * x + rng.sample::<f64, _>(rand_distr::StandardNormal);
                level + scale * x
            };
            (0..50_001).map(next).collect()
        })
    }

    #[test]
    fn an_autoregression_has_its_known_effective_size() {
        for memory in [0.0, 0.9, 0.995] {
            let Mixing { bulk, r_hat, .. } = mixing(&chains(memory, [(0.0, 1.0); 4]));
            let truth = 200_000.0 * (1.0 - memory) / (1.0 + memory);
            assert!((bulk / truth - 1.0).abs() < 0.25 && r_hat < 1.02, "{bulk} for {truth}, and {r_hat}");
        }
    }

    #[test]
    fn chains_that_differ_in_level_or_in_scale_have_a_high_r_hat() {
        for odd in [(1.0, 1.0), (0.0, 3.0)] {
            assert!(mixing(&chains(0.0, [(0.0, 1.0), (0.0, 1.0), (0.0, 1.0), odd])).r_hat > 1.05);
        }
    }

    #[test]
    fn a_tail_that_is_visited_in_long_stays_has_a_small_effective_size() {
        // Each block of 50 draws lies in the upper tail, or outside it, as a whole. So there are 4,000 trials.
        let [noise, blocks] = [0.0, 1.0].map(|level| chains(0.0, [(level, 1.0); 4]));
        let chain = |(noise, blocks): (&Vec<f64>, &Vec<f64>)| {
            let is_high = |draw: usize| blocks[50_000 - draw / 50] > 1.0 + 1.645;
            (0..50_000).map(|draw| noise[draw] + if is_high(draw) { 100.0 } else { 0.0 }).collect()
        };
        let Mixing { bulk, tail, .. } = mixing(&noise.iter().zip(&blocks).map(chain).collect::<Vec<_>>());
        assert!((tail / 4_000.0 - 1.0).abs() < 0.25 && bulk > 2.0 * tail, "{tail} and {bulk}");
    }
}
