//! What the sampler does at the edges of the range of doubles.
//!
//! A result that overflows is infinite, and one that underflows is subnormal but never 0. Each keeps its sign and its
//! order among the other numbers. An operation that needs more of it than that has no value.

use super::graph::{Graph, Id, Op};
use crate::base::{Constant, Error, ErrorKind, Operator, Result};

/// From here on, doubles do not hold every int.
pub(in crate::infer) const GREATEST_INT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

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
    let (a, b) = (operands[0], operands[operands.len() - 1]);
    let is_ordinary = !is_lost(a) && !is_lost(b) && (result != 0.0 || !may_underflow(operator));
    if is_ordinary && !result.is_nan() {
        Some(result)
    } else {
        at_the_edge(operator, operands, result, gives_int)
    }
}

#[inline]
pub(in crate::infer) fn is_lost(x: f64) -> bool {
    x.is_subnormal() || x.is_infinite()
}

#[inline]
fn may_underflow(operator: Operator) -> bool {
    matches!(operator, Operator::Multiply | Operator::Divide | Operator::Exp | Operator::Pdf(_))
}

fn at_the_edge(operator: Operator, operands: &[f64], result: f64, gives_int: bool) -> Option<f64> {
    use Operator::*;
    let (a, b) = (operands[0], operands[operands.len() - 1]);
    let tiny = 0_f64.next_up().copysign(result);
    match operator {
        Multiply if a == 0.0 || b == 0.0 => Some(0.0),
        _ if result.is_nan() => None,
        Log | Sqrt if is_lost(a) => None,
        Multiply | Divide if result.is_normal() && (is_lost(a) || is_lost(b)) => None,
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Subtract if is_lost(a) && a == b => {
            None
        }
        Multiply | Divide if result == 0.0 && a != 0.0 && !gives_int => Some(tiny),
        Exp if result == 0.0 => Some(tiny),
        Pdf(family) if result == 0.0 && family.ln_density(&operands[..operands.len() - 1], b).is_finite() => {
            Some(tiny)
        }
        _ => Some(result),
    }
}

/// Refuses a constant that doubles cannot hold. A long int may still be a parameter, a bound, or be made a real.
pub(in crate::infer) fn check_constants(graph: &Graph) -> Result<()> {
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
            Op::Density(_) | Op::Apply(Pdf(_)) => inputs.len() - 1,
            _ => 0,
        };
        inputs.iter().enumerate().try_for_each(|(position, input)| check(*input, position < rounded))?;
    }
    graph.results.iter().try_for_each(|(_, id)| check(*id, false))
}
