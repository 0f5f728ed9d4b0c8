//! Faults in event structures.

use crate::events::Dataflow;
use crate::events::formula::Form;
use crate::events::structure::Action;

pub(super) fn unscored_kernel(graph: &mut Dataflow) {
    for event in graph.events.iter_mut().filter(|event| matches!(event.action, Action::Score(_))) {
        event.action = Action::Score(Form::Constant(1.into()).into());
    }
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
