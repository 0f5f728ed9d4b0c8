//! Fits the settings of hierarchical latents: how much their readers know of each, and where they put it.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::metric::Draw;
use super::scout::curvature_along;
use super::target::Density;

const MOST_PROBES: usize = 16;
/// Readers that know less than this share of what the prior does would not make up for the risk of centring.
const LEAST_INFORMATION: f64 = 0.3;

/// The sums, over probes, of a latent's value and of the slope and curvature of what reads it.
#[derive(Clone, Copy, Default)]
struct Sums {
    value: f64,
    slope: f64,
    curvature: f64,
    /// Of the curvature.
    square: f64,
    /// Of its prior.
    variance: f64,
}

/// New settings, from some draws under the present ones.
pub(super) fn settings(
    draws: &[Draw],
    density: &mut Density,
    rng: &mut Xoshiro256PlusPlus,
) -> Option<Vec<f64>> {
    let (coordinates, old) = (&density.target.hierarchical, density.settings().to_vec());
    let (mut all, mut count) = (vec![Sums::default(); coordinates.len()], 0.0);
    for [point, gradient] in draws.iter().rev().step_by(draws.len().div_ceil(MOST_PROBES).max(1)) {
        // With random signs, what the latents do to each other cancels over the probes.
        let mut signs = vec![0.0; point.len()];
        coordinates.iter().for_each(|coordinate| signs[*coordinate] = if rng.random() { 1.0 } else { -1.0 });
        let Some(falls) = curvature_along(&signs, point, density) else { continue };
        count += 1.0;
        for (latent, (sums, &coordinate)) in all.iter_mut().zip(coordinates).enumerate() {
            let [value, precision, distance] = density.readings(latent);
            let total = precision + old[2 * latent];
            (sums.value, sums.variance) = (sums.value + value, sums.variance + precision.recip());
            sums.slope += gradient[coordinate] * total.sqrt() + precision * distance;
            let curvature = falls[coordinate] * signs[coordinate] * total - precision;
            (sums.curvature, sums.square) = (sums.curvature + curvature, sums.square + curvature * curvature);
        }
    }
    // Readers whose curvature keeps changing are no Gaussian, and the non-centred form is the safer one for them.
    let fitted = |sums: Sums| {
        let curvature = sums.curvature / count;
        let information =
            curvature - (sums.square / count - curvature * curvature).max(0.0).sqrt() * (4.0 / count).sqrt();
        if information * sums.variance / count > LEAST_INFORMATION {
            [information, information * (sums.slope / curvature + sums.value) / count]
        } else {
            [0.0; 2]
        }
    };
    Some(all.into_iter().flat_map(fitted).collect())
        .filter(|new: &Vec<f64>| new.iter().all(|x| x.is_finite()))
}
