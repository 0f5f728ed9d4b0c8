//! Rectangles of complex numbers about the real axis, which bound a function off the axis and show that it is analytic.

use std::f64::consts::FRAC_PI_2;

use super::enclosure::Enclosure;
use super::interval::Interval;
use super::wide::Toward::{Down, Up};
use super::wide::Wide;

/// With no height it is an interval, and functions need not be smooth on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rectangle {
    pub real: Interval,
    /// A bound on the size of the imaginary part. It is NaN for a function that may not be analytic.
    pub height: Wide,
    /// A size that its points have at least. That keeps `1 + exp z` from 0 where `exp z` winds about it.
    floor: Wide,
}

impl Rectangle {
    const SINGULAR: Self = Self::new(Interval::ALL, Wide::NAN);

    pub const fn new(real: Interval, height: Wide) -> Self {
        Self { real, height, floor: Wide::ZERO }
    }

    fn least_modulus(&self) -> Wide {
        self.floor.max(self.real.abs().low)
    }

    /// Whether only its floor keeps it from 0.
    fn winds(&self) -> bool {
        self.floor.is_positive() && self.is_analytic() && self.real.holds_zero() && !self.is_real()
    }

    /// The numbers whose size lies in an interval.
    fn ring(sizes: Interval) -> Self {
        Self { real: Interval::within(sizes.high), height: sizes.high, floor: sizes.low }
    }

    fn moduli(&self) -> Interval {
        Interval::new(self.least_modulus(), self.modulus())
    }

    #[inline]
    fn with_floor(mut self, operands: [&Self; 2], floor: impl FnOnce() -> Wide) -> Self {
        if operands[0].floor.is_positive() || operands[1].floor.is_positive() {
            self.floor = floor().max(Wide::ZERO);
        }
        self
    }

    pub fn is_real(&self) -> bool {
        self.height.is_zero()
    }

    pub fn is_analytic(&self) -> bool {
        !self.height.is_nan()
    }

    /// The greatest size of its points, which is 0 if it has none.
    pub fn modulus(&self) -> Wide {
        let across = self.real.magnitude();
        match self.is_analytic() {
            false => Wide::INFINITY,
            true if self.real.is_empty() => Wide::ZERO,
            true if self.is_real() => across,
            true => (across * across + self.height * self.height).sqrt(Up),
        }
    }

    /// The image under a function that is analytic to the right of the imaginary axis.
    fn on_the_right(
        &self,
        on_reals: fn(Interval) -> Interval,
        off_axis: impl Fn(Interval, Wide) -> Self,
    ) -> Self {
        match self.is_real() {
            true => Self::of_interval(on_reals(self.real)),
            false if self.is_analytic() && self.real.low.is_positive() => off_axis(self.real, self.height),
            false => Self::SINGULAR,
        }
    }

    fn square(&self) -> Self {
        let Self { real, height, .. } = *self;
        let lost = Interval::new(-(height * height), 0.0);
        Self::new(real.square() + lost, real.magnitude() * height * 2.0)
    }

    fn reciprocal(&self) -> Self {
        if self.real.high.is_negative() {
            return self.negated().reciprocal().negated();
        }
        self.on_the_right(Interval::reciprocal, |real, height| {
            // The real part x / (x² + y²) is least at a corner.
            let corner = |x: Wide| (x + (height * height).over(x)).reciprocal(Down);
            let most = real.low.reciprocal(Up);
            Self::new(
                Interval::new(corner(real.low).min(corner(real.high)), most),
                (height * most * most).min(most * 0.5),
            )
        })
    }

    /// `ψ'(z)` is within `1 / 6x³` of `1 / z + 1 / 2z²`, and above that on the reals. It must lie to the right of 0.
    pub(super) fn trigamma(&self) -> Self {
        let (inverse, doubt) =
            (self.power(-1), (Interval::point(self.real.low).power(3) * 6.0).reciprocal().high);
        let main = inverse.plus(&inverse.square().times(&Self::of_double(0.5)));
        if self.is_real() {
            Self::of_interval(main.real + Interval::new(0.0, doubt))
        } else {
            main.widened(doubt)
        }
    }

