//! The range of a number, with a tail at each end, and what arithmetic does to it.

use super::tail::Tail;

#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub at: f64,
    /// At an infinite end, that of the number's size. At a finite one, that of 1 over its distance from the end.
    pub tail: Tail,
}

/// How the values lie between the ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Grain {
    /// They are finitely many.
    Finite,
    /// They are ints.
    Whole,
    /// They have a density that is positive and continuous.
    Smooth,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub low: End,
    pub high: End,
    pub grain: Grain,
    /// A bit for each sample that it depends on. Samples share bits, so only independence is ever certain.
    pub sources: u64,
}

impl End {
    /// An end that a number either takes, or stays away from.
    pub fn bare(at: f64) -> Self {
        Self { at, tail: Tail::BOUNDED }
    }

    /// The end that a finite one is mapped to. If that overflows, the number is still bounded.
    fn finite(at: f64, tail: Tail) -> Self {
        if at.is_finite() { Self { at, tail } } else { Self::bare(at) }
    }

    fn negated(self) -> Self {
        Self { at: 0.0 - self.at, ..self }
    }

    fn is_singular(self) -> bool {
        self.at == 0.0 || self.at.is_infinite()
    }

    /// Under a function that is smooth here.
    fn moved(self, to: f64) -> Self {
        if to == 0.0 && self.at != 1.0 { Self::bare(to) } else { Self::finite(to, self.tail.stretched()) }
    }

    /// The greater of two upper ends.
    fn higher(self, other: Self) -> Self {
        match self.at == other.at {
            true => Self { tail: self.tail.heavier(other.tail), ..self },
            false if self.at > other.at => self,
            false => other,
        }
    }

    fn lower(self, other: Self) -> Self {
        self.negated().higher(other.negated()).negated()
    }

    /// The upper end of a sum.
    fn plus(self, other: Self, are_independent: bool, is_shift: bool) -> Self {
        match (self.at.is_finite(), other.at.is_finite()) {
            (true, true) => {
                let sum = self.at + other.at;
                let is_cancelled = sum.abs() <= 8.0 * f64::EPSILON * self.at.abs();
                Self::finite(
                    if is_cancelled { 0.0 } else { sum },
                    self.tail.heavier(other.tail).tight_if(is_shift),
                )
            }
            (false, true) => Self { tail: self.tail.shifted(other.at), ..self },
            (true, false) => other.plus(self, are_independent, is_shift),
            (false, false) => {
                Self { at: self.at.max(other.at), tail: self.tail.plus(other.tail, are_independent) }
            }
        }
    }
}

impl Reach {
    pub fn between(low: End, high: End, grain: Grain) -> Self {
        Self { low, high, grain, sources: 0 }
    }

    /// Finitely many values.
    pub fn among(low: f64, high: f64) -> Self {
        Self::between(End::bare(low), End::bare(high), Grain::Finite)
    }

    pub fn constant(&self) -> Option<f64> {
        (self.low.at == self.high.at).then_some(self.low.at)
    }

    /// The tails at its infinite ends.
    pub fn tails(&self) -> impl Iterator<Item = Tail> {
        [self.low, self.high].into_iter().filter(|end| end.at.is_infinite()).map(|end| end.tail)
    }

    pub fn is_bounded(&self) -> bool {
        self.tails().all(Tail::is_bounded)
    }

    pub fn with_tails(self, change: impl Fn(Tail) -> Tail) -> Self {
        let [low, high] = [self.low, self.high].map(|end| End { tail: change(end.tail), ..end });
        Self { low, high, ..self }
    }

    /// With other ends, and a density only if a monotone function has led to them.
    fn with_ends(self, low: End, high: End) -> Self {
        Self {
            low,
            high,
            grain: if self.grain == Grain::Whole { Grain::Unknown } else { self.grain },
            ..self
        }
    }

