//! What a program declares of its data.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::{Constant, Error, ErrorKind, Name, Result, Shape, Span, SumForm, SumType, Type, Value};

type Names = IndexSet<Name, FxBuildHasher>;

/// What the data has to add to the types.
#[derive(Default)]
pub(crate) struct Enumerations {
    /// The names met, in that order, for each type that is declared with no constructors.
    pub declared: FxHashMap<Name, Names>,
    pub strings: Names,
}

impl Enumerations {
    /// Notes a text that the data has for a value of this type.
    pub fn meet(&mut self, text: &str, sum: &SumType) {
        let names = if sum.form == SumForm::String {
            Some(&mut self.strings)
        } else {
            self.declared.get_mut(&sum.name)
        };
        if let Some(names) = names.filter(|names| !names.contains(text)) {
            names.insert(text.into());
        }
    }
}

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
    /// Its shape as a free variable. One whose type holds an array or a string, or has no values, must be given a value.
    pub fn free_shape(&self) -> Result<Shape> {
        Shape::of_type(&self.ty)
            .filter(|_| {
                !self.ty.contains_form(SumForm::String) && Value::<Constant>::any_of(&self.ty).is_some()
            })
            .ok_or_else(|| self.unbound())
    }

    pub fn unbound(&self) -> Error {
        let Self { name, span, .. } = self;
        Error::new(ErrorKind::Data, format!("`{name}` has no value"))
            .at(*span)
            .help(format!("give it one with `--data {name}=…`"))
    }
}
