//! Builds terms in a simplified form. The rules keep weights in logarithms, where they cannot underflow.

use std::collections::BTreeMap;
use std::ops::{Add, Div, Mul, Neg, Sub};

use smallvec::SmallVec;

use super::form::{Form, Id};
use super::function::Function::{self, *};
use super::function::Real;
use super::store::{Store, Term};
use crate::numeric::special::ln_sum;

/// A longer sum stays one node within another, so that running totals take linear space.
const MOST_INLINED: usize = 8;
/// A logarithm is taken through at most this many products and sums.
const DEEPEST_LOGARITHM: usize = 1_000;

impl<'s> Term<'s> {
    pub fn form(self) -> Option<Form> {
        if let Self::Node(store, id) = self { Some(store.form(id)) } else { None }
    }

    /// Its operand, if it is a call of this function.
    pub fn operand_of(self, function: Function) -> Option<Self> {
        match (self, self.form()?) {
            (Self::Node(store, _), Form::Call(called, operand)) if called == function => {
                Some(store.term(operand))
            }
            _ => None,
        }
    }

    pub fn factors(self) -> Option<[Self; 2]> {
        match (self, self.form()?) {
            (Self::Node(store, _), Form::Product(pair)) => Some(pair.map(|id| store.term(id))),
            _ => None,
        }
    }

    /// As `offset + factor · term`, with as much as possible outside the term.
    pub fn peeled(self) -> (f64, f64, Self) {
        match (self, self.form()) {
            (Self::Node(store, _), Some(Form::Linear(offset, parts))) if parts.len() == 1 => {
                (offset.0, parts[0].1.0, store.term(parts[0].0))
            }
            _ => (0.0, 1.0, self),
        }
    }

    /// As `factor · term`.
    pub fn unscaled(self) -> (f64, Self) {
        match self.peeled() {
            (0.0, factor, term) => (factor, term),
            _ => (1.0, self),
        }
    }

    /// As an offset and multiples of terms that are no sums, unless that takes more steps than these.
    pub fn flattened(self, most_steps: usize) -> Option<(f64, Vec<(Self, f64)>)> {
        let Self::Node(store, id) = self else { return Some((self.constant()?, Vec::new())) };
        let (mut waiting, mut total, mut atoms, mut steps) =
            (BTreeMap::from([(id, 1.0)]), 0.0, Vec::new(), 0);
        while let Some((id, factor)) = waiting.pop_last() {
            if let Form::Linear(offset, parts) = store.form(id) {
                (total, steps) = (total + factor * offset.0, steps + parts.len());
                parts.iter().for_each(|(part, inner)| *waiting.entry(*part).or_default() += factor * inner.0);
            } else if factor != 0.0 {
                atoms.push((Self::Node(store, id), factor));
            }
            if steps > most_steps {
                return None;
            }
        }
        Some((total, atoms))
    }

    pub fn combination(mut offset: f64, parts: impl IntoIterator<Item = (Self, f64)>) -> Self {
        let (mut atoms, mut home) = (SmallVec::<[(Id, f64); 12]>::new(), None::<&Store>);
        for (term, factor) in parts.into_iter().filter(|(_, factor)| *factor != 0.0) {
            match term {
                Self::Constant(x) => offset += factor * x,
                Self::Node(store, id) => match home.insert(store).form(id) {
                    Form::Linear(inner, parts) if parts.len() <= MOST_INLINED => {
                        offset += factor * inner.0;
                        atoms.extend(parts.iter().map(|(part, inner)| (*part, factor * inner.0)));
                    }
                    _ => atoms.push((id, factor)),
                },
            }
        }
        atoms.sort_by_key(|(id, _)| *id);
        atoms.dedup_by(|later, earlier| {
            earlier.1 += if later.0 == earlier.0 { later.1 } else { 0.0 };
            later.0 == earlier.0
        });
        atoms.retain(|(_, factor)| *factor != 0.0);
        let Some(store) = home.filter(|_| !atoms.is_empty() && offset.is_finite()) else {
            return Self::Constant(offset);
        };
        match atoms[..] {
            [(only, 1.0)] if offset == 0.0 => return Self::Node(store, only),
            [(only, factor)] if factor == -offset => match store.form(only) {
                Form::Call(Logistic, x) => return (-store.term(x)).logistic() * offset,
                Form::Call(Step, x) if !store.facts(x).may_rest => {
                    return (-store.term(x)).is_positive() * offset;
                }
                _ => {}
            },
            _ => {}
        }
        store.node(Form::Linear(
            Real(offset + 0.0),
            atoms.iter().map(|(id, factor)| (*id, Real(*factor))).collect(),
        ))
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::combination(0.0, terms.into_iter().map(|term| (term, 1.0)))
    }

