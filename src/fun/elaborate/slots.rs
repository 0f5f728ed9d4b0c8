//! The values of variables.
//!
//! A slot holds one value at a time. Only a function value can enter code that is already running, so a call of one
//! puts back, when it ends, whatever it overwrote.

use super::value::Known;
use crate::fun::typed::Slot;

pub(super) struct Slots {
    values: Vec<Known>,
    /// The call that last saved each slot. It is filled in at the first call.
    savers: Vec<u32>,
    saved: Vec<(Slot, Known, u32)>,
    /// The innermost open call, or 0, and how many there have been.
    call: u32,
    calls: u32,
}

/// What a call must restore.
pub(super) struct Frame {
    outer: u32,
    saved: usize,
}

impl Slots {
    pub fn new(count: usize) -> Self {
        Self { values: vec![Known::Unit; count], savers: Vec::new(), saved: Vec::new(), call: 0, calls: 0 }
    }

    pub fn get(&self, slot: Slot) -> &Known {
        &self.values[slot.0 as usize]
    }

    pub fn set(&mut self, slot: Slot, value: Known) {
        let old = std::mem::replace(&mut self.values[slot.0 as usize], value);
        if self.call != 0 && self.savers[slot.0 as usize] != self.call {
            self.saved.push((slot, old, std::mem::replace(&mut self.savers[slot.0 as usize], self.call)));
        }
    }

    pub fn enter(&mut self) -> Frame {
        self.savers.resize(self.values.len(), 0);
        self.calls += 1;
        Frame { outer: std::mem::replace(&mut self.call, self.calls), saved: self.saved.len() }
    }

    pub fn leave(&mut self, frame: Frame) {
        for (slot, value, saver) in self.saved.drain(frame.saved..) {
            (self.values[slot.0 as usize], self.savers[slot.0 as usize]) = (value, saver);
        }
        self.call = frame.outer;
    }
}
