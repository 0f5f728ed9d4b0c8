//! Which file describes each distribution.

macro_rules! families {
    ($($name:ident => $file:ident::$family:ident,)*) => {
        pub(super) const ALL: &[crate::base::Distribution] = &[$(crate::base::Distribution::$name),*];

        /// Evaluates an expression in which a type's name stands for the family of a distribution.
        macro_rules! with_family {
            ($distribution:expr, $alias:ident => $body:expr) => {
                match $distribution {
                    $(crate::base::Distribution::$name => {
                        type $alias = crate::families::$file::$family;
                        $body
                    })*
                }
            };
        }
        pub(super) use with_family;
    };
}

families! {
    Bernoulli => bernoulli::Bernoulli,
    DiscreteUniform => discrete_uniform::DiscreteUniform,
    Binomial => binomial::Binomial,
    Categorical => categorical::Categorical,
    Poisson => poisson::Poisson,
    Geometric => geometric::Geometric,
    Gaussian => gaussian::ByVariance,
    Normal => gaussian::ByDeviation,
    GaussianFromMeanAndPrecision => gaussian::ByPrecision,
    Uniform => uniform::Uniform,
    Beta => beta::Beta,
    Gamma => gamma::ByScale,
    GammaFromShapeAndRate => gamma::ByRate,
    Exponential => exponential::Exponential,
    Hypergeometric => hypergeometric::Hypergeometric,
    NegativeBinomial => negative_binomial::NegativeBinomial,
    StudentT => student_t::StudentT,
    Cauchy => cauchy::Cauchy,
    HalfCauchy => half_cauchy::HalfCauchy,
    HalfNormal => half_normal::HalfNormal,
    Laplace => laplace::Laplace,
    Logistic => logistic::Logistic,
    LogNormal => log_normal::LogNormal,
    Weibull => weibull::Weibull,
    Pareto => pareto::Pareto,
}
