//! The sum over one int latent. Terms are added until those left out are small against the total, and are then
//! counted in the error.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::shares::{Errors, Integrand, Mean, Moment, NOTHING, Outcome, Share, Totals, tail};
use crate::base::Result;

const MOST_TERMS: usize = 400_000;
/// An infinite sum is extrapolated from here on, or from where its terms have fallen this far in their logarithm.
const FARTHEST: i64 = 1 << 40;
const NEGLIGIBLE: f64 = 1000.0;
/// Where terms come and go, a gap may be as high as any of this many on each side.
const NEIGHBOURS: usize = 16;

pub(super) trait Summand: Integrand {
    /// The logarithm of a bound on the term that changes steadily, if the terms themselves do not.
    fn envelope(&mut self, k: f64) -> Result<Option<f64>>;
}

struct Term {
    k: i64,
    share: Share,
    ln_envelope: f64,
    blur: f64,
    is_irregular: bool,
    /// Whether the ints up to the next term are part of the sum.
    leads_on: bool,
}

fn term(summand: &mut impl Summand, k: i64, leads_on: bool) -> Result<Term> {
    let mut values: SmallVec<[Mean; 4]> = smallvec::smallvec![Mean::default(); summand.queries()];
    let (size, envelope) =
        (summand.at(k as f64, &mut values)?, summand.envelope(k as f64)?.filter(|own| !own.is_nan()));
    let mut share = Share::empty(values.len());
    if size.ln.is_nan() {
        share.errors.noise = envelope.unwrap_or(NOTHING);
    } else {
        (share.ln_mass, share.errors.noise) = (size.ln, size.ln_error());
        for (moment, own) in share.moments.iter_mut().zip(values).filter(|_| size.ln > NOTHING) {
            *moment = Moment {
                mean: own.value,
                spread: 0.0,
                errors: Errors { doubt: NOTHING, noise: size.ln + own.error.ln() },
            };
        }
    }
    let ln_envelope = envelope.unwrap_or(NOTHING).max(share.ln_mass);
    Ok(Term { k, share, ln_envelope, blur: size.error, is_irregular: envelope.is_some(), leads_on })
}

/// The first terms of a piece, ever further apart, and the share of what lies beyond them if it has no end.
fn survey(
    summand: &mut impl Summand,
    low: i64,
    high: Option<i64>,
    terms: &mut Vec<Term>,
) -> Result<Option<Share>> {
    let offsets = (0..=20).map(|power| 1 << (2 * power));
    let Some(high) = high else {
        let mut best = NOTHING;
        for offset in (0..4).chain(offsets.skip(1)) {
            terms.push(term(summand, low + offset, true)?);
            let last = terms[terms.len() - 1].ln_envelope;
            best = best.max(last);
            if offset >= 1024 && (offset >= FARTHEST || last < best - NEGLIGIBLE) {
                break;
            }
        }
        let end = terms.len() - 1;
        terms[end].leads_on = false;
        return Ok(Some(beyond(&terms[end - 2..], low, summand)));
    };
    let near = offsets.chain([0, 2, 3]).filter(|offset| *offset <= high - low);
    let points: BTreeSet<_> = near.flat_map(|offset| [low + offset, high - offset]).collect();
    points.into_iter().try_for_each(|k| term(summand, k, k < high).map(|own| terms.push(own))).map(|()| None)
}

fn beyond(last: &[Term], low: i64, summand: &mut impl Summand) -> Share {
    let rest = |scale: &dyn Fn(&Term) -> f64| {
        let g = [0, 1, 2]
            .map(|index| last[index].ln_envelope + ((last[index].k - low) as f64 * scale(&last[index])).ln());
        if g[2] == NOTHING {
            NOTHING
        } else if g[2] < g[1] - 100.0 {
            g[2]
        } else {
            let (estimate, doubt) = tail(g, 4.0_f64.ln(), 0.0);
            if doubt == f64::INFINITY { doubt } else { 1.0 + estimate + g[2] - g[0] }
        }
    };
    let mut share = Share::empty(summand.queries());
    share.errors.noise = rest(&|_| 1.0);
    if share.errors.noise == f64::INFINITY {
        summand.diverges();
    }
    for (query, moment) in share.moments.iter_mut().enumerate() {
        moment.errors.noise = rest(&|own| own.share.moments[query].mean.abs());
    }
    share
}

/// What the ints after a term may add, if they lie between it and the next in size.
fn gap(terms: &[Term], index: usize) -> Option<Share> {
    let (left, right) = (&terms[index], terms.get(index + 1).filter(|_| terms[index].leads_on)?);
    let count = Some(right.k - left.k - 1).filter(|count| *count > 0)?;
    let reach = if left.is_irregular { NEIGHBOURS } else { 0 };
    let around = &terms[index.saturating_sub(reach)..terms.len().min(index + 2 + reach)];
    let near = || {
        around.iter().filter(|own| {
            (left.k - 64..=left.k).contains(&own.k) || (right.k..=right.k + 64).contains(&own.k)
        })
    };
    let mut share = Share::empty(left.share.moments.len());
    share.errors.doubt = near().map(|own| own.ln_envelope).fold(NOTHING, f64::max) + (count as f64).ln();
    for (query, moment) in share.moments.iter_mut().enumerate() {
        let sizes = near().map(|own| own.ln_envelope + own.share.moments[query].mean.abs().ln());
        moment.errors.doubt = sizes.fold(NOTHING, f64::max) + (count as f64).ln();
    }
    Some(share)
}

/// Whether a term stands clear above its neighbours, so that a higher one may lie in a gap beside it.
fn is_peak(terms: &[Term], index: usize) -> bool {
    let own = &terms[index];
    let before = index.checked_sub(1).map(|before| &terms[before]).filter(|before| before.leads_on);
    let sides = [before, terms.get(index + 1).filter(|_| own.leads_on)].into_iter().flatten();
    let falls = sides.map(|side| own.ln_envelope - side.ln_envelope - 4.0 * (own.blur + side.blur));
    own.ln_envelope > NOTHING && falls.clone().all(|fall| fall >= 0.0) && falls.fold(0.0, f64::max) > 0.0
}

/// Each piece is a first int and perhaps a last.
pub(super) fn sum(
    summand: &mut impl Summand,
    pieces: &[(i64, Option<i64>)],
    tolerance: f64,
) -> Result<Outcome> {
    let (mut terms, mut rests) = (Vec::new(), Vec::new());
    for &(low, high) in pieces {
        rests.extend(survey(summand, low, high, &mut terms)?);
    }
    loop {
        let totals = Totals::of(terms.iter().map(|own| &own.share), summand.queries());
        let gaps: Vec<_> = (0..terms.len()).filter_map(|index| Some((index, gap(&terms, index)?))).collect();
        let is_open = |(index, share): &&(usize, Share)| {
            totals.urgency(share) > tolerance / 16.0 || is_peak(&terms, *index) || is_peak(&terms, index + 1)
        };
        let open: Vec<_> =
            gaps.iter().filter(is_open).map(|(index, _)| (terms[*index].k, terms[index + 1].k)).collect();
        if open.is_empty() || terms.len() > MOST_TERMS {
            let shares = terms.iter().map(|own| &own.share).chain(gaps.iter().map(|(_, share)| share));
            return Ok(totals.outcome(shares.chain(&rests)));
        }
        for (left, right) in open {
            let parts = (right - left).min(4);
            for part in 1..parts {
                terms.push(term(summand, left + (right - left) / parts * part, true)?);
            }
        }
        terms.sort_by_key(|own| own.k);
    }
}
