//! Conditions on latents, in one form each.

use num_bigint::BigInt;
use num_integer::Integer as _;

use crate::base::Rational;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Function, Kind, Latent, Relation};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bound {
    pub value: Rational,
    pub is_strict: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Low,
    High,
}

/// By [`Side`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bounds(pub [Option<Bound>; 2]);

impl Bounds {
    pub fn values(&self) -> [Option<&Rational>; 2] {
        self.0.each_ref().map(|bound| bound.as_ref().map(|bound| &bound.value))
    }

    pub fn is_open(&self) -> bool {
        self.0 == [None, None]
    }

    pub fn interval(&self) -> Interval {
        let [low, high] = self.values().map(|value| value.map_or(Interval::ALL, Interval::of));
        Interval { low: low.low, high: high.high }
    }

    pub fn constraints(&self, latent: Latent) -> impl Iterator<Item = Constraint> {
        self.0.iter().zip([1, -1]).filter_map(move |(bound, sign)| {
            let Bound { value, is_strict } = bound.as_ref()?;
            Some(Constraint {
                expr: (Expr::from(latent) - Expr::from(value.clone())).scaled(&sign.into()),
                relation: if *is_strict { Relation::Positive } else { Relation::NotNegative },
            })
        })
    }
}

/// An equation is always among ints, since one among reals is solved or has no mass.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Constraint {
    pub expr: Expr,
    pub relation: Relation,
}

pub(super) enum Judgement {
    /// Almost everywhere, or almost nowhere.
    Holds(bool),
    Open(Constraint),
}

/// Whether it is made of ints by the operations on ints.
pub(super) fn is_whole(expr: &Expr) -> bool {
    let is_integer = |number: &Rational| number.big().is_integer();
    !expr.holds(|kind| match kind {
        Kind::Constant(constant) => !is_integer(constant),
        Kind::Latent(latent) => !latent.is_integer,
        Kind::Sum(constant, terms) => {
            !terms.iter().map(|(_, factor)| factor).chain([constant]).all(is_integer)
        }
        Kind::Product(bases) => bases.iter().any(|(_, exponent)| *exponent < 0),
        other => {
            !matches!(other, Kind::Call(Function::Quotient | Function::Remainder | Function::CommonBits, _))
        }
    })
}

/// The positive multiple of an expression that constraints hold: whole coefficients among ints, and otherwise
/// a first coefficient of 1 or -1.
pub(super) fn standard_multiple(expr: &Expr) -> Expr {
    let Kind::Sum(_, terms) = expr.kind() else { return expr.clone() };
    let unit = if expr.is_continuous() {
        terms[0].1.abs()
    } else {
        let (top, bottom) =
            terms.iter().fold((BigInt::ZERO, BigInt::from(1)), |(top, bottom), (_, factor)| {
                (top.gcd(factor.big().numer()), bottom.lcm(factor.big().denom()))
            });
        Rational::from_ratio(top, bottom)
    };
    expr.scaled(&(&Rational::ONE / &unit))
}

impl Constraint {
    pub fn negated(&self) -> Self {
        let (expr, relation) = match self.relation {
            Relation::Positive => (-&self.expr, Relation::NotNegative),
            Relation::NotNegative => (-&self.expr, Relation::Positive),
            Relation::Zero => (self.expr.clone(), Relation::NotZero),
            Relation::NotZero => (self.expr.clone(), Relation::Zero),
        };
        Self { expr, relation }
    }

    /// If it says only that one latent lies on one side of a number.
    pub fn as_bound(&self) -> Option<(Latent, Side, Bound)> {
        let &[latent] = self.expr.latents() else { return None };
        let (slope, intercept) = self.expr.line_in(latent).filter(|_| self.relation.is_inequality())?;
        let (side, is_strict) =
            (if slope.is_positive() { Side::Low } else { Side::High }, self.relation == Relation::Positive);
        let value = -&(intercept.constant()? / &slope);
        if !latent.is_integer {
            return Some((latent, side, Bound { value, is_strict }));
        }
        let (floor, ceiling) = (Rational::from(value.big().floor()), Rational::from(value.big().ceil()));
        let value = match (side, is_strict) {
            (Side::Low, true) => &floor + &Rational::ONE,
            (Side::Low, false) => ceiling,
            (Side::High, true) => &ceiling - &Rational::ONE,
            (Side::High, false) => floor,
        };
        Some((latent, side, Bound { value, is_strict: false }))
    }

    /// If it is an equation that gives one int in terms of the others.
    pub fn as_definition(&self) -> Option<(Latent, Expr)> {
        self.expr.latents().iter().rev().filter(|_| self.relation == Relation::Zero).find_map(|&latent| {
            let (slope, intercept) = self.expr.line_in(latent)?;
            Some((latent, intercept.scaled(&(&(-1).into() / &slope)))).filter(|(_, value)| is_whole(value))
        })
    }
}

impl Expr {
    /// Whether it divides ints, or takes their bits.
    pub(super) fn is_stepwise(&self) -> bool {
        self.holds(|kind| {
            matches!(kind, Kind::Call(Function::Quotient | Function::Remainder | Function::CommonBits, _))
        })
    }
}
