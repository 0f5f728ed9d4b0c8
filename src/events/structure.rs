//! Events, causality and conflict.

use super::formula::{Form, Formula, Id, Slot};
use crate::base::{Distribution, Name, Span};
use crate::fun::core::Var;

/// An event's label, with its density or its outcome function.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    Read(Var),
    Sample(Distribution, Vec<Formula>),
    Score(Formula),
    Return(Formula),
}

#[derive(Clone, Debug)]
pub(crate) struct Event {
    pub action: Action,
    pub slot: Slot,
    /// It occurs only in the runs in which all of these have a value.
    pub conditions: Vec<Formula>,
    /// The events strictly before it, in order.
    pub history: Vec<Id>,
    /// Each sum that it comes after, with the summand taken. Two events conflict if they take different summands.
    pub choices: Vec<(usize, usize)>,
    /// The variable that it reads or draws, where the source names one.
    pub name: Option<Name>,
    pub span: Span,
}

/// A concrete quantitative dataflow graph: an event structure whose events carry their densities and outcomes.
///
/// It prints as its events, with their immediate causes and their minimal conflicts.
#[derive(Clone, Debug, Default)]
pub struct Dataflow {
    /// No event comes before a cause of it.
    pub(crate) events: Vec<Event>,
}

impl Event {
    pub fn is_return(&self) -> bool {
        matches!(self.action, Action::Return(_))
    }

    /// The variable that it reads, if it is a read.
    pub fn read(&self) -> Option<Var> {
        if let Action::Read(variable) = self.action { Some(variable) } else { None }
    }

    pub fn follows(&self, earlier: Id) -> bool {
        self.history.binary_search(&earlier).is_ok()
    }

    pub fn conflicts_with(&self, other: &Self) -> bool {
        self.choices
            .iter()
            .any(|(sum, taken)| other.choices.iter().any(|own| own.0 == *sum && own.1 != *taken))
    }
}

impl Dataflow {
    /// With every score at 1.
    pub(crate) fn without_scores(&self) -> Self {
        let mut graph = self.clone();
        for event in graph.events.iter_mut().filter(|event| matches!(event.action, Action::Score(_))) {
            event.action = Action::Score(Form::Constant(1.into()).into());
        }
        graph
    }

    pub(crate) fn returns(&self) -> impl Iterator<Item = Id> {
        (0..self.events.len()).filter(|id| self.events[*id].is_return())
    }

    /// `[e]`: the least configuration that holds an event, in order.
    pub(crate) fn prime(&self, id: Id) -> impl Iterator<Item = Id> + Clone {
        self.events[id].history.iter().copied().chain([id])
    }

    /// The events before it with none in between.
    pub(crate) fn immediate_causes(&self, id: Id) -> Vec<Id> {
        let mut causes: Vec<Id> = Vec::new();
        for &earlier in self.events[id].history.iter().rev() {
            if !causes.iter().any(|cause| self.events[*cause].follows(earlier)) {
                causes.push(earlier);
            }
        }
        causes.reverse();
        causes
    }

    /// The pairs in conflict that inherit it from no cause, each with its earlier event first.
    pub(crate) fn minimal_conflicts(&self) -> Vec<(Id, Id)> {
        let causes: Vec<_> = (0..self.events.len()).map(|id| self.immediate_causes(id)).collect();
        let conflict = |a: Id, b: Id| self.events[a].conflicts_with(&self.events[b]);
        let is_inherited = |a: Id, b: Id| causes[a].iter().any(|cause| conflict(*cause, b));
        let pairs = (0..self.events.len()).flat_map(|a| (a + 1..self.events.len()).map(move |b| (a, b)));
        pairs.filter(|&(a, b)| conflict(a, b) && !is_inherited(a, b) && !is_inherited(b, a)).collect()
    }
}
