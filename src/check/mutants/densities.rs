//! Wrong instances of the combinators on densities, as a wrapper around the right one.

use crate::base::{Constant, Distribution, Result};
use crate::density::{Component, Mass};
use crate::measure::{Densities, Measure, Mixture, Point, Term};
use crate::symbolic::expr::Expr;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DensityFlaw {
    NoJacobian,
    RealObserveNormalises,
    VarianceAsDeviation,
    ScaleAsRate,
    DroppedRoot,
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
        self.sound.distribution(family, parameters)
    }

    fn weight(&self, mass: &Term) -> Result<Mixture<()>> {
        self.sound.weight(mass)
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
        self.sound.tidy(measure, map_scalars)
    }
}
