//! Exact fractions that stay in two machine words while they fit.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::Sum;
use std::num::NonZeroU64;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use smallvec::SmallVec;

use super::Integer;
use super::long::{gcd, to_ubig};

/// An exact fraction in lowest terms: a mass, or a value of Fun's `real`.
///
/// It converts to and from [`num_rational::BigRational`], and parses from `3/4`, `0.75` or `75e-2`.
#[derive(Clone)]
pub struct Rational(Repr);

/// `Big` never holds a number that fits `Small`, so each fraction has one form.
/// A small denominator is at most `i64::MAX`, so sums of cross products fit an `i128`.
#[derive(Clone)]
enum Repr {
    Small(i64, NonZeroU64),
    Big(Arc<BigRational>),
}

impl Rational {
    /// The fraction 0.
    pub const ZERO: Self = Self(Repr::Small(0, NonZeroU64::MIN));
    /// The fraction 1.
    pub const ONE: Self = Self(Repr::Small(1, NonZeroU64::MIN));

    /// The fraction `numerator / denominator`.
    ///
    /// # Panics
    /// If the denominator is zero.
    pub fn new(numerator: i64, denominator: i64) -> Self {
        assert!(denominator != 0, "a fraction's denominator must not be zero");
        Self::from_words(numerator.into(), denominator.into())
    }

    /// Reduces a fraction whose denominator is not zero.
    pub(crate) fn from_ratio(numerator: BigInt, denominator: BigInt) -> Self {
        let common = gcd(&numerator, &denominator) * denominator.signum();
        Self::from_reduced(numerator / &common, denominator / &common)
    }

    fn from_words(numerator: i128, denominator: i128) -> Self {
        let (top, bottom) = (numerator.unsigned_abs(), denominator.unsigned_abs());
        let (top, bottom) = match (u64::try_from(top), u64::try_from(bottom)) {
            (Ok(_), Ok(1)) => (top, bottom),
            (Ok(top), Ok(bottom)) => {
                let common = top.gcd(&bottom);
                ((top / common).into(), (bottom / common).into())
            }
            _ => {
                let common = top.gcd(&bottom);
                (top / common, bottom / common)
            }
        };
        let top = top as i128 * numerator.signum() * denominator.signum();
        Self::small(top.to_i64(), bottom.to_i64())
            .unwrap_or_else(|| Self::from_reduced(top.into(), bottom.into()))
    }

    fn small(numerator: Option<i64>, denominator: Option<i64>) -> Option<Self> {
        Some(Self(Repr::Small(numerator?, NonZeroU64::new(denominator?.unsigned_abs())?)))
    }

    fn from_reduced(numerator: BigInt, denominator: BigInt) -> Self {
        super::effort::made(numerator.bits() + denominator.bits());
        Self::small(numerator.to_i64(), denominator.to_i64())
            .unwrap_or_else(|| Self(Repr::Big(Arc::new(BigRational::new_raw(numerator, denominator)))))
    }

    pub(crate) fn words(&self) -> Option<(i128, i128)> {
        match self.0 {
            Repr::Small(numerator, denominator) => Some((numerator.into(), denominator.get().into())),
            Repr::Big(_) => None,
        }
    }

