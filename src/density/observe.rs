//! `observe` on a mixture.

use std::ops::Range;

use super::delta::{RootFinder, Sheets};
use super::remarks::{Counts, Observations, Remark};
use super::{Component, Densities, Expr, Mixture, Term};
use crate::base::{BaseType, Result};
use crate::measure::Point;
use crate::symbolic::expr::Relation;

/// The pieces of a measure on which a real is 0, and those on which it is almost nowhere 0, with its form there.
struct Pieces<T> {
    atoms: Vec<(T, Component)>,
    others: Vec<(T, Component, Expr)>,
    is_real: bool,
}

impl Densities {
    /// Names the step that runs next, for [`Self::remarks`].
    pub(crate) fn enter(&self, place: usize) {
        self.observations.borrow_mut().place = place;
    }

    pub(crate) fn remarks(&self) -> Vec<(usize, Remark)> {
        self.observations.borrow().remarks.iter().copied().collect()
    }

    fn pieces<T: Point>(
        &self,
        measure: Mixture<T>,
        indicator: impl Fn(&T) -> Result<Term>,
    ) -> Result<Pieces<T>> {
        let mut pieces = Pieces { atoms: Vec::new(), others: Vec::new(), is_real: false };
        for (point, component) in self.settled(measure)? {
            let subject = indicator(&point)?;
            if subject.base_type() != BaseType::Real {
                let kept = component.restricted(&subject.is_observed(), &self.budget)?;
                pieces.atoms.extend(std::iter::repeat_n(point, kept.len()).zip(kept));
                continue;
            }
            pieces.is_real = true;
            for (region, form) in component.cases(&subject.expr(), &self.budget)? {
                let is_zero =
                    if form.is_continuous() { region.vanishing(&form)? } else { form.is(Relation::Zero) };
                for (region, is_zero) in region.cases(&is_zero, &self.budget)? {
                    if is_zero.is_zero() {
                        let form = region.resolved(&form);
                        pieces.others.push((point.clone(), region, form));
                    } else {
                        pieces.atoms.push((point.clone(), region));
                    }
                }
            }
        }
        Ok(pieces)
    }

    fn sheets<T: Point>(
        &self,
        pieces: Vec<(T, Component, Expr)>,
        roots: &RootFinder,
    ) -> Result<Vec<(T, Component)>> {
        let mut parts = Vec::new();
        for (point, region, form) in pieces {
            let mut sheets = Sheets::default();
            region.delta(&form, roots, &mut sheets, &self.budget)?;
            if sheets.touches_edge {
                self.remark(Remark::Edge);
            }
            parts.extend(std::iter::repeat_n(point, sheets.components.len()).zip(sheets.components));
        }
        Ok(parts)
    }

    /// Restricts to where the indicator is 0 if that has mass, and otherwise multiplies by its δ.
    pub(crate) fn observe_by<T: Point>(
        &self,
        measure: Mixture<T>,
        indicator: impl Fn(&T) -> Result<Term>,
        roots: &RootFinder,
    ) -> Result<Mixture<T>> {
        let upkeep = measure.upkeep;
        let Pieces { atoms, others, is_real } = self.pieces(measure, indicator)?;
        let kept = if !is_real {
            atoms
        } else if self.any_has_mass(atoms.iter().map(|(_, region)| region))? {
            self.remark(Remark::Atom);
            let mut observations = self.observations.borrow_mut();
            observations.counts.last_atom = Some(observations.place);
            atoms
        } else {
            self.observations.borrow_mut().counts.densities += 1;
            self.sheets(others, roots)?
        };
        Ok(Mixture::of(upkeep.parts.min(kept.len()), kept, upkeep))
    }

    /// Multiplies by a factor that is `[x = 0]` wherever `x` is discrete, and `δ(x)` wherever it is not.
    pub(crate) fn times_delta<T: Point>(
        &self,
        measure: Mixture<T>,
        x: impl Fn(&T) -> Result<Term>,
    ) -> Result<Mixture<T>> {
        let upkeep = measure.upkeep;
        let Pieces { mut atoms, others, .. } = self.pieces(measure, x)?;
        atoms.extend(self.sheets(others, &Component::roots)?);
        Ok(Mixture::of(upkeep.parts.min(atoms.len()), atoms, upkeep))
    }

    fn remark(&self, remark: Remark) {
        let Observations { place, remarks, .. } = &mut *self.observations.borrow_mut();
        remarks.insert((*place, remark));
    }

    fn any_has_mass<'c>(&self, components: impl Iterator<Item = &'c Component>) -> Result<bool> {
        let mut verdicts = components.map(|component| component.has_mass(&self.budget));
        verdicts.find(|verdict| !matches!(verdict, Ok(false))).unwrap_or(Ok(false))
    }

    pub(super) fn counting_observations<R>(&self, branch: impl FnOnce() -> Result<R>) -> Result<(R, Counts)> {
        let before = std::mem::take(&mut self.observations.borrow_mut().counts);
        let result = branch()?;
        Ok((result, std::mem::replace(&mut self.observations.borrow_mut().counts, before)))
    }

    /// Notes an arm that kept an atom where another took one more density, if both have mass.
    pub(super) fn join_observations<'c, I: Iterator<Item = &'c Component>>(
        &self,
        arms: Vec<(Counts, Range<usize>)>,
        components: impl Fn(Range<usize>) -> I,
    ) -> Result<()> {
        let has_atom = arms.iter().any(|(counts, _)| counts.last_atom.is_some());
        let mut living = Vec::new();
        for (counts, range) in arms {
            if !range.is_empty() && (!has_atom || self.any_has_mass(components(range))?) {
                living.push(counts);
            }
        }
        let most = living.iter().map(|counts| counts.densities).max().unwrap_or(0);
        let mut observations = self.observations.borrow_mut();
        observations.counts.densities += most;
        for Counts { densities, last_atom } in living {
            observations.counts.last_atom = last_atom.or(observations.counts.last_atom);
            observations
                .remarks
                .extend(last_atom.filter(|_| densities < most).map(|place| (place, Remark::Mixed)));
        }
        Ok(())
    }
}
