//! Rectangles that carry a tangent plane, so that large terms which cancel on a box do not widen its bound.
//!
//! A value is its value at one point of the box, plus a linear part, plus a remainder of the second order. The
//! remainder of a concave function is never positive, so its tangent bounds it on a box of any size.

use super::enclosure::Enclosure;
use super::interval::Interval;
use super::rectangle::Rectangle;
use super::wide::{Toward, Wide};

/// How many variables a box may have.
pub(crate) const MOST_VARIABLES: usize = 4;
/// A side longer than this is taken from its start, since functions on a leg fall from there.
const MOST_CENTRED_WIDTH: f64 = 4.0;

/// A term whose plane is this many times the size of all else in a sum would drown it.
const MOST_IMBALANCE: f64 = 1e9;

const NOTHING: Rectangle = Rectangle::new(Interval::ZERO, Wide::ZERO);

/// A bit for each variable.
#[derive(Clone, Copy, Debug, Default)]
struct Variables {
    live: u8,
    /// Those that run from 0 to 1 in their unit, and not from -1.
    one_sided: u8,
    /// Those that leave the real axis, by at most their unit.
    complex: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct Tangent {
    range: Rectangle,
    anchor: Interval,
    /// For each variable, per unit.
    slopes: [Interval; MOST_VARIABLES],
    remainder: Rectangle,
    variables: Variables,
}

impl Variables {
    fn with(self, other: Self) -> Self {
        Self {
            live: self.live | other.live,
            one_sided: self.one_sided | other.one_sided,
            complex: self.complex | other.complex,
        }
    }

    #[inline]
    fn each(self, slope: impl Fn(usize) -> Interval) -> [Interval; MOST_VARIABLES] {
        std::array::from_fn(|at| if self.live >> at & 1 == 1 { slope(at) } else { Interval::ZERO })
    }
}

fn real(interval: Interval) -> Rectangle {
    Rectangle::of_interval(interval)
}

impl Tangent {
    /// The place must be bounded, and no higher than half its width.
    pub fn variable(place: Rectangle, position: usize) -> Self {
        let is_one_sided = place.is_real() && place.real.width() > MOST_CENTRED_WIDTH;
        let anchor = if is_one_sided { place.real.low } else { place.real.middle() };
        let [live, one_sided, complex] =
            [true, is_one_sided, !place.is_real()].map(|is| u8::from(is) << position);
        let variables = Variables { live, one_sided, complex };
        let slopes = variables.each(|_| Interval::point(place.real.reach_from(anchor)));
        Self { range: place, anchor: Interval::point(anchor), slopes, remainder: NOTHING, variables }
    }

    pub fn modulus(&self) -> Wide {
        self.range.modulus()
    }

    pub fn is_analytic(&self) -> bool {
        self.range.is_analytic()
    }

    /// The greatest size of its exponential.
    pub fn exp_modulus(&self) -> Wide {
        if self.real_part().is_empty() { Wide::ZERO } else { self.real_part().high.exp(Toward::Up) }
    }

    /// What is known only by its range.
    fn flat(range: Rectangle) -> Self {
        let anchor = if range.real_part().is_bounded() {
            Interval::point(range.real.middle())
        } else {
            Interval::ZERO
        };
        let (slopes, variables) = ([Interval::ZERO; MOST_VARIABLES], Variables::default());
        Self { range, anchor, slopes, remainder: range.minus(&real(anchor)), variables }
    }

    fn size_of_plane(&self) -> Wide {
        self.slopes.iter().map(|slope| slope.magnitude()).sum::<Wide>() + self.anchor.magnitude()
    }

    /// Its range alone, anchored at the end nearer to 0, if its plane would drown that of another term.
    /// So `-exp x` on a long box adds at most 0 to a sum, whose other terms can still cancel.
    fn flattened_beside(&self, other: &Self) -> Option<Self> {
        let Interval { low, high } = self.range.real;
        if !(self.range.real.magnitude() > MOST_IMBALANCE && self.range.is_real()) {
            return None;
        }
        let near = if low.abs() < high.abs() { low } else { high };
        let drowns = self.size_of_plane() > (near.abs() + other.size_of_plane() + Wide::ONE) * MOST_IMBALANCE;
        let (anchor, range) = (Interval::point(near), self.range);
        drowns.then(|| Self { anchor, remainder: range.minus(&real(anchor)), ..Self::flat(range) })
    }

    /// Whether it is one number throughout the box.
    #[inline]
    fn is_constant(&self) -> bool {
        self.variables.live == 0 && self.remainder.real.is_zero() && self.remainder.is_real()
    }

    fn deviation(&self) -> Rectangle {
        self.range.minus(&real(self.anchor))
    }

