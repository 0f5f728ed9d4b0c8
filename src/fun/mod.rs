//! The language Fun: its front end, and its meaning in terms of the five combinators.
//!
//! [`parse`] gives a [`Syntax`], and [`compile`] goes on to check types and to expand functions and loops,
//! which gives a [`Program`] of the core calculus.

pub(crate) mod core;
pub(crate) mod data;
mod elaborate;
pub(crate) mod kernel;
mod lacking;
pub(crate) mod lifetimes;
pub(crate) mod naming;
pub(crate) mod oracle;
mod parse;
mod prelude;
mod print;
pub(crate) mod runs;
pub(crate) mod syntax;
pub(crate) mod typed;
pub(crate) mod typing;

pub use core::Program;

pub use data::Data;
pub use parse::parse;
pub use syntax::Syntax;

use crate::base::budget::Budget;
use crate::base::{Error, ErrorKind, Numbered, Result, Source, Value, stack};
use crate::measure::{Finite, Rationals};
use oracle::Oracle;

/// Parses, type-checks and elaborates a program. A `data` with no value becomes a free variable.
pub fn compile(source: &Source, data: &Data) -> Result<Program> {
    stack::with_room(|| {
        // Each statement is dropped once it is elaborated, and its memory serves the core.
        let mut typed = typing::check_source(source, data)?;
        let bindings = typed.take_bindings();
        elaborate::elaborate(&typed, bindings, data)
    })
}

pub(crate) fn elaborate(typed: &typed::Program, data: &Data) -> Result<Program> {
    elaborate::elaborate(typed, Vec::new(), data)
}

/// Values for a program's free variables, in the order declared.
pub type Inputs = Vec<Value>;

impl Program {
    /// The names of the free variables, in the order declared.
    pub fn free_variables(&self) -> impl Iterator<Item = &str> {
        self.inputs.iter().map(|(_, declaration)| &*declaration.name)
    }

    /// The program's meaning `A⟦M⟧`, applied to a measure on the values of its free variables.
    ///
    /// The result is the unnormalised joint measure of those values and the program's result.
    /// For a closed program, pass `Finite::dirac(vec![])`.
    pub fn transform(&self, inputs: &Finite<Inputs>) -> Result<Finite<(Inputs, Value)>> {
        self.transform_within(inputs, &Budget::default())
    }

    pub(crate) fn transform_within(
        &self,
        inputs: &Finite<Inputs>,
        budget: &Budget,
    ) -> Result<Finite<(Inputs, Value)>> {
        let fits = |values: &Inputs| {
            let shapes = self.inputs.iter().map(|(x, _)| &self.shapes[x.index()]);
            values.len() == self.inputs.len()
                && shapes.zip(values).all(|(shape, value)| shape.contains(value))
        };
        if !inputs.iter().all(|(values, _)| fits(values)) {
            return Err(Error::new(
                ErrorKind::Data,
                "the input measure does not fit the program's free variables",
            )
            .help("give each point one value for each `data`, in the order declared"));
        }
        let budget = budget.clone();
        stack::with_room(move || {
            let lifetimes = lifetimes::shortest(self);
            let measures = Rationals::within(budget.for_width(lifetimes.widest));
            Oracle { program: self, lifetimes: &lifetimes, watcher: None }
                .program()
                .apply(&measures, inputs.clone())
        })
    }
}
