//! A plain interpreter for the surface syntax, to hold elaboration against.
//!
//! It runs a program as F# would, once for each sequence of outcomes: it looks names up as it goes, functions are
//! closures, variables are cells and arrays are references. It has a library of its own, and never reads the prelude.
//! All that it takes from the type checker is the constructors, and which int literals are reals.

mod call;
mod conversion;
mod environment;
mod evaluate;
mod interpreter;
mod law;
mod library;
mod name;
mod object;
mod operator;
mod order;
mod pattern;
mod stop;

use crate::base::budget::Budget;
use crate::base::{Result, Type, Value};
use crate::fun::syntax::Syntax;
use crate::fun::typed;
use crate::measure::Finite;
use interpreter::Interpreter;
use object::Scope;
use stop::Stop;

/// The weight of each result, as a value of the core's type, with `inputs` giving the value of each `data`.
pub(super) fn measure(
    syntax: &Syntax,
    typed: &typed::Program,
    result_type: &Type,
    inputs: &dyn Fn(&str) -> Value,
    budget: &Budget,
) -> Result<Finite<Value>> {
    let (mut results, mut run) = (Finite::zero(), Interpreter::new(typed, inputs, budget));
    loop {
        let result = run.block(&syntax.statements, Scope::EMPTY, None);
        match result.and_then(|result| conversion::to_value(&result, result_type)) {
            Ok(value) => results.add_mass(value, &run.weight),
            Err(Stop::Invalid) => {}
            Err(Stop::Failed(error)) => return Err(error),
        }
        budget.hold(results.len())?;
        if !run.next_run() {
            return Ok(results);
        }
    }
}
