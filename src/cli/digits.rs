//! A figure as a decimal, with no digit that its error does not support.

use std::f64::consts::LN_10;

use crate::base::{Claim, Rational};
use crate::infer::answer::Number;

const USUAL_DIGITS: i64 = 6;
/// What a double can be trusted for.
const MOST_DIGITS: i64 = 15;
/// Beyond this, a logarithm in a double no longer gives the usual digits of its number.
const LARGEST_LOGARITHM: f64 = 1e8;

/// A figure as it is shown.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Written {
    pub value: String,
    /// With its `±`, or empty.
    pub error: String,
}

impl Written {
    /// For a place with no room for errors, where a bare 0 would pass for a known value.
    pub fn alone(self) -> String {
        if self.value == "0" && !self.error.is_empty() { format!("0 {}", self.error) } else { self.value }
    }
}

/// A finite figure and its error, each to be multiplied by ten to the power `shift`.
#[derive(Clone, Copy)]
struct Scaled {
    value: f64,
    error: Option<f64>,
    shift: i64,
    /// Whether the error is meant to hold the true value, and so may only be rounded up.
    is_bound: bool,
}

/// The significant digits of a finite double with their point, and the power of ten of the first.
fn scientific(x: f64, digits: i64) -> (String, i64) {
    let text = format!("{x:.*e}", (digits - 1) as usize);
    let (mantissa, power) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), power.parse().unwrap_or(0))
}

fn leading_power(x: f64) -> i64 {
    scientific(x, 17).1
}

fn double(mantissa: impl std::fmt::Display, power: i64) -> f64 {
    format!("{mantissa}e{power}").parse().unwrap_or(f64::NAN)
}

/// A positive error as one digit and its power of ten.
fn one_digit(error: f64, rounds_up: bool) -> (u8, i64) {
    let (digit, power) = scientific(error.min(f64::MAX), 1);
    match digit.parse().unwrap_or(9) {
        digit if !rounds_up || double(digit, power) >= error => (digit, power),
        9 => (1, power + 1),
        digit => (digit + 1, power),
    }
}

/// A mantissa with its power of ten, whose digits are known down to the power `last`.
fn laid_out(mantissa: &str, power: i64, last: i64) -> String {
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    let (sign, digits) = mantissa.strip_prefix('-').map_or(("", mantissa), |digits| ("-", digits));
    let digits = digits.replace('.', "");
    match power {
        _ if digits.bytes().all(|digit| digit == b'0') => "0".to_owned(),
        -4..0 => trimmed(&format!("{sign}0.{}{digits}", "0".repeat((-power - 1) as usize))),
        // Zeros before the point would pass for digits.
        0.. if last <= 0 && (power < USUAL_DIGITS || digits.len() as i64 > power) => {
            let padded = format!("{digits:0<width$}", width = power as usize + 1);
            let (whole, fraction) = padded.split_at(power as usize + 1);
            trimmed(&format!("{sign}{whole}.{fraction}"))
        }
        _ => format!("{}e{power}", trimmed(mantissa)),
    }
}

impl Scaled {
    /// The value to the nearest multiple of ten to the power `last`, as a mantissa and its power.
    fn rounded_at(self, last: i64) -> (String, i64) {
        match leading_power(self.value) - last + 1 {
            digits @ 1.. => scientific(self.value, digits),
            _ if self.value.abs() > double(0.5, last) => (self.value.signum().to_string(), last),
            _ => ("0".to_owned(), 0),
        }
    }

    fn written(self, digits: i64) -> Written {
        let usual_last =
            if self.value == 0.0 { i64::MIN / 2 } else { leading_power(self.value) + 1 - digits };
        let text = |last: i64| {
            let (mantissa, power) =
                if self.value == 0.0 { ("0".to_owned(), 0) } else { self.rounded_at(last) };
            laid_out(&mantissa, power + self.shift, last + self.shift)
        };
        let Some(error) = self.error else {
            return Written { value: text(usual_last), error: String::new() };
        };
        let (mut digit, mut last) = one_digit(error, self.is_bound);
        // Where the error decides the last digit, a bound must also cover the rounding to that digit.
        while self.is_bound && last >= usual_last {
            let (mantissa, power) = self.rounded_at(last);
            let rounding = (double(mantissa, power) - self.value).abs().min(double(0.5, last));
            let wider = one_digit(error + rounding, true);
            let is_settled = wider.1 <= last;
            (digit, last) = if wider.1 < last { (1, last) } else { wider };
            if is_settled {
                break;
            }
        }
        Written { value: text(last.max(usual_last)), error: format!("± {digit}e{}", last + self.shift) }
    }
}

