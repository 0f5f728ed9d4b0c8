//! Masses whose irrational factors are kept by name, so that a ratio in which they cancel is exact.

use std::collections::BTreeMap;

use super::estimate::Estimate;
use crate::base::budget::Budget;
use crate::base::{Claim, Rational};
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::long::Long;
use crate::symbolic::expr::{Expr, Function};

/// A power or a factorial longer than this is never worked out.
const MOST_EXACT_BITS: f64 = 400_000.0;
/// A longer power, or Γ of more, is worked out only if the mass may turn out to be a fraction.
const MOST_EAGER_BITS: f64 = 1024.0;
const MOST_EAGER_ARGUMENT: f64 = 64.0;
/// The share of the steps left that one sum of fractions may take.
const EXACT_SUM_SHARE: f64 = 0.25;
/// A logarithm whose terms cancel to less accuracy than this is worked out in long floats.
const MOST_LOGARITHM_WIDTH: f64 = 1e-7;

/// A number that is not negative: the product of all its parts.
#[derive(Clone, Debug)]
pub(crate) struct Mass {
    fraction: Rational,
    named: Named,
    /// A last factor that is only enclosed, and what that enclosure is worth.
    rounded: Option<(Interval, Claim)>,
}

#[derive(Clone, Debug, PartialEq)]
struct Named {
    /// The exponents of e and of 2π.
    e: Rational,
    tau: Rational,
    /// The base for each exponent between 0 and 1.
    roots: BTreeMap<Rational, Rational>,
    /// The whole exponent of each base whose power is too long to be worth working out yet.
    powers: BTreeMap<Rational, Rational>,
    /// The exponent of Γ at each argument that is below 1, or too large to be worth working out yet.
    gammas: BTreeMap<Rational, Rational>,
}

impl From<Rational> for Mass {
    fn from(fraction: Rational) -> Self {
        let named = Named {
            e: Rational::ZERO,
            tau: Rational::ZERO,
            roots: BTreeMap::new(),
            powers: BTreeMap::new(),
            gammas: BTreeMap::new(),
        };
        Self { fraction, named, rounded: None }
    }
}

/// The whole part, rounded down, and the rest.
fn whole_and_rest(number: &Rational) -> (Rational, Rational) {
    let whole = Rational::from(number.big().floor());
    (whole.clone(), number - &whole)
}

fn add_exponent(exponents: &mut BTreeMap<Rational, Rational>, base: Rational, exponent: &Rational) {
    let sum = &exponents.remove(&base).unwrap_or(Rational::ZERO) + exponent;
    exponents.extend((!sum.is_zero()).then_some((base, sum)));
}

impl Mass {
    pub fn one() -> Self {
        Rational::ONE.into()
    }

    pub fn zero() -> Self {
        Rational::ZERO.into()
    }

    pub fn is_zero(&self) -> bool {
        self.fraction.is_zero()
    }

    /// A positive number within an interval.
    pub fn within(interval: Interval, claim: Claim) -> Self {
        Self { rounded: Some((interval, claim)), ..Self::one() }
    }

    /// What its enclosure is worth, if it is no fraction.
    pub fn claim(&self) -> Claim {
        self.rounded.map_or(Claim::Proved, |(_, claim)| claim)
    }

    pub fn exact(&self) -> Option<Rational> {
        if self.is_zero() || (self.rounded.is_none() && self.named == Self::one().named) {
            return Some(self.fraction.clone());
        }
        let is_large = |argument: &Rational| *argument > Rational::ONE;
        let is_unworked = !self.named.powers.is_empty() || self.named.gammas.keys().any(is_large);
        if self.rounded.is_some() || !self.named.e.is_zero() || !is_unworked {
            return None;
        }
        let is_too_long =
            |count: &Rational, base: &Rational| count.to_f64().abs() * base.bits() as f64 > MOST_EXACT_BITS;
        if self.named.gammas.keys().any(|argument| is_too_long(argument, argument)) {
            return None;
        }
        let mut worked_out = self.clone();
        for (argument, exponent) in std::mem::take(&mut worked_out.named.gammas) {
            worked_out.scale_by_worked_gamma(&argument, &exponent);
        }
        for (base, exponent) in std::mem::take(&mut worked_out.named.powers) {
            if is_too_long(&exponent, &base) {
                return None;
            }
            worked_out.scale_by_worked_power(&base, &exponent);
        }
        worked_out.exact()
    }

    pub fn scale(&mut self, factor: &Rational) {
        self.fraction = &self.fraction * factor;
    }

    fn scale_by_rounded(&mut self, factor: Interval, claim: Claim) {
        let earlier = self.rounded.map_or(factor, |(earlier, _)| earlier * factor);
        self.rounded = Some((earlier, self.claim().max(claim)));
    }

    /// Multiplies by `exp` of an expression with no latents. A large one leaves its bulk among the named factors.
    pub(super) fn scale_by_exp_of(&mut self, logarithm: &Expr) {
        let mut rest = logarithm.exponent_enclosure();
        if let Some(bulk) = rest.middle().trunc().to_rational().filter(|_| rest.magnitude() > 1e3) {
            rest = (logarithm - Expr::from(bulk.clone())).exponent_enclosure();
            self.scale_by_exp(&bulk);
        }
        self.scale_by_rounded(rest.exp(), Claim::Proved);
    }

