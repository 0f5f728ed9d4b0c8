//! Masses whose irrational factors are kept by name, so that a ratio in which they cancel is exact.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::estimate::Estimate;
use crate::base::Rational;
use crate::numeric::interval::Interval;

/// A power or a factorial longer than this is kept only as a double.
const MOST_EXACT_BITS: f64 = 400_000.0;
/// A longer power, or Γ of more, is worked out only if the mass may turn out to be a fraction.
const MOST_EAGER_BITS: f64 = 1024.0;
const MOST_EAGER_ARGUMENT: f64 = 64.0;

/// A number that is not negative: the product of all its parts.
#[derive(Clone, Debug)]
pub(crate) struct Mass {
    fraction: Rational,
    named: Named,
    /// The logarithm of a last factor that is known only as a double, and a bound on that logarithm's error.
    rounded: Option<(f64, f64)>,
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

    /// From a logarithm and a bound on its error.
    pub fn rounded(logarithm: f64, error: f64) -> Self {
        if logarithm == f64::NEG_INFINITY {
            Self::zero()
        } else {
            Self { rounded: Some((logarithm, error)), ..Self::one() }
        }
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
        let mut worked_out = self.clone();
        for (argument, exponent) in std::mem::take(&mut worked_out.named.gammas) {
            worked_out.scale_by_worked_gamma(&argument, &exponent);
        }
        for (base, exponent) in std::mem::take(&mut worked_out.named.powers) {
            worked_out.scale_by_worked_power(&base, &exponent);
        }
        worked_out.exact()
    }

    pub fn scale(&mut self, factor: &Rational) {
        self.fraction = &self.fraction * factor;
    }

    fn scale_by_rounded(&mut self, logarithm: f64, error: f64) {
        let (own, own_error) = self.rounded.unwrap_or((0.0, 0.0));
        self.rounded = Some((own + logarithm, own_error + error + f64::EPSILON * (own + logarithm).abs()));
    }

    /// For a logarithm that comes straight from a library function.
    fn scale_by_computed(&mut self, logarithm: f64) {
        self.scale_by_rounded(logarithm, 8.0 * f64::EPSILON * (1.0 + logarithm.abs()));
    }

    pub(super) fn scale_by_exp_within(&mut self, logarithm: Interval) {
        self.scale_by_rounded(logarithm.middle(), logarithm.radius());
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
        let count = whole.to_f64().abs();
        if count > 1.0 && count * base.bits() as f64 > MOST_EXACT_BITS {
            return self.scale_by_computed(whole.to_f64() * base.ln());
        }
        let power = base.pow(count as u32);
        self.fraction = if whole.is_negative() { &self.fraction / &power } else { &self.fraction * &power };
    }

    /// Multiplies by `Γ(argument)^exponent`, for a positive argument.
    pub fn scale_by_gamma(&mut self, argument: &Rational, exponent: &Rational) {
        if argument.to_f64() > MOST_EAGER_ARGUMENT {
            add_exponent(&mut self.named.gammas, argument.clone(), exponent);
        } else {
            self.scale_by_worked_gamma(argument, exponent);
        }
    }

    fn scale_by_worked_gamma(&mut self, argument: &Rational, exponent: &Rational) {
        let size = argument.to_f64();
        if size * argument.bits() as f64 > MOST_EXACT_BITS {
            return self.scale_by_computed(exponent.to_f64() * libm::lgamma(size));
        }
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
        if let Some((logarithm, error)) = other.rounded {
            self.scale_by_rounded(sign as f64 * logarithm, error);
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
        let ratio = other.over(self);
        if let Some(exact) = ratio.exact() {
            return self.scale(&(&exact + &Rational::ONE));
        }
        // The greater keeps its named factors, so that a later ratio loses nothing to their size.
        let errors = [&*self, other].map(|mass| mass.rounded.map_or(0.0, |(_, error)| error));
        let (logarithm, error) = ratio.ln();
        if logarithm > 0.0 {
            self.clone_from(other);
        }
        let (kept, added) = if logarithm > 0.0 { (errors[1], errors[0]) } else { (errors[0], errors[1]) };
        let small = (-logarithm.abs()).exp();
        let share = small / (1.0 + small);
        let moved = share * (added - kept + (error - kept - added).max(0.0));
        self.scale_by_rounded(small.ln_1p(), moved + f64::EPSILON);
        self.shorten();
    }

    /// Exact factors are of little use beside a rounded one, so long ones are given up.
    fn shorten(&mut self) {
        let Named { e, roots, .. } = &self.named;
        if roots.values().chain([&self.fraction, e]).any(|number| number.bits() > 1024) {
            let (logarithm, error) = self.ln();
            *self = Self::rounded(logarithm, error);
        }
    }

    /// The logarithm, and a bound on its error.
    pub fn ln(&self) -> (f64, f64) {
        if self.is_zero() {
            return (f64::NEG_INFINITY, 0.0);
        }
        let Named { e, tau, roots, powers, gammas } = &self.named;
        let (rounded, error) = self.rounded.unwrap_or((0.0, 0.0));
        let terms = [self.fraction.ln(), e.to_f64(), tau.to_f64() * TAU.ln(), rounded]
            .into_iter()
            .chain(
                roots
                    .iter()
                    .chain(powers.iter().map(|(base, n)| (n, base)))
                    .map(|(exponent, base)| exponent.to_f64() * base.ln()),
            )
            .chain(
                gammas.iter().map(|(argument, exponent)| exponent.to_f64() * libm::lgamma(argument.to_f64())),
            );
        let (sum, size) = terms.fold((0.0, 1.0), |(sum, size), term| (sum + term, size + term.abs()));
        (sum, error + 4.0 * f64::EPSILON * size)
    }

    pub fn estimate(&self) -> Estimate {
        let near = || {
            let (logarithm, error) = self.ln();
            let value = logarithm.exp();
            Estimate { exact: None, value, error: (logarithm + error).exp() - value + value * f64::EPSILON }
        };
        self.exact().map_or_else(near, Estimate::from)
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
