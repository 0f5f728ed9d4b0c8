//! The regularised incomplete Gamma and Beta functions, at any scale and far into both tails.

use super::special::{LN_ROOT_TAU, ln_phi, phi, tail_excess};
use super::stirling::{beta_deviance, deviance, ln_beta_term, ln_gamma_term};

/// From this shape on, the saddle-point formula is right to about 1e-12, and the series would be long.
const HUGE_SHAPE: f64 = 1e6;
/// Below that shape a series needs at most a tenth of this. Only NaN gets so far.
const MOST_TERMS: u32 = 100_000;

/// The two parts into which a point cuts an integral of 1, as logarithms, so that the smaller keeps its digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tails {
    pub ln_below: f64,
    pub ln_above: f64,
}

impl Tails {
    pub const ALL_BELOW: Self = Self { ln_below: 0.0, ln_above: f64::NEG_INFINITY };
    pub const ALL_ABOVE: Self = Self { ln_below: f64::NEG_INFINITY, ln_above: 0.0 };

    pub fn from_ln_below(ln_below: f64) -> Self {
        let ln_below = if ln_below > 0.0 { 0.0 } else { ln_below };
        let ln_above = if ln_below < -1.0 { (-ln_below.exp()).ln_1p() } else { (-ln_below.exp_m1()).ln() };
        Self { ln_below, ln_above }
    }

    /// In proportion to two sizes.
    pub fn in_ratio(below: f64, above: f64) -> Self {
        if below > above {
            return Self::in_ratio(above, below).flipped();
        }
        Self::from_ln_below(below.ln() - (below + above).ln())
    }

    /// For a distribution that is symmetric about 0, from the logarithm of the mass beyond a point's size.
    pub fn symmetric(point: f64, ln_beyond: f64) -> Self {
        let tails = Self::from_ln_below(ln_beyond);
        if point > 0.0 { tails.flipped() } else { tails }
    }

    pub fn flipped(self) -> Self {
        Self { ln_below: self.ln_above, ln_above: self.ln_below }
    }

    /// Whether at least as much lies below as in `level`, judged on the side where that is small.
    pub fn reaches(self, level: Self) -> bool {
        if level.ln_below <= level.ln_above {
            self.ln_below >= level.ln_below
        } else {
            self.ln_above <= level.ln_above
        }
    }
}

/// `first + a₁ / (b₁ + a₂ / (b₂ + …))` by Lentz's method, where `term` gives `aₙ` and `bₙ`.
fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let (mut value, mut upper, mut lower) = (first, first, 0.0);
    for (numerator, denominator) in (1..MOST_TERMS).map(|n| term(n.into())) {
        (upper, lower) = (denominator + numerator / upper, (denominator + numerator * lower).recip());
        value *= upper * lower;
        if (upper * lower - 1.0).abs() <= f64::EPSILON {
            break;
        }
    }
    value
}

/// Lugannani and Rice's formula, from the deviance of a point and its standard score. At the centre, the two
/// reciprocals in it differ by `skew`.
fn saddle_point(deviance: f64, score: f64, skew: f64) -> Tails {
    if score > 0.0 {
        return saddle_point(deviance, -score, -skew).flipped();
    }
    let (root, score) = ((2.0 * deviance).sqrt(), -score);
    let ln_height = -deviance - LN_ROOT_TAU;
    Tails::from_ln_below(match root {
        ..1e-4 => (phi(-root) + ln_height.exp() * skew).ln(),
        ..5.0 => (phi(-root) + ln_height.exp() * (score.recip() - root.recip())).ln(),
        ..f64::INFINITY => {
            let excess = tail_excess(root, 1);
            ln_height + (score.recip() - excess / (root * (root + excess))).ln()
        }
        _ => ln_phi(-root),
    })
}

/// The integral of `tᵃ⁻¹ exp(-t) / Γ(a)`, cut at `rate · x`.
pub(crate) fn incomplete_gamma(a: f64, rate: f64, x: f64) -> Tails {
    let (z, gap) = (rate * x, rate.mul_add(x, -a));
    if x <= 0.0 {
        Tails::ALL_ABOVE
    } else if z == f64::INFINITY {
        Tails::ALL_BELOW
    } else if a >= HUGE_SHAPE {
        saddle_point(deviance(a, [rate, x], gap), gap / a.sqrt(), 1.0 / (3.0 * a.sqrt()))
    } else if gap < 1.0 {
        let terms = (1..MOST_TERMS).scan(1.0, |term, n| {
            *term *= z / (a + f64::from(n));
            Some(*term)
        });
        let series: f64 = terms.take_while(|term| *term > 1e-20).sum();
        Tails::from_ln_below(ln_gamma_term(a, rate, x) + series.ln_1p())
    } else {
        let fraction = continued_fraction(gap + 1.0, |n| (n * (a - n), gap + 2.0 * n + 1.0));
        Tails::from_ln_below(ln_gamma_term(a, rate, x) + a.ln() - fraction.ln()).flipped()
    }
}

/// The lower part of the Beta integral over the term of [`ln_beta_term`], as a logarithm, where `x + y` is 1.
/// The fraction is contracted as by DiDonato and Morris, so that nothing cancels when one shape is far the larger.
fn ln_beta_fraction(a: f64, b: f64, x: f64, y: f64) -> f64 {
    let lead = a * y - b * x + 1.0;
    let term = |n: f64| {
        let (rising, falling) = (a + (2.0 * n - 1.0), n * ((b - n) * x));
        // The factor `a` of the whole fraction is left out of its first numerator.
        let first = if n == 1.0 { 1.0 } else { a + (n - 1.0) };
        (
            first / rising * ((a + b + (n - 1.0)) * x / rising) * falling,
            n + falling / rising + (a + n) / (rising + 2.0) * (lead + n * (1.0 + y)),
        )
    };
    b.ln() - (a + b).ln() - continued_fraction(lead / (a + 1.0), term).ln()
}

/// The integral of `tᵃ⁻¹ (1 - t)ᵇ⁻¹ / B(a, b)`, cut at `x`.
pub(crate) fn incomplete_beta(a: f64, b: f64, x: f64) -> Tails {
    let y = 1.0 - x;
    if x <= 0.0 {
        Tails::ALL_ABOVE
    } else if y <= 0.0 {
        Tails::ALL_BELOW
    } else if a.min(b) >= HUGE_SHAPE {
        let width = (a / (a + b) * b).sqrt();
        saddle_point(beta_deviance(a, b, x, y), (b * x - a * y) / width, (b - a) / (a + b) / (3.0 * width))
    } else if x * (b + 1.0) < y * (a + 1.0) {
        Tails::from_ln_below(ln_beta_term(a, b, x) + ln_beta_fraction(a, b, x, y))
    } else {
        Tails::from_ln_below(ln_beta_term(a, b, x) + ln_beta_fraction(b, a, y, x)).flipped()
    }
}
