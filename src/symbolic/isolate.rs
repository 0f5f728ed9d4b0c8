//! The roots of an expression in one latent as numbers, where no formula gives them. Intervals make sure of all.

use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Latent};

/// Roots are sought no further out than this.
pub(crate) const REACH: f64 = 1e100;
const MOST_INTERVALS: usize = 3000;

pub(crate) struct Isolated {
    pub place: Interval,
    /// Whether the expression is seen to cross 0 there. If not, it may touch it, have a pole, or come very near.
    pub is_simple: bool,
}

/// Halves the number of doubles, so that any range closes in 64 steps.
fn between(Interval { low, high }: Interval) -> f64 {
    let rank = |x: f64| if x < 0.0 { -i128::from((-x).to_bits()) } else { i128::from(x.abs().to_bits()) };
    let middle = (rank(low) + rank(high)) / 2;
    f64::from_bits(middle.unsigned_abs() as u64).copysign(middle as f64)
}

/// In order, or `None` if there are too many to tell apart. `of_latent` gives this one's range and the others' values.
pub(crate) fn isolate(
    expr: &Expr,
    slope: &Expr,
    latent: Latent,
    of_latent: &dyn Fn(Latent) -> Interval,
) -> Option<Vec<Isolated>> {
    let over =
        |expr: &Expr, place: Interval| expr.range(&|own| if own == latent { place } else { of_latent(own) });
    let at = |x: f64| over(expr, Interval::point(x));
    let whole = of_latent(latent);
    let mut waiting = vec![Interval { low: whole.low.max(-REACH), high: whole.high.min(REACH) }];
    let mut found: Vec<Isolated> = Vec::new();
    for _ in 0..MOST_INTERVALS {
        let Some(place) = waiting.pop() else { return Some(found) };
        let values = over(expr, place);
        if !values.holds_zero() {
            continue;
        }
        let (slopes, ends) = (over(slope, place), [at(place.low), at(place.high)]);
        let has_no_gap = !ends.iter().any(|end| end.is_empty()) && values != Interval::ALL;
        let root = if has_no_gap && (slopes.low > 0.0 || slopes.high < 0.0) {
            let rising = |x: f64| if slopes.low > 0.0 { at(x) } else { -at(x) };
            if !ends[0].hull(ends[1]).holds_zero() {
                continue;
            }
            let (low, high) =
                (narrow(place, |x| rising(x).high < 0.0), narrow(place, |x| rising(x).low <= 0.0));
            Isolated { place: Interval { low: low.low, high: high.high }, is_simple: true }
        } else if place.radius() <= 1e-9 * place.middle().abs() || place.abs().high < 1.0 / REACH {
            Isolated { place, is_simple: false }
        } else {
            let middle = between(place);
            waiting.extend([Interval { low: middle, ..place }, Interval { high: middle, ..place }]);
            continue;
        };
        match found.last_mut().filter(|last| root.place.low <= last.place.high) {
            Some(last) => {
                *last = Isolated {
                    place: last.place.hull(root.place),
                    is_simple: last.is_simple && root.is_simple,
                }
            }
            None => found.push(root),
        }
    }
    None
}

/// The two neighbouring doubles between which `is_before` turns false.
fn narrow(mut place: Interval, is_before: impl Fn(f64) -> bool) -> Interval {
    loop {
        match between(place) {
            middle if middle <= place.low || middle >= place.high => return place,
            middle if is_before(middle) => place.low = middle,
            middle => place.high = middle,
        }
    }
}