    pub fn scale_by_exp(&mut self, exponent: &Rational) {
        self.named.e += exponent;
    }

    /// Multiplies by `(2π)^exponent`.
    pub fn scale_by_tau(&mut self, exponent: &Rational) {
        self.named.tau += exponent;
    }

    /// Multiplies by a power of a positive base.
    pub fn scale_by_power(&mut self, base: &Rational, exponent: &Rational) {
        let (whole, rest) = whole_and_rest(exponent);
        if *base == Rational::ONE {
            return;
        }
        if whole.abs() > Rational::ONE && whole.to_f64().abs() * base.bits() as f64 > MOST_EAGER_BITS {
            add_exponent(&mut self.named.powers, base.clone(), &whole);
        } else {
            self.scale_by_worked_power(base, &whole);
        }
        if rest.is_zero() {
            return;
        }
        let base = self.named.roots.remove(&rest).map_or_else(|| base.clone(), |earlier| &earlier * base);
        match base.exact_sqrt().filter(|_| rest == Rational::new(1, 2) || base == Rational::ONE) {
            Some(root) => self.scale(&root),
            None => drop(self.named.roots.insert(rest, base)),
        }
    }

    fn scale_by_worked_power(&mut self, base: &Rational, whole: &Rational) {
        let power = base.pow(whole.to_f64().abs() as u32);
        self.fraction = if whole.is_negative() { &self.fraction / &power } else { &self.fraction * &power };
    }

    /// Multiplies by `Γ(argument)^exponent`, for a positive argument.
    pub fn scale_by_gamma(&mut self, argument: &Rational, exponent: &Rational) {
        let size = argument.to_f64();
        if size > MOST_EAGER_ARGUMENT || size * argument.bits() as f64 > MOST_EXACT_BITS {
            add_exponent(&mut self.named.gammas, argument.clone(), exponent);
        } else {
            self.scale_by_worked_gamma(argument, exponent);
        }
    }

    fn scale_by_worked_gamma(&mut self, argument: &Rational, exponent: &Rational) {
        // Γ(x + 1) = x Γ(x) takes the argument down to between 0 and 1.
        let (whole, rest) = whole_and_rest(argument);
        let steps = (i64::from(rest.is_zero())..whole.to_f64() as i64).map(|step| &rest + &step.into());
        self.scale_by_power(&product(&steps.collect::<Vec<_>>()), exponent);
        if rest == Rational::new(1, 2) {
            let half = exponent * &rest;
            self.scale_by_tau(&half);
            self.scale_by_power(&rest, &half);
        } else if !rest.is_zero() {
            add_exponent(&mut self.named.gammas, rest, exponent);
        }
    }

    /// Multiplies by another mass, or divides by it if `sign` is -1.
    fn combine(&mut self, other: &Self, sign: i64) {
        let (Named { e, tau, roots, powers, gammas }, signed) =
            (&other.named, |number: &Rational| number * &sign.into());
        self.fraction =
            if sign > 0 { &self.fraction * &other.fraction } else { &self.fraction / &other.fraction };
        self.scale_by_exp(&signed(e));
        self.scale_by_tau(&signed(tau));
        for (exponent, base) in roots {
            self.scale_by_power(&if sign > 0 { base.clone() } else { &Rational::ONE / base }, exponent);
        }
        powers.iter().for_each(|(base, exponent)| {
            add_exponent(&mut self.named.powers, base.clone(), &signed(exponent))
        });
        gammas.iter().for_each(|(argument, exponent)| self.scale_by_gamma(argument, &signed(exponent)));
        if let Some((factor, claim)) = other.rounded {
            self.scale_by_rounded(if sign > 0 { factor } else { factor.reciprocal() }, claim);
        }
    }

    pub fn multiply(&mut self, other: &Self) {
        self.combine(other, 1);
    }

    /// Itself over a mass that is not zero.
    pub fn over(&self, divisor: &Self) -> Self {
        let mut ratio = self.clone();
        ratio.combine(divisor, -1);
        ratio
    }

