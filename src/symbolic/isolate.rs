//! The roots of an expression in one latent as numbers, where no formula gives them. Intervals make sure of all.

use crate::base::Rational;
use crate::numeric::bisect::middle_double;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Latent};
use crate::symbolic::growth::Growth;

/// Beyond this, the expression's growth must show that there is no root.
const REACH: f64 = 1e100;
const MOST_INTERVALS: usize = 3000;
/// Roots that are multiples of its reciprocal are recognised as fractions.
const COMMON_DENOMINATOR: i64 = 720_720;

struct Isolated {
    place: [f64; 2],
    /// Whether the expression is seen to cross 0 there. If not, it may touch it, have a pole, or come very near.
    is_simple: bool,
}

/// Every root within the range, in order. `None` if some cannot be told apart, or from a near miss.
pub(crate) fn numeric_roots(expr: &Expr, latent: Latent, range: Interval) -> Option<Vec<Expr>> {
    let numerator = Expr::product(expr.together().monic().1.powers().into_iter().filter(|(_, n)| *n > 0));
    let [low, high] = range.ends();
    for side in [(low < -REACH).then_some(-1), (high > REACH).then_some(1)].into_iter().flatten() {
        let outward = numerator.with(latent, &Expr::from(latent).scaled(&side.into()));
        Growth::beyond(REACH).sign(&outward)?;
    }
    let root = |Isolated { place: [low, high], is_simple }| {
        let exact =
            simple_fraction(low, high).map(Expr::from).filter(|x| numerator.with(latent, x).is_zero());
        exact.or_else(|| is_simple.then(|| Expr::enclosed(Interval::new(low, high), &numerator)))
    };
    isolate(&numerator, latent, [low.max(-REACH), high.min(REACH)])?.into_iter().map(root).collect()
}

fn simple_fraction(low: f64, high: f64) -> Option<Rational> {
    let multiple = (low.midpoint(high) * COMMON_DENOMINATOR as f64).round();
    let fraction = &Rational::from_f64(multiple)? / &COMMON_DENOMINATOR.into();
    (!Interval::of(&fraction).meet(Interval::new(low, high)).is_empty()).then_some(fraction)
}

fn isolate(expr: &Expr, latent: Latent, whole: [f64; 2]) -> Option<Vec<Isolated>> {
    let slope = expr.derivative(latent);
    let at = |x: f64| expr.range(&|_| Interval::point(x));
    let (mut waiting, mut found) = (vec![whole], Vec::<Isolated>::new());
    for _ in 0..MOST_INTERVALS {
        let Some(place @ [low, high]) = waiting.pop() else { return Some(found) };
        let values = expr.range(&|_| Interval::new(low, high));
        if !values.holds_zero() {
            continue;
        }
        let (slopes, ends) = (slope.range(&|_| Interval::new(low, high)), place.map(at));
        let has_no_gap = !ends.iter().any(|end| end.is_empty()) && values != Interval::ALL;
        let root = if let Some(rises) = slopes.is_positive().filter(|_| has_no_gap) {
            let rising = |x: f64| if rises { at(x) } else { -at(x) };
            if !ends[0].hull(ends[1]).holds_zero() {
                continue;
            }
            let before = narrow(place, |x| rising(x).high.is_negative());
            let after = narrow(place, |x| !rising(x).low.is_positive());
            Isolated { place: [before[0], after[1]], is_simple: true }
        } else if high - low <= 1e-9 * (high + low).abs() || low.abs().max(high.abs()) < 1.0 / REACH {
            Isolated { place, is_simple: false }
        } else {
            let middle = middle_double(low, high);
            waiting.extend([[middle, high], [low, middle]]);
            continue;
        };
        match found.last_mut().filter(|last| root.place[0] <= last.place[1]) {
            Some(last) => {
                last.place[1] = last.place[1].max(root.place[1]);
                last.is_simple &= root.is_simple;
            }
            None => found.push(root),
        }
    }
    None
}

/// The two neighbouring doubles between which `is_before` turns false.
fn narrow(mut place: [f64; 2], is_before: impl Fn(f64) -> bool) -> [f64; 2] {
    loop {
        match middle_double(place[0], place[1]) {
            middle if middle <= place[0] || middle >= place[1] => return place,
            middle => place[usize::from(!is_before(middle))] = middle,
        }
    }
}
