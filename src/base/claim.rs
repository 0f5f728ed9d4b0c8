//! What a stated error is worth, and why a figure may be missing.

/// The kind of a figure's error, from the strongest to the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Claim {
    /// The figure is a fraction, and no double took part in it.
    Exact,
    /// The true value lies within the error.
    Proved,
    /// The error is a quadrature rule's own estimate, on a domain in which bounds have found all the mass.
    Estimated,
    /// The error is a sampler's standard error.
    Standard,
}

impl Claim {
    /// The value of `errors` in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "none",
            Self::Proved => "proved",
            Self::Estimated => "estimated",
            Self::Standard => "standard",
        }
    }
}

/// Why a number has no figure for its mean or its variance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Absence {
    /// It exists, but is beyond the range of doubles.
    TooLarge,
    /// It may or may not exist.
    Unknown,
    /// Its integral or sum diverges.
    Divergent,
}

impl Absence {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::TooLarge => "too-large",
            Self::Unknown => "unknown",
            Self::Divergent => "divergent",
        }
    }

    /// What is said of the moment.
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::TooLarge => "too large for a double",
            Self::Unknown => "not known to exist",
            Self::Divergent => "does not exist: it diverges",
        }
    }
}
