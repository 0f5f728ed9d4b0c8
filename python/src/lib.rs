//! The command, as a Python module. It may end its process, so the package calls it only in a process of its own.

use std::ffi::OsString;

use fundenote::cli::{self, Allocator, Function};
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// `ask` takes a request, and gives whether it has a reply, with that or with why it has none.
fn function(ask: Py<PyAny>) -> Function {
    Box::new(move |request| {
        let outcome = Python::attach(|python| ask.call1(python, (request,))?.extract(python));
        match outcome.map_err(|cause: PyErr| cause.to_string())? {
            (true, reply) => Ok(reply),
            (false, problem) => Err(problem),
        }
    })
}

#[pyfunction]
#[pyo3(signature = (arguments, ask = None))]
fn run(python: Python<'_>, arguments: Vec<OsString>, ask: Option<Py<PyAny>>) -> u8 {
    python.detach(|| cli::run(["fundenote".into()].into_iter().chain(arguments), ask.map(function)))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
