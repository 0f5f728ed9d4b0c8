//! `kernel(S) γ`: the sum, over the returns, of the measure on the runs that lead to each.

use smallvec::{SmallVec, smallvec};

use super::formula::{Evaluation, Formula, Id};
use super::structure::{Action, Dataflow};
use crate::base::budget::Budget;
use crate::base::{Rational, Result, Value};
use crate::fun::kernel::Environment;
use crate::measure::Finite;

type Outcomes = SmallVec<[(Value, Rational); 2]>;

/// One step along a chain: an event, or one of the conditions that come just before it.
struct Step<'g> {
    event: Id,
    condition: Option<&'g Formula>,
    is_last: bool,
    next: SmallVec<[usize; 2]>,
}

/// Covering chains as a tree, so that what they start with in common is run once.
pub(crate) struct Chains<'g> {
    graph: &'g Dataflow,
    /// The first is the root, which does nothing.
    steps: Vec<Step<'g>>,
    slots: usize,
}

/// A step that the current run has come to.
struct Visit {
    step: usize,
    /// The outcomes of its event that are still to try, each with the weight of the run up to there.
    untried: Outcomes,
    weight: Rational,
    /// How many of the next steps have been taken from the current outcome.
    taken: usize,
    /// How many formulas had a value before its event did.
    known: usize,
}

impl Dataflow {
    pub(crate) fn kernel(&self, environment: &Environment, budget: &Budget) -> Result<Finite<Value>> {
        self.chains_to_returns().kernel(environment, budget)
    }

    pub(crate) fn chains_to_returns(&self) -> Chains<'_> {
        Chains::new(self, self.returns().map(|end| self.prime(end)))
    }
}

impl<'g> Chains<'g> {
    pub fn new(graph: &'g Dataflow, chains: impl IntoIterator<Item = impl IntoIterator<Item = Id>>) -> Self {
        let mut steps = vec![Step { event: 0, condition: None, is_last: false, next: SmallVec::new() }];
        for chain in chains {
            let mut here = 0;
            for event in chain {
                for condition in graph.events[event].conditions.iter().map(Some).chain([None]) {
                    let is_same = |step: &Step| match (step.condition, condition) {
                        (Some(known), Some(own)) => known.is(own),
                        (known, own) => known.is_none() && own.is_none() && step.event == event,
                    };
                    // Chains that share a start are mostly neighbours, so the latest branches come first.
                    let known =
                        steps[here].next.iter().rev().take(4).find(|step| is_same(&steps[**step])).copied();
                    here = known.unwrap_or_else(|| {
                        let added = steps.len();
                        steps[here].next.push(added);
                        steps.push(Step { event, condition, is_last: false, next: SmallVec::new() });
                        added
                    });
                }
            }
            steps[here].is_last = true;
        }
        Self { graph, steps, slots: graph.events.iter().map(|event| event.slot.0 + 1).max().unwrap_or(0) }
    }

    /// The measure on the values of the events that end the chains.
    pub fn kernel(&self, environment: &Environment, budget: &Budget) -> Result<Finite<Value>> {
        let mut measure = Finite::zero();
        self.for_each_run(environment, budget, &mut |values, end, weight| {
            measure.add_mass(
                values[self.graph.events[end].slot.0].clone().expect("a run ends in its return"),
                weight,
            );
            budget.hold(measure.len())
        })?;
        Ok(measure)
    }

    /// Visits the points of the measure on the values of each chain's configuration, with the event that ends it.
    /// The values are by slot.
    pub fn for_each_run(
        &self,
        environment: &Environment,
        budget: &Budget,
        visit: &mut impl FnMut(&[Option<Value>], Id, &Rational) -> Result<()>,
    ) -> Result<()> {
        let mut evaluation = Evaluation::new(self.slots);
        let mut path =
            vec![Visit { step: 0, untried: Outcomes::new(), weight: Rational::ONE, taken: 0, known: 0 }];
        while let Some(last) = path.last_mut() {
            let step = &self.steps[last.step];
            if let Some(&next) = step.next.get(last.taken) {
                last.taken += 1;
                let (&Step { event, condition, .. }, before) = (&self.steps[next], evaluation.known());
                let entered = match condition {
                    Some(condition) => {
                        evaluation.of(condition).map(|value| value.map(|_| (Outcomes::new(), 0)))
                    }
                    None => self
                        .outcomes(event, &mut evaluation, environment, &last.weight, budget)
                        .map(|all| Some((all, usize::MAX))),
                };
                let spent = 1 + u64::from(condition.is_none()) + 2 * (evaluation.known() - before) as u64;
                let entered = entered.and_then(|entered| budget.spend(spent).map(|()| entered));
                if let Some((untried, taken)) =
                    entered.map_err(|error| error.at(self.graph.events[event].span))?
                {
                    let weight = last.weight.clone();
                    path.push(Visit { step: next, untried, weight, taken, known: evaluation.known() });
                }
            } else if let Some((value, weight)) = last.untried.pop() {
                evaluation.assign(self.graph.events[step.event].slot, Some(value), last.known);
                (last.weight, last.taken) = (weight, 0);
                if step.is_last {
                    visit(evaluation.values(), step.event, &last.weight)?;
                }
            } else {
                if step.condition.is_none() && last.step > 0 {
                    evaluation.assign(self.graph.events[step.event].slot, None, last.known);
                }
                path.pop();
            }
        }
        Ok(())
    }

    /// `k_s`, times the weight so far. A score multiplies by its value, which the paper leaves out.
    fn outcomes(
        &self,
        id: Id,
        evaluation: &mut Evaluation,
        environment: &Environment,
        weight: &Rational,
        budget: &Budget,
    ) -> Result<Outcomes> {
        Ok(match &self.graph.events[id].action {
            Action::Read(variable) => smallvec![(environment.lookup(*variable).clone(), weight.clone())],
            Action::Return(result) => {
                evaluation.of(result)?.map(|result| (result, weight.clone())).into_iter().collect()
            }
            Action::Score(factor) => {
                let number = evaluation
                    .of(factor)?
                    .and_then(|own| own.scalar().number())
                    .filter(Rational::is_positive);
                number.map(|number| (Value::constant(number.clone()), weight * &number)).into_iter().collect()
            }
            Action::Sample(family, parameters) => {
                let Some(parameters) = evaluation.scalars(parameters)? else { return Ok(Outcomes::new()) };
                let masses = family.masses(&parameters, budget.points())?.into_iter();
                masses.map(|(drawn, mass)| (Value::Scalar(drawn), weight * &mass)).collect()
            }
        })
    }
}
