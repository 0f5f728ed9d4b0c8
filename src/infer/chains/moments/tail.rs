//! How quickly the chance that a number passes `t` falls as `t` grows.

use std::cmp::Ordering;

/// Figures that differ by less than this share are taken to be equal, and to differ only by rounding.
const ROUNDING: f64 = 1e-12;

/// At most about `exp (-rate · uᵖᵒʷᵉʳ)`, where `u` is `t` after `logarithms` logarithms, or `eᵗ` if that is -1.
///
/// A Gaussian has no logarithm and the power 2. A power law has one and the power 1, and its rate is its index.
/// The rate 0 stands for one that is positive but not known.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tail {
    logarithms: i8,
    power: f64,
    rate: f64,
    /// Whether the true tail is as heavy as this bound.
    pub is_tight: bool,
    /// Whether it may lie where no draw would show it.
    pub is_hidden: bool,
}

impl Tail {
    pub const BOUNDED: Self = Self { logarithms: i8::MIN, ..Self::light(1.0, 1.0) };
    pub const SOME_POWER_LAW: Self = Self::power_law(0.0).loose();

    /// `exp (-rate · tᵖᵒʷᵉʳ)`
    pub const fn light(power: f64, rate: f64) -> Self {
        Self { logarithms: 0, power, rate, is_tight: true, is_hidden: false }
    }

    pub const fn power_law(index: f64) -> Self {
        Self { logarithms: 1, ..Self::light(1.0, index) }
    }

    /// The same as a bound only.
    pub const fn loose(self) -> Self {
        Self { is_tight: false, ..self }
    }

    /// The same where the true tail may well be lighter, and draws would show if it were not.
    pub fn in_doubt(self) -> Self {
        Self { is_hidden: false, ..self.loose() }
    }

    pub fn tight_if(self, holds: bool) -> Self {
        Self { is_tight: self.is_tight && holds, ..self }
    }

    pub fn is_bounded(self) -> bool {
        self.logarithms == i8::MIN
    }

    /// Whether a constant factor leaves it as it is.
    pub fn is_heavy(self) -> bool {
        self.logarithms > 0
    }

    pub fn has_moment(self, order: f64) -> bool {
        let is_power_law = (self.power - 1.0).abs() < ROUNDING;
        match self.logarithms {
            ..=0 => true,
            1 if is_power_law => self.rate > order * (1.0 + ROUNDING),
            1 => self.power > 1.0,
            _ => false,
        }
    }

    /// Of the number times a positive one that is not known, but is bounded.
    pub fn stretched(self) -> Self {
        if self.is_heavy() || self.is_bounded() { self } else { Self { rate: 0.0, ..self.loose() } }
    }

    /// Of the number times a positive constant.
    pub fn scaled(self, factor: f64) -> Self {
        match self.logarithms {
            0 => Self { rate: (self.rate / factor.powf(self.power)).max(0.0), ..self },
            -1 => Self { power: self.power / factor, ..self },
            _ => self,
        }
    }

    /// Of the number plus a constant.
    pub fn shifted(self, by: f64) -> Self {
        if self.logarithms == -1 {
            Self { rate: (self.rate * (-self.power * by).exp()).max(0.0), ..self }
        } else {
            self
        }
    }

    /// Of the number plus one of a bounded size.
    pub fn blurred(self) -> Self {
        if self.logarithms == -1 { self.stretched() } else { self }
    }

    pub fn exp(self) -> Self {
        if self.is_bounded() { self } else { Self { logarithms: self.logarithms.saturating_add(1), ..self } }
    }

    pub fn ln(self) -> Self {
        match self.logarithms {
            i8::MIN => self,
            -1 => self.loose(),
            logarithms => Self { logarithms: logarithms - 1, ..self },
        }
    }

    /// Of the number to a positive power.
    pub fn raised(self, exponent: f64) -> Self {
        self.ln().scaled(exponent).exp()
    }

    /// Of the Poisson count that has the number as its rate.
    pub fn counted(self) -> Self {
        self.stretched()
            .heavier(Self::light(1.0, if self.is_bounded() { f64::INFINITY } else { 0.0 }).loose())
    }

    fn weigh(self, other: Self) -> Ordering {
        let by_shape = self.logarithms.cmp(&other.logarithms).then(other.power.total_cmp(&self.power));
        by_shape.then(other.rate.total_cmp(&self.rate))
    }

    /// Of a number that is one or the other.
    pub fn heavier(self, other: Self) -> Self {
        let is_hidden = [self, other].iter().any(|tail| tail.is_hidden && !tail.has_moment(2.0));
        let heavier =
            if self.weigh(other).then(self.is_tight.cmp(&other.is_tight)).is_ge() { self } else { other };
        Self { is_hidden: heavier.is_hidden || is_hidden, ..heavier }
    }

    pub fn plus(self, other: Self, are_independent: bool) -> Self {
        let heavier = self.heavier(other).tight_if(are_independent);
        match (self.logarithms, other.logarithms) {
            (-1, -1) => Self {
                power: (self.power.recip() + other.power.recip()).recip(),
                rate: 0.0,
                ..heavier.loose()
            },
            (-1, i8::MIN) | (i8::MIN, -1) => heavier.stretched(),
            (0, 0) if self.power == other.power && !(are_independent && self.power <= 1.0) => {
                // At worst the scales add. Those of independent Gaussians add in squares, and so on.
                let norm = if are_independent { self.power / (self.power - 1.0) } else { 1.0 };
                let total: f64 = [self, other].iter().map(|tail| tail.rate.powf(-norm / self.power)).sum();
                Self {
                    rate: total.powf(-self.power / norm),
                    ..heavier.tight_if(self.is_tight && other.is_tight)
                }
            }
            _ => heavier,
        }
    }

    pub fn times(self, other: Self, are_independent: bool) -> Self {
        self.ln().plus(other.ln(), are_independent).exp()
    }
}
