//! The pivot's cavity, in a coordinate that is 0 at its mode and runs over all the reals.

use crate::infer::ep::family::{Family, Natural};
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::special::ln_sum;

/// The coordinate is a Gaussian itself, the logarithm of a Gamma or the log odds of a Beta, less the middle.
pub(super) struct Axis {
    pub family: Family,
    pub cavity: Natural,
    middle: f64,
    /// About that of the bulk.
    pub width: f64,
}

impl Axis {
    pub fn new(family: Family, cavity: Natural) -> Self {
        let (a, b) = (cavity[0] + 1.0, cavity[1] + 1.0);
        let (middle, width) = match family {
            Family::Gamma => ((a / cavity[1]).ln(), a.sqrt().recip().min(1.0)),
            Family::Beta => ((a / b).ln(), (1.0 / a + 1.0 / b).sqrt().min(1.0)),
            _ => (cavity[1] / cavity[0], cavity[0].sqrt().recip()),
        };
        Self { family, cavity, middle, width }
    }

    /// Whether enough mass to matter lies nearer to an end of the support than the pivot can in doubles.
    pub fn is_coarse(&self) -> bool {
        let [first_shape, second_shape] = self.cavity.map(|parameter| parameter + 1.0);
        (self.family != Family::Gaussian && first_shape < 0.05)
            || (self.family == Family::Beta && second_shape < 0.5)
    }

    /// The logarithm of the unnormalised density per unit of the coordinate, at the mode.
    pub fn ln_height(&self) -> f64 {
        let ([p, q], t) = (self.cavity, self.middle);
        match self.family {
            Family::Gamma => (p + 1.0) * (t - 1.0),
            Family::Beta => -(p + 1.0) * ln_sum(0.0, -t) - (q + 1.0) * ln_sum(0.0, t),
            _ => t * q / 2.0,
        }
    }

    /// The pivot, and the logarithm of the density against that at the mode.
    pub fn at(&self, offset: f64) -> (f64, f64) {
        let ([p, q], t) = (self.cavity, self.middle + offset);
        match self.family {
            Family::Gamma => (t.clamp(-600.0, 600.0).exp(), (p + 1.0) * (offset - offset.exp_m1())),
            Family::Beta => {
                let (a, total) = (p + 1.0, p + q + 2.0);
                let growth = match offset.abs() < 1.0 {
                    true => (a / total * offset.exp_m1()).ln_1p(),
                    false => ln_sum(0.0, t) - ln_sum(0.0, self.middle),
                };
                (1.0 / (1.0 + (-t).exp()), a * offset - total * growth)
            }
            _ => (t, -p * offset * offset / 2.0),
        }
    }

    /// The same on a box. Near the mode, Taylor's formula keeps large shapes from widening the bound.
    pub fn over<N: Enclosure>(&self, offset: &N) -> (N, N) {
        let ([p, q], number) = (self.cavity, N::of_double);
        let (t, half_square) = (offset.plus(&number(self.middle)), offset.power(2).times(&number(-0.5)));
        let between = offset.times(&N::of_interval(Interval::UNIT));
        let logistic = |t: &N| number(1.0).plus(&t.negated().exp()).power(-1);
        match self.family {
            Family::Gamma => {
                let fall =
                    offset.plus(&number(1.0)).minus(&offset.exp()).meet(&half_square.times(&between.exp()));
                (t.exp(), fall.times(&number(p + 1.0)))
            }
            Family::Beta => {
                let side = |t: &N, shape: f64| number(1.0).plus(&t.exp()).ln().times(&number(-shape));
                let fall =
                    side(&t.negated(), p + 1.0).plus(&side(&t, q + 1.0)).minus(&number(self.ln_height()));
                let between = between.plus(&number(self.middle));
                let curvature =
                    logistic(&between).times(&logistic(&between.negated())).times(&number(p + q + 2.0));
                (logistic(&t), fall.meet(&half_square.times(&curvature)))
            }
            _ => (t, half_square.times(&number(p))),
        }
    }

    /// It is infinite, or not a number, outside the support.
    pub fn coordinate(&self, pivot: f64) -> f64 {
        let t = match self.family {
            Family::Gamma => pivot.ln(),
            Family::Beta => (pivot / (1.0 - pivot)).ln(),
            _ => pivot,
        };
        t - self.middle
    }
}
