//! The reach of an operator's result, from that of its operands.

use std::f64::consts::PI;

use super::reach::{End, Grain, Reach};
use super::sample;
use super::tail::Tail;
use crate::base::BaseType;
use crate::base::Operator::{self, *};
use crate::numeric::interval::Interval;

/// How far rounding may have moved an end, against its size.
const ROUNDING: f64 = 1e-12;

/// `base` is the type of the result. `is_repeated` says whether the first operand is also the last.
pub(super) fn reach(operator: Operator, base: BaseType, operands: &[Reach], is_repeated: bool) -> Reach {
    let (a, b) = (operands[0], operands[operands.len() - 1]);
    // A constant such as π must stay one, or a law with it for a parameter would seem to vary.
    if let Some(value) = known(operator, base, operands) {
        return Reach::among(value, value);
    }
    match operator {
        Float => a,
        Negate => a.negated(),
        Abs => a.size(),
        Add => a.plus(b),
        Subtract => a.plus(b.negated()),
        Multiply if is_repeated => a.size().raised(2.0),
        Multiply => a.times(b),
        Divide if base == BaseType::Real => a.over(b),
        Divide | Remainder => {
            let (x, y) = (a.size(), b.size());
            let bound = if operator == Remainder && y.is_bounded() { y } else { x };
            bound.with_tails(Tail::loose).times(Reach::among(-1.0, 1.0))
        }
        Max => a.max(b),
        Min => a.negated().max(b.negated()).negated(),
        Exp => a.exp(),
        Log => a.ln(),
        Sqrt => a.raised(0.5),
        Pdf(family) => {
            let is_bounded = family.result_type() != BaseType::Real
                || (family.is_gaussian() && operands[1].grain == Grain::Finite);
            let peak = if is_bounded { Tail::BOUNDED } else { Tail::SOME_POWER_LAW };
            let trough = End { at: 0.0, tail: Tail::SOME_POWER_LAW.exp() };
            Reach::between(trough, End { at: f64::INFINITY, tail: peak }, Grain::Unknown)
        }
        Not | And | Or | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => {
            Reach::among(0.0, 1.0)
        }
        Floor | Ceil | Round | Int | Sign => stepped(operator, a),
        Power | Pown => power(a, b, base),
        Sin => bounded(stretch(a).sin()),
        Cos => bounded(stretch(a).cos()),
        Tan => tangent(a),
        Atan => bounded(stretch(a).atan()),
        Tanh => {
            let [low, high] = stretch(a).ends();
            bounded(Interval::new(low.tanh(), high.tanh()))
        }
        Cdf(_) | Operator::Tail(_) => bounded(Interval::UNIT),
        BitAnd | BitOr | BitXor => {
            let has_sign = a.low.at < 0.0 || b.low.at < 0.0;
            let most = a.size().plus(b.size()).plus(Reach::among(1.0, 1.0)).with_tails(Tail::loose);
            most.times(Reach::among(if has_sign { -1.0 } else { 0.0 }, 1.0))
        }
        ShiftLeft => a.times(power(Reach::among(2.0, 2.0), b.at_least(0.0), BaseType::Real)),
        ShiftRight => a.size().with_tails(Tail::loose).times(Reach::among(-1.0, 1.0)),
    }
}

/// Whether some values of the operands may lie outside the domain.
pub(super) fn may_fail(operator: Operator, operands: &[Reach]) -> bool {
    let (last, others) = operands.split_last().expect("an operator has operands");
    let may_be_zero = |x: &Reach| x.grain <= Grain::Whole && (x.low.at..=x.high.at).contains(&0.0);
    match operator {
        Pdf(family) | Cdf(family) | Operator::Tail(family) => sample::may_fail(family, others),
        Log | Sqrt | ShiftLeft | ShiftRight => last.low.at < 0.0,
        Divide | Remainder => may_be_zero(last),
        Power if others[0].low.at < 0.0 && last.constant().is_none_or(|it| it.fract() != 0.0) => true,
        Power | Pown => last.low.at < 0.0 && may_be_zero(&others[0]),
        _ => false,
    }
}

fn known(operator: Operator, base: BaseType, operands: &[Reach]) -> Option<f64> {
    let is_wanted = operator.may_be_irrational() && !matches!(operator, Exp | Log | Sqrt | Pdf(_));
    let values: Vec<_> = is_wanted.then(|| operands.iter().map(Reach::constant).collect::<Option<_>>())??;
    operator.on_doubles(&values, base == BaseType::Int).filter(|value| value.is_normal())
}

/// Its range, and what rounding may have cut off that.
fn stretch(x: Reach) -> Interval {
    Interval::new(x.low.at, x.high.at) * (Interval::within(ROUNDING) + 1.0)
}

/// Of which nothing is known but the range. It may cling to an end as closely as a density does to 0.
fn bounded(range: Interval) -> Reach {
    let [low, high] = range.ends().map(|at| End { at, tail: Tail::SOME_POWER_LAW.exp() });
    Reach::between(low, high, Grain::Unknown)
}

fn tangent(angle: Reach) -> Reach {
    let (sine, cosine) = (stretch(angle).sin(), stretch(angle).cos());
    if cosine.is_positive().is_some() {
        return bounded(sine / cosine);
    }
    // Where a density reaches a pole, the tail is a Cauchy's.
    let first_pole = ((angle.low.at / PI - 0.5 - ROUNDING).ceil() + 0.5) * PI;
    let has_pole = first_pole < angle.high.at - 1e-6 && first_pole > angle.low.at + 1e-6;
    let is_sure = angle.grain == Grain::Smooth && (has_pole || angle.high.at - angle.low.at > 1.01 * PI);
    let mut tail = if is_sure { Tail::power_law(1.0) } else { Tail::SOME_POWER_LAW };
    tail.is_hidden = true;
    Reach::between(End { at: f64::NEG_INFINITY, tail }, End { at: f64::INFINITY, tail }, Grain::Unknown)
}

/// For `floor` and its like, which move a number by less than 1, and for `sign`.
fn stepped(operator: Operator, x: Reach) -> Reach {
    let end = |end: End, inward: fn(f64) -> f64| {
        // An end that is only approached counts as just inside.
        let at = if x.grain == Grain::Smooth && end.at.is_finite() { inward(end.at) } else { end.at };
        match operator.on_doubles(&[at], true).expect("it has no domain") {
            at if at.is_finite() => End::bare(at),
            at => End { at, tail: end.tail.blurred() },
        }
    };
    let (low, high) = (end(x.low, f64::next_up), end(x.high, f64::next_down));
    Reach::between(low, high, if (high.at - low.at).is_finite() { Grain::Finite } else { Grain::Whole })
}

fn power(base: Reach, exponent: Reach, result: BaseType) -> Reach {
    let either_sign = |size: Reach| size.with_tails(Tail::loose).times(Reach::among(-1.0, 1.0));
    match exponent.constant() {
        Some(0.0) => Reach::among(1.0, 1.0),
        Some(..0.0) if result == BaseType::Int => Reach::among(-1.0, 1.0),
        Some(even) if even % 2.0 == 0.0 => base.size().raised(even),
        Some(odd) if odd.fract() == 0.0 && base.low.at < 0.0 => base.odd_power(odd),
        Some(other) => base.raised(other),
        None => {
            let size = base.size().ln().times(exponent).exp();
            let is_cut = result == BaseType::Int && exponent.low.at < 0.0;
            if base.low.at < 0.0 || is_cut { either_sign(size) } else { size }
        }
    }
}
