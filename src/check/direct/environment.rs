//! Environments as shared lists, so that a closure keeps the one that it was made in.

use std::rc::Rc;

use crate::base::{Case, Value};
use crate::fun::syntax::Function;

pub(super) enum Entry<'a> {
    Value(Value),
    Function(&'a Function, Environment<'a>),
    Case(Case),
}

#[derive(Clone, Default)]
pub(super) struct Environment<'a>(Option<Rc<(&'a str, Entry<'a>, Environment<'a>)>>);

impl<'a> Environment<'a> {
    pub fn with(&self, name: &'a str, entry: Entry<'a>) -> Self {
        Self(Some(Rc::new((name, entry, self.clone()))))
    }

    /// The latest entry for a name, and how many others were passed on the way.
    pub fn find(&self, name: &str) -> (Option<&Entry<'a>>, u64) {
        let (mut rest, mut passed) = (self, 0);
        while let Some((own, entry, earlier)) = rest.0.as_deref() {
            if *own == name {
                return (Some(entry), passed);
            }
            (rest, passed) = (earlier, passed + 1);
        }
        (None, passed)
    }
}

/// A loop, since the list is as long as the program.
impl Drop for Environment<'_> {
    fn drop(&mut self) {
        while let Some((_, _, mut earlier)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = earlier.0.take();
        }
    }
}
