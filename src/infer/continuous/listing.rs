//! The values that have mass of their own. An int of infinite range is listed until what is left is negligible.

use std::collections::BTreeMap;

use super::summary::{Piece, Pieces, Summary, find, mapped};
use crate::base::{BaseType, Claim, Constant, Rational, Result, Scalar, Value, limits};
use crate::density::{Component, Integrator, Mass};
use crate::infer::answer::Row;
use crate::measure::{Estimate, Term};
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Relation};

/// An int with no more values than this is listed whole.
const MOST_VALUES_IN_FULL: f64 = 2_000.0;
/// The probability that may be left out at each end of an int's range, and the most that a listing may lack in all.
const NEGLIGIBLE_TAIL: f64 = 1e-14;
const MOST_LEFT_OUT: f64 = 1e-9;
/// The share of the steps left that listing may take.
const SHARE: f64 = 0.3;

pub(crate) struct Listing {
    /// In value order.
    pub rows: Vec<Row>,
    /// Whether they are all of the distribution.
    pub is_whole: bool,
    /// Whether each value and each probability is a fraction, and no tail was cut off.
    pub is_exact: bool,
    /// Whether a negligible tail was left out.
    pub is_cut_off: bool,
}

#[derive(Default)]
struct Table {
    masses: BTreeMap<Value, Mass>,
    left_out: Vec<Mass>,
    is_rounded: bool,
}

/// An irrational real stands as its first 15 digits.
fn constant(scalar: &Term, is_rounded: &mut bool) -> Constant {
    scalar.constant().cloned().unwrap_or_else(|| {
        *is_rounded = true;
        Constant::Real(
            format!("{:.14e}", Estimate::of(&scalar.expr()).value).parse().unwrap_or(Rational::ZERO),
        )
    })
}

impl Table {
    /// For a piece whose value has no latents.
    fn add(&mut self, piece: &Piece) {
        let value =
            piece.value.substitute(&mut |scalar| Value::Scalar(constant(scalar, &mut self.is_rounded)));
        self.masses.entry(value).or_insert_with(Mass::zero).add(&piece.mass);
    }
}

