//! A function as it was defined, with the instances that have been checked.

use rustc_hash::FxHashMap;

use super::unify::{Signature, Ty};
use crate::base::Name;
use crate::fun::syntax::{self, Located};
use crate::fun::typed::InstanceId;

pub(super) struct Definition<'a> {
    pub name: &'a Located<Name>,
    pub function: &'a syntax::Function,
    /// The height of the scope that the body sees.
    pub height: usize,
    pub is_used: bool,
    pub instances: FxHashMap<Signature, Instance>,
}

#[derive(Clone)]
pub(super) struct Instance {
    pub id: InstanceId,
    pub parameters: Vec<Ty>,
    pub result: Ty,
}
