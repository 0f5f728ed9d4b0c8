//! `⟦M⟧ γ`: a term as a kernel from the values of its free variables to a measure on its result.
//!
//! It follows the syntax, and uses no combinator and no event, so it can be held against both.

use std::cell::Cell;

use super::core::{Block, Expr, Operand, Program};
use super::oracle::{State, value};
use crate::base::budget::Budget;
use crate::base::{Constant, Operator, Rational, Result, Value};
use crate::measure::Finite;

pub(crate) type Environment = State<Constant>;

pub(crate) struct Kernel<'a> {
    pub budget: &'a Budget,
    /// Whether some mass has left an operation's domain.
    pub has_lost: Cell<bool>,
}

impl Program {
    pub(crate) fn environment(&self, inputs: &[Value]) -> Environment {
        self.inputs.iter().map(|(x, _)| *x).zip(inputs.iter().cloned()).collect()
    }
}

impl<'a> Kernel<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, has_lost: Cell::new(false) }
    }

    /// `⟦let x = M in N⟧ γ = ∫ ⟦N⟧ (γ, x = v) ⟦M⟧ γ (dv)`, for a whole chain of `let`s.
    pub fn block(&self, block: &Block, environment: Environment) -> Result<Finite<Value>> {
        let mut environments = vec![(environment, Rational::ONE)];
        for (statement, width) in block.statements.iter().zip(1..) {
            let mut extended = Vec::new();
            for (environment, weight) in environments {
                let measure = self
                    .expression(&statement.expr, &environment)
                    .map_err(|error| error.at(statement.span))?;
                self.budget.spend(1 + width * measure.len().saturating_sub(1) as u64)?;
                let copies = std::iter::repeat_n(environment, measure.len()).zip(measure.into_masses());
                extended.extend(
                    copies
                        .map(|(own, (result, mass))| (own.add(statement.variable, result), &weight * &mass)),
                );
                self.budget.hold(extended.len())?;
            }
            environments = extended;
        }
        Ok(environments
            .into_iter()
            .map(|(environment, weight)| (value(&block.result, &environment), weight))
            .collect())
    }

    fn lost(&self) -> Finite<Value> {
        self.has_lost.set(true);
        Finite::zero()
    }

    fn expression(&self, expr: &Expr, environment: &Environment) -> Result<Finite<Value>> {
        let scalar = |operand: &Operand| value(&Value::Scalar(operand.clone()), environment).scalar().clone();
        let scalars = |operands: &[Operand]| operands.iter().map(scalar).collect::<Vec<_>>();
        let apply = |operator: Operator, operands: Vec<_>| match operator.is_defined(&operands) {
            true => operator.apply(&operands).map(|result| Finite::dirac(Value::Scalar(result))),
            false => Ok(self.lost()),
        };
        Ok(match expr {
            // ⟦f V⟧ γ = δ(f(γ V))
            Expr::Value(atom) => Finite::dirac(value(atom, environment)),
            Expr::Project(pair, side) => Finite::dirac(environment.lookup(*pair).side(*side).clone()),
            Expr::Apply(operator, operands) => apply(*operator, scalars(operands))?,
            Expr::Index(parts) => {
                let array = value(&parts.0, environment);
                let position = scalar(&parts.1).position(array.elements().len());
                position
                    .map_or_else(|| self.lost(), |position| Finite::dirac(array.elements()[position].clone()))
            }
            // ⟦case V of (i, x) ⇒ Nᵢ⟧ γ = ⟦Nᵢ⟧ (γ, x = v), where γ V = (i, v)
            Expr::If(condition, blocks) => self.block(
                &blocks[usize::from(!environment.lookup(*condition).scalar().is_zero())],
                environment.clone(),
            )?,
            Expr::Match(subject, rules) => {
                let (case, payload) = environment.lookup(*subject).case();
                let (variable, body) = rules.arm(rules.arm_for(case.index()));
                self.block(
                    body,
                    variable
                        .zip(payload)
                        .into_iter()
                        .fold(environment.clone(), |own, (x, v)| own.add(x, v.clone())),
                )?
            }
            // ⟦sample D(V)⟧ γ = D(γ V)
            Expr::Sample(family, parameters) => {
                match family.masses(&scalars(parameters), self.budget.points())? {
                    none if none.is_empty() => self.lost(),
                    masses => masses.into_iter().map(|(drawn, mass)| (Value::Scalar(drawn), mass)).collect(),
                }
            }
            // ⟦score V⟧ γ = γ V · δ(()), and an observation scores 1 or 0
            Expr::Score(weight) => match scalar(weight).number().filter(|own| !own.is_negative()) {
                Some(weight) => Finite::from_iter([(Value::Unit, weight)]),
                None => self.lost(),
            },
            Expr::Observe(subject) => {
                Finite::from_iter([(Value::Unit, i64::from(scalar(subject).is_zero()).into())])
            }
        })
    }
}
