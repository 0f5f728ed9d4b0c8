//! Expressions in latent variables. Sums and products are flat and sorted, so most equal things look equal.
//!
//! A product of sums is not multiplied out, which keeps `(x - 1000)²` accurate and a likelihood short.
//! A bool is an expression that is 0 or 1.

mod algebra;
mod calls;
mod function;
mod range;
mod rewrite;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use siphasher::sip128::{Hasher128, SipHasher13};
use smallvec::SmallVec;

use crate::base::{Error, ErrorKind, Rational, Result, limits};
use crate::numeric::interval::Interval;
pub(crate) use function::{Function, Relation};

/// A variable that is integrated or summed over. Later draws have greater numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Latent {
    pub number: u32,
    pub is_integer: bool,
}

/// Why an expression has no value. It spreads like NaN, so that building one never fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    Domain,
    Size,
}

#[derive(Debug, Hash)]
pub(crate) enum Kind {
    Constant(Rational),
    /// A number within an interval. The tag tells apart numbers that the same interval holds.
    Enclosed(Interval, u128),
    Latent(Latent),
    /// A constant plus multiples of terms that are neither constants nor sums.
    Sum(Rational, Box<[(Expr, Rational)]>),
    /// Powers of bases that are neither constants nor products. A sum among them starts with coefficient 1.
    Product(Box<[(Expr, i32)]>),
    Call(Function, Box<[Expr]>),
    Fault(Fault),
}

#[derive(Debug)]
struct Node {
    kind: Kind,
    /// Stands for the whole tree, so that comparing takes no time however much is shared.
    fingerprint: u128,
    latents: SmallVec<[Latent; 2]>,
    depth: u32,
    is_piecewise: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr(Arc<Node>);

impl Kind {
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (terms, bases, arguments): (&[_], &[_], &[_]) = match self {
            Self::Sum(_, terms) => (terms, &[], &[]),
            Self::Product(bases) => (&[], bases, &[]),
            Self::Call(_, arguments) => (&[], &[], arguments),
            _ => (&[], &[], &[]),
        };
        terms.iter().map(|(term, _)| term).chain(bases.iter().map(|(base, _)| base)).chain(arguments)
    }
}

impl Expr {
    fn new(kind: Kind) -> Self {
        let depth = 1 + kind.parts().map(|part| part.0.depth).max().unwrap_or(0);
        if let Some(faulty) = kind.parts().find(|part| part.fault().is_some()) {
            return faulty.clone();
        }
        if depth as usize > limits::EXPRESSION_DEPTH {
            return Self::faulty(Fault::Size);
        }
        let mut latents: SmallVec<_> = kind.parts().flat_map(Self::latents).copied().collect();
        if let Kind::Latent(latent) = kind {
            latents.push(latent);
        }
        latents.sort_unstable();
        latents.dedup();
        let is_piecewise = matches!(&kind, Kind::Call(function, _) if function.is_piecewise())
            || kind.parts().any(Self::is_piecewise);
        let mut hasher = SipHasher13::new();
        kind.hash(&mut hasher);
        crate::base::effort::add((2 + latents.len() / 2 + kind.parts().count()) as u64);
        Self(Arc::new(Node { fingerprint: hasher.finish128().as_u128(), kind, latents, depth, is_piecewise }))
    }

    pub(crate) fn faulty(fault: Fault) -> Self {
        Self::new(Kind::Fault(fault))
    }

    /// The one number within the interval that an expression defines, as its root for example.
    pub(crate) fn enclosed(interval: Interval, definition: &Self) -> Self {
        Self::new(Kind::Enclosed(interval, definition.0.fingerprint))
    }

