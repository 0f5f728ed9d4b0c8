//! Measures, and the five combinators that transform them.
//!
//! A [`Transformer`] maps measures to measures. Every one is built from [`pure`], `>>`, [`choose`],
//! [`extend`] and [`observe`], and runs on any instance of [`Measure`]. Nothing here knows about Fun.
//!
//! Toss two fair coins, and learn that they are not both tails:
//!
//! ```
//! use fundenote::Rational;
//! use fundenote::measure::{Finite, Rationals, extend, observe, pure};
//!
//! let coin = || Finite::uniform([false, true]);
//! let model = extend(|_: &()| coin())
//!     >> extend(|_| coin())
//!     >> pure(|(((), first), second)| (first, second))
//!     >> observe(|&(first, second): &(bool, bool)| first || second);
//!
//! let measure = model.apply(&Rationals::default(), Finite::dirac(()))?;
//! assert_eq!(measure.total(), Rational::new(3, 4));
//!
//! let posterior = measure.normalised().expect("the evidence is positive");
//! assert_eq!(posterior, Finite::uniform([(false, true), (true, false), (true, true)]));
//! # Ok::<(), fundenote::Error>(())
//! ```

mod finite;
mod rationals;
pub(crate) mod state;
mod transformer;

use std::hash::Hash;

pub use crate::density::{Densities, Estimate, Mixture, Term};
pub use finite::Finite;
pub use rationals::Rationals;
pub use transformer::{Transformer, choose, choose_if, extend, observe, pure};
pub(crate) use transformer::{sequence, try_extend, try_observe, try_pure};

pub use crate::base::scalar::Scalar;
use crate::base::{Constant, Distribution, Result};

/// What a measure can be a measure on.
pub trait Point: Clone + Eq + Hash {}

impl<T: Clone + Eq + Hash> Point for T {}

/// A representation of finite measures, and what each combinator does to it.
///
/// A value of the implementing type is the context of one evaluation, such as its remaining budget.
/// Measures are never normalised: their total mass is the evidence.
pub trait Measure: Sized {
    /// A measure on `T`.
    type On<T: Point>;
    /// What a point is tested by, and what distributions take and give.
    type Scalar: Scalar;

    /// Mass 1 at one point.
    fn dirac<T: Point>(&self, point: T) -> Self::On<T>;

    /// A primitive distribution, or the zero measure if its parameters are invalid.
    fn distribution(
        &self,
        family: Distribution,
        parameters: &[Self::Scalar],
    ) -> Result<Self::On<Self::Scalar>>;

    /// The measure on unit with this real as its mass, or the zero measure if it is negative.
    fn weight(&self, mass: &Self::Scalar) -> Result<Self::On<()>>;

    /// Moves each point's mass to its image under `function`.
    fn pure<T: Point, U: Point>(
        &self,
        measure: Self::On<T>,
        function: impl Fn(T) -> Result<U>,
    ) -> Result<Self::On<U>>;

    /// `first >>> second`: runs one transformer on the result of the other.
    fn compose<T: Point, U: Point, V: Point>(
        &self,
        measure: Self::On<T>,
        first: &Transformer<'_, Self, T, U>,
        second: &Transformer<'_, Self, U, V>,
    ) -> Result<Self::On<V>> {
        second.apply(self, first.apply(self, measure)?)
    }

    /// Splits the measure by the value of `key`, transforms each part, and adds the results.
    fn choose<T: Point, U: Point>(
        &self,
        measure: Self::On<T>,
        key: impl Fn(&T) -> Self::Scalar,
        branch: impl Fn(&Constant, Self::On<T>) -> Result<Self::On<U>>,
    ) -> Result<Self::On<U>>;

    /// Pairs each point with a draw from the measure that `kernel` gives for it.
    fn extend<T: Point, U: Point>(
        &self,
        measure: Self::On<T>,
        kernel: impl Fn(&T) -> Result<Self::On<U>>,
    ) -> Result<Self::On<(T, U)>>;

    /// Keeps the mass where `indicator` is the zero of its type: `true`, `0` or `0.0`.
    /// A real that is 0 with no mass weighs by its density there.
    fn observe<T: Point>(
        &self,
        measure: Self::On<T>,
        indicator: impl Fn(&T) -> Result<Self::Scalar>,
    ) -> Result<Self::On<T>>;

    /// The same measure, perhaps held more compactly. `map_scalars` rebuilds a point from the images of all
    /// its scalars, which shows what can still be reached.
    fn tidy<T: Point>(
        &self,
        measure: Self::On<T>,
        _map_scalars: impl Fn(&T, &mut dyn FnMut(&Self::Scalar) -> Self::Scalar) -> T,
    ) -> Result<Self::On<T>> {
        Ok(measure)
    }
}
