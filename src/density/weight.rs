//! A density as a constant times powers of factors, in which like factors are counted rather than repeated.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::mass::Mass;
use crate::base::{Error, ErrorKind, Rational, Result};
use crate::symbolic::expr::{Expr, Fault, Function, Kind, Latent};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Factor {
    /// The absolute value of an expression.
    Size(Expr),
    /// `exp` of a term.
    Exp(Expr),
    Bell {
        distance: Expr,
        variance: Expr,
    },
}

impl Factor {
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        match self {
            Self::Size(expr) | Self::Exp(expr) => std::iter::once(expr).chain(None),
            Self::Bell { distance, variance } => std::iter::once(distance).chain(Some(variance)),
        }
    }

    /// Its value, up to a sign.
    pub fn expr(&self) -> Expr {
        match self {
            Self::Size(base) => base.clone(),
            Self::Exp(term) => term.exp(),
            Self::Bell { distance, variance } => distance.binary(Function::Bell, variance),
        }
    }

    /// Its value to a power.
    pub fn power(&self, exponent: &Expr) -> Expr {
        match self {
            Self::Size(base) => base.binary(Function::Power, exponent),
            Self::Exp(term) => (term * exponent).exp(),
            Self::Bell { .. } if exponent.constant() == Some(&Rational::ONE) => self.expr(),
            Self::Bell { .. } => self.expr().binary(Function::Power, exponent),
        }
    }

    /// Those of the factor and of its exponent, perhaps with repeats.
    pub fn latents<'a>(&'a self, exponent: &'a Expr) -> impl Iterator<Item = Latent> {
        self.exprs().chain([exponent]).flat_map(Expr::latents).copied()
    }

    pub fn mentions(&self, exponent: &Expr, latent: Latent) -> bool {
        self.exprs().chain([exponent]).any(|expr| expr.mentions(latent))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Weight {
    pub mass: Mass,
    /// The exponent of each factor.
    pub factors: BTreeMap<Factor, Expr>,
}

pub(super) fn infinite_density() -> Error {
    Error::new(ErrorKind::Undefined, "the density is infinite here")
        .help("observe the value with some noise, or observe that it lies in a range")
}

impl From<Mass> for Weight {
    fn from(mass: Mass) -> Self {
        Self { mass, factors: BTreeMap::new() }
    }
}

impl Weight {
    /// Multiplies by the absolute value of an expression.
    pub fn multiply(&mut self, expr: &Expr) -> Result<()> {
        self.multiply_power(expr, &1.into())
    }

    /// Multiplies by `|base|^exponent`.
    pub fn multiply_power(&mut self, base: &Expr, exponent: &Expr) -> Result<()> {
        let times = |factor: i64| exponent.scaled(&factor.into());
        match (base.kind(), exponent.clone().checked()?.constant()) {
            _ if exponent.is_zero() => {}
            (Kind::Fault(Fault::Domain), _) => return Err(infinite_density()),
            (Kind::Fault(_), _) => return base.clone().checked().map(drop),
            (Kind::Constant(zero), Some(power)) if zero.is_zero() && power.is_negative() => {
                return Err(infinite_density());
            }
            (Kind::Constant(zero), Some(_)) if zero.is_zero() => self.mass = Mass::zero(),
            (Kind::Constant(value), Some(power)) => self.mass.scale_by_power(&value.abs(), power),
            (Kind::Constant(value), None) if value.abs() == Rational::ONE => {}
            (Kind::Constant(value), None) => self.add(Factor::Size(value.abs().into()), exponent.clone())?,
            (Kind::Sum(_, terms), _) if terms[0].1 != Rational::ONE => {
                let (leading, monic) = base.monic();
                self.multiply_power(&leading.into(), exponent)?;
                self.multiply_power(&monic, exponent)?;
            }
            (Kind::Sum(_, terms), _) if terms.len() <= 2 && base.together() != *base => {
                self.multiply_whole_or_parts(base, exponent)?;
            }
            (Kind::Product(bases), _) => {
                bases.iter().try_for_each(|(base, own)| self.multiply_power(base, &times((*own).into())))?;
            }
            (Kind::Call(Function::Exp, argument), _) => self.multiply_exp(&(&argument[0] * exponent))?,
            (Kind::Call(Function::Sqrt, square), _) => {
                self.multiply_power(&square[0], &(exponent / Expr::from(2)))?
            }
            (Kind::Call(Function::Power, parts), _) => {
                self.multiply_power(&parts[0], &(&parts[1] * exponent))?
            }
            (Kind::Call(Function::Exactly, power), _) => self.multiply_power(&power[0], exponent)?,
            (Kind::Call(Function::Bell, parts), _) => self.multiply_bell(&parts[0], &parts[1], exponent)?,
            _ => self.add(Factor::Size(base.clone()), exponent.clone())?,
        }
        Ok(())
    }

    /// `1 - 1 / (1 + e)` is `e / (1 + e)`, which does not cancel. If `e` is an exponential that is `1 / (1 / e + 1)`,
    /// whose bounds stay below 1.
    fn multiply_whole_or_parts(&mut self, sum: &Expr, exponent: &Expr) -> Result<()> {
        let (leading, product) = sum.together().monic();
        self.multiply_power(&leading.into(), exponent)?;
        let mut powers = product.powers();
        powers.sort_by_key(|(_, exponent)| *exponent);
        if let [(below, -1), (above, 1)] = &powers[..]
            && matches!(above.kind(), Kind::Call(Function::Exp, _))
            && let (constant, [(term, factor)]) = (below.terms().0, &below.terms().1[..])
            && term == above
        {
            let (scale, below) = (above.pow(-1).scaled(&constant) + Expr::from(factor.clone())).monic();
            self.multiply_power(&scale.into(), &-exponent)?;
            return self.add(Factor::Size(below), -exponent);
        }
        powers.into_iter().try_for_each(|(base, own)| {
            let exponent = exponent.scaled(&i64::from(own).into());
            match base.kind() {
                Kind::Sum(..) => self.add(Factor::Size(base), exponent),
                _ => self.multiply_power(&base, &exponent),
            }
        })
    }

    /// Multiplies by `exp(logarithm)`.
    pub fn multiply_exp(&mut self, logarithm: &Expr) -> Result<()> {
        let (constant, terms) = logarithm.clone().checked()?.terms();
        self.mass.scale_by_exp(&constant);
        for (term, factor) in terms {
            let argument = term.kind().parts().next().and_then(Expr::constant);
            match (term.kind(), argument) {
                (Kind::Call(Function::Log, base), _) => self.multiply_power(&base[0], &factor.into())?,
                (Kind::Call(Function::LnGamma, _), Some(x)) if x.is_positive() => {
                    self.mass.scale_by_gamma(x, &factor)
                }
                (Kind::Call(Function::LnGamma, _), Some(_)) => {
                    self.multiply_power(&0.into(), &(-&factor).into())?
                }
                (Kind::Call(Function::LnPhi, _), Some(x)) if x.is_zero() => {
                    self.mass.scale_by_power(&Rational::new(1, 2), &factor);
                }
                _ => self.add(Factor::Exp(term), factor.into())?,
            }
        }
        Ok(())
    }

    pub fn multiply_bell(&mut self, distance: &Expr, variance: &Expr, exponent: &Expr) -> Result<()> {
        let (distance, variance) = (distance.clone().checked()?, variance.clone().checked()?);
        if variance.constant().is_some_and(|variance| !variance.is_positive()) {
            self.mass = Mass::zero();
            return Ok(());
        }
        let Some(power) = exponent.constant().filter(|_| distance.is_closed()) else {
            let distance = if distance.monic().0.is_negative() { -&distance } else { distance };
            return self.add(Factor::Bell { distance, variance }, exponent.clone());
        };
        let half = power * &Rational::new(-1, 2);
        self.mass.scale_by_tau(&half);
        self.multiply_exp(&(distance.pow(2) / &variance).scaled(&half))?;
        self.multiply_power(&variance, &half.into())
    }

    /// Multiplies by a power of a factor whose expressions have been changed.
    pub fn multiply_mapped(
        &mut self,
        factor: &Factor,
        exponent: &Expr,
        mut image: impl FnMut(&Expr) -> Expr,
    ) -> Result<()> {
        match factor {
            Factor::Size(base) => self.multiply_power(&image(base), &image(exponent)),
            Factor::Exp(term) => self.multiply_exp(&(image(term) * image(exponent))),
            Factor::Bell { distance, variance } => {
                self.multiply_bell(&image(distance), &image(variance), &image(exponent))
            }
        }
    }

    /// Multiplies by a power of a factor that is in its simplest form.
    pub fn add(&mut self, factor: Factor, exponent: Expr) -> Result<()> {
        if factor.latents(&exponent).next().is_none() {
            return self.multiply_closed(&factor, &exponent);
        }
        match self.factors.entry(factor) {
            Entry::Vacant(slot) => drop(slot.insert(exponent)),
            Entry::Occupied(slot) => {
                let (factor, earlier) = slot.remove_entry();
                let sum = earlier + exponent;
                if !sum.is_zero() {
                    self.add(factor, sum)?;
                }
            }
        }
        Ok(())
    }

    fn multiply_closed(&mut self, factor: &Factor, exponent: &Expr) -> Result<()> {
        let logarithm = match factor {
            Factor::Exp(term) => term.clone(),
            other => other.expr().abs().log(),
        } * exponent;
        let range = logarithm.exponent_enclosure();
        if !(range.width() < 1e-3 || (range.relative_width() < 1e-12 && range.width() < 1e17)) {
            return Err(Error::new(ErrorKind::Unsupported, "rounding leaves a weight here unknown")
                .help("rewrite it so that it is not a small difference of irrational numbers"));
        }
        self.mass.scale_by_exp_of(&logarithm);
        Ok(())
    }

    pub fn absorb(&mut self, other: Self) -> Result<()> {
        self.mass.multiply(&other.mass);
        other.factors.into_iter().try_for_each(|(factor, exponent)| self.add(factor, exponent))
    }
}
