//! Bounds on an expression from bounds on its latents.

use rustc_hash::FxHashMap;

use super::{Expr, Function, Interval, Kind, Latent, Relation};
use crate::numeric::enclosure::Enclosure;
use crate::numeric::long::Long;

/// A constant that doubles know less well than this is worked out in long floats.
const MOST_RELATIVE_WIDTH: f64 = 1e-12;

impl Relation {
    /// Whether it holds throughout the interval, or nowhere in it.
    pub(crate) fn on(self, Interval { low, high }: Interval) -> Option<bool> {
        let (left, right) = (self.holds(low.partial_cmp(&0.0)?), self.holds(high.partial_cmp(&0.0)?));
        (left == right && !(low.is_negative() && high.is_positive())).then_some(left)
    }
}

impl Function {
    /// Its values on these arguments. A function of one takes the first.
    pub(crate) fn over<N: Enclosure>(self, first: &N, second: &N) -> N {
        match self {
            Self::Exp => first.exp(),
            Self::Log => first.ln(),
            Self::LnFactor => first.ln_of_factor(),
            Self::Sqrt => first.sqrt(),
            Self::Power => second.times(&first.abs().ln()).exp(),
            Self::Bell => {
                let doubled = first.power(2).times(&second.abs().power(-1)).plus(&second.ln());
                doubled.times(&N::of_double(-0.5)).minus(&N::ln_root_tau()).exp()
            }
            Self::LnGamma => first.ln_gamma(),
            Self::Digamma => first.digamma(),
            Self::LnPhi => first.ln_phi(),
            Self::Phi => first.ln_phi().exp(),
            Self::LogOfPhi => Some(first.ln_phi())
                .filter(|logarithm| logarithm.real_part().low.is_finite())
                .unwrap_or_else(|| first.by_intervals(first, |range, _| range.ln_phi())),
            Self::Sin => first.sin(),
            Self::Cos => first.cos(),
            Self::Atan => first.atan(),
            Self::Exactly => first.clone(),
            Self::Floor => match first.real_part().floor() {
                level if level.low == level.high => N::of_interval(level),
                _ => first.by_intervals(first, |range, _| range.floor()),
            },
            Self::CommonBits => first.by_intervals(second, Interval::common_bits),
            Self::Quotient => first.by_intervals(second, Interval::quotient),
            Self::Remainder => first.by_intervals(second, Interval::remainder),
            Self::Max => first.greater(second),
            Self::AtMost => first.at_most(second),
            Self::Both => first.meet(second),
            Self::Test(relation) => match relation.on(first.real_part()) {
                Some(holds) => N::of_double(f64::from(holds)),
                None => first.by_intervals(first, |_, _| Interval::UNIT),
            },
            Self::When => match first.real_part() {
                guard if guard.high <= 0.0 || second.real_part().is_empty() => N::of_double(0.0),
                guard if guard.low.is_positive() => second.clone(),
                _ => second.times(&first.by_intervals(first, |_, _| Interval::UNIT)),
            },
        }
    }
}

struct Ranges<'a, N> {
    of_latent: &'a dyn Fn(Latent) -> N,
    known: FxHashMap<Expr, N>,
}

impl<N: Enclosure> Ranges<'_, N> {
    fn of(&mut self, expr: &Expr) -> N {
        // Shallow parts are quicker to go through again than to look up.
        let is_deep = expr.0.depth > 4;
        if let Some(known) = self.known.get(expr).filter(|_| is_deep) {
            return known.clone();
        }
        crate::base::effort::add(1);
        let range = match expr.kind() {
            Kind::Constant(constant) => N::of_fraction(constant),
            Kind::Enclosed(interval, _) => N::of_interval(*interval),
            Kind::Latent(latent) => (self.of_latent)(*latent),
            Kind::Sum(constant, terms) => {
                terms.iter().fold(N::of_fraction(constant), |sum, (term, factor)| {
                    sum.plus(&self.of(term).times(&N::of_fraction(factor)))
                })
            }
            Kind::Product(bases) => {
                let powers = bases.iter().map(|(base, exponent)| self.of(base).power(*exponent));
                powers.reduce(|product, power| product.times(&power)).expect("a product has factors")
            }
            Kind::Call(function, arguments) => {
                let first = self.of(&arguments[0]);
                match arguments.get(1).map(|argument| self.of(argument)) {
                    Some(second)
                        if first.real_part() == -second.real_part() && expr.inside_abs().is_some() =>
                    {
                        first.abs()
                    }
                    second => function.over(&first, second.as_ref().unwrap_or(&first)),
                }
            }
            Kind::Fault(_) => N::of_interval(Interval::EMPTY),
        };
        if is_deep {
            self.known.insert(expr.clone(), range.clone());
        }
        range
    }
}

impl Expr {
    /// Holds every value that it takes where it has one.
    pub(crate) fn range(&self, of_latent: &dyn Fn(Latent) -> Interval) -> Interval {
        Ranges { of_latent, known: FxHashMap::default() }.of(self)
    }

    /// The value of an expression with no latents, in one kind of enclosure throughout.
    pub(crate) fn value_in<N: Enclosure>(&self) -> N {
        Ranges { of_latent: &|_| N::of_interval(Interval::ALL), known: FxHashMap::default() }.of(self)
    }

    /// The same as [`Self::enclosure`] for an exponent, whose digits count from the decimal point.
    pub(crate) fn exponent_enclosure(&self) -> Interval {
        Some(self.value_in::<Interval>())
            .filter(|quick| quick.width() < MOST_RELATIVE_WIDTH)
            .unwrap_or_else(|| self.enclosure())
    }

    /// The first verdict on an expression with no latents, from enclosures that cost ever more.
    pub(crate) fn decided_by<T>(&self, verdict: impl Fn(Interval) -> Option<T>) -> Option<T> {
        const MOST_TERMS: usize = 1000;
        verdict(self.value_in())
            .or_else(|| verdict(self.enclosure()))
            .or_else(|| verdict(self.expanded(&|_| true, MOST_TERMS)?.enclosure()))
    }

    /// The value of an expression with no latents, to twelve digits if long floats can give as many.
    pub(crate) fn enclosure(&self) -> Interval {
        let quick = self.range(&|_| Interval::ALL);
        if quick.is_empty() || quick.is_zero() || quick.relative_width() < MOST_RELATIVE_WIDTH {
            return quick;
        }
        quick.meet(self.value_in::<Long>().real_part())
    }
}
