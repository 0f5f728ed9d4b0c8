//! A cell, in which each latent runs between two expressions of those outside it, and the signs of things there.
//!
//! An expression with no root in a cell has the sign that it has at one sample point. One with a root inside
//! asks for the cell to be split there. Comparing that root with the cell's ends is the same question, further out.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::cases::Fork;
use super::super::component::Component;
use super::super::constraint::is_whole;
use crate::base::{Rational, effort};
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Fault, Function, Kind, Latent};
use crate::symbolic::isolate::numeric_roots;
use crate::symbolic::solve::solve;

/// After this many, whatever would need another is left to be tested at each point.
const MOST_SPLITS: usize = 600;
const MOST_CORNERS: usize = 4;
/// Roots of larger expressions are not worth looking for.
const MOST_PARTS: usize = 400;

/// The least and the greatest value, where there is one. Those of an int belong to it.
pub(super) type Ends = [Option<Expr>; 2];

/// The stretch at this depth must be replaced by these.
pub(super) struct Split {
    pub depth: usize,
    pub parts: Vec<Ends>,
}

pub(super) type Decided<T> = Result<T, Split>;

pub(super) struct Stretch {
    pub latent: Latent,
    pub ends: Ends,
    /// Expressions that are seen to be 0 at each end.
    pub vanishing: [FxHashSet<Expr>; 2],
    sample: Expr,
    range: Interval,
    signs: FxHashMap<Expr, Option<Ordering>>,
}

#[derive(Clone)]
struct Roots {
    /// Each with the bool that says where it is one.
    roots: Vec<(Expr, Expr)>,
    leads: Vec<Expr>,
}

pub(super) struct Cell<'a> {
    group: &'a Component,
    /// From the outermost latent.
    pub path: Vec<Stretch>,
    roots: FxHashMap<Expr, Option<Roots>>,
    splits: usize,
}

fn sign_of_range(range: Interval) -> Option<Ordering> {
    let strict =
        range.is_positive().map(|is_positive| if is_positive { Ordering::Greater } else { Ordering::Less });
    strict.or(range.is_zero().then_some(Ordering::Equal))
}

fn product_of_signs(a: Ordering, b: Ordering) -> Ordering {
    (a as i8 * b as i8).cmp(&0)
}

/// The greatest int that is at most a closed expression, and whether the two are equal.
fn floor(closed: &Expr) -> Option<(Expr, bool)> {
    if let Some(fraction) = closed.constant() {
        return Some((Rational::from(fraction.big().floor()).into(), fraction.big().is_integer()));
    }
    let [low, high] = closed.enclosure().ends();
    (low.floor() == high.floor() && low.floor() != low)
        .then(|| Some((Rational::from_f64(low.floor())?.into(), false)))?
}

impl<'a> Cell<'a> {
    pub fn new(group: &'a Component) -> Self {
        Self { group, path: Vec::new(), roots: FxHashMap::default(), splits: 0 }
    }

    /// A variance, if one is known, says how far from an end a typical point lies.
    pub fn enter(&mut self, latent: Latent, ends: Ends, variance: Option<&Expr>) {
        let [low, high] = ends.each_ref().map(|end| end.as_ref().map(|end| self.at_sample(end)));
        let share = Rational::new(7, 17);
        let halvings = variance
            .map(|variance| (self.typical(variance).log2() / 2.0).round())
            .filter(|it| it.is_finite());
        let step = &share * &Rational::power_of_two(halvings.map_or(0, |halvings| halvings as i64 + 1));
        let sample = match (low, high) {
            (Some(low), _) if latent.is_integer => low,
            (_, Some(high)) if latent.is_integer => high,
            (Some(low), Some(high)) => (high - &low).scaled(&share) + low,
            (Some(low), None) => low + Expr::from(step),
            (None, Some(high)) => high - Expr::from(step),
            (None, None) => (if latent.is_integer { Rational::ZERO } else { step }).into(),
        };
        let [low, high] =
            ends.each_ref().map(|end| end.as_ref().map_or(Interval::ALL, |end| self.range(end)));
        let range = self.group.bounds(latent).interval().meet(Interval { low: low.low, high: high.high });
        let (vanishing, signs) = Default::default();
        self.path.push(Stretch { latent, ends, vanishing, sample, range, signs });
    }

    pub fn leave(&mut self) {
        self.path.pop();
    }

    fn stretch(&self, latent: Latent) -> Option<&Stretch> {
        self.path.iter().find(|stretch| stretch.latent == latent)
    }

    pub fn at_sample(&self, expr: &Expr) -> Expr {
        expr.substituted(|latent| Some(&self.stretch(latent)?.sample))
    }

    /// A number near its value at the sample point, for choices that no bound rests on.
    pub fn typical(&self, expr: &Expr) -> f64 {
        let value = self.at_sample(expr);
        Some(value.value_in::<Interval>())
            .filter(|quick| quick.relative_width() < 0.01)
            .unwrap_or_else(|| value.enclosure())
            .middle()
            .to_f64()
    }

