//! Stretches of a line, how each is integrated, and how it is cut up when that is not good enough.

use smallvec::{SmallVec, smallvec};

use super::rule::{self, Peak, Place};
use super::shares::{Errors, Integrand, Mean, Moment, NOTHING, Share, Size, tail};
use crate::base::Result;
use crate::numeric::special::ln_sum;
use crate::symbolic::isolate::REACH;

/// How many of its widths a peak is taken to reach.
const PEAK_REACH: f64 = 7.0;
const FAR_PROBES: [f64; 3] = [32.0, 1e3, 1e6];

/// Points by their distance from an anchor, on one side of it.
#[derive(Clone, Copy)]
pub(super) struct Ray {
    pub anchor: f64,
    pub direction: f64,
    /// The least distance that doubles still measure.
    resolution: f64,
}

impl Ray {
    /// `width` is that of the stretch in which it starts. Nearer to 0 than `1 / REACH` powers may overflow, so it goes
    /// there only if the stretch or its anchor is that small.
    pub fn new(anchor: f64, direction: f64, width: f64) -> Self {
        let least = if anchor == 0.0 { (1e-20 * width).min(1.0 / REACH) } else { 1e-13 * anchor.abs() };
        Self { anchor, direction, resolution: least.max(1e-300) }
    }

    fn at(self, distance: f64) -> f64 {
        self.anchor + self.direction * distance
    }
}

#[derive(Clone, Copy)]
pub(super) enum Stretch {
    /// With whether each end is an edge of the integrand, and how many times it has been cut down to this.
    Plain { ends: [f64; 2], is_edge: [bool; 2], age: u8 },
    /// Evenly in the logarithm of the distance, in which a singularity at the anchor is smooth.
    Logarithmic { ray: Ray, ends: [f64; 2] },
    /// From a distance out to infinity if the stride is positive, and otherwise in to the anchor, by extrapolation.
    /// The stride is how far in the logarithm of the distance to go next.
    Tail { ray: Ray, distance: f64, stride: f64 },
}

pub(super) struct Panel {
    pub stretch: Stretch,
    pub share: Share,
    peak: Option<Peak>,
    pub is_final: bool,
}

impl Stretch {
    /// How much of the line its points stand for.
    pub fn length(self) -> f64 {
        match self {
            Self::Plain { ends, .. } => ends[1] - ends[0],
            Self::Logarithmic { ends, .. } => ends[1].exp(),
            Self::Tail { distance, .. } => 16.0 * distance,
        }
    }

    /// A thorough look at an infinite tail also probes it far out.
    pub fn measured(
        self,
        integrand: &mut impl Integrand,
        is_thorough: bool,
        scratch: &mut Vec<Mean>,
    ) -> Result<Panel> {
        let along = |[low, high]: [f64; 2], u: f64| (low + high) / 2.0 + u * (high - low) / 2.0;
        let (share, peak) = match self {
            Self::Plain { ends, .. } => {
                let stretch = (ends[1] - ends[0]) / 2.0;
                let ln_stretch = stretch.ln();
                rule::apply(integrand, |u| Place { x: along(ends, u), ln_stretch, stretch }, scratch)?
            }
            Self::Logarithmic { ray, ends } => {
                let half = (ends[1] - ends[0]) / 2.0;
                let place =
                    |t: f64| Place { x: ray.at(t.exp()), ln_stretch: t + half.ln(), stretch: t.exp() * half };
                rule::apply(integrand, |u| place(along(ends, u)), scratch)?
            }
            Self::Tail { ray, distance, stride } => {
                (extrapolate(integrand, ray, distance, stride > 0.0, is_thorough, scratch)?, None)
            }
        };
        Ok(Panel { stretch: self, share, peak, is_final: false })
    }
}

