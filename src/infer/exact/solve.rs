//! Answers one question: finds a plan, predicts its cost, and runs it in the cheapest arithmetic that will do.

use std::sync::atomic::{AtomicU64, Ordering};

use dashu_int::UBig;
use rayon::prelude::*;

use super::arithmetic::Scaled;
use super::arithmetic::doubles::{EachCell, EachTable, Wide};
use super::arithmetic::integers::Integers;
use super::arithmetic::residues::{self, LANES, Lanes, PRIME_BITS, Remainders, Residues};
use super::context::{Context, Technique};
use super::execute::{self, Sums};
use super::plan::{self, Goal, Plan, Source, Width};
use super::reduce::{self, Question, Reduced};
use super::tables::Var;
use crate::base::limits::{self, grouped};
use crate::base::long::to_bigint;
use crate::base::{Error, ErrorKind, Integer, Rational, Result, stack};
use crate::infer::Progress;

/// What a multiplication costs in each arithmetic, in units of one on doubles.
const WIDE_COST: f64 = 5.0;
const BATCH_COST: f64 = 6.0;
/// A greater relative error in a mass leaves too little of it to be an answer.
const WORST_ERROR: f64 = 0.25;
/// See [`Context::is_hurried`].
const HURRIED_WORK: f64 = 2e9;
/// Work below this is not worth starting threads for.
const PARALLEL_WORK: f64 = 2e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Numbers {
    /// Fractions, unless a weight is irrational.
    Fractions,
    /// Fractions, unless a weight is irrational or they would take too long.
    Best,
    Doubles,
}

/// Cells of a table. Exact ones are whole numbers, to be divided by [`Solution::denominator`].
#[derive(Clone)]
pub(super) enum Masses {
    Exact(Vec<Rational>),
    Rounded(Vec<Wide>),
}

impl Masses {
    pub fn is_positive(&self, cell: usize) -> bool {
        match self {
            Self::Exact(cells) => !cells[cell].is_zero(),
            Self::Rounded(cells) => !cells[cell].is_zero(),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Exact(cells) => cells.len(),
            Self::Rounded(cells) => cells.len(),
        }
    }
}

pub(super) struct Solution {
    /// The sum at each combination of the kept variables' states. It is not all zero.
    pub root: Masses,
    /// For each asked variable: its original states that are left, and the stride of each in `root`.
    pub states: Vec<(Vec<u32>, usize)>,
    /// If the variables were asked one by one, the masses of each, up to a factor. `None` where one state is left.
    pub marginals: Vec<Option<Masses>>,
    pub denominator: Rational,
    /// A bound on the relative error of a rounded mass.
    pub error: f64,
    /// The multiplications of one pass.
    pub work: f64,
}

impl Solution {
    /// The state of the asked variable at this position, in a cell of `root`.
    pub fn state(&self, position: usize, cell: usize) -> u32 {
        let (states, stride) = &self.states[position];
        states[cell / stride % states.len()]
    }

    pub fn support(&self) -> impl Iterator<Item = usize> {
        (0..self.root.len()).filter(|cell| self.root.is_positive(*cell))
    }
}

fn too_wide(Width { variables, cells, is_lower_bound }: Width) -> Error {
    let (over, size) = (
        if is_lower_bound { "more than " } else { "" },
        if cells < 1e12 { grouped(cells as u64) } else { format!("{cells:.0e}") },
    );
    let message = format!(
        "the model is too wide to eliminate: the best order found has width {over}{variables}, a table of {over}{size} entries"
    );
    Error::new(ErrorKind::Limit, message)
        .help("make the model smaller or less densely connected, or observe more of it")
}

/// Counts work towards a known total, for the progress bar.
struct Meter<'a> {
    progress: Option<&'a Progress>,
    total: f64,
    done: AtomicU64,
}

impl<'a> Meter<'a> {
    fn new(context: &'a Context, total: f64) -> Self {
        Self { progress: context.progress.as_ref(), total, done: AtomicU64::new(0) }
    }

    fn add(&self, work: f64) {
        let done = self.done.fetch_add(work as u64, Ordering::Relaxed) as f64 + work;
        self.progress.inspect(|progress| progress.report((done / self.total).min(1.0)));
    }
}

