//! Orders in which to eliminate variables. Finding the best is NP-hard, so there are several greedy ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashSet;

/// A variable's position among all.
type Var = usize;

/// The attempt that takes the smallest table next.
pub(super) const BY_WEIGHT: usize = 1;

/// No table over more variables than this could be held, so the search does not look closely at any.
pub(super) const WIDEST: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Heuristic {
    /// The order of the program, which suits chains and grids.
    Forward,
    Backward,
    /// The smallest table next.
    Weight,
    /// The fewest new edges next.
    Fill,
    /// The same, with each edge counted as the product of its ends' sizes.
    WeightedFill,
}

impl Heuristic {
    /// The one to use at each attempt. The greedy ones come round again, with different noise.
    pub fn at(attempt: usize) -> Self {
        let greedy = [Self::Weight, Self::Fill, Self::WeightedFill, Self::Fill, Self::WeightedFill];
        match attempt {
            0 => Self::Forward,
            4 => Self::Backward,
            _ => greedy[(attempt - 1) % greedy.len()],
        }
    }
}

struct Search<'a> {
    sizes: &'a [usize],
    neighbours: Vec<FxHashSet<u32>>,
    heuristic: Heuristic,
    steps: u64,
}

impl Search<'_> {
    /// Lower is better.
    fn score(&mut self, variable: Var) -> f64 {
        if self.neighbours[variable].len() > WIDEST {
            return f64::INFINITY;
        }
        let around: smallvec::SmallVec<[u32; 16]> = self.neighbours[variable].iter().copied().collect();
        let size = |other: u32| self.sizes[other as usize] as f64;
        let cells: f64 = around.iter().map(|other| size(*other)).product();
        self.steps += 4 + around.len() as u64;
        if self.heuristic == Heuristic::Weight {
            return cells;
        }
        let mut fill = 0.0;
        for (position, &a) in around.iter().enumerate() {
            for &b in around[..position].iter().filter(|b| !self.neighbours[a as usize].contains(b)) {
                fill += if self.heuristic == Heuristic::Fill { 1.0 } else { size(a) * size(b) };
            }
        }
        self.steps += (around.len() * around.len() / 2) as u64;
        fill + cells.log2() / 1024.0
    }

    /// Joins the variable's neighbours to each other, and returns the variables whose scores may have changed.
    fn eliminate(&mut self, variable: Var) -> Vec<u32> {
        let mut changed: Vec<_> = std::mem::take(&mut self.neighbours[variable]).into_iter().collect();
        let count = changed.len();
        for position in 0..count {
            let a = changed[position];
            self.neighbours[a as usize].remove(&(variable as u32));
            for earlier in 0..position {
                let b = changed[earlier];
                if self.neighbours[a as usize].insert(b)
                    && self.neighbours[b as usize].insert(a)
                    && self.heuristic != Heuristic::Weight
                {
                    let (ours, theirs) = (&self.neighbours[a as usize], &self.neighbours[b as usize]);
                    self.steps += ours.len().min(theirs.len()) as u64;
                    changed.extend(ours.intersection(theirs));
                }
            }
        }
        self.steps += (count * count / 2) as u64;
        changed.sort_unstable();
        changed.dedup();
        changed
    }
}

/// An order of all the variables that are not kept, or `None` if it runs into a table that is far too wide.
/// The second result measures the work done.
pub(super) fn find<'a>(
    sizes: &[usize],
    scopes: impl Iterator<Item = &'a [Var]>,
    is_kept: &[bool],
    attempt: usize,
) -> (Option<Vec<Var>>, u64) {
    let (count, heuristic) = (sizes.len(), Heuristic::at(attempt));
    let eliminated = (0..count).filter(|variable| !is_kept[*variable]);
    match heuristic {
        Heuristic::Forward => return (Some(eliminated.collect()), 0),
        Heuristic::Backward => return (Some(eliminated.rev().collect()), 0),
        _ => {}
    }
    let mut search =
        Search { sizes, neighbours: vec![FxHashSet::default(); count], heuristic, steps: 20 * count as u64 };
    for scope in scopes {
        scope
            .iter()
            .for_each(|a| search.neighbours[*a].extend(scope.iter().filter(|b| *b != a).map(|b| *b as u32)));
    }
    let mut random = Xoshiro256PlusPlus::seed_from_u64(attempt as u64);
    let noise = if attempt < 5 { 0.0 } else { [0.05, 0.3, 0.8][attempt % 3] };
    let bias: Vec<f64> = (0..count).map(|_| 1.0 + noise * random.random::<f64>()).collect();
    // A score is never negative, so its bits sort as it does.
    let rank = |search: &mut Search, variable: Var| (search.score(variable) * bias[variable]).to_bits();
    let mut ranks: Vec<_> =
        (0..count).map(|variable| (!is_kept[variable]).then(|| rank(&mut search, variable))).collect();
    let mut heap: BinaryHeap<_> =
        eliminated.filter_map(|variable| Some(Reverse((ranks[variable]?, variable)))).collect();
    let mut order = Vec::with_capacity(count);
    while let Some(Reverse((popped, variable))) = heap.pop() {
        if ranks[variable] != Some(popped) {
            continue;
        }
        if f64::from_bits(popped).is_infinite() {
            return (None, search.steps);
        }
        ranks[variable] = None;
        order.push(variable);
        for other in search.eliminate(variable).into_iter().map(|other| other as usize) {
            if let Some(old) = ranks[other] {
                let new = rank(&mut search, other);
                ranks[other] = Some(new);
                heap.extend((new != old).then_some(Reverse((new, other))));
            }
        }
    }
    (Some(order), search.steps)
}
