//! The sine, the cosine and the arctangent on intervals.

use std::f64::consts::FRAC_PI_2;

use super::interval::Interval;
use super::wide::{LIBRARY_ERROR, Wide};

const EITHER_SIGN: Interval = Interval { low: Wide::MINUS_ONE, ..Interval::ONE };
/// Below this, the sine and the arctangent of a number fall short of it by less than rounding does.
const SMALL: f64 = 1e-9;

fn computed(value: f64) -> Interval {
    Interval::point(value) * (Interval::within(LIBRARY_ERROR) + 1.0)
}

impl Interval {
    /// For an odd function that starts out as its argument does. That may lie below the range of doubles.
    fn if_small(self) -> Option<Self> {
        (self.is_empty() || self.magnitude() < SMALL).then(|| self * Self::new(1_f64.next_down(), 1.0))
    }

    pub fn sin(self) -> Self {
        self.if_small().unwrap_or_else(|| self.wave(libm::sin, 1.0))
    }

    pub fn cos(self) -> Self {
        if self.is_empty() { self } else { self.wave(libm::cos, 0.0) }
    }

    /// `crest` is the number of quarter turns at which the function is 1.
    fn wave(self, function: fn(f64) -> f64, crest: f64) -> Self {
        let [low, high] = self.ends();
        if !(high - low).is_finite() {
            return EITHER_SIGN;
        }
        let mut values = computed(function(low));
        if low < high {
            let quarters = Self::new(low, high) / Self::around(FRAC_PI_2) - crest;
            let meets = |quarter: f64| {
                let [first, last] = ((quarters - quarter) * 0.25).ends();
                first.ceil() <= last
            };
            values = values.hull(computed(function(high)));
            values.high = if meets(0.0) { Wide::ONE } else { values.high };
            values.low = if meets(2.0) { Wide::MINUS_ONE } else { values.low };
        }
        values.meet(EITHER_SIGN)
    }

    pub fn atan(self) -> Self {
        self.if_small().unwrap_or_else(|| {
            let [low, high] = self.ends().map(|end| computed(libm::atan(end)));
            Self { low: low.low, high: high.high }
        })
    }
}
