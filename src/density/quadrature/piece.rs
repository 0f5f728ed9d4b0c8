//! The part of an integral that lies on one stretch of a latent, with all that lies inside it.

use super::super::mass::Mass;
use super::super::weight::{Factor, Weight};
use super::chart::Substitution;
use crate::base::Result;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Latent};

pub(super) struct Piece {
    pub latent: Latent,
    /// That of its leg, once it has a chart.
    pub length: f64,
    /// Each base keeps one sign, and there is no Gaussian factor.
    pub weight: Weight,
    /// The bools that the cell does not decide.
    pub guards: Vec<Expr>,
    /// Its own factor of each output.
    pub outputs: Vec<Expr>,
    /// For each inner latent, pieces that add up.
    pub inner: Vec<Vec<Piece>>,
}

impl Piece {
    /// The same in a new variable for this latent or one outside it, without the factor for that change.
    pub fn charted(&self, substitution: &mut Substitution) -> Result<Self> {
        let mut weight = Weight::from(self.weight.mass.clone());
        for (factor, exponent) in &self.weight.factors {
            weight.multiply_mapped(factor, exponent, |expr| substitution.image(expr))?;
        }
        let mut images = |exprs: &[Expr]| exprs.iter().map(|expr| substitution.image(expr)).collect();
        let (guards, outputs) = (images(&self.guards), images(&self.outputs));
        let level = |pieces: &Vec<Self>| pieces.iter().map(|piece| piece.charted(substitution)).collect();
        let inner = self.inner.iter().map(level).collect::<Result<_>>()?;
        Ok(Self { latent: self.latent, length: self.length, weight, guards, outputs, inner })
    }

    /// Whether `is_wanted` picks a base at whose zeros this piece, or one inside, may fail to be analytic.
    /// It is told the ranges of the inner variables.
    pub fn has_singular_base(
        &self,
        ranges: &mut Vec<(Latent, Interval)>,
        is_wanted: &mut impl FnMut(&Expr, &[(Latent, Interval)]) -> bool,
    ) -> bool {
        let of_factor = |(factor, exponent): (&Factor, &Expr)| match factor {
            Factor::Size(base) if exponent.constant().is_some_and(|power| power.is_natural()) => base.clone(),
            _ => factor.power(exponent),
        };
        let exprs = self.weight.factors.iter().map(of_factor).chain(self.outputs.iter().cloned());
        exprs.flat_map(|expr| expr.singular_bases()).any(|base| is_wanted(&base, ranges))
            || self.inner.iter().flatten().any(|piece| {
                ranges.push((piece.latent, Interval::new(0.0, piece.length)));
                let has_one = piece.has_singular_base(ranges, is_wanted);
                ranges.pop();
                has_one
            })
    }

    pub fn has_guards(&self) -> bool {
        !self.guards.is_empty() || self.inner.iter().flatten().any(Self::has_guards)
    }

    pub fn mass(&self) -> &Mass {
        &self.weight.mass
    }
}
