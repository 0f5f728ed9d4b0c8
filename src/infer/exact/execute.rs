//! Runs a plan in one arithmetic.

use smallvec::SmallVec;

use super::arithmetic::{Arithmetic, Scaled};
use super::plan::{Plan, Source};
use super::reduce::Reduced;
use super::tables::{Var, advance};

/// The innermost loop covers about this many products, from a list of offsets made once.
const BLOCK: usize = 256;

/// The last table of a plan, and the marginal of each probed variable up to a factor of its own.
pub(super) struct Sums<C> {
    pub root: Scaled<C>,
    pub marginals: Vec<Vec<C>>,
}

/// Offsets into the result and the two operands.
type Offsets = [usize; 3];

/// A variable of a product, with its stride in each of the three tables.
#[derive(Clone, Copy)]
struct Dimension {
    size: usize,
    strides: Offsets,
}

fn shifted(offsets: Offsets, by: Offsets, times: usize) -> Offsets {
    [offsets[0] + times * by[0], offsets[1] + times * by[1], offsets[2] + times * by[2]]
}

/// The variables of three scopes, in the order of the largest table so that it is read straight through.
fn dimensions(scopes: [&[Var]; 3], sizes: &[usize]) -> SmallVec<[Dimension; 6]> {
    let mut tables = [0, 1, 2];
    tables.sort_by_key(|table| {
        std::cmp::Reverse(scopes[*table].iter().map(|variable| sizes[*variable]).product::<usize>())
    });
    let mut found: SmallVec<[(Var, Dimension); 6]> = SmallVec::new();
    for table in tables {
        let mut stride = 1;
        for &variable in scopes[table].iter().rev() {
            let position = found.iter().position(|(own, _)| *own == variable).unwrap_or_else(|| {
                found.push((variable, Dimension { size: sizes[variable], strides: [0; 3] }));
                found.len() - 1
            });
            found[position].1.strides[table] = stride;
            stride *= sizes[variable];
        }
    }
    found.into_iter().rev().map(|(_, dimension)| dimension).collect()
}

/// Calls `visit` with each start of the inner block, and the block's offsets from there.
fn for_each_block(
    dimensions: &[Dimension],
    block: &mut Vec<Offsets>,
    mut visit: impl FnMut(Offsets, &[Offsets]),
) {
    let mut outer = dimensions;
    block.clear();
    block.push([0; 3]);
    while let Some((last, rest)) =
        outer.split_last().filter(|(last, _)| block.len() < 8 || block.len() * last.size <= BLOCK)
    {
        let length = block.len();
        (length..length * last.size)
            .for_each(|index| block.push(shifted(block[index - length], last.strides, 1)));
        outer = rest;
    }
    let mut states: SmallVec<[usize; 6]> = SmallVec::from_elem(0, outer.len());
    loop {
        visit(
            outer
                .iter()
                .zip(&states)
                .fold([0; 3], |start, (dimension, state)| shifted(start, dimension.strides, *state)),
            block,
        );
        if advance(&mut states, |dimension| outer[dimension].size).is_none() {
            return;
        }
    }
}

struct Run<'a, A: Arithmetic> {
    arithmetic: &'a A,
    model: &'a Reduced<'a>,
    plan: &'a Plan,
    block: Vec<Offsets>,
    on_work: &'a (dyn Fn(f64) + Sync),
}

