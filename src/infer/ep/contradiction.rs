//! Whether the linear observations without noise contradict each other, which messages only show by never settling.
//!
//! It is Fourier and Motzkin's elimination. Whatever is left out, for being no line or for taking too long, can only
//! hide a contradiction, and never make one.

use std::collections::BTreeMap;

use super::family::{Family, Var};
use super::lower::form::Affine;
use super::model::{Factor, Outcome, Region, Scope, gaussian};

/// The terms that may be handled in all.
const MOST_WORK: usize = 400_000;
/// The two sides of this many regions that are outsides are tried in every combination.
const MOST_OUTSIDES: usize = 4;
/// The share of the constants that went into a bound by which rounding may have moved it.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Finding {
    None,
    /// At most an edge is left, and whether that has mass depends on rounding or on whether it is included.
    NoRoom,
    Contradiction,
}

/// `sum ≥ 0`
#[derive(Clone)]
struct Bound {
    sum: Affine,
    /// The size of the constants that went into it.
    size: f64,
    /// Whether it follows in part from an inequality, and whether from an observed equation.
    has_inequality: bool,
    has_equation: bool,
}

impl Bound {
    /// That `sign · (sum − level)` is not negative.
    fn new(mut sum: Affine, sign: f64, level: f64, outcome: Outcome) -> Self {
        let size = sum.constant.abs() + level.abs();
        sum.constant -= level;
        sum.scale(sign);
        sum.gather();
        Self {
            sum,
            size,
            has_inequality: matches!(outcome, Outcome::In(_)),
            has_equation: outcome == Outcome::Zero,
        }
    }

    /// What follows from a lower and an upper bound on the last variable of both.
    fn with(&self, other: &Self) -> Self {
        let [(mut sum, size), (rest, other_size)] = [self, other].map(|bound| {
            let mut sum = bound.sum.clone();
            let factor = sum.terms.pop().map_or(1.0, |last| last.1.abs().recip());
            sum.scale(factor);
            (sum, bound.size * factor)
        });
        sum.add(rest);
        sum.gather();
        Self {
            sum,
            size: size + other_size,
            has_inequality: self.has_inequality || other.has_inequality,
            has_equation: self.has_equation || other.has_equation,
        }
    }

    /// For one without variables. `has_atoms` says that an edge may have mass.
    fn finding(&self, has_atoms: bool) -> Finding {
        match self.sum.constant {
            slack if slack < -ROUNDING * self.size => Finding::Contradiction,
            0.0 if self.has_inequality && !self.has_equation && !has_atoms => Finding::Contradiction,
            slack if slack <= 0.0 && self.has_inequality => Finding::NoRoom,
            _ => Finding::None,
        }
    }
}

fn eliminate(mut fresh: Vec<Bound>, has_atoms: bool, mut work_left: usize) -> Finding {
    let (mut waiting, mut finding) = (BTreeMap::<Var, [Vec<Bound>; 2]>::new(), Finding::None);
    loop {
        for bound in fresh.drain(..) {
            match bound.sum.terms.last() {
                Some(&(last, factor)) => {
                    waiting.entry(last).or_default()[usize::from(factor > 0.0)].push(bound)
                }
                None => finding = finding.max(bound.finding(has_atoms)),
            }
        }
        let Some((_, [upper, lower])) = waiting.pop_last() else { return finding };
        for (a, b) in upper.iter().flat_map(|a| lower.iter().map(move |b| (a, b))) {
            let Some(left) = work_left.checked_sub(a.sum.terms.len() + b.sum.terms.len()) else { break };
            work_left = left;
            fresh.push(a.with(b));
        }
    }
}

