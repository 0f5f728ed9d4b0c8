//! Wrong instances of the combinators, as a wrapper around the right one.

use indexmap::IndexMap;

use crate::base::{Constant, Distribution, Operator, Rational, Result};
use crate::measure::{Finite, Measure, Point, Rationals};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flaw {
    ObserveNormalises,
    ObserveKeepsMass,
    ObserveNonzeroInt,
    PureOverwrites,
    ChooseNormalises,
    BernoulliGivesInt,
    ClampedParameter,
    InclusiveUniform,
    UnnormalisedWeights,
    CappedScore,
}

/// The same as `sound` where there is no flaw.
pub(in crate::check) struct Flawed {
    pub sound: Rationals,
    pub flaw: Option<Flaw>,
}

impl Measure for Flawed {
    type On<T: Point> = Finite<T>;
    type Scalar = Constant;

    fn dirac<T: Point>(&self, point: T) -> Finite<T> {
        self.sound.dirac(point)
    }

    fn distribution(&self, family: Distribution, parameters: &[Constant]) -> Result<Finite<Constant>> {
        let sound = |parameters: &[Constant]| self.sound.distribution(family, parameters);
        match (self.flaw, family, parameters) {
            (Some(Flaw::BernoulliGivesInt), Distribution::Bernoulli, _) => {
                Ok(sound(parameters)?.map(|drawn| i64::from(drawn.is_zero()).into()))
            }
            (Some(Flaw::ClampedParameter), Distribution::Bernoulli, [Constant::Real(p)]) => {
                sound(&[p.clone().clamp(Rational::ZERO, Rational::ONE).into()])
            }
            (Some(Flaw::InclusiveUniform), Distribution::DiscreteUniform, [m]) => {
                sound(&[Operator::Add.apply(&[m.clone(), 1.into()])?])
            }
            (Some(Flaw::UnnormalisedWeights), Distribution::Categorical, _) => Ok(sound(parameters)?
                .scaled(&parameters.iter().filter_map(Constant::number).sum::<Rational>().abs())),
            _ => sound(parameters),
        }
    }

    fn weight(&self, mass: &Constant) -> Result<Finite<()>> {
        let cap = Constant::Real(Rational::ONE);
        self.sound.weight(if self.flaw == Some(Flaw::CappedScore) { mass.min(&cap) } else { mass })
    }

    fn pure<T: Point, U: Point>(
        &self,
        measure: Finite<T>,
        function: impl Fn(T) -> Result<U>,
    ) -> Result<Finite<U>> {
        if self.flaw != Some(Flaw::PureOverwrites) {
            return self.sound.pure(measure, function);
        }
        let images = measure.into_masses().map(|(point, mass)| Ok((function(point)?, mass)));
        Ok(images.collect::<Result<IndexMap<_, _>>>()?.into_iter().collect())
    }

    fn choose<T: Point, U: Point>(
        &self,
        measure: Finite<T>,
        key: impl Fn(&T) -> Constant,
        branch: impl Fn(&Constant, Finite<T>) -> Result<Finite<U>>,
    ) -> Result<Finite<U>> {
        let renormalises = self.flaw == Some(Flaw::ChooseNormalises);
        self.sound.choose(measure, key, |class, part| {
            branch(class, renormalises.then(|| part.normalised()).flatten().unwrap_or(part))
        })
    }

    fn extend<T: Point, U: Point>(
        &self,
        measure: Finite<T>,
        kernel: impl Fn(&T) -> Result<Finite<U>>,
    ) -> Result<Finite<(T, U)>> {
        self.sound.extend(measure, kernel)
    }

    fn observe<T: Point>(
        &self,
        measure: Finite<T>,
        indicator: impl Fn(&T) -> Result<Constant>,
    ) -> Result<Finite<T>> {
        let rescaled_to = match self.flaw {
            Some(Flaw::ObserveNormalises) => Some(Rational::ONE),
            Some(Flaw::ObserveKeepsMass) => Some(measure.total()),
            _ => None,
        };
        let kept = self.sound.observe(measure, |point| match indicator(point)? {
            Constant::Int(n) if self.flaw == Some(Flaw::ObserveNonzeroInt) => Ok((!n.is_zero()).into()),
            other => Ok(other),
        })?;
        Ok(rescaled_to.and_then(|total| Some(kept.normalised()?.scaled(&total))).unwrap_or(kept))
    }
}
