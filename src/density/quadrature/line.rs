//! The integral over one real latent: panels are refined until their errors are small against the total.

use super::panel::{Panel, Ray, Stretch};
use super::shares::{Integrand, Mean, Outcome, Totals};
use crate::base::Result;
use crate::numeric::special::ln_sum;

const MOST_REFINEMENTS: usize = 400;
/// However little an integral matters, its size guides the search outside it.
const LOOSEST_TOLERANCE: f64 = 0.01;

/// The middle and the width of something bell-shaped.
pub(super) type Bump = (f64, f64);

pub(super) struct Line<'a> {
    /// The integrand is smooth within each, and 0 outside them all.
    pub pieces: &'a [[f64; 2]],
    /// Where most of the mass is likely to be.
    pub bell: Option<Bump>,
    pub bumps: &'a [Bump],
    /// How many parts to start each piece in.
    pub least_parts: usize,
    pub tolerance: f64,
    /// The logarithm of an error that would not matter to the integral outside, which may allow more than that.
    pub ln_slack: f64,
    pub is_thorough: bool,
}

impl Line<'_> {
    /// The first cuts within a piece, in order. There is one beyond every bump, and at least one if it is infinite.
    fn cuts(&self, [low, high]: [f64; 2]) -> Vec<f64> {
        let reach = (-2.0 * self.tolerance.ln()).sqrt() + 0.5;
        let mut wanted = Vec::new();
        match self.bell {
            Some((middle, width)) if middle < low - width => wanted
                .push((low + reach * reach / 2.0 * width * (width / (low - middle)).min(2.0 / reach), 0.0)),
            Some((middle, width)) if middle > high + width => wanted
                .push((high - reach * reach / 2.0 * width * (width / (middle - high)).min(2.0 / reach), 0.0)),
            Some((middle, width)) => {
                wanted.extend([-reach, 0.0, reach].map(|away| (middle + away * width, 1.5 * width)))
            }
            None => {}
        }
        let (centre, scale) = self.bell.unwrap_or((low.max(0.0).min(high), (high - low).min(1e300) / 12.0));
        let is_bounded = self.bell.is_some() || (high - low).is_finite();
        for &(middle, width) in self.bumps {
            if !is_bounded
                || width < scale / 6.0
                || (self.bell.is_some() && (middle - centre).abs() > reach * scale)
            {
                wanted.extend([-12.0, 12.0].map(|away| (middle + away * width, 3.5 * width)));
            }
        }
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut cuts = vec![low];
        for (cut, room) in wanted {
            let room = room.max(1e-13 * cut.abs());
            if cut.is_finite() && cut - cuts[cuts.len() - 1] > room && high - cut > room {
                cuts.push(cut);
            }
        }
        cuts.push(high);
        cuts.retain(|cut| cut.is_finite());
        let step = |from: f64| self.bell.map_or(4.0, |(_, width)| reach * width).max(from.abs() * 1e-6);
        match cuts[..] {
            [] => cuts = vec![-4.0, 0.0, 4.0],
            [only] if high.is_infinite() => cuts.push(only + step(only)),
            [only] => cuts.insert(0, only - step(only)),
            _ => {}
        }
        let parts = |pair: &[f64]| {
            let (from, width) = (pair[0], (pair[1] - pair[0]) / self.least_parts as f64);
            (0..self.least_parts).map(move |part| from + part as f64 * width)
        };
        cuts.windows(2).flat_map(parts).chain(cuts.last().copied()).collect()
    }

    fn stretches(&self) -> Vec<Stretch> {
        let mut stretches = Vec::new();
        for &piece in self.pieces {
            let cuts = self.cuts(piece);
            let plain = |pair: &[f64]| Stretch::Plain {
                ends: [pair[0], pair[1]],
                is_edge: [0, 1].map(|side| pair[side] == piece[side]),
                age: 0,
            };
            stretches.extend(cuts.windows(2).map(plain));
            let (first, last) = (cuts[0], cuts[cuts.len() - 1]);
            let anchor = self.bell.map_or((first + last) / 2.0, |(middle, _)| middle);
            for (end, cut) in
                [(piece[0], first), (piece[1], last)].into_iter().filter(|(end, _)| end.is_infinite())
            {
                let (direction, other) = (end.signum(), if end < 0.0 { last } else { first });
                let is_near = (cut - anchor) * direction > 0.0 && (cut - anchor).abs() < (cut - other).abs();
                let anchor = if is_near { anchor } else { other };
                stretches.push(Stretch::Tail {
                    ray: Ray::new(anchor, direction, 1.0),
                    distance: (cut - anchor).abs(),
                    stride: 1.0,
                });
            }
        }
        stretches
    }

    /// `ln_mass` is the logarithm of the mass found so far.
    fn measure(
        &self,
        stretch: Stretch,
        ln_mass: f64,
        integrand: &mut impl Integrand,
        scratch: &mut Vec<Mean>,
    ) -> Result<Panel> {
        const SHARE: f64 = -2.0;
        integrand
            .may_err_by(self.ln_slack.max(ln_mass + self.tolerance.ln()) + SHARE - stretch.length().ln());
        stretch.measured(integrand, self.is_thorough, scratch)
    }

    pub fn integrate(&self, integrand: &mut impl Integrand) -> Result<Outcome> {
        let (mut scratch, queries, mut panels) = (Vec::new(), integrand.queries(), Vec::new());
        let mut ln_mass = f64::NEG_INFINITY;
        for stretch in self.stretches() {
            let panel = self.measure(stretch, ln_mass, integrand, &mut scratch)?;
            ln_mass = ln_mass.max(panel.share.ln_mass);
            panels.push(panel);
        }
        let (mut urgencies, mut refinements) = (Vec::new(), 0);
        loop {
            let totals = Totals::of(panels.iter().map(|panel| &panel.share), queries);
            urgencies.clear();
            urgencies.extend(
                panels.iter().map(|panel| if panel.is_final { 0.0 } else { totals.urgency(&panel.share) }),
            );
            let is_lost =
                panels.iter().any(|panel| panel.is_final && panel.share.errors.doubt == f64::INFINITY);
            let tolerance = (self.ln_slack - totals.ln_mass).exp().max(self.tolerance).min(LOOSEST_TOLERANCE);
            if is_lost
                || urgencies.iter().sum::<f64>() <= tolerance
                || refinements > MOST_REFINEMENTS + 8 * self.pieces.len()
            {
                return Ok(totals.outcome(panels.iter().map(|panel| &panel.share)));
            }
            let threshold = urgencies.iter().copied().fold(0.0, f64::max) / 4.0;
            for index in (0..urgencies.len()).filter(|&index| urgencies[index] >= threshold) {
                refinements += 1;
                self.refine(&mut panels, index, totals.ln_mass, integrand, &mut scratch)?;
            }
        }
    }

    fn refine(
        &self,
        panels: &mut Vec<Panel>,
        index: usize,
        ln_mass: f64,
        integrand: &mut impl Integrand,
        scratch: &mut Vec<Mean>,
    ) -> Result<()> {
        let measure = |stretch: Stretch| self.measure(stretch, ln_mass, integrand, scratch);
        let finer = panels[index].pieces().into_iter().map(measure).collect::<Result<Vec<_>>>()?;
        let coarse = &mut panels[index];
        let errors = coarse.share.errors;
        if let Stretch::Tail { stride, .. } = &mut coarse.stretch {
            if finer.is_empty() && errors.doubt == f64::INFINITY {
                integrand.diverges();
            }
            // Too far along a tail, rounding costs more than extrapolating from here does.
            let noise = finer.iter().map(|panel| panel.share.errors.noise).fold(f64::NEG_INFINITY, ln_sum);
            let has_overshot = finer.first().is_some_and(|rest| rest.share.errors.doubt < noise)
                && stride.abs() > 2.5
                && noise > errors.noise + 3.0;
            if (has_overshot || noise > ln_sum(errors.doubt, errors.noise + 1.0))
                && coarse.share.moments.iter().all(|own| own.errors.doubt < f64::INFINITY)
            {
                *stride /= 3.0;
                return Ok(());
            }
        }
        let mut finer = finer.into_iter();
        match finer.next() {
            Some(first) => *coarse = first,
            None => coarse.is_final = true,
        }
        panels.extend(finer);
        Ok(())
    }
}
