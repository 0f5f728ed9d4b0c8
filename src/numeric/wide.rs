//! Doubles with the exponent held apart, so that nothing overflows or underflows, and with directed rounding.

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::ops::Neg;

use crate::base::Rational;

/// `mantissa · 2^(512 · scale)`. A finite mantissa is 0 or lies within 2^±256, so each number has one form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    mantissa: f64,
    scale: i64,
}

/// The direction in which a result is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Toward {
    Down,
    Up,
}

use Toward::{Down, Up};

const SCALE_BITS: i64 = 512;
const MOST_SCALE: i64 = 1 << 52;
const LN_UNIT: f64 = SCALE_BITS as f64 * LN_2;
/// `exp` of more than this is only known to be huge.
const MOST_LOGARITHM: f64 = 5e17;
/// `exp`, `ln`, `sin`, `cos` and `atan` of `libm` are taken to be right to this relative error, which is at least two
/// units in the last place.
pub(super) const LIBRARY_ERROR: f64 = 2.0 * f64::EPSILON;

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

impl Toward {
    fn sign(self) -> f64 {
        if self == Up { 1.0 } else { -1.0 }
    }

    /// The next double in this direction if `moves`, for a finite double other than 0.
    #[inline(always)]
    fn step(self, double: f64, moves: bool) -> f64 {
        let outward = if (double > 0.0) == (self == Up) { 1 } else { -1 };
        f64::from_bits((double.to_bits() as i64 + outward * i64::from(moves)) as u64)
    }

    /// A bound on a number that a double matches to a relative error.
    fn past(self, double: f64, error: f64) -> f64 {
        double + self.sign() * double.abs() * (error + f64::EPSILON / 2.0)
    }
}

/// How many bits of a normal double's mantissa are in use.
#[inline(always)]
fn significant_bits(double: f64) -> u32 {
    f64::MANTISSA_DIGITS - (double.to_bits() | 1 << 52).trailing_zeros()
}

impl Wide {
    pub const ZERO: Self = Self::plain(0.0);
    pub const ONE: Self = Self::plain(1.0);
    pub const MINUS_ONE: Self = Self::plain(-1.0);
    pub const INFINITY: Self = Self::plain(f64::INFINITY);
    pub const NEG_INFINITY: Self = Self::plain(f64::NEG_INFINITY);
    pub const NAN: Self = Self::plain(f64::NAN);

    /// For a double that is in its one form already.
    const fn plain(mantissa: f64) -> Self {
        Self { mantissa, scale: 0 }
    }

    #[inline(always)]
    fn new(mantissa: f64, scale: i64, toward: Toward) -> Self {
        if (power_of_two(-256)..power_of_two(256)).contains(&mantissa.abs()) && scale.abs() < MOST_SCALE {
            Self { mantissa, scale }
        } else if mantissa == 0.0 {
            Self::ZERO
        } else {
            Self::rescaled(mantissa, scale, toward)
        }
    }

    #[cold]
    fn rescaled(mut mantissa: f64, mut scale: i64, toward: Toward) -> Self {
        if !mantissa.is_finite() {
            return Self::plain(mantissa);
        }
        while mantissa.abs() >= power_of_two(256) {
            (mantissa, scale) = (mantissa * power_of_two(-SCALE_BITS), scale + 1);
        }
        while mantissa.abs() < power_of_two(-256) {
            (mantissa, scale) = (mantissa * power_of_two(SCALE_BITS), scale - 1);
        }
        let (sign, is_outward) = (mantissa.signum(), (mantissa > 0.0) == (toward == Up));
        match (scale > 0, is_outward) {
            _ if scale.abs() < MOST_SCALE => Self { mantissa, scale },
            (true, true) => Self::plain(sign * f64::INFINITY),
            (false, false) => Self::ZERO,
            _ => Self { mantissa: sign, scale: scale.signum() * (MOST_SCALE - 1) },
        }
    }

    /// `double · 2^exponent`
    pub fn shifted(double: f64, exponent: i64, toward: Toward) -> Self {
        let Self { mantissa, scale } = double.into();
        Self::new(
            mantissa * power_of_two(exponent.rem_euclid(SCALE_BITS)),
            scale + exponent.div_euclid(SCALE_BITS),
            toward,
        )
    }

