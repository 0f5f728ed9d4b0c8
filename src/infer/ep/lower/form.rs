//! What a node of the graph stands for, while it can still be fused into whatever uses it.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::super::family::{Family, Var};
use super::super::model::Region;
use crate::base::{Constant, Distribution};

/// `constant + Σ coefficient · variable`, plus Gaussian noise that nothing else shares.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::infer::ep) struct Affine {
    pub terms: SmallVec<[(Var, f64); 2]>,
    pub constant: f64,
    /// Its variance.
    pub noise: f64,
}

/// `base + pivot · slope`, where there is a product.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::infer::ep) struct Real {
    pub base: Affine,
    pub product: Option<Box<(Var, Affine)>>,
}

/// `scale · variable^exponent`, of a Gamma variable.
#[derive(Clone, Copy, Debug)]
pub(in crate::infer::ep) struct Power {
    pub variable: Var,
    pub scale: f64,
    pub exponent: f64,
}

/// A function of finite variables. The last varies fastest.
#[derive(Clone, Debug)]
pub(in crate::infer::ep) struct Finite {
    pub variables: Vec<Var>,
    pub values: Vec<Constant>,
    /// The same function as a short sum, if it was made as one.
    pub terms: Option<Terms>,
}

/// A constant, plus multiples of finite values that are not sums themselves.
#[derive(Clone, Debug)]
pub(in crate::infer::ep) struct Terms {
    pub constant: Constant,
    pub multiples: Vec<(Constant, Rc<Finite>)>,
}

#[derive(Clone, Debug)]
pub(in crate::infer::ep) enum Form {
    Known(Constant),
    Finite(Rc<Finite>),
    Real(Real),
    Power(Power),
    /// The absolute value.
    Size(Real),
    /// The bool that says whether a real lies in a region.
    Event(Real, Region),
    /// `pdf`, with the parameters and then the point.
    Density(Distribution, Vec<Form>),
    /// A draw from a family of infinite support, which nothing but the result uses.
    Predicted(Distribution, Vec<Form>),
}

impl Affine {
    pub fn scale(&mut self, factor: f64) {
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        (self.constant, self.noise) = (self.constant * factor, self.noise * factor * factor);
    }

    pub fn add(&mut self, mut other: Self) {
        if other.terms.len() > self.terms.len() {
            std::mem::swap(&mut self.terms, &mut other.terms);
        }
        self.terms.extend(other.terms);
        (self.constant, self.noise) = (self.constant + other.constant, self.noise + other.noise);
    }

    /// Gives each variable one term, so that `x + x` is `2 x`, and not two independent things.
    pub fn gather(&mut self) {
        self.terms.sort_unstable_by_key(|term| term.0);
        self.terms.dedup_by(|later, kept| {
            let sum = kept.1 + later.1;
            (later.0 == kept.0)
                .then(|| kept.1 = if sum.abs() <= 4.0 * f64::EPSILON * later.1.abs() { 0.0 } else { sum })
                .is_some()
        });
        self.terms.retain(|term| term.1 != 0.0);
    }
}

impl From<Var> for Real {
    fn from(variable: Var) -> Self {
        Self { base: Affine { terms: smallvec![(variable, 1.0)], ..Affine::default() }, product: None }
    }
}

impl From<f64> for Real {
    fn from(constant: f64) -> Self {
        Self { base: Affine { constant, ..Affine::default() }, product: None }
    }
}

impl Real {
    pub fn scaled(mut self, factor: f64) -> Self {
        self.base.scale(factor);
        self.product.iter_mut().for_each(|product| product.1.scale(factor));
        self.product.take_if(|_| factor == 0.0);
        self
    }

    pub fn shifted(mut self, amount: f64) -> Self {
        self.base.constant += amount;
        self
    }

    /// Its variable with the coefficient, if it is a line in just one.
    pub fn single(&self) -> Option<(Var, f64)> {
        if let ([only], 0.0, None) = (&self.base.terms[..], self.base.noise, &self.product) {
            Some(*only)
        } else {
            None
        }
    }

    /// Its variable, if it is just that.
    pub fn plain(&self) -> Option<Var> {
        self.single().filter(|only| only.1 == 1.0 && self.base.constant == 0.0).map(|only| only.0)
    }

    pub fn as_constant(&self) -> Option<f64> {
        (self.base.terms.is_empty() && self.base.noise == 0.0 && self.product.is_none())
            .then_some(self.base.constant)
    }
}

impl Form {
    pub fn number(&self) -> Option<f64> {
        if let Self::Known(constant) = self { Some(constant.to_f64()) } else { None }
    }

    pub fn is_discrete(&self) -> bool {
        matches!(self, Self::Known(_) | Self::Finite(_))
    }

    /// If it is a positive multiple of a power of a Gamma variable.
    pub fn as_power(&self) -> Option<Power> {
        match self {
            Self::Power(power) => Some(*power),
            Self::Real(real) if real.base.constant == 0.0 => {
                let (variable, scale) =
                    real.single().filter(|(own, scale)| own.family == Family::Gamma && *scale > 0.0)?;
                Some(Power { variable, scale, exponent: 1.0 })
            }
            _ => None,
        }
    }

    /// If it is a Beta variable, or 1 less one: the variable, and whether it is the second.
    pub fn as_chance(&self) -> Option<(Var, bool)> {
        let Self::Real(real) = self else { return None };
        match (real.single().filter(|only| only.0.family == Family::Beta)?, real.base.constant) {
            ((variable, 1.0), 0.0) => Some((variable, false)),
            ((variable, -1.0), 1.0) => Some((variable, true)),
            _ => None,
        }
    }
}

impl Power {
    pub fn to(self, exponent: f64) -> Self {
        Self { scale: self.scale.powf(exponent), exponent: self.exponent * exponent, ..self }
    }
}
