//! The fragments of the language that programs are drawn from.

/// Which constructs a generated program may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fragment {
    /// Bools, ints, tuples and functions, with `observe` and coins of a fixed bias strictly between 0 and 1.
    Bernoulli,
    /// Everything with finite support and rational weights.
    #[default]
    Discrete,
    /// Continuous samples and infinite supports among discrete ones, with observations of reals.
    Hybrid,
    /// One sample under a few transformations.
    Chain,
    /// A Bayesian network with evidence.
    Network,
}

impl Fragment {
    pub(crate) const ALL: [Self; 5] =
        [Self::Bernoulli, Self::Discrete, Self::Hybrid, Self::Chain, Self::Network];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bernoulli => "bernoulli",
            Self::Discrete => "discrete",
            Self::Hybrid => "hybrid",
            Self::Chain => "chain",
            Self::Network => "network",
        }
    }
}