    /// A double and a power of two, whose product it is.
    pub fn parts(self) -> (f64, i64) {
        (self.mantissa, self.scale * SCALE_BITS)
    }

    /// Its exact value, unless that is infinite or would be very long.
    pub fn to_rational(self) -> Option<Rational> {
        let mantissa = Rational::from_f64(self.mantissa).filter(|_| self.scale.abs() < 64)?;
        Some(if self.scale == 0 { mantissa } else { &mantissa * &Rational::power_of_two(self.parts().1) })
    }

    /// The nearest double, which is 0 or infinite beyond their range.
    pub fn to_f64(self) -> f64 {
        match self.scale {
            0 => self.mantissa,
            scale => libm::scalbn(self.mantissa, (scale.clamp(-4, 4) * SCALE_BITS) as i32),
        }
    }

    /// The nearest double on one side.
    pub fn to_f64_toward(self, toward: Toward) -> f64 {
        match (self.to_f64(), toward) {
            (near, Up) if self > near => near.next_up(),
            (near, Down) if self < near => near.next_down(),
            (near, _) => near,
        }
    }

    pub fn is_nan(self) -> bool {
        self.mantissa.is_nan()
    }

    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn is_positive(self) -> bool {
        self.mantissa > 0.0
    }

    pub fn is_negative(self) -> bool {
        self.mantissa < 0.0
    }

