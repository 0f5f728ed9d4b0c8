//! Cuts the domain into cells on which the integrand is analytic, as far as roots can be found, and charts each.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::super::component::Component;
use super::super::mass::Mass;
use super::super::sign::Signs;
use super::super::weight::{Factor, Weight};
use super::cell::{Cell, Ends, Split};
use super::chart::{Chart, Shape};
use super::outline::Outline;
use super::piece::Piece;
use crate::base::budget::Budget;
use crate::base::{Error, Rational, Result};
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Function, Kind, Latent, Relation};

/// A Gaussian's mean starts a leg of its own if an end is more standard deviations away than this.
const MOST_DEVIATIONS: f64 = 6.0;

/// A pole within this share of a step from a fixed end is very near.
const NEAR_POLE: f64 = 1e-3;

enum Stop {
    Split(Split),
    Failed(Error),
}

impl From<Split> for Stop {
    fn from(split: Split) -> Self {
        Self::Split(split)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Step<T> = std::result::Result<T, Stop>;

struct Cutter<'a> {
    group: &'a Component,
    cell: Cell<'a>,
    signs: Signs<'a>,
    budget: &'a Budget,
}

/// The pieces of the outermost latent. There are none only if the region is proved to be empty.
pub(super) fn pieces(outline: &Outline, group: &Component, budget: &Budget) -> Result<Vec<Piece>> {
    let mut cutter = Cutter { group, cell: Cell::new(group), signs: Signs::new(group), budget };
    cutter.level(outline).map_err(|stop| match stop {
        Stop::Failed(error) => error,
        Stop::Split(_) => unreachable!("each split is made by the level that it names"),
    })
}

/// With each Gaussian density written out, so that its parts can cancel against a change of variable.
fn without_bells(expr: &Expr, done: &mut FxHashMap<Expr, Expr>) -> Expr {
    if let Some(known) = done.get(expr).or(Some(expr).filter(|expr| expr.is_closed())) {
        return known.clone();
    }
    let form = expr.with_parts(|part| without_bells(part, done));
    let form = match form.kind() {
        Kind::Call(Function::Bell, parts) => {
            let height = Expr::from(0).binary(Function::Bell, &1.into()) / parts[1].sqrt();
            height * (parts[0].pow(2) / &parts[1]).scaled(&Rational::new(-1, 2)).exp()
        }
        _ => form,
    };
    done.insert(expr.clone(), form.clone());
    form
}

/// A scale need not be exact, and a short fraction keeps rates exact.
fn plain_scale(scale: Expr) -> Expr {
    let near = || {
        let halvings = (scale.enclosure().middle().rough_ln() * std::f64::consts::LOG2_E).round();
        (halvings.abs() < 1e4).then(|| Rational::power_of_two(halvings as i64).into())
    };
    (scale.is_closed() && scale.constant().is_none()).then(near).flatten().unwrap_or(scale)
}

impl Cutter<'_> {
    fn level(&mut self, outline: &Outline) -> Step<Vec<Piece>> {
        let whole: Ends =
            self.group.bounds(outline.latent).values().map(|end| end.map(|end| end.clone().into()));
        let (mut waiting, mut pieces) = (vec![whole], Vec::new());
        while let Some(ends) = waiting.pop() {
            self.budget.spend(16)?;
            self.cell.enter(outline.latent, ends, outline.bell.as_ref().map(|[_, variance]| variance));
            let outcome = self.stretch(outline);
            self.cell.leave();
            match outcome {
                Err(Stop::Split(split)) if split.depth == self.cell.path.len() => waiting.extend(split.parts),
                outcome => pieces.extend(outcome?),
            }
        }
        Ok(pieces)
    }

    fn resolved(&mut self, expr: &Expr) -> Step<Expr> {
        Ok(self.cell.resolved(&without_bells(expr, &mut FxHashMap::default()))?)
    }

    fn ends(&self) -> Ends {
        self.cell.path.last().expect("a stretch is entered").ends.clone()
    }

