//! What comes of holding another implementation's reply against the truth.

use std::fmt;

/// The ways in which an implementation can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Difference,
    Crash,
    Timeout,
    Malformed,
}

/// The kinds of question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topic {
    #[default]
    Posterior,
    MostProbable,
    GreatestProbability,
    Mean,
    Variance,
    Cdf,
    Tail,
    Mass,
    Density,
    Quantile,
}

/// One way in which an implementation answers one kind of question.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Route {
    pub topic: Topic,
    /// The adapter's name for it, which is empty if it has only one way.
    pub name: String,
}

/// A program in the other system's own language, which shows a finding without us.
#[derive(Clone)]
pub(crate) struct Script {
    pub extension: String,
    /// What starts a comment.
    pub comment: String,
    pub text: String,
}

#[derive(Clone)]
pub(super) struct Finding {
    pub kind: Kind,
    pub message: String,
    pub route: Route,
    pub script: Option<Box<Script>>,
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

impl Topic {
    pub fn name(self) -> &'static str {
        match self {
            Self::Posterior => "posterior",
            Self::MostProbable => "most-probable",
            Self::GreatestProbability => "greatest-probability",
            Self::Mean => "mean",
            Self::Variance => "variance",
            Self::Cdf => "cdf",
            Self::Tail => "tail",
            Self::Mass => "mass",
            Self::Density => "density",
            Self::Quantile => "quantile",
        }
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.topic.name())?;
        if self.name.is_empty() { Ok(()) } else { write!(f, " by {}", self.name) }
    }
}

impl Finding {
    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), route: Route::default(), script: None }
    }
}
