//! The combinators on finite measures with rational masses.

use std::collections::BTreeMap;

use super::{Finite, Measure, Point};
use crate::base::budget::Budget;
use crate::base::{Constant, Distribution, Error, ErrorKind, Rational, Result};

/// The instance of [`Measure`] whose measures are [`Finite`]. Every result is exact.
///
/// It counts its work, and gives a `limit` error rather than run out of memory or time.
/// Use a new one for each evaluation.
#[derive(Debug, Default)]
pub struct Rationals {
    budget: Budget,
}

impl Rationals {
    /// Refuses a measure of more than `points` points, and more than `steps` points moved in all.
    pub fn with_limits(points: usize, steps: u64) -> Self {
        Self::within(Budget::new(points, steps))
    }

    pub(crate) fn within(budget: Budget) -> Self {
        Self { budget }
    }

    fn add_mass<T: Point>(&self, measure: &mut Finite<T>, point: T, mass: &Rational) -> Result<()> {
        measure.add_mass(point, mass);
        self.budget.spend(1).and_then(|()| self.budget.hold(measure.len()))
    }
}

impl Measure for Rationals {
    type On<T: Point> = Finite<T>;
    type Scalar = Constant;

    fn dirac<T: Point>(&self, point: T) -> Finite<T> {
        Finite::dirac(point)
    }

    fn distribution(&self, family: Distribution, parameters: &[Constant]) -> Result<Finite<Constant>> {
        Ok(family.masses(parameters, self.budget.points())?.into_iter().collect())
    }

    fn weight(&self, mass: &Constant) -> Result<Finite<()>> {
        let mass = mass.number().ok_or_else(|| Error::new(ErrorKind::Type, "a weight must be a number"))?;
        Ok(if mass.is_negative() { Finite::zero() } else { Finite::from_iter([((), mass)]) })
    }

    fn pure<T: Point, U: Point>(
        &self,
        measure: Finite<T>,
        function: impl Fn(T) -> Result<U>,
    ) -> Result<Finite<U>> {
        let mut image = Finite::with_capacity(measure.len());
        for (point, mass) in measure.into_masses() {
            self.add_mass(&mut image, function(point)?, &mass)?;
        }
        Ok(image)
    }

    fn choose<T: Point, U: Point>(
        &self,
        measure: Finite<T>,
        key: impl Fn(&T) -> Constant,
        branch: impl Fn(&Constant, Finite<T>) -> Result<Finite<U>>,
    ) -> Result<Finite<U>> {
        self.budget.spend(measure.len() as u64)?;
        let mut parts: BTreeMap<Constant, Finite<T>> = BTreeMap::new();
        for (point, mass) in measure.into_masses() {
            parts.entry(key(&point)).or_insert_with(Finite::zero).add_mass(point, &mass);
        }
        let mut sum = Finite::zero();
        for (class, part) in parts {
            for (point, mass) in branch(&class, part)?.into_masses() {
                self.add_mass(&mut sum, point, &mass)?;
            }
        }
        Ok(sum)
    }

    fn extend<T: Point, U: Point>(
        &self,
        measure: Finite<T>,
        kernel: impl Fn(&T) -> Result<Finite<U>>,
    ) -> Result<Finite<(T, U)>> {
        let mut joint = Finite::with_capacity(measure.len());
        for (point, mass) in measure.into_masses() {
            let draws = kernel(&point)?;
            let copies = std::iter::repeat_n(point, draws.len());
            for (point, (draw, share)) in copies.zip(draws.into_masses()) {
                self.add_mass(&mut joint, (point, draw), &(&mass * &share))?;
            }
        }
        Ok(joint)
    }

    fn observe<T: Point>(
        &self,
        measure: Finite<T>,
        indicator: impl Fn(&T) -> Result<Constant>,
    ) -> Result<Finite<T>> {
        self.budget.spend(measure.len() as u64)?;
        let mut kept = Finite::with_capacity(measure.len());
        for (point, mass) in measure.into_masses() {
            if indicator(&point)?.is_zero() {
                kept.add_mass(point, &mass);
            }
        }
        Ok(kept)
    }
}