impl Summary<'_> {
    /// The values that have no latents, in order, with their probabilities.
    pub fn atoms(&self, pieces: &Pieces) -> impl Iterator<Item = (Value, Estimate)> {
        let mut table = Table::default();
        pieces.iter().filter(|piece| piece.is_closed()).for_each(|piece| table.add(piece));
        table.masses.into_iter().map(|(value, mass)| (value, self.share(&mass)))
    }

    pub fn listing(&self, pieces: &Pieces) -> Result<Listing> {
        let (budget, mut table) = (self.integrator.budget.part(SHARE), Table::default());
        let listed = self.list(
            pieces.iter().filter(|piece| !piece.is_continuous()),
            &mut table,
            &self.integrator.with_budget(&budget),
        );
        let left_out = self.share(&table.left_out.iter().sum());
        let is_short = match listed {
            Err(error) if !error.kind().is_refusal() => return Err(error),
            listed => listed.is_err() || left_out.value > MOST_LEFT_OUT,
        };
        if is_short {
            table = Table::default();
            if pieces.iter().all(|piece| piece.is_closed() || piece.is_continuous()) {
                self.list(pieces.iter().filter(|piece| piece.is_closed()), &mut table, &self.integrator)?;
            }
        }
        // A tail that was cut off holds no listed value if the result is just the int, or a line in it.
        let is_apart = matches!(&pieces[..], [Piece { value: Value::Scalar(only), .. }] if only.expr().is_linear() && only.expr().latents().len() == 1);
        let is_whole = !is_short && !pieces.iter().any(Piece::is_continuous);
        let is_certain = is_whole && table.masses.len() == 1 && table.left_out.is_empty();
        let row = |(value, mass): (Value, Mass)| {
            let share = if is_certain { Rational::ONE.into() } else { self.share(&mass) };
            let is_sure = is_apart || table.left_out.is_empty();
            let share = if is_sure {
                share
            } else {
                &share + &(&left_out * &Estimate::within(Interval::UNIT, Claim::Proved))
            };
            Row { value, probability: share.into() }
        };
        let rows: Vec<_> = table.masses.into_iter().map(row).collect();
        let is_exact = !table.is_rounded
            && table.left_out.is_empty()
            && rows.iter().all(|row| row.probability.exact.is_some());
        Ok(Listing { rows, is_whole, is_exact, is_cut_off: !table.left_out.is_empty() })
    }

    /// The rows of the whole result, unless they are too many or take more than this share of the steps left.
    pub fn joint(&self, share: f64) -> Result<Option<Vec<Row>>> {
        let budget = crate::base::budget::Budget::new(
            4 * limits::POSTERIOR_ROWS,
            self.integrator.budget.part(share).left(),
        );
        match self
            .pieces(Value::clone, &self.integrator.with_budget(&budget))
            .and_then(|pieces| self.listing(&pieces))
        {
            Err(error) if error.kind().is_refusal() => Ok(None),
            listing => listing.map(|listing| listing.is_whole.then_some(listing.rows)),
        }
    }

    fn list<'p>(
        &self,
        pieces: impl Iterator<Item = &'p Piece>,
        table: &mut Table,
        integrator: &Integrator,
    ) -> Result<()> {
        for piece in pieces {
            let Some(scalar) = find(&piece.value, |expr| !expr.is_closed()) else {
                table.add(piece);
                continue;
            };
            let (expr, is_int) = (scalar.expr(), scalar.base_type() == BaseType::Int);
            let is_dense = |expr: &Expr| {
                expr.is_linear() && expr.terms().1.iter().any(|(_, factor)| factor.abs() == Rational::ONE)
            };
            let is_short = |expr: &Expr| piece.region.width(expr) <= MOST_VALUES_IN_FULL;
            let subject =
                if is_int && (is_dense(&expr) || is_short(&expr)) { expr } else { expr.latents()[0].into() };
            let finer = if is_short(&subject) {
                self.refined(
                    piece,
                    &subject,
                    piece.region.copy().classes(&subject, integrator.budget)?,
                    integrator,
                )?
            } else {
                self.likely_values(piece, &subject, table, integrator)?
            };
            self.list(finer.iter(), table, integrator)?;
        }
        Ok(())
    }

    /// Walks out from the mean of an int in both directions.
    fn likely_values(
        &self,
        piece: &Piece,
        subject: &Expr,
        table: &mut Table,
        integrator: &Integrator,
    ) -> Result<Pieces> {
        let part = |test: Expr| piece.region.copy().restricted(&test, integrator.budget);
        let mass = |regions: &[Component]| {
            regions.iter().map(|own| self.integrals.mass(own, integrator)).collect::<Result<Vec<_>>>()
        };
        let [mean, variance] = self.integrals.moments(&piece.region, subject, integrator)?;
        if !variance.is_finite() || 7.0 * variance.value.sqrt() > limits::LISTED_VALUES as f64 {
            table.left_out.push(piece.mass.clone());
            return Ok(Vec::new());
        }
        let (start, mut pieces) = (mean.value.clamp(-1e15, 1e15) as i64, Vec::new());
        for (mut value, step) in [(start, 1), (start - 1, -1)] {
            // What the last look found further out and has not come yet. Rounding hides the end of it.
            let (mut next_look, mut owed) = (0, 0.0);
            for taken in 0_usize.. {
                let distance = subject - Expr::from(value);
                let (regions, mut here) = (part(distance.is(Relation::Zero))?, Mass::zero());
                for (own, region) in
                    mass(&regions)?.into_iter().zip(regions).filter(|(own, _)| !own.is_zero())
                {
                    here.add(&own);
                    let image =
                        |expr: &Expr| if expr == subject { value.into() } else { region.resolved(expr) };
                    pieces.push(Piece {
                        value: mapped(&piece.value, image),
                        mass: own,
                        region: region.into(),
                    });
                }
                let is_last = taken >= limits::LISTED_VALUES;
                let here = self.share(&here).value;
                owed -= here;
                if is_last || (here < NEGLIGIBLE_TAIL && taken >= next_look && owed < NEGLIGIBLE_TAIL) {
                    next_look = taken + 1 + taken / 32;
                    let beyond: Mass =
                        mass(&part(distance.scaled(&step.into()).is(Relation::Positive))?)?.iter().sum();
                    let share = self.share(&beyond).value;
                    owed = share * (1.0 - 1e-5);
                    if is_last || share < NEGLIGIBLE_TAIL {
                        table.left_out.extend(Some(beyond).filter(|beyond| !beyond.is_zero()));
                        break;
                    }
                }
                value += step;
            }
        }
        Ok(pieces)
    }
}