    pub fn call(self, function: Function) -> Self {
        match self {
            Self::Constant(x) => Self::Constant(function.at(x)[0]),
            Self::Node(store, id) => store.node(Form::Call(function, id)),
        }
    }

    pub fn is_never_negative(self) -> bool {
        self.facts().range[0] >= 0.0
    }

    fn base_and_exponent(self) -> (Self, f64) {
        match (self, self.form()) {
            (Self::Node(store, _), Some(Form::Call(Power(exponent), base))) => (store.term(base), exponent.0),
            _ => (self, 1.0),
        }
    }

    /// The `x` and `c` for which it is `c · (1 + exp x)`, with `c` positive.
    fn as_one_plus_exp(self) -> Option<(Self, f64)> {
        let (offset, factor, term) = self.peeled();
        let exponent = term.operand_of(Exp).filter(|_| offset > 0.0 && factor > 0.0)?;
        Some((exponent + (factor / offset).ln(), offset))
    }

    pub fn power(self, exponent: f64) -> Self {
        let (is_whole, (factor, term), (base, inner)) =
            (exponent.fract() == 0.0, self.unscaled(), self.base_and_exponent());
        if exponent == 0.0 || exponent == 1.0 {
            if exponent == 0.0 { Self::ONE } else { self }
        } else if factor != 1.0 && factor.powf(exponent).is_normal() {
            term.power(exponent) * factor.powf(exponent)
        } else if inner != 1.0 && (base.is_never_negative() || (is_whole && inner.fract() == 0.0)) {
            base.power(inner * exponent)
        } else if let Some(x) = self.operand_of(Exp) {
            (x * exponent).exp()
        } else if let Some((x, factor)) = self.as_one_plus_exp().filter(|_| exponent == -1.0) {
            (-x).logistic() * factor.recip()
        } else {
            self.call(Power(Real(exponent)))
        }
    }

    /// For a base that is not negative. `0⁰` is 1.
    pub fn raised(self, exponent: Self) -> Self {
        match exponent {
            Self::Constant(exponent) => self.power(exponent),
            _ => self.is_positive().choose((exponent * self.ln()).exp(), exponent.is_zero()),
        }
    }

    pub fn exp(self) -> Self {
        self.operand_of(Ln).filter(|x| x.is_never_negative()).unwrap_or_else(|| self.call(Exp))
    }

    pub fn abs(self) -> Self {
        if self.is_never_negative() { self } else { self.call(Abs) }
    }

    pub fn logistic(self) -> Self {
        self.call(Logistic)
    }

    /// A term and its negation share one call.
    fn softplus(self) -> Self {
        match self.form() {
            Some(Form::Linear(_, parts)) if parts[0].1.0 < 0.0 => (-self).call(Softplus) + self,
            _ => self.call(Softplus),
        }
    }

    pub fn ln_gamma(self) -> Self {
        self.call(LnGamma)
    }

    pub fn ln(self) -> Self {
        self.ln_within(DEEPEST_LOGARITHM)
    }

    fn ln_within(self, depth: usize) -> Self {
        let Self::Node(store, id) = self else { return self.call(Ln) };
        if let Some(known) = store.logarithms.borrow().get(&id) {
            return store.term(*known);
        }
        let logarithm = self.split_ln(depth).unwrap_or_else(|| self.call(Ln));
        let found = store.id(logarithm);
        store.logarithms.borrow_mut().insert(id, found);
        logarithm
    }

    /// Whether it is a multiple of an exponential, which may underflow where its logarithm does not.
    fn is_exponential(self, depth: usize) -> bool {
        self.operand_of(Exp).is_some()
            || (depth > 0
                && self.factors().is_some_and(|pair| pair.iter().any(|part| part.is_exponential(depth - 1))))
    }

