//! Whether the rounding of constants keeps an answer from being exact, whatever the structure of the graph.

use std::f64::consts::FRAC_PI_2;

use super::super::family::Family;
use super::super::model::Outcome;
use super::form::Real;
use crate::base::{Constant, Operator};

/// Rounded constants that agree to this share are too close to compare or subtract.
const CLOSE: f64 = 1e-8;
/// The share of the narrowest width by which rounding may move a real.
const MOST_BLUR: f64 = 1e-6;

/// What rounding may have done to the model before any message is passed.
pub(in crate::infer::ep) struct Blur {
    /// Whether a double has been made a constant again, and whether rounding may have decided something about one.
    pub has_rounded_constant: bool,
    pub has_close_call: bool,
    /// The greatest constant in a sum, the least width of a noise, a region or a support, and the least factor by
    /// which a line without noise shrinks that.
    greatest_constant: f64,
    least_width: f64,
    least_factor: f64,
}

impl Blur {
    pub const NONE: Self = Self {
        has_rounded_constant: false,
        has_close_call: false,
        greatest_constant: 0.0,
        least_width: f64::INFINITY,
        least_factor: 1.0,
    };

    pub fn matters(&self) -> bool {
        self.has_close_call
            || self.greatest_constant * f64::EPSILON > MOST_BLUR * self.least_width * self.least_factor
    }

    pub(super) fn note_constant(&mut self, constant: f64) {
        self.greatest_constant = self.greatest_constant.max(constant.abs());
    }

    /// `x` is what remains of a real whose variables have cancelled.
    pub(super) fn note_left_over(&mut self, x: f64) {
        self.has_rounded_constant = true;
        self.has_close_call |= x.abs() < CLOSE * self.greatest_constant;
    }

    pub(super) fn note_factor(&mut self, real: &Real, outcome: Outcome) {
        if real.base.noise > 0.0 {
            self.least_width = self.least_width.min(real.base.noise.sqrt());
        } else {
            let greatest = real.base.terms.iter().map(|term| term.1.abs()).reduce(f64::max);
            match real.base.terms.iter().all(|term| term.0.family == Family::Gaussian) {
                true => self.least_factor = self.least_factor.min(greatest.unwrap_or(1.0)),
                false => self.least_width = self.least_width.min(greatest.unwrap_or(1.0) / 100.0),
            }
        }
        if let Outcome::In(region) = outcome {
            self.least_width = self.least_width.min(region.high - region.low);
        }
    }
}

/// Whether the rounding of an operand could change the result out of all proportion.
pub(super) fn is_close_call(operator: Operator, operands: &[Constant]) -> bool {
    let (Constant::Real(a), Some(Constant::Real(b))) = (&operands[0], operands.last()) else { return false };
    let (a, b) = (a.to_f64(), b.to_f64());
    let other = match operator {
        Operator::Add => -b,
        Operator::Log => 1.0,
        Operator::Floor | Operator::Ceil | Operator::Round | Operator::Int => (2.0 * a).round() / 2.0,
        Operator::Sin | Operator::Cos | Operator::Tan => (a / FRAC_PI_2).round() * FRAC_PI_2,
        Operator::Power if a < 0.0 => return true,
        _ if operator == Operator::Subtract || is_comparison(operator) => b,
        _ => return false,
    };
    a != 0.0 && (a - other).abs() <= CLOSE * a.abs()
}

pub(super) fn is_comparison(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual)
}