    /// Drops a tangent that says less than the range on both sides.
    fn checked(self) -> Self {
        let (remainder, width) = (self.remainder.real_part(), self.range.real.width());
        let is_useful = self.anchor.is_bounded()
            && self.slopes.iter().all(|slope| slope.is_bounded())
            && self.remainder.is_analytic()
            && (remainder.high <= width || -remainder.low <= width)
            && (remainder.high.is_finite() || remainder.low.is_finite());
        if is_useful { self } else { Self::flat(self.range) }
    }

    /// Only what depends on a variable twice can gain.
    fn tightened(mut self, operands: [&Self; 2]) -> Self {
        let Variables { live, one_sided, complex } = self.variables;
        if operands[0].variables.live & operands[1].variables.live == 0 || !self.range.is_analytic() {
            return self;
        }
        let (mut across, mut up) = (self.anchor + self.remainder.real_part(), self.remainder.height);
        for (at, slope) in self.slopes.iter().enumerate().filter(|(at, _)| live >> at & 1 == 1) {
            across = across
                + if one_sided >> at & 1 == 1 {
                    slope.hull(Interval::ZERO)
                } else {
                    Interval::within(slope.magnitude())
                };
            up = if complex >> at & 1 == 1 { up + slope.magnitude() } else { up };
        }
        if !self.range.real.is_empty() {
            (self.range.real, self.range.height) = (self.range.real.meet(across), self.range.height.min(up));
        }
        self
    }

    /// The image under a function, by Taylor's formula. `at_anchor` gives the function and its derivative, and
    /// `curvature` half the second derivative on a rectangle, unless the function is not smooth there.
    fn mapped(
        &self,
        range: Rectangle,
        at_anchor: impl FnOnce(Interval) -> [Interval; 2],
        curvature: impl FnOnce(Rectangle) -> Option<Rectangle>,
    ) -> Self {
        if self.is_constant() {
            return Self::of_interval(range.real);
        }
        let reach = Rectangle::new(self.range.real.hull(self.anchor), self.range.height);
        let is_worthwhile = self.variables.live != 0 && range.is_analytic();
        let Some(curvature) = is_worthwhile.then(|| curvature(reach)).flatten() else {
            return Self::flat(range);
        };
        let [anchor, slope] = at_anchor(self.anchor);
        let remainder = self.remainder.times(&real(slope)).plus(&curvature.times(&self.deviation().power(2)));
        let slopes = self.variables.each(|at| self.slopes[at] * slope);
        Self { range, anchor, slopes, remainder, variables: self.variables }.checked()
    }

    fn scaled(&self, factor: Interval) -> Self {
        let (range, remainder) = (self.range.times(&real(factor)), self.remainder.times(&real(factor)));
        let slopes = self.variables.each(|at| self.slopes[at] * factor);
        let scaled =
            Self { range, anchor: self.anchor * factor, slopes, remainder, variables: self.variables };
        if factor.is_bounded() { scaled } else { Self::flat(range) }
    }

    fn logarithm(&self, range: Rectangle) -> Self {
        let curvature =
            |x: Rectangle| x.real.is_positive().map(|_| x.power(-2).times(&Rectangle::of_double(-0.5)));
        self.mapped(range, |x| [x.abs().ln(), x.reciprocal()], curvature)
    }
}

impl Enclosure for Tangent {
    const COST: u64 = 6;

    fn of_interval(interval: Interval) -> Self {
        let (slopes, variables) = ([Interval::ZERO; MOST_VARIABLES], Variables::default());
        Self { range: real(interval), anchor: interval, slopes, remainder: NOTHING, variables }
    }

    fn real_part(&self) -> Interval {
        self.range.real_part()
    }

    fn plus(&self, other: &Self) -> Self {
        if self.is_constant() || other.is_constant() {
            let (constant, rest) = if self.is_constant() { (self, other) } else { (other, self) };
            return Self {
                range: rest.range.plus(&constant.range),
                anchor: rest.anchor + constant.anchor,
                ..*rest
            };
        }
        if let Some(flat) = self.flattened_beside(other) {
            return flat.plus(other);
        } else if let Some(flat) = other.flattened_beside(self) {
            return self.plus(&flat);
        }
        let variables = self.variables.with(other.variables);
        Self {
            range: self.range.plus(&other.range),
            anchor: self.anchor + other.anchor,
            slopes: variables.each(|at| self.slopes[at] + other.slopes[at]),
            remainder: self.remainder.plus(&other.remainder),
            variables,
        }
        .tightened([self, other])
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_constant() || other.is_constant() {
            return if self.is_constant() { other.scaled(self.anchor) } else { self.scaled(other.anchor) };
        }
        let variables = self.variables.with(other.variables);
        let crossed =
            self.remainder.times(&real(other.anchor)).plus(&other.remainder.times(&real(self.anchor)));
        Self {
            range: self.range.times(&other.range),
            anchor: self.anchor * other.anchor,
            slopes: variables.each(|at| self.slopes[at] * other.anchor + other.slopes[at] * self.anchor),
            remainder: crossed.plus(&self.deviation().times(&other.deviation())),
            variables,
        }
        .tightened([self, other])
        .checked()
    }

