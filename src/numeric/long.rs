//! Balls of long floats, for what doubles lose: a small difference of large numbers.

use std::sync::LazyLock;

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::enclosure::Enclosure;
use super::interval::Interval;
use super::wide::Toward::{Down, Up};
use super::wide::Wide;
use crate::base::{Rational, effort};

type Float = FBig<HalfEven, 2>;

const BITS: usize = 256;
/// Each operation of `dashu-float` is taken to be right to all but the last four bits.
const OPERATION_ERROR_BITS: i64 = BITS as i64 - 4;
/// Stirling's series is used from this argument on, with this many terms.
const STIRLING_START: f64 = 64.0;
const STIRLING_TERMS: usize = 24;
/// What an elementary function counts as, in the steps of a budget.
const FUNCTION_STEPS: u64 = 2_000;

/// A number that no ball can hold, such as an infinite one, stays an interval.
#[derive(Clone, Debug)]
pub(crate) enum Long {
    Ball { centre: Float, radius: Wide },
    Coarse(Interval),
}

fn float(significand: IBig, exponent: i64) -> Float {
    Float::from_parts(significand, exponent as isize).with_precision(BITS).value()
}

fn enclosed(number: &Float) -> Interval {
    let (significand, exponent) = (number.repr().significand(), number.repr().exponent() as i64);
    let dropped = significand.bit_len().saturating_sub(52);
    let top = i64::try_from(significand >> dropped).expect("52 bits fit a word");
    let end = |top: i64, toward| Wide::shifted(top as f64, exponent + dropped as i64, toward);
    Interval { low: end(top, Down), high: end(top + i64::from(dropped > 0), Up) }
}

fn whole(number: &num_bigint::BigInt) -> Long {
    Long::rounded(float(IBig::from_le_bytes(&number.to_signed_bytes_le()), 0), Wide::ZERO)
}

/// `B₂ₖ / (2k (2k - 1))` from `k = 1`.
static STIRLING: LazyLock<Vec<Long>> = LazyLock::new(|| {
    // Akiyama and Tanigawa's triangle gives the Bernoulli numbers.
    let (mut row, mut coefficients) = (Vec::<Rational>::new(), Vec::new());
    for n in 0..=2 * STIRLING_TERMS as i64 {
        row.push(Rational::new(1, n + 1));
        for j in (1..=n as usize).rev() {
            row[j - 1] = &(&row[j - 1] - &row[j]) * &(j as i64).into();
        }
        if n > 0 && n % 2 == 0 {
            coefficients.push(Long::of_fraction(&(&row[0] / &(n * (n - 1)).into())));
        }
    }
    coefficients
});

static LN_ROOT_TAU: LazyLock<Long> = LazyLock::new(|| {
    let factorial = (2..STIRLING_START as u32)
        .fold(Long::of_double(1.0), |product, k| product.times(&Long::of_double(k.into())));
    factorial.ln().minus(&Long::of_double(STIRLING_START).stirling())
});

impl Long {
    fn rounded(centre: Float, radius: Wide) -> Self {
        effort::add(8);
        let rounding = enclosed(&centre).magnitude() * Wide::shifted(1.0, -OPERATION_ERROR_BITS, Up);
        match radius + rounding {
            radius if radius.is_finite() => Self::Ball { centre, radius },
            _ => Self::Coarse(Interval::ALL),
        }
    }

    /// The image under a function whose slope on the ball has a known bound. `None` leaves it to intervals.
    fn mapped(
        &self,
        function: impl Fn(&Float) -> Float,
        slope: impl Fn(Interval) -> Option<Interval>,
        coarse: impl Fn(Interval) -> Interval,
    ) -> Self {
        let range = self.real_part();
        match (self, slope(range)) {
            (Self::Ball { centre, radius }, Some(slope))
                if *radius < range.magnitude().max(Wide::ONE) * 1e-6 =>
            {
                Self::rounded(function(centre), *radius * slope.magnitude())
            }
            _ => Self::Coarse(coarse(range)),
        }
    }

    /// The image under a function whose slope is at most 1. Reducing an extreme argument would take too many digits.
    fn circular(&self, function: fn(&Float) -> Float, coarse: fn(Interval) -> Interval) -> Self {
        effort::add(FUNCTION_STEPS);
        let is_moderate = |range: Interval| range.magnitude() < 1e60 && range.magnitude() > 1e-60;
        self.mapped(function, |range| is_moderate(range).then_some(Interval::ONE), coarse)
    }

    /// `ln x` is `2 (u + u³ / 3 + u⁵ / 5 + …)` for `u = (x - 1) / (x + 1)`, which is quick where `u` is small.
    fn ln_near_one(&self) -> Self {
        let one = Self::of_double(1.0);
        let u = self.minus(&one).times(&self.plus(&one).power(-1));
        let (square, mut power, mut sum) = (u.power(2), u.clone(), u.clone());
        for odd in (3..).step_by(2).take(BITS / 20) {
            power = power.times(&square);
            if power.real_part().magnitude() <= u.real_part().magnitude() * 1e-75 {
                break;
            }
            sum = sum.plus(&power.times(&Self::of_double(f64::from(odd)).power(-1)));
        }
        let sum = sum.plus(&Self::of_interval(Interval::within(power.real_part().magnitude())));
        sum.plus(&sum)
    }

    /// Stirling's series without its constant. The last term bounds what is left out.
    fn stirling(&self) -> Self {
        let (inverse, inverse_square) = (self.power(-1), self.power(-2));
        let (last, others) = STIRLING.split_last().expect("there are terms");
        let rest = Self::of_interval(last.real_part() * Interval::UNIT);
        let series = others.iter().rev().fold(rest, |sum, term| sum.times(&inverse_square).plus(term));
        self.minus(&Self::of_double(0.5)).times(&self.ln()).minus(self).plus(&series.times(&inverse))
    }
}

