//! `⟦M⟧_G`: the dataflow graph of a term, from those of its parts.

use super::compose::{Order, check_size};
use super::formula::{Form, Formula, Id, Slot};
use super::structure::{Action, Dataflow, Event};
use crate::base::budget::Budget;
use crate::base::{Result, Span, Value, stack};
use crate::fun::core::{Atom, Block, Expr, Operand, Program, Statement, Var};

/// The event structure of a core program. Each use of a free variable is a read.
pub fn translate(program: &Program) -> Result<Dataflow> {
    stack::with_room(|| {
        let budget = Budget::default();
        Ok(Interpreter::new(program, &budget).program()?.in_source_order())
    })
}

pub(crate) struct Interpreter<'a> {
    program: &'a Program,
    budget: &'a Budget,
    /// How many sums have been made. Each also has a variable of its own, for the value that chooses.
    sums: usize,
    /// How many events have been made, not counting copies.
    slots: usize,
}

/// The graph of a primitive: a read of each variable, perhaps a sample or a score, and then a return.
struct Primitive<'a> {
    program: &'a Program,
    graph: Dataflow,
    first_slot: usize,
    span: Span,
}

impl Primitive<'_> {
    /// Anything but a read comes after all the events so far.
    fn add(&mut self, action: Action, variable: Option<Var>) -> Formula {
        let id = self.graph.events.len();
        let history = if matches!(action, Action::Read(_)) { Vec::new() } else { (0..id).collect() };
        let name =
            variable.and_then(|variable| self.program.labels.get(variable)).map(|label| label.identifier());
        self.graph.events.push(Event {
            action,
            slot: Slot(self.first_slot + id),
            conditions: Vec::new(),
            history,
            choices: Vec::new(),
            name,
            span: self.span,
        });
        self.value_of(id)
    }

    fn value_of(&self, id: Id) -> Formula {
        let event = &self.graph.events[id];
        Form::Event(event.slot, event.read()).into()
    }

    fn read(&mut self, variable: Var) -> Formula {
        let known = self.graph.events.iter().position(|event| event.read() == Some(variable));
        match known {
            Some(id) => self.value_of(id),
            None => self.add(Action::Read(variable), Some(variable)),
        }
    }

    fn operand(&mut self, operand: &Operand) -> Formula {
        match operand {
            Operand::Variable(variable) => self.read(*variable),
            Operand::Constant(constant) => Form::Constant(constant.clone()).into(),
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> Vec<Formula> {
        operands.iter().map(|operand| self.operand(operand)).collect()
    }

    fn atom(&mut self, atom: &Atom) -> Formula {
        Form::Tree(atom.substitute(&mut |operand| Value::Scalar(self.operand(operand)))).into()
    }

    fn score(&mut self, weight: Formula) -> Formula {
        self.add(Action::Score(weight), None);
        Form::Tree(Value::Unit).into()
    }
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program, budget: &'a Budget) -> Self {
        Self { program, budget, sums: 0, slots: 0 }
    }

    pub fn program(mut self) -> Result<Dataflow> {
        self.block(&self.program.body.statements, &self.program.body.result)
    }

    fn primitive(&mut self, span: Span, result: impl FnOnce(&mut Primitive) -> Formula) -> Dataflow {
        let mut primitive =
            Primitive { program: self.program, graph: Dataflow::default(), first_slot: self.slots, span };
        let result = result(&mut primitive);
        primitive.add(Action::Return(result), None);
        self.slots += primitive.graph.events.len();
        primitive.graph
    }

    /// `⟦let x = M in N⟧ = ⟦M⟧ ⊙par ⟦N⟧`, for a whole chain of `let`s.
    pub fn block(&mut self, statements: &[Statement], result: &Atom) -> Result<Dataflow> {
        let mut reads = 0;
        result.for_each_scalar(&mut |operand| reads += usize::from(operand.variable().is_some()));
        check_size(reads, self.budget).map_err(|error| error.at(self.program.result_span))?;
        let end = self.primitive(self.program.result_span, |own| own.atom(result));
        statements.iter().rev().try_fold(end, |rest, statement| {
            let composed = self
                .statement(statement)
                .and_then(|first| first.compose(statement.variable, Order::Parallel, rest, self.budget));
            composed.map_err(|error| error.at(statement.span))
        })
    }

    pub fn statement(&mut self, Statement { variable, expr, span }: &Statement) -> Result<Dataflow> {
        let mut reads = 0;
        expr.for_each_read(|_| reads += 1);
        check_size(reads, self.budget)?;
        let mut primitive = |result: &dyn Fn(&mut Primitive) -> Formula| Ok(self.primitive(*span, result));
        match expr {
            Expr::Value(atom) => primitive(&|own| own.atom(atom)),
            Expr::Apply(operator, operands) => {
                primitive(&|own| Form::Apply(*operator, own.operands(operands).into()).into())
            }
            Expr::Project(pair, side) => primitive(&|own| Form::Project(own.read(*pair), *side).into()),
            Expr::Index(parts) => {
                primitive(&|own| Form::Index(own.atom(&parts.0), own.operand(&parts.1)).into())
            }
            Expr::Sample(family, parameters) => primitive(&|own| {
                let parameters = own.operands(parameters);
                own.add(Action::Sample(*family, parameters), Some(*variable))
            }),
            Expr::Score(weight) => primitive(&|own| {
                let weight = own.operand(weight);
                own.score(weight)
            }),
            Expr::Observe(subject) => primitive(&|own| {
                let weight = Form::Observed(own.operand(subject)).into();
                own.score(weight)
            }),
            Expr::If(condition, _) => {
                self.case(*condition, expr, *span, &|subject, arm| Form::Is(subject, arm == 0))
            }
            Expr::Match(subject, rules) => self.case(*subject, expr, *span, &|sum, arm| {
                let all = rules.arms.iter().map(|own| own.case.index());
                let listed =
                    rules.arms.get(arm).map_or_else(|| all.collect(), |own| [own.case.index()].into());
                Form::Payload { sum, listed, is_among: arm < rules.arms.len() }
            }),
        }
    }

    /// `⟦case V of (i, x) ⇒ Nᵢ⟧ = ⟦V⟧ ⊙seq Σᵢ ⟦Nᵢ⟧*`, where a summand first reads a value that is meant for it.
    fn case(
        &mut self,
        subject: Var,
        expr: &Expr,
        span: Span,
        payload_for: &dyn Fn(Formula, usize) -> Form,
    ) -> Result<Dataflow> {
        let (sum, chooser) = (self.sums, Var((self.program.shapes.len() + self.sums) as u32));
        self.sums += 1;
        let mut summands = Dataflow::default();
        for (arm, (payload, Block { statements, result })) in expr.branches().enumerate() {
            let entry = self.primitive(span, |own| payload_for(own.read(chooser), arm).into());
            let summand = entry.compose(
                payload.unwrap_or(chooser),
                Order::Sequential,
                self.block(statements, result)?,
                self.budget,
            )?;
            let shift = summands.events.len();
            check_size(shift + summand.events.len(), self.budget)?;
            summands.events.extend(summand.events.into_iter().map(|mut event| {
                event.history.iter_mut().for_each(|id| *id += shift);
                event.choices.push((sum, arm));
                event
            }));
        }
        self.primitive(span, |own| own.read(subject)).compose(
            chooser,
            Order::Sequential,
            summands,
            self.budget,
        )
    }
}
