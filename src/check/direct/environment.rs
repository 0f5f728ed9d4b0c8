//! Environments as shared lists, so that a closure keeps the one that it was made in.

use std::rc::Rc;

pub(super) struct Environment<'a, T>(Option<Rc<(&'a str, T, Self)>>);

impl<'a, T> Environment<'a, T> {
    pub const EMPTY: Self = Self(None);

    pub fn with(&self, name: &'a str, entry: T) -> Self {
        Self(Some(Rc::new((name, entry, self.clone()))))
    }

    /// The latest entry for a name, and how many others were passed on the way.
    pub fn find(&self, name: &str) -> (Option<&T>, u64) {
        let (mut rest, mut passed) = (self, 0);
        while let Some((bound, entry, earlier)) = rest.0.as_deref() {
            if *bound == name {
                return (Some(entry), passed);
            }
            (rest, passed) = (earlier, passed + 1);
        }
        (None, passed)
    }
}

impl<T> Clone for Environment<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A loop, since the list is as long as the program.
impl<T> Drop for Environment<'_, T> {
    fn drop(&mut self) {
        while let Some((_, _, mut earlier)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = earlier.0.take();
        }
    }
}