    /// `f(x + iy)` is `f(x) cosh y + i f'(x) sinh y` for the sine and the cosine.
    fn wave(&self, value: fn(Interval) -> Interval, slope: fn(Interval) -> Interval) -> Self {
        if self.is_real() || !self.is_analytic() {
            return Self::new(value(self.real), self.height);
        }
        let most_cosh = self.height.min(self.height * self.height * 0.5).exp(Up);
        let most_sinh = most_cosh * self.height.min(Wide::ONE);
        Self::new(value(self.real) * Interval::new(1.0, most_cosh), slope(self.real).magnitude() * most_sinh)
    }

    fn widened(self, radius: Wide) -> Self {
        Self::new(self.real + Interval::within(radius), self.height + radius)
    }
}

impl Enclosure for Rectangle {
    const COST: u64 = 2;

    #[inline]
    fn of_interval(real: Interval) -> Self {
        Self::new(real, Wide::ZERO)
    }

    fn real_part(&self) -> Interval {
        if self.is_analytic() { self.real } else { Interval::ALL }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self::new(self.real + other.real, self.height + other.height).with_floor([self, other], || {
            self.floor.plus(-other.modulus(), Down).max(other.floor.plus(-self.modulus(), Down))
        })
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let real = self.real * other.real;
        let product = match (self.is_real(), other.is_real()) {
            (true, true) => return Self::of_interval(real),
            (true, false) => Self::new(real, self.real.magnitude() * other.height),
            (false, true) => Self::new(real, other.real.magnitude() * self.height),
            (false, false) => Self::new(
                real + Interval::within(self.height * other.height),
                self.real.magnitude() * other.height + other.real.magnitude() * self.height,
            ),
        };
        product.with_floor([self, other], || self.least_modulus().times(other.least_modulus(), Down))
    }

    fn abs(&self) -> Self {
        match self.real_part().is_positive() {
            Some(true) => *self,
            Some(false) => self.negated(),
            None if self.winds() => Self::ring(self.moduli()),
            None => self.by_intervals(self, |range, _| range.abs()),
        }
    }

    fn meet(&self, other: &Self) -> Self {
        let real = self.real_part().meet(other.real_part());
        Self::new(real, self.height.min(other.height))
    }

    fn at_most(&self, ceiling: &Self) -> Self {
        let high = self.real.high.min(ceiling.real.high).max(self.real.low);
        if self.is_real() && !self.real.is_empty() {
            Self::of_interval(Interval { high, ..self.real })
        } else {
            *self
        }
    }

    fn negated(&self) -> Self {
        Self { real: -self.real, ..*self }
    }

    fn power(&self, exponent: i32) -> Self {
        match exponent {
            _ if self.is_real() => Self::of_interval(self.real.power(exponent)),
            _ if self.winds() => Self::ring(self.moduli().power(exponent)),
            ..0 => self.reciprocal().power(-exponent),
            0 => Self::of_double(1.0),
            1 => *self,
            _ if exponent % 2 == 0 => self.square().power(exponent / 2),
            _ => self.power(exponent - 1).times(self),
        }
    }

    fn exp(&self) -> Self {
        let size = self.real.exp();
        if self.is_real() || !self.is_analytic() {
            return Self::new(size, self.height);
        }
        let least_cosine = (-(self.height * self.height * 0.5)).plus(Wide::ONE, Down).max(-Wide::ONE);
        let image =
            Self::new(size * Interval::new(least_cosine, 1.0), size.high * self.height.min(Wide::ONE));
        Self { floor: if least_cosine.is_positive() { Wide::ZERO } else { size.low }, ..image }
    }

    fn ln(&self) -> Self {
        if self.winds() {
            return Self::new(self.moduli().ln(), Wide::INFINITY);
        }
        self.on_the_right(Interval::ln, |real, height| {
            Self::new(
                Interval::new(real.low, self.modulus()).ln(),
                height.over(real.low).min(FRAC_PI_2.next_up().into()),
            )
        })
    }

