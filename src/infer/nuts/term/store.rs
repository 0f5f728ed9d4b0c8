//! Holds each distinct expression once, so that what a program repeats is computed once.

use std::cell::{Cell, RefCell};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::form::{Facts, Form, Id};
use super::function::Real;

#[derive(Default)]
pub(crate) struct Store {
    nodes: RefCell<IndexMap<Form, Facts, FxBuildHasher>>,
    /// The logarithms that have been worked out.
    pub(super) logarithms: RefCell<FxHashMap<Id, Id>>,
    edges: Cell<usize>,
}

/// A real expression in doubles. A bool is 0 or 1.
#[derive(Clone, Copy)]
pub(crate) enum Term<'s> {
    Constant(f64),
    Node(&'s Store, Id),
}

impl Store {
    pub fn len(&self) -> usize {
        self.nodes.borrow().len()
    }

    /// How many operands its nodes have in all.
    pub fn edges(&self) -> usize {
        self.edges.get()
    }

    pub fn form(&self, id: Id) -> Form {
        self.nodes.borrow().get_index(id as usize).expect("an id is of this store").0.clone()
    }

    pub fn facts(&self, id: Id) -> Facts {
        self.nodes.borrow()[id as usize]
    }

    pub fn term(&self, id: Id) -> Term<'_> {
        match self.form(id) {
            Form::Linear(Real(offset), parts) if parts.is_empty() => Term::Constant(offset),
            _ => Term::Node(self, id),
        }
    }

    pub fn id(&self, term: Term) -> Id {
        match term {
            Term::Constant(x) => self.add(Form::Linear(Real(x), [].into())),
            Term::Node(_, id) => id,
        }
    }

    pub(super) fn add(&self, form: Form) -> Id {
        if let Some(known) = self.nodes.borrow().get_index_of(&form) {
            return known as Id;
        }
        self.edges.set(self.edges.get() + form.operands().len());
        let facts = form.facts(|id| self.facts(id));
        self.nodes.borrow_mut().insert_full(form, facts).0 as Id
    }

    pub(super) fn node(&self, form: Form) -> Term<'_> {
        Term::Node(self, self.add(form))
    }

    /// A latent or an input, with the range that it keeps to.
    pub fn leaf(&self, form: Form, range: [f64; 2]) -> Term<'_> {
        let latest = if let Form::Latent(position) = form { Some(position) } else { None };
        Term::Node(
            self,
            self.nodes.borrow_mut().insert_full(form, Facts { latest, ..Facts::within(range) }).0 as Id,
        )
    }

    /// What the roots depend on, each node after those that it needs.
    pub fn post_order(
        &self,
        roots: impl IntoIterator<Item = Id>,
        needs: impl Fn(Form) -> SmallVec<[Id; 4]>,
    ) -> Vec<Id> {
        let (mut is_seen, mut order) = (vec![false; self.len()], Vec::new());
        let mut waiting: Vec<_> = roots.into_iter().map(|root| (root, false)).collect();
        waiting.reverse();
        while let Some((id, is_ready)) = waiting.pop() {
            if is_ready {
                order.push(id);
            } else if !std::mem::replace(&mut is_seen[id as usize], true) {
                waiting.push((id, true));
                waiting.extend(needs(self.form(id)).into_iter().rev().map(|operand| (operand, false)));
            }
        }
        order
    }
}

impl Term<'_> {
    pub const ZERO: Self = Self::Constant(0.0);
    pub const ONE: Self = Self::Constant(1.0);
    /// The logarithm of the weight 0.
    pub const NEVER: Self = Self::Constant(f64::NEG_INFINITY);

    pub fn constant(self) -> Option<f64> {
        if let Self::Constant(x) = self { Some(x) } else { None }
    }

    pub fn id(self) -> Option<Id> {
        if let Self::Node(_, id) = self { Some(id) } else { None }
    }

    pub fn facts(self) -> Facts {
        match self {
            Self::Constant(x) => Facts { may_rest: true, ..Facts::within([x; 2]) },
            Self::Node(store, id) => store.facts(id),
        }
    }

    fn key(self) -> Result<Id, Real> {
        match self {
            Self::Constant(x) => Err(Real(x + 0.0)),
            Self::Node(_, id) => Ok(id),
        }
    }
}

impl PartialEq for Term<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Term<'_> {}

impl std::hash::Hash for Term<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}
