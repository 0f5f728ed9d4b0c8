//! What a family of distributions must say about itself.

use rand::Rng;

use super::factor::Factor;
use super::field::{Analytic, Field};
use crate::base::{BaseType, Constant, Distribution, Error, ErrorKind, Rational, Result, limits};
use crate::numeric::bisect::least_double;
use crate::numeric::incomplete::Tails;
use crate::symbolic::expr::Expr;

/// How a family looks to a program.
pub(super) struct Signature {
    /// The first is the one printed.
    pub names: &'static [&'static str],
    pub parameters: &'static [(&'static str, BaseType)],
    pub result: BaseType,
    pub has_finite_support: bool,
    /// Its conditions in words, for messages.
    pub requirement: &'static str,
}

/// Something that valid parameters satisfy.
pub(crate) enum Condition<N> {
    Less(N, N),
    AtMost(N, N),
}

impl<N: Field> Condition<N> {
    #[inline]
    pub fn positive(x: &N) -> Self {
        Self::Less(N::whole(0), x.clone())
    }

    #[inline]
    pub fn not_negative(x: &N) -> Self {
        Self::AtMost(N::whole(0), x.clone())
    }

    #[inline]
    pub fn at_most_one(x: &N) -> Self {
        Self::AtMost(x.clone(), N::whole(1))
    }
}

impl<N: PartialOrd> Condition<N> {
    #[inline]
    pub fn holds(self) -> bool {
        match self {
            Self::Less(a, b) => a < b,
            Self::AtMost(a, b) => a <= b,
        }
    }
}

/// The mass at or below a point, and the mass above it.
pub(crate) enum Cut<N> {
    /// In proportion to two sizes.
    Shares(N, N),
    /// As a member of location 0 and scale 1 is cut at another point, perhaps with the two sides exchanged.
    Standard { family: Distribution, shapes: Vec<N>, at: N, is_flipped: bool },
}

impl<N: Clone> Cut<N> {
    pub fn standard(family: Distribution, shapes: &[N], at: N) -> Self {
        Self::Standard { family, shapes: shapes.to_vec(), at, is_flipped: false }
    }

    pub fn flipped(family: Distribution, shapes: &[N], at: N) -> Self {
        Self::Standard { family, shapes: shapes.to_vec(), at, is_flipped: true }
    }
}

/// Points in order, with their masses.
pub(super) type Masses = Vec<(Constant, Rational)>;

/// Apart from `conditions`, each function takes parameters that are valid.
pub(super) trait Family {
    const SIGNATURE: Signature;

    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>>;

    /// The least and the greatest value, where there is one.
    fn support<N: Field>(parameters: &[N]) -> [Option<N>; 2];

    /// The mass or density at a point of the support.
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>>;

    /// `E[xⁿ]`, if that is a ratio of polynomials in the parameters for every `n`.
    fn moment<N: Field>(_parameters: &[N], _n: u32) -> Option<N> {
        None
    }

    /// The same, if every `n` has any formula.
    fn moment_formula(parameters: &[Expr], n: u32) -> Option<Expr> {
        Self::moment(parameters, n)
    }

    /// The mass up to and including a point of the support, and the mass above it.
    fn tails(parameters: &[f64], x: f64) -> Tails;

    /// The same for engines that keep formulas, if the family has one.
    fn cut<N: Analytic>(_parameters: &[N], _x: &N) -> Option<Cut<N>> {
        None
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64;

    /// The logarithm of the density at a point of the support, where that of its factors would cancel or leave the
    /// range of doubles.
    #[inline]
    fn careful_ln_density(_parameters: &[f64], _x: f64) -> Option<f64> {
        None
    }

    /// [`Self::tails`] at any point.
    fn tails_anywhere(parameters: &[f64], x: f64) -> Tails {
        match Self::support(parameters) {
            [Some(least), _] if x < least => Tails::ALL_ABOVE,
            [_, Some(greatest)] if x >= greatest => Tails::ALL_BELOW,
            _ => {
                Self::tails(parameters, if Self::SIGNATURE.result == BaseType::Real { x } else { x.floor() })
            }
        }
    }

    /// The least double that has this much mass at or below it.
    fn quantile(parameters: &[f64], level: Tails) -> f64 {
        least_double(|x| Self::tails_anywhere(parameters, x).reaches(level))
    }

    /// Every point of a finite support, unless there are more than `most`.
    fn masses(_parameters: &[Rational], _most: usize) -> Result<Masses> {
        let message = format!("`{}` has infinitely many outcomes", Self::SIGNATURE.names[0]);
        Err(Error::new(ErrorKind::Unsupported, message).help("use `--engine oracle`"))
    }

    /// A whole parameter as a number of outcomes, unless it is more than `most`.
    fn outcomes(count: &Rational, most: usize) -> Result<usize> {
        super::factor::integer(count).to_usize().filter(|count| *count <= most).ok_or_else(|| {
            let message = format!(
                "this `{}` has more than {} outcomes",
                Self::SIGNATURE.names[0],
                limits::grouped(most)
            );
            Error::new(ErrorKind::Limit, message).help("use a coarser scale, with fewer outcomes")
        })
    }
}

/// The masses of the ints from 0.
pub(super) fn indexed(masses: impl IntoIterator<Item = Rational>) -> Masses {
    (0..).map(Constant::index).zip(masses).collect()
}
