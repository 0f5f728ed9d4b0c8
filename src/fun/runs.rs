//! The sampling semantics: small steps `M →ᵖ M'` by substitution, and the sum over all valid runs.
//!
//! It has terms of its own and uses no combinator, so that it can be held against `A⟦·⟧`.

use std::collections::VecDeque;

use super::core::{Atom, Block, Expr, Operand, Program, Var};
use crate::base::budget::Budget;
use crate::base::{Case, Constant, Distribution, Operator, Rational, Result, Side, Span, Value};
use crate::measure::Finite;

/// A core term in which any variable may have been replaced by its value.
#[derive(Clone)]
enum Term {
    Value(Atom),
    Let(VecDeque<(Var, Term, Span)>, Atom),
    Primitive(Primitive, Vec<Atom>),
    If(Atom, Box<[Term; 2]>),
    /// An arm with no constructor takes all the others.
    Match(Atom, Vec<(Option<Case>, Option<Var>, Term)>),
}

#[derive(Clone, Copy)]
enum Primitive {
    Apply(Operator),
    Project(Side),
    Index,
    Sample(Distribution),
    Observe,
    Score,
}

/// What one reduction does.
enum Step {
    /// The term has been rewritten, and the run's weight is multiplied by this.
    Reduced(Rational),
    /// The run is not valid.
    Invalid,
    /// The redex is a sample. Each outcome, put in its place by [`Term::redex`], continues a run.
    Draws(Vec<(Constant, Rational)>),
}

impl From<&Block> for Term {
    fn from(block: &Block) -> Self {
        Self::Let(
            block.statements.iter().map(|s| (s.variable, (&s.expr).into(), s.span)).collect(),
            block.result.clone(),
        )
    }
}

impl From<&Expr> for Term {
    fn from(expr: &Expr) -> Self {
        let on = |primitive, operands: &[Operand]| {
            Self::Primitive(primitive, operands.iter().cloned().map(Atom::Scalar).collect())
        };
        match expr {
            Expr::Value(atom) => Self::Value(atom.clone()),
            Expr::Apply(operator, operands) => on(Primitive::Apply(*operator), operands),
            Expr::Project(pair, side) => Self::Primitive(Primitive::Project(*side), vec![(*pair).into()]),
            Expr::Index(parts) => {
                Self::Primitive(Primitive::Index, vec![parts.0.clone(), Atom::Scalar(parts.1.clone())])
            }
            Expr::Sample(family, parameters) => on(Primitive::Sample(*family), parameters),
            Expr::Observe(subject) => on(Primitive::Observe, std::slice::from_ref(subject)),
            Expr::Score(weight) => on(Primitive::Score, std::slice::from_ref(weight)),
            Expr::If(condition, blocks) => {
                Self::If((*condition).into(), Box::new(blocks.each_ref().map(Self::from)))
            }
            Expr::Match(subject, rules) => {
                let arms =
                    rules.arms.iter().map(|arm| (Some(arm.case.clone()), arm.payload, (&arm.body).into()));
                Self::Match(
                    (*subject).into(),
                    arms.chain(rules.otherwise.iter().map(|b| (None, None, b.into()))).collect(),
                )
            }
        }
    }
}

fn constant(operand: &Operand) -> Constant {
    operand.constant().expect("a closed term's redex has no variables").clone()
}

/// `V{value/x}`. Returns the size of `V`, as a measure of the work done.
fn substitute_in(atom: &mut Atom, x: Var, value: &Atom) -> u64 {
    let (mut size, mut occurs) = (1, false);
    atom.for_each_scalar(&mut |operand| (size, occurs) = (size + 1, occurs || operand.variable() == Some(x)));
    if occurs {
        *atom = atom.substitute(&mut |operand| {
            if operand.variable() == Some(x) { value.clone() } else { Atom::Scalar(operand.clone()) }
        });
    }
    size
}

impl Term {
    /// `M{value/x}`. The value is closed and bound variables are distinct, so nothing can be captured.
    fn substitute(&mut self, x: Var, value: &Atom) -> u64 {
        let within = |term: &mut Term| term.substitute(x, value);
        match self {
            Self::Value(atom) => substitute_in(atom, x, value),
            Self::Primitive(_, atoms) => {
                atoms.iter_mut().map(|atom| substitute_in(atom, x, value)).sum::<u64>() + 1
            }
            Self::Let(lets, atom) => {
                substitute_in(atom, x, value) + lets.iter_mut().map(|(_, term, _)| within(term)).sum::<u64>()
            }
            Self::If(atom, arms) => substitute_in(atom, x, value) + arms.iter_mut().map(within).sum::<u64>(),
            Self::Match(atom, arms) => {
                substitute_in(atom, x, value) + arms.iter_mut().map(|(.., term)| within(term)).sum::<u64>()
            }
        }
    }

    /// The subterm that reduces next: the contexts are `let x = [] in N`.
    fn redex(&mut self) -> (&mut Term, Option<Span>) {
        let is_context = matches!(self, Self::Let(lets, _) if lets.front().is_some_and(|(_, bound, _)| !matches!(bound, Self::Value(_))));
        match (is_context, self) {
            (true, Self::Let(lets, _)) => {
                let (_, bound, span) = &mut lets[0];
                let (redex, inner) = bound.redex();
                (redex, inner.or(Some(*span)))
            }
            (_, redex) => (redex, None),
        }
    }

    fn size(&self) -> u64 {
        1 + match self {
            Self::Value(_) => 0,
            Self::Primitive(_, atoms) => atoms.len() as u64,
            Self::Let(lets, _) => lets.iter().map(|(_, term, _)| term.size()).sum(),
            Self::If(_, arms) => arms.iter().map(Self::size).sum(),
            Self::Match(_, arms) => arms.iter().map(|(.., term)| term.size()).sum(),
        }
    }

