//! Operators on objects. What they compute on scalars is shared with every other semantics.

use super::interpreter::Interpreter;
use super::object::Object;
use super::order::{are_equal, compare};
use super::stop::{Flow, require, unsupported};
use crate::base::Operator::{self, *};
use crate::base::{BaseType, Constant};

pub(super) fn on_constants(operator: Operator, operands: &[Constant]) -> Flow<Constant> {
    require(operator.is_defined(operands))?;
    Ok(operator.apply(operands)?)
}

/// The type of the operands, where the operator or one of them tells it. The exponent of `pown` is apart.
fn operand_type(operator: Operator, operands: &[Object]) -> Option<BaseType> {
    let known = |operand: &Object| match operand {
        Object::Scalar(constant) => Some(constant.base_type()),
        _ => None,
    };
    match operator {
        Not | And | Or => Some(BaseType::Bool),
        BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => Some(BaseType::Int),
        Exp | Log | Sqrt | Power | Floor | Ceil | Round | Sin | Cos | Tan | Atan | Tanh => {
            Some(BaseType::Real)
        }
        Pown => known(&operands[0]),
        _ => operands.iter().find_map(known),
    }
}

fn arithmetic<'a>(operator: Operator, operands: &[Object<'a>]) -> Flow<Object<'a>> {
    let base = operand_type(operator, operands);
    let constant = |(position, operand): (usize, &Object)| {
        operand.at(base.filter(|_| (operator, position) != (Pown, 1)).unwrap_or(BaseType::Int))
    };
    let constants = operands.iter().enumerate().map(constant).collect::<Flow<Vec<_>>>()?;
    let depends_on_type = match operator {
        Divide if base.is_none() => !on_constants(Remainder, &constants)?.is_zero(),
        Pown if base.is_none() => operands[1].position()? < 0,
        _ => false,
    };
    if depends_on_type {
        return Err(unsupported(
            "only types tell whether a division here is of ints, since a function is used at `int` and at `real`",
        ));
    }
    let result = if (operator, base) == (Remainder, Some(BaseType::Real)) {
        let times = on_constants(Int, &[on_constants(Divide, &constants)?])?;
        let whole = on_constants(Multiply, &[on_constants(Float, &[times])?, constants[1].clone()])?;
        on_constants(Subtract, &[constants[0].clone(), whole])?
    } else {
        on_constants(operator, &constants)?
    };
    Ok(match result {
        Constant::Int(n) if base.is_none() && !matches!(operator, Int | Sign) => Object::Numeral(n),
        result => Object::Scalar(result),
    })
}

impl<'a> Interpreter<'a> {
    pub(super) fn operate(&self, operator: Operator, operands: &[Object<'a>]) -> Flow<Object<'a>> {
        self.budget.spend(1)?;
        Ok(match (operator, operands) {
            (Equal, [a, b]) => Object::bool(are_equal(a, b)?),
            (NotEqual, [a, b]) => Object::bool(!are_equal(a, b)?),
            (Less, [a, b]) => Object::bool(compare(a, b)?.is_lt()),
            (LessEqual, [a, b]) => Object::bool(compare(a, b)?.is_le()),
            (Greater, [a, b]) => Object::bool(compare(a, b)?.is_gt()),
            (GreaterEqual, [a, b]) => Object::bool(compare(a, b)?.is_ge()),
            (Min, [a, b]) => if compare(a, b)?.is_lt() { a } else { b }.clone(),
            (Max, [a, b]) => if compare(a, b)?.is_lt() { b } else { a }.clone(),
            _ => arithmetic(operator, operands)?,
        })
    }
}
