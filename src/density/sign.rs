//! The signs that an expression can take with positive mass, as far as can be seen without integrating.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::component::Component;
use super::constraint::{Constraint, standard_multiple};
use crate::base::Rational;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Function, Kind, Latent, Relation};

/// Which signs are not ruled out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sign {
    pub negative: bool,
    pub zero: bool,
    pub positive: bool,
}

impl Sign {
    const ANY: Self = Self { negative: true, zero: true, positive: true };
    const ZERO: Self = Self { negative: false, zero: true, positive: false };
    const POSITIVE: Self = Self { negative: false, zero: false, positive: true };

    fn of_range(range: Interval) -> Self {
        let known = Self { negative: range.low < 0.0, zero: range.holds_zero(), positive: range.high > 0.0 };
        if range.is_empty() { Self::ANY } else { known }
    }

    fn of_number(number: &Rational) -> Self {
        Self { negative: number.is_negative(), zero: number.is_zero(), positive: number.is_positive() }
    }

    /// Whether it is positive, if it is either that or negative.
    pub fn strict(self) -> Option<bool> {
        (!self.zero && self.negative != self.positive).then_some(self.positive)
    }

    pub fn changes(self) -> bool {
        self.negative && self.positive
    }

    pub fn decides(self, relation: Relation) -> Option<bool> {
        let signs = [
            (self.negative, Ordering::Less),
            (self.zero, Ordering::Equal),
            (self.positive, Ordering::Greater),
        ];
        let occurs =
            |truth| signs.iter().any(|(is_possible, sign)| *is_possible && relation.holds(*sign) == truth);
        (!occurs(true) || !occurs(false)).then(|| occurs(true))
    }

    fn plus(self, other: Self) -> Self {
        let cancels = (self.negative && other.positive) || (self.positive && other.negative);
        Self {
            negative: self.negative || other.negative,
            zero: cancels || (self.zero && other.zero),
            positive: self.positive || other.positive,
        }
    }

    fn times(self, other: Self) -> Self {
        Self {
            negative: (self.negative && other.positive) || (self.positive && other.negative),
            zero: self.zero || other.zero,
            positive: (self.positive && other.positive) || (self.negative && other.negative),
        }
    }

    fn abs(self) -> Self {
        Self { negative: false, zero: self.zero, positive: self.negative || self.positive }
    }

    fn and(self, other: Self) -> Self {
        Self {
            negative: self.negative && other.negative,
            zero: self.zero && other.zero,
            positive: self.positive && other.positive,
        }
    }
}

pub(super) struct Signs<'a> {
    component: &'a Component,
    known: FxHashMap<Expr, Sign>,
}

impl<'a> Signs<'a> {
    pub fn new(component: &'a Component) -> Self {
        Self { component, known: FxHashMap::default() }
    }

    pub fn of(&mut self, expr: &Expr) -> Sign {
        if let Some(known) = self.known.get(expr) {
            return *known;
        }
        let mut sign = if expr.is_linear() { self.of_linear(expr) } else { self.of_parts(expr) };
        if sign.strict().is_none() {
            sign = sign.and(self.by_constraints(expr));
        }
        if sign.strict().is_none() && !expr.is_linear() {
            sign = sign.and(Sign::of_range(self.component.range(expr)));
            if sign.changes() {
                sign = sign.and(self.at_corners(expr));
            }
            sign.zero = sign.zero && !self.is_nowhere_flat(expr);
        }
        self.known.insert(expr.clone(), sign);
        sign
    }

    /// The same value with each logarithm of a product of positive things written as a sum, if that is a constant.
    pub fn constant_by_logarithms(&mut self, expr: &Expr) -> Option<Expr> {
        let mut has_opened = false;
        let opened = expr.rewritten(&mut |part| {
            let Kind::Call(Function::Log, argument) = part.kind() else { return None };
            let (leading, product) = argument[0].monic();
            let mut powers = product.powers();
            powers.push((leading.into(), 1));
            let logarithm = |(base, exponent): &(Expr, i32)| match base.kind() {
                Kind::Call(Function::Sqrt, square) => (square[0].log(), Rational::new((*exponent).into(), 2)),
                _ => (base.log(), i64::from(*exponent).into()),
            };
            let are_positive = powers.iter().all(|(base, _)| self.of(base).strict() == Some(true));
            has_opened |= are_positive;
            are_positive.then(|| Expr::linear(Rational::ZERO, powers.iter().map(logarithm)))
        });
        Some(opened).filter(|opened| has_opened && opened.is_closed())
    }

