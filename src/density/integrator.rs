//! The terms on which an integral is taken.

use super::memory::Memory;
use crate::base::budget::Budget;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Method {
    /// Whether to integrate by quadrature where a closed form exists too.
    pub is_numeric_only: bool,
    /// Whether a few digits will do.
    pub is_hurried: bool,
    /// Whether work that only adds digits is put off, until it is known that there is an answer at all.
    pub is_draft: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Integrator<'a> {
    pub budget: &'a Budget,
    pub method: Method,
    pub memory: &'a Memory,
}

impl<'a> Integrator<'a> {
    pub fn with_budget(self, budget: &'a Budget) -> Self {
        Self { budget, ..self }
    }

    pub fn hurried(self) -> Self {
        Self { method: Method { is_hurried: true, ..self.method }, ..self }
    }
}