fn plain(text: &str) -> Written {
    Written { value: text.to_owned(), error: String::new() }
}

/// A number that is known by its logarithm, and by a bound on that logarithm's error.
pub(super) fn from_logarithm(logarithm: f64, error: Option<f64>) -> Written {
    if !(logarithm.abs() <= LARGEST_LOGARITHM && error.is_none_or(|error| error < 0.5)) {
        let Written { value, error } = figure(&Number::within(logarithm, error, Claim::Proved));
        return plain(&format!("exp({})", format!("{value} {error}").trim_end()));
    }
    let shift = (logarithm / LN_10).floor();
    let value = (logarithm - shift * LN_10).exp();
    let error = error.map(|error| value * (error.abs() + f64::EPSILON * (1.0 + logarithm.abs())).exp_m1());
    Scaled { value, error, shift: shift as i64, is_bound: true }.written(USUAL_DIGITS)
}

fn with_digits(number: &Number, digits: i64) -> Written {
    let (value, is_bound) = (number.float, number.claim() != Some(Claim::Standard));
    let scaled = |error| Scaled { value, error, shift: 0, is_bound }.written(digits);
    match (&number.exact, number.error) {
        (Some(exact), _) if exact.is_zero() || value.is_normal() => scaled(None),
        (Some(exact), _) => {
            let sign = if exact.is_negative() { "-" } else { "" };
            plain(&format!("{sign}{}", from_logarithm(exact.abs().ln(), None).value))
        }
        (None, error) if value.is_nan() || error.is_some_and(|error| !error.is_finite()) => plain("unknown"),
        _ if value.is_infinite() => plain(if value > 0.0 { "> 1e308" } else { "< -1e308" }),
        // Below the normal doubles, digits are lost without a trace.
        (None, Some(error)) if !value.is_normal() => scaled(Some(error.max(f64::MIN_POSITIVE))),
        (None, Some(error)) => scaled((error > 0.0).then_some(error)),
        (None, None) if value.is_subnormal() => scaled(Some(f64::MIN_POSITIVE)),
        (None, None) => scaled(None),
    }
}

pub(super) fn figure(number: &Number) -> Written {
    with_digits(number, USUAL_DIGITS)
}

/// A probability that is known to be positive.
pub(super) fn probability(number: &Number) -> Written {
    let is_lost = number.exact.is_none() && number.float + number.error.unwrap_or(0.0) < f64::MIN_POSITIVE;
    if is_lost { plain("< 3e-308") } else { figure(number) }
}

/// A place within a distribution of this width. Far from 0 it takes more digits than usual to tell such places apart.
pub(super) fn place(number: &Number, width: f64) -> Written {
    let is_comparable = width.is_normal() && number.float.is_normal();
    let needed = if is_comparable { leading_power(number.float) - leading_power(width) + 3 } else { 0 };
    with_digits(number, needed.clamp(USUAL_DIGITS, MOST_DIGITS))
}

/// One digit that is no less than a finite error.
pub(super) fn upper_bound(error: f64) -> String {
    let (digit, power) = one_digit(error, true);
    if digit == 0 { "0".to_owned() } else { format!("{digit}e{power}") }
}

/// An end of a range of this width, to a tenth of that width or finer.
pub(super) fn end(end: f64, width: f64) -> String {
    let blur = Some(width / 10.0).filter(|blur| blur.is_normal());
    with_digits(
        &Number::within(end, blur, Claim::Standard),
        if blur.is_some() { MOST_DIGITS } else { USUAL_DIGITS },
    )
    .value
}

