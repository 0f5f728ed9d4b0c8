//! Makes a node again from new operands, by the rules that simplify it.

use super::form::{Form, Id};
use super::function::Function::*;
use super::store::Term;

impl Term<'_> {
    /// A node of this form on other operands.
    pub fn rebuilt(form: &Form, operand: impl Fn(Id) -> Self) -> Option<Self> {
        Some(match *form {
            Form::Latent(_) | Form::Input(_) => return None,
            Form::Linear(offset, ref parts) => {
                Self::combination(offset.0, parts.iter().map(|(id, factor)| (operand(*id), factor.0)))
            }
            Form::Product([a, b]) => operand(a) * operand(b),
            Form::Max([a, b]) => operand(a).max(operand(b)),
            Form::Call(Power(exponent), x) => operand(x).power(exponent.0),
            Form::Call(Exp, x) => operand(x).exp(),
            Form::Call(Ln, x) => operand(x).ln(),
            Form::Call(Abs, x) => operand(x).abs(),
            Form::Call(Step, x) => operand(x).is_positive(),
            Form::Call(Wall, x) => operand(x).is_positive().ln(),
            Form::Call(function, x) => operand(x).call(function),
            Form::Choice([condition, a, b]) => operand(condition).choose(operand(a), operand(b)),
            Form::LnSum(ref parts) => Self::ln_sum(parts.iter().map(|id| operand(*id))),
        })
    }
}
