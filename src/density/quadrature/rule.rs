//! The 21-point Gauss-Kronrod rule on one panel, and what its nodes say about mass that they missed.

use std::array;

use super::shares::{Errors, Integrand, Mean, Moment, NOTHING, Share, Size};
use crate::base::Result;
use crate::numeric::special::ln_sum;

pub(super) const POINTS: usize = 21;

/// Each node from 1 down to 0, with its weight, and its weight in the 10-point Gauss rule within.
const HALF: [(f64, f64, f64); 11] = [
    (0.995_657_163_025_808_1, 0.011_694_638_867_371_874, 0.0),
    (0.973_906_528_517_171_7, 0.032_558_162_307_964_725, 0.066_671_344_308_688_14),
    (0.930_157_491_355_708_2, 0.054_755_896_574_351_995, 0.0),
    (0.865_063_366_688_984_5, 0.075_039_674_810_919_96, 0.149_451_349_150_580_6),
    (0.780_817_726_586_416_9, 0.093_125_454_583_697_6, 0.0),
    (0.679_409_568_299_024_4, 0.109_387_158_802_297_64, 0.219_086_362_515_982_04),
    (0.562_757_134_668_604_7, 0.123_491_976_262_065_84, 0.0),
    (0.433_395_394_129_247_2, 0.134_709_217_311_473_34, 0.269_266_719_309_996_35),
    (0.294_392_862_701_460_2, 0.142_775_938_577_060_09, 0.0),
    (0.148_874_338_981_631_22, 0.147_739_104_901_338_49, 0.295_524_224_714_752_87),
    (0.0, 0.149_445_554_002_916_9, 0.0),
];

const fn node(index: usize) -> (f64, f64, f64) {
    if index < HALF.len() { (-HALF[index].0, HALF[index].1, HALF[index].2) } else { HALF[POINTS - 1 - index] }
}

/// Where a peak lies that the nodes are too far apart to see, on the rule's scale from -1 to 1.
#[derive(Clone, Copy)]
pub(super) enum Peak {
    /// Between two nodes, with the middle and the width of the parabola through the highest three.
    Within { middle: f64, width: f64, between: [f64; 2] },
    /// Between a node and the end on this side, with the distance in which it falls by a factor e.
    AtEnd { side: f64, decay: f64 },
}

/// A point of the latent, the logarithm of the length there of one unit of the rule's scale, and that length.
pub(super) struct Place {
    pub x: f64,
    pub ln_stretch: f64,
    pub stretch: f64,
}

/// The logarithm of a bound on the mass between the nodes, and the peak that would hold most of it.
/// The bound is sure where the logarithm of the integrand is concave.
fn hidden_mass(g: &[f64; POINTS], sizes: &[Size; POINTS]) -> Option<(f64, Peak)> {
    let at = |index: usize| node(index).0;
    let mut worst: Option<(f64, Peak)> = None;
    for top in (0..POINTS)
        .filter(|&i| g[i] > NOTHING && (i == 0 || g[i] >= g[i - 1]) && (i == POINTS - 1 || g[i] > g[i + 1]))
    {
        let fall = |other: usize| {
            Some((g[top] - g[other]) / (at(top) - at(other)).abs()).filter(|slope| slope.is_finite())
        };
        let (excess, gap, peak) = if top == 0 || top == POINTS - 1 {
            let (gap, slope) = (1.0 - HALF[0].0, fall(if top == 0 { 1 } else { top - 1 }).unwrap_or(1e4));
            (slope * gap, gap, Peak::AtEnd { side: at(top).signum(), decay: 1.0 / slope })
        } else {
            let (left, right) = (at(top) - at(top - 1), at(top + 1) - at(top));
            let (rise, drop) = (fall(top - 1).unwrap_or(0.0), fall(top + 1).unwrap_or(0.0));
            let curvature = 2.0 * (rise + drop) / (left + right);
            let middle = at(top) - left / 2.0 + rise / curvature;
            let peak =
                Peak::Within { middle, width: curvature.sqrt().recip(), between: [at(top - 1), at(top + 1)] };
            ((rise * right).max(drop * left), left + right, peak)
        };
        let bound = g[top] + excess + gap.ln();
        if excess > 1.0 + 8.0 * sizes[top].error && worst.is_none_or(|(known, _)| bound > known) {
            worst = Some((bound, peak));
        }
    }
    worst
}