    /// A natural power is analytic even where its base is 0. Only its size is known then.
    fn ln_of_factor(&self) -> Self {
        match self.abs().ln() {
            logarithm if logarithm.is_analytic() || !self.is_analytic() => logarithm,
            _ => Self::new(Interval::new(Wide::NEG_INFINITY, self.modulus().ln(Up)), Wide::INFINITY),
        }
    }

    fn sqrt(&self) -> Self {
        if self.winds() {
            return Self::ring(self.moduli().sqrt());
        }
        self.on_the_right(Interval::sqrt, |real, height| {
            let real = Interval::new(real.low, self.modulus()).sqrt();
            Self::new(real, (height * 0.5).over(real.low).min(real.high))
        })
    }

    fn sin(&self) -> Self {
        self.wave(Interval::sin, Interval::cos)
    }

    fn cos(&self) -> Self {
        self.wave(Interval::cos, Interval::sin)
    }

    /// Its slope is `1 / (1 + z²)`, and `|1 + z²|` is at least `x²` and at least `1 + x² - y²`.
    fn atan(&self) -> Self {
        let on_axis = Self::of_interval(self.real.atan());
        if self.is_real() {
            return on_axis;
        }
        let room = (Interval::ONE - Interval::point(self.height).square()).greater(Interval::ZERO);
        match (self.real.square() + room).low {
            least if least.is_positive() && self.is_analytic() => on_axis.widened(self.height.over(least)),
            _ => Self::SINGULAR,
        }
    }

    /// `ln Γ(x + iy)` is `ln Γ(x)` plus `iy` times a mean of `ψ`, and `|Γ|` only falls away from the axis.
    fn ln_gamma(&self) -> Self {
        self.on_the_right(Interval::ln_gamma, |real, height| {
            let slope = self.digamma();
            Self::new(
                real.ln_gamma() + Interval::new(-(height * slope.height), 0.0),
                height * slope.real.magnitude(),
            )
        })
    }

    /// By Binet's formula, `ψ(z)` is within `1 / 12x²` of `ln z - 1 / 2z`.
    fn digamma(&self) -> Self {
        self.on_the_right(Interval::digamma, |real, _| {
            let doubt = (Interval::point(real.low).square() * 12.0).reciprocal().high;
            self.ln().minus(&self.reciprocal().times(&Self::of_double(0.5))).widened(doubt)
        })
    }

    /// `Φ` is entire, and `|Φ(x + iy)| ≤ Φ(x) exp(y² / 2)`. To the right, that bounds `1 - Φ`. Near the axis
    /// it bounds the slope too. Elsewhere, like [`Self::ln_of_factor`], this gives only a size.
    fn ln_phi(&self) -> Self {
        let on_axis = self.real.ln_phi();
        if self.is_real() || !self.is_analytic() {
            return Self::new(on_axis, self.height);
        }
        let lift = self.height * self.height * 0.5;
        let lacking = (Interval::point(-self.real.low).ln_phi().high + lift).exp(Up);
        if lacking < 0.5 {
            return Self::of_double(1.0).widened(lacking).ln();
        }
        let most = (on_axis.high + lift).min((lacking + Wide::ONE).ln(Up));
        let change = self.height * lift.exp(Up) * self.real.ln_phi_slope().high;
        if change < 0.5 {
            let near = Self::of_interval(on_axis).plus(&Self::of_double(1.0).widened(change).ln());
            return Self::new(Interval { high: near.real.high.min(most), ..near.real }, near.height);
        }
        Self::new(Interval::new(Wide::NEG_INFINITY, most), Wide::INFINITY)
    }

    fn by_intervals(&self, other: &Self, function: impl Fn(Interval, Interval) -> Interval) -> Self {
        if self.is_real() && other.is_real() {
            Self::of_interval(function(self.real, other.real))
        } else {
            Self::SINGULAR
        }
    }
}
