//! What comes of holding another implementation's reply against the truth.

/// The ways in which an implementation can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Difference,
    Crash,
    Timeout,
    Malformed,
}

#[derive(Clone)]
pub(super) struct Finding {
    pub kind: Kind,
    pub message: String,
}

pub(super) enum Judgement {
    Agrees { is_sampled: bool },
    Skipped(String),
    Found(Finding),
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Difference => "difference",
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::Malformed => "malformed",
        }
    }
}

impl Finding {
    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }
}
