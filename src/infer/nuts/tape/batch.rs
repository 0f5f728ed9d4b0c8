//! Nodes of one kind that do not depend on each other, evaluated in one loop.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::column::{Column, dot};
use crate::infer::nuts::term::{Function, Real};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kernel {
    Linear,
    /// One long sum, whose one column runs along its terms.
    Total,
    Product,
    Max,
    Call(Function),
    Choice,
    LnSum,
}

#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub kernel: Kernel,
    pub(super) slots: Range<usize>,
    pub(super) columns: Vec<Column>,
    /// For each column, whether the gradient goes on through it.
    pub is_varied: Vec<bool>,
    /// Where its slopes lie among all, column after column. Those of a sum are its coefficients.
    pub(super) slopes: Range<usize>,
    pub(super) offsets: Vec<f64>,
}

impl Batch {
    /// About how many nanoseconds it takes, forward and back.
    pub(super) fn cost(&self) -> usize {
        let per_slope = match self.kernel {
            Kernel::Call(Function::Power(Real(2.0)) | Function::Abs | Function::Step | Function::Wall) => 2,
            Kernel::Call(Function::LnGamma) => 50,
            Kernel::Call(Function::LnTail(_)) => 150,
            Kernel::Call(Function::Softplus) | Kernel::LnSum => 14,
            Kernel::Call(_) => 8,
            _ => 1,
        };
        8 * self.columns.len() + per_slope * self.slopes.len()
    }

    pub(super) fn forward(&self, values: &mut [f64], slopes: &mut [f64], lot: Option<u64>) {
        let (known, results) = values.split_at_mut(self.slots.start);
        let (count, slopes) = (self.slots.len(), &mut slopes[self.slopes.clone()]);
        let results = &mut results[..count];
        match self.kernel {
            Kernel::Linear => {
                results.copy_from_slice(&self.offsets);
                for (column, factors) in self.columns.iter().zip(slopes.chunks_exact(count)) {
                    column
                        .read(known, results.iter_mut().zip(factors), |(sum, factor), x| *sum += factor * x);
                }
            }
            Kernel::Total => {
                results[0] = self.offsets[0];
                self.columns[0].read(known, slopes.iter(), |factor, x| results[0] += factor * x);
            }
            Kernel::Call(function) => self.call(function, known, results, slopes),
            Kernel::Product => {
                let (first, second) = slopes.split_at_mut(count);
                self.columns[0].read(known, second.iter_mut(), |slope, x| *slope = x);
                self.columns[1].read(known, first.iter_mut(), |slope, x| *slope = x);
                results
                    .iter_mut()
                    .zip(first.iter().zip(second))
                    .for_each(|(product, (a, b))| *product = a * *b);
            }
            Kernel::Max | Kernel::Choice | Kernel::LnSum => {
                for (column, operands) in self.columns.iter().zip(slopes.chunks_exact_mut(count)) {
                    column.read(known, operands.iter_mut(), |operand, x| *operand = x);
                }
                for (node, result) in results.iter_mut().enumerate() {
                    let pick = lot.filter(|_| self.kernel == Kernel::LnSum).map(|lot| self.pick(node, lot));
                    *result = self.mix(&mut slopes[node..], count, pick);
                }
            }
        }
    }

    /// Each common function gets a loop of its own, with nothing to decide inside it.
    fn call(&self, function: Function, known: &[f64], results: &mut [f64], slopes: &mut [f64]) {
        macro_rules! each {
            ($function:expr) => {
                self.columns[0].read(known, results.iter_mut().zip(slopes), |(y, slope), x| {
                    [*y, *slope] = $function.at(x)
                })
            };
        }
        match function {
            Function::Power(Real(2.0)) => each!(Function::Power(Real(2.0))),
            Function::Power(Real(-1.0)) => each!(Function::Power(Real(-1.0))),
            Function::Exp => each!(Function::Exp),
            Function::Ln => each!(Function::Ln),
            Function::Softplus => each!(Function::Softplus),
            _ => each!(function),
        }
    }

    /// The column that a lot picks for a node.
    fn pick(&self, node: usize, lot: u64) -> usize {
        FxBuildHasher.hash_one((lot, self.slots.start + node)) as usize % self.columns.len()
    }

    /// Gives one node's value, and puts slopes in place of its operands, which lie a stride apart.
    #[inline(always)]
    fn mix(&self, operands: &mut [f64], stride: usize, pick: Option<usize>) -> f64 {
        let places = || (0..self.columns.len()).map(|column| column * stride);
        let chosen = match (self.kernel, pick) {
            (_, Some(column)) => stride * column,
            (Kernel::Choice, _) => stride * if operands[0] == 0.0 { 2 } else { 1 },
            _ => places().fold(0, |best, place| {
                if operands[place] > operands[best] || operands[best].is_nan() { place } else { best }
            }),
        };
        let value = operands[chosen];
        if self.kernel != Kernel::LnSum || pick.is_some() || !value.is_finite() {
            places().for_each(|place| operands[place] = f64::from(place == chosen));
            return value;
        }
        let mut total = 0.0;
        for place in places() {
            let gap = operands[place] - value;
            operands[place] = if place == chosen {
                1.0
            } else if gap > -40.0 {
                gap.exp()
            } else {
                0.0
            };
            total += operands[place];
        }
        places().for_each(|place| operands[place] *= total.recip());
        value + total.ln()
    }

    pub(super) fn backward(&self, adjoints: &mut [f64], slopes: &[f64]) {
        let (earlier, later) = adjoints.split_at_mut(self.slots.start);
        let (own, slopes) = (&later[..self.slots.len()], &slopes[self.slopes.clone()]);
        if self.kernel == Kernel::Total {
            return self.columns[0].add(earlier, slopes.iter().map(|factor| factor * own[0]));
        }
        let columns = self.columns.iter().zip(slopes.chunks_exact(own.len())).zip(&self.is_varied);
        for ((column, slopes), _) in columns.filter(|(_, is_varied)| **is_varied) {
            match (self.kernel, column) {
                (Kernel::Linear, Column::Shared(slot)) => earlier[*slot] += dot(own, slopes),
                // A branch that is not taken may have no slope.
                _ => column.add(
                    earlier,
                    own.iter().zip(slopes).map(|(a, slope)| if *a == 0.0 { 0.0 } else { a * slope }),
                ),
            }
        }
    }
}
