//! Where to ask about a number: at its atoms, between them, at the ends of its support, beyond them, and in its bulk.
//!
//! Each point is a short binary fraction, so that doubles hold it exactly.

use rustc_hash::FxHashMap;

use super::question::Question;
use super::truth::{Scalar, value_of};
use crate::base::{BaseType, Operator, Rational, Type};
use crate::formats::export::tree::{Expression, Form, Statement, Structure, Tree};
use crate::infer::answer::{Marginal, Row};
use crate::numeric::incomplete::Tails;

/// The quantiles of each sample that are followed through the program.
const LEVELS: [f64; 3] = [0.12, 0.55, 0.93];
const MOST_LANDMARKS: usize = 12;
const MOST_POINTS: usize = 9;
const MOST_QUANTILES: usize = 3;
/// A level nearer than this to 0 or 1, or a jump smaller than this, has no quantile that rounding would spare.
const LEAST_LEVEL: f64 = 1e-3;

/// Some values of each variable, in doubles: where its samples end or are typical, and where it meets a constant.
#[derive(Default)]
struct Landmarks<'t>(FxHashMap<&'t str, Vec<f64>>);

fn tidy(mut values: Vec<f64>) -> Vec<f64> {
    values.retain(|value| value.is_finite());
    values.iter_mut().for_each(|value| *value += 0.0);
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// So many of them, evenly spaced, with the first and the last.
fn thinned<T: Clone>(values: Vec<T>, most: usize) -> Vec<T> {
    match values.len() <= most {
        true => values,
        false => (0..most).map(|step| values[step * (values.len() - 1) / (most - 1)].clone()).collect(),
    }
}

impl<'t> Landmarks<'t> {
    fn of(&mut self, expression: &'t Expression) -> Vec<f64> {
        let parts: Vec<_> = expression.children().into_iter().map(|child| self.of(child)).collect();
        let values = match &expression.form {
            Form::Constant { value } => vec![value.to_f64()],
            Form::Variable { name } => self.0.get(&**name).cloned().unwrap_or_default(),
            Form::Select { .. } | Form::If { .. } => parts[1..].concat(),
            Form::Apply { operands, .. } if expression.r#type == BaseType::Bool => {
                if let [left, right] = &operands[..]
                    && let Some((known, threshold)) =
                        left.variable().and_then(|name| self.0.get_mut(name)).zip(right.number())
                {
                    known.push(threshold);
                }
                Vec::new()
            }
            Form::Apply { operator, .. } => {
                // Shorter lists start again, so that a constant meets every value.
                let count = if parts.iter().any(Vec::is_empty) {
                    0
                } else {
                    parts.iter().map(Vec::len).max().unwrap_or(0)
                };
                let operands = |at: usize| parts.iter().map(|part| part[at % part.len()]).collect::<Vec<_>>();
                let gives_int = expression.r#type == BaseType::Int;
                let images = (0..count).filter_map(|at| operator.on_doubles(&operands(at), gives_int));
                images
                    .chain(matches!(operator, Operator::Abs | Operator::Pown | Operator::Exp).then_some(0.0))
                    .collect()
            }
        };
        thinned(tidy(values), MOST_LANDMARKS)
    }

    fn follow(&mut self, body: &'t [Statement]) {
        for statement in body {
            match statement {
                Statement::Let { target, value } => {
                    let values = self.of(value);
                    self.0.insert(&target.name, values);
                }
                Statement::Sample { target, family, parameters } => {
                    let typical =
                        |parameter| Some(self.of(parameter)).and_then(|all| all.get(all.len() / 2).copied());
                    let parameters = parameters.iter().map(typical).collect::<Option<Vec<_>>>();
                    let values = parameters.filter(|values| family.takes_doubles(values)).map(|parameters| {
                        let quantile =
                            |level: f64| family.quantile(&parameters, Tails::in_ratio(level, 1.0 - level));
                        family
                            .support_in_doubles(&parameters)
                            .into_iter()
                            .flatten()
                            .chain(LEVELS.map(quantile))
                            .collect()
                    });
                    self.0.insert(&target.name, values.unwrap_or_default());
                }
                Statement::Observe { value } | Statement::Score { value } => drop(self.of(value)),
                Statement::Branch { targets, then, r#else, .. } => {
                    self.follow(&then.body);
                    self.follow(&r#else.body);
                    for (target, (yes, no)) in targets.iter().zip(then.results.iter().zip(&r#else.results)) {
                        let values = [self.of(yes), self.of(no)].concat();
                        self.0.insert(&target.name, values);
                    }
                }
            }
        }
    }
}

fn is_short(value: f64) -> bool {
    value == 0.0 || value.is_normal() && value.to_bits().trailing_zeros() >= 20
}

/// The shortest binary fraction within this distance.
fn shortened(value: f64, slack: f64) -> f64 {
    let unit = slack.log2().floor().exp2();
    if unit.is_normal() { (value / unit).round() * unit } else { value }
}

fn short_value(row: &Row) -> Option<f64> {
    let exact = value_of(row)?;
    Some(exact.to_f64()).filter(|value| is_short(*value) && Rational::from_f64(*value) == Some(exact))
}

fn on_lattice(rows: &[Row], is_cut_off: bool) -> Vec<f64> {
    let values: Vec<_> = rows.iter().filter_map(value_of).map(|value| value.to_f64()).collect();
    let by_probability =
        |a: &usize, b: &usize| rows[*a].probability.float.total_cmp(&rows[*b].probability.float);
    let Some(mode) = (0..values.len()).max_by(by_probability) else { return Vec::new() };
    let last = values.len() - 1;
    // The gap above a value, or below the last.
    let gap =
        |at: usize| if last == 0 { 1.0 } else { values[at.min(last - 1) + 1] - values[at.min(last - 1)] };
    let off = |at: usize, gaps: f64| shortened(values[at] + gaps * gap(at), gap(at) / 8.0);
    let is_plain = |at: &usize| !is_cut_off || rows[*at].probability.float > 1e-6;
    let atoms = [0, mode.saturating_sub(1), mode, last.min(mode + 1), last].into_iter().filter(is_plain);
    let others =
        [(0, -1.0), (0, -0.5), (mode, 0.5), (mode.saturating_sub(1), 0.25), (last, 0.5), (last, 1.0)];
    let others = others.into_iter().filter(|(at, _)| is_plain(at)).map(|(at, gaps)| off(at, gaps));
    tidy(atoms.filter_map(|at| short_value(&rows[at])).chain(others).collect())
}

fn on_continuum(tree: &Tree, marginal: &Marginal) -> Vec<f64> {
    let mut landmarks = Landmarks::default();
    landmarks.follow(&tree.body);
    let Some(Structure::Scalar(result)) = tree.marginals.first().map(|only| &only.value) else {
        return Vec::new();
    };
    let mean = marginal.mean.as_ref().map(|mean| mean.float);
    let rough = tidy(landmarks.of(result).into_iter().chain(mean).collect());
    let Some((&first, &last)) = rough.first().zip(rough.last()) else { return Vec::new() };
    let width = if first < last { last - first } else { 1.0 };
    let short = |(at, &value): (usize, &f64)| {
        let neighbours = [at.checked_sub(1), Some(at + 1)].into_iter().filter_map(|near| rough.get(near?));
        let gap = neighbours.map(|near| (near - value).abs()).fold(width, f64::min);
        if is_short(value) { value } else { shortened(value, gap.max(width / 1024.0) / 4.0) }
    };
    let inner = thinned(tidy(rough.iter().enumerate().map(short).collect()), MOST_POINTS - 2);
    let outer = [first - width / 2.0, last + width / 2.0].map(|value| shortened(value, width / 4.0));
    tidy(
        inner.into_iter().chain(outer).chain(marginal.atoms.iter().filter_map(short_value).take(3)).collect(),
    )
}

/// A level whose one quantile is this point: the middle of its jump, or else the cdf where that rises.
fn quantile(scalar: Scalar, point: &Rational, jump: Option<f64>) -> Option<Question> {
    let level = scalar.probability(Operator::LessEqual, point)?.float - jump.unwrap_or(0.0) / 2.0;
    let is_sharp = || match jump {
        Some(jump) => jump > LEAST_LEVEL,
        None => scalar.density(point).is_some_and(|density| density.float > 0.0),
    };
    ((LEAST_LEVEL..1.0 - LEAST_LEVEL).contains(&level) && is_sharp())
        .then(|| Question::Quantile { level, answer: point.clone() })
}

/// The questions about a result that is one number. Quantiles take work to pose, so they may be left out.
pub(super) fn questions(
    tree: &Tree,
    marginal: &Marginal,
    scalar: Scalar,
    with_quantiles: bool,
) -> Vec<Question> {
    let (points, atoms) = match &marginal.masses {
        Some(rows) => (on_lattice(rows, marginal.is_cut_off), rows),
        None => (on_continuum(tree, marginal), &marginal.atoms),
    };
    let moments = [(Question::Mean, &marginal.mean), (Question::Variance, &marginal.variance)];
    let mut questions: Vec<_> =
        moments.into_iter().filter(|(_, figure)| figure.is_some()).map(|(ask, _)| ask).collect();
    let (has_density, mut quantiles) =
        (marginal.masses.is_none() && marginal.ty == Type::Base(BaseType::Real), Vec::new());
    for point in points.into_iter().filter_map(Rational::from_f64) {
        let jump =
            atoms.iter().find(|row| value_of(row).as_ref() == Some(&point)).map(|row| row.probability.float);
        let local = if jump.is_none() && has_density { Question::Density } else { Question::Mass };
        questions.extend([local, Question::Cdf, Question::Tail].map(|ask| ask(point.clone())));
        if with_quantiles && (jump.is_some() || has_density) {
            quantiles.extend(quantile(scalar, &point, jump));
        }
    }
    questions.into_iter().chain(thinned(quantiles, MOST_QUANTILES)).collect()
}
