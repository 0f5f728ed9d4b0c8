//! Integrates linear-Gaussian latents out of the log density, which leaves no funnel between them and their spreads.
//!
//! It works on weighted squares of lines and never expands them, so a large offset costs no digits.

mod compress;
mod line;

use std::collections::BTreeMap;

use super::lower::{Bell, Parts};
use super::term::{Store, Term};
use crate::infer::order;
pub(super) use compress::compress;
use line::Line;

/// The nodes that it may add: so many, and so many more for each latent in each bell.
const MOST_NODES: [usize; 2] = [600, 20];
/// Stands in for a precision of 0, where every slope may vanish.
const LEAST_PRECISION: f64 = 1e-140;

/// A latent's Gaussian law, given those that are left and those that are summed out after it.
#[derive(Clone, Copy)]
pub(super) struct Conditional<'s> {
    pub mean: Term<'s>,
    pub precision: Term<'s>,
}

/// The bell of `slope · x + line`, for the latent `x` that is being summed out.
struct Row<'s> {
    precision: Term<'s>,
    slope: Term<'s>,
    line: Line<'s>,
}

/// One row of slope 1 that has all the dependence on the latent. What is left over goes to `leave`.
fn merged<'s>(rows: &[Row<'s>], leave: &mut impl FnMut(Term<'s>, Line<'s>)) -> Row<'s> {
    let is_sure = rows.iter().any(|row| row.slope.constant().is_some());
    let precision = Term::sum(rows.iter().map(|row| row.precision * row.slope.power(2.0)))
        + if is_sure { 0.0 } else { LEAST_PRECISION };
    let total =
        Line::combination(&rows.iter().map(|row| (&row.line, row.precision * row.slope)).collect::<Vec<_>>());
    let line = Line::combination(&[(&total, precision.power(-1.0))]);
    match rows {
        [_] if is_sure => {}
        [a, b] if is_sure => {
            leave(
                a.precision * (b.precision / precision),
                Line::combination(&[(&b.line, a.slope), (&a.line, -b.slope)]),
            );
        }
        _ => rows.iter().for_each(|row| {
            leave(row.precision, Line::combination(&[(&row.line, Term::ONE), (&line, -row.slope)]))
        }),
    }
    Row { precision, slope: Term::ONE, line }
}

/// Rows on the fewest other latents are merged first, so that what they leave over is soon rid of all.
fn pivot<'s>(
    latent: usize,
    bucket: Vec<(Term<'s>, Line<'s>)>,
    leave: &mut impl FnMut(Term<'s>, Line<'s>),
) -> Option<Row<'s>> {
    let mut groups = BTreeMap::<_, Vec<Row>>::new();
    for (precision, mut line) in bucket {
        let slope = line.slopes.remove(line.slopes.iter().position(|(other, _)| *other == latent)?).1;
        let others: Vec<_> = line.slopes.iter().map(|(other, _)| *other).collect();
        groups.entry((others.len(), others)).or_default().push(Row { precision, slope, line });
    }
    let mut so_far: Option<Row> = None;
    for mut rows in groups.into_values() {
        let row = if rows.len() > 1 { merged(&rows, leave) } else { rows.pop()? };
        so_far = Some(match so_far {
            Some(before) => merged(&[before, row], leave),
            None => row,
        });
    }
    so_far.map(|row| if row.slope == Term::ONE { row } else { merged(&[row], leave) })
}

fn eliminated<'s>(
    store: &'s Store,
    parts: &Parts<'s>,
) -> Option<(Vec<Option<Conditional<'s>>>, Vec<Bell<'s>>)> {
    let (is_free, lines) = line::lines(store, parts)?;
    let scopes: Vec<Vec<_>> =
        lines.iter().map(|line| line.slopes.iter().map(|(latent, _)| *latent).collect()).collect();
    let most_nodes = store.len() + MOST_NODES[0] + MOST_NODES[1] * scopes.iter().map(Vec::len).sum::<usize>();
    let is_kept: Vec<_> = is_free.iter().map(|is_free| !is_free).collect();
    let order =
        order::find(&vec![2; is_free.len()], scopes.iter().map(Vec::as_slice), &is_kept, order::BY_WEIGHT)
            .0?;
    let (mut ranks, mut buckets, mut bells) =
        (vec![0; is_free.len()], vec![Vec::new(); order.len()], Vec::new());
    order.iter().enumerate().for_each(|(rank, latent)| ranks[*latent] = rank);
    let mut place = |buckets: &mut [Vec<_>], precision, line: Line<'s>| match line
        .slopes
        .iter()
        .map(|(latent, _)| ranks[*latent])
        .min()
    {
        Some(rank) => buckets[rank].push((precision, line)),
        None => bells.push(Bell { precision, residual: line.rest }),
    };
    parts.bells.iter().zip(lines).for_each(|(bell, line)| place(&mut buckets, bell.precision, line));
    let mut conditionals = vec![None; is_free.len()];
    for (rank, &latent) in order.iter().enumerate() {
        let bucket = std::mem::take(&mut buckets[rank]);
        let Row { precision, line, .. } =
            pivot(latent, bucket, &mut |precision, line| place(&mut buckets, precision, line))?;
        if store.len() > most_nodes {
            return None;
        }
        conditionals[latent] = Some((precision, line));
    }
    let conditional = |(precision, line): (Term<'s>, Line<'s>)| {
        let multiples = line.slopes.iter().map(|(other, slope)| *slope * parts.latents[*other].term);
        Conditional { mean: -Term::sum(multiples.chain([line.rest])), precision }
    };
    Some((conditionals.into_iter().map(|found| found.map(conditional)).collect(), bells))
}

/// For each latent, its conditional if it was summed out. None is if that would make the density much dearer.
pub(super) fn sum_out<'s>(store: &'s Store, parts: &mut Parts<'s>) -> Vec<Option<Conditional<'s>>> {
    let Some((conditionals, bells)) = eliminated(store, parts) else {
        return vec![None; parts.latents.len()];
    };
    parts.bells = bells;
    parts.weights.extend(conditionals.iter().flatten().map(|conditional| conditional.precision.ln() * -0.5));
    conditionals
}