    /// A double as it is. Unlike a fraction, it invites no exact arithmetic, which only an extreme one needs.
    pub fn double(value: f64) -> Self {
        let exact = (!(1e-9..1e9).contains(&value.abs())).then(|| Rational::from_f64(value)).flatten();
        exact.map_or_else(|| Self::new(Kind::Enclosed(Interval::point(value), 0)), Self::from)
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// In order.
    pub fn latents(&self) -> &[Latent] {
        &self.0.latents
    }

    pub fn mentions(&self, latent: Latent) -> bool {
        self.latents().binary_search(&latent).is_ok()
    }

    pub fn is_closed(&self) -> bool {
        self.latents().is_empty()
    }

    /// Whether it depends on a real latent.
    pub fn is_continuous(&self) -> bool {
        self.latents().iter().any(|latent| !latent.is_integer)
    }

    /// Whether it holds a test, a guard or a maximum. Otherwise it is analytic in its real latents.
    pub fn is_piecewise(&self) -> bool {
        self.0.is_piecewise
    }

    pub fn constant(&self) -> Option<&Rational> {
        if let Kind::Constant(constant) = self.kind() { Some(constant) } else { None }
    }

    pub fn latent(&self) -> Option<Latent> {
        if let Kind::Latent(latent) = self.kind() { Some(*latent) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.constant().is_some_and(Rational::is_zero)
    }

    pub(crate) fn fault(&self) -> Option<Fault> {
        if let Kind::Fault(fault) = self.kind() { Some(*fault) } else { None }
    }

    /// Itself, unless it has no value.
    pub fn checked(self) -> Result<Self> {
        match self.fault() {
            None => Ok(self),
            Some(Fault::Domain) => Err(Error::new(
                ErrorKind::Undefined,
                "an observation fixes a sample at the one point where an earlier operation has no value",
            )
            .help("observe first, and divide or take the logarithm afterwards")),
            Some(Fault::Size) => {
                Err(Error::new(ErrorKind::Limit, "this expression of continuous samples is too large")
                    .help("use `--engine mh`"))
            }
        }
    }

    /// `constant + Σ coefficient · term`
    pub(crate) fn linear(mut constant: Rational, terms: impl IntoIterator<Item = (Self, Rational)>) -> Self {
        let mut flat = Vec::new();
        for (term, coefficient) in terms {
            match term.kind() {
                Kind::Fault(_) => return term,
                _ if coefficient.is_zero() => {}
                Kind::Constant(value) => constant += &(value * &coefficient),
                Kind::Sum(offset, inner) => {
                    constant += &(offset * &coefficient);
                    flat.extend(inner.iter().map(|(term, own)| (term.clone(), own * &coefficient)));
                }
                _ => flat.push((term, coefficient)),
            }
        }
        flat.sort_by(|a, b| a.0.cmp(&b.0));
        flat.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += &later.1).is_some());
        flat.retain(|(_, coefficient)| !coefficient.is_zero());
        let bits = flat.iter().map(|(_, coefficient)| coefficient.bits()).fold(constant.bits(), u64::max);
        match &flat[..] {
            _ if limits::check_bits(bits).is_err() => Self::faulty(Fault::Size),
            [] => constant.into(),
            [(term, coefficient)] if constant.is_zero() && *coefficient == Rational::ONE => term.clone(),
            _ => Self::new(Kind::Sum(constant, flat.into())),
        }
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::linear(Rational::ZERO, terms.into_iter().map(|term| (term, Rational::ONE)))
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        if *factor == Rational::ONE {
            self.clone()
        } else {
            Self::linear(Rational::ZERO, [(self.clone(), factor.clone())])
        }
    }

    /// Its constant, and its other terms with their coefficients.
    pub fn terms(&self) -> (Rational, Vec<(Self, Rational)>) {
        match self.kind() {
            Kind::Constant(constant) => (constant.clone(), Vec::new()),
            Kind::Sum(constant, terms) => (constant.clone(), terms.to_vec()),
            _ => (Rational::ZERO, vec![(self.clone(), Rational::ONE)]),
        }
    }

    /// Its bases with their exponents.
    pub(crate) fn powers(&self) -> Vec<(Self, i32)> {
        if let Kind::Product(bases) = self.kind() { bases.to_vec() } else { vec![(self.clone(), 1)] }
    }

    /// Its leading coefficient, and itself divided by that.
    pub(crate) fn monic(&self) -> (Rational, Self) {
        match self.kind() {
            Kind::Sum(_, terms) => (terms[0].1.clone(), self.scaled(&(&Rational::ONE / &terms[0].1))),
            _ => (Rational::ONE, self.clone()),
        }
    }

