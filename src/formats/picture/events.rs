//! An event structure as a picture: immediate causality as arrows, and minimal conflict as dashed lines.

use super::{Link, Mark, Panel, Picture, Style};
use crate::base::name::excerpt;
use crate::events::Dataflow;
use crate::events::structure::{Action, Event};

impl Picture {
    pub fn of_events(graph: &Dataflow) -> Self {
        let mark = |event: &Event| {
            let style = match event.action {
                Action::Read(_) => Style::Variable,
                Action::Sample(..) => Style::Factor,
                Action::Score(_) => Style::Observation,
                Action::Return(_) => Style::Result,
            };
            Mark { label: excerpt(&event.to_string()).into_owned(), style, panel: 0 }
        };
        let causes = |to| graph.immediate_causes(to).into_iter().map(move |from| Link { from, to });
        Self {
            marks: graph.events.iter().map(mark).collect(),
            panels: vec![Panel::default()],
            links: (0..graph.events.len()).flat_map(causes).collect(),
            conflicts: graph.minimal_conflicts().into_iter().map(|(from, to)| Link { from, to }).collect(),
            has_arrows: true,
        }
    }
}
