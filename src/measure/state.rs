//! States: finite maps from variables to values, the points that programs' measures live on.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::FxBuildHasher;

/// A finite map that hashes in constant time, since every combinator hashes every point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct State<K, V> {
    /// The wrapping sum of the entries' hashes. It comes first so that unequal states compare at once.
    digest: u64,
    /// Sorted by key. Programs mostly add at the back and drop near either end.
    entries: VecDeque<(K, V)>,
}

impl<K: Copy + Ord + Hash, V: Hash> State<K, V> {
    pub fn empty() -> Self {
        Self { digest: 0, entries: VecDeque::new() }
    }

    fn position(&self, key: K) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&key, |(key, _)| *key)
    }

    /// Binds a key, unless it is bound already.
    pub fn add(mut self, key: K, value: V) -> Self {
        if let Err(position) = self.position(key) {
            self.digest = self.digest.wrapping_add(digest(key, &value));
            self.entries.insert(position, (key, value));
        }
        self
    }

    pub fn get(&self, key: K) -> Option<&V> {
        self.position(key).ok().map(|position| &self.entries[position].1)
    }

    /// The value of a key that a well-typed program has bound.
    pub fn lookup(&self, key: K) -> &V {
        self.get(key).expect("a well-typed program binds a variable before it uses it")
    }

    /// Removes those of the keys that are bound.
    pub fn drop(mut self, keys: impl IntoIterator<Item = K>) -> Self {
        for key in keys {
            if let Some((key, value)) = self.position(key).ok().and_then(|at| self.entries.remove(at)) {
                self.digest = self.digest.wrapping_sub(digest(key, &value));
            }
        }
        self
    }

    pub fn map(&self, mut image: impl FnMut(&V) -> V) -> Self {
        self.iter().map(|(key, value)| (key, image(value))).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        self.entries.iter().map(|(key, value)| (*key, value))
    }
}

/// The fast hash is nearly linear, so sums of it would collide without the final scramble.
fn digest(key: impl Hash, value: &impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one((key, value));
    let product = u128::from(hash) * u128::from(hash ^ 0x9e37_79b9_7f4a_7c15);
    (product >> 64) as u64 ^ product as u64
}

impl<K, V> Hash for State<K, V> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.digest.hash(hasher);
    }
}

impl<K: Copy + Ord + Hash, V: Hash> FromIterator<(K, V)> for State<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        entries.into_iter().fold(Self::empty(), |state, (key, value)| state.add(key, value))
    }
}
