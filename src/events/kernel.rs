//! `kernel(S) γ`: the sum, over the returns, of the measure on the runs that lead to each.

use rustc_hash::FxHashMap;

use super::formula::{Evaluation, Id};
use super::structure::{Action, Dataflow};
use crate::base::budget::Budget;
use crate::base::{Rational, Result, Value};
use crate::fun::kernel::Environment;
use crate::measure::Finite;

impl Dataflow {
    pub(crate) fn kernel(&self, environment: &Environment, budget: &Budget) -> Result<Finite<Value>> {
        let mut measure = Finite::zero();
        for end in self.returns() {
            self.for_each_run(
                &self.prime(end).collect::<Vec<_>>(),
                environment,
                budget,
                &mut |values, weight| {
                    measure.add_mass(values[end].clone().expect("a run ends in its return"), weight);
                    budget.hold(measure.len())
                },
            )?;
        }
        Ok(measure)
    }

    /// Visits the points of the measure on a configuration's values, which it builds along a covering chain.
    pub(crate) fn for_each_run(
        &self,
        chain: &[Id],
        environment: &Environment,
        budget: &Budget,
        visit: &mut impl FnMut(&[Option<Value>], &Rational) -> Result<()>,
    ) -> Result<()> {
        let mut values = vec![None; self.events.len()];
        // The outcomes not yet tried at each step so far, each with the weight of the run up to there.
        let mut untried = vec![self.outcomes(chain[0], &values, environment, &Rational::ONE, budget)?];
        while let Some(last) = untried.last_mut() {
            let (next, step) = (last.pop(), untried.len());
            let Some((value, weight)) = next else {
                values[chain[step - 1]] = None;
                untried.pop();
                continue;
            };
            values[chain[step - 1]] = Some(value);
            match chain.get(step) {
                Some(&id) => untried.push(self.outcomes(id, &values, environment, &weight, budget)?),
                None => visit(&values, &weight)?,
            }
        }
        Ok(())
    }

    /// `k_s`, times the weight so far. A score multiplies by its value, which the paper leaves out.
    fn outcomes(
        &self,
        id: Id,
        values: &[Option<Value>],
        environment: &Environment,
        weight: &Rational,
        budget: &Budget,
    ) -> Result<Vec<(Value, Rational)>> {
        let (event, mut evaluation) = (&self.events[id], Evaluation { values, known: FxHashMap::default() });
        let mut extend = || {
            if evaluation.all(&event.conditions)?.is_none() {
                return Ok(Vec::new());
            }
            Ok(match &event.action {
                Action::Read(variable) => vec![(environment.lookup(*variable).clone(), weight.clone())],
                Action::Return(result) => {
                    evaluation.of(result)?.map(|result| (result, weight.clone())).into_iter().collect()
                }
                Action::Score(factor) => {
                    let number = evaluation
                        .of(factor)?
                        .and_then(|own| own.scalar().number())
                        .filter(Rational::is_positive);
                    number
                        .map(|number| (Value::constant(number.clone()), weight * &number))
                        .into_iter()
                        .collect()
                }
                Action::Sample(family, parameters) => {
                    let Some(parameters) = evaluation.all(parameters)? else { return Ok(Vec::new()) };
                    let parameters: Vec<_> = parameters.iter().map(|own| own.scalar().clone()).collect();
                    let masses = family.masses(&parameters, budget.points())?.into_iter();
                    masses.map(|(drawn, mass)| (Value::Scalar(drawn), weight * &mass)).collect()
                }
            })
        };
        let outcomes: Result<_> = extend();
        outcomes
            .and_then(|own| budget.spend(2 + 2 * evaluation.known.len() as u64).map(|()| own))
            .map_err(|error| error.at(event.span))
    }
}
