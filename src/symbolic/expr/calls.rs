//! Calls, and the cases in which one is something simpler.

use super::function::Function::{self, *};
use super::function::Relation;
use super::{Expr, Fault, Kind};
use crate::base::{Integer, Rational};

/// The sine, where it is a fraction or the root of one.
fn sine_of_degrees(degrees: i64) -> Option<Expr> {
    let within_half_turn = degrees.rem_euclid(180);
    let fourths =
        [0, 30, 45, 60, 90].iter().position(|it| *it == within_half_turn.min(180 - within_half_turn))?;
    let size = Expr::from(fourths as i64).sqrt() / Expr::from(2);
    Some(if degrees.rem_euclid(360) < 180 { size } else { -&size })
}

/// A test of a line in a floor, as one of the floor's argument.
fn test_of_floor(subject: &Expr, relation: Relation) -> Option<Expr> {
    let (constant, terms) = Some(subject).filter(|subject| subject.kind().parts().count() == 1)?.terms();
    let (Kind::Call(Floor, x), slope) = (terms[0].0.kind(), &terms[0].1) else { return None };
    let root = -&(&constant / slope);
    let reaches = |level: Rational| (&x[0] - Expr::from(level)).is(Relation::NotNegative);
    let at_least = reaches(root.big().ceil().into());
    let beyond = reaches(&Rational::from(root.big().floor()) + &Rational::ONE);
    Some(match (relation, slope.is_positive()) {
        (Relation::Positive, true) => beyond,
        (Relation::NotNegative, true) => at_least,
        (Relation::Positive, false) => at_least.complement(),
        (Relation::NotNegative, false) => beyond.complement(),
        (Relation::Zero, _) => at_least - beyond,
        (Relation::NotZero, _) => (at_least - beyond).complement(),
    })
}

impl Expr {
    pub fn pi() -> Self {
        Self::from(1).unary(Atan) * Self::from(4)
    }

    /// As an angle within one turn, if it is seen to be a whole number of degrees.
    fn degrees(&self) -> Option<i64> {
        let share = self.is_closed().then(|| self / Self::pi())?;
        let degrees = Some(share.constant()? * &180.into()).filter(Rational::is_whole)?;
        i64::try_from(degrees.big().to_integer() % 360).ok()
    }

    /// For a base that is not negative. A constant exponent gives a product or a root where it can.
    pub fn raised(&self, exponent: &Self) -> Self {
        const MOST_HALVES: f64 = 4096.0;
        let halves = exponent.constant().map(|it| it + it).filter(Rational::is_whole).map(|it| it.to_f64());
        match halves.filter(|halves| halves.abs() <= MOST_HALVES).map(|halves| halves as i32) {
            Some(0) => 1.into(),
            Some(halves) if halves % 2 == 0 => self.pow(halves / 2),
            Some(halves) => self.sqrt().pow(halves),
            None if exponent.is_continuous() || self.is_continuous() => self.binary(Power, exponent),
            None => self.binary(Power, exponent).unary(Exactly),
        }
    }

    pub fn floor(&self) -> Self {
        self.unary(Floor)
    }

    /// It is a bool, and what it does not pick need have no value.
    pub fn choose(&self, then: &Self, otherwise: &Self) -> Self {
        self.binary(When, then) + self.complement().binary(When, otherwise)
    }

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
            (CommonBits, Kind::Constant(a), Some(b)) => {
                Rational::from(&Integer::from(&*whole(a).big() & &*whole(b).big())).into()
            }
            (Sin | Atan, _, Some(x)) if x.is_zero() => 0.into(),
            (Sin | Atan, _, Some(x)) if x.is_negative() => -&(-first).unary(function),
            (Sin, ..) => sine_of_degrees(first.degrees()?)?,
            (Cos, ..) => sine_of_degrees(first.degrees()? + 90)?,
            (Phi, _, Some(x)) if x.is_zero() => Rational::new(1, 2).into(),
            (LnFactor, Kind::Call(Phi, score), _) => score[0].ln_phi(),
            (Floor, _, Some(x)) => Rational::from(x.big().floor()).into(),
            (Floor, ..) if first.is_closed() => {
                let level = Some(first.enclosure().floor()).filter(|level| level.low == level.high)?;
                level.low.to_rational()?.into()
            }
            (Exactly, Kind::Call(Power, parts), _) => {
                let (base, exponent) = (parts[0].constant()?.abs(), parts[1].constant()?);
                match base.is_zero() && exponent.is_negative() {
                    true => Self::faulty(Fault::Domain),
                    false => {
                        base.exact_power(exponent).ok().flatten().map_or_else(|| first.clone(), Self::from)
                    }
                }
            }
            (Exactly, ..) => first.clone(),
            (Max, ..) => (if (first - last).constant()?.is_negative() { last } else { first }).clone(),
            (Test(relation), _, Some(x)) => i64::from(relation.holds(x.cmp(&Rational::ZERO))).into(),
            (Test(relation), ..) if first.is_piecewise() => test_of_floor(first, relation)?,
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
        if matches!(self.kind(), Kind::Call(Phi, _)) { self.clone() } else { self.binary(Max, &-self) }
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
