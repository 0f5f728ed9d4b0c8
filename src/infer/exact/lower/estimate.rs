//! Irrational reals, as a fraction close to the value and a bound on its relative error.
//!
//! An operation runs exactly on the fractions. Its error comes from running it again with each estimate moved
//! by its own error, and it is refused where that could change a sign, a comparison or a domain check.

use std::f64::consts::LN_2;

use crate::base::{Constant, Distribution, Error, ErrorKind, Operator, Rational, Result, limits};
use crate::density::Term;
use crate::families::Logarithm;
use crate::numeric::interval::Interval;

/// A weight known less well than this is refused.
const WORST_ERROR: f64 = 1e-3;
/// An estimate's fraction is cut back to a double's worth of bits when it passes this many.
const LONGEST_BITS: u64 = 8192;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Estimate {
    pub value: Constant,
    /// The value is multiplied by two to this power, which keeps a far tail of a density short.
    pub exponent: i64,
    /// The bits of a double, so that estimates can be hashed.
    error_bits: u64,
    /// Tells apart irrational numbers that round alike, so that equal estimates are of one number.
    origin: usize,
}

impl From<Constant> for Estimate {
    fn from(value: Constant) -> Self {
        Self { value, exponent: 0, error_bits: 0, origin: 0 }
    }
}

fn undecided() -> Error {
    Error::new(
        ErrorKind::Unsupported,
        "the outcome here depends on more digits of an irrational number than are known",
    )
    .help("avoid comparing or subtracting nearly equal results of `exp`, `log`, `sqrt` and `pdf`")
}

fn power_of_two(exponent: i64) -> Result<Rational> {
    limits::check_bits(exponent.unsigned_abs())?;
    Ok(Rational::power_of_two(exponent))
}

impl Estimate {
    pub fn new(value: Rational, exponent: i64, error: f64) -> Self {
        Self { value: Constant::Real(value), exponent, error_bits: error.to_bits(), origin: 0 }
    }

    pub fn first_made_as(self, origin: usize) -> Self {
        Self { origin: if self.error() > 0.0 { origin } else { 0 }, ..self }
    }

    pub fn error(&self) -> f64 {
        f64::from_bits(self.error_bits)
    }

    /// The value with its exponent multiplied in.
    pub fn centre(&self) -> Result<Constant> {
        match &self.value {
            Constant::Real(value) if self.exponent != 0 => Ok((value * &power_of_two(self.exponent)?).into()),
            other => Ok(other.clone()),
        }
    }

    fn enclosed(enclosure: Interval) -> Result<Self> {
        let ((mantissa, exponent), error) = (enclosure.middle().parts(), enclosure.relative_width());
        match Rational::from_f64(mantissa) {
            _ if enclosure.is_zero() => Ok(Constant::Real(Rational::ZERO).into()),
            Some(centre) if error <= WORST_ERROR => Ok(Self::new(centre, exponent, error.max(f64::EPSILON))),
            _ => Err(undecided()),
        }
    }

    fn exponential(logarithm: Logarithm) -> Result<Self> {
        let (logarithm, error) = match logarithm {
            Logarithm::OfZero => return Ok(Constant::Real(Rational::ZERO).into()),
            Logarithm::OfInfinity => {
                return Err(Error::new(ErrorKind::Unsupported, "this density can be infinite")
                    .help("keep the point inside the support, away from its ends"));
            }
            Logarithm::Finite { logarithm, error } if error <= WORST_ERROR => (logarithm, error.exp_m1()),
            Logarithm::Finite { .. } => return Err(undecided()),
        };
        let exponent = if logarithm.abs() < 30.0 { 0.0 } else { (logarithm / LN_2).round() };
        let mantissa = Rational::from_f64((logarithm - exponent * LN_2).exp()).ok_or_else(undecided)?;
        Ok(Self::new(mantissa, exponent as i64, error))
    }
}

/// The result at exact operands in the operator's domain.
fn at_centre(operator: Operator, operands: &[Constant]) -> Result<Estimate> {
    match (operator.apply(operands), operator, operands) {
        (Err(error), ..) if error.kind() != ErrorKind::Unsupported => Err(error),
        (Ok(exact), ..) => Ok(exact.into()),
        (_, Operator::Exp, [Constant::Real(x)]) => Estimate::exponential(Logarithm::sum([x.to_f64()])),
        (_, Operator::Sqrt, [Constant::Real(x)]) => Estimate::exponential(Logarithm::sum([x.ln() / 2.0])),
        (_, Operator::Log, [Constant::Real(x)]) => {
            let logarithm =
                Rational::from_f64(x.ln()).filter(|_| x.ln().is_normal()).ok_or_else(undecided)?;
            Ok(Estimate::new(logarithm, 0, 16.0 * f64::EPSILON))
        }
        (_, Operator::Pdf(family), [parameters @ .., point]) => {
            Estimate::exponential(family.ln_pdf(parameters, point))
        }
        _ => Estimate::enclosed(Term::enclose(operator, operands)?),
    }
}

/// For each inexact operand, the operands with that one moved down and up by its error.
fn nudged(operands: &[&Estimate], centres: &[Constant]) -> Vec<[Vec<Constant>; 2]> {
    let both_ways = |(position, operand): (usize, &&Estimate)| {
        let step = &centres[position].number()?
            * &Rational::from_f64(operand.error()).filter(|error| !error.is_zero())?;
        let moved = |step: Rational| {
            let mut moved = centres.to_vec();
            moved[position] = centres[position].number().map(|centre| &centre + &step)?.into();
            Some(moved)
        };
        Some([moved(-&step)?, moved(step)?])
    };
    operands.iter().enumerate().filter_map(both_ways).collect()
}