impl<A: Arithmetic> Run<'_, A> {
    /// A table that is not a product. For a sparse leaf, these are its positive cells only.
    fn given(&self, table: usize) -> Option<Scaled<A::Cell>> {
        let cells = self.plan.tables[table].cells as usize;
        Some(match self.plan.tables[table].source {
            Source::Sparse(leaf) => self.arithmetic.entries(leaf)?,
            Source::Dense(leaf) => {
                let (Scaled { cells: weights, exponent }, entries) =
                    (self.arithmetic.entries(leaf)?, &self.model.leaves[leaf].entries);
                let (mut dense, one) = (vec![self.arithmetic.zero(); cells], self.arithmetic.one());
                entries.iter().zip(&weights).for_each(|(entry, weight)| {
                    self.arithmetic.add_product(&mut dense[entry.offset], weight, &one)
                });
                Scaled { cells: dense, exponent }
            }
            _ => Scaled { cells: vec![self.arithmetic.one(); cells], exponent: 0 },
        })
    }

    /// The product of two tables, summed down to the scope of `target`. Each is given as its place in the plan.
    fn contract(
        &mut self,
        target: usize,
        (first, a): (usize, &Scaled<A::Cell>),
        (second, b): (usize, &Scaled<A::Cell>),
    ) -> Option<Scaled<A::Cell>> {
        let (tables, arithmetic) = (&self.plan.tables, self.arithmetic);
        let mut dimensions =
            dimensions([target, first, second].map(|table| &tables[table].scope[..]), &self.model.sizes);
        let mut sum = vec![arithmetic.zero(); tables[target].cells as usize];
        let (left, right) = (&a.cells[..], &b.cells[..]);
        if let Source::Sparse(leaf) = tables[first].source {
            let own: SmallVec<[Dimension; 6]> =
                dimensions.iter().copied().filter(|dimension| dimension.strides[1] > 0).collect();
            dimensions.retain(|dimension| dimension.strides[1] == 0);
            let place = |offset: usize| {
                own.iter().fold([0; 3], |at, d| shifted(at, d.strides, offset / d.strides[1] % d.size))
            };
            let places: Vec<_> =
                self.model.leaves[leaf].entries.iter().map(|entry| place(entry.offset)).collect();
            for_each_block(&dimensions, &mut self.block, |start, block| {
                for (place, weight) in places.iter().zip(left) {
                    let (sum, right) = (&mut sum[start[0] + place[0]..], &right[start[2] + place[2]..]);
                    block.iter().for_each(|[to, _, from]| {
                        arithmetic.add_product(&mut sum[*to], weight, &right[*from])
                    });
                }
            });
        } else {
            for_each_block(&dimensions, &mut self.block, |start, block| {
                let (sum, left, right) = (&mut sum[start[0]..], &left[start[1]..], &right[start[2]..]);
                block
                    .iter()
                    .for_each(|[to, x, y]| arithmetic.add_product(&mut sum[*to], &left[*x], &right[*y]));
            });
        }
        let exponent = a.exponent + b.exponent + arithmetic.rescale(&mut sum)?;
        Some(Scaled { cells: sum, exponent })
    }
}

/// `None` if the arithmetic runs out of range. `on_work` is told of the work as it is done.
pub(super) fn run<A: Arithmetic>(
    arithmetic: &A,
    model: &Reduced,
    plan: &Plan,
    on_work: &(dyn Fn(f64) + Sync),
) -> Option<Sums<A::Cell>> {
    let mut run = Run { arithmetic, model, plan, block: Vec::new(), on_work };
    let mut values: Vec<Option<Scaled<A::Cell>>> = plan.tables.iter().map(|_| None).collect();
    let mut is_probed = vec![false; plan.tables.len()];
    plan.probes.iter().for_each(|probe| is_probed[*probe] = true);
    let (mut unreported, step) = (0.0, plan.work / 256.0);
    let mut report = |run: &Run<A>, work: f64| {
        unreported += work;
        if unreported > step {
            (run.on_work)(std::mem::take(&mut unreported));
        }
    };
    let operand = |run: &Run<A>, values: &mut [Option<Scaled<A::Cell>>], table: usize| {
        values[table].take().or_else(|| run.given(table))
    };

    for (index, table) in plan.tables.iter().enumerate() {
        let Source::Product(first, second) = table.source else { continue };
        let (a, b) = (operand(&run, &mut values, first)?, operand(&run, &mut values, second)?);
        values[index] = Some(run.contract(index, (first, &a), (second, &b))?);
        is_probed[index] = is_probed[first] || is_probed[second];
        // Each operand is needed again to pass down to the other.
        (values[first], values[second]) = (is_probed[second].then_some(a), is_probed[first].then_some(b));
        report(&run, table.work);
    }
    let last = plan.tables.len() - 1;
    let root = operand(&run, &mut values, last)?;

    // The sum is linear in each table, and its coefficients are the product of all the others.
    let mut outside: Vec<Option<Scaled<A::Cell>>> = plan.tables.iter().map(|_| None).collect();
    outside[last] = Some(Scaled { cells: vec![arithmetic.one(); root.cells.len()], exponent: 0 });
    for (index, table) in plan.tables.iter().enumerate().rev() {
        let (Source::Product(first, second), true) = (table.source, is_probed[index]) else { continue };
        let above = outside[index].take()?;
        for (target, other) in
            [(first, second), (second, first)].into_iter().filter(|(target, _)| is_probed[*target])
        {
            let sibling = values[other].take()?;
            outside[target] = Some(run.contract(target, (other, &sibling), (index, &above))?);
            report(&run, table.work);
        }
    }
    let marginals =
        plan.probes.iter().map(|probe| Some(outside[*probe].take()?.cells)).collect::<Option<_>>()?;
    Some(Sums { root, marginals })
}
