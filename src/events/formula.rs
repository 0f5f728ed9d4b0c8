//! Outcome functions: an event's value from the values of the events before it.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::base::{Constant, Operator, Result, Side, Value};
use crate::fun::core::Var;

/// The position of an event in its structure.
pub(crate) type Id = usize;

/// What formulas call an event. Its copies keep it, since no run has two of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot(pub usize);

#[derive(Debug)]
pub(crate) enum Form {
    /// With the variable that it reads, if it is a read.
    Event(Slot, Option<Var>),
    Constant(Constant),
    /// Tuples, arrays and constructors around formulas.
    Tree(Value<Formula>),
    Apply(Operator, SmallVec<[Formula; 2]>),
    Project(Formula, Side),
    Index(Formula, Formula),
    /// Unit where a bool is as given, and no value elsewhere.
    Is(Formula, bool),
    /// The payload of a sum whose constructor is among those listed, or is not, and no value otherwise.
    Payload {
        sum: Formula,
        listed: Arc<[usize]>,
        is_among: bool,
    },
    /// 1 where a scalar is the zero of its type, and otherwise 0.
    Observed(Formula),
}

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    form: Arc<Form>,
    /// The last of the variables that it reads. A program is composed from its end, so that is the next to go.
    last_read: Option<Var>,
}

impl From<Form> for Formula {
    fn from(form: Form) -> Self {
        let mut last_read = None;
        let mut note = |part: &Formula| last_read = last_read.max(part.last_read);
        match &form {
            Form::Event(_, variable) => last_read = *variable,
            Form::Constant(_) => {}
            Form::Tree(Value::Scalar(only)) => return only.clone(),
            Form::Tree(tree) => tree.for_each_scalar(&mut note),
            Form::Apply(_, operands) => operands.iter().for_each(note),
            Form::Index(array, index) => [array, index].into_iter().for_each(note),
            Form::Project(own, _)
            | Form::Is(own, _)
            | Form::Payload { sum: own, .. }
            | Form::Observed(own) => note(own),
        }
        Self { form: Arc::new(form), last_read }
    }
}

impl Formula {
    /// An event that has occurred has a value, and so has a constant.
    pub(super) fn may_lack_value(&self) -> bool {
        !matches!(*self.form, Form::Event(..) | Form::Constant(_) | Form::Tree(Value::Unit))
    }

    /// Whether it is that very formula, and not just one like it.
    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.form, &other.form)
    }
}

/// Writes a value in place of the reads of a variable, and keeps what formulas share shared.
pub(super) struct Substitution<'a> {
    variable: Var,
    value: &'a Formula,
    /// The original is kept too, so that nothing else takes its address.
    done: FxHashMap<*const Form, (Formula, Formula)>,
    pub copied: u64,
}

impl<'a> Substitution<'a> {
    pub fn new(variable: Var, value: &'a Formula) -> Self {
        Self { variable, value, done: FxHashMap::default(), copied: 0 }
    }

    pub fn apply(&mut self, formula: &mut Formula) {
        if formula.last_read >= Some(self.variable) {
            *formula = self.image(formula);
        }
    }

    fn image(&mut self, formula: &Formula) -> Formula {
        let (key, is_shared) = (Arc::as_ptr(&formula.form), Arc::strong_count(&formula.form) > 1);
        match &*formula.form {
            Form::Event(_, read) if *read == Some(self.variable) => return self.value.clone(),
            Form::Event(..) => return formula.clone(),
            _ if formula.last_read < Some(self.variable) => return formula.clone(),
            _ => {}
        }
        if let Some((_, known)) = is_shared.then(|| self.done.get(&key)).flatten() {
            return known.clone();
        }
        self.copied += 1;
        let mut part = |own: &Formula| self.image(own);
        let image = Formula::from(match &*formula.form {
            Form::Event(..) | Form::Constant(_) => unreachable!("these have no parts"),
            Form::Tree(tree) => Form::Tree(tree.substitute(&mut |leaf| Value::Scalar(part(leaf)))),
            Form::Apply(operator, operands) => Form::Apply(*operator, operands.iter().map(part).collect()),
            Form::Project(pair, side) => Form::Project(part(pair), *side),
            Form::Index(array, index) => Form::Index(part(array), part(index)),
            Form::Is(condition, holds) => Form::Is(part(condition), *holds),
            Form::Payload { sum, listed, is_among } => {
                Form::Payload { sum: part(sum), listed: listed.clone(), is_among: *is_among }
            }
            Form::Observed(subject) => Form::Observed(part(subject)),
        });
        if is_shared {
            self.done.insert(key, (formula.clone(), image.clone()));
        }
        image
    }
}

