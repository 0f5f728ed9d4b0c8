//! The functions that an expression can call, and the cases in which a call is something simpler.

use std::cmp::Ordering;

use super::{Expr, Fault, Kind};
use crate::base::{Integer, Rational};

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
}

use Function::*;

impl Function {
    pub fn is_piecewise(self) -> bool {
        matches!(self, Max | Test(_) | When)
    }
}

impl Expr {
    pub(crate) fn call(function: Function, arguments: &[Self]) -> Self {
        Self::simpler_call(function, arguments)
            .unwrap_or_else(|| Self::new(Kind::Call(function, arguments.into())))
    }

    fn simpler_call(function: Function, arguments: &[Self]) -> Option<Self> {
        let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
        let whole = |number: &Rational| Integer::from(number.big().to_integer());
        Some(match (function, first.kind(), last.constant()) {
            (Exp, _, Some(x)) if x.is_zero() => 1.into(),
            (Log, _, Some(x)) if *x == Rational::ONE => 0.into(),
            (Exp, Kind::Call(Log, inner), _) | (Log, Kind::Call(Exp, inner), _) => inner[0].clone(),
            (Log, _, Some(x)) if !x.is_positive() => Self::faulty(Fault::Domain),
            (Sqrt, _, Some(x)) if x.is_negative() => Self::faulty(Fault::Domain),
            (Sqrt, _, Some(x)) => x.exact_sqrt()?.into(),
            (Sqrt, Kind::Product(bases), _) if bases.iter().all(|(_, exponent)| exponent % 2 == 0) => {
                Self::product(bases.iter().map(|(base, exponent)| (base.clone(), exponent / 2))).abs()
            }
            (Power, _, Some(exponent)) if exponent.is_zero() => 1.into(),
            (Power, Kind::Constant(base), _) if *base == Rational::ONE => 1.into(),
            (Power, Kind::Constant(base), Some(exponent)) if base.is_zero() && exponent.is_positive() => {
                0.into()
            }
            (Quotient | Remainder, _, Some(divisor)) if divisor.is_zero() => Self::faulty(Fault::Domain),
            (Quotient, Kind::Constant(a), Some(b)) => Rational::from(&(&whole(a) / &whole(b))).into(),
            (Remainder, Kind::Constant(a), Some(b)) => Rational::from(&(&whole(a) % &whole(b))).into(),
            (Max, ..) => (if (first - last).constant()?.is_negative() { last } else { first }).clone(),
            (Test(relation), _, Some(x)) => i64::from(relation.holds(x.cmp(&Rational::ZERO))).into(),
            (When, Kind::Constant(holds), _) if !holds.is_zero() => last.clone(),
            (When, Kind::Constant(_), _) => 0.into(),
            (When, ..) if last.is_zero() || last.fault() == Some(Fault::Domain) => 0.into(),
            _ => return None,
        })
    }

    fn unary(&self, function: Function) -> Self {
        Self::call(function, std::slice::from_ref(self))
    }

    pub(crate) fn binary(&self, function: Function, other: &Self) -> Self {
        Self::call(function, &[self.clone(), other.clone()])
    }

    pub fn exp(&self) -> Self {
        self.unary(Exp)
    }

    pub fn log(&self) -> Self {
        self.unary(Log)
    }

    pub fn sqrt(&self) -> Self {
        self.unary(Sqrt)
    }

    pub fn ln_gamma(&self) -> Self {
        self.unary(LnGamma)
    }

    pub fn ln_phi(&self) -> Self {
        self.unary(LnPhi)
    }

    pub fn abs(&self) -> Self {
        self.binary(Max, &-self)
    }

    pub fn is(&self, relation: Relation) -> Self {
        self.unary(Test(relation))
    }

    /// `1 - self`, which for a bool is its negation.
    pub fn complement(&self) -> Self {
        Self::from(1) - self
    }
}