    pub(crate) fn big(&self) -> Cow<'_, BigRational> {
        match &self.0 {
            Repr::Small(n, d) => Cow::Owned(BigRational::new_raw((*n).into(), d.get().into())),
            Repr::Big(ratio) => Cow::Borrowed(ratio),
        }
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    pub(crate) fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(numerator, _) => *numerator < 0,
            Repr::Big(ratio) => ratio.numer().is_negative(),
        }
    }

    pub(crate) fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    /// Whether it is one of 0, 1, 2 and so on.
    pub(crate) fn is_natural(&self) -> bool {
        !self.is_negative() && self.words().map_or_else(|| self.big().is_integer(), |(_, bottom)| bottom == 1)
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The length of the longer of numerator and denominator.
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n, d) => u64::from(64 - (n.unsigned_abs() | d.get()).leading_zeros()),
            Repr::Big(ratio) => ratio.numer().bits().max(ratio.denom().bits()),
        }
    }

    pub(crate) fn pow(&self, exponent: u32) -> Self {
        if let Some((n, d)) = self.words()
            && let Some(small) =
                Self::small((n as i64).checked_pow(exponent), (d as i64).checked_pow(exponent))
        {
            return small;
        }
        let ratio = self.big();
        Self::from_reduced(ratio.numer().pow(exponent), ratio.denom().pow(exponent))
    }

    /// The square root, if it is a fraction.
    pub(crate) fn exact_sqrt(&self) -> Option<Self> {
        // Most numbers are seen not to be squares by their remainders, which is far quicker than taking a root.
        let may_be_square = |n: &BigInt| {
            let rest = (n % (63_u32 * 65 * 11 * 17 * 19 * 23)).to_u32().unwrap_or(0);
            [63, 65, 11, 17, 19, 23]
                .iter()
                .all(|modulus| (0..*modulus).any(|k| k * k % modulus == rest % modulus))
        };
        let root = |n: &BigInt| {
            may_be_square(n).then(|| n.magnitude().sqrt().into()).filter(|root: &BigInt| root * root == *n)
        };
        let ratio = self.big();
        Some(Self::from_reduced(root(ratio.numer())?, root(ratio.denom())?))
    }

    /// The exact value of a finite double.
    pub(crate) fn from_f64(double: f64) -> Option<Self> {
        BigRational::from_float(double)
            .map(|ratio| Self::from_reduced(ratio.numer().clone(), ratio.denom().clone()))
    }

    pub(crate) fn power_of_two(exponent: i64) -> Self {
        let (top, bottom) = (BigInt::one() << exponent.max(0), BigInt::one() << (-exponent).max(0));
        Self::from_reduced(top, bottom)
    }

    /// A double of moderate size and a power of two, whose product is the nearest such to this.
    pub(crate) fn to_wide(&self) -> (f64, i64) {
        let Repr::Big(ratio) = &self.0 else { return (self.to_f64(), 0) };
        let exponent = ratio.numer().bits() as i64 - ratio.denom().bits() as i64;
        let scaled =
            BigRational::new_raw(ratio.numer() << (-exponent).max(0), ratio.denom() << exponent.max(0));
        (scaled.to_f64().expect("a fraction is a number"), exponent)
    }

    /// The nearest double, which is 0 or infinite beyond the range of doubles.
    pub fn to_f64(&self) -> f64 {
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        match self.0 {
            Repr::Small(n, d) if n.unsigned_abs() <= EXACT && d.get() <= EXACT => n as f64 / d.get() as f64,
            _ => self.big().to_f64().expect("a fraction is a number"),
        }
    }

    /// The natural logarithm of a positive fraction, accurate far beyond the range of doubles.
    pub(crate) fn ln(&self) -> f64 {
        let nearest = self.to_f64();
        if (0.5..2.0).contains(&nearest) {
            return (self - &Self::ONE).to_f64().ln_1p();
        }
        if nearest.is_normal() {
            return nearest.ln();
        }
        let (mantissa, exponent) = self.to_wide();
        mantissa.ln() + exponent as f64 * std::f64::consts::LN_2
    }

    fn reciprocal(&self) -> Self {
        assert!(!self.is_zero(), "division by zero");
        let ratio = self.big();
        Self::from_reduced(ratio.denom() * ratio.numer().signum(), ratio.numer().abs())
    }
}

impl From<i64> for Rational {
    fn from(n: i64) -> Self {
        Self(Repr::Small(n, NonZeroU64::MIN))
    }
}

impl From<&Integer> for Rational {
    fn from(n: &Integer) -> Self {
        n.to_i64().map_or_else(|| Self::from_reduced(n.into(), BigInt::one()), Self::from)
    }
}

impl From<BigRational> for Rational {
    fn from(ratio: BigRational) -> Self {
        let (numerator, denominator) = ratio.into_raw();
        Self::from_ratio(numerator, denominator)
    }
}