    fn split_ln(self, depth: usize) -> Option<Self> {
        let (Self::Node(store, _), depth) = (self, depth.checked_sub(1)?) else { return None };
        let (ln, is_size) =
            (|id: Id| store.term(id).ln_within(depth), |id: Id| store.term(id).is_never_negative());
        if let Some((x, factor)) = self.as_one_plus_exp() {
            return Some(x.softplus() + factor.ln());
        }
        Some(match self.form()? {
            Form::Call(Exp, x) => store.term(x),
            Form::Call(Logistic, x) => -(-store.term(x)).softplus(),
            Form::Call(Step, x) => store.term(x).call(Wall),
            Form::Call(Power(Real(exponent)), x) if is_size(x) || exponent % 2.0 == 0.0 => {
                store.term(x).abs().ln_within(depth) * exponent
            }
            Form::Product([a, b]) if is_size(a) && is_size(b) => ln(a) + ln(b),
            Form::Linear(Real(offset), parts) => {
                let is_mixture = offset >= 0.0
                    && parts.iter().all(|(id, factor)| factor.0 > 0.0 && is_size(*id))
                    && parts.iter().any(|(id, _)| store.term(*id).is_exponential(3));
                let is_multiple = offset == 0.0 && parts.len() == 1 && parts[0].1.0 > 0.0;
                let logarithms = parts.iter().map(|(id, factor)| ln(*id) + factor.0.ln());
                (is_mixture || is_multiple)
                    .then(|| Self::ln_sum(logarithms.chain([Self::Constant(offset.ln())])))?
            }
            _ => return None,
        })
    }

    /// The logarithm of the sum of the exponentials.
    pub fn ln_sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let (mut known, mut ids, mut home) = (f64::NEG_INFINITY, Vec::new(), None);
        for term in terms {
            match term {
                Self::Constant(x) => known = if x.is_nan() { known } else { ln_sum(known, x) },
                Self::Node(store, id) => {
                    home = Some(store);
                    ids.push(id);
                }
            }
        }
        let Some(store) = home else { return Self::Constant(known) };
        ids.extend((known > f64::NEG_INFINITY).then(|| store.id(Self::Constant(known))));
        if let [only] = ids[..] { Self::Node(store, only) } else { store.node(Form::LnSum(ids.into())) }
    }

    pub fn max(self, other: Self) -> Self {
        let ([low, high], [other_low, other_high]) = (self.facts().range, other.facts().range);
        match (self, other) {
            _ if low >= other_high || self == other => self,
            (Self::Node(store, _), _) | (_, Self::Node(store, _)) if other_low < high => {
                store.node(Form::Max([store.id(self), store.id(other)]))
            }
            _ => other,
        }
    }

    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }
}

impl Mul for Term<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (store, (factor, a), (other_factor, b)) = match (self, other) {
            (term, Self::Constant(x)) | (Self::Constant(x), term) => return term * x,
            (Self::Node(store, _), _) => (store, self.unscaled(), other.unscaled()),
        };
        let ((base, exponent), (other_base, other_exponent)) = (a.base_and_exponent(), b.base_and_exponent());
        let odds = |a: Self, b: Self| a.operand_of(Exp).filter(|x| b.operand_of(Logistic) == Some(-*x));
        let product = if base == other_base {
            base.power(exponent + other_exponent)
        } else if let Some(x) = odds(a, b).or_else(|| odds(b, a)) {
            x.logistic()
        } else {
            let [a, b] = [a, b].map(|term| store.id(term));
            store.node(Form::Product([a.min(b), a.max(b)]))
        };
        product * (factor * other_factor)
    }
}

impl Mul<f64> for Term<'_> {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        if factor == 1.0 { self } else { Self::combination(0.0, [(self, factor)]) }
    }
}

impl Div for Term<'_> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant(a), Self::Constant(b)) => Self::Constant(a / b),
            _ => self * other.power(-1.0),
        }
    }
}

impl Add for Term<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::sum([self, other])
    }
}

impl Add<f64> for Term<'_> {
    type Output = Self;

    fn add(self, offset: f64) -> Self {
        Self::combination(offset, [(self, 1.0)])
    }
}

impl Sub for Term<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::combination(0.0, [(self, 1.0), (other, -1.0)])
    }
}

impl Neg for Term<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}
