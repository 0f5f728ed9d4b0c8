//! The locations of Imp.

use crate::base::Numbered;

/// A location, which holds one scalar and is assigned once on each path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Loc(pub u32);

impl Numbered for Loc {
    fn index(self) -> usize {
        self.0 as usize
    }
}
