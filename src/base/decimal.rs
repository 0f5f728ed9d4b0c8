//! Fractions to and from decimal text, without rounding.

use std::str::FromStr;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Error, ErrorKind, Integer, Rational, Result, limits};

fn not_a_number(text: &str) -> Error {
    Error::new(ErrorKind::Syntax, format!("`{}` is not a number", super::name::excerpt(text)))
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Ok(small) = text.parse::<i64>() {
            return Ok(small.into());
        }
        let digits = split_sign(text).1;
        if digits.is_empty() || !all_digits(digits) {
            return Err(not_a_number(text));
        }
        limits::check_digits(digits.len() as u64)?;
        text.parse::<BigInt>().map(Self::from).map_err(|_| not_a_number(text))
    }
}

impl FromStr for Rational {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((top, bottom)) = text.split_once('/') else { return parse_decimal(text) };
        let (top, bottom) = (parse_decimal(top.trim())?, parse_decimal(bottom.trim())?);
        if bottom.is_zero() { Err(not_a_number(text)) } else { Ok(&top / &bottom) }
    }
}

fn parse_decimal(text: &str) -> Result<Rational> {
    let (negative, unsigned) = split_sign(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let length = whole.len() + fraction.len();
    if length == 0 || !all_digits(whole) || !all_digits(fraction) {
        return Err(not_a_number(text));
    }
    let exponent = match exponent.parse::<Integer>() {
        Err(error) if error.kind() == ErrorKind::Syntax => return Err(not_a_number(text)),
        parsed => parsed?.to_i64().unwrap_or(i64::MAX),
    };
    limits::check_digits(exponent.unsigned_abs().saturating_add(length as u64))?;
    let scale = exponent - fraction.len() as i64;
    let magnitude = if length <= 18 && (-18..=0).contains(&scale) {
        let digits = whole.bytes().chain(fraction.bytes());
        Rational::new(digits.fold(0, |n, digit| n * 10 + i64::from(digit - b'0')), 10_i64.pow(-scale as u32))
    } else {
        let digits: BigInt = [whole, fraction].concat().parse().map_err(|_| not_a_number(text))?;
        let power = |exponent: i64| BigInt::from(10).pow(exponent.max(0) as u32);
        Rational::from_ratio(digits * power(scale), power(-scale))
    };
    Ok(if negative { -&magnitude } else { magnitude })
}

/// The fraction with a decimal point, such as `2.0` or `-0.125`, if its expansion ends within so many places.
pub(crate) fn terminating(fraction: &Rational, most_places: u32) -> Option<String> {
    // Most reals have a few places, and need no long numbers.
    if let Some((top, bottom)) = fraction.words()
        && let Some(places) =
            (1..=most_places.min(9)).find(|places| 10_u64.pow(*places).is_multiple_of(bottom as u64))
    {
        let (unit, sign) = (10_u128.pow(places), if top < 0 { "-" } else { "" });
        let scaled = top.unsigned_abs() * (unit / bottom as u128);
        return Some(format!("{sign}{}.{:02$}", scaled / unit, scaled % unit, places as usize));
    }
    let ratio = fraction.big();
    let twos = ratio.denom().trailing_zeros().unwrap_or(0);
    let odd = ratio.denom() >> twos;
    let fives = ((odd.bits() - 1) as f64 / 5_f64.log2()).ceil() as u32;
    if !odd.is_one() && BigInt::from(5).pow(fives) != odd {
        return None;
    }
    let places = (twos as u32).max(fives).max(1);
    if places > most_places {
        return None;
    }
    let scaled = ratio.numer().abs() * BigInt::from(10).pow(places) / ratio.denom();
    let digits = scaled.to_string();
    let padded = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
    let (whole, rest) = padded.split_at(padded.len() - places as usize);
    let sign = if fraction.is_negative() && !scaled.is_zero() { "-" } else { "" };
    Some(format!("{sign}{whole}.{rest}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_exact() {
        for (text, top, bottom) in [
            (".18", 9, 50),
            ("1.", 1, 1),
            ("1e-3", 1, 1000),
            ("-2.5E2", -250, 1),
            ("6/8", 3, 4),
            ("+7", 7, 1),
        ] {
            assert_eq!(text.parse::<Rational>().unwrap(), Rational::new(top, bottom), "{text}");
        }
    }

    #[test]
    fn malformed_and_huge_numbers_are_told_apart() {
        for text in ["", ".", "1e", "1/0", "1.2.3", "--1", "1_0"] {
            assert_eq!(text.parse::<Rational>().unwrap_err().kind(), ErrorKind::Syntax, "{text}");
        }
        for text in ["1e999999999", "1e-99999999999999999999999"] {
            assert_eq!(text.parse::<Rational>().unwrap_err().kind(), ErrorKind::Limit, "{text}");
        }
    }

    #[test]
    fn only_powers_of_two_and_five_terminate() {
        assert_eq!(terminating(&Rational::new(-1, 8), 3).unwrap(), "-0.125");
        assert_eq!(terminating(&Rational::new(2, 1), 3).unwrap(), "2.0");
        assert_eq!(terminating(&Rational::new(1, 15), 3), None);
        assert_eq!(terminating(&Rational::new(1, 16), 3), None);
        for exponent in 1..200 {
            let power = Rational::new(1, 5).pow(exponent);
            assert_eq!(terminating(&power, 200).unwrap().parse::<Rational>().unwrap(), power);
        }
    }
}
