//! What a comparison of two programs comes to.

use crate::base::{Error, Rational, Result, Value};

/// An error, and which of the two programs it is about.
pub(crate) type Blamed<T> = Result<T, (usize, Error)>;

pub(crate) enum Conclusion<W = Witness> {
    Equal,
    /// Nothing is proved, but so many figures agree, within this error at worst.
    Close {
        figures: usize,
        within: f64,
    },
    Different(W),
}

/// Where two programs differ.
pub(crate) struct Witness {
    /// The value of each free variable.
    pub inputs: Vec<(String, Value)>,
    pub difference: Difference,
}

pub(crate) enum Difference {
    Types([String; 2]),
    /// The value's mass in each, or its probability if they were normalised.
    Masses(String, [Rational; 2]),
    /// A figure in words, with its value in each.
    Figure(String, [String; 2]),
    /// This one of the two has a valid run, and the other has none.
    OnlyPosterior(usize),
}

/// Does something for each of the two programs.
pub(super) fn for_both<T>(mut task: impl FnMut(usize) -> Result<T>) -> Blamed<[T; 2]> {
    let mut blamed = |side| task(side).map_err(|error| (side, error));
    Ok([blamed(0)?, blamed(1)?])
}
