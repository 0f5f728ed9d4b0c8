//! The names of the primitive distributions. What each means is in `families`.

/// A family of distributions. Invalid parameters give the zero measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distribution {
    /// `true` with probability `p`.
    Bernoulli,
    /// Uniform on `0` to `m - 1`.
    DiscreteUniform,
    /// Successes in `n` trials of probability `p`.
    Binomial,
    /// A position, in proportion to its weight. Each weight is one parameter.
    Categorical,
    /// Counts at a `rate`.
    Poisson,
    /// Failures before the first success of probability `p`.
    Geometric,
    /// By mean and variance.
    Gaussian,
    /// A Gaussian by mean and standard deviation.
    Normal,
    /// A Gaussian by mean and the reciprocal of its variance.
    GaussianFromMeanAndPrecision,
    /// Uniform between `a` and `b`.
    Uniform,
    /// By its two shapes.
    Beta,
    /// By shape and scale.
    Gamma,
    /// A Gamma by shape and the reciprocal of its scale.
    GammaFromShapeAndRate,
    /// By its rate.
    Exponential,
    /// The successes among `draws` taken without replacement from a `population` that holds `successes`.
    Hypergeometric,
    /// Failures before the `r`th success of probability `p`. `r` is a real.
    NegativeBinomial,
    /// By degrees of freedom, location and scale.
    StudentT,
    /// By location and scale.
    Cauchy,
    /// The size of a Cauchy about 0, by its scale.
    HalfCauchy,
    /// The size of a Gaussian about 0, by that Gaussian's standard deviation.
    HalfNormal,
    /// By location and scale.
    Laplace,
    /// By location and scale.
    Logistic,
    /// By the mean and the standard deviation of its logarithm.
    LogNormal,
    /// By shape and scale.
    Weibull,
    /// By shape and least value.
    Pareto,
}
