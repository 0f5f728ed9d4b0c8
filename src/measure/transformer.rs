//! Transformers as values, so that a model is written once and run on any [`Measure`].

use std::ops::Shr;

use super::{Measure, Point};
use crate::base::{Constant, Result};

type Run<'a, M, T, U> = dyn Fn(&M, <M as Measure>::On<T>) -> Result<<M as Measure>::On<U>> + 'a;

/// A function from measures on `T` to measures on `U`. `first >> second` composes two.
pub struct Transformer<'a, M: Measure, T: Point, U: Point>(Box<Run<'a, M, T, U>>);

impl<'a, M: Measure, T: Point, U: Point> Transformer<'a, M, T, U> {
    pub(crate) fn new(run: impl Fn(&M, M::On<T>) -> Result<M::On<U>> + 'a) -> Self {
        Self(Box::new(run))
    }

    /// Transforms a measure.
    pub fn apply(&self, measures: &M, input: M::On<T>) -> Result<M::On<U>> {
        (self.0)(measures, input)
    }
}

impl<'a, M: Measure + 'a, T: Point + 'a, U: Point + 'a, V: Point + 'a> Shr<Transformer<'a, M, U, V>>
    for Transformer<'a, M, T, U>
{
    type Output = Transformer<'a, M, T, V>;

    fn shr(self, second: Transformer<'a, M, U, V>) -> Self::Output {
        Transformer::new(move |measures: &M, input| measures.compose(input, &self, &second))
    }
}

/// Moves each point's mass to its image under `function`.
pub fn pure<'a, M: Measure, T: Point, U: Point>(function: impl Fn(T) -> U + 'a) -> Transformer<'a, M, T, U> {
    try_pure(move |point| Ok(function(point)))
}

/// Runs `branch(k)` on the part of the measure where `key` is `k`, and adds the results.
pub fn choose<'a, M: Measure, T: Point, U: Point, K: Into<M::Scalar>>(
    key: impl Fn(&T) -> K + 'a,
    branch: impl Fn(&Constant) -> Transformer<'a, M, T, U> + 'a,
) -> Transformer<'a, M, T, U> {
    Transformer::new(move |measures: &M, input| {
        measures.choose(input, |point| key(point).into(), |class, part| branch(class).apply(measures, part))
    })
}

/// [`choose`] between two transformers by a bool.
pub fn choose_if<'a, M: Measure + 'a, T: Point + 'a, U: Point + 'a, K: Into<M::Scalar>>(
    condition: impl Fn(&T) -> K + 'a,
    then: Transformer<'a, M, T, U>,
    otherwise: Transformer<'a, M, T, U>,
) -> Transformer<'a, M, T, U> {
    Transformer::new(move |measures: &M, input| {
        let branch = |class: &Constant| if *class == Constant::Bool(true) { &then } else { &otherwise };
        measures.choose(
            input,
            |point| condition(point).into(),
            |class, part| branch(class).apply(measures, part),
        )
    })
}

/// Pairs each point with a draw from the measure that `kernel` gives for it.
pub fn extend<'a, M: Measure, T: Point, U: Point>(
    kernel: impl Fn(&T) -> M::On<U> + 'a,
) -> Transformer<'a, M, T, (T, U)> {
    try_extend(move |_, point| Ok(kernel(point)))
}

/// Keeps the mass where `indicator` is `true`, `0` or `0.0`, without normalising.
pub fn observe<'a, M: Measure, T: Point, K: Into<M::Scalar>>(
    indicator: impl Fn(&T) -> K + 'a,
) -> Transformer<'a, M, T, T> {
    try_observe(move |point| Ok(indicator(point).into()))
}

pub(crate) fn try_pure<'a, M: Measure, T: Point, U: Point>(
    function: impl Fn(T) -> Result<U> + 'a,
) -> Transformer<'a, M, T, U> {
    Transformer::new(move |measures: &M, input| measures.pure(input, &function))
}

pub(crate) fn try_extend<'a, M: Measure, T: Point, U: Point>(
    kernel: impl Fn(&M, &T) -> Result<M::On<U>> + 'a,
) -> Transformer<'a, M, T, (T, U)> {
    Transformer::new(move |measures: &M, input| measures.extend(input, |point| kernel(measures, point)))
}

pub(crate) fn try_observe<'a, M: Measure, T: Point>(
    indicator: impl Fn(&T) -> Result<M::Scalar> + 'a,
) -> Transformer<'a, M, T, T> {
    Transformer::new(move |measures: &M, input| measures.observe(input, &indicator))
}

/// `step(items[0]) >> step(items[1]) >> …` as a loop, so that a long program needs no deep stack.
pub(crate) fn sequence<'a, M: Measure, T: Point, I>(
    items: &'a [I],
    step: impl Fn(&'a I) -> Transformer<'a, M, T, T> + 'a,
) -> Transformer<'a, M, T, T> {
    Transformer::new(move |measures, input| {
        items.iter().try_fold(input, |measure, item| step(item).apply(measures, measure))
    })
}
