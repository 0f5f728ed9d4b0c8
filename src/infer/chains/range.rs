//! What the samplers do at the edges of the range of doubles.
//!
//! A result that underflows is a subnormal whose bits hold its logarithm, so a product of many densities loses nothing.
//! One that overflows is infinite, and its reciprocal is the least subnormal. Those keep only their sign and their order
//! among the other numbers, and an operation that needs more of them than that has no value.

use std::f64::consts::PI;

use rand::{Rng, RngExt};
use rand_distr::Exp1;
use smallvec::SmallVec;

use super::graph::{Graph, Id, Op};
use crate::base::{BaseType, Constant, Distribution, Error, ErrorKind, Operator, Result};
use crate::imp::Program;
use crate::numeric::special::ln_sum;

/// From here on, doubles do not hold every int.
pub(in crate::infer) const GREATEST_INT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// A small number whose logarithm is not known.
const TINY: f64 = f64::from_bits(1);
const GREATEST_SUBNORMAL: u64 = f64::MIN_POSITIVE.to_bits() - 1;
/// A subnormal holds minus its logarithm, which is above this, without this many of its last bits.
const LEAST_DEPTH: f64 = 512.0;
const DROPPED_BITS: u32 = 6;
/// Beside a number of this size, one that has underflowed is lost in rounding.
const DWARFS: f64 = 1e-290;

/// The positive number with this logarithm, or 0.
#[inline]
pub(in crate::infer) fn from_ln(ln: f64) -> f64 {
    match ln.exp() {
        x if x >= f64::MIN_POSITIVE || !ln.is_finite() => x,
        _ => {
            let depth = ((-ln).to_bits() - LEAST_DEPTH.to_bits()) >> DROPPED_BITS;
            f64::from_bits(GREATEST_SUBNORMAL.saturating_sub(depth).max(1))
        }
    }
}

/// The logarithm of a number's size.
#[inline]
pub(in crate::infer) fn ln_size(x: f64) -> f64 {
    if !x.is_subnormal() {
        return x.abs().ln();
    }
    -f64::from_bits(((GREATEST_SUBNORMAL - x.abs().to_bits()) << DROPPED_BITS) + LEAST_DEPTH.to_bits())
}

/// The logarithm of a density with valid parameters, some of which, or its point, have underflowed.
/// `None` unless it is a power of each of those down there.
pub(in crate::infer) fn ln_density_of_small(family: Distribution, parameters: &[f64], x: f64) -> Option<f64> {
    if family == Distribution::LogNormal && x > 0.0 && parameters[1].is_normal() && !is_lost(x) {
        return Some(Distribution::Normal.ln_density(parameters, ln_size(x)) - ln_size(x));
    }
    if family == Distribution::Categorical {
        let total = parameters.iter().map(|weight| ln_size(*weight)).fold(f64::NEG_INFINITY, ln_sum);
        let weight = parameters.get(x as usize).filter(|_| x >= 0.0);
        return Some(weight.map_or(f64::NEG_INFINITY, |weight| ln_size(*weight) - total));
    }
    ln_by_probes(Operator::Pdf(family), family, parameters, x)
}

/// The same for `pdf`, `cdf` or `tail`, from its values at the bottom of the range of doubles.
fn ln_by_probes(operator: Operator, family: Distribution, parameters: &[f64], x: f64) -> Option<f64> {
    const PROBES: [f64; 3] = [-690.0, -670.0, -650.0];
    let given: SmallVec<[f64; 3]> = parameters.iter().copied().chain([x]).collect();
    let at = |probed: usize, probe: f64| {
        let stand_in = |(position, x): (usize, &f64)| match x.is_subnormal() {
            true => if position == probed { probe } else { PROBES[0] }.exp().copysign(*x),
            false => *x,
        };
        let operands: SmallVec<[f64; 3]> = given.iter().enumerate().map(stand_in).collect();
        let (x, parameters) = operands.split_last()?;
        family.takes_doubles(parameters).then(|| operator.ln_on_doubles(family, parameters, *x))
    };
    let base = at(0, PROBES[0])?;
    if base == f64::NEG_INFINITY && !parameters.iter().any(|parameter| parameter.is_subnormal()) {
        return Some(base);
    }
    given.iter().enumerate().filter(|(_, x)| x.is_subnormal()).try_fold(base, |sum, (position, x)| {
        let (middle, last) = (at(position, PROBES[1])?, at(position, PROBES[2])?);
        let is_power = (last - 2.0 * middle + base).abs() <= 1e-9 + 1e-13 * base.abs().min(1e12);
        let slope = (last - base) / (PROBES[2] - PROBES[0]);
        (is_power && (slope == 0.0 || !is_lost(*x))).then(|| sum + slope * (ln_size(*x) - PROBES[0]))
    })
}

pub(in crate::infer) fn too_large() -> Error {
    Error::new(ErrorKind::Unsupported, "the sampler holds ints in doubles, and this one passes 2^53")
        .help("use `--engine exact`")
}