    fn stretch(&mut self, outline: &Outline) -> Step<Vec<Piece>> {
        let (mut guards, mut inner) = (Vec::new(), Vec::new());
        for constraint in &outline.constraints {
            match self.resolved(&constraint.expr.is(constraint.relation))? {
                guard if guard.is_zero() => return Ok(Vec::new()),
                guard => guards.extend(Some(guard).filter(|guard| guard.constant().is_none())),
            }
        }
        self.split_at_bulk(outline)?;
        for level in &outline.inner {
            match self.level(level)? {
                pieces if pieces.is_empty() => return Ok(pieces),
                pieces => inner.push(pieces),
            }
        }
        let weight = self.weight(outline)?;
        if weight.mass.is_zero() {
            return Ok(Vec::new());
        }
        let outputs = outline.outputs.iter().map(|output| self.resolved(&output.own)).collect::<Step<_>>()?;
        let mut piece = Piece { latent: outline.latent, length: 0.0, weight, guards, outputs, inner };
        let charts = if outline.latent.is_integer {
            self.charts_of_int(&mut piece)
        } else {
            self.charts(outline, &piece)?
        };
        let charted = |chart: &Chart| {
            self.budget.spend(1)?;
            let mut substitution = chart.of(outline.latent);
            let mut charted = Piece { length: chart.length, ..piece.charted(&mut substitution)? };
            charted.weight.multiply(&substitution.slope())?;
            Ok(charted)
        };
        let mut pieces: Vec<Piece> = charts.iter().map(charted).collect::<Result<_>>()?;
        pieces.retain(|piece| !piece.mass().is_zero());
        Ok(pieces)
    }

    fn weight(&mut self, outline: &Outline) -> Step<Weight> {
        let mut weight = Weight::from(Mass::one());
        for (factor, exponent) in &outline.factors {
            self.budget.spend(1)?;
            let exponent = self.resolved(exponent)?;
            match factor {
                Factor::Exp(term) => weight.multiply_exp(&(self.resolved(term)? * exponent))?,
                Factor::Bell { distance, variance } => {
                    let (distance, variance) = (self.resolved(distance)?, self.resolved(variance)?);
                    let half = exponent.scaled(&Rational::new(-1, 2));
                    self.cell.sign(&variance)?;
                    weight.multiply_exp(&(distance.pow(2) / &variance * &half))?;
                    weight.multiply_power(&variance, &half)?;
                    weight.multiply_power(&Expr::from(0).binary(Function::Bell, &1.into()), &exponent)?;
                }
                Factor::Size(base) => {
                    let is_natural = exponent.constant().is_some_and(Rational::is_natural);
                    let (may_change, base) = (self.signs.of(base).changes(), self.resolved(base)?);
                    let sign = if may_change || !is_natural { self.cell.sign(&base)? } else { None };
                    match sign {
                        Some(Ordering::Equal) => weight.multiply_power(&0.into(), &exponent)?,
                        None if may_change => weight.multiply_power(&base.abs(), &exponent)?,
                        _ => weight.multiply_power(&base, &exponent)?,
                    }
                }
            }
        }
        Ok(weight)
    }

    fn may_shrink_to_nothing(&self, variance: &Expr) -> bool {
        self.cell.range(variance).holds_zero()
    }

    /// Makes an end of the point about which doubles will be needed most: a Gaussian's mean, or else 0.
    fn split_at_bulk(&mut self, outline: &Outline) -> Step<()> {
        let (ends, x) = (self.ends(), Expr::from(outline.latent));
        let is_far = |end: &Option<Expr>, [mean, variance]: &[Expr; 2]| {
            let deviations = |end: &Expr| self.cell.typical(&((end - mean).pow(2) / variance)).sqrt();
            end.as_ref()
                .is_some_and(|end| self.may_shrink_to_nothing(variance) || deviations(end) > MOST_DEVIATIONS)
        };
        let centre = match &outline.bell {
            Some(bell) if ends == [None, None] || ends.iter().any(|end| is_far(end, bell)) => bell[0].clone(),
            None if ends == [None, None] || (self.cell.path.len() == 1 && outline.inner.is_empty()) => {
                0.into()
            }
            _ => return Ok(()),
        };
        if !outline.latent.is_integer || ends == [None, None] {
            self.cell.sign(&(x - centre))?;
        }
        Ok(())
    }

