//! Faults in event structures.

use crate::events::Dataflow;

pub(super) fn unscored_kernel(graph: &mut Dataflow) {
    *graph = graph.without_scores();
}

pub(super) fn unguarded_branches(graph: &mut Dataflow) {
    graph.events.iter_mut().for_each(|event| event.conditions.clear());
}

pub(super) fn uninherited_conflict(graph: &mut Dataflow) {
    graph.events.iter_mut().filter(|event| event.is_return()).for_each(|event| event.choices.clear());
}

pub(super) fn unordered_samples(graph: &mut Dataflow) {
    graph.events.iter_mut().filter(|event| !event.is_return()).for_each(|event| event.history.clear());
}