    fn negated(&self) -> Self {
        let (range, remainder) = (self.range.negated(), self.remainder.negated());
        Self { range, anchor: -self.anchor, slopes: self.slopes.map(|slope| -slope), remainder, ..*self }
    }

    fn power(&self, exponent: i32) -> Self {
        let n = f64::from(exponent);
        let curvature = |x: Rectangle| {
            let is_smooth = exponent >= 0 || x.real.is_positive().is_some();
            is_smooth.then(|| x.power(exponent - 2).times(&real(Interval::point(n) * ((n - 1.0) / 2.0))))
        };
        match exponent {
            1 => self.clone(),
            _ => self.mapped(
                self.range.power(exponent),
                |x| [x.power(exponent), x.power(exponent - 1) * n],
                curvature,
            ),
        }
    }

    fn exp(&self) -> Self {
        let (range, half) = (self.range.exp(), Rectangle::of_double(0.5));
        let curvature =
            |x: Rectangle| Some(if x.real == self.range.real { range } else { x.exp() }.times(&half));
        self.mapped(range, |x| [x.exp(); 2], curvature)
    }

    fn ln(&self) -> Self {
        if self.range.real.low.is_positive() {
            self.logarithm(self.range.ln())
        } else {
            Self::flat(self.range.ln())
        }
    }

    fn ln_of_factor(&self) -> Self {
        self.logarithm(self.range.ln_of_factor())
    }

    fn abs(&self) -> Self {
        match self.real_part().is_positive() {
            Some(true) => self.clone(),
            Some(false) => self.negated(),
            None => Self::flat(self.range.abs()),
        }
    }

    fn sqrt(&self) -> Self {
        let curvature = |x: Rectangle| {
            x.real.low.is_positive().then(|| x.sqrt().power(-3).times(&Rectangle::of_double(-0.125)))
        };
        self.mapped(self.range.sqrt(), |x| [x.sqrt(), (x.sqrt() * 2.0).reciprocal()], curvature)
    }

    fn sin(&self) -> Self {
        let curvature = |x: Rectangle| Some(x.sin().times(&Rectangle::of_double(-0.5)));
        self.mapped(self.range.sin(), |x| [x.sin(), x.cos()], curvature)
    }

    fn cos(&self) -> Self {
        let curvature = |x: Rectangle| Some(x.cos().times(&Rectangle::of_double(-0.5)));
        self.mapped(self.range.cos(), |x| [x.cos(), -x.sin()], curvature)
    }

    fn atan(&self) -> Self {
        let curvature =
            |x: Rectangle| Some(x.power(2).plus(&real(Interval::ONE)).power(-2).times(&x.negated()));
        self.mapped(self.range.atan(), |x| [x.atan(), (x.square() + 1.0).reciprocal()], curvature)
    }

    fn ln_gamma(&self) -> Self {
        let curvature =
            |x: Rectangle| x.real.low.is_positive().then(|| x.trigamma().times(&Rectangle::of_double(0.5)));
        self.mapped(self.range.ln_gamma(), |x| [x.ln_gamma(), x.digamma()], curvature)
    }

    fn digamma(&self) -> Self {
        Self::flat(self.range.digamma())
    }

    /// On the reals, its second derivative lies between -1 and 0.
    fn ln_phi(&self) -> Self {
        let curvature = |x: Rectangle| x.is_real().then(|| real(Interval::new(-0.5, 0.0)));
        self.mapped(self.range.ln_phi(), |x| [x.ln_phi(), x.ln_phi_slope()], curvature)
    }

    fn meet(&self, other: &Self) -> Self {
        let doubt = |form: &Self| form.remainder.modulus() + form.anchor.width();
        let better = if doubt(other) < doubt(self) { other } else { self };
        Self { range: self.range.meet(&other.range), ..better.clone() }
    }

    fn at_most(&self, ceiling: &Self) -> Self {
        let capped = Self { range: self.range.at_most(&ceiling.range), ..self.clone() };
        if capped.range.real.high < self.range.real.high { Self::flat(capped.range) } else { capped }
    }

    fn by_intervals(&self, other: &Self, function: impl Fn(Interval, Interval) -> Interval) -> Self {
        Self::flat(self.range.by_intervals(&other.range, function))
    }
}
