//! A distribution's parts in any kind of number, for an engine that brings its own.

use super::factor::Factor;
use super::family::{Condition, Family};
use super::field::Field;
use super::table::with_family;
use crate::base::Distribution;

impl Distribution {
    pub(crate) fn conditions<N: Field>(self, parameters: &[N]) -> Vec<Condition<N>> {
        with_family!(self, F => F::conditions(parameters).into_iter().collect())
    }

    /// The least and the greatest value, where there is one.
    pub(crate) fn support<N: Field>(self, parameters: &[N]) -> [Option<N>; 2] {
        with_family!(self, F => F::support(parameters))
    }

    /// Those of the mass or density at a point of the support.
    pub(crate) fn density_factors<N: Field>(self, parameters: &[N], x: &N) -> Vec<Factor<N>> {
        with_family!(self, F => F::density(parameters, x).into_iter().collect())
    }

    pub(crate) fn mean<N: Field>(self, parameters: &[N]) -> Option<N> {
        with_family!(self, F => F::moment(parameters, 1))
    }
}
