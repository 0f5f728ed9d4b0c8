//! Where constants become doubles. One that doubles cannot hold is refused, and any that rounding may change is noted.

use smallvec::SmallVec;

use super::Lowering;
use super::form::Form;
use crate::base::{Constant, Distribution, Error, ErrorKind, Operator, Rational, Result};
use crate::density::Term;
use crate::families::Logarithm;

/// Doubles keep fractions of this many bits apart from each other.
const SHORT_BITS: u64 = 26;

pub(in crate::infer::ep) fn out_of_range() -> Error {
    Error::new(
        ErrorKind::Unsupported,
        "expectation propagation computes in doubles, and this is beyond their range",
    )
    .help("rescale the quantity, or use `--engine oracle`")
}

/// A double that must not have underflowed or overflowed.
pub(super) fn in_range(x: f64) -> Result<f64> {
    if x.is_normal() { Ok(x) } else { Err(out_of_range()) }
}

fn doubles(constants: &[Constant]) -> SmallVec<[f64; 3]> {
    constants.iter().map(Constant::to_f64).collect()
}

/// The logarithm of a mass or density, under valid parameters. It is infinite only where the true one is.
pub(super) fn ln_density(family: Distribution, parameters: &[Constant], point: &Constant) -> Result<f64> {
    let rounded = doubles(parameters);
    let in_doubles = || family.ln_density(&rounded, point.to_f64());
    if parameters.iter().chain([point]).all(|constant| constant.bits() <= SHORT_BITS) {
        return Ok(in_doubles());
    }
    match family.ln_pdf(parameters, point) {
        Logarithm::OfZero => Ok(f64::NEG_INFINITY),
        Logarithm::OfInfinity => Ok(f64::INFINITY),
        Logarithm::Finite { error, .. } if !error.is_finite() => Err(out_of_range()),
        Logarithm::Finite { logarithm, error } if error <= 1e-9 * (1.0 + logarithm.abs()) => Ok(logarithm),
        // The terms of large counts cancel, which the form for doubles avoids.
        Logarithm::Finite { logarithm, error } => {
            let careful = family.takes_doubles(&rounded).then(in_doubles);
            careful.filter(|careful| (careful - logarithm).abs() <= error + 1e-6).ok_or_else(out_of_range)
        }
    }
}

impl Lowering<'_> {
    pub(super) fn double(&mut self, constant: &Constant) -> Result<f64> {
        self.lowered.is_rounded |= constant.bits() > SHORT_BITS;
        if constant.number().is_some_and(|number| !number.is_zero()) {
            in_range(constant.to_f64())
        } else {
            Ok(constant.to_f64())
        }
    }

    /// The same for the known ones among operands that are about to meet a continuous value.
    pub(super) fn round_known<'f>(&mut self, operands: impl IntoIterator<Item = &'f Form>) -> Result<()> {
        operands.into_iter().try_for_each(|operand| match operand {
            Form::Known(known) => self.double(known).map(drop),
            _ => Ok(()),
        })
    }

    /// A double that is left when the variables of a real cancel.
    pub(super) fn left_over(&mut self, x: f64) -> Option<Constant> {
        self.lowered.blur.note_left_over(x);
        Rational::from_f64(x)
            .inspect(|known| self.lowered.is_rounded |= known.bits() > SHORT_BITS)
            .map(Constant::Real)
    }
}

/// The nearest double to an irrational result, which is never 0.
pub(super) fn irrational(operator: Operator, operands: &[Constant]) -> Result<Constant> {
    let near = match (operator, operands) {
        (Operator::Pdf(family), [parameters @ .., point]) => ln_density(family, parameters, point)?.exp(),
        (Operator::Log, [Constant::Real(x)]) => x.ln(),
        (Operator::Exp, [x]) => x.to_f64().exp(),
        (Operator::Sqrt, [x]) => in_range(x.to_f64())?.sqrt(),
        _ => Term::enclose(operator, operands)?.middle().to_f64(),
    };
    Rational::from_f64(in_range(near)?).map(Constant::Real).ok_or_else(out_of_range)
}
