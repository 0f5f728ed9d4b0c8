//! Calls, and the cases in which one is something simpler.

use super::function::Function::{self, *};
use super::function::Relation;
use super::{Expr, Fault, Kind};
use crate::base::{Integer, Rational};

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
            (Both, Kind::Constant(_), _) => first.clone(),
            (Both, ..) if last.fault().is_some() => first.clone(),
            (When, Kind::Constant(holds), _) if !holds.is_zero() => last.clone(),
            (When, Kind::Constant(_), _) => 0.into(),
            (When, ..) if last.is_zero() || last.fault() == Some(Fault::Domain) => 0.into(),
            _ => return None,
        })
    }

    pub(crate) fn unary(&self, function: Function) -> Self {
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

    /// What it is the absolute value of, up to a sign.
    pub(crate) fn inside_abs(&self) -> Option<&Self> {
        let Kind::Call(Max, parts) = self.kind() else { return None };
        (parts[0].latents() == parts[1].latents() && (&parts[0] + &parts[1]).is_zero()).then(|| &parts[0])
    }

    pub fn is(&self, relation: Relation) -> Self {
        self.unary(Test(relation))
    }

    /// `1 - self`, which for a bool is its negation.
    pub fn complement(&self) -> Self {
        Self::from(1) - self
    }
}