/// A plan for a model, with what it will cost.
struct Job<'a> {
    model: &'a Reduced<'a>,
    plan: Plan,
    context: &'a Context,
}

impl Job<'_> {
    /// The multiplications of both passes.
    fn work(&self) -> f64 {
        self.plan.work * if self.plan.probes.is_empty() { 1.0 } else { 3.0 }
    }

    fn fits(&self, cell_bytes: f64, cost: f64) -> bool {
        self.plan.peak_cells() * cell_bytes <= limits::ELIMINATION_BYTES as f64
            && cost <= limits::ELIMINATION_WORK as f64
    }

    fn in_doubles(&self) -> Result<(Vec<Wide>, Vec<Vec<Wide>>)> {
        let meter = Meter::new(self.context, self.work());
        let on_work = |work| meter.add(work);
        if !self.fits(8.0, self.work()) {
            return Err(too_wide(self.plan.width()));
        }
        let widen =
            |cells: Vec<f64>, exponent| cells.into_iter().map(|cell| Wide::new(cell, exponent)).collect();
        if !self.context.chooses(Technique::WideFloats, false)
            && let Some(Sums { root, marginals }) =
                execute::run(&EachTable(self.model), self.model, &self.plan, &on_work)
        {
            return Ok((
                widen(root.cells, root.exponent),
                marginals.into_iter().map(|cells| widen(cells, 0)).collect(),
            ));
        }
        self.context.chooses(Technique::WideFloats, true);
        let sums = self
            .fits(16.0, WIDE_COST * self.work())
            .then(|| execute::run(&EachCell(self.model), self.model, &self.plan, &on_work));
        sums.flatten()
            .map(|sums| (sums.root.cells, sums.marginals))
            .ok_or_else(|| too_wide(self.plan.width()))
    }

    /// Every term is positive, so relative errors only add: one rounding for each operation on a cell's way up and down.
    fn rounding_error(&self) -> f64 {
        let tables = &self.plan.tables;
        let roundings = |table: &plan::Table| match table.source {
            Source::Product(a, b) if !self.plan.probes.is_empty() => {
                2.0 + table.work / table.cells.min(tables[a].cells).min(tables[b].cells)
            }
            Source::Product(..) => 1.0 + table.work / table.cells,
            _ => 4.0,
        };
        let given =
            self.model.leaves.iter().map(|leaf| {
                leaf.rows.iter().map(|row| self.model.rows[*row as usize].error).fold(0.0, f64::max)
            });
        (tables.iter().map(roundings).sum::<f64>() * f64::EPSILON / 2.0 + given.sum::<f64>()).exp_m1()
    }

    /// The cost and the peak bytes in whole numbers, which grow as the leaves are multiplied in.
    fn cost_in_integers(&self, integers: &Integers, total_bits: f64) -> (f64, f64) {
        let (mut words, mut cost, mut largest) =
            (Vec::<f64>::with_capacity(self.plan.tables.len()), 0.0, 0.0_f64);
        let multiplication = |a: f64, b: f64| {
            if a + b < 2.0 { 6.0 } else { 35.0 + a + b + 0.8 * a.max(b) * a.min(b).max(1.0).powf(0.8) }
        };
        let mut all_bytes = 0.0;
        for table in &self.plan.tables {
            words.push(match table.source {
                Source::Dense(leaf) | Source::Sparse(leaf) => integers.weight_bits(leaf) / 64.0,
                Source::Ones => 0.0,
                Source::Product(a, b) => {
                    let (outside, products) =
                        ((total_bits / 64.0 - words[a] - words[b]).max(0.0), table.work - plan::OVERHEAD);
                    let downward = if self.plan.probes.is_empty() {
                        0.0
                    } else {
                        multiplication(outside, words[a]) + multiplication(outside, words[b])
                    };
                    cost += 2.0 * plan::OVERHEAD + products * (multiplication(words[a], words[b]) + downward);
                    let own_words =
                        if self.plan.probes.is_empty() { words[a] + words[b] } else { total_bits / 64.0 };
                    all_bytes += table.cells * (40.0 + 8.0 * (words[a] + words[b]));
                    largest = largest.max(table.cells * (40.0 + 8.0 * own_words));
                    words[a] + words[b]
                }
            });
        }
        (cost, 3.0 * largest + if self.plan.probes.is_empty() { 0.0 } else { all_bytes })
    }

    /// The whole-number sums, or `None` if they would pass the limits. `bits` bounds their length.
    fn in_integers(&self, integers: &Integers, bits: f64) -> Option<Sums<UBig>> {
        let batches = (bits / (PRIME_BITS * LANES as f64)).floor() as usize + 1;
        let results = self.plan.tables[self.plan.tables.len() - 1].cells
            + self.plan.probes.iter().map(|probe| self.plan.tables[*probe].cells).sum::<f64>();
        let words = bits / 64.0 + 1.0;
        // Each result is reduced by a gcd and printed, and with residues it is first put together.
        let finishing = results * words * (100.0 + 2.0 * words);
        let overhead = plan::OVERHEAD * self.plan.tables.len() as f64 / 2.0 * self.work() / self.plan.work;
        let in_residues = batches as f64
            * (BATCH_COST * (self.work() - overhead).max(0.0) + 3.0 * overhead + 2e4)
            + results * words * (150.0 + words)
            + 5.0 * words * words;
        let (in_integers, bytes) = self.cost_in_integers(integers, bits);
        let integers_fit = bytes <= limits::ELIMINATION_BYTES as f64
            && in_integers + finishing <= limits::ELIMINATION_WORK as f64;
        let cell_bytes = size_of::<Lanes>() as f64;
        let residues_fit = self.fits(cell_bytes, in_residues + finishing);
        if results * words * 8.0 > limits::ELIMINATION_BYTES as f64 / 8.0 {
            return None;
        }
        if !(residues_fit
            && self.context.chooses(Technique::Residues, in_residues < 1.5 * in_integers || !integers_fit))
        {
            let meter = Meter::new(self.context, self.work());
            return integers_fit
                .then(|| execute::run(integers, self.model, &self.plan, &|work| meter.add(work)))
                .flatten();
        }

        let (meter, primes, model, plan) = (
            Meter::new(self.context, self.work() * batches as f64),
            residues::primes(batches),
            self.model,
            &self.plan,
        );
        let batch = |moduli: &[_; LANES]| {
            execute::run(&Residues { integers, moduli: *moduli }, model, plan, &|work| meter.add(work))
        };
        let at_once = if in_residues < PARALLEL_WORK {
            1
        } else {
            (limits::ELIMINATION_BYTES as f64 / (plan.peak_cells() * cell_bytes)) as usize
        };
        let sums: Vec<_> = match at_once {
            ..=1 => primes.iter().map(batch).collect::<Option<_>>()?,
            _ => stack::on_all_cores(|| {
                primes
                    .chunks(at_once)
                    .flat_map(|some| some.par_iter().map(batch).collect::<Vec<_>>())
                    .collect::<Option<_>>()
            })?,
        };
        let remainders = Remainders::new(&primes);
        let combine = |table: &dyn Fn(&Sums<Lanes>) -> &[Lanes]| {
            (0..table(&sums[0]).len())
                .map(|cell| remainders.combine(sums.iter().map(|sum| &table(sum)[cell])))
                .collect::<Vec<_>>()
        };
        let marginal = |probe: usize| combine(&|sum| &sum.marginals[probe]);
        let marginals = match plan.probes.len() {
            ..16 => (0..plan.probes.len()).map(marginal).collect(),
            probes => stack::on_all_cores(|| (0..probes).into_par_iter().map(marginal).collect()),
        };
        Some(Sums { root: Scaled { cells: combine(&|sum| &sum.root.cells), exponent: 0 }, marginals })
    }
}

