//! The operators on expressions.

use super::constraint::is_whole;
use super::cumulative;
use super::floors::floored_quotient;
use crate::base::{BaseType, Error, ErrorKind, Operator, Rational, Result};
use crate::families::Law;
use crate::symbolic::expr::{Expr, Function, Kind, Relation};

/// The bool that says whether the operands lie in the domain.
pub(super) fn domain(operator: Operator, operands: &[Expr]) -> Expr {
    use Operator::*;
    let (last, others) = operands.split_last().expect("an operator has operands");
    match operator {
        Divide | Remainder => last.is(Relation::NotZero),
        Log => last.is(Relation::Positive),
        Sqrt | ShiftLeft | ShiftRight => last.is(Relation::NotNegative),
        Power | Pown => {
            let is_whole = if operator == Pown { 1.into() } else { wholeness(last) };
            let is_pole =
                (-last).is(Relation::Positive).binary(Function::When, &others[0].is(Relation::Zero));
            let is_complex =
                (-&others[0]).is(Relation::Positive).binary(Function::When, &is_whole.complement());
            (is_pole + is_complex).complement()
        }
        Pdf(family) | Cdf(family) | Tail(family) => Law::validity(family, others),
        _ => 1.into(),
    }
}

/// The bool that says whether a real is whole. One with a density almost never is.
fn wholeness(real: &Expr) -> Expr {
    let has_ints = real.latents().iter().any(|latent| latent.is_integer);
    match () {
        () if is_whole(real) => 1.into(),
        () if real.is_continuous() && !real.is_piecewise() && !has_ints => 0.into(),
        () => (real - real.floor()).is(Relation::Zero),
    }
}

fn is_odd(int: &Expr) -> Expr {
    int.binary(Function::Remainder, &2.into()).is(Relation::NotZero)
}

/// The exponent is whole wherever the base is negative.
fn power(base: &Expr, exponent: &Expr) -> Expr {
    let size = base.raised(exponent);
    let is_product =
        || !size.holds(|kind| matches!(kind, Kind::Call(Function::Power, parts) if parts[1] == *exponent));
    if wholeness(exponent).is_zero() || (exponent.constant().is_some() && is_product()) {
        return size;
    }
    let is_negative = (-base).is(Relation::Positive).binary(Function::When, &is_odd(exponent));
    size * (is_negative * Expr::from(2)).complement()
}

/// The root of a square that is multiplied out, which has a kink that no analytic expression may hide.
fn root_of_square(square: &Expr) -> Option<Expr> {
    let &latent = square.latents().last().filter(|_| matches!(square.kind(), Kind::Sum(..)))?;
    let [c, b, a] = &square.polynomial_in(&latent.into(), latent, 2)?[..] else { return None };
    let vertex = b.scaled(&(&Rational::new(1, 2) / a.constant().filter(|a| a.is_positive())?));
    let is_square = (c - a * vertex.pow(2)).expands_to_zero();
    is_square.then(|| a.sqrt() * (vertex + Expr::from(latent)).abs())
}

/// Within its domain. `base` is the type of the result.
pub(super) fn result(operator: Operator, base: BaseType, operands: &[Expr]) -> Result<Expr> {
    use Operator::*;
    let (a, b) = (&operands[0], &operands[operands.len() - 1]);
    Ok(match operator {
        Not => a.complement(),
        And | Multiply => a * b,
        Or => (a.complement() * b.complement()).complement(),
        Equal => (a - b).is(Relation::Zero),
        NotEqual => (a - b).is(Relation::NotZero),
        Less => (b - a).is(Relation::Positive),
        LessEqual => (b - a).is(Relation::NotNegative),
        Greater => (a - b).is(Relation::Positive),
        GreaterEqual => (a - b).is(Relation::NotNegative),
        Add => a + b,
        Subtract => a - b,
        Divide if base == BaseType::Int => a.binary(Function::Quotient, b),
        Divide => a / b,
        Remainder => a.binary(Function::Remainder, b),
        Negate => -a,
        Float => a.clone(),
        Abs => a.abs(),
        Min => -&(-a).binary(Function::Max, &-b),
        Max => a.binary(Function::Max, b),
        Exp => a.exp(),
        Log => a.log(),
        Sqrt => root_of_square(a).unwrap_or_else(|| a.sqrt()),
        Pdf(family) => Law::new(family, &operands[..operands.len() - 1]).pdf(b),
        Cdf(family) => cumulative::mass(family, &operands[..operands.len() - 1], b, false)?,
        Tail(family) => cumulative::mass(family, &operands[..operands.len() - 1], b, true)?,
        // As in F#, a negative exponent divides 1 by the power.
        Pown if base == BaseType::Int => {
            let is_kept = (b.is(Relation::NotNegative).complement()
                * (a.abs() - Expr::from(1)).is(Relation::Positive))
            .complement();
            is_kept.binary(Function::When, &power(a, b))
        }
        Power | Pown => power(a, b),
        Floor => a.floor(),
        Ceil => -&(-a).floor(),
        Round => {
            let raised = a + Expr::from(Rational::new(1, 2));
            // A later observation may still fix a density at a tie. The sine shows that without a floor to split on.
            let is_tie = match wholeness(&raised) {
                never if never.is_zero() => (&raised * Expr::pi()).unary(Function::Sin).is(Relation::Zero),
                sometimes => sometimes,
            };
            raised.floor() - is_tie.binary(Function::When, &is_odd(&raised.floor()))
        }
        Int if is_whole(a) => a.clone(),
        Int => a.is(Relation::NotNegative).choose(&a.floor(), &-&(-a).floor()),
        Sign => a.is(Relation::Positive) - (-a).is(Relation::Positive),
        Sin => a.unary(Function::Sin),
        Cos => a.unary(Function::Cos),
        Tan if a.unary(Function::Cos).is_zero() => {
            return Err(Error::new(ErrorKind::Undefined, "`tan` has no value at a right angle")
                .help("keep the angle away from the odd multiples of π / 2"));
        }
        Tan => a.unary(Function::Sin) / a.unary(Function::Cos),
        Atan => a.unary(Function::Atan),
        Tanh => (Expr::from(2) / ((a + a).exp() + Expr::from(1))).complement(),
        BitAnd => a.binary(Function::CommonBits, b),
        BitOr => a + b - a.binary(Function::CommonBits, b),
        BitXor => a + b - a.binary(Function::CommonBits, b) * Expr::from(2),
        ShiftLeft => a * Expr::from(2).raised(b),
        ShiftRight => floored_quotient(a, &Expr::from(2).raised(b)),
    })
}