    /// Made of two numbers, in no way that keeps a density.
    fn joined(self, other: Self, low: End, high: End) -> Self {
        let grain = if self.grain.max(other.grain) == Grain::Finite { Grain::Finite } else { Grain::Unknown };
        Self { low, high, grain, sources: self.sources | other.sources }
    }

    /// The tail of 1 over its size, where it is not 0.
    pub fn near_zero(&self) -> Tail {
        match (self.low.at, self.high.at, self.grain) {
            (_, _, Grain::Finite | Grain::Whole) => Tail::BOUNDED,
            (0.0, ..) => self.low.tail,
            (_, 0.0, _) => self.high.tail,
            (0.0.., ..) | (_, ..0.0, _) => Tail::BOUNDED,
            (.., grain) => {
                let mut tail =
                    if grain == Grain::Smooth { Tail::power_law(1.0) } else { Tail::SOME_POWER_LAW };
                tail.is_hidden = true;
                tail
            }
        }
    }

    pub fn negated(self) -> Self {
        Self { low: self.high.negated(), high: self.low.negated(), ..self }
    }

    /// In the runs where it is at least the bound.
    pub fn at_least(self, bound: f64) -> Self {
        if self.low.at >= bound || self.high.at < bound {
            return self;
        }
        Self { low: End { at: bound, tail: self.plus(Self::among(-bound, -bound)).near_zero() }, ..self }
    }

    pub fn size(self) -> Self {
        match (self.low.at, self.high.at) {
            (0.0.., _) => self,
            (_, ..=0.0) => self.negated(),
            _ => {
                self.with_ends(End { at: 0.0, tail: self.near_zero() }, self.high.higher(self.low.negated()))
            }
        }
    }

    pub fn plus(self, other: Self) -> Self {
        let are_independent = self.sources & other.sources == 0;
        let is_shift = self.constant().or(other.constant()).is_some();
        let high = |a: Self, b: Self| a.high.plus(b.high, are_independent, is_shift);
        let sum = self.joined(other, high(self.negated(), other.negated()).negated(), high(self, other));
        let smooths = |term: Self| {
            let is_everywhere = term.low.at.is_infinite() && term.high.at.is_infinite();
            term.grain == Grain::Smooth && (is_shift || (is_everywhere && are_independent))
        };
        if smooths(self) || smooths(other) { Self { grain: Grain::Smooth, ..sum } } else { sum }
    }

    /// Times a constant that is not 0.
    fn scaled(self, factor: f64) -> Self {
        if factor < 0.0 {
            return self.negated().scaled(-factor);
        }
        let scale = |end: End| match end.at * factor {
            at if end.at.is_infinite() => End { at, tail: end.tail.scaled(factor) },
            0.0 if end.at != 0.0 => End::bare(0.0),
            at => End::finite(at, end.tail.scaled(factor.recip())),
        };
        self.with_ends(scale(self.low), scale(self.high))
    }

    pub fn times(self, other: Self) -> Self {
        match (self.constant(), other.constant()) {
            (Some(0.0), _) | (_, Some(0.0)) => return Self::among(0.0, 0.0),
            (Some(factor), _) if factor.is_finite() => return other.scaled(factor),
            (_, Some(factor)) if factor.is_finite() => return self.scaled(factor),
            _ => {}
        }
        let are_independent = self.sources & other.sources == 0;
        let near_zero = self.near_zero().times(other.near_zero(), are_independent);
        let corner = |a: End, b: End| {
            let (at, is_met) = (a.at * b.at, are_independent && a.tail.is_tight && b.tail.is_tight);
            let (far, near) = if a.at.is_infinite() { (a, b) } else { (b, a) };
            match (far.at.is_infinite(), near.at.is_infinite()) {
                _ if a.at == 0.0 || b.at == 0.0 => End { at: 0.0, tail: near_zero },
                (true, true) => End { at, tail: a.tail.times(b.tail, are_independent).tight_if(is_met) },
                (true, false) => {
                    End { at, tail: far.tail.scaled(near.at.abs()).tight_if(is_met && far.tail.is_heavy()) }
                }
                _ => End::finite(at, Tail::SOME_POWER_LAW),
            }
        };
        let [first, rest @ ..] = [
            corner(self.low, other.low),
            corner(self.low, other.high),
            corner(self.high, other.low),
            corner(self.high, other.high),
        ];
        self.joined(
            other,
            rest.into_iter().fold(first, End::lower),
            rest.into_iter().fold(first, End::higher),
        )
    }

