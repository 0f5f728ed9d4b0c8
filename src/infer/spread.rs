//! Quantiles and a histogram of a real, from its distribution function.

use super::number::Number;
use crate::base::{Claim, Error, ErrorKind, Result};
use crate::numeric::bisect::middle_double;

const LEVELS: [f64; 5] = [0.025, 0.25, 0.5, 0.75, 0.975];
/// The share of the continuous mass that the histogram may leave out on each side.
const LEFT_OUT: f64 = 0.004;
const MOST_STEPS: usize = 150;
/// A search that takes more steps than this is at some other scale than it supposed.
const EASY_STEPS: usize = 6;
const FARTHEST: f64 = 1e300;

/// The shape of a continuous marginal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// Each of 2.5%, 25%, 50%, 75% and 97.5% as a probability, with the least value that has that much at or below it.
    pub quantiles: Vec<(f64, Number)>,
    /// The ends of a range that holds the bulk of the mass outside the atoms.
    pub range: [f64; 2],
    /// The probability of each of some equal parts of that range, atoms aside.
    pub bins: Vec<f64>,
}

/// A point, the probability at or below it, and that probability's error.
#[derive(Clone, Copy)]
struct Level {
    x: f64,
    below: f64,
    error: f64,
}

struct Search<'a> {
    /// The probability at or below a point and its error, atoms aside.
    continuous: &'a mut dyn FnMut(f64) -> Result<(f64, f64)>,
    atoms: &'a [(f64, f64)],
    /// In order.
    known: Vec<Level>,
}

impl Search<'_> {
    fn at(&mut self, x: f64) -> Result<Level> {
        let position = self.known.partition_point(|level| level.x < x);
        if self.known.get(position).is_none_or(|level| level.x != x) {
            let (below, error) = (self.continuous)(x)?;
            self.known.insert(position, Level { x, below, error: error + f64::EPSILON });
        }
        Ok(self.known[position])
    }

    fn levels(&self, with_atoms: bool) -> impl DoubleEndedIterator<Item = Level> {
        let atoms = move |x: f64| {
            self.atoms.iter().filter(|atom| with_atoms && atom.0 <= x).map(|atom| atom.1).sum::<f64>()
        };
        self.known.iter().map(move |level| Level { below: level.below + atoms(level.x), ..*level })
    }

    /// Closes in on where the probability is `target`, until it is within `slack`. Gives the point and the slope there.
    fn approach(&mut self, target: f64, slack: f64, with_atoms: bool) -> Result<(f64, f64)> {
        let mut best = (self.known[0].x, 0.0);
        for step in 0..MOST_STEPS {
            let low = self.levels(with_atoms).rfind(|level| level.below < target);
            let Some((low, high)) = low.zip(self.levels(with_atoms).find(|level| level.below >= target))
            else {
                break;
            };
            let mut nearest: Vec<_> = self.levels(with_atoms).collect();
            nearest.sort_by(|a, b| (a.below - target).abs().total_cmp(&(b.below - target).abs()));
            let is_apart = |other: &&Level| {
                (other.below - nearest[0].below).abs() > 10.0 * (other.error + nearest[0].error)
            };
            let slope = nearest
                .iter()
                .find(is_apart)
                .map_or(f64::NAN, |other| (other.below - nearest[0].below) / (other.x - nearest[0].x));
            let secant = nearest[0].x + (target - nearest[0].below) / slope;
            let is_useful = low.x < secant && secant < high.x;
            if (nearest[0].below - target).abs() <= slack.max(nearest[0].error) {
                return Ok((if is_useful { secant } else { nearest[0].x }, slope));
            }
            let spans_scales = low.x.abs().max(high.x.abs()) > 4.0 * low.x.max(-high.x);
            let next = match step {
                ..EASY_STEPS if is_useful && step % 4 != 3 => secant,
                EASY_STEPS.. if low.x < 0.0 && 0.0 < high.x => 0.0,
                EASY_STEPS.. if spans_scales => middle_double(low.x, high.x),
                EASY_STEPS.. if is_useful && step % 2 == 0 => secant,
                _ => low.x / 2.0 + high.x / 2.0,
            };
            if next <= low.x || high.x <= next {
                return Ok((high.x, slope));
            }
            best = (next, slope);
            self.at(best.0)?;
        }
        Ok(best)
    }

    /// The error is the distance to points that are sure to lie on each side.
    fn quantile(&mut self, target: f64) -> Result<Number> {
        let mut passed = 0.0;
        for &(x, mass) in self.atoms.iter().filter(|_| self.atoms.len() <= 32) {
            let Level { below, error, .. } = self.at(x)?;
            if below + passed + error < target && target <= below + passed + mass - error {
                return Ok(Number::rounded(x, f64::EPSILON));
            }
            passed += mass;
        }
        let (x, slope) = self.approach(target, 1e-8, true)?;
        let blur = self.known.iter().map(|level| level.error).fold(f64::INFINITY, f64::min);
        let (mut step, mut error) = ((1e-8 + 3.0 * blur) / slope.abs(), None);
        for _ in 0..6 {
            for side in [x - step, x + step].into_iter().filter(|side| side.is_finite()) {
                self.at(side)?;
            }
            let low = self.levels(true).rfind(|level| level.below + level.error < target);
            let high = self.levels(true).find(|level| level.below - level.error >= target);
            error = low.zip(high).map(|(low, high)| (x - low.x).abs().max((high.x - x).abs()));
            step *= 20.0;
            if error.is_some_and(|error| error <= step) {
                break;
            }
        }
        Ok(Number::within(x, error, Claim::Proved))
    }
}

/// Heavy tails would squeeze the rest into one bin.
fn without_long_tails(range: [f64; 2], [low, high]: [f64; 2]) -> [f64; 2] {
    if high > low {
        [range[0].max(low - 5.0 * (high - low)), range[1].min(high + 5.0 * (high - low))]
    } else {
        range
    }
}

