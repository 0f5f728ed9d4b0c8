//! The successes in `n` trials of probability `p`.

use rand::Rng;
use rand_distr::Distribution as _;

use super::beta::Beta;
use super::factor::Factor::{self, Complement, Power, Ways};
use super::factor::integer;
use super::family::{Condition, Cut, Family, Masses, Signature, indexed};
use super::field::{Analytic, Field, from_falling};
use crate::base::BaseType::{Int, Real};
use crate::base::{Distribution, Error, ErrorKind, Rational, Result};
use crate::numeric::incomplete::{Tails, incomplete_beta};
use crate::numeric::stirling::{MODERATE, ln_beta_term};

/// `rand_distr` rounds `1 - p`, and counts in one word, so it gets no more trials than this.
const MOST_DIRECT_TRIALS: f64 = 1e6;
const MOST_BITS_IN_ALL: u64 = 1 << 32;

pub(super) struct Binomial;

impl Family for Binomial {
    const SIGNATURE: Signature = Signature {
        names: &["Binomial"],
        parameters: &[("n", Int), ("p", Real)],
        result: Int,
        has_finite_support: true,
        requirement: "n >= 0 and 0 <= p <= 1",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        let (trials, p) = (&parameters[0], &parameters[1]);
        [Condition::not_negative(trials), Condition::not_negative(p), Condition::at_most_one(p)]
    }

    #[inline]
    fn support<N: Field>(parameters: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), Some(parameters[0].clone())]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        let (failures, p) = (parameters[0].minus(x), &parameters[1]);
        [Power(p.clone(), x.clone()), Complement(p.clone(), failures.clone()), Ways(x.clone(), failures)]
    }

    fn moment<N: Field>(parameters: &[N], n: u32) -> Option<N> {
        Some(from_falling(n, |j| parameters[0].stepped(-1, j).times(&parameters[1].power(j as i32))))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        incomplete_beta(x + 1.0, parameters[0] - x, parameters[1]).flipped()
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::flipped(Distribution::Beta, &[x.shifted(1), parameters[0].minus(x)], parameters[1].clone()))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        let (trials, p) = (parameters[0], parameters[1]);
        if trials <= MOST_DIRECT_TRIALS {
            return rand_distr::Binomial::new(trials as u64, p)
                .map_or(f64::NAN, |law| law.sample(rng) as f64);
        }
        if p == 0.0 {
            return 0.0;
        }
        if p > 0.5 {
            return trials - Self::draw(&[trials, 1.0 - p], rng);
        }
        // A trial succeeds if its uniform draw is below `p`. The draw of one rank settles all those on one side of it.
        let rank = (trials * p).floor().max(1.0);
        let cut = Beta::draw(&[rank, trials + 1.0 - rank], rng);
        if cut <= p {
            rank + Self::draw(&[trials - rank, (p - cut) / (1.0 - cut)], rng)
        } else {
            Self::draw(&[rank - 1.0, p / cut], rng)
        }
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        let (failures, p) = (parameters[0] - x, parameters[1]);
        (x.min(failures) > MODERATE && 0.0 < p && p < 1.0).then(|| ln_beta_term(x, failures, p))
    }

    fn masses(parameters: &[Rational], most: usize) -> Result<Masses> {
        let (trials, p, failure) = (&parameters[0], &parameters[1], parameters[1].complement());
        if p.is_zero() || failure.is_zero() {
            return Ok(vec![(integer(&(trials * p)).into(), Rational::ONE)]);
        }
        let (n, first) = (Self::outcomes(trials, most)? as i64, failure.whole_power(trials)?);
        if first.bits().saturating_mul(n as u64) > MOST_BITS_IN_ALL {
            return Err(Error::new(
                ErrorKind::Limit,
                "the exact masses of this `Binomial` do not fit in memory",
            )
            .help("use fewer trials, or `observe k (Binomial(n, p))` if the count is known"));
        }
        let (odds, mut masses) = (p / &failure, vec![first]);
        for k in 0..n {
            masses.push(&masses[k as usize] * &(&odds * &Rational::new(n - k, k + 1)));
        }
        Ok(indexed(masses))
    }
}
