//! Outcome functions: an event's value from the values of the events before it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::budget::Budget;
use crate::base::{Constant, Operator, Result, Side, Value};

/// The position of an event in its structure.
pub(crate) type Id = usize;

#[derive(Debug)]
pub(crate) enum Form {
    Event(Id),
    Constant(Constant),
    /// Tuples, arrays and constructors around formulas.
    Tree(Value<Formula>),
    Apply(Operator, Vec<Formula>),
    Project(Formula, Side),
    Index(Formula, Formula),
    /// Unit where a bool is as given, and no value elsewhere.
    Is(Formula, bool),
    /// The payload of a sum whose constructor is among those listed, or is not, and no value otherwise.
    Payload {
        sum: Formula,
        listed: Vec<usize>,
        is_among: bool,
    },
    /// 1 where a scalar is the zero of its type, and otherwise 0.
    Observed(Formula),
}

#[derive(Clone, Debug)]
pub(crate) struct Formula(Arc<Form>);

impl From<Form> for Formula {
    fn from(form: Form) -> Self {
        Self(Arc::new(form))
    }
}

/// Replaces the events in formulas, and keeps what they share shared.
pub(super) struct Substitution<'a> {
    done: FxHashMap<*const Form, Formula>,
    budget: &'a Budget,
}

impl<'a> Substitution<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { done: FxHashMap::default(), budget }
    }

    /// Every formula given must outlive the substitution, and `image` must always be the same function.
    pub fn apply(&mut self, formula: &Formula, image: &impl Fn(Id) -> Formula) -> Formula {
        if let Some(known) = self.done.get(&Arc::as_ptr(&formula.0)) {
            return known.clone();
        }
        // Going over the budget is noticed when the composition ends.
        let _ = self.budget.spend(2);
        let mut part = |own: &Formula| self.apply(own, image);
        let result = match &*formula.0 {
            Form::Event(id) => image(*id),
            Form::Constant(_) => formula.clone(),
            Form::Tree(tree) => Form::Tree(tree.substitute(&mut |leaf| Value::Scalar(part(leaf)))).into(),
            Form::Apply(operator, operands) => {
                Form::Apply(*operator, operands.iter().map(part).collect()).into()
            }
            Form::Project(pair, side) => Form::Project(part(pair), *side).into(),
            Form::Index(array, index) => Form::Index(part(array), part(index)).into(),
            Form::Is(condition, holds) => Form::Is(part(condition), *holds).into(),
            Form::Payload { sum, listed, is_among } => {
                Form::Payload { sum: part(sum), listed: listed.clone(), is_among: *is_among }.into()
            }
            Form::Observed(subject) => Form::Observed(part(subject)).into(),
        };
        self.done.insert(Arc::as_ptr(&formula.0), result.clone());
        result
    }
}

/// Works out formulas at one assignment of values to events.
pub(super) struct Evaluation<'a> {
    pub values: &'a [Option<Value>],
    pub known: FxHashMap<*const Form, Option<Value>>,
}

impl Evaluation<'_> {
    /// `None` where the function is not defined.
    pub fn of(&mut self, formula: &Formula) -> Result<Option<Value>> {
        let key = Arc::as_ptr(&formula.0);
        match &*formula.0 {
            Form::Event(id) => return Ok(self.values[*id].clone()),
            Form::Constant(constant) => return Ok(Some(Value::Scalar(constant.clone()))),
            _ if self.known.contains_key(&key) => return Ok(self.known[&key].clone()),
            _ => {}
        }
        let mut parts = Vec::new();
        match &*formula.0 {
            Form::Tree(tree) => tree.for_each_scalar(&mut |leaf| parts.push(leaf.clone())),
            Form::Apply(_, operands) => parts.extend(operands.iter().cloned()),
            Form::Index(array, index) => parts.extend([array.clone(), index.clone()]),
            Form::Project(own, _)
            | Form::Is(own, _)
            | Form::Payload { sum: own, .. }
            | Form::Observed(own) => parts.push(own.clone()),
            Form::Event(_) | Form::Constant(_) => {}
        }
        let value = self.all(&parts)?.map(|values| combine(&formula.0, values)).transpose()?.flatten();
        self.known.insert(key, value.clone());
        Ok(value)
    }

    pub fn all(&mut self, formulas: &[Formula]) -> Result<Option<Vec<Value>>> {
        formulas.iter().map(|formula| self.of(formula).transpose()).collect::<Option<Result<_>>>().transpose()
    }
}

/// A form's value from those of its parts.
fn combine(form: &Form, values: Vec<Value>) -> Result<Option<Value>> {
    Ok(match form {
        Form::Tree(tree) => {
            let mut leaves = values.into_iter();
            Some(tree.substitute(&mut |_| leaves.next().expect("there is a value for each leaf")))
        }
        Form::Apply(operator, _) => {
            let operands: Vec<_> = values.iter().map(|value| value.scalar().clone()).collect();
            operator.is_defined(&operands).then(|| operator.apply(&operands)).transpose()?.map(Value::Scalar)
        }
        Form::Project(_, side) => Some(values[0].side(*side).clone()),
        Form::Index(..) => {
            values[1].scalar().position(values[0].elements().len()).map(|at| values[0].elements()[at].clone())
        }
        Form::Is(_, holds) => (values[0].scalar().is_zero() == *holds).then_some(Value::Unit),
        Form::Payload { listed, is_among, .. } => {
            let (case, payload) = values[0].case();
            (listed.contains(&case.index()) == *is_among).then(|| payload.cloned().unwrap_or(Value::Unit))
        }
        Form::Observed(_) => Some(Value::constant(i64::from(values[0].scalar().is_zero()))),
        Form::Event(_) | Form::Constant(_) => unreachable!("these have no parts"),
    })
}
