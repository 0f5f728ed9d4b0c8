//! Exact sums as whole numbers. Each leaf is multiplied by its common denominator, so no step needs a gcd.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Arithmetic, Scaled};
use crate::base::Rational;
use crate::base::long::to_ubig;
use crate::infer::exact::reduce::Reduced;
use crate::infer::exact::tables::Row;

/// A leaf's weights are `numerators[row][position] × multipliers[row] / denominator`.
pub(super) struct WholeLeaf {
    /// For each of the leaf's rows: an index into [`Integers::numerators`], and one into `multipliers`.
    pub rows: SmallVec<[(u32, u32); 4]>,
    pub multipliers: SmallVec<[UBig; 1]>,
    pub denominator: UBig,
}

/// A number is kept in two machine words until it outgrows them.
pub(in crate::infer::exact) struct Integers<'a> {
    pub(super) model: &'a Reduced<'a>,
    pub(super) numerators: Vec<SmallVec<[UBig; 2]>>,
    pub(super) leaves: Vec<WholeLeaf>,
}

fn parts(fraction: &Rational) -> (UBig, UBig) {
    match fraction.words() {
        Some((numerator, denominator)) => (UBig::from(numerator as u64), UBig::from(denominator as u64)),
        None => (to_ubig(fraction.big().numer()), to_ubig(fraction.big().denom())),
    }
}

fn lcm(a: UBig, b: &UBig) -> UBig {
    if a == *b || (&a % b).is_zero() { a } else { &a / (&a).gcd(b) * b }
}

/// The row's weights over their least common denominator.
fn whole_row(row: &Row) -> (SmallVec<[UBig; 2]>, UBig) {
    let weights: SmallVec<[_; 2]> = row.entries.iter().map(|(_, weight)| parts(weight)).collect();
    let (total, total_denominator) = parts(&row.total);
    let scale =
        weights.iter().fold(total_denominator.clone(), |scale, (_, denominator)| lcm(scale, denominator));
    let mut numerators: SmallVec<_> =
        weights.into_iter().map(|(numerator, denominator)| numerator * (&scale / denominator)).collect();
    let mut denominator = total * (scale / total_denominator);
    if row.total != Rational::ONE {
        let common = numerators.iter().fold(denominator.clone(), |common, numerator: &UBig| {
            if common.is_one() { common } else { common.gcd(numerator) }
        });
        numerators.iter_mut().chain([&mut denominator]).for_each(|number| *number /= &common);
    }
    (numerators, denominator)
}

/// A product taken in pairs, so that long numbers meet only at the end.
pub(super) fn product(mut factors: Vec<UBig>) -> UBig {
    while factors.len() > 1 {
        factors = factors.chunks(2).map(|pair| pair.iter().product()).collect();
    }
    factors.pop().unwrap_or(UBig::ONE)
}

impl<'a> Integers<'a> {
    /// Every row of the model is exact.
    pub fn new(model: &'a Reduced<'a>) -> Self {
        let (mut numerators, mut denominators, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut whole_leaf = |rows: &[u32]| {
            let mut distinct: IndexSet<UBig, FxBuildHasher> = IndexSet::default();
            let mut place = |row: &u32| {
                let whole = *known.entry(*row).or_insert_with(|| {
                    let (own, denominator) = whole_row(&model.rows[*row as usize]);
                    numerators.push(own);
                    denominators.push(denominator);
                    numerators.len() - 1
                });
                (whole as u32, distinct.insert_full(denominators[whole].clone()).0 as u32)
            };
            let rows = rows.iter().map(&mut place).collect();
            let denominator = distinct.iter().fold(UBig::ONE, lcm);
            WholeLeaf {
                rows,
                multipliers: distinct.iter().map(|own| &denominator / own).collect(),
                denominator,
            }
        };
        let leaves = model.leaves.iter().map(|leaf| whole_leaf(&leaf.rows)).collect();
        Self { model, numerators, leaves }
    }

    /// What every sum must be divided by.
    pub fn denominator(&self) -> UBig {
        product(self.leaves.iter().map(|leaf| leaf.denominator.clone()).collect())
    }

    /// The binary logarithm of a leaf's denominator, rounded up a little.
    pub fn denominator_bits(&self, leaf: usize) -> f64 {
        let denominator = &self.leaves[leaf].denominator;
        u64::try_from(denominator)
            .map_or(denominator.bit_len() as f64, |word| (word as f64).log2() * (1.0 + 1e-12))
    }

    /// About how long a leaf's weights are.
    pub fn weight_bits(&self, leaf: usize) -> f64 {
        let first = &self.model.leaves[leaf].entries[0];
        let numerator =
            &self.numerators[self.leaves[leaf].rows[first.row as usize].0 as usize][first.position as usize];
        self.denominator_bits(leaf).max(numerator.bit_len() as f64 - 1.0)
    }
}

impl Arithmetic for Integers<'_> {
    type Cell = UBig;

    fn zero(&self) -> UBig {
        UBig::ZERO
    }

    fn one(&self) -> UBig {
        UBig::ONE
    }

    fn add_product(&self, sum: &mut UBig, a: &UBig, b: &UBig) {
        match () {
            () if a.is_zero() || b.is_zero() => {}
            () if b.is_one() => *sum += a,
            () if a.is_one() => *sum += b,
            () => *sum += a * b,
        }
    }

    fn entries(&self, leaf: usize) -> Option<Scaled<UBig>> {
        let whole = &self.leaves[leaf];
        let weights = self.model.leaves[leaf].entries.iter().map(|entry| {
            let (row, multiplier) = whole.rows[entry.row as usize];
            &self.numerators[row as usize][entry.position as usize] * &whole.multipliers[multiplier as usize]
        });
        Some(Scaled { cells: weights.collect(), exponent: 0 })
    }
}
