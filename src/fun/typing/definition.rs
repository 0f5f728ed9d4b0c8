//! What the checker knows of the things that can be called.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::View;
use super::unify::{Signature, Ty};
use crate::base::{Case, Distribution, Name, Operator, Side, Span};
use crate::fun::syntax::Function;
use crate::fun::typed::InstanceId;

/// A function as it was defined, with the instances that have been checked.
pub(super) struct Definition {
    pub name: Name,
    pub function: Arc<Function>,
    /// `None` for a function of the prelude, which sees nothing of the program.
    pub view: Option<View>,
    pub is_used: bool,
    pub instances: FxHashMap<Signature, Checked>,
}

#[derive(Clone)]
pub(super) struct Checked {
    pub id: InstanceId,
    pub parameters: Vec<Ty>,
    pub result: Ty,
}

#[derive(Clone)]
pub(super) enum Callee {
    /// An index into `Checker::definitions`.
    Function(usize),
    Case(Case),
    Some,
    None,
    Operator(Operator),
    Project(Side),
    Distribution(Distribution),
    Sample,
    Observe,
    Score,
    Pdf,
    Cdf,
    Fail,
    Primitive(Primitive),
}

/// What the prelude calls as `Core.…` and cannot define.
#[derive(Clone, Copy)]
pub(super) enum Primitive {
    Require,
    Zero,
    Scalar,
    Zip,
    Sort {
        by_first: bool,
        is_descending: bool,
    },
    /// Makes a distribution of its three functions.
    Distribution,
    Parts,
    /// Marks an array as a `Map` or an `Array2D`.
    Entries,
    Grid,
    NoteShares,
    Shares,
}

/// A function that stands as a value. Its body is checked once a call has shown the types of its arguments.
pub(super) struct Waiting {
    pub code: Code,
    pub span: Span,
    pub view: View,
    pub checked: Checked,
    /// The arrow that takes its last argument.
    pub last_arrow: Ty,
}

pub(super) enum Code {
    Lambda(Arc<Function>),
    Named(Callee),
}
