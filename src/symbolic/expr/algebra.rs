//! Expressions as polynomials and as fractions, and their derivatives.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Expr, Fault, Function, Kind, Latent};
use crate::base::Rational;

/// Coefficients from the constant term up.
type Polynomial = Vec<Expr>;

struct Collector<'a> {
    unknown: &'a Expr,
    latent: Latent,
    most_degree: usize,
    known: FxHashMap<Expr, Polynomial>,
}

impl Collector<'_> {
    fn collect(&mut self, expr: &Expr) -> Option<Polynomial> {
        if !expr.mentions(self.latent) {
            return Some(vec![expr.clone()]);
        }
        if expr == self.unknown {
            return Some(vec![0.into(), 1.into()]);
        }
        if let Some(known) = self.known.get(expr) {
            return Some(known.clone());
        }
        let polynomial = match expr.kind() {
            Kind::Sum(constant, terms) => {
                let mut columns = vec![vec![(constant.clone().into(), Rational::ONE)]];
                for (term, factor) in terms {
                    let own = self.collect(term)?;
                    columns.resize(columns.len().max(own.len()), Vec::new());
                    columns
                        .iter_mut()
                        .zip(own)
                        .for_each(|(column, part)| column.push((part, factor.clone())));
                }
                columns.into_iter().map(|column| Expr::linear(Rational::ZERO, column)).collect()
            }
            Kind::Product(bases) => {
                let (varying, fixed): (Vec<_>, Vec<_>) =
                    bases.iter().cloned().partition(|(base, _)| base.mentions(self.latent));
                let mut product = vec![Expr::product(fixed)];
                for (base, exponent) in varying {
                    let own = self.collect(&base)?;
                    for _ in 0..usize::try_from(exponent).ok().filter(|n| *n <= self.most_degree)? {
                        product = self.multiply(&product, &own)?;
                    }
                }
                product
            }
            _ => return None,
        };
        self.known.insert(expr.clone(), polynomial.clone());
        Some(polynomial)
    }

    fn multiply(&self, left: &[Expr], right: &[Expr]) -> Option<Polynomial> {
        let degree = left.len() + right.len() - 2;
        let coefficient = |power: usize| {
            let pairs =
                left.iter().enumerate().filter_map(|(i, a)| Some(a * right.get(power.checked_sub(i)?)?));
            Expr::sum(pairs)
        };
        (degree <= self.most_degree).then(|| (0..=degree).map(coefficient).collect())
    }
}

impl Expr {
    /// Its coefficients as a polynomial in `unknown`, if `latent` occurs in no other way.
    pub fn polynomial_in(&self, unknown: &Self, latent: Latent, most_degree: usize) -> Option<Polynomial> {
        let mut polynomial =
            Collector { unknown, latent, most_degree, known: FxHashMap::default() }.collect(self)?;
        while polynomial.len() > 1 && polynomial.last().is_some_and(Self::is_zero) {
            polynomial.pop();
        }
        Some(polynomial)
    }

    /// The slope and the intercept, if it is `slope · latent + intercept`.
    pub fn affine_in(&self, latent: Latent) -> Option<(Self, Self)> {
        let mut coefficients = self.polynomial_in(&latent.into(), latent, 1)?.into_iter();
        let intercept = coefficients.next()?;
        Some((coefficients.next().unwrap_or_else(|| 0.into()), intercept))
    }

    /// The same, if the slope is a fraction other than 0.
    pub fn line_in(&self, latent: Latent) -> Option<(Rational, Self)> {
        let (slope, intercept) = self.affine_in(latent)?;
        Some((slope.constant().filter(|slope| !slope.is_zero())?.clone(), intercept))
    }

    /// Whether it is a constant plus multiples of latents.
    pub fn is_linear(&self) -> bool {
        match self.kind() {
            Kind::Sum(_, terms) => terms.iter().all(|(term, _)| term.latent().is_some()),
            other => matches!(other, Kind::Constant(_) | Kind::Latent(_)),
        }
    }

    /// Multiplies out the sums that `is_opened` picks, unless that takes more than `most_terms` terms.
    pub fn expanded(&self, is_opened: &impl Fn(&Self) -> bool, most_terms: usize) -> Option<Self> {
        self.expanded_with(is_opened, &mut most_terms.clone(), &mut FxHashMap::default())
    }

    /// Whether multiplying it out, if that is quick, leaves 0.
    pub fn expands_to_zero(&self) -> bool {
        const MOST_TERMS: usize = 200;
        self.expanded(&|_| true, MOST_TERMS).is_some_and(|expansion| expansion.is_zero())
    }