/// The factors that are lines without noise, each as its sum and what it says of that.
fn sharp_lines(scope: &Scope) -> impl Iterator<Item = (Affine, Outcome)> {
    let lines = scope.lines.iter().filter(|line| line.noise == 0.0).map(|line| {
        let terms =
            scope.terms_of(line).iter().map(|(offset, factor)| (gaussian(*offset), *factor)).collect();
        (Affine { terms, constant: line.constant, noise: 0.0 }, line.outcome)
    });
    lines.chain(scope.factors().filter_map(|(factor, _)| {
        let Factor::Curve(curve) = factor else { return None };
        (curve.noise.is_empty() && curve.terms.iter().all(|term| term.1[1] == 0.0)).then_some(())?;
        let (line, outcome) = match (curve.constant, curve.outcome) {
            ([constant, slope, 0.0], outcome) => ([constant, slope], outcome),
            (parabola, Outcome::In(region)) if curve.terms.is_empty() => {
                ([0.0, 1.0], Outcome::In(where_within(parabola, region)?))
            }
            _ => return None,
        };
        let terms = curve.terms.iter().map(|term| (term.0, term.1[0])).chain([(curve.pivot, line[1])]);
        Some((Affine { terms: terms.collect(), constant: line[0], noise: 0.0 }, outcome))
    }))
}

/// A little more than where a parabola lies in a half-line, if it crosses the end of that.
fn where_within([c, b, a]: [f64; 3], region: Region) -> Option<Region> {
    let (level, is_above) = match (region.low.is_finite(), region.high.is_finite()) {
        (true, false) => (region.low, true),
        (false, true) => (region.high, false),
        _ => return None,
    };
    let (vertex, is_outside) = (-b / (2.0 * a), is_above == (a > 0.0));
    let doubt = 1e-12 * (vertex * vertex + (c.abs() + level.abs()) / a.abs());
    let reach = (vertex * vertex + (level - c) / a + if is_outside { -doubt } else { doubt }).sqrt();
    reach.is_normal().then_some(Region { low: vertex - reach, high: vertex + reach, is_outside })
}

pub(super) fn find(scope: &Scope) -> Finding {
    if sharp_lines(scope).all(|(_, outcome)| outcome.head().is_some()) {
        return Finding::None;
    }
    let supports = scope.locals.iter().filter_map(|local| {
        let high = match local.family {
            Family::Beta => 1.0,
            Family::Gamma => f64::INFINITY,
            _ => return None,
        };
        let sum = Affine { terms: smallvec::smallvec![(*local, 1.0)], ..Affine::default() };
        Some((sum, Outcome::In(Region { low: 0.0, high, is_outside: false })))
    });
    let (mut bounds, mut outsides) = (Vec::new(), Vec::new());
    for (mut sum, outcome) in sharp_lines(scope).chain(supports).take(MOST_WORK) {
        sum.terms.extend(outcome.head().map(|head| (head, -1.0)));
        let bound = |(sign, level): (f64, f64)| Bound::new(sum.clone(), sign, level, outcome);
        match outcome {
            Outcome::In(Region { low, high, is_outside: true }) => {
                outsides.push([(-1.0, low), (1.0, high)].map(bound))
            }
            Outcome::In(Region { low, high, .. }) => bounds
                .extend([(1.0, low), (-1.0, high)].into_iter().filter(|end| end.1.is_finite()).map(bound)),
            _ => bounds.extend([(1.0, 0.0), (-1.0, 0.0)].map(bound)),
        }
    }
    outsides.truncate(MOST_OUTSIDES);
    let (cases, has_atoms) = (1 << outsides.len(), scope.arms().next().is_some());
    let in_case = |case: usize| {
        let sides = outsides.iter().enumerate().map(|(position, sides)| &sides[case >> position & 1]);
        eliminate(bounds.iter().chain(sides).cloned().collect(), has_atoms, MOST_WORK / cases)
    };
    (0..cases).map(in_case).min().unwrap_or(Finding::None)
}

/// How many observations without noise it has that rule out part of the reals.
pub(super) fn hard_observations(scope: &Scope) -> usize {
    let lines = scope.lines.iter().filter(|line| line.noise == 0.0).map(|line| line.outcome);
    let curves = scope.factors().filter_map(|(factor, _)| match factor {
        Factor::Curve(curve) if curve.noise.is_empty() => Some(curve.outcome),
        _ => None,
    });
    lines.chain(curves).filter(|outcome| outcome.head().is_none()).count()
}