fn whole(cells: Vec<UBig>) -> Masses {
    Masses::Exact(cells.iter().map(|cell| (&Integer::from(to_bigint(cell))).into()).collect())
}

/// `None` if the sum is zero. The asked variables are kept together, or else probed one by one.
pub(super) fn solve(
    question: &Question,
    are_joint: bool,
    numbers: Numbers,
    context: &Context,
) -> Result<Option<Solution>> {
    solve_within(f64::INFINITY, question, are_joint, numbers, context)
}

/// The same, with a `limit` error if the plan has more multiplications than `most_work`.
pub(super) fn solve_within(
    most_work: f64,
    question: &Question,
    are_joint: bool,
    numbers: Numbers,
    context: &Context,
) -> Result<Option<Solution>> {
    let Some(model) = reduce::reduce(question, context) else { return Ok(None) };
    let mut asked: Vec<Var> = model.asked.iter().filter_map(|(variable, _)| *variable).collect();
    asked.sort_unstable();
    asked.dedup();
    let mut is_kept = vec![false; model.sizes.len()];
    asked.iter().for_each(|variable| is_kept[*variable] = are_joint);
    let goal = Goal { model: &model, is_kept: &is_kept, probed: if are_joint { &[] } else { &asked } };

    let is_rational =
        || model.leaves.iter().flat_map(|leaf| &leaf.rows).all(|row| model.rows[*row as usize].error == 0.0);
    let integers = (numbers != Numbers::Doubles && is_rational()).then(|| Integers::new(&model));
    let denominator_bits: f64 = integers
        .iter()
        .flat_map(|whole| (0..model.leaves.len()).map(|leaf| whole.denominator_bits(leaf)))
        .sum();
    let effort = if are_joint { 1.0 } else { 3.0 }
        * (1.0 + (BATCH_COST * denominator_bits / (PRIME_BITS * LANES as f64)).min(100.0));
    let job = Job {
        model: &model,
        plan: plan::search(goal, effort, most_work, context).map_err(too_wide)?,
        context,
    };
    if job.plan.work > most_work {
        return Err(too_wide(job.plan.width()));
    }

    if context.is_hurried && most_work.is_infinite() && job.plan.work > HURRIED_WORK {
        context.gave_up.set(true);
        return Err(too_wide(job.plan.width()));
    }

    let error = job.rounding_error();
    if error > WORST_ERROR {
        let message = "the weights are so small or so large that their product has lost its digits";
        return Err(
            Error::new(ErrorKind::Unsupported, message).help("rescale the data, or use `--engine oracle`")
        );
    }

    // The doubles are cheap, and say how long the whole numbers will be.
    let (root, marginals) = job.in_doubles()?;
    let total = root.iter().fold(Wide::ZERO, |total, cell| total.plus(*cell));
    if total.is_zero() {
        return Ok(None);
    }
    let bits = (denominator_bits + total.ln() / std::f64::consts::LN_2).max(0.0) + 2.0;
    let (root, marginals, denominator): (_, Vec<_>, _) = match integers
        .as_ref()
        .map(|whole| (whole, job.in_integers(whole, bits)))
    {
        Some((integers, Some(sums))) => {
            let denominator = (&Integer::from(to_bigint(&integers.denominator()))).into();
            (whole(sums.root.cells), sums.marginals.into_iter().map(whole).collect(), denominator)
        }
        Some(_) if numbers == Numbers::Fractions => {
            let (digits, Width { variables, .. }) =
                (grouped((bits * std::f64::consts::LOG10_2) as u64), job.plan.width());
            return Err(Error::new(
                ErrorKind::Limit,
                format!("fractions of {digits} digits, in tables of width {variables}, would take too long"),
            )
            .help("use `--float`"));
        }
        _ => (Masses::Rounded(root), marginals.into_iter().map(Masses::Rounded).collect(), Rational::ONE),
    };

    let scope = &job.plan.tables[job.plan.tables.len() - 1].scope;
    let stride = |variable: Var| {
        scope.iter().rev().take_while(|own| **own != variable).map(|own| model.sizes[*own]).product()
    };
    let states =
        model.asked.iter().map(|(variable, states)| (states.clone(), variable.map_or(1, stride))).collect();
    let marginal =
        |(variable, _): &(Option<Var>, _)| marginals.get(asked.binary_search(&(*variable)?).ok()?).cloned();
    Ok(Some(Solution {
        root,
        states,
        marginals: model.asked.iter().map(marginal).collect(),
        denominator,
        error,
        work: job.plan.work,
    }))
}
