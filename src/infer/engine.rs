//! The names of the engines.

use std::fmt;

/// A way to compute a posterior.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The most accurate engine that can finish.
    #[default]
    Auto,
    /// Variable elimination on the factor graph.
    Exact,
    /// `A⟦·⟧` through the five combinators.
    Oracle,
    /// The sum over all valid runs of the small-step semantics.
    Runs,
    /// `I⟦·⟧` on the program compiled to Imp.
    Imp,
    /// `P⟦·⟧` on the program compiled to a factor graph.
    Graph,
    /// Expectation propagation on the factor graph.
    Ep,
    /// The kernel of the program's event structure.
    Events,
    /// Incremental Metropolis-Hastings.
    Mh,
    /// The No-U-Turn sampler.
    Nuts,
}

impl Engine {
    pub(crate) const ALL: [Self; 10] = [
        Self::Auto,
        Self::Exact,
        Self::Oracle,
        Self::Runs,
        Self::Imp,
        Self::Graph,
        Self::Events,
        Self::Ep,
        Self::Mh,
        Self::Nuts,
    ];

    pub(crate) fn approximates(self) -> bool {
        matches!(self, Self::Ep | Self::Mh | Self::Nuts)
    }

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Exact => "exact",
            Self::Oracle => "oracle",
            Self::Runs => "runs",
            Self::Imp => "imp",
            Self::Graph => "graph",
            Self::Ep => "ep",
            Self::Events => "events",
            Self::Mh => "mh",
            Self::Nuts => "nuts",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
