//! A `seq` is evaluated once, where it is written, and in F# at each use. This warns where that could show.

use super::Elaborator;
use super::store::Sequence;
use super::value::{Flow, Known};
use crate::base::{Span, WarningKind};
use crate::fun::typed::{Expr, Slot};

const HELP: &str = "use `List` to evaluate it once, or a function to evaluate it at each use";

impl Elaborator<'_> {
    fn has_changed(&self, cells: &[(usize, Known)]) -> bool {
        cells.iter().any(|(cell, value)| !self.store.cell(*cell).is(value))
    }

    /// The value of a `seq` that a `let` gives a name.
    pub(super) fn named_sequence(&mut self, slot: Slot, expr: &Expr) -> Flow {
        let used = self.slots_in(expr)?;
        let held = |slot: Slot| {
            if let Known::Cell(cell) = self.slots.get(slot) {
                Some((*cell, self.store.cell(*cell).clone()))
            } else {
                None
            }
        };
        let cells: Vec<_> = used.into_iter().filter_map(held).collect();
        let (samples, value) = (self.samples, self.expression(expr)?);
        if self.has_changed(&cells) {
            self.warn(
                WarningKind::EagerSeq,
                expr.span,
                "this `seq` assigns now, where F# would assign at each use",
                HELP,
            );
        } else {
            self.sequences
                .insert(slot.0, Sequence { has_samples: self.samples > samples, is_read: false, cells });
        }
        Ok(value)
    }

    pub(super) fn note_read(&mut self, slot: Slot, span: Span) {
        let Some(sequence) = self.sequences.get_mut(&slot.0) else { return };
        let message = if std::mem::replace(&mut sequence.is_read, true) && sequence.has_samples {
            "this `seq` keeps its samples, where F# would draw them again at each use"
        } else if self.has_changed(&self.sequences[&slot.0].cells) {
            "this `seq` misses an assignment since its definition, which it would see in F#"
        } else {
            return;
        };
        self.warn(WarningKind::EagerSeq, span, message, HELP);
    }
}
