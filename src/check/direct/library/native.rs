//! A function of the library, as a Rust closure.

use crate::check::direct::interpreter::Interpreter;
use crate::check::direct::object::Object;
use crate::check::direct::stop::{Flow, ill_typed};

type Body<'a> = dyn Fn(&mut Interpreter<'a>, &[Object<'a>]) -> Flow<Object<'a>> + 'a;

pub(in crate::check::direct) struct Native<'a> {
    pub arity: usize,
    body: Box<Body<'a>>,
}

/// The pattern of the closure's second parameter gives the arity.
pub(super) fn native<'a, const N: usize>(
    body: impl Fn(&mut Interpreter<'a>, &[Object<'a>; N]) -> Flow<Object<'a>> + 'a,
) -> Native<'a> {
    let body = move |run: &mut Interpreter<'a>, arguments: &[Object<'a>]| {
        body(run, arguments.try_into().map_err(|_| ill_typed("every argument"))?)
    };
    Native { arity: N, body: Box::new(body) }
}

impl<'a> Native<'a> {
    pub fn call(&self, run: &mut Interpreter<'a>, arguments: &[Object<'a>]) -> Flow<Object<'a>> {
        let elements: usize = arguments.iter().map(|argument| argument.length().unwrap_or(0)).sum();
        run.budget.spend(elements as u64)?;
        (self.body)(run, arguments)
    }
}

/// An array of what may each end the run.
pub(super) fn gathered<'a>(elements: impl Iterator<Item = Flow<Object<'a>>>) -> Flow<Object<'a>> {
    elements.collect::<Flow<Vec<_>>>().map(Object::array)
}