/// `|moved − centre| / |centre|`, never rounded down to zero.
fn relative_change(centre: &Rational, moved: &Rational) -> f64 {
    match moved - centre {
        change if change.is_zero() => 0.0,
        _ if centre.is_zero() => f64::INFINITY,
        change => (&change / centre).abs().to_f64().max(f64::MIN_POSITIVE),
    }
}

/// `None` outside the operator's domain.
pub(super) fn apply(operator: Operator, operands: &[&Estimate]) -> Result<Option<Estimate>> {
    use Operator::*;
    match (operator, operands) {
        (Min | Max, [a, b]) if a == b => Ok(Some((*a).clone())),
        (_, [a, b])
            if a == b
                && a.error() > 0.0
                && operator.precedence().is_some()
                && !matches!(operator, Add | Multiply | Power) =>
        {
            at_centre(operator, &[Rational::ONE.into(), Rational::ONE.into()]).map(Some)
        }
        // Far tails are multiplied without writing out their powers of two.
        (Multiply | Divide, [a, b]) if a.exponent != 0 || b.exponent != 0 => {
            let [x, y] = [a, b].map(|operand| Estimate { exponent: 0, ..(*operand).clone() });
            let exponent = if operator == Multiply {
                a.exponent.checked_add(b.exponent)
            } else {
                a.exponent.checked_sub(b.exponent)
            };
            let exponent = exponent.filter(|exponent| exponent.abs() < 1 << 44).ok_or_else(undecided)?;
            let scaled = |result: Estimate| Estimate {
                exponent: if result.value.is_zero() { 0 } else { result.exponent + exponent },
                ..result
            };
            Ok(by_nudging(operator, &[&x, &y])?.map(scaled))
        }
        _ => by_nudging(operator, operands),
    }
}

fn by_nudging(operator: Operator, operands: &[&Estimate]) -> Result<Option<Estimate>> {
    let centres = operands.iter().map(|operand| operand.centre()).collect::<Result<Vec<_>>>()?;
    let (nudges, is_defined) = (nudged(operands, &centres), operator.is_defined(&centres));
    if nudges.iter().flatten().any(|moved| operator.is_defined(moved) != is_defined) {
        return Err(undecided());
    }
    // Between two nudges there may lie a whole exponent, or much of a wave.
    let is_blurred = match (operator, &centres[..]) {
        (Operator::Power, [Constant::Real(base), _]) => base.is_negative() && operands[1].error() > 0.0,
        (Operator::Sin | Operator::Cos | Operator::Tan, [angle]) => {
            !nudges.is_empty() && angle.to_f64().abs() * operands[0].error() > WORST_ERROR
        }
        _ => false,
    };
    if is_blurred {
        return Err(undecided());
    }
    if !is_defined {
        return Ok(None);
    }
    let result = at_centre(operator, &centres)?;
    if nudges.is_empty() {
        return Ok(Some(result));
    }
    if operator.is_stepped() {
        let is_level =
            nudges.iter().flatten().all(|moved| operator.apply(moved).is_ok_and(|it| it == result.value));
        return is_level.then_some(Some(result)).ok_or_else(undecided);
    }
    let Some(centre) = result.value.number() else {
        // A comparison is decided when the difference is known not to be zero.
        return difference_is_known(&centres, &nudges).then_some(Some(result)).ok_or_else(undecided);
    };
    let mut error = result.error();
    for pair in &nudges {
        let change = |moved: &Vec<Constant>| {
            let other = at_centre(operator, moved)?;
            let value = &other.value.number().ok_or_else(undecided)?
                * &power_of_two(other.exponent - result.exponent)?;
            Ok(relative_change(&centre, &value) + other.error() + result.error())
        };
        error += 1.01 * f64::max(change(&pair[0])?, change(&pair[1])?);
    }
    if error > WORST_ERROR {
        return Err(undecided());
    }
    if error > 0.0 && centre.bits() > LONGEST_BITS {
        let (mantissa, exponent) = centre.to_wide();
        let short = Rational::from_f64(mantissa).ok_or_else(undecided)?;
        return Ok(Some(Estimate::new(short, exponent + result.exponent, error + f64::EPSILON)));
    }
    Ok(Some(Estimate::new(centre, result.exponent, error)))
}

fn difference_is_known(centres: &[Constant], nudges: &[[Vec<Constant>; 2]]) -> bool {
    let difference =
        |pair: &[Constant]| pair[0].number().zip(pair[1].number()).map_or(Rational::ZERO, |(a, b)| &a - &b);
    nudges.iter().map(|pair| relative_change(&difference(centres), &difference(&pair[0]))).sum::<f64>() < 0.5
}

/// The masses of a distribution, which are none if it is invalid, and a bound on their relative error.
pub(super) fn masses(
    family: Distribution,
    parameters: &[&Estimate],
) -> Result<(Vec<(Constant, Rational)>, f64)> {
    let centres = parameters.iter().map(|parameter| parameter.centre()).collect::<Result<Vec<_>>>()?;
    let (masses, mut error) = (family.masses(&centres, limits::SUPPORT)?, 0.0);
    for pair in nudged(parameters, &centres) {
        let mut worst: f64 = 0.0;
        for moved in pair {
            let moved = family.masses(&moved, limits::SUPPORT)?;
            if moved.len() != masses.len() {
                return Err(undecided());
            }
            worst = masses
                .iter()
                .zip(&moved)
                .map(|(own, other)| relative_change(&own.1, &other.1))
                .fold(worst, f64::max);
        }
        error += 1.01 * worst;
    }
    if error > WORST_ERROR { Err(undecided()) } else { Ok((masses, error)) }
}