    pub fn over(self, divisor: Self) -> Self {
        // A part over the size of a whole, such as `x / abs x`, may be 0 wherever the divisor is.
        let is_part = self.sources & !divisor.sources == 0 && self.low.at <= 0.0 && 0.0 <= self.high.at;
        let quotient = self.times(divisor.reciprocal());
        if is_part && divisor.low.at == 0.0 { quotient.with_tails(Tail::in_doubt) } else { quotient }
    }

    fn reciprocal(self) -> Self {
        let invert = |end: End| match end.is_singular() {
            true => End { at: end.at.abs().recip(), ..end },
            false => end.moved(end.at.recip()),
        };
        match (self.low.at, self.high.at) {
            (0.0.., _) => self.with_ends(invert(self.high), invert(self.low)),
            (_, ..=0.0) => self.negated().reciprocal().negated(),
            _ => {
                let far = End { at: f64::INFINITY, tail: self.near_zero() };
                self.joined(self, far.negated(), far)
            }
        }
    }

    /// To a power other than 0, in the runs where it is not negative.
    pub fn raised(self, exponent: f64) -> Self {
        let raise = |end: End| match end.is_singular() {
            true => End { tail: end.tail.raised(exponent.abs()), ..end },
            false => end.moved(end.at.max(0.0).powf(exponent.abs())),
        };
        let base = self.at_least(0.0);
        let power = base.with_ends(raise(base.low), raise(base.high));
        if exponent < 0.0 { power.reciprocal() } else { power }
    }

    /// For a number that may be negative.
    pub fn odd_power(self, exponent: f64) -> Self {
        let below = self.negated().raised(exponent.abs()).negated();
        let power = match self.high.at {
            ..=0.0 => below,
            _ => self.joined(self, below.low, self.raised(exponent.abs()).high),
        };
        if exponent < 0.0 { power.reciprocal() } else { power }
    }

    pub fn exp(self) -> Self {
        let exp = |end: End| match end.at.is_infinite() {
            true => {
                let mut tail = end.tail.exp();
                // What has no moment of any order may look tame for longer than any chain runs.
                tail.is_hidden |= tail.is_tight && !tail.has_moment(0.0);
                End { at: end.at.exp(), tail }
            }
            false => end.moved(end.at.exp()),
        };
        self.with_ends(exp(self.low), exp(self.high))
    }

    /// In the runs where it is positive.
    pub fn ln(self) -> Self {
        let ln = |end: End| match end.is_singular() {
            true => End { at: end.at.abs().ln(), tail: end.tail.ln() },
            false => end.moved(end.at.max(0.0).ln()),
        };
        let positive = self.at_least(0.0);
        positive.with_ends(ln(positive.low), ln(positive.high))
    }

    /// One or the other, by a choice that may depend on them, or be all but certain.
    pub fn or(self, other: Self) -> Self {
        self.joined(other, self.low.lower(other.low), self.high.higher(other.high)).with_tails(|mut tail| {
            tail.is_hidden |= tail.is_tight && tail.is_heavy();
            tail.loose()
        })
    }

    pub fn max(self, other: Self) -> Self {
        let tail = self.low.tail.heavier(other.low.tail).loose();
        let low = match (self.low.at.is_finite(), other.low.at.is_finite()) {
            (true, false) => End { tail: self.low.tail.heavier(Tail::SOME_POWER_LAW), ..self.low },
            (false, true) => return other.max(self),
            _ => End { at: self.low.at.max(other.low.at), tail },
        };
        self.joined(other, low, self.high.higher(other.high))
    }
}