    pub fn add(&mut self, other: &Self) {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() {
                self.clone_from(other)
            };
        }
        if self.rounded.is_none() && other.rounded.is_none() && self.named == other.named {
            return self.fraction += &other.fraction;
        }
        let claim = self.claim().max(other.claim());
        let [own, added] =
            [&*self, other].map(|mass| mass.rounded.map_or(Interval::ONE, |(factor, _)| factor));
        let [bare, other_bare] = [&*self, other].map(|mass| Self { rounded: None, ..mass.clone() });
        let ratio = other_bare.over(&bare);
        let is_rounded = self.rounded.is_some() || other.rounded.is_some();
        if let Some(exact) = (!is_rounded).then(|| ratio.exact()).flatten() {
            return self.scale(&(&exact + &Rational::ONE));
        }
        // The greater keeps its named factors, so that a later ratio loses nothing to their size.
        let ratio = ratio.enclosure();
        *self = match (added * ratio).middle() > own.middle() {
            true => Self { rounded: Some((own / ratio + added, claim)), ..other_bare },
            false => Self { rounded: Some((own + added * ratio, claim)), ..bare },
        };
        // A long fraction is of little use beside a rounded factor.
        if self.fraction.bits() > 1024 {
            let fraction = std::mem::replace(&mut self.fraction, Rational::ONE);
            self.scale_by_rounded(Interval::of(&fraction), claim);
        }
    }

    /// The sum of some masses. If their fractions take more than a share of the budget to add, they are all rounded.
    pub fn sum_within(mut masses: Vec<&mut Self>, budget: &Budget) -> Self {
        let (allowance, mut total) = (budget.part(EXACT_SUM_SHARE), Self::zero());
        let mut waiting = masses.iter().peekable();
        while let Some(mass) = waiting.next_if(|_| allowance.left() > 0) {
            total.add(mass);
        }
        if waiting.peek().is_none() {
            return total;
        }
        masses.iter_mut().for_each(|mass| mass.scale_by_rounded(Interval::ONE, Claim::Proved));
        masses.iter().map(|mass| &**mass).sum()
    }

    /// The logarithm of its named factors.
    fn ln_named<N: Enclosure>(&self) -> N {
        let Named { e, tau, roots, powers, gammas } = &self.named;
        let of_tau = (!tau.is_zero()).then(|| (N::ln_root_tau().plus(&N::ln_root_tau()), tau));
        let powers = roots.iter().map(|(exponent, base)| (base, exponent)).chain(powers);
        let of_powers = powers.map(|(base, exponent)| (N::of_fraction(base).ln(), exponent));
        let of_gammas =
            gammas.iter().map(|(argument, exponent)| (N::of_fraction(argument).ln_gamma(), exponent));
        let terms = of_tau.into_iter().chain(of_powers).chain(of_gammas);
        terms.fold(N::of_fraction(e), |sum, (logarithm, exponent)| {
            sum.plus(&logarithm.times(&N::of_fraction(exponent)))
        })
    }

    /// The product of its other factors.
    fn unnamed(&self) -> Interval {
        Interval::of(&self.fraction) * self.rounded.map_or(Interval::ONE, |(factor, _)| factor)
    }

    pub fn enclosure(&self) -> Interval {
        let quick: Interval = self.ln_named();
        let named = match quick.width() > MOST_LOGARITHM_WIDTH {
            true => quick.exp().meet(self.ln_named::<Long>().exp().real_part()),
            false => quick.exp(),
        };
        named * self.unnamed()
    }

    /// The logarithm, and a bound on its error.
    pub fn ln(&self) -> (f64, f64) {
        if self.is_zero() {
            return (f64::NEG_INFINITY, 0.0);
        }
        let mut logarithm = self.ln_named::<Interval>() + self.unnamed().ln();
        if logarithm.width() > MOST_LOGARITHM_WIDTH && logarithm.relative_width() > 1e-14 {
            let long = self.ln_named::<Long>().plus(&Long::of_interval(self.unnamed()).ln());
            logarithm = logarithm.meet(long.real_part());
        }
        logarithm.as_double()
    }

    /// About its logarithm, for choices that no bound rests on.
    pub fn rough_ln(&self) -> f64 {
        self.ln_named::<Interval>().middle().to_f64() + self.unnamed().middle().rough_ln()
    }

    /// Its logarithm as an expression, for a mass that is not zero.
    pub(super) fn logarithm(&self) -> Expr {
        let Named { e, tau, roots, powers, gammas } = &self.named;
        let ln_root_tau = -&Expr::from(0).binary(Function::Bell, &1.into()).log();
        let powers = roots.iter().map(|(exponent, base)| (base, exponent)).chain(powers);
        let powers = powers.chain([(&self.fraction, &Rational::ONE)]);
        let terms = powers
            .map(|(base, exponent)| (Expr::from(base.clone()).log(), exponent.clone()))
            .chain(
                gammas
                    .iter()
                    .map(|(argument, exponent)| (Expr::from(argument.clone()).ln_gamma(), exponent.clone())),
            )
            .chain(self.rounded.map(|(factor, _)| (Expr::enclosed(factor, &0.into()).log(), Rational::ONE)))
            .chain([(ln_root_tau, tau + tau)]);
        Expr::linear(e.clone(), terms)
    }

    pub fn estimate(&self) -> Estimate {
        self.exact().map_or_else(|| Estimate::within(self.enclosure(), self.claim()), Estimate::from)
    }
}

impl<'a> std::iter::Sum<&'a Mass> for Mass {
    fn sum<I: Iterator<Item = &'a Mass>>(masses: I) -> Self {
        let mut total = Self::zero();
        masses.for_each(|mass| total.add(mass));
        total
    }
}

/// In halves, so that long numbers meet only a few times.
fn product(factors: &[Rational]) -> Rational {
    match factors {
        [] => Rational::ONE,
        [only] => only.clone(),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            &product(left) * &product(right)
        }
    }
}
