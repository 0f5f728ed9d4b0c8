//! Definitions 1 and 2 of [IS]: a program's graph is an event structure, and a dependency graph.

use super::outcome::{Outcome, unless};
use crate::check::dice::Dice;
use crate::check::subject::Subject;

/// In a larger structure, each event is held against this many others, chosen at random.
const MOST_OTHERS: usize = 48;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (graph, mut dice) = (subject.events()?, Dice::new(subject.conditions.seed));
    let (events, ids) = (&graph.events, 0..graph.events.len());
    let conflict = |a: usize, b: usize| events[a].conflicts_with(&events[b]);
    let mut others: Vec<_> = ids.clone().collect();
    dice.shuffle(&mut others);
    others.truncate(MOST_OTHERS);
    for (id, event) in events.iter().enumerate() {
        let is_below = |cause: &usize| {
            *cause < id && events[*cause].history.iter().all(|earlier| event.follows(*earlier))
        };
        unless(event.history.iter().all(is_below), || {
            format!("causality is no partial order at e{}", id + 1)
        })?;
        unless(!conflict(id, id), || format!("e{} conflicts with itself", id + 1))?;
        let is_inherited = graph
            .immediate_causes(id)
            .into_iter()
            .all(|cause| others.iter().all(|&other| !conflict(cause, other) || conflict(id, other)));
        unless(is_inherited, || format!("e{} does not inherit a conflict of its causes", id + 1))?;
    }
    for end in graph.returns() {
        let is_settled = |other: usize| other == end || events[end].follows(other) || conflict(end, other);
        unless(others.iter().copied().all(is_settled), || {
            format!("the history of the return e{} is not a maximal configuration", end + 1)
        })?;
        unless(graph.returns().take(MOST_OTHERS).all(|other| other == end || conflict(end, other)), || {
            "two returns do not conflict".to_owned()
        })?;
    }
    // The maximal configurations are too many to list, so some are grown at random.
    for _ in 0..4 {
        let (mut order, mut members): (Vec<_>, Vec<usize>) = (ids.clone().collect(), Vec::new());
        dice.shuffle(&mut order);
        for id in order {
            if members.iter().all(|member| !conflict(*member, id)) {
                members.push(id);
            }
        }
        unless(members.iter().any(|id| events[*id].is_return()), || {
            "a maximal configuration has no return".to_owned()
        })?;
    }
    Ok(())
}
