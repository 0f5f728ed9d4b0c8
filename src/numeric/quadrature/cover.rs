//! An upper bound on an integral, from boxes that cover its domain.

use super::integrand::{Care, Integrand, Sizes};
use super::panel::{NEAR, Panel, divided};
use crate::numeric::wide::Wide;

/// A box with a smaller share of the bound than this is left whole.
const LEAST_SHARE: f64 = 0.1;
/// A bound that is still infinite after this many halvings is given up.
const MOST_INFINITE_DEPTH: u32 = 10;

struct Patch {
    panel: Panel,
    sizes: Sizes,
    depth: u32,
    /// How many splits in a row have gained little.
    stalls: u32,
}

impl Care {
    /// The most splits, the share of a bound that a split must get below, and how many may fail to.
    fn terms(self, is_nested: bool) -> (usize, f64, u32) {
        match self {
            Self::Loose => (if is_nested { 24 } else { 120 }, 0.25, 1),
            Self::Tight => (if is_nested { 32 } else { 120 }, 0.75, 2),
        }
    }
}

/// A bound on the integral of each output's size, up to the horizon. It stops once all are within the slack.
pub(crate) fn cover(integrand: &mut impl Integrand, slack: &[Wide], care: Care) -> Sizes {
    let (most_splits, gain, most_stalls) = care.terms(integrand.legs().iter().any(|leg| leg.is_nested));
    let (panels, mut slack) = (Panel::first(integrand.legs()), Sizes::from_slice(slack));
    let each = divided(&slack, (2.0 * panels.len() as f64).into());
    let first =
        |panel: Panel| Patch { panel, sizes: panel.bound(integrand, &each, care), depth: 0, stalls: 0 };
    let mut patches: Vec<_> = panels.into_iter().map(first).collect();
    for split in 0.. {
        let total = |output: usize| patches.iter().map(|patch| patch.sizes[output]).sum();
        let totals: Sizes = (0..slack.len()).map(total).collect();
        integrand.note_ranking(patches.len() * slack.len() / 2);
        let worst = heaviest(&patches, &totals, &slack, most_stalls);
        let Some((position, output)) = worst.filter(|_| split < most_splits && !integrand.is_exhausted())
        else {
            return distrusting_tails(totals, &patches, &slack);
        };
        let parent = &mut patches[position];
        let is_infinite = !parent.sizes[output].is_finite();
        let halves = parent.panel.halves(integrand.legs()[parent.panel.leg], integrand.horizon());
        let Some(halves) = halves.filter(|_| !is_infinite || parent.depth < MOST_INFINITE_DEPTH) else {
            parent.stalls = most_stalls;
            if is_infinite {
                slack[output..]
                    .iter_mut()
                    .take(if output == 0 { usize::MAX } else { 1 })
                    .for_each(|slack| *slack = Wide::INFINITY);
            }
            continue;
        };
        let parent = patches.remove(position);
        let sizes = halves.map(|half| half.bound(integrand, &each, care));
        // Halves whose bounds rise show that these are still loose.
        let kept = (sizes[0][output] + sizes[1][output]).over(parent.sizes[output]);
        let has_stalled = kept > gain && kept < 2.0 && sizes.iter().all(|sizes| !sizes[output].is_zero());
        for (panel, sizes) in halves.into_iter().zip(sizes) {
            // A wide box can hide a gain that only comes several splits later.
            let is_wide = panel.from > 0.0 && panel.to > 4.0 * panel.from;
            let stalls = if has_stalled && !is_wide && !integrand.legs()[panel.leg].has_edge {
                parent.stalls + 1
            } else {
                0
            };
            patches.push(Patch { panel, sizes, depth: parent.depth + 1, stalls });
        }
    }
    unreachable!("the splits are counted")
}

/// A tail that makes up much of a bound may go on beyond the horizon.
fn distrusting_tails(mut totals: Sizes, patches: &[Patch], slack: &[Wide]) -> Sizes {
    for (output, total) in totals.iter_mut().enumerate().filter(|(output, total)| **total > slack[*output]) {
        let is_heavy = |patch: &Patch| patch.panel.from >= NEAR && patch.sizes[output] > *total * LEAST_SHARE;
        if patches.iter().filter(|patch| patch.panel.is_tail()).any(is_heavy) {
            *total = Wide::INFINITY;
        }
    }
    totals
}

/// The box and the output with the greatest share of a bound that is still too large. The latest box wins a tie.
fn heaviest(patches: &[Patch], totals: &[Wide], slack: &[Wide], most_stalls: u32) -> Option<(usize, usize)> {
    let (mut greatest, mut found) = (LEAST_SHARE, None);
    for output in (0..totals.len()).rev().filter(|output| totals[*output] > slack[*output]) {
        for (position, patch) in patches.iter().enumerate().filter(|(_, patch)| patch.stalls < most_stalls) {
            let share = patch.sizes[output].over(totals[output]).to_f64();
            if share >= greatest {
                (greatest, found) = (share, Some((position, output)));
            }
        }
    }
    found
}
