//! The functions of one real, each with its slope and its range.

use std::hash::{Hash, Hasher};

use crate::base::{Distribution, Operator};
use crate::numeric::interval::Interval;
use crate::numeric::special::digamma;

/// A double that can be a key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Real(pub f64);

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Real {}

impl Hash for Real {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Power(Real),
    Exp,
    Ln,
    Abs,
    /// `1 / (1 + exp (-x))`
    Logistic,
    /// `ln (1 + exp x)`
    Softplus,
    LnGamma,
    /// 1 where its operand is positive, and otherwise 0.
    Step,
    /// The logarithm of a step.
    Wall,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
    /// `floor` or another operator that goes in steps.
    Stepped(Operator),
    /// The logarithm of the mass on one side of its operand.
    LnTail(Side),
}

/// One side of a member of a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Side {
    pub family: Distribution,
    /// The first two parameters. A third is 1.
    pub parameters: [Real; 2],
    pub is_above: bool,
}

impl Side {
    #[inline(never)]
    fn ln_mass_at(self, x: f64) -> [f64; 2] {
        if x.is_nan() {
            return [x; 2];
        }
        let parameters = &[self.parameters[0].0, self.parameters[1].0, 1.0][..self.family.parameters().len()];
        let tails = self.family.tails(parameters, x);
        let (ln_mass, sign) = if self.is_above { (tails.ln_above, -1.0) } else { (tails.ln_below, 1.0) };
        let slope = sign * (self.family.ln_density(parameters, x) - ln_mass).exp();
        [ln_mass, if slope.is_finite() { slope } else { 0.0 }]
    }
}

impl Function {
    /// The value and the slope.
    #[inline(always)]
    pub fn at(self, x: f64) -> [f64; 2] {
        match self {
            Self::Power(Real(2.0)) => [x * x, 2.0 * x],
            Self::Power(Real(-1.0)) => [x.recip(), -x.recip() * x.recip()],
            Self::Power(Real(0.5)) => [x.sqrt(), 0.5 / x.sqrt()],
            Self::Power(Real(-0.5)) => [x.sqrt().recip(), -0.5 / (x * x.sqrt())],
            Self::Power(Real(exponent)) => {
                let power = x.powf(exponent);
                [power, if x == 0.0 { 0.0 } else { exponent * power / x }]
            }
            Self::Exp => [x.exp(); 2],
            Self::Ln => [x.ln(), x.recip()],
            Self::Abs => [x.abs(), x.signum()],
            Self::Logistic => {
                let decay = (-x.abs()).exp();
                let greater = (1.0 + decay).recip();
                [if x < 0.0 { decay * greater } else { greater }, decay * greater * greater]
            }
            Self::Softplus => {
                let decay = (-x.abs()).exp();
                // `ln_1p` takes twice as long, and is needed only where the sum would lose the smaller part.
                let excess = if decay < 1e-5 { decay * (1.0 - decay / 2.0) } else { (1.0 + decay).ln() };
                [excess + if x < 0.0 { 0.0 } else { x }, if x < 0.0 { decay } else { 1.0 } / (1.0 + decay)]
            }
            Self::LnGamma if x > 0.0 => [libm::lgamma(x), digamma(x)],
            Self::LnGamma => [f64::NAN; 2],
            Self::Step => [f64::from(x > 0.0), 0.0],
            Self::Wall => [if x > 0.0 { 0.0 } else { f64::NEG_INFINITY }, 0.0],
            Self::Sin => [x.sin(), x.cos()],
            Self::Cos => [x.cos(), -x.sin()],
            Self::Tan => [x.tan(), x.cos().powi(-2)],
            Self::Atan => [x.atan(), (1.0 + x * x).recip()],
            Self::Tanh => [x.tanh(), x.cosh().powi(-2)],
            Self::Stepped(operator) => [operator.on_doubles(&[x], false).unwrap_or(f64::NAN), 0.0],
            Self::LnTail(side) => side.ln_mass_at(x),
        }
    }

    /// Whether it is flat apart from its jumps.
    pub fn is_stepped(self) -> bool {
        matches!(self, Self::Step | Self::Stepped(_))
    }

    /// Whether it has a value for negative numbers too.
    pub fn is_total(self) -> bool {
        match self {
            Self::Power(Real(exponent)) => exponent.fract() == 0.0,
            other => !matches!(other, Self::Ln | Self::LnGamma),
        }
    }

    /// Its least and its greatest value on a stretch.
    pub fn range(self, [low, high]: [f64; 2]) -> [f64; 2] {
        let between = |ends: [f64; 2]| {
            let [a, b] = ends.map(|end| self.at(end + 0.0)[0]);
            [a.min(b), a.max(b)]
        };
        let sizes = [low.max(-high).max(0.0), high.max(-low)];
        match self {
            Self::Abs => sizes,
            Self::Sin => Interval::new(low, high).sin().ends(),
            Self::Cos => Interval::new(low, high).cos().ends(),
            Self::LnGamma | Self::Tan => [f64::NEG_INFINITY, f64::INFINITY],
            _ if !self.is_total() => between([low.max(0.0), high.max(0.0)]),
            Self::Power(Real(exponent)) if exponent % 2.0 == 0.0 => between(sizes),
            Self::Power(Real(exponent)) if exponent < 0.0 && low < 0.0 && high >= 0.0 => {
                [f64::NEG_INFINITY, f64::INFINITY]
            }
            _ => between([low, high]),
        }
    }
}
