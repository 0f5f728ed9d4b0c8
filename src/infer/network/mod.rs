//! Bayesian networks. They are tables already, so they enter the exact engine after its first stage.

mod to_fun;

use std::sync::Arc;

use super::Options;
use super::answer::Answer;
use super::exact::tables::{Factor, Row, Scope, Tables, Var};
use super::exact::{self, Context, Numbers, Readout};
use crate::base::name::suggestion;
use crate::base::{Error, ErrorKind, Name, Rational, Result, SumType, Type, Value, Warning, limits};
use crate::fun::naming::Component;

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: Name,
    pub states: Vec<Name>,
}

/// A discrete Bayesian network, with what is given and what is asked.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) variables: Vec<Variable>,
    /// A definition for each variable, and a weight for each state that is given.
    pub(crate) tables: Tables,
    /// The variables, each after its parents.
    pub(crate) order: Vec<Var>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) given: Vec<(Var, usize)>,
    asked: Vec<Var>,
}

impl Network {
    pub(crate) fn new(
        variables: Vec<Variable>,
        tables: Tables,
        order: Vec<Var>,
        warnings: Vec<Warning>,
    ) -> Self {
        Self { variables, tables, order, warnings, given: Vec::new(), asked: Vec::new() }
    }

    pub(crate) fn has_variable(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| &*variable.name == name)
    }

    fn variable(&self, name: &str) -> Result<Var> {
        self.variables.iter().position(|variable| &*variable.name == name).ok_or_else(|| {
            let help = suggestion(
                name,
                self.variables.iter().map(|variable| &*variable.name),
                "the `variable` lines of the file name them",
            );
            Error::new(ErrorKind::Data, format!("the network has no variable `{name}`")).help(help)
        })
    }

    /// Observes that a variable is in a state.
    pub fn given(mut self, variable: &str, state: &str) -> Result<Self> {
        let index = self.variable(variable)?;
        let states = &self.variables[index].states;
        let position = states.iter().position(|own| &**own == state).ok_or_else(|| {
            let listed: Vec<_> = states.iter().take(20).map(|state| format!("`{state}`")).collect();
            Error::new(ErrorKind::Data, format!("`{variable}` has no state `{state}`"))
                .help(format!("its states are {}", listed.join(", ")))
        })?;
        let [no, yes] = [None, Some((0, Rational::ONE))].map(|entry| self.tables.add_row(Row::exact(entry)));
        let rows = (0..states.len()).map(|own| if own == position { yes } else { no }).collect();
        self.tables.weights.push(Factor { parents: Scope::from_slice(&[index]), child: None, rows });
        self.given.push((index, position));
        Ok(self)
    }

    /// Adds a variable to the result. With none, the answer has every marginal and no joint posterior.
    pub fn query(mut self, variable: &str) -> Result<Self> {
        let index = self.variable(variable)?;
        if !self.asked.contains(&index) {
            self.asked.push(index);
        }
        Ok(self)
    }

    pub(crate) fn results(&self) -> Vec<Var> {
        if self.asked.is_empty() { (0..self.variables.len()).collect() } else { self.asked.clone() }
    }

    pub(super) fn wants_joint(&self, options: &Options) -> bool {
        !options.marginals_only && !self.asked.is_empty()
    }

    pub(super) fn impossible() -> Error {
        Error::new(ErrorKind::ZeroEvidence, "the network gives these states probability 0")
            .help("leave out one `--given` at a time to find the conflict")
    }

    pub(super) fn components(&self) -> Vec<Component> {
        let component = |index: Var| {
            let Variable { name, states } = &self.variables[index];
            Component {
                name: name.to_string(),
                ty: Type::Sum(SumType::new(
                    name.clone(),
                    states.iter().map(|state| (state.clone(), None)).collect(),
                )),
            }
        };
        self.results().into_iter().map(component).collect()
    }

    /// Puts the network's own names and warnings on an answer.
    pub(super) fn labelled(&self, mut answer: Answer) -> Answer {
        answer
            .marginals
            .iter_mut()
            .zip(self.results())
            .for_each(|(marginal, index)| marginal.name = self.variables[index].name.to_string());
        Answer { warnings: self.warnings.clone(), names_states: true, ..answer }
    }

    pub(super) fn answer(&self, options: &Options, numbers: Numbers, context: &Context) -> Result<Answer> {
        let components = self.components();
        let readout = |(component, variable): (&Component, Var)| {
            let cases = if let Type::Sum(sum) = &component.ty { Some(Arc::clone(sum)) } else { None };
            Readout {
                variable,
                values: cases
                    .iter()
                    .flat_map(SumType::all_cases)
                    .map(|case| Some(Value::Case(case, None)))
                    .collect(),
            }
        };
        let readouts: Vec<_> = components.iter().zip(self.results()).map(readout).collect();
        let most_rows = if self.wants_joint(options) { limits::POSTERIOR_ROWS } else { 0 };
        let posterior = exact::query(&self.tables, &readouts, numbers, most_rows, context)?
            .ok_or_else(Self::impossible)?;
        let ty = components
            .iter()
            .map(|component| component.ty.clone())
            .rev()
            .reduce(|rest, first| Type::pair(first, rest));
        Ok(self.labelled(
            posterior.answer(ty.unwrap_or(Type::Unit), components, &|parts| {
                Value::tuple(parts.collect::<Vec<_>>())
            }),
        ))
    }
}