/// Works out formulas as events get their values, and remembers each until an event that it may rest on changes.
pub(super) struct Evaluation {
    values: Vec<Option<Value>>,
    /// In the order in which they were worked out.
    known: IndexMap<*const Form, Option<Value>, FxBuildHasher>,
}

impl Evaluation {
    pub fn new(slots: usize) -> Self {
        Self { values: vec![None; slots], known: IndexMap::default() }
    }

    pub fn values(&self) -> &[Option<Value>] {
        &self.values
    }

    /// How many formulas it remembers.
    pub fn known(&self) -> usize {
        self.known.len()
    }

    /// Only the first `kept` formulas were worked out before this event had a value.
    pub fn assign(&mut self, Slot(event): Slot, value: Option<Value>, kept: usize) {
        self.values[event] = value;
        while self.known.len() > kept {
            self.known.pop();
        }
    }

    /// `None` where the function is not defined.
    pub fn of(&mut self, formula: &Formula) -> Result<Option<Value>> {
        let (form, key) = (&*formula.form, Arc::as_ptr(&formula.form));
        if matches!(form, Form::Event(..) | Form::Constant(_)) {
            return self.afresh(form);
        }
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let value = self.afresh(form)?;
        self.known.insert(key, value.clone());
        Ok(value)
    }

    pub fn scalars(&mut self, formulas: &[Formula]) -> Result<Option<SmallVec<[Constant; 3]>>> {
        let mut scalars = SmallVec::new();
        for formula in formulas {
            let Some(value) = self.of(formula)? else { return Ok(None) };
            scalars.push(value.scalar().clone());
        }
        Ok(Some(scalars))
    }

    fn tree(&mut self, tree: &Value<Formula>) -> Result<Option<Value>> {
        let mut outcome = Ok(true);
        let value = tree.substitute(&mut |leaf| match matches!(outcome, Ok(true)).then(|| self.of(leaf)) {
            Some(Ok(Some(value))) => value,
            Some(missing) => {
                outcome = missing.map(|_| false);
                Value::Unit
            }
            None => Value::Unit,
        });
        Ok(outcome?.then_some(value))
    }

    fn afresh(&mut self, form: &Form) -> Result<Option<Value>> {
        Ok(match form {
            Form::Event(slot, _) => self.values[slot.0].clone(),
            Form::Constant(constant) => Some(Value::Scalar(constant.clone())),
            Form::Tree(tree) => self.tree(tree)?,
            Form::Apply(operator, operands) => {
                let operands = self.scalars(operands)?.filter(|operands| operator.is_defined(operands));
                operands.map(|operands| operator.apply(&operands)).transpose()?.map(Value::Scalar)
            }
            Form::Project(pair, side) => self.of(pair)?.map(|pair| pair.side(*side).clone()),
            Form::Index(array, index) => {
                let Some(array) = self.of(array)? else { return Ok(None) };
                let position =
                    self.of(index)?.and_then(|index| index.scalar().position(array.elements().len()));
                position.map(|at| array.elements()[at].clone())
            }
            Form::Is(condition, holds) => {
                self.of(condition)?.filter(|value| value.scalar().is_zero() == *holds).map(|_| Value::Unit)
            }
            Form::Payload { sum, listed, is_among } => self.of(sum)?.and_then(|sum| {
                let (case, payload) = sum.case();
                (listed.contains(&case.index()) == *is_among).then(|| payload.cloned().unwrap_or(Value::Unit))
            }),
            Form::Observed(subject) => {
                self.of(subject)?.map(|value| Value::constant(i64::from(value.scalar().is_zero())))
            }
        })
    }
}
