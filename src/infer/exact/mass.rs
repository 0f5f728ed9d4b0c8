//! A mass in either kind of number.

use super::arithmetic::doubles::Wide;
use super::solve::Masses;
use crate::base::Rational;

/// A mass as the engine computed it. Exact ones are mostly whole numbers, over a denominator that they share.
#[derive(Clone)]
pub(super) enum Mass {
    Exact(Rational),
    Rounded(Wide),
}

impl Mass {
    pub fn at(masses: &Masses, cell: usize) -> Self {
        match masses {
            Masses::Exact(cells) => Self::Exact(cells[cell].clone()),
            Masses::Rounded(cells) => Self::Rounded(cells[cell]),
        }
    }

    /// A rounded mass has no denominator, and stays as it is.
    pub fn over(self, denominator: &Rational) -> Self {
        if let Self::Exact(mass) = &self { Self::Exact(mass / denominator) } else { self }
    }

    pub fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => Self::Exact(a + b),
            _ => Self::Rounded(self.wide().plus(other.wide())),
        }
    }

    pub fn wide(&self) -> Wide {
        match self {
            Self::Exact(mass) => mass.into(),
            Self::Rounded(mass) => *mass,
        }
    }
}
