//! Measures with finitely many points and exact masses.

use std::fmt;
use std::ops::Add;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Point;
use crate::base::Rational;

/// A measure on finitely many points, each with a positive rational mass.
///
/// Collect one from `(point, mass)` pairs; the masses of equal points are added.
#[derive(Clone)]
pub struct Finite<T> {
    masses: IndexMap<T, Rational, FxBuildHasher>,
}

impl<T: Point> Finite<T> {
    /// No mass anywhere.
    pub fn zero() -> Self {
        Self::with_capacity(0)
    }

    pub(crate) fn with_capacity(points: usize) -> Self {
        Self { masses: IndexMap::with_capacity_and_hasher(points, FxBuildHasher) }
    }

    /// Mass 1 at one point.
    pub fn dirac(point: T) -> Self {
        Self::from_iter([(point, Rational::ONE)])
    }

    /// Equal shares of mass 1, or the zero measure if there are no points.
    pub fn uniform(points: impl IntoIterator<Item = T>) -> Self {
        let counts: Self = points.into_iter().map(|point| (point, Rational::ONE)).collect();
        counts.normalised().unwrap_or(counts)
    }

    /// Adds mass at a point.
    ///
    /// # Panics
    /// If the mass is negative.
    pub fn add_mass(&mut self, point: T, mass: &Rational) {
        assert!(!mass.is_negative(), "a mass must not be negative");
        if !mass.is_zero() {
            *self.masses.entry(point).or_insert(Rational::ZERO) += mass;
        }
    }

    /// The mass at a point.
    pub fn mass(&self, point: &T) -> Rational {
        self.masses.get(point).cloned().unwrap_or(Rational::ZERO)
    }

    /// The mass of the whole space.
    pub fn total(&self) -> Rational {
        self.masses.values().sum()
    }

    /// Every mass multiplied by `factor`.
    ///
    /// # Panics
    /// If the factor is negative.
    pub fn scaled(&self, factor: &Rational) -> Self {
        self.iter().map(|(point, mass)| (point.clone(), mass * factor)).collect()
    }

    /// The measure divided by its total, or `None` for the zero measure.
    pub fn normalised(&self) -> Option<Self> {
        (!self.is_empty()).then(|| self.scaled(&(&Rational::ONE / &self.total())))
    }

    /// The points of positive mass, in the order in which they first got any.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&T, &Rational)> {
        self.masses.iter()
    }

    /// The number of points of positive mass.
    pub fn len(&self) -> usize {
        self.masses.len()
    }

    /// Whether this is the zero measure.
    pub fn is_empty(&self) -> bool {
        self.masses.is_empty()
    }

    pub(crate) fn into_masses(self) -> impl Iterator<Item = (T, Rational)> {
        self.masses.into_iter()
    }

    /// The image under a function.
    pub(crate) fn map<U: Point>(&self, function: impl Fn(&T) -> U) -> Finite<U> {
        self.iter().map(|(point, mass)| (function(point), mass.clone())).collect()
    }
}

impl<T: Point> FromIterator<(T, Rational)> for Finite<T> {
    fn from_iter<I: IntoIterator<Item = (T, Rational)>>(masses: I) -> Self {
        let masses = masses.into_iter();
        let mut measure = Self::with_capacity(masses.size_hint().0);
        masses.for_each(|(point, mass)| measure.add_mass(point, &mass));
        measure
    }
}

impl<T: Point> Add for Finite<T> {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        if self.is_empty() {
            return other;
        }
        other.into_masses().for_each(|(point, mass)| self.add_mass(point, &mass));
        self
    }
}

impl<T: Point> PartialEq for Finite<T> {
    fn eq(&self, other: &Self) -> bool {
        self.masses == other.masses
    }
}

impl<T: Point> Eq for Finite<T> {}

impl<T: fmt::Debug> fmt::Debug for Finite<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.masses.fmt(f)
    }
}
