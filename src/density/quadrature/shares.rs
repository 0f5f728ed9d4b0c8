//! Parts of an integral, each with its errors, and what they add up to.

use smallvec::SmallVec;

use crate::base::Result;
use crate::numeric::special::ln_sum;

pub(super) const NOTHING: f64 = f64::NEG_INFINITY;
/// The error of a mean that overflowed. It counts unless its weight underflows.
const OVERFLOWED: f64 = 1e280;

/// A number that is not negative, by its logarithm and that logarithm's error.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub ln: f64,
    pub error: f64,
}

impl Size {
    pub const ZERO: Self = Self { ln: NOTHING, error: 0.0 };

    /// The logarithm of its absolute error.
    pub fn ln_error(self) -> f64 {
        match self.error {
            _ if self.ln == NOTHING => {
                if self.error == f64::INFINITY {
                    self.error
                } else {
                    NOTHING
                }
            }
            ..1.0 => self.ln + self.error.exp_m1().ln(),
            _ => self.ln + self.error,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    pub value: f64,
    pub error: f64,
}

impl Mean {
    pub fn times(self, other: Self) -> Self {
        let value = self.value * other.value;
        let error = self.value.abs() * other.error + (other.value.abs() + other.error) * self.error;
        if value.abs() < OVERFLOWED && error < OVERFLOWED {
            Self { value, error }
        } else {
            Self { value: 0.0, error: OVERFLOWED }
        }
    }
}

pub(super) struct Outcome {
    pub total: Size,
    pub means: SmallVec<[Mean; 4]>,
}

pub(super) trait Integrand {
    fn queries(&self) -> usize;

    /// The density at a point, with the queries' values there. It is NaN where rounding has spoilt it.
    fn at(&mut self, x: f64, values: &mut [Mean]) -> Result<Size>;

    /// Is told the logarithm of an error in the density that would not matter.
    fn may_err_by(&mut self, ln_error: f64);

    /// Is told of a tail that does not fall.
    fn diverges(&mut self);
}

/// Logarithms of absolute errors.
#[derive(Clone, Copy)]
pub(super) struct Errors {
    /// What refining would reduce.
    pub doubt: f64,
    /// What it would not: rounding, and the errors of inner integrals.
    pub noise: f64,
}

impl Errors {
    pub const NONE: Self = Self { doubt: NOTHING, noise: NOTHING };
}

/// A query within one share.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub mean: f64,
    /// About how far its values lie from that mean.
    pub spread: f64,
    /// Those of its integral, beyond what the errors in the mass account for.
    pub errors: Errors,
}

#[derive(Clone)]
pub(super) struct Share {
    pub ln_mass: f64,
    pub errors: Errors,
    pub moments: SmallVec<[Moment; 4]>,
}

impl Share {
    pub fn empty(queries: usize) -> Self {
        let moment = Moment { mean: 0.0, spread: 0.0, errors: Errors::NONE };
        Self { ln_mass: NOTHING, errors: Errors::NONE, moments: smallvec::smallvec![moment; queries] }
    }
}

pub(super) struct Totals {
    pub ln_mass: f64,
    /// The mean of each query, and of its absolute value.
    means: SmallVec<[(f64, f64); 4]>,
}

impl Totals {
    pub fn of<'s>(shares: impl Iterator<Item = &'s Share> + Clone, queries: usize) -> Self {
        let greatest = shares.clone().map(|share| share.ln_mass).fold(NOTHING, f64::max);
        let (mut mass, mut means) = (0.0, SmallVec::from_elem((0.0, 0.0), queries));
        for share in shares.filter(|share| share.ln_mass > NOTHING) {
            let weight = (share.ln_mass - greatest).exp();
            mass += weight;
            for ((sum, size), moment) in means.iter_mut().zip(&share.moments) {
                *sum += weight * moment.mean;
                *size += weight * (moment.mean.abs() + moment.spread);
            }
        }
        means
            .iter_mut()
            .filter(|_| mass > 0.0)
            .for_each(|mean: &mut (f64, f64)| *mean = (mean.0 / mass, mean.1 / mass));
        Self { ln_mass: greatest + mass.ln(), means }
    }

