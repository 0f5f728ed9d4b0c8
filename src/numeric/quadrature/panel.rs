//! Stretches of a leg, how they are split, and the bounds on them.

use super::integrand::{Care, Integrand, Leg, Sizes};
use super::rule::HALF_AXES;
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::rectangle::Rectangle;
use crate::numeric::wide::Wide;

const FIRST_CUTS: [f64; 2] = [8.0, 32.0];
/// Tails are pushed out by a factor up to here, and then by a power.
pub(super) const NEAR: f64 = 512.0;
/// A box of a ladder is negligible within this share of the slack, or of the boxes before it.
const RUNG_SHARE_OF_SLACK: f64 = 1.0 / 32.0;
const RUNG_SHARE_OF_SUM: f64 = 0.25;
const LEAST_WIDTH: f64 = 1e-300;

/// In a sum, it holds the terms from `from` up to but not including `to`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Panel {
    pub leg: usize,
    pub from: f64,
    pub to: f64,
}

fn power_of_two_near(ln_2: f64) -> f64 {
    libm::scalbn(1.0, ln_2.round() as i32)
}

impl Panel {
    /// Those that a domain starts with.
    pub fn first(legs: &[Leg]) -> Vec<Self> {
        let mut panels = Vec::with_capacity(3 * legs.len());
        for (leg, Leg { length, .. }) in legs.iter().enumerate() {
            let mut from = 0.0;
            for to in FIRST_CUTS.into_iter().filter(|_| length.is_infinite()).chain([*length]) {
                panels.push(Self { leg, from, to });
                from = to;
            }
        }
        panels
    }

    pub fn is_tail(self) -> bool {
        self.to.is_infinite()
    }

    pub fn width(self) -> Interval {
        Interval::point(self.to) - self.from
    }

    /// `None` if doubles cannot tell the halves apart, or a tail has reached `furthest`.
    pub fn halves(self, leg: Leg, furthest: f64) -> Option<[Self; 2]> {
        let Self { from, to, .. } = self;
        let cut = match () {
            () if self.is_tail() && from < NEAR => 4.0 * from,
            () if self.is_tail() => power_of_two_near(1.5 * from.log2()).min(furthest),
            () if from > 0.0 && to > 16.0 * from => power_of_two_near((from.log2() + to.log2()) / 2.0),
            () => from / 2.0 + to / 2.0,
        };
        let cut = if leg.is_sum { cut.floor() } else { cut };
        (from < cut && cut < to && to > LEAST_WIDTH)
            .then_some([Self { to: cut, ..self }, Self { from: cut, ..self }])
    }

    /// A bound on the size of each output's integral. Of a tail, it covers only what lies before the horizon.
    pub fn bound(self, integrand: &mut impl Integrand, slack: &[Wide], care: Care) -> Sizes {
        let mut sizes = self.bound_on_box(integrand, slack, care);
        if self.is_tail() && self.from >= NEAR {
            let wanted = (0..sizes.len()).filter(|output| sizes[*output] > slack[*output]);
            for (output, size) in self.bound_on_ladder(integrand, slack, wanted) {
                sizes[output] = sizes[output].min(size);
            }
        }
        sizes
    }

    /// Covers a tail with boxes that grow as long as their bounds are negligible, and gives the outputs that this
    /// bounds. It drops one where a single octave holds much beside all before it, since there may be a peak there.
    fn bound_on_ladder(
        self,
        integrand: &mut impl Integrand,
        slack: &[Wide],
        outputs: impl Iterator<Item = usize>,
    ) -> Vec<(usize, Wide)> {
        let mut sums: Vec<_> = outputs.map(|output| (output, Wide::ZERO)).collect();
        let (mut from, mut octaves, end) = (self.from, 1, 2.0 * integrand.horizon());
        while from < end && !sums.is_empty() {
            let rung = Self { from, to: libm::scalbn(from, octaves).min(end), ..self };
            let mut negligible = Sizes::from_elem(Wide::INFINITY, slack.len());
            for &(output, sum) in &sums {
                negligible[output] = (slack[output] * RUNG_SHARE_OF_SLACK).max(sum * RUNG_SHARE_OF_SUM);
            }
            let sizes = rung.bound_on_box(integrand, &negligible, Care::Loose);
            let holds = |&(output, _): &(usize, Wide)| {
                sizes[output].is_finite() && (from == self.from || sizes[output] <= negligible[output])
            };
            if octaves > 1 && !sums.iter().all(holds) {
                octaves /= 2;
                continue;
            }
            sums.retain(holds);
            sums.iter_mut().for_each(|(output, sum)| *sum = *sum + sizes[*output]);
            (from, octaves) = (rung.to, 2 * octaves);
        }
        sums
    }

    fn bound_on_box(self, integrand: &mut impl Integrand, slack: &[Wide], care: Care) -> Sizes {
        let finite = Self { to: if self.is_tail() { 2.0 * integrand.horizon() } else { self.to }, ..self };
        let last = Interval::point(finite.to) - f64::from(integrand.legs()[self.leg].is_sum);
        let (place, width) = (Interval::new(self.from, last.high), finite.width().high);
        let mut sizes =
            integrand.bound(self.leg, Rectangle::of_interval(place), &divided(slack, width), care);
        sizes.iter_mut().for_each(|size| *size = *size * width);
        sizes
    }

    /// Holds the ellipse on which a rule's error is bounded.
    pub fn surroundings(self, leg: Leg) -> Rectangle {
        let half = self.width() * 0.5;
        let middle = half + self.from - if leg.is_sum { 0.5 } else { 0.0 };
        Rectangle::new(middle + Interval::within(half.high * HALF_AXES[0]), half.high * HALF_AXES[1])
    }
}

pub(super) fn divided(sizes: &[Wide], divisor: Wide) -> Sizes {
    let factor = Wide::ONE.over(divisor);
    sizes.iter().map(|size| *size * factor).collect()
}
