//! Functions of a large `s`, as sums of a few terms `c · e^(a s) · s^b · (ln s)^k`.
//!
//! A coefficient that is an interval may vary with `s` inside it, so a series is true from its start on, and
//! not only in the limit.

use std::collections::BTreeMap;

use crate::base::{Rational, effort};
use crate::numeric::interval::Interval;
use crate::symbolic::expr::Expr;

/// Lesser terms are folded into the last of these.
const MOST_TERMS: usize = 6;
const MOST_EXACT_BITS: u64 = 2048;

/// The exponents `a`, `b` and `k`. The greater grows faster.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Order(pub [Rational; 3]);

impl Order {
    pub const CONSTANT: Self = Self([Rational::ZERO, Rational::ZERO, Rational::ZERO]);
    pub const LINEAR: Self = Self([Rational::ZERO, Rational::ONE, Rational::ZERO]);
    pub const LOGARITHMIC: Self = Self([Rational::ZERO, Rational::ZERO, Rational::ONE]);

    fn times(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|at| &self.0[at] + &other.0[at]))
    }

    fn power(&self, exponent: &Rational) -> Self {
        Self(self.0.each_ref().map(|own| own * exponent))
    }

    fn over(&self, other: &Self) -> Self {
        self.times(&other.power(&(-1).into()))
    }

    /// Its values from `start` on.
    fn range(&self, start: f64) -> Interval {
        if *self >= Self::CONSTANT {
            let is_constant = *self == Self::CONSTANT;
            return if is_constant {
                Interval::ONE
            } else {
                Self::CONSTANT.over(self).range(start).reciprocal()
            };
        }
        let ([a, b, k], s) = (self.0.each_ref().map(Interval::of), Interval::point(start));
        // The slope of its logarithm is a + (b + k / ln s) / s.
        let of_powers = b + k.greater(Interval::ZERO) / s.ln();
        let slope = if a.is_zero() { of_powers } else { a + of_powers.greater(Interval::ZERO) / s };
        match slope.high <= 0.0 {
            true => Interval::ZERO.hull((a * s + b * s.ln() + k * s.ln().ln()).exp()),
            false => Interval::NOT_NEGATIVE,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Coefficient {
    /// An expression with no latents, so that the likes of `ln 2` cancel.
    Exact(Expr),
    Within(Interval),
}

use Coefficient::{Exact, Within};

impl From<Rational> for Coefficient {
    fn from(fraction: Rational) -> Self {
        Exact(fraction.into())
    }
}

impl Coefficient {
    pub fn interval(&self) -> Interval {
        match self {
            Exact(closed) => closed.constant().map_or_else(|| closed.enclosure(), Interval::of),
            Within(interval) => *interval,
        }
    }

    fn fraction(&self) -> Option<&Rational> {
        if let Exact(closed) = self { closed.constant() } else { None }
    }

    fn is_zero(&self) -> bool {
        match self {
            Exact(closed) => closed.is_zero(),
            Within(interval) => interval.is_zero(),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Exact(a), Exact(b)) => Exact(a + b),
            _ => Within(self.interval() + other.interval()),
        }
    }

    fn times(&self, other: &Self) -> Self {
        let short =
            |coefficient: &Self| coefficient.fraction().filter(|it| it.bits() < MOST_EXACT_BITS).cloned();
        match (self, other, short(self), short(other)) {
            (Exact(closed), _, _, Some(fraction)) | (_, Exact(closed), Some(fraction), _) => {
                Exact(closed.scaled(&fraction))
            }
            _ => Within(self.interval() * other.interval()),
        }
    }

    /// A power that is not whole takes the absolute value first.
    fn power(&self, exponent: &Rational) -> Self {
        let whole = Some(exponent.to_f64()).filter(|size| exponent.abs().is_natural() && size.abs() < 1e9);
        match (self.fraction(), whole) {
            (Some(base), _) if *base == Rational::ONE => self.clone(),
            (Some(base), Some(whole)) if base.bits() * (whole.abs() as u64) < MOST_EXACT_BITS => {
                Exact(Expr::from(base.clone()).pow(whole as i32))
            }
            (_, Some(whole)) => Within(self.interval().power(whole as i32)),
            _ => Within((self.interval().abs().ln() * Interval::of(exponent)).exp()),
        }
    }

    /// The logarithm of its absolute value, which is not 0.
    pub fn ln(&self) -> Self {
        match self.fraction().map(Rational::abs) {
            Some(size) if size < Rational::ONE => Exact(-&Expr::from(&Rational::ONE / &size).log()),
            Some(size) => Exact(Expr::from(size).log()),
            None => Within(self.interval().abs().ln()),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    /// At least 16.
    start: f64,
    terms: BTreeMap<Order, Coefficient>,
}

/// A series as `coefficient · order · (1 + rest)`.
struct Factored {
    coefficient: Coefficient,
    order: Order,
    rest: Series,
    /// What `1 + rest` and all between it and 1 lie in. It is positive.
    between: Interval,
}

impl Series {
    pub fn term(start: f64, order: Order, coefficient: Coefficient) -> Self {
        Self::of(start, [(order, coefficient)])
    }

    fn of(start: f64, parts: impl IntoIterator<Item = (Order, Coefficient)>) -> Self {
        let mut terms: BTreeMap<Order, Coefficient> = BTreeMap::new();
        for (order, coefficient) in parts {
            effort::add(2);
            terms.entry(order).and_modify(|sum| *sum = sum.plus(&coefficient)).or_insert(coefficient);
        }
        terms.retain(|_, coefficient| !coefficient.is_zero());
        while terms.len() > MOST_TERMS {
            let (least, small) = terms.pop_first().expect("there are several");
            let (next, kept) = terms.iter_mut().next().expect("there are several");
            *kept = kept.plus(&Within(small.interval() * least.over(next).range(start)));
        }
        Self { start, terms }
    }

    fn like(&self, parts: impl IntoIterator<Item = (Order, Coefficient)>) -> Self {
        Self::of(self.start, parts)
    }

    pub fn coefficient(&self, order: &Order) -> Interval {
        self.terms.get(order).map_or(Interval::ZERO, Coefficient::interval)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.like(self.terms.clone().into_iter().chain(other.terms.clone()))
    }

    pub fn plus_term(&self, order: Order, coefficient: Coefficient) -> Self {
        self.like(self.terms.clone().into_iter().chain([(order, coefficient)]))
    }

    pub fn plus_within(&self, interval: Interval) -> Self {
        if interval.is_zero() { self.clone() } else { self.plus_term(Order::CONSTANT, Within(interval)) }
    }

    pub fn times(&self, other: &Self) -> Self {
        let each = |(a, p): (&Order, &Coefficient)| {
            other.terms.iter().map(|(b, q)| (a.times(b), p.times(q))).collect::<Vec<_>>()
        };
        self.like(self.terms.iter().flat_map(each))
    }

    fn times_term(&self, order: &Order, coefficient: &Coefficient) -> Self {
        self.like(self.terms.iter().map(|(own, factor)| (own.times(order), factor.times(coefficient))))
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        self.times_term(&Order::CONSTANT, &factor.clone().into())
    }

    pub fn times_within(&self, factor: Interval) -> Self {
        if factor == Interval::ONE {
            return self.clone();
        }
        self.times_term(&Order::CONSTANT, &Within(factor))
    }

    /// Holds its values from the start on.
    pub fn range(&self) -> Interval {
        // From the least term up: the rest is either added to each term, or seen as a small multiple of it.
        let (mut range, mut lesser) = (Interval::ZERO, Vec::<(&Order, Interval)>::new());
        for (order, coefficient) in &self.terms {
            let (coefficient, size) = (coefficient.interval(), order.range(self.start));
            let shares = lesser.iter().map(|(less, factor)| *factor * less.over(order).range(self.start));
            range = (coefficient * size + range).meet((coefficient + shares.sum::<Interval>()) * size);
            lesser.push((order, coefficient));
        }
        range
    }

    /// Whether it has a finite value at each `s`.
    pub fn is_finite(&self) -> bool {
        self.terms.values().all(|coefficient| coefficient.interval().is_bounded())
    }

    /// Whether its leading term grows without bound.
    pub fn grows(&self) -> bool {
        self.terms.last_key_value().is_some_and(|(order, _)| *order > Order::CONSTANT)
    }

    /// Whether it is shown not to fall without bound.
    pub fn is_bounded_below(&self) -> bool {
        let growing = self.terms.iter().rev().take_while(|(order, _)| **order > Order::CONSTANT);
        let leading = growing.map(|(_, coefficient)| coefficient.interval().low).find(|low| !low.is_zero());
        leading.is_none_or(|low| low.is_positive())
            && self.terms.values().all(|coefficient| coefficient.interval().low.is_finite())
    }

    /// `None` unless the leading term decides its sign.
    fn factored(&self) -> Option<Factored> {
        let mut rest = self.clone();
        let (order, coefficient) = rest.terms.pop_last()?;
        coefficient.interval().is_positive()?;
        let rest = rest.times_term(&Order::CONSTANT.over(&order), &coefficient.power(&(-1).into()));
        let between = (rest.range() + 1.0).hull(Interval::ONE);
        between.low.is_positive().then_some(Factored { coefficient, order, rest, between })
    }

    /// `1 + slope · self + curvature · self²`, which is Taylor's formula with its remainder.
    fn taylor(&self, slope: &Rational, curvature: Interval) -> Self {
        let remainder = self.times(self).times_within(curvature);
        self.scaled(slope).plus(&remainder).plus_term(Order::CONSTANT, Rational::ONE.into())
    }

    /// A power that is not whole takes the absolute value first.
    pub fn power(&self, exponent: &Rational) -> Option<Self> {
        if let Some(count) = (1..=4).find(|count| *exponent == (*count).into()) {
            return Some((1..count).fold(self.clone(), |product, _| product.times(self)));
        }
        let (Factored { coefficient, order, rest, between }, p) = (self.factored()?, Interval::of(exponent));
        let curvature = p * (p - 1.0) * 0.5 * ((p - 2.0) * between.ln()).exp();
        Some(
            rest.taylor(exponent, curvature).times_term(&order.power(exponent), &coefficient.power(exponent)),
        )
    }

    /// The logarithm of its absolute value, and whether it is positive.
    pub fn ln(&self) -> Option<(Self, bool)> {
        let Factored { coefficient, order: Order([a, b, k]), rest, between } = self.factored()?;
        let ln_start = Interval::point(self.start).ln();
        // ln ln s is a falling share of ln s, and it never falls itself.
        let (k, least) = (Interval::of(&k), ln_start.ln());
        let share = Interval::UNIT * k / ln_start;
        let logarithm = rest
            .plus(&rest.times(&rest).times_within(between.power(-2) * -0.5))
            .plus_term(Order::LINEAR, a.into())
            .plus_term(Order::LOGARITHMIC, b.into())
            .plus_term(Order::CONSTANT, coefficient.ln())
            .plus_within(k * least);
        let logarithm =
            if k.is_zero() { logarithm } else { logarithm.plus_term(Order::LOGARITHMIC, Within(share)) };
        Some((logarithm, coefficient.interval().low.is_positive()))
    }

    /// The logarithm of its leading order, and the range of itself over that order.
    pub fn leading_size(&self) -> Option<(Self, Interval)> {
        let (order, one) = (self.terms.last_key_value()?.0, Rational::ONE.into());
        let ratio = self.times_term(&Order::CONSTANT.over(order), &one).range();
        Some((self.like([(order.clone(), one)]).ln()?.0, ratio))
    }

    /// `None` if it grows faster than any term can.
    pub fn exp(&self) -> Option<Self> {
        let mut rest = self.clone();
        let mut exponent = |order: Order| {
            let exact = rest.terms.get(&order).and_then(Coefficient::fraction).cloned();
            exact.inspect(|_| _ = rest.terms.remove(&order)).unwrap_or(Rational::ZERO)
        };
        let order = Order([exponent(Order::LINEAR), exponent(Order::LOGARITHMIC), Rational::ZERO]);
        if rest.grows() {
            return self.exp_from_above();
        }
        let constant = rest.terms.remove(&Order::CONSTANT);
        let constant = constant.map_or(Rational::ONE.into(), |constant| Within(constant.interval().exp()));
        let curvature = rest.range().hull(Interval::ZERO).exp() * 0.5;
        Some(rest.taylor(&Rational::ONE, curvature).times_term(&order, &constant))
    }

    fn exp_from_above(&self) -> Option<Self> {
        let most_per = |order: Order| {
            let ratio = self.times_term(&Order::CONSTANT.over(&order), &Rational::ONE.into());
            Rational::from_f64(ratio.range().ends()[1].max(-1e300))
        };
        let [by_line, by_logarithm] = [Order::LINEAR, Order::LOGARITHMIC].map(most_per);
        let orders = [
            by_line.map(|a| Order([a, Rational::ZERO, Rational::ZERO])),
            by_logarithm.map(|b| Order([Rational::ZERO, b, Rational::ZERO])),
        ];
        Some(self.like([(orders.into_iter().flatten().min()?, Within(Interval::UNIT))]))
    }
}
