//! The search on functions that are known only on the reals, so that a rule must estimate its own error.

use smallvec::smallvec;

use super::{Aim, Care, Integrand, Leg, Sizes, Values, integrate};
use crate::numeric::interval::Interval;
use crate::numeric::rectangle::Rectangle;
use crate::numeric::wide::Wide;

const UNIT_LEG: Leg = Leg { length: 1.0, is_sum: false, is_nested: true, has_edge: false };

struct OnReals<F>(F);

impl<F: Fn(Interval) -> Interval> Integrand for OnReals<F> {
    fn legs(&self) -> &[Leg] {
        &[UNIT_LEG]
    }

    fn bound(&mut self, _: usize, place: Rectangle, _: &[Wide], _: Care) -> Sizes {
        smallvec![if place.is_real() { self.0(place.real).magnitude() } else { Wide::INFINITY }]
    }

    fn at(&mut self, _: usize, from: f64, offset: Interval, _: &[Wide]) -> Values {
        smallvec![self.0(offset + from)]
    }

    fn is_exhausted(&self) -> bool {
        false
    }
}

fn estimated(function: impl Fn(Interval) -> Interval, tolerance: f64) -> Interval {
    let aim = Aim { tolerance, most_splits: 1_000, patience: 0 };
    let outcome = integrate(&mut OnReals(function), &[Wide::ZERO], aim);
    assert!(outcome.has_estimated);
    outcome.values[0]
}

#[test]
fn a_high_peak_between_the_nodes_is_found_by_its_bound() {
    // The peak has the height 1e6 and the width 1e-6, so it holds √π.
    let found = estimated(|x| (-((x - 0.3) * 1e6).square()).exp() * 1e6 + 1.0, 1e-6);
    let truth = 1.0 + std::f64::consts::PI.sqrt();
    assert!(found.low < truth && found.high > truth && found.width() < 1e-3, "{found:?}");
}

#[test]
fn an_estimated_error_holds_the_truth_and_is_about_what_was_asked_for() {
    for digits in 8..30 {
        let tolerance = 0.5_f64.powi(digits);
        let (found, truth) =
            (estimated(|x| ((x * 4.0).square() + 1.0).reciprocal(), tolerance), 4_f64.atan() / 4.0);
        assert!(
            found.low < truth && found.high > truth && found.width() < 4.0 * tolerance * truth,
            "{tolerance}"
        );
    }
}