    fn is_nowhere_flat(&self, expr: &Expr) -> bool {
        expr.is_continuous()
            && !expr.is_piecewise()
            && self.component.vanishing(expr).is_ok_and(|test| test.is_zero())
    }

    fn of_linear(&self, expr: &Expr) -> Sign {
        let (constant, terms) = expr.terms();
        let extreme = |is_greatest: bool| {
            terms.iter().try_fold(constant.clone(), |sum, (term, factor)| {
                let ends = self.component.bounds(term.latent()?).values();
                Some(&sum + &(ends[usize::from(factor.is_positive() == is_greatest)]? * factor))
            })
        };
        let (least, greatest) = (extreme(false), extreme(true));
        Sign {
            negative: least.as_ref().is_none_or(Rational::is_negative),
            positive: greatest.as_ref().is_none_or(Rational::is_positive),
            zero: !expr.is_continuous()
                && least.is_none_or(|least| !least.is_positive())
                && greatest.is_none_or(|greatest| !greatest.is_negative()),
        }
    }

    fn of_parts(&mut self, expr: &Expr) -> Sign {
        match expr.kind() {
            Kind::Sum(constant, terms) => {
                terms.iter().fold(Sign::of_number(constant), |sum, (term, factor)| {
                    sum.plus(self.of(term).times(Sign::of_number(factor)))
                })
            }
            Kind::Product(bases) => bases.iter().fold(Sign::POSITIVE, |product, (base, exponent)| {
                let sign = self.of(base);
                let sign = Sign { zero: sign.zero && *exponent > 0, ..sign };
                product.times(if exponent % 2 == 0 { sign.abs() } else { sign })
            }),
            Kind::Call(Function::Exp | Function::Bell | Function::Phi, _) => Sign::POSITIVE,
            Kind::Call(Function::Atan | Function::Exactly, parts) => self.of(&parts[0]),
            Kind::Call(Function::Sqrt, parts) => self.of(&parts[0]).abs(),
            Kind::Call(Function::Power, parts) => Sign { zero: self.of(&parts[0]).zero, ..Sign::POSITIVE },
            Kind::Call(Function::Log, parts) => self.of(&(&parts[0] - Expr::from(1))),
            Kind::Call(Function::Max, parts) if (&parts[0] + &parts[1]).is_zero() => self.of(&parts[0]).abs(),
            Kind::Call(Function::Max, parts) => {
                let (a, b) = (self.of(&parts[0]), self.of(&parts[1]));
                Sign {
                    negative: a.negative && b.negative,
                    zero: (a.zero && (b.zero || b.negative)) || (b.zero && a.negative),
                    positive: a.positive || b.positive,
                }
            }
            Kind::Call(Function::Test(relation), parts) => match self.of(&parts[0]).decides(*relation) {
                Some(true) => Sign::POSITIVE,
                Some(false) => Sign::ZERO,
                None => Sign::ANY.abs(),
            },
            Kind::Call(Function::When, parts) => self.of(&parts[0]).abs().times(self.of(&parts[1])),
            _ => Sign::ANY,
        }
    }

    fn by_constraints(&self, expr: &Expr) -> Sign {
        if self.component.constraints.is_empty() {
            return Sign::ANY;
        }
        let same = standard_multiple(expr);
        let opposite = -&same;
        let has = |expr: &Expr, relation| {
            self.component.constraints.contains(&Constraint { expr: expr.clone(), relation })
        };
        let either = |relation| has(&same, relation) || has(&opposite, relation);
        let is_at_least_zero = |expr| has(expr, Relation::Positive) || has(expr, Relation::NotNegative);
        Sign {
            negative: !is_at_least_zero(&same) && !either(Relation::Zero),
            zero: !either(Relation::Positive) && !either(Relation::NotZero),
            positive: !is_at_least_zero(&opposite) && !either(Relation::Zero),
        }
    }

    /// What is affine in a bounded latent is extreme at its bounds, as `p a + (1 - p) b` is.
    fn at_corners(&mut self, expr: &Expr) -> Sign {
        const MOST_LATENTS: usize = 6;
        let corners = |&latent: &Latent| match self.component.bounds(latent).values() {
            [Some(low), Some(high)] if expr.affine_in(latent).is_some() => {
                Some([low, high].map(|end| expr.with(latent, &end.clone().into())))
            }
            _ => None,
        };
        let ends =
            (expr.latents().len() <= MOST_LATENTS).then(|| expr.latents().iter().find_map(corners)).flatten();
        ends.map_or(Sign::ANY, |ends| {
            let [low, high] = ends.map(|end| self.of(&end));
            Sign { zero: true, ..low.plus(high) }
        })
    }
}
