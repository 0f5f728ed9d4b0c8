//! What a check comes to, and the ways in which two results lead there.

use std::borrow::Borrow;

use crate::base::name::excerpt;
use crate::base::{Error, ErrorKind, Result};
use crate::check::comparison::{Comparison, Difference, Pair};
use crate::check::figures::Figures;
use crate::measure::{Finite, Point};

/// What became of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The property holds.
    Passed,
    /// It does not, and this is the difference.
    Failed(String),
    /// It was not decided, for this reason.
    Skipped(String),
}

/// `Err` carries a verdict other than `Passed`.
pub(super) type Outcome = Result<(), Verdict>;

impl From<Error> for Verdict {
    fn from(error: Error) -> Self {
        if error.kind().is_refusal() {
            Self::Skipped(error.note.message)
        } else {
            Self::Failed(error.note.message)
        }
    }
}

pub(super) fn unless(holds: bool, difference: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err(Verdict::Failed(difference())) }
}

pub(super) fn no_measure() -> Verdict {
    Verdict::Skipped("the program denotes no finite measure".to_owned())
}

/// The results of two semantics, each with its name. If both say `undefined` there is nothing to compare, and if
/// only one does, that is a failure.
pub(super) fn both<A, B>(
    (left_name, left): (&str, Result<A>),
    (right_name, right): (&str, Result<B>),
) -> Result<(A, B), Verdict> {
    let errors = match (left, right) {
        (Ok(left), Ok(right)) => return Ok((left, right)),
        (left, right) => [left.err(), right.err()],
    };
    let first =
        |is_wanted: fn(ErrorKind) -> bool| errors.iter().flatten().find(|error| is_wanted(error.kind()));
    let decisive =
        first(|kind| !kind.is_refusal() && kind != ErrorKind::Undefined).or(first(ErrorKind::is_refusal));
    let only = |name: &str, other: &str, error: &Error| {
        Verdict::Failed(format!(
            "{other} gives a measure, but {name} says `undefined`: {}",
            error.note.message
        ))
    };
    Err(match (decisive, &errors) {
        (Some(error), _) => error.clone().into(),
        (None, [Some(error), None]) => only(left_name, right_name, error),
        (None, [None, Some(error)]) => only(right_name, left_name, error),
        (None, _) => no_measure(),
    })
}

/// Fails at the least point where two measures differ. Each comes with its name.
pub(super) fn same<T: Point>(
    (left_name, left): (&str, &Finite<T>),
    (right_name, right): (&str, &Finite<T>),
    describe: impl Fn(&T) -> String,
) -> Outcome {
    if left == right {
        return Ok(());
    }
    let points = left
        .iter()
        .chain(right.iter())
        .map(|(point, _)| point)
        .filter(|point| left.mass(point) != right.mass(point));
    let point = points.min_by_key(|point| describe(point)).expect("unequal measures differ somewhere");
    let mass = |measure: &Finite<T>| excerpt(&measure.mass(point).to_string()).into_owned();
    Err(Verdict::Failed(format!(
        "at {}, {left_name} gives mass {} and {right_name} gives {}",
        describe(point),
        mass(left),
        mass(right)
    )))
}

/// Fails at the first figure that is not accepted, and skips if one is left open.
pub(super) fn judge(
    (left_name, left): (&str, &Figures),
    (right_name, right): (&str, &Figures),
    accepts: impl Fn(&Pair) -> bool,
) -> Outcome {
    let comparison = Comparison::of(left, right);
    let is_decided = comparison.undecided.is_empty();
    match comparison.difference(accepts) {
        Some(Difference { what, values: [a, b], .. }) => {
            Err(Verdict::Failed(format!("{left_name} gives {what} as {a}, and {right_name} as {b}")))
        }
        None if is_decided => Ok(()),
        None => Err(Verdict::Skipped("a figure is not found on both sides".to_owned())),
    }
}

/// Two measures with densities must agree within the errors of their figures.
pub(super) fn alike(
    left: (&str, Result<impl Borrow<Figures>>),
    right: (&str, Result<impl Borrow<Figures>>),
) -> Outcome {
    let (left_name, right_name) = (left.0, right.0);
    let (left, right) = both(left, right)?;
    judge((left_name, left.borrow()), (right_name, right.borrow()), |pair| pair.is_within_errors())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undefined_on_one_side_alone_is_a_failure() {
        let result = |kind: Option<ErrorKind>| kind.map_or(Ok(()), |kind| Err(Error::new(kind, "why")));
        let (undefined, limit) = (Some(ErrorKind::Undefined), Some(ErrorKind::Limit));
        for (a, b, fails) in [
            (undefined, None, true),
            (undefined, Some(ErrorKind::Type), true),
            (limit, Some(ErrorKind::Type), true),
            (undefined, undefined, false),
            (undefined, limit, false),
        ] {
            for (a, b) in [(a, b), (b, a)] {
                let verdict = both(("one", result(a)), ("other", result(b))).unwrap_err();
                assert_eq!(matches!(verdict, Verdict::Failed(_)), fails, "{a:?} and {b:?}");
            }
        }
    }
}
