//! Why a run does not reach its end.

use crate::base::{Error, ErrorKind, Result};

pub(super) enum Stop {
    /// The run is lost: an observation has failed, or F# would throw.
    Invalid,
    Failed(Error),
}

pub(super) type Flow<T> = Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Loses the run unless the condition holds.
pub(super) fn require(holds: bool) -> Flow<()> {
    if holds { Ok(()) } else { Err(Stop::Invalid) }
}

pub(super) fn unsupported(reason: impl Into<String>) -> Stop {
    Error::new(ErrorKind::Unsupported, reason.into()).into()
}

/// What no well-typed program meets, so it is a finding.
pub(super) fn ill_typed(wanted: &str) -> Stop {
    Error::new(ErrorKind::Undefined, format!("the source run directly needs {wanted}, and has none")).into()
}