    /// `Π base^exponent`
    pub(crate) fn product(powers: impl IntoIterator<Item = (Self, i32)>) -> Self {
        const MOST_EXPONENT: i64 = 1 << 24;
        let mut waiting: Vec<_> =
            powers.into_iter().map(|(base, exponent)| (base, i64::from(exponent))).collect();
        let (mut coefficient, mut bases, mut logarithms) = (Rational::ONE, Vec::new(), Vec::new());
        while let Some((base, exponent)) = waiting.pop() {
            let scale = match base.kind() {
                Kind::Fault(_) => return base,
                _ if exponent.abs() > MOST_EXPONENT => return Self::faulty(Fault::Size),
                Kind::Constant(value) => value.clone(),
                Kind::Sum(_, terms) if terms[0].1 != Rational::ONE => {
                    let (leading, monic) = base.monic();
                    waiting.push((monic, exponent));
                    leading
                }
                Kind::Product(inner) => {
                    waiting
                        .extend(inner.iter().map(|(base, own)| (base.clone(), i64::from(*own) * exponent)));
                    continue;
                }
                Kind::Call(Function::Exp, argument) => {
                    logarithms.push((argument[0].clone(), exponent.into()));
                    continue;
                }
                _ => {
                    bases.push((base, exponent));
                    continue;
                }
            };
            if scale.is_zero() && exponent < 0 {
                return Self::faulty(Fault::Domain);
            }
            if limits::check_bits((scale.bits() - 1) * exponent.unsigned_abs()).is_err() {
                return Self::faulty(Fault::Size);
            }
            let power = scale.pow(exponent.unsigned_abs() as u32);
            coefficient = if exponent < 0 { &coefficient / &power } else { &coefficient * &power };
        }
        let mut rest = Vec::new();
        if !logarithms.is_empty() {
            match Self::linear(Rational::ZERO, logarithms).exp() {
                merged if matches!(merged.kind(), Kind::Call(Function::Exp, _)) => bases.push((merged, 1)),
                simpler => rest.push((simpler, 1)),
            }
        }
        bases.sort_by(|a, b| a.0.cmp(&b.0));
        bases.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += later.1).is_some());
        for (base, exponent) in &mut bases {
            match base.kind() {
                _ if exponent.abs() > MOST_EXPONENT => return Self::faulty(Fault::Size),
                Kind::Call(Function::Test(_), _) => *exponent = (*exponent).min(1),
                Kind::Call(Function::Sqrt, square) if exponent.abs() > 1 => {
                    rest.push((square[0].clone(), (*exponent / 2) as i32));
                    *exponent %= 2;
                }
                _ => {}
            }
        }
        let bases: Vec<_> =
            bases.into_iter().filter(|(_, n)| *n != 0).map(|(base, n)| (base, n as i32)).collect();
        match &bases[..] {
            _ if !rest.is_empty() => Self::product(bases.into_iter().chain(rest)).scaled(&coefficient),
            [] => coefficient.into(),
            [(base, 1)] => base.scaled(&coefficient),
            _ => Self::new(Kind::Product(bases.into())).scaled(&coefficient),
        }
    }

    pub fn pow(&self, exponent: i32) -> Self {
        Self::product([(self.clone(), exponent)])
    }
}

impl From<Rational> for Expr {
    fn from(constant: Rational) -> Self {
        Self::new(Kind::Constant(constant))
    }
}

impl From<i64> for Expr {
    fn from(n: i64) -> Self {
        Rational::from(n).into()
    }
}

impl From<Latent> for Expr {
    fn from(latent: Latent) -> Self {
        Self::new(Kind::Latent(latent))
    }
}

/// Defines an operator on expressions and references to them alike.
macro_rules! operator {
    ($name:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<B: std::borrow::Borrow<Expr>> std::ops::$name<B> for &Expr {
            type Output = Expr;
            fn $method(self, other: B) -> Expr {
                let ($a, $b): (&Expr, &Expr) = (self, other.borrow());
                $body
            }
        }

        impl<B: std::borrow::Borrow<Expr>> std::ops::$name<B> for Expr {
            type Output = Expr;
            fn $method(self, other: B) -> Expr {
                std::ops::$name::$method(&self, other)
            }
        }
    };
}

operator!(Add, add, |a, b| Expr::sum([a.clone(), b.clone()]));
operator!(Sub, sub, |a, b| Expr::linear(
    Rational::ZERO,
    [(a.clone(), Rational::ONE), (b.clone(), (-1).into())]
));
operator!(Mul, mul, |a, b| match (a.constant(), b.constant()) {
    (Some(factor), _) => b.scaled(factor),
    (_, Some(factor)) => a.scaled(factor),
    _ => Expr::product([(a.clone(), 1), (b.clone(), 1)]),
});
operator!(Div, div, |a, b| match b.constant().filter(|divisor| !divisor.is_zero()) {
    Some(divisor) => a.scaled(&(&Rational::ONE / divisor)),
    None => Expr::product([(a.clone(), 1), (b.clone(), -1)]),
});

impl std::ops::Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        self.scaled(&(-1).into())
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.0.fingerprint == other.0.fingerprint
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.fingerprint.hash(hasher);
    }
}

impl Ord for Expr {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.fingerprint.cmp(&other.0.fingerprint)
    }
}

impl PartialOrd for Expr {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
