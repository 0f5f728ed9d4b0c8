//! A plain interpreter for the surface syntax, to hold elaboration against.
//!
//! It looks names up as it goes, calls functions, runs loops and tries rules in turn. A program is run once
//! for each sequence of outcomes. All that it takes from the type checker is which int literals are reals.

mod built_in;
mod environment;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::budget::Budget;
use crate::base::{
    BaseType, Constant, Error, ErrorKind, Operator, Rational, Result, Span, SumType, Type, Value,
};
use crate::fun::syntax::{
    Arm, Expr, ExprKind, Function, Loop, Pattern, PatternKind, Statement, Syntax, TypeDefinition,
};
use crate::fun::typed;
use crate::measure::Finite;
use environment::{Entry, Environment};

/// Why a run did not reach its end.
enum Stop {
    Invalid,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Flow<T = Value> = Result<T, Stop>;

struct Interpreter<'a> {
    typed: &'a typed::Program,
    /// The type of each int literal. `None` where a function is used at both.
    numerals: FxHashMap<Span, Option<BaseType>>,
    budget: &'a Budget,
    inputs: &'a dyn Fn(&str) -> Value,
    /// For each sample of this run, the outcome taken and how many there are.
    trail: Vec<(usize, usize)>,
    samples_drawn: usize,
    weight: Rational,
    /// Whether this run has met an int that may stand for a real.
    is_uncertain: bool,
}

/// The weight of each result, with `inputs` giving the value of each `data`.
pub(super) fn measure(
    syntax: &Syntax,
    typed: &typed::Program,
    inputs: &dyn Fn(&str) -> Value,
    budget: &Budget,
) -> Result<Finite<Value>> {
    let mut numerals = FxHashMap::default();
    for numeral in &typed.numerals {
        let base = Some(numeral.node.base_type());
        numerals
            .entry(numeral.span)
            .and_modify(|known| *known = base.filter(|_| *known == base))
            .or_insert(base);
    }
    let (mut results, weight) = (Finite::zero(), Rational::ONE);
    let mut run = Interpreter {
        typed,
        numerals,
        budget,
        inputs,
        trail: Vec::new(),
        samples_drawn: 0,
        weight,
        is_uncertain: false,
    };
    loop {
        match run.block(&syntax.statements, Environment::default()) {
            Ok(value) => results.add_mass(at_type(&value, &typed.result_type), &run.weight),
            Err(Stop::Invalid) => {}
            Err(Stop::Failed(error)) => return Err(error),
        }
        budget.hold(results.len())?;
        while run.trail.pop_if(|(taken, count)| *taken + 1 == *count).is_some() {}
        let Some((taken, _)) = run.trail.last_mut() else { return Ok(results) };
        *taken += 1;
        (run.samples_drawn, run.weight, run.is_uncertain) = (0, Rational::ONE, false);
    }
}

fn sugar() -> Stop {
    Error::new(ErrorKind::Unsupported, "the direct interpreter lacks this form").into()
}

fn as_real(constant: &Constant) -> Constant {
    constant.number().map_or_else(|| constant.clone(), Constant::Real)
}

/// The value with a real wherever the type has one.
fn at_type(value: &Value, ty: &Type) -> Value {
    match (value, ty) {
        (Value::Scalar(constant), Type::Base(BaseType::Real)) => Value::Scalar(as_real(constant)),
        (Value::Pair(pair), Type::Pair(types)) => {
            Value::pair(at_type(&pair.0, &types.0), at_type(&pair.1, &types.1))
        }
        (Value::Array(elements), Type::Array(element, _)) => {
            Value::Array(elements.iter().map(|e| at_type(e, element)).collect())
        }
        _ => value.clone(),
    }
}

fn are_equal(a: &Value, b: &Value) -> bool {
    let as_reals = |value: &Value| value.substitute(&mut |constant| Value::Scalar(as_real(constant)));
    as_reals(a) == as_reals(b)
}

impl<'a> Interpreter<'a> {
    fn block(&mut self, statements: &'a [Statement], mut environment: Environment<'a>) -> Flow {
        let mut last = Value::Unit;
        for statement in statements {
            match statement {
                Statement::Do(expr) => last = self.evaluate(expr, &environment)?,
                Statement::Let(binding) => {
                    let value = self.evaluate(&binding.1, &environment)?;
                    environment = self.bind(&binding.0, &value, environment)?;
                }
                Statement::Function(name, function) => {
                    environment =
                        environment.with(&name.node, Entry::Function(function, environment.clone()));
                }
                Statement::Data(name, _) => {
                    environment = environment.with(&name.node, Entry::Value((self.inputs)(&name.node)))
                }
                Statement::Mutable(_) => return Err(sugar()),
                Statement::Type(name, definition) => {
                    let TypeDefinition::Sum(cases) = &**definition else { return Err(sugar()) };
                    let sum = self.sum_named(&name.node).expect("the type was checked");
                    for ((name, _), case) in cases.iter().zip(sum.all_cases()) {
                        environment = environment.with(&name.node, Entry::Case(case));
                    }
                }
            }
        }
        Ok(last)
    }

