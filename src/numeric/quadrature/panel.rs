//! Stretches of a leg, how they are split, and the bounds on them.

use super::integrand::{Care, Integrand, Leg, Sizes};
use super::rule::HALF_AXES;
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::rectangle::Rectangle;
use crate::numeric::wide::Wide;

/// How far an infinite leg is followed if its tail has no bound of its own.
pub(super) const HORIZON: f64 = (1_u64 << 40) as f64;
const FIRST_CUTS: [f64; 2] = [8.0, 32.0];
/// Tails are pushed out by a factor up to here, and then by a power.
pub(super) const NEAR: f64 = 512.0;
/// A tail counts as falling if its bound drops by this factor when the distance doubles.
const LEAST_FALL: f64 = 1e6;
/// How many points of a sampled tail lie a factor of two apart, and the logarithm below which none can be compared.
const CLOSE_SAMPLES: usize = 6;
const LEAST_LOGARITHM: f64 = -1e17;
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

    /// A bound on the size of each output's integral. Of a tail, it covers only what lies before the horizon, and
    /// where boxes cannot bound a far tail it is an estimate.
    pub fn bound(self, integrand: &mut impl Integrand, slack: &[Wide], care: Care) -> Sizes {
        let mut sizes = self.bound_on_box(integrand, slack, care);
        if self.is_tail() && self.from >= NEAR {
            let wanted: Vec<_> = sizes.iter().zip(slack).map(|(size, slack)| size > slack).collect();
            if !wanted.contains(&true) {
                return sizes;
            }
            let sampled = self.sampled(integrand, &wanted);
            sizes.iter_mut().zip(sampled).for_each(|(size, sampled)| *size = size.min(sampled));
        }
        sizes
    }

    /// Adds up bounds at points ever further out, for the wanted outputs that fall all the way. Any other has a peak
    /// out there, which points could miss. One whose bound overflows after it has fallen is taken to go on falling.
    fn sampled(self, integrand: &mut impl Integrand, wanted: &[bool]) -> Sizes {
        let unless_wanted = |is_wanted: &bool| if *is_wanted { Wide::ZERO } else { Wide::INFINITY };
        let mut slack: Sizes = wanted.iter().map(unless_wanted).collect();
        let (mut sums, mut point) = (slack.clone(), self.from);
        let mut before = integrand.bound(self.leg, Rectangle::of_double(point / 2.0), &slack, Care::Loose);
        for count in 0.. {
            if point > HORIZON || !slack.iter().any(|slack| slack.is_zero()) {
                break;
            }
            let next = point * if count < CLOSE_SAMPLES { 2.0 } else { 16.0 };
            let sizes = integrand.bound(self.leg, Rectangle::of_double(point), &slack, Care::Loose);
            for (output, size) in sizes.iter().enumerate().filter(|(output, _)| wanted[*output]) {
                // Bounds on an inner integral are too loose far out to be compared.
                let has_fallen = (*size * LEAST_FALL < before[output] && before[output].is_finite())
                    || (count > 0 && integrand.legs()[self.leg].is_nested);
                let is_beyond_range = count > 0 && (size.rough_ln() < LEAST_LOGARITHM || !size.is_finite());
                match () {
                    () if !slack[output].is_zero() => {}
                    () if has_fallen && !is_beyond_range => sums[output] = sums[output] + *size * next,
                    () if is_beyond_range => slack[output] = Wide::INFINITY,
                    () => (sums[output], slack[output]) = (Wide::INFINITY, Wide::INFINITY),
                }
            }
            (before, point) = (sizes, next);
        }
        sums
    }

    fn bound_on_box(self, integrand: &mut impl Integrand, slack: &[Wide], care: Care) -> Sizes {
        let finite = Self { to: if self.is_tail() { 2.0 * HORIZON } else { self.to }, ..self };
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
