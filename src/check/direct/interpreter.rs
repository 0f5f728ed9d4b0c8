//! The state of the interpreter, and the choices and the weight of the run that it is in.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::object::{Entry, Object, Scope};
use super::stop::{Flow, require};
use crate::base::budget::Budget;
use crate::base::{BaseType, Constant, Rational, Span, SumType, Value};
use crate::fun::syntax::TypeDefinition;
use crate::fun::typed;

pub(super) struct Interpreter<'a> {
    pub budget: &'a Budget,
    /// The value of each `data`.
    pub inputs: &'a dyn Fn(&str) -> Value,
    /// The declared sums, with the constructors that the data has added.
    pub sums: &'a [Arc<SumType>],
    /// The declarations met so far, and where they stand.
    pub types: IndexMap<&'a str, (Span, &'a TypeDefinition), FxBuildHasher>,
    /// The type of each int literal. `None` where a function is used at both.
    numerals: FxHashMap<Span, Option<BaseType>>,
    /// For each choice of this run, the option taken and how many there are.
    trail: Vec<(usize, usize)>,
    choices_made: usize,
    pub weight: Rational,
}

impl<'a> Interpreter<'a> {
    pub fn new(typed: &'a typed::Program, inputs: &'a dyn Fn(&str) -> Value, budget: &'a Budget) -> Self {
        let mut numerals = FxHashMap::default();
        for numeral in typed.numerals.iter().filter(|numeral| !numeral.span.is_prelude()) {
            let base = Some(numeral.node.base_type());
            numerals
                .entry(numeral.span)
                .and_modify(|known| *known = base.filter(|_| *known == base))
                .or_insert(base);
        }
        Self {
            budget,
            inputs,
            sums: &typed.sums,
            types: IndexMap::default(),
            numerals,
            trail: Vec::new(),
            choices_made: 0,
            weight: Rational::ONE,
        }
    }

    /// Prepares for the next sequence of choices, if there is one.
    pub fn next_run(&mut self) -> bool {
        while self.trail.pop_if(|(taken, count)| *taken + 1 == *count).is_some() {}
        (self.choices_made, self.weight) = (0, Rational::ONE);
        self.trail.last_mut().map(|(taken, _)| *taken += 1).is_some()
    }

    /// Which of so many options this run takes.
    pub fn choose(&mut self, count: usize) -> Flow<usize> {
        require(count > 0)?;
        if self.choices_made == self.trail.len() {
            self.trail.push((0, count));
        }
        self.choices_made += 1;
        Ok(self.trail[self.choices_made - 1].0)
    }

    pub fn choose_evenly(&mut self, count: usize) -> Flow<usize> {
        self.budget.hold(count)?;
        let taken = self.choose(count)?;
        self.score(&Rational::new(1, count as i64)).map(|()| taken)
    }

    pub fn score(&mut self, weight: &Rational) -> Flow<()> {
        require(weight.is_positive())?;
        self.budget.spend(1)?;
        self.weight = &self.weight * weight;
        Ok(())
    }

    pub fn literal(&self, constant: &Constant, span: Span) -> Object<'a> {
        match (constant, self.numerals.get(&span)) {
            (Constant::Int(n), Some(Some(BaseType::Real))) => Object::Scalar(Constant::Real(n.into())),
            (Constant::Int(n), Some(None) | None) => Object::Numeral(n.clone()),
            _ => Object::Scalar(constant.clone()),
        }
    }

    pub fn sum_named(&self, name: &str) -> Option<&'a Arc<SumType>> {
        self.sums.iter().find(|sum| &*sum.name == name)
    }

    pub fn lookup<'s>(&self, name: &str, scope: &'s Scope<'a>) -> Flow<Option<&'s Entry<'a>>> {
        let (entry, passed) = scope.find(name);
        self.budget.spend(passed / 8)?;
        Ok(entry)
    }
}