    fn sum_named(&self, name: &str) -> Option<&'a Arc<SumType>> {
        self.typed.sums.iter().find(|sum| &*sum.name == name)
    }

    fn lookup<'e>(&self, name: &str, environment: &'e Environment<'a>) -> Result<Option<&'e Entry<'a>>> {
        let (entry, passed) = environment.find(name);
        self.budget.spend(passed / 8).map(|()| entry)
    }

    fn all(&mut self, exprs: &'a [Expr], environment: &Environment<'a>) -> Flow<Vec<Value>> {
        exprs.iter().map(|expr| self.evaluate(expr, environment)).collect()
    }

    fn holds(&mut self, condition: &'a Expr, environment: &Environment<'a>) -> Flow<bool> {
        Ok(self.evaluate(condition, environment)? == Value::constant(true))
    }

    fn evaluate(&mut self, expr: &'a Expr, environment: &Environment<'a>) -> Flow {
        self.budget.spend(1)?;
        Ok(match &expr.node {
            ExprKind::Unit => Value::Unit,
            ExprKind::Literal(constant) => Value::Scalar(self.literal(constant, expr.span)),
            ExprKind::Name(_) | ExprKind::Member(..) => self.call(expr, &[], environment)?,
            ExprKind::Call(function, arguments) => self.call(function, arguments, environment)?,
            ExprKind::Tuple(components) => Value::tuple(self.all(components, environment)?),
            ExprKind::Project(pair, side) => self.evaluate(pair, environment)?.side(*side).clone(),
            ExprKind::Array(elements) => Value::Array(self.all(elements, environment)?.into()),
            ExprKind::Range(ends) => {
                let (mut next, last) =
                    (self.evaluate(&ends.first, environment)?, self.evaluate(&ends.last, environment)?);
                let mut elements = Vec::new();
                while next <= last {
                    let following = self.operate(Operator::Add, &[next.clone(), Value::constant(1)])?;
                    elements.push(std::mem::replace(&mut next, following));
                }
                Value::Array(elements.into())
            }
            ExprKind::Index(parts) => {
                let array = self.evaluate(&parts.0, environment)?;
                let position = match self.evaluate(&parts.1, environment)? {
                    Value::Case(case, _) => Some(case.index()),
                    index => index.scalar().position(usize::MAX),
                };
                position.and_then(|position| array.elements().get(position)).ok_or(Stop::Invalid)?.clone()
            }
            ExprKind::Negate(operand) => {
                self.evaluate(operand, environment).and_then(|v| self.operate(Operator::Negate, &[v]))?
            }
            ExprKind::Chain(first, rest) => {
                rest.iter().try_fold(self.evaluate(first, environment)?, |left, (operator, right)| {
                    let right = self.evaluate(right, environment)?;
                    self.operate(operator.node, &[left, right])
                })?
            }
            ExprKind::If(branches, otherwise) => {
                for (condition, body) in branches {
                    if self.holds(condition, environment)? {
                        return self.evaluate(body, environment);
                    }
                }
                otherwise.as_ref().map_or(Ok(Value::Unit), |body| self.evaluate(body, environment))?
            }
            ExprKind::Match(subject, arms) => {
                self.evaluate(subject, environment).and_then(|v| self.first_match(&v, arms, environment))?
            }
            ExprKind::For(each) => self.each(each, environment).map(|_| Value::Unit)?,
            ExprKind::Comprehension(each) => Value::Array(self.each(each, environment)?.into()),
            ExprKind::Annotated(parts) => self.evaluate(&parts.0, environment)?,
            ExprKind::Block(statements) => self.block(statements, environment.clone())?,
            _ => return Err(sugar()),
        })
    }

    fn literal(&mut self, constant: &Constant, span: Span) -> Constant {
        let base = self.numerals.get(&span);
        self.is_uncertain |= base == Some(&None);
        if base == Some(&Some(BaseType::Real)) { as_real(constant) } else { constant.clone() }
    }

    fn operate(&mut self, operator: Operator, operands: &[Value]) -> Flow {
        use Operator::*;
        self.budget.spend(1)?;
        if matches!(operator, Equal | NotEqual) {
            return Ok(Value::constant(are_equal(&operands[0], &operands[1]) == (operator == Equal)));
        }
        let mut constants: Vec<_> = operands.iter().map(|operand| operand.scalar().clone()).collect();
        let has_real = constants.iter().any(|constant| constant.base_type() == BaseType::Real);
        if matches!(operator, Exp | Log | Sqrt) || (has_real && !matches!(operator, Pdf(_))) {
            constants = constants.iter().map(as_real).collect();
        }
        if !operator.is_defined(&constants) {
            return Err(Stop::Invalid);
        }
        if operator == Divide && !has_real && self.is_uncertain && !Remainder.apply(&constants)?.is_zero() {
            let reason = "only types tell whether a division here is of ints, since a function is used at `int` and at `real`";
            return Err(Error::new(ErrorKind::Unsupported, reason).into());
        }
        Ok(Value::Scalar(operator.apply(&constants)?))
    }

    fn each(&mut self, each: &'a Loop, environment: &Environment<'a>) -> Flow<Vec<Value>> {
        let enumeration = match &each.source.node {
            ExprKind::Name(name) if !matches!(self.lookup(name, environment)?, Some(Entry::Value(_))) => {
                self.sum_named(name)
            }
            _ => None,
        };
        let items = match enumeration {
            Some(sum) => sum.all_cases().map(|case| Value::Case(case, None)).collect(),
            None => self.evaluate(&each.source, environment)?.elements().to_vec(),
        };
        let body = |item| {
            self.bind(&each.pattern, item, environment.clone())
                .and_then(|inner| self.evaluate(&each.body, &inner))
        };
        items.iter().map(body).collect()
    }

    fn enter(&mut self, function: &'a Function, arguments: &[Value], closure: Environment<'a>) -> Flow {
        let mut bindings = function.parameters.iter().zip(arguments);
        let inner =
            bindings.try_fold(closure, |inner, (pattern, argument)| self.bind(pattern, argument, inner))?;
        self.evaluate(&function.body, &inner)
    }

    fn first_match(&mut self, subject: &Value, arms: &'a [Arm], environment: &Environment<'a>) -> Flow {
        for Arm { pattern, guard, body } in arms {
            if let Some(inner) = self.matches(pattern, subject, environment.clone())?
                && guard.as_ref().map_or(Ok(true), |guard| self.holds(guard, &inner))?
            {
                return self.evaluate(body, &inner);
            }
        }
        Err(Error::new(ErrorKind::Undefined, format!("no rule matches {subject}")).into())
    }

    fn bind(
        &mut self,
        pattern: &'a Pattern,
        value: &Value,
        environment: Environment<'a>,
    ) -> Flow<Environment<'a>> {
        let bound = self.matches(pattern, value, environment)?;
        Ok(bound
            .ok_or_else(|| Error::new(ErrorKind::Undefined, format!("a pattern does not match {value}")))?)
    }

    fn matches(
        &self,
        pattern: &'a Pattern,
        value: &Value,
        environment: Environment<'a>,
    ) -> Result<Option<Environment<'a>>> {
        Ok(match &pattern.node {
            PatternKind::Wildcard | PatternKind::Unit => Some(environment),
            PatternKind::Literal(constant) => {
                are_equal(&Value::Scalar(constant.clone()), value).then_some(environment)
            }
            PatternKind::Name(name) => match self.lookup(name, &environment)? {
                Some(Entry::Case(_)) => (value.case().0.name() == &**name).then_some(environment),
                _ => Some(environment.with(name, Entry::Value(value.clone()))),
            },
            PatternKind::Case(parts) => match (value.case(), &parts.payload) {
                ((case, _), _) if case.name() != &*parts.name => None,
                ((_, Some(payload)), Some(inner)) => self.matches(inner, payload, environment)?,
                _ => Some(environment),
            },
            PatternKind::Tuple(components) => {
                let (mut rest, mut bound) = (value, Some(environment));
                for (position, component) in components.iter().enumerate() {
                    let part = match rest {
                        Value::Pair(pair) if position + 1 < components.len() => {
                            rest = &pair.1;
                            &pair.0
                        }
                        last => last,
                    };
                    bound =
                        bound.map_or(Ok(None), |environment| self.matches(component, part, environment))?;
                }
                bound
            }
            PatternKind::Or(alternatives) => alternatives
                .iter()
                .find_map(|one| self.matches(one, value, environment.clone()).transpose())
                .transpose()?,
            PatternKind::Annotated(parts) => self.matches(&parts.0, value, environment)?,
            _ => return Err(Error::new(ErrorKind::Unsupported, "the direct interpreter lacks this form")),
        })
    }
}
