//! A set of nodes from which the earliest can be taken in nearly constant time.

use crate::infer::chains::graph::Id;

#[derive(Clone)]
pub(super) struct Worklist {
    bits: Vec<u64>,
    /// A bit for each word of `bits` that is not 0.
    summary: Vec<u64>,
    /// No word of `summary` before this one has a bit.
    first: usize,
    count: usize,
}

impl Worklist {
    pub fn new(nodes: usize) -> Self {
        Self {
            bits: vec![0; nodes / 64 + 1],
            summary: vec![0; nodes / 4096 + 1],
            first: usize::MAX,
            count: 0,
        }
    }

    #[inline]
    pub fn insert(&mut self, id: Id) {
        let (word, bit) = (id as usize / 64, 1 << (id % 64));
        self.count += usize::from(self.bits[word] & bit == 0);
        self.bits[word] |= bit;
        self.summary[word / 64] |= 1 << (word % 64);
        self.first = self.first.min(word / 64);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Id> {
        let Some(left) = self.count.checked_sub(1) else {
            self.first = usize::MAX;
            return None;
        };
        while self.summary[self.first] == 0 {
            self.first += 1;
        }
        let word = self.first * 64 + self.summary[self.first].trailing_zeros() as usize;
        let bit = self.bits[word].trailing_zeros();
        self.bits[word] &= self.bits[word] - 1;
        if self.bits[word] == 0 {
            self.summary[self.first] &= self.summary[self.first] - 1;
        }
        self.count = left;
        Some(word as Id * 64 + bit)
    }
}