    fn charts_of_int(&self, piece: &mut Piece) -> Vec<Chart> {
        let (x, up) = (Expr::from(piece.latent), Expr::from(1));
        match self.ends() {
            [Some(low), Some(high)] => {
                let count = self.group.range(&(&high - &low + &up));
                if count.low != count.high {
                    piece.guards.push((high - x).is(Relation::NotNegative));
                }
                vec![Chart::new(Shape::Line, &low, &up, count.ends()[1].ceil())]
            }
            [None, Some(high)] => vec![Chart::new(Shape::Line, &high, &-&up, f64::INFINITY)],
            [Some(low), None] => vec![Chart::new(Shape::Line, &low, &up, f64::INFINITY)],
            [None, None] => [0, -1]
                .map(|from| Chart::new(Shape::Line, &from.into(), &(2 * from + 1).into(), f64::INFINITY))
                .into(),
        }
    }

    fn charts(&mut self, outline: &Outline, piece: &Piece) -> Step<Vec<Chart>> {
        let ends = self.ends();
        let [Some(low), Some(high)] = &ends else {
            let sides = (0..2).filter(|side| ends[1 - side].is_none());
            let charts = sides.map(|side| self.charts_to_infinity(outline, piece, side, ends[side].as_ref()));
            return Ok(charts.collect::<Step<Vec<_>>>()?.into_iter().flatten().collect());
        };
        let centre = outline.bell.as_ref().map_or_else(|| 0.into(), |[mean, _]| mean.clone());
        let [to_low, to_high] = [low, high].map(|end| self.cell.typical(&(end - &centre)).abs());
        let (ends, nearer) = ([low, high], usize::from(to_high < to_low));
        let variance = outline.bell.as_ref().map(|[_, variance]| self.resolved(variance)).transpose()?;
        let deviation =
            variance.filter(|it| self.may_shrink_to_nothing(it) && !it.is_piecewise()).map(|it| it.sqrt());
        let chart = |side: usize, share: Rational| {
            let step = (ends[1 - side] - ends[side]).scaled(&share);
            match (self.chart_from(piece, side, ends[side], &step), &deviation) {
                // A peak at the end, however narrow, is spread out as if it had a pole one deviation away.
                (Chart { shape: Shape::Line, .. }, Some(deviation)) if *ends[side] == centre => {
                    let unit = deviation.scaled(&(1 - 2 * side as i64).into());
                    let rate = -&(step / &unit + Expr::from(1)).log();
                    Chart::new(Shape::Geometric { rate }, &(&centre - &unit), &unit, 1.0)
                }
                (chart, _) => chart,
            }
        };
        let whole = [0, 1].map(|side| chart(side, Rational::ONE));
        let is_plain = whole.each_ref().map(|chart| chart.shape == Shape::Line);
        let only = |side: usize| whole.into_iter().skip(side).take(1).collect();
        Ok(match is_plain {
            [true, true] => only(nearer),
            _ if is_plain[1 - nearer] || (is_plain[nearer] && outline.bell.is_none()) => {
                only(usize::from(is_plain[0]))
            }
            _ => [0, 1].map(|side| chart(side, Rational::new(1, 2))).into(),
        })
    }

    /// For what lies within one step of an end.
    fn chart_from(&self, piece: &Piece, side: usize, end: &Expr, step: &Expr) -> Chart {
        let pole = self.pole_near(piece, side, end, step);
        if self.is_singular(piece, side, end) {
            let vanishing = self.cell.path.last().expect("a stretch is entered").vanishing[side].clone();
            return Chart { vanishing, ..Chart::new(Shape::Toward, end, step, f64::INFINITY) };
        }
        let Some(pole) = pole else { return Chart::new(Shape::Line, end, step, 1.0) };
        let reach = end + step - &pole;
        Chart::new(Shape::Geometric { rate: (&reach / (end - &pole)).log() }, &pole, &reach, 1.0)
    }

