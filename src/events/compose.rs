//! `S ⊙ T`: the two graphs interact, and then the returns of `S` and the reads that they answer are hidden.

use super::formula::{Formula, Id, Substitution};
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

/// What becomes of an event of the second graph, with its position among those of its kind.
#[derive(Clone, Copy)]
enum Fate {
    Free(usize),
    Waiting(usize),
    /// A read of the result, which is hidden.
    Answered,
}

/// The second graph without its reads of the result. Histories count the free events first, and then the waiting.
struct Remainder {
    free: Vec<Event>,
    /// Each with whether no other of them comes before it.
    waiting: Vec<(Event, bool)>,
    answered: usize,
}

impl Event {
    fn substitute(&mut self, substitution: &mut Substitution) {
        let formulas = match &mut self.action {
            Action::Read(_) => &mut [],
            Action::Sample(_, parameters) => &mut parameters[..],
            Action::Score(only) | Action::Return(only) => std::slice::from_mut(only),
        };
        formulas.iter_mut().chain(&mut self.conditions).for_each(|formula| substitution.apply(formula));
    }
}

impl Remainder {
    /// The conditions of a hidden read pass to the first events after it.
    fn of(mut second: Dataflow, variable: Var, order: Order) -> Self {
        let (mut fates, mut free, mut waiting) = (Vec::with_capacity(second.events.len()), 0, 0);
        for id in 0..second.events.len() {
            let (earlier, [event, ..]) = second.events.split_at_mut(id) else {
                unreachable!("it is in range")
            };
            let is_visible = |cause: &&Id| !matches!(fates[**cause], Fate::Answered);
            let is_first_after = |read: &&Id| {
                !is_visible(read)
                    && !earlier[**read].conditions.is_empty()
                    && !event
                        .history
                        .iter()
                        .rev()
                        .take_while(|cause| cause > read)
                        .filter(is_visible)
                        .any(|cause| earlier[*cause].follows(**read))
            };
            if event.read() == Some(variable) {
                fates.push(Fate::Answered);
                continue;
            }
            let passed: Vec<_> = event
                .history
                .iter()
                .filter(is_first_after)
                .flat_map(|read| earlier[*read].conditions.iter().cloned())
                .collect();
            if !passed.is_empty() {
                event.conditions.splice(0..0, passed);
            }
            let waits = order == Order::Sequential
                || event.is_return()
                || event.history.iter().any(|cause| !matches!(fates[*cause], Fate::Free(_)));
            fates.push(if waits { Fate::Waiting(waiting) } else { Fate::Free(free) });
            *(if waits { &mut waiting } else { &mut free }) += 1;
        }
        let mut remainder = Self {
            free: Vec::with_capacity(free),
            waiting: Vec::with_capacity(waiting),
            answered: fates.len() - free - waiting,
        };
        for (mut event, fate) in second.events.into_iter().zip(&fates) {
            event.history.retain_mut(|cause| {
                *cause = match fates[*cause] {
                    Fate::Free(position) => position,
                    Fate::Waiting(position) => free + position,
                    Fate::Answered => return false,
                };
                true
            });
            event.history.sort_unstable();
            let is_first = event.history.last().is_none_or(|cause| *cause < free);
            match fate {
                Fate::Free(_) => remainder.free.push(event),
                Fate::Waiting(_) => remainder.waiting.push((event, is_first)),
                Fate::Answered => {}
            }
        }
        remainder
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
    ///
    /// It has the events of `self`, and each of `second` once for each of its minimal justifications: nothing if it does
    /// not wait, and otherwise the history of a return. That return is hidden: its value is written into the formulas
    /// that read it, and its conditions pass to the first events after it.
    pub(crate) fn compose(self, variable: Var, order: Order, second: Self, budget: &Budget) -> Result<Self> {
        let Remainder { free, mut waiting, answered } = Remainder::of(second, variable, order);
        let copies = self.returns().count() * (waiting.len() + answered);
        check_size(self.events.len() + free.len() + copies, budget)?;

        let (mut events, mut returns, mut positions) =
            (Vec::with_capacity(self.events.len() + free.len() + copies), Vec::new(), Vec::new());
        for mut event in self.events {
            event.history.iter_mut().for_each(|cause| *cause = positions[*cause]);
            positions.push(events.len());
            if event.is_return() { &mut returns } else { &mut events }.push(event);
        }
        let (first_free, free_count, mut copied) = (events.len(), free.len(), 0);
        events.extend(free.into_iter().map(|mut event| {
            event.history.iter_mut().for_each(|cause| *cause += first_free);
            event
        }));
        for (position, end) in returns.iter().enumerate() {
            let Action::Return(result) = &end.action else { unreachable!("it is a return") };
            let (mut substitution, first_waiting) = (Substitution::new(variable, result), events.len());
            let copy =
                if position + 1 == returns.len() { std::mem::take(&mut waiting) } else { waiting.clone() };
            for (mut event, is_first) in copy {
                event.substitute(&mut substitution);
                if is_first {
                    let passed =
                        end.conditions.iter().chain(Some(result).filter(|own| Formula::may_lack_value(own)));
                    event.conditions.splice(0..0, passed.cloned());
                }
                for cause in &mut event.history {
                    *cause += if *cause < free_count { first_free } else { first_waiting - free_count };
                }
                event.history.splice(0..0, end.history.iter().copied());
                event.choices.extend(&end.choices);
                events.push(event);
            }
            copied += substitution.copied;
        }
        budget
            .spend(3 * copied + events.iter().map(|event| 8 + event.history.len() as u64 / 4).sum::<u64>())?;
        Ok(Self { events })
    }
}