    pub fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    /// Like that of doubles, it passes over NaN.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self < other || self.is_nan() { other } else { self }
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if other < self || self.is_nan() { other } else { self }
    }

    /// Toward zero.
    pub fn trunc(self) -> Self {
        if self.scale > 0 { self } else { self.to_f64().trunc().into() }
    }

    /// Infinities of opposite signs add up to the one on the side of the rounding.
    #[inline(always)]
    pub fn plus(self, other: Self, toward: Toward) -> Self {
        let (a, b) = (self.mantissa, other.mantissa);
        if a == 0.0 || b == 0.0 {
            return if a == 0.0 { other } else { self };
        }
        let sum = a + b;
        if self.scale != other.scale || !sum.is_finite() {
            return self.plus_unlike(other, toward);
        }
        // What rounding left out, exactly, by Knuth's method.
        let lost = (a - (sum - (sum - a))) + (b - (sum - a));
        Self::new(toward.step(sum, lost * toward.sign() > 0.0), self.scale, toward)
    }

    #[inline(never)]
    fn plus_unlike(self, other: Self, toward: Toward) -> Self {
        match self.mantissa + other.mantissa {
            _ if self.is_nan() || other.is_nan() => return Self::NAN,
            sum if sum.is_nan() => return Self::plain(toward.sign() * f64::INFINITY),
            sum if sum.is_infinite() => return Self::plain(sum),
            _ => {}
        }
        let (great, small) = if self.scale > other.scale { (self, other) } else { (other, self) };
        // One that is further off counts only by its sign.
        let gap = if great.scale - small.scale == 1 { -SCALE_BITS } else { -SCALE_BITS - 200 };
        great.plus(Self { mantissa: small.mantissa * power_of_two(gap), ..great }, toward)
    }

    /// 0 times infinity is 0.
    #[inline(always)]
    pub fn times(self, other: Self, toward: Toward) -> Self {
        let (a, b) = (self.mantissa, other.mantissa);
        let product = a * b;
        if !product.is_normal() {
            let is_zero = !(a + b).is_nan() && (a == 0.0 || b == 0.0);
            return Self::plain(if is_zero { 0.0 } else { product });
        }
        let bits = [a, b].map(significant_bits);
        let is_rounded = bits[0] + bits[1] > f64::MANTISSA_DIGITS && bits[0].min(bits[1]) > 1;
        Self::new(toward.step(product, is_rounded), self.scale + other.scale, toward)
    }

    pub fn reciprocal(self, toward: Toward) -> Self {
        match 1.0 / self.mantissa {
            inverse if inverse.is_normal() => {
                Self::new(toward.step(inverse, significant_bits(self.mantissa) > 1), -self.scale, toward)
            }
            inverse => inverse.into(),
        }
    }

    pub fn sqrt(self, toward: Toward) -> Self {
        let square =
            if self.scale % 2 == 0 { self.mantissa } else { self.mantissa * power_of_two(SCALE_BITS) };
        match square.sqrt() {
            root if root.is_normal() => {
                let is_exact = significant_bits(root) <= 26 && root * root == square;
                Self::new(toward.step(root, !is_exact), self.scale.div_euclid(2), toward)
            }
            root => root.into(),
        }
    }

    pub fn exp(self, toward: Toward) -> Self {
        let x = self.to_f64();
        if self.is_zero() {
            return Self::ONE;
        } else if x.abs() < 700.0 {
            let bound = toward.past(libm::exp(x), LIBRARY_ERROR);
            let is_exact = (bound > 1.0) != self.is_positive() && x.abs() < 1e-15;
            return if is_exact { Self::ONE } else { bound.into() };
        }
        match (self.is_positive(), toward) {
            _ if !self.is_finite() => Self::plain(x.exp()),
            (true, Up) if x > MOST_LOGARITHM => Self::INFINITY,
            (false, Down) if x < -MOST_LOGARITHM => Self::ZERO,
            _ => {
                let x = x.clamp(-MOST_LOGARITHM, MOST_LOGARITHM);
                let scale = (x / LN_UNIT).round();
                let rest = x - scale * LN_UNIT + toward.sign() * x.abs() * 2.0 * f64::EPSILON;
                Self::new(toward.past(libm::exp(rest), LIBRARY_ERROR), scale as i64, toward)
            }
        }
    }

    pub fn ln(self, toward: Toward) -> Self {
        match libm::log(self.mantissa) {
            logarithm if !logarithm.is_finite() => Self::plain(logarithm),
            logarithm if self.scale == 0 => toward.past(logarithm, LIBRARY_ERROR).into(),
            logarithm => toward.past(logarithm + self.scale as f64 * LN_UNIT, 3.0 * LIBRARY_ERROR).into(),
        }
    }

    /// About its logarithm, for choices that no bound rests on.
    pub fn rough_ln(self) -> f64 {
        self.mantissa.ln() + self.scale as f64 * LN_UNIT
    }

    /// The quotient of two sizes, rounded up.
    pub fn over(self, divisor: Self) -> Self {
        if self.mantissa == f64::INFINITY { self } else { self.times(divisor.reciprocal(Up), Up) }
    }
}

impl std::hash::Hash for Wide {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        (self.mantissa.to_bits(), self.scale).hash(hasher);
    }
}

impl From<f64> for Wide {
    #[inline(always)]
    fn from(double: f64) -> Self {
        Self::new(double, 0, Up)
    }
}

impl Neg for Wide {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { mantissa: 0.0 - self.mantissa, ..self }
    }
}

/// Sums and products of upper bounds are rounded up.
impl std::ops::Add for Wide {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        self.plus(other, Up)
    }
}

impl<T: Into<Wide>> std::ops::Mul<T> for Wide {
    type Output = Self;
    #[inline]
    fn mul(self, other: T) -> Self {
        self.times(other.into(), Up)
    }
}

impl std::iter::Sum for Wide {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}

impl PartialOrd for Wide {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let product = self.mantissa * other.mantissa;
        if self.scale == other.scale || !(product > 0.0 && product.is_finite()) {
            return self.mantissa.partial_cmp(&other.mantissa);
        }
        let by_size = self.scale.cmp(&other.scale);
        Some(if self.is_positive() { by_size } else { by_size.reverse() })
    }
}

impl PartialEq<f64> for Wide {
    fn eq(&self, other: &f64) -> bool {
        *self == Self::from(*other)
    }
}

impl PartialOrd<f64> for Wide {
    #[inline]
    fn partial_cmp(&self, other: &f64) -> Option<Ordering> {
        self.partial_cmp(&Self::from(*other))
    }
}
