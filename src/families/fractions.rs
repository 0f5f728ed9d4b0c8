//! The distributions on constants: exact where the answer is a fraction, and otherwise by logarithms.

use smallvec::SmallVec;

use super::factor::Factor;
use super::family::{Condition, Family, Masses};
use super::table::with_family;
use crate::base::{Constant, Distribution, Rational, Result};
use crate::symbolic::expr::Expr;

/// The logarithm of a number that is not negative. Whether that is 0 or infinite is decided exactly.
pub(crate) enum Logarithm {
    OfZero,
    OfInfinity,
    /// With a bound on its error. Past the range of doubles, neither figure is finite.
    Finite {
        logarithm: f64,
        error: f64,
    },
}

impl Logarithm {
    /// From terms that are each right to a few units in their last place.
    pub fn sum(terms: impl IntoIterator<Item = f64>) -> Self {
        Self::sum_of_size(terms, 0.0)
    }

    /// The same, with as much more error as a term of this size would bring.
    fn sum_of_size(terms: impl IntoIterator<Item = f64>, size: f64) -> Self {
        let (logarithm, size) = terms
            .into_iter()
            .fold((0.0, 2.0 + size), |(sum, size), term: f64| (sum + term, size + term.abs()));
        Self::Finite { logarithm, error: 4.0 * f64::EPSILON * size }
    }
}

fn fraction(constant: &Constant) -> Rational {
    constant.number().unwrap_or_else(|| i64::from(constant.is_zero()).into())
}

fn fractions(constants: &[Constant]) -> SmallVec<[Rational; 2]> {
    constants.iter().map(fraction).collect()
}

impl Distribution {
    pub(crate) fn is_valid(self, parameters: &[Constant]) -> bool {
        self.accepts(&parameters.iter().map(Constant::base_type).collect::<SmallVec<[_; 8]>>())
            && with_family!(self, F => F::conditions(&fractions(parameters)).into_iter().all(Condition::holds))
    }

    /// The points of positive mass, in order, or none if the parameters are invalid.
    /// More than `most` points is a `limit`, and an infinite support is `unsupported`.
    pub(crate) fn masses(self, parameters: &[Constant], most: usize) -> Result<Masses> {
        if !self.is_valid(parameters) {
            return Ok(Vec::new());
        }
        let mut masses = with_family!(self, F => F::masses(&fractions(parameters), most))?;
        masses.retain(|(_, mass)| !mass.is_zero());
        Ok(masses)
    }

    /// Under valid parameters, for a family whose moments are fractions.
    pub(crate) fn mean_and_variance(self, parameters: &[Constant]) -> Option<[Rational; 2]> {
        let [mean, square] = [1, 2].map(|n| with_family!(self, F => F::moment(&fractions(parameters), n)));
        Some([mean.clone()?, &square? - &mean?.pow(2)])
    }

    /// The mass at or below a point under valid parameters, or `None` if it is not known to be a fraction.
    pub(crate) fn exact_cdf(self, parameters: &[Constant], point: &Constant) -> Option<Rational> {
        const MOST_MASSES: usize = 1_000;
        let exprs: Vec<Expr> = fractions(parameters).into_iter().map(Expr::from).collect();
        let formulas = self.tail_formulas(&exprs, &fraction(point).into());
        formulas.and_then(|[below, _]| below.constant().cloned()).or_else(|| {
            let masses = self.masses(parameters, MOST_MASSES).ok()?;
            Some(masses.iter().filter(|(value, _)| value <= point).map(|(_, mass)| mass).sum())
        })
    }

    /// The factors of the mass or density under valid parameters, or `None` where it is 0.
    fn factors(self, parameters: &[Constant], point: &Constant) -> Option<SmallVec<[Factor<Rational>; 4]>> {
        let (parameters, x) = (fractions(parameters), fraction(point));
        let [least, greatest] = with_family!(self, F => F::support(&parameters));
        if least.is_some_and(|least| x < least) || greatest.is_some_and(|greatest| x > greatest) {
            return None;
        }
        let factors: SmallVec<_> = with_family!(self, F => F::density(&parameters, &x).into_iter().collect());
        Some(factors).filter(|factors| !factors.iter().any(Factor::is_zero))
    }

    /// The mass or density under valid parameters, or `None` if it is not known to be a fraction.
    pub(crate) fn exact_pdf(self, parameters: &[Constant], point: &Constant) -> Result<Option<Rational>> {
        let Some(factors) = self.factors(parameters, point) else { return Ok(Some(Rational::ZERO)) };
        if !factors.iter().all(Factor::is_fraction) {
            return Ok(None);
        }
        factors.iter().try_fold(Rational::ONE, |product, factor| Ok(&product * &factor.fraction()?)).map(Some)
    }

    /// Under valid parameters.
    pub(crate) fn ln_pdf(self, parameters: &[Constant], point: &Constant) -> Logarithm {
        match self.factors(parameters, point) {
            None => Logarithm::OfZero,
            Some(factors) if factors.iter().any(Factor::is_infinite) => Logarithm::OfInfinity,
            Some(factors) => {
                let magnified = factors.iter().map(Factor::magnified_rounding).sum();
                Logarithm::sum_of_size(factors.iter().flat_map(Factor::ln_terms), magnified)
            }
        }
    }
}