/// The square root of a variance, with its fraction if it has one.
pub(super) fn deviation(variance: &Number) -> (Option<Rational>, Written) {
    if let Some(root) = variance.exact.as_ref().and_then(Rational::exact_sqrt) {
        return (Some(root.clone()), figure(&root.into()));
    }
    let written = match &variance.exact {
        Some(exact) if !variance.float.is_normal() => from_logarithm(exact.abs().ln() / 2.0, None),
        _ if variance.float.is_nan() => plain("unknown"),
        _ if variance.float == f64::INFINITY => plain("> 1e154"),
        _ => {
            let root = variance.float.clamp(0.0, f64::MAX).sqrt();
            let error = variance.error.filter(|_| variance.exact.is_none()).map(|error| {
                let error = if variance.float.is_normal() { error } else { error + f64::MIN_POSITIVE };
                (error / root).min(error.sqrt()) + root * f64::EPSILON
            });
            figure(&Number::within(root, error, variance.claim().unwrap_or(Claim::Proved)))
        }
    };
    (None, written)
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn bounded(value: f64, error: f64) -> Number {
        Number::within(value, Some(error), Claim::Proved)
    }

    fn shown(written: Written) -> String {
        format!("{} {}", written.value, written.error).trim_end().to_owned()
    }

    /// Any bits, an edge of the doubles, or a number of ordinary size.
    fn any_double(rng: &mut Xoshiro256PlusPlus) -> f64 {
        let edges =
            [0.0, -0.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, f64::INFINITY, f64::NAN, 9.9999996, 0.95, 1e5];
        match rng.random_range(0..4) {
            0 => f64::from_bits(rng.random()),
            1 => edges[rng.random_range(0..edges.len())],
            _ => rng.random_range(-10.0..10.0) * 10_f64.powi(rng.random_range(-9..9)),
        }
    }

    #[test]
    fn any_figure_is_shown_within_its_error_and_to_no_finer_digit() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let fraction = |x: f64| Rational::from_f64(x).unwrap();
        for _ in 0..20_000 {
            let (value, error, width) =
                (any_double(&mut rng), any_double(&mut rng).abs(), any_double(&mut rng));
            let mut number = bounded(value, 1.0);
            number.error = Some(error);
            for other in
                [&number, &Number::approximate(value), &Number::within(value, Some(error), Claim::Standard)]
            {
                drop((
                    probability(other),
                    deviation(other),
                    place(other, width),
                    end(value, width),
                    from_logarithm(value, other.error),
                ));
            }
            if !(value.is_finite() && error.is_normal()) {
                continue;
            }
            let written = figure(&number);
            let context = format!("{value:e} ± {error:e} as {written:?}");
            let (read, allowed): (Rational, Rational) =
                (written.value.parse().unwrap(), written.error["± ".len()..].parse().unwrap());
            let unit: Rational = format!("1e{}", written.error.split_once('e').unwrap().1).parse().unwrap();
            assert!((&read / &unit).big().is_integer(), "{context}");
            // Six digits may be coarser than the error, and then their rounding is not part of it.
            let (off, of_six_digits) =
                ((&read - &fraction(value)).abs(), &fraction(value.abs()) * &Rational::new(1, 200_000));
            let slack = &allowed * &Rational::new(1, 1_000_000);
            assert!(&allowed + &slack >= fraction(error), "{context}");
            assert!(&off + &fraction(error) <= &allowed + &slack || off <= of_six_digits, "{context}");
        }
    }

    #[test]
    fn digits_follow_the_error() {
        for (value, error, text) in [
            (0.123456789, 1e-12, "0.123457 ± 1e-12"),
            (0.123456789, 2e-3, "0.123 ± 3e-3"),
            (123456.0, 2e3, "1.23e5 ± 3e3"),
            (999999.7, 1e-9, "1e6 ± 1e-9"),
            (-0.004, 0.25, "0 ± 3e-1"),
            (0.0, 5e-324, "0 ± 3e-308"),
        ] {
            assert_eq!(shown(figure(&bounded(value, error))), text);
        }
        assert_eq!(shown(figure(&Number::within(0.123456, Some(2.1e-3), Claim::Standard))), "0.123 ± 2e-3");
        assert_eq!(shown(place(&bounded(1_700_000_000.25, 1e-6), 0.1)), "1700000000.25 ± 1e-6");
    }

    #[test]
    fn a_figure_beyond_the_doubles_is_not_shown_as_0_or_infinity() {
        let fraction = |text: &str| Number::from(text.parse::<Rational>().unwrap());
        assert_eq!(shown(figure(&fraction("-2.5e-400"))), "-2.5e-400");
        assert_eq!(shown(deviation(&fraction("2e800")).1), "1.41421e400");
        assert_eq!(shown(probability(&bounded(0.0, 5e-324))), "< 3e-308");
        assert_eq!(shown(probability(&bounded(0.0, 1e-9))), "0 ± 1e-9");
        assert_eq!(shown(from_logarithm(-1000.0 * LN_10 + 2_f64.ln(), Some(1.2e-3))), "2e-1000 ± 3e-1003");
        assert_eq!(shown(from_logarithm(-5e17, Some(300.0))), "exp(-5e17 ± 3e2)");
    }
}