impl From<&Rational> for BigRational {
    fn from(fraction: &Rational) -> Self {
        fraction.big().into_owned()
    }
}

impl Add for &Rational {
    type Output = Rational;
    fn add(self, other: Self) -> Rational {
        match (self.words(), other.words()) {
            (Some((a, b)), Some((c, d))) if b == d => Rational::from_words(a + c, b),
            (Some((a, b)), Some((c, d))) => Rational::from_words(a * d + c * b, b * d),
            _ => {
                // Only a factor shared by the denominators can cancel, which keeps the second gcd short.
                let (x, y) = (self.big(), other.big());
                let shared = gcd(x.denom(), y.denom());
                let (x_rest, y_rest) = (x.denom() / &shared, y.denom() / &shared);
                let numerator = x.numer() * y_rest + y.numer() * &x_rest;
                let common = gcd(&numerator, &shared);
                Rational::from_reduced(numerator / &common, x_rest * (y.denom() / &common))
            }
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: Self) -> Rational {
        if let (Some((a, b)), Some((c, d))) = (self.words(), other.words()) {
            return Rational::from_words(a * c, b * d);
        }
        let (x, y) = (self.big(), other.big());
        let (p, q) = (gcd(x.numer(), y.denom()), gcd(y.numer(), x.denom()));
        Rational::from_reduced((x.numer() / &p) * (y.numer() / &q), (x.denom() / &q) * (y.denom() / &p))
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        match self.0 {
            Repr::Small(n, d) if n != i64::MIN => Rational(Repr::Small(-n, d)),
            _ => Rational::from_reduced(-self.big().numer(), self.big().denom().clone()),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: Self) -> Rational {
        self + &-other
    }
}

impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: Self) -> Rational {
        match (self.words(), other.words()) {
            (Some((a, b)), Some((c, d))) if c != 0 => Rational::from_words(a * d, b * c),
            _ => self.mul(&other.reciprocal()),
        }
    }
}

impl AddAssign<&Rational> for Rational {
    fn add_assign(&mut self, other: &Rational) {
        *self = if self.is_zero() { other.clone() } else { &*self + other };
    }
}

impl<T: std::borrow::Borrow<Rational>> Sum<T> for Rational {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        // In pairs, so that many unlike denominators meet in a few long sums rather than in every one.
        let mut partial: SmallVec<[Self; 4]> = SmallVec::new();
        for (term, count) in terms.zip(1_usize..) {
            let merged = partial
                .drain(partial.len() - count.trailing_zeros() as usize..)
                .rev()
                .fold(term.borrow().clone(), |sum, earlier| &sum + &earlier);
            partial.push(merged);
        }
        partial.into_iter().rev().reduce(|sum, earlier| &sum + &earlier).unwrap_or(Self::ZERO)
    }
}

// `BigRational` compares and hashes by a recursion as deep as its continued fraction is long,
// so these three work on numerator and denominator instead.
impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Small(a, b), Repr::Small(c, d)) => (a, b) == (c, d),
            (Repr::Big(x), Repr::Big(y)) => x.numer() == y.numer() && x.denom() == y.denom(),
            _ => false,
        }
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Small(numerator, denominator) => (numerator, denominator).hash(state),
            Repr::Big(ratio) => (ratio.numer(), ratio.denom()).hash(state),
        }
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some((a, b)), Some((c, d))) = (self.words(), other.words()) {
            return (a * d).cmp(&(c * b));
        }
        let (x, y) = (self.big(), other.big());
        (x.numer() * y.denom()).cmp(&(y.numer() * x.denom()))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Big(ratio) if ratio.is_integer() => write!(f, "{}", ratio.numer()),
            Repr::Big(ratio) => {
                write!(
                    f,
                    "{}{}/{}",
                    if self.is_negative() { "-" } else { "" },
                    to_ubig(ratio.numer()),
                    to_ubig(ratio.denom())
                )
            }
            Repr::Small(..) => fmt::Display::fmt(&self.big(), f),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
