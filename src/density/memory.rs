//! The quadratures that are done already, so that none is done twice.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::integral::Integral;
use crate::base::{Claim, Result, effort};
use crate::numeric::quadrature::Outcome;

/// One pass of quadrature over an integral.
#[derive(Clone, Debug)]
pub(super) struct Attempt {
    pub outcome: Outcome,
    pub claim: Claim,
    pub work: u64,
    /// Whether it ended before its work ran out.
    pub is_complete: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Record {
    pub result: Result<Integral>,
    /// The first pass, if a better one was put off.
    pub draft: Option<Attempt>,
    pub steps_taken: u64,
    pub work_allowed: u64,
}

/// Records by the fingerprint of the integral that they answer.
#[derive(Debug, Default)]
pub(crate) struct Memory {
    records: Rc<RefCell<FxHashMap<u128, Record>>>,
    /// Those whose steps have been counted for this holder.
    paid: RefCell<FxHashSet<u128>>,
    has_put_off: Cell<bool>,
}

impl Memory {
    /// The same records for another evaluation. It counts their steps as its own, so sharing saves only time.
    pub fn shared(&self) -> Self {
        Self { records: self.records.clone(), ..Self::default() }
    }

    pub(super) fn recall(&self, key: u128) -> Option<Record> {
        self.records.borrow().get(&key).cloned()
    }

    pub(super) fn pay_for(&self, key: u128, record: &Record) {
        if self.paid.borrow_mut().insert(key) {
            effort::add(record.steps_taken);
        }
    }

    pub(super) fn keep(&self, key: u128, record: Record) {
        self.paid.borrow_mut().insert(key);
        self.records.borrow_mut().insert(key, record);
    }

    /// Notes that a draft has left out work that would give more digits.
    pub fn put_off(&self) {
        self.has_put_off.set(true);
    }

    pub fn has_put_off(&self) -> bool {
        self.has_put_off.get()
    }
}
