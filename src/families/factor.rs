//! The factors of which densities are made, and what each is in each kind of number.

use num_bigint::BigInt;

use crate::base::{Integer, Rational, Result, limits};
use crate::numeric::special::LN_ROOT_TAU;
use crate::numeric::stirling::{ln_beta, ln_factorial, ln_ways};
use crate::symbolic::expr::{Expr, Function};

pub(crate) enum Factor<N> {
    /// A number that is not negative.
    Plain(N),
    /// The reciprocal of a positive number.
    Over(N),
    /// `baseᵉˣᵖᵒⁿᵉⁿᵗ`, where `0⁰` is 1.
    Power(N, N),
    /// `(1 - p)ᵉˣᵖᵒⁿᵉⁿᵗ`. It is kept apart since a small `p` is lost in a double's `1 - p`.
    Complement(N, N),
    /// `exp (-x)`
    Decay(N),
    /// `(a + b)! / (a! b!)`. It comes after powers with these exponents, whose size limits its own.
    Ways(N, N),
    /// `1 / n!`
    OverFactorial(N),
    /// `1 / Γ(x)`
    OverGamma(N),
    /// `1 / B(a, b)`. It too comes after the powers.
    OverBeta(N, N),
    /// The Gaussian density at a distance from the mean, with a variance.
    Bell(N, N),
}

use Factor::*;

impl Factor<Expr> {
    pub fn expr(self) -> Expr {
        let ln_factorial = |n: &Expr| (n + Expr::from(1)).ln_gamma();
        match self {
            Plain(x) => x,
            Over(x) => x.pow(-1),
            Power(base, exponent) => base.binary(Function::Power, &exponent),
            Complement(p, exponent) => p.complement().binary(Function::Power, &exponent),
            Decay(x) => (-&x).exp(),
            Ways(a, b) => (ln_factorial(&(&a + &b)) - ln_factorial(&a) - ln_factorial(&b)).exp(),
            OverFactorial(n) => (-&ln_factorial(&n)).exp(),
            OverGamma(x) => (-&x.ln_gamma()).exp(),
            OverBeta(a, b) => ((&a + &b).ln_gamma() - a.ln_gamma() - b.ln_gamma()).exp(),
            Bell(distance, variance) => distance.binary(Function::Bell, &variance),
        }
    }
}

impl Factor<f64> {
    #[inline(always)]
    pub fn ln(self) -> f64 {
        match self {
            Plain(x) => x.ln(),
            Over(x) => -x.ln(),
            Power(_, 0.0) | Complement(_, 0.0) => 0.0,
            Power(base, exponent) => exponent * base.ln(),
            Complement(p, exponent) => exponent * (-p).ln_1p(),
            Decay(x) => -x,
            Ways(a, b) => ln_ways(a, b),
            OverFactorial(n) => -ln_factorial(n),
            OverGamma(x) => -libm::lgamma(x),
            OverBeta(a, b) => -ln_beta(a, b),
            Bell(distance, variance) => -(distance * distance / variance + variance.ln()) / 2.0 - LN_ROOT_TAU,
        }
    }
}

fn is_whole(x: &Rational) -> bool {
    x.words().map_or_else(|| x.big().is_integer(), |(_, denominator)| denominator == 1)
}

/// The number, which is whole.
pub(super) fn integer(x: &Rational) -> Integer {
    x.words().map_or_else(|| x.big().to_integer().into(), |(numerator, _)| (numerator as i64).into())
}

/// For a whole exponent that is not negative, unless the base is 1.
pub(super) fn exact_power(base: &Rational, exponent: &Rational) -> Result<Rational> {
    if base.is_zero() || *base == Rational::ONE {
        return Ok(if exponent.is_zero() { Rational::ONE } else { base.clone() });
    }
    // An exponent that does not fit is past the limit on digits in any case.
    let exponent = integer(exponent).to_usize().and_then(|n| u32::try_from(n).ok()).unwrap_or(u32::MAX);
    limits::check_bits((base.bits() - 1).saturating_mul(exponent.into()))?;
    Ok(base.pow(exponent))
}