    fn expanded_with(
        &self,
        is_opened: &impl Fn(&Self) -> bool,
        room: &mut usize,
        known: &mut FxHashMap<Self, Self>,
    ) -> Option<Self> {
        if let Some(done) = known.get(self) {
            return Some(done.clone());
        }
        let expansion = match self.kind() {
            Kind::Sum(constant, terms) => {
                let open = |(term, factor): &(Self, Rational)| {
                    Some((term.expanded_with(is_opened, room, known)?, factor.clone()))
                };
                Self::linear(constant.clone(), terms.iter().map(open).collect::<Option<Vec<_>>>()?)
            }
            Kind::Product(bases) => {
                let (sums, others): (Vec<_>, Vec<_>) = bases
                    .iter()
                    .cloned()
                    .partition(|(base, n)| *n > 0 && matches!(base.kind(), Kind::Sum(..)) && is_opened(base));
                let mut product = Self::product(others);
                for (sum, exponent) in sums {
                    let sum = sum.expanded_with(is_opened, room, known)?;
                    for _ in 0..exponent {
                        product = product.distributed(&sum, room)?;
                    }
                }
                product
            }
            _ => return Some(self.clone()),
        };
        known.insert(self.clone(), expansion.clone());
        Some(expansion)
    }

    fn distributed(&self, other: &Self, room: &mut usize) -> Option<Self> {
        let ((a, left), (b, right)) = (self.terms(), other.terms());
        *room = room.checked_sub((left.len() + 1) * (right.len() + 1))?;
        let crossed = left.iter().flat_map(|(x, p)| right.iter().map(move |(y, q)| (x * y, p * q)));
        let single = left
            .iter()
            .map(|(x, p)| (x.clone(), p * &b))
            .chain(right.iter().map(|(y, q)| (y.clone(), q * &a)));
        Some(Self::linear(&a * &b, crossed.chain(single)))
    }

    /// The same value with the terms of a sum brought over one denominator, and their common bases taken out.
    pub fn together(&self) -> Self {
        let Kind::Sum(constant, terms) = self.kind() else { return self.clone() };
        let mut exponents: BTreeMap<Self, Vec<i32>> = BTreeMap::new();
        for (base, exponent) in terms.iter().flat_map(|(term, _)| term.powers()) {
            exponents.entry(base).or_default().push(exponent);
        }
        let count = terms.len() + usize::from(!constant.is_zero());
        let least =
            |own: Vec<i32>| own.iter().copied().chain((own.len() < count).then_some(0)).min().unwrap_or(0);
        let common = Self::product(exponents.into_iter().map(|(base, own)| (base, least(own))));
        if common.constant().is_some() {
            return self.clone();
        }
        let divided = terms.iter().map(|(term, factor)| (term / &common, factor.clone()));
        Self::linear(Rational::ZERO, divided.chain([(common.pow(-1), constant.clone())])) * common
    }

    /// It has no value where the latent is under anything but arithmetic, elementary functions, and the Gaussian's.
    pub fn derivative(&self, latent: Latent) -> Self {
        self.derivative_with(latent, &mut FxHashMap::default())
    }

    fn derivative_with(&self, latent: Latent, known: &mut FxHashMap<Self, Self>) -> Self {
        if !self.mentions(latent) {
            return 0.into();
        }
        if let Some(done) = known.get(self) {
            return done.clone();
        }
        let mut slope = |part: &Self| part.derivative_with(latent, known);
        let half = Rational::new(1, 2);
        let derivative = match self.kind() {
            Kind::Sum(_, terms) => {
                Self::linear(Rational::ZERO, terms.iter().map(|(term, factor)| (slope(term), factor.clone())))
            }
            Kind::Product(bases) => Self::linear(
                Rational::ZERO,
                bases.iter().map(|(base, n)| (self / base * slope(base), i64::from(*n).into())),
            ),
            Kind::Call(function, arguments) => match (function, &arguments[..]) {
                (Function::Exp, [x]) => self * slope(x),
                (Function::Log, [x]) => slope(x) / x,
                (Function::Sqrt, [x]) => (slope(x) / self).scaled(&half),
                (Function::Power, [base, exponent]) => {
                    self * (exponent * slope(base) / base + slope(exponent) * base.pow(2).log().scaled(&half))
                }
                (Function::Bell, [distance, variance]) => {
                    self * slope(&(distance.pow(2) / variance + variance.log())).scaled(&-&half)
                }
                (Function::Sin, [x]) => x.unary(Function::Cos) * slope(x),
                (Function::Cos, [x]) => -&x.unary(Function::Sin) * slope(x),
                (Function::Atan, [x]) => slope(x) / (x.pow(2) + Self::from(1)),
                (Function::Phi, [x]) => x.binary(Function::Bell, &1.into()) * slope(x),
                _ => Self::faulty(Fault::Size),
            },
            _ => 1.into(),
        };
        known.insert(self.clone(), derivative.clone());
        derivative
    }
}
