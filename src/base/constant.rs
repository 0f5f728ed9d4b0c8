//! The constants of the language.

use std::fmt;

use super::{BaseType, Integer, Rational, decimal};

/// A bool, an int or an exact real.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    /// `true` or `false`.
    Bool(bool),
    /// An unbounded integer.
    Int(Integer),
    /// A real that is a fraction.
    Real(Rational),
}

impl Constant {
    /// The value that `observe` keeps: `true`, `0` or `0.0`.
    pub(crate) fn zero(base: BaseType) -> Self {
        match base {
            BaseType::Bool => Self::Bool(true),
            BaseType::Int => Self::Int(Integer::ZERO),
            BaseType::Real => Self::Real(Rational::ZERO),
        }
    }

    pub(crate) fn index(index: usize) -> Self {
        Self::from(index as i64)
    }

    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Self::Bool(holds) => *holds,
            Self::Int(n) => n.is_zero(),
            Self::Real(r) => r.is_zero(),
        }
    }

    pub(crate) fn base_type(&self) -> BaseType {
        match self {
            Self::Bool(_) => BaseType::Bool,
            Self::Int(_) => BaseType::Int,
            Self::Real(_) => BaseType::Real,
        }
    }

    /// The position that an int names in an array of this length.
    pub(crate) fn position(&self, length: usize) -> Option<usize> {
        match self {
            Self::Int(n) => n.to_usize().filter(|&position| position < length),
            _ => None,
        }
    }

    /// An int or a real as a fraction.
    pub(crate) fn number(&self) -> Option<Rational> {
        match self {
            Self::Bool(_) => None,
            Self::Int(n) => Some(n.into()),
            Self::Real(r) => Some(r.clone()),
        }
    }

    /// The nearest double. A bool is 0 or 1.
    pub(crate) fn to_f64(&self) -> f64 {
        self.number().map_or_else(|| f64::from(self.is_zero()), |number| number.to_f64())
    }

    pub(crate) fn bits(&self) -> u64 {
        match self {
            Self::Bool(_) => 1,
            Self::Int(n) => n.bits(),
            Self::Real(r) => r.bits(),
        }
    }
}

impl From<bool> for Constant {
    fn from(holds: bool) -> Self {
        Self::Bool(holds)
    }
}

impl From<i64> for Constant {
    fn from(n: i64) -> Self {
        Self::Int(n.into())
    }
}

impl From<Integer> for Constant {
    fn from(n: Integer) -> Self {
        Self::Int(n)
    }
}

impl From<Rational> for Constant {
    fn from(r: Rational) -> Self {
        Self::Real(r)
    }
}

/// Beyond this, a fraction is shorter than its decimals, which could even pass the limit on digits.
const MOST_PLACES: u32 = 1_000;

/// Fun syntax. A real whose decimals never end is written as a division.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(holds) => holds.fmt(f),
            Self::Int(n) => n.fmt(f),
            Self::Real(r) => match decimal::terminating(r, MOST_PLACES) {
                Some(text) => f.write_str(&text),
                None => write!(f, "{}.0 / {}.0", r.big().numer(), r.big().denom()),
            },
        }
    }
}