    /// A point beyond an end at which the density is infinite, if the end can come very near to it.
    fn pole_near(&self, piece: &Piece, side: usize, end: &Expr, step: &Expr) -> Option<Expr> {
        piece.weight.factors.iter().find_map(|(factor, exponent)| {
            let Factor::Size(base) = factor else { return None };
            let (slope, intercept) =
                base.line_in(piece.latent).filter(|_| self.cell.range(exponent).low < 0.0)?;
            let pole = intercept.scaled(&(&(-1).into() / &slope));
            let gap = (end - &pole).scaled(&(1 - 2 * side as i64).into());
            let is_near = self.cell.range(&gap).low
                <= NEAR_POLE * self.cell.typical(step).abs() * f64::from(gap.is_closed());
            (is_near && self.cell.typical(&gap) > 0.0).then_some(pole)
        })
    }

    /// From the end on this side, or from 0 if there is none.
    fn charts_to_infinity(
        &mut self,
        outline: &Outline,
        piece: &Piece,
        side: usize,
        end: Option<&Expr>,
    ) -> Step<Vec<Chart>> {
        let (end, direction) =
            (end.cloned().unwrap_or_else(|| 0.into()), Rational::from(1 - 2 * side as i64));
        let scale = self.scale_of_light_tail(outline, piece, &end, &direction)?;
        let step = scale.clone().map_or_else(|| 1.into(), plain_scale).scaled(&direction);
        let near = self.chart_from(piece, side, &end, &step);
        Ok(match (scale, &near.shape) {
            (Some(_), Shape::Line) => vec![Chart { length: f64::INFINITY, ..near }],
            (Some(_), _) => vec![near, Chart::new(Shape::Line, &(end + &step), &step, f64::INFINITY)],
            (None, _) => vec![near, Chart::new(Shape::Away, &end, &step, f64::INFINITY)],
        })
    }

    /// The length over which the latent's own Gaussian or exponential factor falls, if it has one.
    fn scale_of_light_tail(
        &mut self,
        outline: &Outline,
        piece: &Piece,
        end: &Expr,
        direction: &Rational,
    ) -> Step<Option<Expr>> {
        if let Some([_, variance]) = &outline.bell {
            let variance = self.resolved(variance)?;
            return Ok((!variance.is_piecewise()).then(|| variance.sqrt()));
        }
        let slope = |(factor, exponent): (&Factor, &Expr)| match factor {
            Factor::Exp(term) => Some((term * exponent).affine_in(piece.latent)?.0),
            _ => None,
        };
        let rate = Expr::sum(piece.weight.factors.iter().filter_map(slope)).scaled(&-direction);
        if self.cell.sign(&rate)? != Some(Ordering::Greater) || rate.is_piecewise() {
            return Ok(None);
        }
        let power =
            piece.weight.factors.get(&Factor::Size(Expr::from(piece.latent) - end)).and_then(Expr::constant);
        Ok(Some(rate.pow(-1).scaled(&power.map_or(Rational::ONE, |power| power.clone().max(Rational::ONE)))))
    }

    /// Whether the integrand may fail to be analytic at an end. A base in several latents counts if it is 0 anywhere along that end.
    fn is_singular(&self, piece: &Piece, side: usize, end: &Expr) -> bool {
        let vanishing = &self.cell.path.last().expect("a stretch is entered").vanishing[side];
        let may_vanish = |base: &Expr, inner: &[(Latent, Interval)]| {
            let of_latent = |latent: Latent| match inner.iter().find(|(variable, _)| *variable == latent) {
                Some((_, range)) => *range,
                None => self.cell.range(&latent.into()),
            };
            let value = base.with(piece.latent, end);
            let value = if base.latents().len() == 1 { self.cell.at_sample(&value) } else { value };
            let range = if value.is_closed() { value.enclosure() } else { value.range(&of_latent) };
            vanishing.contains(&base.monic().1) || range.is_positive().is_none()
        };
        piece.has_singular_base(&mut Vec::new(), &mut |base, inner| {
            base.mentions(piece.latent) && may_vanish(base, inner)
        })
    }
}