    /// Reduces a redex in place.
    fn reduce(&mut self, budget: &Budget) -> Result<Step> {
        let (next, weight) = match std::mem::replace(self, Self::Value(Atom::Unit)) {
            Self::Value(_) => unreachable!("a value is no redex"),
            // let x = V in N → N{V/x}
            Self::Let(mut lets, result) => match lets.pop_front() {
                Some((x, Self::Value(value), _)) => {
                    let mut rest = Self::Let(lets, result);
                    budget.spend(rest.substitute(x, &value) / 8)?;
                    (rest, Rational::ONE)
                }
                _ => (Self::Value(result), Rational::ONE),
            },
            // if true then M else N → M, and if false then M else N → N
            Self::If(condition, arms) => {
                let [then, otherwise] = *arms;
                (if constant(condition.scalar()) == true.into() { then } else { otherwise }, Rational::ONE)
            }
            // match C V with … | C y -> M … → M{V/y}
            Self::Match(subject, arms) => {
                let (case, payload) = subject.case();
                let fits = |(own, ..): &(Option<Case>, _, _)| own.as_ref().is_none_or(|own| own == case);
                let (_, bound, mut body) = arms.into_iter().find(fits).expect("a match is exhaustive");
                if let Some((y, payload)) = bound.zip(payload) {
                    body.substitute(y, payload);
                }
                (body, Rational::ONE)
            }
            Self::Primitive(primitive, atoms) => {
                let constants = || atoms.iter().map(|atom| constant(atom.scalar())).collect::<Vec<_>>();
                let (value, weight) = match primitive {
                    // sample (D(V)) →ᵖ c, where D(V) gives c the mass p
                    Primitive::Sample(family) => {
                        let draws = family.masses(&constants(), budget.points());
                        *self = Self::Primitive(primitive, atoms);
                        return draws.map(Step::Draws);
                    }
                    // (V₁, V₂).i → Vᵢ
                    Primitive::Project(side) => (Some(atoms[0].side(side).clone()), Rational::ONE),
                    // c₁ ⊗ c₂ → c, where it is defined
                    Primitive::Apply(operator) if !operator.is_defined(&constants()) => (None, Rational::ONE),
                    Primitive::Apply(operator) => {
                        (Some(Atom::constant(operator.apply(&constants())?)), Rational::ONE)
                    }
                    // [|V₀; …|].[i] → Vᵢ, where there is one
                    Primitive::Index => {
                        let elements = atoms[0].elements();
                        (
                            constant(atoms[1].scalar()).position(elements.len()).map(|i| elements[i].clone()),
                            Rational::ONE,
                        )
                    }
                    // observe c → (), in a valid run only if c is a zero
                    Primitive::Observe => (constants()[0].is_zero().then_some(Atom::Unit), Rational::ONE),
                    // score r →ʳ ()
                    Primitive::Score => {
                        (Some(Atom::Unit), constants()[0].number().expect("a score is a real"))
                    }
                };
                match value {
                    Some(value) if weight.is_positive() => (Self::Value(value), weight),
                    _ => return Ok(Step::Invalid),
                }
            }
        };
        *self = next;
        Ok(Step::Reduced(weight))
    }
}

/// A run that has reached a sample, with the outcomes not yet followed.
struct Fork {
    term: Term,
    weight: Rational,
    draws: Vec<(Constant, Rational)>,
}

/// The total weight of the valid runs that end in each value, with the free variables set to `inputs`.
pub(crate) fn measure(program: &Program, inputs: &[Value], budget: &Budget) -> Result<Finite<Value>> {
    let mut term = Term::from(&program.body);
    for ((x, _), value) in program.inputs.iter().zip(inputs) {
        term.substitute(*x, &value.substitute(&mut |constant| Atom::constant(constant.clone())));
    }
    let (mut results, mut forks, mut run) = (Finite::zero(), Vec::<Fork>::new(), Some((term, Rational::ONE)));
    while let Some((term, weight)) = run.take() {
        forks.extend(follow(term, weight, &mut results, budget)?);
        // Each waiting fork holds a copy of the term.
        budget.hold(forks.len() * program.shapes.len() / 2)?;
        if let Some(mut fork) = forks.pop() {
            let (outcome, mass) = fork.draws.pop().expect("a fork is dropped with its last outcome");
            budget.spend(1)?;
            let (mut term, weight) =
                (std::mem::replace(&mut fork.term, Term::Value(Atom::Unit)), &fork.weight * &mass);
            if !fork.draws.is_empty() {
                budget.spend(term.size())?;
                forks.push(Fork { term: term.clone(), ..fork });
            }
            *term.redex().0 = Term::Value(Atom::constant(outcome));
            run = Some((term, weight));
        }
    }
    Ok(results)
}

/// Reduces until the run ends or reaches a sample.
fn follow(
    mut term: Term,
    mut weight: Rational,
    results: &mut Finite<Value>,
    budget: &Budget,
) -> Result<Option<Fork>> {
    loop {
        if let Term::Value(value) = &term {
            results.add_mass(value.substitute(&mut |operand| Value::Scalar(constant(operand))), &weight);
            return budget.spend(1).and_then(|()| budget.hold(results.len())).map(|()| None);
        }
        let (redex, span) = term.redex();
        let step = budget.spend(1).and_then(|()| redex.reduce(budget));
        match step.map_err(|error| error.at(span.unwrap_or_default()))? {
            Step::Reduced(factor) if factor == Rational::ONE => {}
            Step::Reduced(factor) => weight = &weight * &factor,
            Step::Invalid => return Ok(None),
            Step::Draws(draws) => return Ok((!draws.is_empty()).then_some(Fork { term, weight, draws })),
        }
    }
}