fn exact_ways(a: &Rational, b: &Rational) -> Rational {
    let fewer = integer(a.min(b)).to_usize().expect("the powers bound both counts");
    let total = (a + b).big().to_integer();
    let ways = (0..fewer).fold(BigInt::from(1), |ways, taken| ways * (&total - taken) / (taken + 1));
    (&Integer::from(ways)).into()
}

fn ln_gamma(x: &Rational) -> f64 {
    // Near 0, Γ(x) is 1 / x.
    if x.to_f64() < f64::MIN_POSITIVE { -x.ln() } else { libm::lgamma(x.to_f64()) }
}

impl Factor<Rational> {
    /// Its exponent, if it is a power of 0.
    fn order_of_zero(&self) -> Option<&Rational> {
        match self {
            Plain(x) if x.is_zero() => Some(const { &Rational::ONE }),
            Power(base, exponent) if base.is_zero() => Some(exponent),
            Complement(p, exponent) if *p == Rational::ONE => Some(exponent),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.order_of_zero().is_some_and(Rational::is_positive)
    }

    pub fn is_infinite(&self) -> bool {
        self.order_of_zero().is_some_and(Rational::is_negative)
    }

    /// Whether it is known to be a fraction.
    pub fn is_fraction(&self) -> bool {
        match self {
            Plain(_) | Over(_) | Ways(..) => true,
            Power(_, exponent) | Complement(_, exponent) => is_whole(exponent),
            Decay(x) | OverFactorial(x) => x.is_zero(),
            OverGamma(x) => *x == Rational::ONE,
            OverBeta(a, b) => is_whole(a) && is_whole(b),
            Bell(..) => false,
        }
    }

    /// Its value, where [`Self::is_fraction`] holds.
    pub fn fraction(&self) -> Result<Rational> {
        let one = Rational::ONE;
        Ok(match self {
            Plain(x) => x.clone(),
            Over(x) => &one / x,
            Power(base, exponent) => exact_power(base, exponent)?,
            Complement(p, exponent) => exact_power(&(&one - p), exponent)?,
            Ways(a, b) => exact_ways(a, b),
            OverBeta(a, b) => &exact_ways(&(a - &one), &(b - &one)) * &(&(a + b) - &one),
            Decay(_) | OverFactorial(_) | OverGamma(_) | Bell(..) => one,
        })
    }

    /// Terms that add up to its logarithm, if it is neither 0 nor infinite. Each is right to a few units in its last
    /// place, or is not finite.
    pub fn ln_terms(&self) -> [f64; 3] {
        let one = Rational::ONE;
        let only = |term: f64| [term, 0.0, 0.0];
        let ln_factorial = |n: &Rational| ln_gamma(&(n + &one));
        match self {
            Plain(x) => only(x.ln()),
            Over(x) => only(-x.ln()),
            Power(_, exponent) | Complement(_, exponent) if exponent.is_zero() => only(0.0),
            Power(base, exponent) => only(exponent.to_f64() * base.ln()),
            Complement(p, exponent) => only(exponent.to_f64() * (&one - p).ln()),
            Decay(x) => only(-x.to_f64()),
            Ways(a, b) => [ln_factorial(&(a + b)), -ln_factorial(a), -ln_factorial(b)],
            OverFactorial(n) => only(-ln_factorial(n)),
            OverGamma(x) => only(-ln_gamma(x)),
            OverBeta(a, b) => [ln_gamma(&(a + b)), -ln_gamma(a), -ln_gamma(b)],
            Bell(distance, variance) => {
                [-(&distance.pow(2) / variance).to_f64() / 2.0, -variance.ln() / 2.0, -LN_ROOT_TAU]
            }
        }
    }
}