    pub fn range(&self, expr: &Expr) -> Interval {
        expr.range(&|latent| self.stretch(latent).map_or(Interval::ALL, |stretch| stretch.range))
    }

    /// The value of an int that has only one.
    fn fixed(&self, latent: Latent) -> Option<&Expr> {
        let [low, high] = &self.stretch(latent)?.ends;
        low.as_ref().filter(|_| latent.is_integer && low == high)
    }

    /// The same in this cell, with each choice made that can be. The cell is split where it has a pole, too.
    pub fn resolved(&mut self, expr: &Expr) -> Decided<Expr> {
        let expr = expr.substituted(|latent| self.fixed(latent));
        let expr = self.chosen(&expr, &mut FxHashMap::default())?;
        for base in expr.singular_bases() {
            self.sign_of_resolved(&base)?;
        }
        Ok(expr)
    }

    fn chosen(&mut self, expr: &Expr, done: &mut FxHashMap<Expr, Expr>) -> Decided<Expr> {
        if let Some(known) = done.get(expr).or(Some(expr).filter(|expr| !expr.is_piecewise())) {
            return Ok(known.clone());
        }
        // A guard comes before what it guards.
        if let Kind::Call(Function::When, parts) = expr.kind()
            && self.chosen(&parts[0], done)?.is_zero()
        {
            return Ok(0.into());
        }
        for part in expr.kind().parts() {
            let form = self.chosen(part, done)?;
            done.insert(part.clone(), form);
        }
        let form = expr.with_parts(|part| done[part].clone());
        let Some(fork) = Fork::at(&form) else { return Ok(form) };
        let sign = self.sign_of_resolved(&fork.subject)?;
        Ok(sign.map_or(form, |sign| fork.values[usize::from(!fork.relation.holds(sign))].clone()))
    }

    /// The sign that it has throughout the cell's inside, if that can be shown.
    pub fn sign(&mut self, expr: &Expr) -> Decided<Option<Ordering>> {
        let expr = expr.substituted(|latent| self.fixed(latent));
        let expr = self.chosen(&expr, &mut FxHashMap::default())?;
        self.sign_of_resolved(&expr)
    }

    fn sign_of_resolved(&mut self, expr: &Expr) -> Decided<Option<Ordering>> {
        let Some(depth) = self.path.iter().rposition(|stretch| expr.mentions(stretch.latent)) else {
            return Ok(expr.decided_by(sign_of_range));
        };
        let (leading, monic) = expr.monic();
        let sign = match self.path[depth].signs.get(&monic) {
            Some(known) => *known,
            None => self.sign_of_monic(&monic, depth)?,
        };
        self.path[depth].signs.insert(monic, sign);
        Ok(sign.map(|sign| if leading.is_negative() { sign.reverse() } else { sign }))
    }

    fn sign_of_monic(&mut self, expr: &Expr, depth: usize) -> Decided<Option<Ordering>> {
        if let Some(sign) = sign_of_range(self.range(expr)) {
            return Ok(Some(sign));
        }
        match expr.kind() {
            Kind::Call(Function::Exp | Function::Bell | Function::Phi, _) => {
                return Ok(Some(Ordering::Greater));
            }
            Kind::Call(Function::Sqrt | Function::Power, parts) => {
                return Ok(self
                    .sign_of_resolved(&parts[0])?
                    .filter(|sign| sign.is_ne())
                    .and(Some(Ordering::Greater)));
            }
            Kind::Product(bases) => return self.sign_of_product(bases),
            Kind::Sum(constant, terms) => {
                if let Some(sign) = self.sign_of_like_terms(constant, terms)? {
                    return Ok(Some(sign));
                }
            }
            _ => {}
        }
        let mut parts = 0;
        expr.walk(&mut |_| {
            parts += 1;
            parts <= MOST_PARTS
        });
        if expr.is_piecewise() || expr.is_stepwise() || parts > MOST_PARTS {
            return Ok(None);
        }
        if expr.expands_to_zero() {
            return Ok(Some(Ordering::Equal));
        }
        if !self.is_rootless(expr, depth)? {
            return Ok(None);
        }
        Ok(self.at_sample(expr).decided_by(sign_of_range).filter(|sign| sign.is_ne()))
    }

    fn sign_of_product(&mut self, bases: &[(Expr, i32)]) -> Decided<Option<Ordering>> {
        let mut product = Some(Ordering::Greater);
        for (base, exponent) in bases {
            let sign = self.sign_of_resolved(base)?.filter(|sign| sign.is_ne() || *exponent > 0);
            let sign = sign.map(|sign| if exponent % 2 == 0 { product_of_signs(sign, sign) } else { sign });
            product = product.zip(sign).map(|(a, b)| product_of_signs(a, b));
        }
        Ok(product)
    }

