//! Wrong instances of the combinators on densities, as a wrapper around the right one.

use crate::base::{BaseType, Constant, Distribution, Rational, Result};
use crate::density::{Component, Mass};
use crate::families::Law;
use crate::measure::{Densities, Measure, Mixture, Point, Term};
use crate::symbolic::expr::{Expr, Relation};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DensityFlaw {
    NoJacobian,
    RealObserveNormalises,
    VarianceAsDeviation,
    ScaleAsRate,
    DroppedRoot,
    DroppedTail,
    MissedPeak,
    InwardRounding,
}

/// The size beyond which a real is lost with its tail, and the variance below which a peak is missed.
const TAIL_START: i64 = 10;
const LEAST_SEEN_VARIANCE: f64 = 1e-6;

/// A real without latents as one double inside its enclosure, which then passes for exact.
fn rounded_inward(term: &Term) -> Term {
    let is_rounded = term.base_type() == BaseType::Real && term.expr().is_closed();
    let double = is_rounded.then(|| Rational::from_f64(term.expr().enclosure().middle().to_f64())).flatten();
    double.map_or_else(|| term.clone(), |double| Constant::Real(double).into())
}

fn is_narrow_peak(family: Distribution, parameters: &[Term]) -> bool {
    let parameters: Vec<_> = parameters.iter().map(Term::expr).collect();
    let is_narrow = |variance: &Expr| variance.constant().is_some_and(|it| it.to_f64() < LEAST_SEEN_VARIANCE);
    matches!(Law::new(family, &parameters), Law::Gaussian { variance, .. } if is_narrow(&variance))
}

/// The same as `sound` where there is no flaw.
pub(in crate::check) struct FlawedDensities {
    pub sound: Densities,
    pub flaw: Option<DensityFlaw>,
}

impl Measure for FlawedDensities {
    type On<T: Point> = Mixture<T>;
    type Scalar = Term;

    fn dirac<T: Point>(&self, point: T) -> Mixture<T> {
        self.sound.dirac(point)
    }

    fn distribution(&self, family: Distribution, parameters: &[Term]) -> Result<Mixture<Term>> {
        let family = match (self.flaw, family) {
            (Some(DensityFlaw::VarianceAsDeviation), Distribution::Gaussian) => Distribution::Normal,
            (Some(DensityFlaw::ScaleAsRate), Distribution::Gamma) => Distribution::GammaFromShapeAndRate,
            _ => family,
        };
        let measure = self.sound.distribution(family, parameters)?;
        match self.flaw {
            Some(DensityFlaw::MissedPeak) if is_narrow_peak(family, parameters) => Ok(Mixture::from_iter([])),
            Some(DensityFlaw::InwardRounding) => {
                self.sound.distribution(family, &parameters.iter().map(rounded_inward).collect::<Vec<_>>())
            }
            _ => Ok(measure),
        }
    }

    fn weight(&self, mass: &Term) -> Result<Mixture<()>> {
        let is_rounded = self.flaw == Some(DensityFlaw::InwardRounding);
        self.sound.weight(&if is_rounded { rounded_inward(mass) } else { mass.clone() })
    }

    fn pure<T: Point, U: Point>(
        &self,
        measure: Mixture<T>,
        function: impl Fn(T) -> Result<U>,
    ) -> Result<Mixture<U>> {
        self.sound.pure(measure, function)
    }

    fn choose<T: Point, U: Point>(
        &self,
        measure: Mixture<T>,
        key: impl Fn(&T) -> Term,
        branch: impl Fn(&Constant, Mixture<T>) -> Result<Mixture<U>>,
    ) -> Result<Mixture<U>> {
        self.sound.choose(measure, key, branch)
    }

    fn extend<T: Point, U: Point>(
        &self,
        measure: Mixture<T>,
        kernel: impl Fn(&T) -> Result<Mixture<U>>,
    ) -> Result<Mixture<(T, U)>> {
        self.sound.extend(measure, kernel)
    }

    fn observe<T: Point>(
        &self,
        measure: Mixture<T>,
        indicator: impl Fn(&T) -> Result<Term>,
    ) -> Result<Mixture<T>> {
        let has_solved = std::cell::Cell::new(false);
        let roots = |component: &Component, expr: &Expr| {
            let mut roots = component.roots(expr)?;
            has_solved.set(true);
            match self.flaw {
                Some(DensityFlaw::NoJacobian) => roots.iter_mut().for_each(|root| root.slope = 1.into()),
                Some(DensityFlaw::DroppedRoot) => roots.truncate(1),
                _ => {}
            }
            Ok(roots)
        };
        let mut kept = self.sound.observe_by(measure, indicator, &roots)?;
        if self.flaw == Some(DensityFlaw::RealObserveNormalises) && has_solved.get() {
            Some(self.sound.mass(&kept)?)
                .filter(|total| !total.is_zero())
                .inspect(|total| kept.scale(&Mass::one().over(total)));
        }
        Ok(kept)
    }

    fn tidy<T: Point>(
        &self,
        measure: Mixture<T>,
        map_scalars: impl Fn(&T, &mut dyn FnMut(&Term) -> Term) -> T,
    ) -> Result<Mixture<T>> {
        let is_short_of_tails = |point: &T| {
            let mut holds = Expr::from(1);
            map_scalars(point, &mut |scalar| {
                if let Some(real) = scalar.open().filter(|expr| expr.is_continuous() && expr.is_linear()) {
                    holds = &holds * (Expr::from(TAIL_START) - real).is(Relation::Positive);
                }
                scalar.clone()
            });
            Ok(Term::new(BaseType::Bool, holds))
        };
        let is_cut = self.flaw == Some(DensityFlaw::DroppedTail);
        let measure = if is_cut { self.sound.observe(measure, is_short_of_tails)? } else { measure };
        self.sound.tidy(measure, map_scalars)
    }
}