/// `scratch` is resized to hold the queries' values.
pub(super) fn apply(
    integrand: &mut impl Integrand,
    place: impl Fn(f64) -> Place,
    scratch: &mut Vec<Mean>,
) -> Result<(Share, Option<Peak>)> {
    let (queries, places): (_, [Place; POINTS]) =
        (integrand.queries(), array::from_fn(|index| place(node(index).0)));
    scratch.resize(POINTS * queries, Mean::default());
    let (mut sizes, mut g, mut is_spoilt) = ([Size::ZERO; POINTS], [NOTHING; POINTS], false);
    let mut share = Share::empty(queries);
    for (index, Place { x, ln_stretch, .. }) in places.iter().enumerate() {
        let size = integrand.at(*x, &mut scratch[index * queries..][..queries])?;
        is_spoilt |= size.ln.is_nan();
        if size.error > 0.01 && !size.ln.is_nan() {
            share.errors.noise =
                ln_sum(share.errors.noise, size.ln_error() + ln_stretch + node(index).1.ln());
        }
        if size.ln > NOTHING {
            (sizes[index], g[index]) = (size, size.ln + ln_stretch);
        }
    }
    let top = g.into_iter().fold(NOTHING, f64::max);
    if top == NOTHING {
        return Ok((share, None));
    }
    let heights = g.map(|g| (g - top).exp());
    let (mut mass, mut difference, mut noise) = (0.0, 0.0, 0.0);
    for (index, height) in heights.iter().enumerate() {
        let (_, weight, gauss) = node(index);
        mass += weight * height;
        difference += (weight - gauss) * height;
        noise += weight * height * sizes[index].error.min(0.01);
        // Rounding moves each node, which matters where the panel is narrow for its distance from 0.
        if index > 0 {
            let (here, before) = (&places[index], &places[index - 1]);
            noise += f64::EPSILON
                * here.x.abs()
                * (height / here.stretch - heights[index - 1] / before.stretch).abs();
        }
    }
    // Where the integrand has no value at some nodes, nothing is known of the rest either.
    let doubt = if is_spoilt { mass } else { 2.0 * difference.abs() };
    let hidden = hidden_mass(&g, &sizes);
    share.ln_mass = top + mass.ln();
    share.errors.doubt = ln_sum(top + doubt.ln(), hidden.map_or(NOTHING, |(bound, _)| bound));
    share.errors.noise = ln_sum(share.errors.noise, top + noise.ln());
    for (query, moment) in share.moments.iter_mut().enumerate() {
        let nodes = || {
            (0..POINTS)
                .filter(|&i| heights[i] > 0.0)
                .map(|i| (node(i), heights[i], scratch[i * queries + query]))
        };
        let mean =
            nodes().map(|((_, weight, _), height, own)| weight * height * own.value).sum::<f64>() / mass;
        let (mut spread, mut difference, mut noise) = (0.0, 0.0, 0.0);
        for ((_, weight, gauss), height, own) in nodes() {
            spread += weight * height * (own.value - mean).abs();
            difference += (weight - gauss) * height * (own.value - mean);
            noise += weight * height * own.error;
        }
        let errors = Errors { doubt: top + (2.0 * difference.abs()).ln(), noise: top + noise.ln() };
        *moment = Moment { mean, spread: spread / mass, errors };
    }
    Ok((share, hidden.map(|(_, peak)| peak)))
}

#[cfg(test)]
mod tests {
    use super::{POINTS, node};

    #[test]
    fn the_rules_integrate_polynomials_of_degree_31_and_19() {
        for degree in 0..=31 {
            let truth = if degree % 2 == 0 { 2.0 / f64::from(degree + 1) } else { 0.0 };
            let sum = |weight: fn((f64, f64, f64)) -> f64| {
                (0..POINTS).map(|i| weight(node(i)) * node(i).0.powi(degree)).sum::<f64>()
            };
            assert!((sum(|node| node.1) - truth).abs() < 1e-15, "degree {degree}");
            assert!(degree > 19 || (sum(|node| node.2) - truth).abs() < 1e-15, "degree {degree}");
        }
    }
}
