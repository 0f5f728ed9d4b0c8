//! How far chains can be trusted, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).

use crate::numeric::probit::probit;

/// Autocorrelations are summed up to this lag, and a series that needs more is first averaged in batches.
const MOST_LAG: usize = 128;
const BATCH: usize = 8;

/// The draws of one quantity, in halves of chains that are equally long.
pub(super) struct Series(Vec<Vec<f64>>);

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let middle = mean(values);
    values.iter().map(|own| (own - middle).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0)
}

impl Series {
    /// `None` if the chains are too short to say anything.
    pub fn of(chains: &[Vec<f64>]) -> Option<Self> {
        let half = Some(chains.iter().map(Vec::len).min()? / 2).filter(|half| *half >= 4)?;
        Some(Self(
            chains
                .iter()
                .flat_map(|chain| [chain[..half].to_vec(), chain[chain.len() - half..].to_vec()])
                .collect(),
        ))
    }

    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        Self(self.0.iter().map(|half| half.iter().map(|own| function(*own)).collect()).collect())
    }

    fn count(&self) -> f64 {
        (self.0.len() * self.0[0].len()) as f64
    }

    /// The variance within the halves, and the estimate of the whole variance that adds what lies between them.
    fn variances(&self) -> (f64, f64) {
        let (length, means): (_, Vec<_>) =
            (self.0[0].len() as f64, self.0.iter().map(|half| mean(half)).collect());
        let within = self.0.iter().map(|half| variance(half)).sum::<f64>() / self.0.len() as f64;
        (within, within * (length - 1.0) / length + variance(&means))
    }

    /// The variance of the mean of all draws, by Geyer's sum of pairs of autocorrelations while they fall.
    fn variance_of_mean(&self) -> f64 {
        let ((within, whole), length) = (self.variances(), self.0[0].len());
        if whole == 0.0 {
            return 0.0;
        }
        let centred: Vec<Vec<f64>> = self
            .0
            .iter()
            .map(|half| (half, mean(half)))
            .map(|(half, own)| half.iter().map(|x| x - own).collect())
            .collect();
        let covariance = |lag: usize| {
            centred
                .iter()
                .map(|half| half.iter().zip(&half[lag..]).map(|(a, b)| a * b).sum::<f64>())
                .sum::<f64>()
        };
        let correlation =
            |lag: usize| if lag == 0 { 1.0 } else { 1.0 - (within - covariance(lag) / self.count()) / whole };
        let (mut time, mut last) = (-1.0, f64::INFINITY);
        for lag in (0..length - 1).step_by(2) {
            last = last.min(correlation(lag) + correlation(lag + 1));
            if last <= 0.0 {
                break;
            }
            if lag >= MOST_LAG && length >= 16 * BATCH {
                return Self(
                    self.0.iter().map(|half| half.chunks_exact(BATCH).map(mean).collect()).collect(),
                )
                .variance_of_mean();
            }
            time += 2.0 * last;
        }
        whole * f64::max(time, 1.0 / self.count().log10()) / self.count()
    }

    pub fn standard_error(&self) -> f64 {
        self.variance_of_mean().sqrt()
    }

    /// Each draw as the Gaussian quantile of its rank, so that heavy tails do no harm. Also gives the median.
    fn normalised(&self) -> (Self, f64) {
        let mut order: Vec<(f64, u32)> = self.0.iter().flatten().copied().zip(0..).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut scores, mut passed) = (vec![0.0; order.len()], 0);
        for ties in order.chunk_by(|a, b| a.0 == b.0) {
            let rank = passed as f64 + (ties.len() as f64 + 1.0) / 2.0;
            let score = probit((rank - 0.375) / (self.count() + 0.25));
            ties.iter().for_each(|(_, position)| scores[*position as usize] = score);
            passed += ties.len();
        }
        (Self(scores.chunks(self.0[0].len()).map(<[f64]>::to_vec).collect()), order[order.len() / 2].0)
    }

    /// The bulk effective sample size, and the greater of the R-hats for location and for scale.
    /// `None` if every draw is the same.
    pub fn diagnostics(&self) -> Option<(f64, f64)> {
        let r_hat = |series: &Self| {
            Some(series.variances())
                .filter(|(_, whole)| *whole > 1e-20)
                .map(|(within, whole)| (whole / within.max(1e-12 * whole)).sqrt())
        };
        let (ranked, median) = self.normalised();
        let folded = r_hat(&self.map(|own| (own - median).abs()).normalised().0);
        r_hat(&ranked)
            .map(|own| (ranked.variances().1 / ranked.variance_of_mean(), own.max(folded.unwrap_or(1.0))))
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::Series;

    /// Four autoregressions, each about its own level and with its own scale.
    fn chains(memory: f64, levels: [(f64, f64); 4]) -> Series {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let chains = levels.map(|(level, scale)| {
            let mut x = 0.0;
            let next = |_| {
                x = memory * x + rng.sample::<f64, _>(rand_distr::StandardNormal);
                level + scale * x
            };
            (0..50_000).map(next).collect()
        });
        Series::of(&chains).unwrap()
    }

    #[test]
    fn an_autoregression_has_its_known_effective_size() {
        for memory in [0.0, 0.9, 0.995] {
            let (size, r_hat) = chains(memory, [(0.0, 1.0); 4]).diagnostics().unwrap();
            let truth = 200_000.0 * (1.0 - memory) / (1.0 + memory);
            assert!((size / truth - 1.0).abs() < 0.25 && r_hat < 1.02, "{size} for {truth}, and {r_hat}");
        }
    }

    #[test]
    fn chains_that_differ_in_level_or_in_scale_have_a_high_r_hat() {
        for odd in [(1.0, 1.0), (0.0, 3.0)] {
            assert!(chains(0.0, [(0.0, 1.0), (0.0, 1.0), (0.0, 1.0), odd]).diagnostics().unwrap().1 > 1.05);
        }
    }
}
