//! An event structure as text.

use std::fmt;

use super::structure::{Action, Dataflow, Event};
use crate::base::name::spelt;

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