impl Spread {
    /// From sorted draws that are worth `effective` independent ones. There must be some.
    pub(crate) fn of_draws(draws: Vec<f64>, effective: Option<f64>, bins: usize) -> Self {
        let count = draws.len() as f64;
        let at = |level: f64| draws[((level * count) as usize).min(draws.len() - 1)];
        let quantile = |level: f64| {
            let blur = effective.map(|size| (level * (1.0 - level) / size.min(count)).sqrt());
            let error = blur.map(|blur| (at(level + blur) - at(level - blur)) / 2.0);
            (level, Number::within(at(level), error, Claim::Standard))
        };
        let range = without_long_tails([LEFT_OUT, 1.0 - LEFT_OUT].map(at), [0.25, 0.75].map(at));
        let below = |bin: usize| {
            let edge = range[0] + (range[1] - range[0]) * bin as f64 / bins as f64;
            draws.partition_point(|x| *x < edge || (bin == bins && *x == edge)) as f64 / count
        };
        Self {
            quantiles: LEVELS.map(quantile).to_vec(),
            range,
            bins: (0..bins).map(|bin| below(bin + 1) - below(bin)).collect(),
        }
    }

    /// From a distribution without atoms, by its quantiles and its distribution function.
    pub(crate) fn of_known(quantile: impl Fn(f64) -> f64, below: impl Fn(f64) -> f64, bins: usize) -> Self {
        let quantiles = LEVELS.map(|level| (level, Number::approximate(quantile(level)))).to_vec();
        let range =
            without_long_tails([LEFT_OUT, 1.0 - LEFT_OUT].map(&quantile), [0.25, 0.75].map(&quantile))
                .map(|end| end.clamp(f64::MIN / 2.0, f64::MAX / 2.0));
        let edges: Vec<_> = (0..=bins)
            .map(|bin| below(range[0] + (range[1] - range[0]) * (bin as f64 / bins as f64)))
            .collect();
        Self { quantiles, range, bins: edges.windows(2).map(|pair| (pair[1] - pair[0]).max(0.0)).collect() }
    }

    /// The atoms are values in order with their probabilities, and `guess` is a middle and a width to start from.
    /// The quantiles are marked as proved, so the caller weakens them if the errors that it gave are not.
    pub(crate) fn of(
        continuous: &mut dyn FnMut(f64) -> Result<(f64, f64)>,
        atoms: &[(f64, f64)],
        guess: (f64, f64),
        bins: usize,
    ) -> Result<Self> {
        let share = 1.0 - atoms.iter().map(|atom| atom.1).sum::<f64>();
        let mut search = Search { continuous, atoms, known: Vec::new() };
        let mut range = [0.0; 2];
        for (side, target) in [(-1.0, LEFT_OUT), (1.0, 1.0 - LEFT_OUT)] {
            let (mut distance, mut tries) = (2.7 * guess.1.max(1e-14 * guess.0.abs()), 0);
            while (search.at(guess.0 + side * distance)?.below - target * share) * side < 0.0 {
                if distance >= FARTHEST {
                    return Err(Error::new(
                        ErrorKind::Limit,
                        "the quantiles are beyond the range of doubles",
                    )
                    .help("return the logarithm"));
                }
                tries += 1;
                distance = (distance * 3_f64.powi((tries - 3).max(1))).clamp(f64::MIN_POSITIVE, FARTHEST);
            }
        }
        for (end, target) in range.iter_mut().zip([LEFT_OUT, 1.0 - LEFT_OUT]) {
            *end = search.approach(target * share, 0.4 * LEFT_OUT * share, false)?.0;
        }
        let (low, high) = (
            search.approach(0.25 * share, 0.05 * share, false)?.0,
            search.approach(0.75 * share, 0.05 * share, false)?.0,
        );
        let range = without_long_tails(range, [low, high]);
        let edge = |bin: usize| search.at(range[0] + (range[1] - range[0]) * bin as f64 / bins as f64);
        let edges = (0..=bins).map(edge).collect::<Result<Vec<_>>>()?;
        let quantiles =
            LEVELS.into_iter().map(|level| Ok((level, search.quantile(level)?))).collect::<Result<_>>()?;
        Ok(Self {
            quantiles,
            range,
            bins: edges.windows(2).map(|pair| (pair[1].below - pair[0].below).max(0.0)).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Distribution::{self, Beta, Gamma, Normal};
    use crate::numeric::incomplete::Tails;

    /// The families' own quantiles are held against long floats.
    #[test]
    fn the_search_finds_quantiles_at_any_scale() {
        let shapes = [1e-6, 0.01, 0.1, 1.0, 300.0, 1e9];
        let pairs = shapes.into_iter().flat_map(|a| shapes.map(|b| [a, b]));
        let members = pairs.flat_map(|pair| [Gamma, Beta, Normal].map(|family: Distribution| (family, pair)));
        for (family, parameters) in members {
            let mut below = |x| Ok((family.tails(&parameters, x).ln_below.exp(), 1e-12));
            for (level, found) in Spread::of(&mut below, &[], (0.0, 1.0), 4).unwrap().quantiles {
                let at = |level: f64| family.quantile(&parameters, Tails::from_ln_below(level.ln()));
                let (error, leeway) = (found.error.unwrap(), at(level + 1e-5) - at(level - 1e-5));
                let case = format!("{family:?}{parameters:?} at {level}: {found:?}, not {:e}", at(level));
                assert!((found.float - at(level)).abs() <= error, "{case}");
                assert!(error <= leeway + 4.0 * (at(level).abs().next_up() - at(level).abs()), "{case}");
            }
        }
    }
}