pub(in crate::infer) fn out_of_range(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unsupported, message).help("work with its logarithm, or use `--engine oracle`")
}

/// `None` outside the operator's domain, or where the result depends on digits that are lost.
#[inline]
pub(in crate::infer) fn apply(operator: Operator, operands: &[f64], gives_int: bool) -> Option<f64> {
    let result = operator.on_doubles(operands, gives_int)?;
    let is_ordinary = |x: &f64| x.is_normal() || *x == 0.0;
    if operands.iter().all(is_ordinary) && (result.is_normal() || (result == 0.0 && !may_underflow(operator)))
    {
        Some(result)
    } else if operands.iter().any(|x| is_lost(*x)) {
        with_lost(operator, operands, result)
    } else if gives_int {
        Some(result)
    } else {
        by_logarithms(operator, operands, result)
    }
}

/// Whether only its sign and its order are known.
#[inline]
pub(in crate::infer) fn is_lost(x: f64) -> bool {
    x.abs() == TINY || x.is_infinite()
}

#[inline]
fn may_underflow(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Multiply | Divide | Exp | Power | Pown | Pdf(_) | Cdf(_) | Tail(_))
}

/// Where an operand or the plain `result` has underflowed.
fn by_logarithms(operator: Operator, operands: &[f64], result: f64) -> Option<f64> {
    use Operator::*;
    let (a, b) = (operands[0], operands[operands.len() - 1]);
    let has_small = operands.iter().any(|x| x.is_subnormal());
    Some(match operator {
        _ if result.is_nan() && !has_small => return None,
        Multiply | Divide if a == 0.0 || b == 0.0 => 0.0,
        Multiply => from_ln(ln_size(a) + ln_size(b)).copysign(result),
        Divide => from_ln(ln_size(a) - ln_size(b)).copysign(result),
        Exp => from_ln(a),
        Log => ln_size(a),
        Sqrt => from_ln(ln_size(a) / 2.0),
        Pdf(family) if has_small => from_ln(ln_density_of_small(family, &operands[..operands.len() - 1], b)?),
        Cdf(family) | Tail(family) if has_small => {
            from_ln(ln_by_probes(operator, family, &operands[..operands.len() - 1], b)?)
        }
        Pdf(family) | Cdf(family) | Tail(family) => {
            from_ln(operator.ln_on_doubles(family, &operands[..operands.len() - 1], b))
        }
        Power | Pown if a != 0.0 => from_ln(b * ln_size(a)).copysign(result),
        Add | Subtract if result.abs() >= DWARFS || a == 0.0 || b == 0.0 => result,
        Add | Subtract if !has_small => from_ln(result.abs().ln()).copysign(result),
        Add | Subtract => {
            let b = if operator == Add { b } else { -b };
            let (great, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
            let share = (ln_size(small) - ln_size(great)).exp() * small.signum() * great.signum();
            from_ln(ln_size(great) + share.ln_1p()).copysign(great)
        }
        _ => result,
    })
}

fn with_lost(operator: Operator, operands: &[f64], result: f64) -> Option<f64> {
    use Operator::*;
    let (a, b) = (operands[0], operands[operands.len() - 1]);
    match operator {
        Multiply if a == 0.0 || b == 0.0 => Some(0.0),
        _ if result.is_nan() => None,
        Power | Pown if b >= 1.0 && !is_lost(b) => {
            Some(if result.is_finite() { TINY.copysign(result) } else { result })
        }
        Cdf(family) | Tail(family) if family.is_gaussian() && operands[1].is_normal() => {
            Some(result.max(TINY))
        }
        Log | Sqrt | Power | Pown | Cdf(_) | Tail(_) => None,
        Multiply | Divide if result.is_normal() || (a.is_subnormal() && b.is_infinite() && result != 0.0) => {
            None
        }
        Multiply if a.is_infinite() && b.is_subnormal() => None,
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Subtract if a == b => None,
        Multiply | Divide if result.is_finite() && a != 0.0 => Some(TINY.copysign(result)),
        Exp if result == 0.0 => Some(TINY),
        Pdf(family) if !result.is_normal() && result.is_finite() => {
            let is_positive = family.ln_density(&operands[..operands.len() - 1], b).is_finite();
            Some(if is_positive { TINY } else { 0.0 })
        }
        Add | Subtract if result.is_subnormal() && is_lost(a) && is_lost(b) => Some(TINY.copysign(result)),
        _ => Some(result),
    }
}

/// The graph of a program that is to be run in doubles.
pub(crate) fn graph_in_doubles(program: &Program) -> Result<Graph> {
    let graph = Graph::new(program)?;
    check_constants(&graph).map(|()| graph)
}

/// Refuses a constant that doubles cannot hold. A long int may still be a parameter, a bound, or be made a real.
fn check_constants(graph: &Graph) -> Result<()> {
    use Operator::*;
    let check = |id: Id, may_round: bool| match &graph.node(id).op {
        Op::Constant(constant @ Constant::Int(_))
            if !may_round && constant.to_f64().abs() >= GREATEST_INT =>
        {
            Err(too_large().at(graph.spans[id as usize]))
        }
        Op::Constant(constant)
            if constant.number().is_some_and(|x| !x.is_zero() && !x.to_f64().is_normal()) =>
        {
            Err(out_of_range("the sampler computes in doubles, and this number is beyond their range")
                .at(graph.spans[id as usize]))
        }
        _ => Ok(()),
    };
    for node in &graph.nodes {
        let inputs = graph.inputs(node);
        let rounded = match node.op {
            Op::Sample(_)
            | Op::Apply(Float | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual) => inputs.len(),
            Op::Density(_) | Op::Apply(Pdf(_) | Cdf(_) | Tail(_)) => inputs.len() - 1,
            _ => 0,
        };
        inputs.iter().enumerate().try_for_each(|(position, input)| check(*input, position < rounded))?;
    }
    graph.results.iter().try_for_each(|(_, id)| check(*id, false))
}

#[inline]
pub(in crate::infer) fn double(constant: &Constant) -> f64 {
    if let Constant::Bool(holds) = constant { f64::from(*holds) } else { constant.to_f64() }
}

/// Discrete reals that only rounding tells apart are equal, as `0.1 + 0.2` and `0.3` are.
#[inline]
pub(in crate::infer) fn apply_to_discrete(
    operator: Operator,
    operands: &[f64],
    gives_int: bool,
) -> Result<Option<f64>> {
    use Operator::*;
    let (a, b) = (operands[0], operands[operands.len() - 1]);
    let is_near =
        |b: f64| (a - b).abs() <= 64.0 * f64::EPSILON * a.abs() && (a.fract() != 0.0 || b.fract() != 0.0);
    let result = match operator {
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Subtract if is_near(b) => {
            operator.on_doubles(&[a, a], false)
        }
        Add if is_near(-b) => Some(0.0),
        Floor | Ceil | Round | Int if is_near((2.0 * a).round() / 2.0) => {
            operator.on_doubles(&[(2.0 * a).round() / 2.0], gives_int)
        }
        Power if a < 0.0 && (b - b.round()).abs() <= 64.0 * f64::EPSILON * b.abs() => {
            apply(operator, &[a, b.round()], false)
        }
        Sin | Tan if a.abs() < 1e6 && is_near((a / PI).round() * PI) => Some(0.0),
        Cos if a.abs() < 1e6 && is_near(((a / PI).floor() + 0.5) * PI) => Some(0.0),
        _ => apply(operator, operands, gives_int),
    };
    if gives_int && operands.iter().chain(&result).any(|int| int.abs() >= GREATEST_INT) {
        return Err(too_large());
    }
    Ok(result)
}

/// Whether a parameter has underflowed whose size matters, and not just its place.
pub(in crate::infer) fn has_small_parameter(family: Distribution, parameters: &[f64]) -> bool {
    let sizes = &parameters[usize::from(family.is_gaussian())..];
    match family {
        Distribution::Uniform => {
            !(parameters[1] - parameters[0]).is_normal() && sizes.iter().any(|x| x.is_subnormal())
        }
        _ => sizes.iter().any(|size| size.is_subnormal()),
    }
}

/// `None` if the parameters are invalid, or have underflowed too far to draw with.
pub(in crate::infer) fn draw(
    family: Distribution,
    parameters: &[f64],
    rng: &mut impl Rng,
) -> Result<Option<f64>> {
    use Distribution::{Beta, Categorical, Gamma, GammaFromShapeAndRate, LogNormal, Normal, Weibull};
    if has_small_parameter(family, parameters) {
        if family.result_type() == BaseType::Real {
            return Ok(None);
        }
        if family == Categorical && family.takes_doubles(parameters) {
            let greatest = ln_size(parameters.iter().copied().fold(0.0, f64::max));
            let weights: Vec<_> = parameters.iter().map(|x| (ln_size(*x) - greatest).exp()).collect();
            return Ok(Some(family.draw(&weights, rng)));
        }
    }
    if family == LogNormal {
        return Ok(family.takes_doubles(parameters).then(|| from_ln(Normal.draw(parameters, rng))));
    }
    let drawn = family.takes_doubles(parameters).then(|| family.draw(parameters, rng));
    Ok(match (family, drawn) {
        // Below the range of doubles the mass is a power of the point, by the first shape.
        (Beta | Gamma | GammaFromShapeAndRate | Weibull, Some(x)) if x < f64::MIN_POSITIVE => {
            let depth = rng.sample::<f64, _>(Exp1) / parameters[0];
            Some(from_ln(f64::MIN_POSITIVE.ln() - depth))
        }
        // A draw that has rounded to 1 is moved just inside, where its density is finite.
        (Beta, Some(x)) => Some(x.min(1.0_f64.next_down())),
        (_, Some(x)) if family.result_type() == BaseType::Int && (x >= GREATEST_INT || x.is_nan()) => {
            return Err(too_large());
        }
        _ => drawn,
    })
}