    fn relative(&self, ln_error: f64) -> f64 {
        if ln_error == NOTHING { 0.0 } else { (ln_error - self.ln_mass).exp() }
    }

    /// What one kind of error in a share does to the mean of each query.
    fn effects<'s>(&'s self, share: &'s Share, kind: fn(Errors) -> f64) -> impl Iterator<Item = f64> + 's {
        let of_mass = self.relative(kind(share.errors));
        share.moments.iter().zip(&self.means).map(move |(moment, (mean, _))| {
            let lever = (moment.mean - mean).abs() + moment.spread;
            self.relative(kind(moment.errors)) + if lever == 0.0 { 0.0 } else { of_mass * lever }
        })
    }

    /// The greatest relative error that refining a share would reduce, in the mass or in a mean.
    pub fn urgency(&self, share: &Share) -> f64 {
        let Errors { doubt, noise } = share.errors;
        let effects =
            self.effects(share, |errors| errors.doubt).zip(self.effects(share, |errors| errors.noise));
        let of_means = effects.zip(&self.means).filter(|((doubt, noise), _)| doubt > noise);
        of_means
            .map(|((doubt, _), (_, size))| doubt / size)
            .fold(if doubt > noise { self.relative(doubt) } else { 0.0 }, f64::max)
    }

    pub fn outcome<'s>(&self, shares: impl Iterator<Item = &'s Share>) -> Outcome {
        let rounding = |&(value, size): &(f64, f64)| Mean { value, error: 16.0 * f64::EPSILON * size };
        let (mut means, mut ln_error): (SmallVec<[Mean; 4]>, _) =
            (self.means.iter().map(rounding).collect(), NOTHING);
        let mut additions = 4.0;
        for share in shares {
            additions += 0.25;
            ln_error = ln_sum(ln_error, ln_sum(share.errors.doubt, share.errors.noise));
            let effects =
                self.effects(share, |errors| errors.doubt).zip(self.effects(share, |errors| errors.noise));
            means.iter_mut().zip(effects).for_each(|(mean, (doubt, noise))| mean.error += doubt + noise);
        }
        let total = match self.ln_mass {
            NOTHING if ln_error == NOTHING => Size::ZERO,
            // Nothing was found, but something may be there.
            NOTHING if ln_error < f64::INFINITY => Size { ln: ln_error, error: std::f64::consts::LN_2 },
            NOTHING => Size { ln: NOTHING, error: f64::INFINITY },
            ln => Size { ln, error: ln_sum(0.0, ln_error - ln) + f64::EPSILON * (additions + ln.abs()) },
        };
        for mean in means
            .iter_mut()
            .filter(|mean| mean.error.is_nan() || mean.error > 1e100 * (1.0 + mean.value.abs()))
        {
            mean.error = f64::INFINITY;
        }
        Outcome { total, means }
    }
}

/// The integral of `exp g` from the first of three evenly spaced values of `g` onward, and its doubt, both as
/// logarithms. It is right where `g` is a line, as it is for a power law in the logarithm of the distance.
pub(super) fn tail(g: [f64; 3], step: f64, noise: f64) -> (f64, f64) {
    let slopes = [(g[0] - g[1]) / step, (g[1] - g[2]) / step];
    if g[1] == NOTHING && g[2] == NOTHING {
        return (NOTHING, g[0] + step.ln());
    }
    if !slopes.iter().all(|slope| *slope > 1e-7 + 4.0 * noise) {
        return (g.into_iter().fold(NOTHING, f64::max), f64::INFINITY);
    }
    let estimate = g[0] - slopes[0].ln();
    let bend = 4.0 * (slopes[1] - slopes[0]).abs() / slopes[0] * (1.0 / (slopes[0] * step)).max(1.0);
    // A tail that falls ever faster lies below its steps.
    let steps =
        if slopes[1] >= slopes[0] { ln_sum(g[0] + step.ln(), g[1] - slopes[0].ln()) } else { f64::INFINITY };
    (estimate, (estimate + bend.ln()).min(steps))
}
