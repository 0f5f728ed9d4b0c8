//! Calls in the direct interpreter: users' functions, constructors and everything built in.

use super::environment::{Entry, Environment};
use super::{Flow, Interpreter, Stop, as_real, at_type};
use crate::base::{BaseType, Case, Constant, Distribution, Operator, Side, Type, Value};
use crate::fun::syntax::{Expr, ExprKind};

impl<'a> Interpreter<'a> {
    /// A name or a member with its arguments, of which there may be none.
    pub(super) fn call(
        &mut self,
        function: &'a Expr,
        arguments: &'a [Expr],
        environment: &Environment<'a>,
    ) -> Flow {
        let built_in = match &function.node {
            ExprKind::Name(name) if self.lookup(name, environment)?.is_none() => &**name,
            ExprKind::Member(_, name) if self.is_array_module(function, environment)? => &**name,
            _ => "",
        };
        match (built_in, arguments) {
            ("sample" | "random", [family, rest @ ..]) => {
                let (family, parameters) = self.distribution(family, rest, environment)?;
                self.sample(family, &parameters)
            }
            ("pdf", [family, rest @ .., point]) => self.pdf(family, rest, point, environment),
            ("observe", [point, family, rest @ ..]) => {
                self.pdf(family, rest, point, environment).and_then(|mass| self.score(&mass))
            }
            ("map", [step, source]) => {
                let source = self.evaluate(source, environment)?;
                let mapped = source
                    .elements()
                    .iter()
                    .map(|item| self.apply(step, std::slice::from_ref(item), environment));
                Ok(Value::Array(mapped.collect::<Flow<_>>()?))
            }
            ("fold" | "scan", [step, initial, source]) => {
                let mut states = vec![self.evaluate(initial, environment)?];
                for item in self.evaluate(source, environment)?.elements() {
                    states.push(self.apply(
                        step,
                        &[states[states.len() - 1].clone(), item.clone()],
                        environment,
                    )?);
                }
                Ok(if built_in == "scan" {
                    Value::Array(states.into())
                } else {
                    states.swap_remove(states.len() - 1)
                })
            }
            _ => self
                .all(arguments, environment)
                .and_then(|arguments| self.apply(function, &arguments, environment)),
        }
    }

    /// The name before the dot, unless it is a variable.
    fn qualifier(&self, member: &'a Expr, environment: &Environment<'a>) -> Flow<Option<&'a str>> {
        let ExprKind::Member(owner, _) = &member.node else { return Ok(None) };
        let ExprKind::Name(name) = &owner.node else { return Ok(None) };
        Ok((!matches!(self.lookup(name, environment)?, Some(Entry::Value(_)))).then_some(name))
    }

    fn is_array_module(&self, member: &'a Expr, environment: &Environment<'a>) -> Flow<bool> {
        Ok(self.qualifier(member, environment)?.is_some_and(|name| self.sum_named(name).is_none()))
    }

    fn apply(&mut self, function: &'a Expr, arguments: &[Value], environment: &Environment<'a>) -> Flow {
        let construct = |case: Case| {
            let payload = case.payload().map(|ty| at_type(&arguments[0], ty).into());
            Ok(Value::Case(case, payload))
        };
        match &function.node {
            ExprKind::Lambda(lambda) => self.enter(lambda, arguments, environment.clone()),
            ExprKind::Name(name) => match self.lookup(name, environment)? {
                Some(Entry::Value(value)) => Ok(value.clone()),
                Some(Entry::Function(function, closure)) => self.enter(function, arguments, closure.clone()),
                Some(Entry::Case(case)) => construct(case.clone()),
                None if arguments.is_empty() => construct(
                    self.typed
                        .sums
                        .iter()
                        .find_map(|sum| sum.case_named(name))
                        .expect("the data has this name"),
                ),
                None => self.built_in(name, arguments),
            },
            ExprKind::Member(owner, name) => {
                match self.qualifier(function, environment)?.map(|owner| self.sum_named(owner)) {
                    Some(Some(sum)) => construct(sum.case_named(name).expect("the constructor was checked")),
                    Some(None) => self.built_in(name, arguments),
                    None => Ok(Value::constant(Constant::index(
                        self.evaluate(owner, environment)?.elements().len(),
                    ))),
                }
            }
            _ => unreachable!("a well-typed call is to a name"),
        }
    }

    fn built_in(&mut self, name: &str, arguments: &[Value]) -> Flow {
        let first = &arguments[0];
        match name {
            "observe" if first.scalar().is_zero() => Ok(Value::Unit),
            "observe" => Err(Stop::Invalid),
            "score" => self.score(first),
            "fst" => Ok(first.side(Side::First).clone()),
            "snd" => Ok(first.side(Side::Second).clone()),
            "zip" => Ok(Value::Array(
                first
                    .elements()
                    .iter()
                    .zip(arguments[1].elements())
                    .map(|(a, b)| Value::pair(a.clone(), b.clone()))
                    .collect(),
            )),
            "sum" => {
                self.is_uncertain |= first.elements().is_empty();
                first.elements().iter().try_fold(Value::constant(0), |sum, term| {
                    self.operate(Operator::Add, &[sum, term.clone()])
                })
            }
            _ => self.operate(
                Operator::NAMED.into_iter().find(|op| op.symbol() == name).expect("the name was checked"),
                arguments,
            ),
        }
    }

    fn distribution(
        &mut self,
        first: &'a Expr,
        rest: &'a [Expr],
        environment: &Environment<'a>,
    ) -> Flow<(Distribution, Vec<Constant>)> {
        let (family, argument) = match &first.node {
            ExprKind::Call(family, arguments) => (&**family, &arguments[0]),
            _ => (first, &rest[0]),
        };
        let ExprKind::Name(name) = &family.node else { unreachable!("a well-typed distribution is named") };
        let (family, mut parameters) = (Distribution::named(name).expect("the name was checked"), Vec::new());
        self.evaluate(argument, environment)?.for_each_scalar(&mut |parameter| {
            let is_int =
                family.parameters().get(parameters.len()).is_some_and(|(_, base)| *base == BaseType::Int);
            parameters.push(if is_int { parameter.clone() } else { as_real(parameter) });
        });
        Ok((family, parameters))
    }

    fn pdf(
        &mut self,
        first: &'a Expr,
        rest: &'a [Expr],
        point: &'a Expr,
        environment: &Environment<'a>,
    ) -> Flow {
        let (family, parameters) = self.distribution(first, rest, environment)?;
        let point = at_type(&self.evaluate(point, environment)?, &Type::Base(family.result_type()));
        self.operate(
            Operator::Pdf(family),
            &parameters.into_iter().map(Value::Scalar).chain([point]).collect::<Vec<_>>(),
        )
    }

    fn sample(&mut self, family: Distribution, parameters: &[Constant]) -> Flow {
        let mut outcomes = family.masses(parameters, self.budget.points())?;
        self.budget.spend(outcomes.len() as u64)?;
        if outcomes.is_empty() {
            return Err(Stop::Invalid);
        }
        if self.samples_drawn == self.trail.len() {
            self.trail.push((0, outcomes.len()));
        }
        let (outcome, mass) = outcomes.swap_remove(self.trail[self.samples_drawn].0);
        self.samples_drawn += 1;
        self.score(&Value::constant(mass)).map(|_| Value::Scalar(outcome))
    }

    fn score(&mut self, weight: &Value) -> Flow {
        let weight = weight.scalar().number().filter(|weight| weight.is_positive()).ok_or(Stop::Invalid)?;
        self.budget.spend(1)?;
        self.weight = &self.weight * &weight;
        Ok(Value::Unit)
    }
}
