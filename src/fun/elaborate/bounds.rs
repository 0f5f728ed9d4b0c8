//! Whole numbers between which a variable lies on every run. They give a random length its greatest value.

use crate::base::{Constant, Distribution, Operator};

/// For a variable with several numbers in it, the bounds hold for them all. An infinite end is unknown.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub least: f32,
    pub greatest: f32,
}

/// Whole numbers up to this are exact in an `f32`, and no array could be much longer.
const LARGEST: f64 = 16_777_216.0;

impl Bounds {
    pub const ANY: Self = Self { least: f32::NEG_INFINITY, greatest: f32::INFINITY };
    pub const ZERO: Self = Self { least: 0.0, greatest: 0.0 };

    /// Widens the ends until they can be held.
    fn new(least: f64, greatest: f64) -> Self {
        Self {
            least: if least >= -LARGEST { least.min(LARGEST) as f32 } else { f32::NEG_INFINITY },
            greatest: if greatest <= LARGEST { greatest.max(-LARGEST) as f32 } else { f32::INFINITY },
        }
    }

    fn ends(self) -> (f64, f64) {
        (self.least.into(), self.greatest.into())
    }

    pub fn of(constant: &Constant) -> Self {
        match constant {
            Constant::Bool(_) => Self::ZERO,
            Constant::Int(n) => n.to_i64().map_or(Self::ANY, |n| Self::new(n as f64, n as f64)),
            Constant::Real(x) => x.words().map_or(Self::ANY, |(top, bottom)| {
                Self::new(top.div_euclid(bottom) as f64, -(-top).div_euclid(bottom) as f64)
            }),
        }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    pub fn of_sample(family: Distribution, parameters: &[Self]) -> Self {
        use Distribution::*;
        let greatest = |position: usize| parameters[position].ends().1.max(0.0);
        match family {
            Bernoulli => Self::ZERO,
            DiscreteUniform => Self::new(0.0, (greatest(0) - 1.0).max(0.0)),
            Binomial => Self::new(0.0, greatest(0)),
            Categorical => Self::new(0.0, parameters.len().saturating_sub(1) as f64),
            Hypergeometric => Self::new(0.0, greatest(1).min(greatest(2))),
            Poisson | Geometric | NegativeBinomial | Exponential | Gamma | GammaFromShapeAndRate => {
                Self::new(0.0, f64::INFINITY)
            }
            Beta => Self::new(0.0, 1.0),
            Uniform => parameters[0].hull(parameters[1]),
            _ => Self::ANY,
        }
    }

    pub fn of_operator(operator: Operator, operands: &[Self]) -> Self {
        use Operator::*;
        let ((a, b), (c, d)) = (operands[0].ends(), operands[operands.len() - 1].ends());
        let corners = |join: fn(f64, f64) -> f64| {
            // Zero times an unknown end is zero.
            let values = [join(a, c), join(a, d), join(b, c), join(b, d)]
                .map(|value| if value.is_nan() { 0.0 } else { value });
            Self::new(
                values.into_iter().fold(f64::INFINITY, f64::min).floor(),
                values.into_iter().fold(f64::NEG_INFINITY, f64::max).ceil(),
            )
        };
        match operator {
            Add => Self::new(a + c, b + d),
            Subtract => Self::new(a - d, b - c),
            Multiply => corners(|x, y| x * y),
            Divide if c > 0.0 || d < 0.0 => corners(|x, y| x / y),
            Remainder => {
                let below = (d.max(-c) - 1.0).max(0.0);
                Self::new(a.min(0.0).max(-below), b.max(0.0).min(below))
            }
            Negate => Self::new(-b, -a),
            Abs => Self::new(a.max(-b).max(0.0), b.max(-a)),
            Min => Self::new(a.min(c), b.min(d)),
            Max => Self::new(a.max(c), b.max(d)),
            Float | Int | Floor | Ceil | Round => operands[0],
            Sign | Sin | Cos | Tanh => Self::new(-1.0, 1.0),
            Pown if a >= 0.0 && c >= 0.0 => Self::new(0.0, b.max(1.0).powf(d).ceil()),
            ShiftLeft if a >= 0.0 => Self::new(0.0, b.max(1.0) * d.exp2()),
            ShiftRight if a >= 0.0 => Self::new(0.0, b),
            BitAnd if a >= 0.0 && c >= 0.0 => Self::new(0.0, b.min(d)),
            BitOr | BitXor if a >= 0.0 && c >= 0.0 => Self::new(0.0, b + d),
            Not | And | Or | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => Self::ZERO,
            _ => Self::ANY,
        }
    }

    /// The outcome of comparing numbers within these bounds, if it is always the same.
    pub fn compare(self, operator: Operator, other: Self) -> Option<bool> {
        use Operator::*;
        let are_apart = self.greatest < other.least || other.greatest < self.least;
        match operator {
            Less if self.greatest < other.least => Some(true),
            Less if self.least >= other.greatest => Some(false),
            Greater => other.compare(Less, self),
            LessEqual => other.compare(Less, self).map(|holds| !holds),
            GreaterEqual => self.compare(Less, other).map(|holds| !holds),
            Equal | NotEqual if are_apart => Some(operator == NotEqual),
            _ => None,
        }
    }
}
