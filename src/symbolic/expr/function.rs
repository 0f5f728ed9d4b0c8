//! The functions that an expression can call.

use std::cmp::Ordering;

/// How a number may stand to 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Relation {
    Positive,
    NotNegative,
    Zero,
    NotZero,
}

impl Relation {
    pub fn holds(self, sign: Ordering) -> bool {
        match self {
            Self::Positive => sign.is_gt(),
            Self::NotNegative => sign.is_ge(),
            Self::Zero => sign.is_eq(),
            Self::NotZero => sign.is_ne(),
        }
    }

    pub fn is_inequality(self) -> bool {
        matches!(self, Self::Positive | Self::NotNegative)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Exp,
    Log,
    Sqrt,
    /// The absolute value of a base, to any exponent. `0⁰` is 1.
    Power,
    /// The Gaussian density at a distance from the mean, with a variance.
    Bell,
    LnGamma,
    /// The derivative of that.
    Digamma,
    /// The logarithm of the standard Gaussian's distribution function.
    LnPhi,
    /// Division of ints, toward zero.
    Quotient,
    Remainder,
    Max,
    /// 1 where the relation holds, and otherwise 0.
    Test(Relation),
    /// The second argument where the first is 1. Elsewhere it is 0, even if the second has no value.
    When,
    /// `ln |x|` for an `x` that keeps one sign, as a term of a weight's logarithm with a natural coefficient.
    LnFactor,
    /// Two forms of one number, each of which is accurate where the other is not.
    Both,
    /// The first argument, which is known never to be above the second.
    AtMost,
    Sin,
    Cos,
    Atan,
    /// The standard Gaussian's distribution function.
    Phi,
    /// The same as [`Self::LnPhi`] for a term of any coefficient, which is not analytic where `Φ` is 0.
    LogOfPhi,
    Floor,
    /// The bits that two ints share.
    CommonBits,
    /// Its argument, a [`Self::Power`], which is worked out as a fraction once its parts are constants.
    Exactly,
}

impl Function {
    pub fn is_piecewise(self) -> bool {
        matches!(self, Self::Max | Self::Test(_) | Self::When | Self::Floor)
    }
}
