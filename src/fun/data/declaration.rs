//! What a program declares of its data.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::{Constant, Error, ErrorKind, Name, Result, Shape, Span, Type, Value};

/// The names met in the data, in that order, for each type that is declared with no constructors.
pub(crate) type Enumerations = FxHashMap<Name, IndexSet<Name, FxBuildHasher>>;

/// `data name : ty`
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub name: Name,
    pub ty: Type,
    /// The field name of each part of it, or of its elements if it is an array.
    pub fields: Vec<Option<Name>>,
    pub span: Span,
}

impl Declaration {
    /// Its shape as a free variable. One whose type holds an array, or has no values, must be given a value.
    pub fn free_shape(&self) -> Result<Shape> {
        Shape::of_type(&self.ty)
            .filter(|_| Value::<Constant>::any_of(&self.ty).is_some())
            .ok_or_else(|| self.unbound())
    }

    pub fn unbound(&self) -> Error {
        let Self { name, span, .. } = self;
        Error::new(ErrorKind::Data, format!("`{name}` has no value"))
            .at(*span)
            .help(format!("give it one with `--data {name}=…`"))
    }
}
