//! An event structure as text.

use std::fmt;

use super::formula::Id;
use super::structure::{Action, Dataflow, Event};
use crate::base::name::spelt;

impl Dataflow {
    /// The same graph, numbered as a reader expects: by place in the source and with the returns last, but never
    /// before a cause.
    pub(super) fn in_source_order(&self) -> Self {
        let mut order: Vec<_> = (0..self.events.len()).collect();
        let latest = |id: Id| self.prime(id).map(|own| self.events[own].span.start).max();
        order.sort_by_cached_key(|id| (self.events[*id].is_return(), latest(*id)));
        let mut position = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, old)| position[*old] = new);
        let moved = order.iter().map(|id| &self.events[*id]).map(|event| {
            let mut own = event.clone();
            own.history = event.history.iter().map(|id| position[*id]).collect();
            own.history.sort_unstable();
            own
        });
        Self { events: moved.collect() }
    }
}

/// Its label, as in `Sam mu (Uniform)`.
impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name.as_ref().map_or(String::new(), |name| format!(" {}", spelt(name)));
        match &self.action {
            Action::Read(_) => write!(f, "Rd{name}"),
            Action::Sample(family, _) => write!(f, "Sam{name} ({})", family.name()),
            Action::Score(_) => f.write_str("Sco"),
            Action::Return(_) => f.write_str("Rtn"),
        }
    }
}

impl fmt::Display for Dataflow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, event) in self.events.iter().enumerate() {
            let causes: Vec<_> =
                self.immediate_causes(id).iter().map(|cause| format!("e{}", cause + 1)).collect();
            writeln!(
                f,
                "e{}: {event}{}{}",
                id + 1,
                if causes.is_empty() { "" } else { " after " },
                causes.join(", ")
            )?;
        }
        self.minimal_conflicts().into_iter().try_for_each(|(a, b)| writeln!(f, "e{} # e{}", a + 1, b + 1))
    }
}
