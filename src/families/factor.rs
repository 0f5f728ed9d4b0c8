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
    /// `exp (-baseᵉˣᵖᵒⁿᵉⁿᵗ)`, for a positive exponent.
    PowerDecay(N, N),
    /// `(a + b)! / (a! b!)`
    Ways(N, N),
    /// The reciprocal of that.
    OverWays(N, N),
    /// `1 / n!`
    OverFactorial(N),
    /// `1 / Γ(x)`
    OverGamma(N),
    /// `1 / B(a, b)`
    OverBeta(N, N),
    /// The Gaussian density at a distance from the mean, with a variance.
    Bell(N, N),
    /// The density at a point of the exponential of a Gaussian, with that Gaussian's mean and variance.
    LogBell(N, N, N),
    /// `1 / ((1 + exp x) (1 + exp (-x)))`
    LogisticSlope(N),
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
            OverWays(a, b) => Ways(a, b).expr().pow(-1),
            PowerDecay(base, exponent) => (-&base.binary(Function::Power, &exponent)).exp(),
            LogBell(x, mean, variance) => (x.log() - mean).binary(Function::Bell, &variance) / x,
            LogisticSlope(x) => ((x.exp() + Expr::from(1)) * ((-&x).exp() + Expr::from(1))).pow(-1),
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
            PowerDecay(base, exponent) => -base.powf(exponent),
            Ways(a, b) => ln_ways(a, b),
            OverWays(a, b) => -ln_ways(a, b),
            LogBell(0.0, ..) => f64::NEG_INFINITY,
            LogBell(x, mean, variance) => ln_bell(x.ln() - mean, variance) - x.ln(),
            LogisticSlope(x) => ln_logistic_slope(x),
            OverFactorial(n) => -ln_factorial(n),
            OverGamma(x) => -libm::lgamma(x),
            OverBeta(a, b) => -ln_beta(a, b),
            Bell(distance, variance) => ln_bell(distance, variance),
        }
    }
}

#[inline]
fn ln_bell(distance: f64, variance: f64) -> f64 {
    -(distance * distance / variance + variance.ln()) / 2.0 - LN_ROOT_TAU
}

#[inline]
fn ln_logistic_slope(x: f64) -> f64 {
    -x.abs() - 2.0 * (-x.abs()).exp().ln_1p()
}

/// The number, which is whole.
pub(super) fn integer(x: &Rational) -> Integer {
    x.words().map_or_else(|| x.big().to_integer().into(), |(numerator, _)| (numerator as i64).into())
}

fn exact_ways(a: &Rational, b: &Rational) -> Result<Rational> {
    let (fewer, total) = (a.min(b), a + b);
    if fewer.is_positive() {
        // There are at least (total / fewer)^fewer.
        limits::check_bits((fewer.to_f64() * (&total / fewer).ln() * std::f64::consts::LOG2_E) as u64)?;
    }
    let (fewer, total) = (fewer.to_f64() as usize, total.big().to_integer());
    let ways = (0..fewer).fold(BigInt::from(1), |ways, taken| ways * (&total - taken) / (taken + 1));
    Ok((&Integer::from(ways)).into())
}

fn ln_gamma(x: &Rational) -> f64 {
    // Near 0, Γ(x) is 1 / x.
    if x.to_f64() < f64::MIN_POSITIVE { -x.ln() } else { libm::lgamma(x.to_f64()) }
}

impl Factor<Rational> {
    /// Its exponent, if it is a power of 0.
    fn order_of_zero(&self) -> Option<&Rational> {
        match self {
            Plain(x) | LogBell(x, ..) if x.is_zero() => Some(const { &Rational::ONE }),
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
            Plain(_) | Over(_) | Ways(..) | OverWays(..) => true,
            Power(_, exponent) | Complement(_, exponent) => exponent.is_whole(),
            Decay(x) | PowerDecay(x, _) | OverFactorial(x) | LogisticSlope(x) => x.is_zero(),
            OverGamma(x) => *x == Rational::ONE,
            OverBeta(a, b) => a.is_whole() && b.is_whole(),
            Bell(..) | LogBell(..) => false,
        }
    }

    /// Its value, where [`Self::is_fraction`] holds.
    pub fn fraction(&self) -> Result<Rational> {
        let one = Rational::ONE;
        Ok(match self {
            Plain(x) => x.clone(),
            Over(x) => &one / x,
            Power(base, exponent) => base.whole_power(exponent)?,
            Complement(p, exponent) => (&one - p).whole_power(exponent)?,
            Ways(a, b) => exact_ways(a, b)?,
            OverWays(a, b) => &one / &exact_ways(a, b)?,
            LogisticSlope(_) => Rational::new(1, 4),
            OverBeta(a, b) => &exact_ways(&(a - &one), &(b - &one))? * &(&(a + b) - &one),
            Decay(_) | OverFactorial(_) | PowerDecay(..) | OverGamma(_) | Bell(..) | LogBell(..) => one,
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
            OverWays(a, b) => [-ln_factorial(&(a + b)), ln_factorial(a), ln_factorial(b)],
            PowerDecay(base, _) if base.is_zero() => only(0.0),
            PowerDecay(base, exponent) => only(-(exponent.to_f64() * base.ln()).exp()),
            LogisticSlope(x) => only(ln_logistic_slope(x.to_f64())),
            LogBell(x, mean, variance) => {
                let score = (x.ln() - mean.to_f64()) * (-variance.ln() / 2.0).exp();
                [-score * score / 2.0 - LN_ROOT_TAU, -variance.ln() / 2.0, -x.ln()]
            }
            OverFactorial(n) => only(-ln_factorial(n)),
            OverGamma(x) => only(-ln_gamma(x)),
            OverBeta(a, b) => [ln_gamma(&(a + b)), -ln_gamma(a), -ln_gamma(b)],
            Bell(distance, variance) => {
                [-(&distance.pow(2) / variance).to_f64() / 2.0, -variance.ln() / 2.0, -LN_ROOT_TAU]
            }
        }
    }

    /// Where one step magnifies the rounding of another, the size of a term that would have as great an error.
    pub fn magnified_rounding(&self) -> f64 {
        match self {
            PowerDecay(base, exponent) if !base.is_zero() => {
                let logarithm = exponent.to_f64() * base.ln();
                logarithm.abs() * logarithm.exp()
            }
            LogBell(x, mean, variance) => {
                let (distance, size) = ((x.ln() - mean.to_f64()).abs(), x.ln().abs() + mean.to_f64().abs());
                let reach = distance + 4.0 * f64::EPSILON * size;
                reach * (size + distance * variance.ln().abs()) * (-variance.ln()).exp()
            }
            _ => 0.0,
        }
    }
}
