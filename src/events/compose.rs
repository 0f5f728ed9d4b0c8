//! `S ⊙ T`: the two graphs interact, and then the returns of `S` and the reads that they answer are hidden.

use super::formula::{Form, Formula, Id, Substitution};
use super::structure::{Action, Dataflow, Event};
use crate::base::budget::Budget;
use crate::base::{Error, ErrorKind, Result, limits};
use crate::fun::core::Var;

/// Which events of the second graph wait for the first to return.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// All of them.
    Sequential,
    /// Those that read its result, those that return, and whatever comes after these.
    Parallel,
}

impl Event {
    pub(super) fn with_formulas(&self, mut image: impl FnMut(&Formula) -> Formula) -> Self {
        let action = match &self.action {
            Action::Read(variable) => Action::Read(*variable),
            Action::Sample(family, parameters) => {
                Action::Sample(*family, parameters.iter().map(&mut image).collect())
            }
            Action::Score(weight) => Action::Score(image(weight)),
            Action::Return(result) => Action::Return(image(result)),
        };
        let conditions = self.conditions.iter().map(image).collect();
        Self {
            action,
            conditions,
            history: Vec::new(),
            choices: self.choices.clone(),
            name: self.name.clone(),
            span: self.span,
        }
    }
}

pub(super) fn check_size(events: usize, budget: &Budget) -> Result<()> {
    let most = limits::EVENTS.min(budget.points() / limits::EVENT_POINTS);
    if events <= most {
        return Ok(());
    }
    let message = format!("the event structure has more than {} events", limits::grouped(most));
    Err(Error::new(ErrorKind::Limit, message)
        .help("it copies events for each combination of branches: use `--engine exact` or `--engine mh`"))
}

impl Dataflow {
    /// `self ⊙ second`, where `second` reads the result of `self` as `variable`.
    pub(crate) fn compose(
        &self,
        variable: Var,
        order: Order,
        second: &Self,
        budget: &Budget,
    ) -> Result<Self> {
        let (interaction, hidden) = self.interact(variable, order, second, budget)?;
        let composed = interaction.hide(&hidden, budget);
        budget
            .spend(composed.events.iter().map(|event| 8 + event.history.len() as u64 / 4).sum())
            .map(|()| composed)
    }

    /// The events of `self`, and each of `second` once for each of its minimal justifications: nothing if it does
    /// not wait, and otherwise the history of a return. Also gives the value of each event that is to be hidden.
    fn interact(
        &self,
        variable: Var,
        order: Order,
        second: &Self,
        budget: &Budget,
    ) -> Result<(Self, Vec<Option<Formula>>)> {
        let reads_result = |event: &Event| matches!(event.action, Action::Read(own) if own == variable);
        let is_waiting = |id: Id| {
            order == Order::Sequential || second.events[id].is_return() || reads_result(&second.events[id])
        };
        let (waiting, free): (Vec<Id>, Vec<Id>) =
            (0..second.events.len()).partition(|id| second.prime(*id).any(is_waiting));
        check_size(self.events.len() + free.len() + self.returns().count() * waiting.len(), budget)?;

        let result =
            |event: &Event| if let Action::Return(own) = &event.action { Some(own.clone()) } else { None };
        let (mut whole, mut hidden): (_, Vec<_>) = (self.clone(), self.events.iter().map(result).collect());
        let mut copy_of = vec![0; second.events.len()];
        for (justification, ids) in
            [(None, &free)].into_iter().chain(self.returns().map(|end| (Some(end), &waiting)))
        {
            let mut substitution = Substitution::new(budget);
            for &id in ids {
                let original = &second.events[id];
                let mut copy = original
                    .with_formulas(|own| substitution.apply(own, &|id| Form::Event(copy_of[id]).into()));
                copy.history = justification
                    .into_iter()
                    .flat_map(|end| self.prime(end))
                    .chain(original.history.iter().map(|id| copy_of[*id]))
                    .collect();
                copy.history.sort_unstable();
                copy.choices.extend(justification.into_iter().flat_map(|end| &self.events[end].choices));
                hidden.push(
                    justification.filter(|_| reads_result(original)).map(|end| Form::Event(end).into()),
                );
                copy_of[id] = whole.events.len();
                whole.events.push(copy);
            }
        }
        Ok((whole, hidden))
    }

    /// The projection on the other events. What was a hidden event's value is written into the formulas that used
    /// it, and its conditions pass to the first events after it.
    fn hide(&self, hidden: &[Option<Formula>], budget: &Budget) -> Self {
        let (mut substitution, mut visible) = (Substitution::new(budget), Self::default());
        // For each event, what stands for its value, and its new position or else what it passes on.
        let mut images: Vec<(Formula, Result<Id, Vec<Formula>>)> = Vec::new();
        for (event, value) in self.events.iter().zip(hidden) {
            let mut image = |own: &Formula| substitution.apply(own, &|id| images[id].0.clone());
            let mut own = event.with_formulas(&mut image);
            if let Some(value) = value.as_ref().map(image) {
                own.conditions.extend(event.is_return().then(|| value.clone()));
                images.push((value, Err(own.conditions)));
                continue;
            }
            let causes = || event.history.iter().filter(|id| hidden[**id].is_none());
            own.history = causes().filter_map(|id| images[*id].1.as_ref().ok().copied()).collect();
            let is_first_after = |id: &&Id| {
                hidden[**id].is_some() && !causes().rev().any(|cause| self.events[*cause].follows(**id))
            };
            let passed =
                event.history.iter().filter(is_first_after).filter_map(|id| images[*id].1.as_ref().err());
            own.conditions.splice(0..0, passed.flatten().cloned());
            images.push((Form::Event(visible.events.len()).into(), Ok(visible.events.len())));
            visible.events.push(own);
        }
        visible
    }
}