impl Enclosure for Long {
    /// It counts its own work.
    const COST: u64 = 0;

    fn of_interval(interval: Interval) -> Self {
        let middle = interval.middle();
        let (mantissa, exponent) = middle.parts();
        if !interval.is_bounded() || interval.is_zero() || exponent.abs() > 1 << 50 {
            return Self::Coarse(interval);
        }
        let (fraction, shift) = libm::frexp(mantissa);
        let centre = float(((fraction * 2_f64.powi(53)) as i64).into(), exponent + i64::from(shift) - 53);
        Self::Ball { centre, radius: interval.reach_from(middle) }
    }

    fn of_fraction(fraction: &Rational) -> Self {
        let (range, ratio) = (Interval::of(fraction), fraction.big());
        if range.low == range.high {
            return Self::of_interval(range);
        }
        whole(ratio.numer()).times(&whole(ratio.denom()).power(-1))
    }

    fn of_constant(_: Interval, precise: impl FnOnce() -> Self) -> Self {
        precise()
    }

    fn meet(&self, other: &Self) -> Self {
        let doubt = |long: &Self| match long {
            Self::Ball { radius, .. } => *radius,
            Self::Coarse(interval) => interval.width(),
        };
        if doubt(other) < doubt(self) { other } else { self }.clone()
    }

    fn ln_root_tau() -> Self {
        LN_ROOT_TAU.clone()
    }

    fn real_part(&self) -> Interval {
        match self {
            Self::Ball { centre, radius } => enclosed(centre) + Interval::within(*radius),
            Self::Coarse(interval) => *interval,
        }
    }

    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Ball { centre: a, radius: r }, Self::Ball { centre: b, radius: s }) => {
                let ([x, y], negligible) = ([a, b].map(|centre| enclosed(centre).magnitude()), 1e-90);
                match () {
                    () if y < x * negligible => Self::Ball { centre: a.clone(), radius: *r + *s + y },
                    () if x < y * negligible => Self::Ball { centre: b.clone(), radius: *r + *s + x },
                    () => Self::rounded(a + b, *r + *s),
                }
            }
            (Self::Ball { centre, radius }, Self::Coarse(small))
            | (Self::Coarse(small), Self::Ball { centre, radius })
                if small.magnitude() < enclosed(centre).magnitude() * 1e-16 =>
            {
                Self::Ball { centre: centre.clone(), radius: *radius + small.magnitude() }
            }
            _ => Self::of_interval(self.real_part() + other.real_part()),
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Ball { centre: a, radius: r }, Self::Ball { centre: b, radius: s })
                if (a.repr().exponent() + b.repr().exponent()).abs() < 1 << 50 =>
            {
                Self::rounded(a * b, *r * other.real_part().magnitude() + *s * enclosed(a).magnitude())
            }
            _ => Self::Coarse(self.real_part() * other.real_part()),
        }
    }

    fn power(&self, exponent: i32) -> Self {
        match exponent {
            -1 => self.mapped(
                |centre| float(IBig::ONE, 0) / centre,
                |range| range.is_positive().map(|_| range.power(-2)),
                Interval::reciprocal,
            ),
            ..0 => self.power(-exponent).power(-1),
            0 => Self::of_double(1.0),
            1 => self.clone(),
            _ if self.real_part().holds_zero() => Self::Coarse(self.real_part().power(exponent)),
            _ if exponent % 2 == 0 => self.times(self).power(exponent / 2),
            _ => self.power(exponent - 1).times(self),
        }
    }

    fn exp(&self) -> Self {
        if self.real_part().magnitude() < 1e-40 {
            let rest = Self::of_interval(Interval::UNIT * self.real_part().square());
            return Self::of_double(1.0).plus(self).plus(&rest);
        }
        effort::add(FUNCTION_STEPS);
        self.mapped(Float::exp, |range| (range.magnitude() < 1e14).then(|| range.exp()), Interval::exp)
    }

    fn ln(&self) -> Self {
        if (self.real_part() - 1.0).magnitude() < 1e-3 {
            return self.ln_near_one();
        }
        effort::add(FUNCTION_STEPS);
        self.mapped(Float::ln, |range| range.low.is_positive().then(|| range.reciprocal()), Interval::ln)
    }

    fn sqrt(&self) -> Self {
        let slope = |range: Interval| range.low.is_positive().then(|| range.sqrt().reciprocal());
        self.mapped(Float::sqrt, slope, Interval::sqrt)
    }

    fn sin(&self) -> Self {
        self.circular(Float::sin, Interval::sin)
    }

    fn cos(&self) -> Self {
        self.circular(Float::cos, Interval::cos)
    }

    fn atan(&self) -> Self {
        self.circular(Float::atan, Interval::atan)
    }

    fn ln_gamma(&self) -> Self {
        let range = self.real_part();
        if !range.low.is_positive() || range.relative_width() > 1e-6 {
            return Self::Coarse(range.ln_gamma());
        }
        let (mut argument, mut passed) = (self.clone(), Self::of_double(1.0));
        if range.low >= STIRLING_START {
            return argument.stirling().plus(&LN_ROOT_TAU);
        }
        while argument.real_part().low < STIRLING_START {
            (passed, argument) = (passed.times(&argument), argument.plus(&Self::of_double(1.0)));
        }
        argument.stirling().plus(&LN_ROOT_TAU).minus(&passed.ln())
    }
}