    /// Terms that cannot cancel give a sum the sign of any one that is never 0.
    fn sign_of_like_terms(
        &mut self,
        constant: &Rational,
        terms: &[(Expr, Rational)],
    ) -> Decided<Option<Ordering>> {
        let ranges = terms.iter().map(|(term, factor)| self.range(term) * Interval::of(factor));
        let all = ranges.fold(Interval::of(constant), Interval::hull);
        if all.low.is_negative() && all.high.is_positive() {
            return Ok(None);
        }
        let sign = if all.high.is_positive() { Ordering::Greater } else { Ordering::Less };
        let mut terms: Vec<_> = terms.iter().map(|(term, _)| term).collect();
        // Where a term further out is 0, the sum comes near 0 too. A few such places are worth a split.
        let depth = |term: &Expr| self.path.iter().rposition(|stretch| term.mentions(stretch.latent));
        terms.sort_by_key(|term| match term.kind() {
            Kind::Call(Function::Exp | Function::Bell | Function::Phi, _) => None,
            _ if self.splits < MOST_CORNERS => depth(term),
            _ => depth(term).map(|depth| self.path.len() - depth),
        });
        for term in terms {
            if self.sign_of_resolved(term)?.is_some_and(Ordering::is_ne) {
                return Ok(Some(sign));
            }
        }
        Ok(None)
    }

    fn roots(&mut self, expr: &Expr, latent: Latent) -> Option<Roots> {
        let numeric = || {
            let range = Some(self.group.bounds(latent).interval()).filter(|_| expr.latents().len() == 1)?;
            let roots = numeric_roots(expr, latent, range)?.into_iter().map(|root| (root, 1.into()));
            Some(Roots { roots: roots.collect(), leads: Vec::new() })
        };
        let find = || {
            solve(expr, latent).map(|found| Roots { roots: found.roots, leads: found.leads }).or_else(numeric)
        };
        self.roots.entry(expr.clone()).or_insert_with(find).clone()
    }

    /// Whether it is shown to be continuous, and never 0, inside the cell.
    fn is_rootless(&mut self, expr: &Expr, depth: usize) -> Decided<bool> {
        effort::add(20);
        let latent = self.path[depth].latent;
        let Some(Roots { roots, leads }) = self.roots(expr, latent) else { return Ok(false) };
        for part in expr.singular_bases().iter().chain(&leads) {
            if !self.sign(part)?.is_some_and(Ordering::is_ne) {
                return Ok(false);
            }
        }
        for (root, condition) in roots {
            let condition = condition.with(latent, &root);
            if [&root, &condition].iter().any(|part| part.fault() == Some(Fault::Domain)) {
                continue;
            }
            let is_outside = match self.resolved(&condition)?.constant() {
                Some(holds) => holds.is_zero() || self.is_outside(&root, expr, depth)?,
                None => false,
            };
            if !is_outside {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a root of an expression is shown to lie outside a stretch. One inside it splits the stretch.
    fn is_outside(&mut self, root: &Expr, expr: &Expr, depth: usize) -> Decided<bool> {
        let (root, ends) = (self.resolved(root)?, self.path[depth].ends.clone());
        let is_integer = self.path[depth].latent.is_integer;
        let margin = |side: usize| Some((&root - ends[side].as_ref()?).scaled(&(1 - 2 * side as i64).into()));
        // The side that it lies beyond at the sample is asked first, which spares splits for the other.
        let is_high = margin(1).is_some_and(|margin| self.typical(&margin) <= 0.0);
        let mut signs = [Ordering::Greater; 2];
        for side in [usize::from(is_high), usize::from(!is_high)] {
            let Some(margin) = margin(side) else { continue };
            match self.sign(&margin)? {
                None => return Ok(false),
                Some(Ordering::Less) => return Ok(true),
                Some(Ordering::Equal) if !is_integer => {
                    self.path[depth].vanishing[side].insert(expr.clone());
                    return Ok(true);
                }
                Some(sign) => signs[side] = sign,
            }
        }
        let [low, high] = ends;
        let one = Expr::from(1);
        let parts = match (is_integer, floor(&root).filter(|_| root.is_closed())) {
            _ if self.splits >= MOST_SPLITS || root.is_piecewise() => return Ok(false),
            (false, _) => vec![[low, Some(root.clone())], [Some(root), high]],
            (true, Some((below, false))) => vec![[low, Some(below.clone())], [Some(below + one), high]],
            (true, _) if is_whole(&root) => {
                let before = signs[0].is_gt().then(|| [low, Some(&root - &one)]);
                let after = signs[1].is_gt().then(|| [Some(&root + &one), high]);
                [before, Some([Some(root.clone()), Some(root)]), after].into_iter().flatten().collect()
            }
            (true, _) => return Ok(false),
        };
        self.splits += 1;
        Err(Split { depth, parts })
    }
}