fn extrapolate(
    integrand: &mut impl Integrand,
    ray: Ray,
    distance: f64,
    is_outward: bool,
    is_thorough: bool,
    scratch: &mut Vec<Mean>,
) -> Result<Share> {
    let (queries, ratio) = (integrand.queries(), if is_outward { 2.0_f64 } else { 0.25 });
    scratch.resize(4 * queries, Mean::default());
    let mut sample = |factor: f64, slot: usize| {
        let x = ray.at(distance * factor);
        let size = integrand.at(x, &mut scratch[slot * queries..][..queries])?;
        Ok(if size.ln.is_nan() {
            Size::ZERO
        } else {
            Size { ln: size.ln + (x - ray.anchor).abs().ln(), ..size }
        })
    };
    let sizes: [Size; 3] = [sample(1.0, 0)?, sample(ratio, 1)?, sample(ratio * ratio, 2)?];
    let (g, step) = (sizes.map(|size| size.ln), ratio.ln().abs());
    let blur = 16.0 * f64::EPSILON * ray.anchor.abs() / distance;
    let (ln_mass, mut doubt) = tail(g, step, blur);
    // From further off than 0 is, a singularity at 0 looks like one at the anchor.
    if !is_outward && ray.anchor != 0.0 && distance > ray.anchor.abs() {
        doubt = ln_sum(doubt, ln_mass);
    }
    let mut last = g[2];
    for factor in FAR_PROBES.into_iter().filter(|_| is_outward && is_thorough) {
        let far: Size = sample(factor, 3)?;
        if far.ln - far.error > last && far.ln + far.error > ln_mass - 1e3 {
            doubt = f64::INFINITY;
        }
        last = far.ln + far.error;
    }
    let mut share =
        Share { ln_mass, errors: Errors { doubt, noise: sizes[0].ln_error() }, ..Share::empty(queries) };
    if ln_mass == NOTHING || doubt == f64::INFINITY {
        return Ok(share);
    }
    // An error in the slope counts for more the longer the tail is.
    let length = (ln_mass - g[0]).exp();
    let inherited = sizes[0].error + blur + (sizes[0].error + sizes[1].error + blur) * length / step;
    share.errors.noise = ln_sum(share.errors.noise, ln_mass + inherited.ln());
    for (query, moment) in share.moments.iter_mut().enumerate() {
        let values = [0, 1, 2]
            .map(|slot| if g[slot] > NOTHING { scratch[slot * queries + query] } else { Mean::default() });
        let (ln_own, mut doubt) =
            tail([0, 1, 2].map(|slot| g[slot] + values[slot].value.abs().ln()), step, blur);
        if values.iter().any(|own| own.value * values[0].value < 0.0) {
            doubt = ln_sum(doubt, ln_own + 1.0);
        }
        let mean = Mean { value: (ln_own - ln_mass).exp().copysign(values[0].value), error: 0.0 }
            .times(Mean { value: 1.0, error: 0.0 });
        let noise = ln_mass + (values[0].error + mean.error + mean.value.abs() * inherited).ln();
        *moment = Moment { mean: mean.value, spread: 0.0, errors: Errors { doubt, noise } };
    }
    Ok(share)
}

impl Panel {
    /// Smaller stretches that cover it, or none if doubles allow no more.
    pub fn pieces(&self) -> SmallVec<[Stretch; 6]> {
        match self.stretch {
            Stretch::Plain { ends, is_edge, age } => {
                let (width, is_within) = (ends[1] - ends[0], matches!(self.peak, Some(Peak::Within { .. })));
                let side = usize::from(is_edge[1]);
                let ray = Ray::new(ends[side], if is_edge[1] { -1.0 } else { 1.0 }, width);
                if is_edge[0] != is_edge[1] && age >= 2 && !is_within && width > 1e4 * ray.resolution {
                    let near = Stretch::Tail { ray, distance: width * (-4.0_f64).exp(), stride: -6.0 };
                    return smallvec![
                        near,
                        Stretch::Logarithmic { ray, ends: [width.ln() - 4.0, width.ln()] }
                    ];
                }
                let piece = |own: [f64; 2]| Stretch::Plain {
                    ends: own,
                    is_edge: [0, 1].map(|side| is_edge[side] && own[side] == ends[side]),
                    age: age.saturating_add(1),
                };
                self.cut(ends, 256.0 * f64::EPSILON * ends[0].abs().max(ends[1].abs()) + 1e-300)
                    .map(piece)
                    .collect()
            }
            Stretch::Logarithmic { ray, ends } => {
                let piece = |ends: [f64; 2]| {
                    let [near, far] = ends.map(|t| ray.at(t.exp()));
                    let plain =
                        Stretch::Plain { ends: [near.min(far), near.max(far)], is_edge: [false; 2], age: 0 };
                    if ends[1] - ends[0] < 0.5 { plain } else { Stretch::Logarithmic { ray, ends } }
                };
                self.cut(ends, 1e-9).map(piece).collect()
            }
            Stretch::Tail { ray, distance, stride } => {
                let next = (distance * stride.exp()).clamp(16.0 * ray.resolution, REACH);
                if (next / distance).ln() * stride.signum() < 0.4 {
                    return SmallVec::new();
                }
                let ends = [distance.min(next).ln(), distance.max(next).ln()];
                smallvec![
                    Stretch::Tail { ray, distance: next, stride: (2.0 * stride).clamp(-24.0, 24.0) },
                    Stretch::Logarithmic { ray, ends }
                ]
            }
        }
    }

    /// Around the peak that the rule missed, or else in half.
    fn cut(&self, [low, high]: [f64; 2], least_width: f64) -> impl Iterator<Item = [f64; 2]> {
        let mut places: SmallVec<[f64; 6]> = match self.peak {
            Some(Peak::Within { middle, width, between }) if middle.is_finite() => {
                // The parabola may be far off the mark, so each cut is at least some way from the next.
                let reach = (PEAK_REACH * width).max((between[1] - between[0]) * 1e-3);
                smallvec![middle - reach, middle, middle + reach]
            }
            Some(Peak::AtEnd { side, decay }) => smallvec![side * (1.0 - (24.0 * decay).clamp(0.01, 1.0))],
            _ => SmallVec::new(),
        };
        places.retain(|u| u.abs() < 0.999);
        if places.is_empty() {
            places.push(0.0);
        }
        let mut cuts: SmallVec<[f64; 6]> = smallvec![low];
        for place in places.into_iter().map(|u| (low + high) / 2.0 + u * (high - low) / 2.0) {
            if place - cuts[cuts.len() - 1] > least_width && high - place > least_width {
                cuts.push(place);
            }
        }
        let count = if cuts.len() > 1 { cuts.len() } else { 0 };
        cuts.push(high);
        (0..count).map(move |index| [cuts[index], cuts[index + 1]])
    }
}
