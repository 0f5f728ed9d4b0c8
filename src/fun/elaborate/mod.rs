//! From a typed program to the core calculus, by running everything that does not depend on a sample.
//!
//! Each expression becomes a [`Known`]: structure, functions and constants, with variables for the rest.

mod array;
mod assignment;
mod bounds;
mod branch;
mod comparison;
mod distribution;
mod emit;
mod function;
mod laziness;
mod mask;
mod matching;
mod merge;
mod operator;
mod range;
mod result;
mod slots;
mod sort;
mod store;
mod value;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::core::{self, Block, Labels, Operand, Statement, Var};
use super::data::{Data, Declaration};
use super::typed::{self, Expr, Kind, Pattern, Slot};
use crate::base::{
    BaseType, Constant, Distribution, Error, Numbered, Result, Shape, Side, Span, Type, Value, Warning,
    WarningKind,
};
use bounds::Bounds;
use slots::Slots;
use store::{Sequence, Store};
use value::{Flow, Known, Stop, constant};

struct Elaborator<'p> {
    program: &'p typed::Program,
    slots: Slots,
    store: Store,
    /// The free variables of each instance that has been needed as a value.
    free_slots: Vec<Option<Rc<[Slot]>>>,
    /// The innermost call that the program itself makes.
    call_site: Span,
    /// The statements so far of the innermost open block.
    statements: Vec<Statement>,
    shapes: Vec<Shape>,
    bounds: Vec<Bounds>,
    labels: Labels,
    inputs: Vec<(Var, Declaration)>,
    /// The distribution and the operands of each variable that is a `cdf`.
    cdfs: FxHashMap<Var, (Distribution, Vec<Operand>)>,
    /// The weights of each Dirichlet sample with the shares that they were made of, by its first weight.
    shares: FxHashMap<Var, (Vec<Operand>, Known)>,
    /// How many samples have been written.
    samples: u64,
    /// By their slots.
    sequences: FxHashMap<u32, Sequence>,
    warnings: Vec<Warning>,
    warned: FxHashSet<Span>,
    size: u64,
    steps: u64,
    depth: usize,
}

/// `bindings` come before the program's body. A `data` with no value becomes a free variable.
pub(crate) fn elaborate(
    program: &typed::Program,
    bindings: Vec<(Pattern, Expr)>,
    data: &Data,
) -> Result<core::Program> {
    let data = data.values(program.data.iter().map(|(_, declaration)| declaration))?;
    let mut elaborator = Elaborator {
        program,
        slots: Slots::new(program.variables.len()),
        store: Store::default(),
        free_slots: vec![None; program.instances.len()],
        call_site: program.body.span,
        statements: Vec::new(),
        shapes: Vec::new(),
        bounds: Vec::new(),
        labels: Labels::default(),
        inputs: Vec::new(),
        cdfs: FxHashMap::default(),
        shares: FxHashMap::default(),
        samples: 0,
        sequences: FxHashMap::default(),
        warnings: program.warnings.clone(),
        warned: FxHashSet::default(),
        size: 0,
        steps: 0,
        depth: 0,
    };
    for ((slot, declaration), value) in program.data.iter().zip(data) {
        let known = match value {
            Some(value) => elaborator.given(&value),
            None => elaborator.input(declaration)?,
        };
        elaborator.set(*slot, known)?;
    }
    let placed = |(pattern, value): (Pattern, Expr)| {
        elaborator.binding(&pattern, &value).map_err(|stop| stop.at(value.span))
    };
    let value = consumed(bindings).try_for_each(placed).and_then(|()| elaborator.expression(&program.body));
    let (result, result_type, naming) =
        elaborator.result(value).map_err(|error| error.at_call(program.body.span))?;
    elaborator.statements.shrink_to_fit();
    elaborator.shapes.shrink_to_fit();
    Ok(core::Program {
        body: Block { statements: elaborator.statements, result },
        inputs: elaborator.inputs,
        shapes: elaborator.shapes,
        labels: elaborator.labels,
        sums: program.sums.clone(),
        result_span: program.body.span,
        result_type,
        naming,
        warnings: elaborator.warnings,
    })
}

/// The items in order, with the memory of those that are gone given back now and then.
fn consumed<T>(mut items: Vec<T>) -> impl Iterator<Item = T> {
    items.reverse();
    std::iter::from_fn(move || {
        if items.len().is_multiple_of(1 << 16) {
            items.shrink_to_fit();
        }
        items.pop()
    })
}

/// Whether there is nothing in the value that a later expression could fold.
fn is_opaque(value: &Known) -> bool {
    match value {
        Known::Scalar(operand) => operand.variable().is_some(),
        Known::Pair(pair) => is_opaque(&pair.0) && is_opaque(&pair.1),
        _ => false,
    }
}

impl<'p> Elaborator<'p> {
    fn given(&mut self, value: &Value) -> Known {
        match value {
            Value::Unit => Known::Unit,
            Value::Scalar(scalar) => constant(scalar.clone()).into(),
            Value::Pair(pair) => Known::pair(self.given(&pair.0), self.given(&pair.1)),
            Value::Case(case, payload) => {
                Known::Case(case.clone(), payload.as_ref().map(|payload| self.given(payload).into()))
            }
            Value::Array(elements) => {
                let elements = elements.iter().map(|element| self.given(element)).collect();
                self.new_array(elements, None)
            }
        }
    }

    fn input(&mut self, declaration: &Declaration) -> Result<Known> {
        let variable = self.variable(declaration.free_shape()?, Bounds::ANY);
        self.labels.offer(variable, &declaration.name, None);
        self.inputs.push((variable, declaration.clone()));
        Ok(Operand::Variable(variable).into())
    }

    fn expression(&mut self, expr: &Expr) -> Flow {
        self.depth += 1;
        let value = self.step(1).map_err(Stop::from).and_then(|()| self.form(expr));
        self.depth -= 1;
        value.map_err(|stop| stop.at(expr.span))
    }

    fn expressions<C: FromIterator<Known>>(&mut self, exprs: &[Expr]) -> Flow<C> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    fn operand(&mut self, expr: &Expr) -> Flow<Operand> {
        Ok(self.expression(expr)?.operand())
    }

    fn numeral(&self, numeral: typed::Numeral) -> &'p Constant {
        &self.program.numerals[numeral.0 as usize].node
    }

    fn form(&mut self, expr: &Expr) -> Flow {
        let span = expr.span;
        Ok(match &expr.node {
            Kind::Unit => Known::Unit,
            Kind::Constant(known) => constant(known.clone()).into(),
            Kind::Numeral(numeral) => constant(self.numeral(*numeral).clone()).into(),
            Kind::Zero(ty) => match &self.program.types[ty.0 as usize] {
                Type::Base(BaseType::Bool) => constant(false).into(),
                Type::Base(base) => constant(Constant::zero(*base)).into(),
                _ => unreachable!("a zero is a scalar"),
            },
            Kind::Variable(slot) => {
                self.note_read(*slot, span);
                self.value_of(*slot)
            }
            Kind::Tuple(components) => {
                self.grow(components.len())?;
                let parts: SmallVec<[_; 4]> = self.expressions(components)?;
                parts.into_iter().rev().reduce(|rest, first| Known::pair(first, rest)).unwrap_or_default()
            }
            Kind::Project(pair, side) => {
                let pair = self.expression(pair)?;
                self.project(&pair, *side, span)?
            }
            Kind::Case(case, payload) => Known::Case(case.clone(), self.payload(payload.as_deref())?),
            Kind::Option(ty, payload) => {
                let Type::Sum(option) = &self.program.types[ty.0 as usize] else {
                    unreachable!("an option is a sum")
                };
                Known::Case(option.case(usize::from(payload.is_some())), self.payload(payload.as_deref())?)
            }
            Kind::Apply(operator, operands) => {
                let operands: SmallVec<[_; 2]> = self.expressions(operands)?;
                self.apply(*operator, &operands, span)?
            }
            Kind::Chain(first, rest) => self.chain(first, rest)?,
            Kind::Call(instance, arguments) => self.call(*instance, arguments, span)?,
            Kind::Closure(instance) => self.closure(*instance)?,
            Kind::Invoke(function, arguments) => self.invoke(function, arguments, span)?,
            Kind::If(branches, otherwise) => self.conditional(branches, otherwise.as_deref(), span)?,
            Kind::Match(subject, arms) => {
                let subject = self.expression(subject)?;
                self.matching(subject, arms, span)?
            }
            Kind::Block(bindings, result) => {
                bindings.iter().try_for_each(|(pattern, value)| self.binding(pattern, value))?;
                self.expression(result)?
            }
            Kind::Assign(assignment) => self.assign(assignment, span).map(|()| Known::Unit)?,
            Kind::Sample(draw) => self.sample(draw, span)?,
            Kind::Evaluate(operator, parts) => self.evaluate(*operator, &parts.0, &parts.1, span)?,
            Kind::Observe(subject) => self.observe(subject, span).map(|()| Known::Unit)?,
            Kind::Score(weight) => {
                let weight = self.operand(weight)?;
                self.emit(core::Expr::Score(weight), Shape::Unit, span)?
            }
            Kind::Fail => self.fail(span)?,
            Kind::Require(condition, message) => {
                let condition = self.operand(condition)?;
                self.require(condition, || message.to_string(), span).map(|()| Known::Unit)?
            }
            Kind::Array(form) => self.array_form(form, span)?,
        })
    }

    fn payload(&mut self, payload: Option<&Expr>) -> Flow<Option<Rc<Known>>> {
        payload.map(|payload| self.expression(payload).map(Rc::new)).transpose()
    }

    /// Where F# throws, a run is lost. If that is sure to happen, the program is wrong.
    fn require(&mut self, condition: Operand, message: impl FnOnce() -> String, span: Span) -> Flow<()> {
        if condition == constant(false) && !self.store.is_in_branch() {
            return Err(Error::typing(span, message())
                .help("check the lengths and the arguments here")
                .into());
        }
        self.fail_unless(condition, constant(-1), span)
    }

    fn binding(&mut self, pattern: &Pattern, expr: &Expr) -> Flow<()> {
        let first_new = Var(self.shapes.len() as u32);
        let mut value = match pattern {
            Pattern::Bind(slot) if self.program.variables[slot.0 as usize].is_lazy => {
                self.named_sequence(*slot, expr)?
            }
            _ => self.expression(expr)?,
        };
        let is_named =
            matches!(pattern, Pattern::Bind(slot) if self.program.variables[slot.0 as usize].name.is_some());
        if is_named
            && value.variable() < Some(first_new)
            && is_opaque(&value)
            && let Some(atom) = value.to_atom(&mut 0)
        {
            self.grow_by(&atom)?;
            let shape = atom.shape(&self.shapes);
            value = self.emit(core::Expr::Value(atom), shape, expr.span)?;
        }
        self.bind(pattern, value, Some(first_new), expr.span)
    }

    /// A place gets one warning, however often it is elaborated.
    fn warn(&mut self, kind: WarningKind, span: Span, message: &str, help: &str) {
        if self.warned.insert(span) {
            self.warnings.push(Warning::new(kind, span, message, help));
        }
    }

    fn value_of(&self, slot: Slot) -> Known {
        match self.slots.get(slot) {
            Known::Cell(cell) => self.store.cell(*cell).clone(),
            value => value.clone(),
        }
    }

    fn set(&mut self, slot: Slot, mut value: Known) -> Result<()> {
        if self.program.variables[slot.0 as usize].is_assigned {
            self.grow(1)?;
            value = self.store.new_cell(value);
        }
        self.slots.set(slot, value);
        Ok(())
    }

    /// Binds the pattern of a `let`, a parameter or a loop. Variables from `first_new` on are labelled with its names.
    fn bind(&mut self, pattern: &Pattern, value: Known, first_new: Option<Var>, span: Span) -> Flow<()> {
        match pattern {
            Pattern::Any => Ok(()),
            Pattern::Bind(slot) => {
                if first_new.is_some_and(|first| first.index() < self.shapes.len()) {
                    self.label(*slot, &value, first_new)?;
                }
                Ok(self.set(*slot, value)?)
            }
            Pattern::Pair(parts) => [Side::First, Side::Second].into_iter().try_for_each(|side| {
                let part = self.project(&value, side, span)?;
                self.bind(side.of(parts), part, first_new, span)
            }),
            _ => self.bind_by_matching(pattern, value, span),
        }
    }

    fn label(&mut self, slot: Slot, value: &Known, first_new: Option<Var>) -> Result<()> {
        let Some(name) = &self.program.variables[slot.0 as usize].name else { return Ok(()) };
        let (parts, is_array) = if let Known::Array(array) = value {
            (&array.elements[..], true)
        } else {
            (std::slice::from_ref(value), false)
        };
        self.step(parts.len())?;
        for (part, position) in parts.iter().zip(0..) {
            if let Some(variable) = part.variable().filter(|variable| Some(*variable) >= first_new) {
                self.labels.offer(variable, name, is_array.then_some(position));
            }
        }
        Ok(())
    }

    fn conditional(&mut self, mut branches: &[(Expr, Expr)], otherwise: Option<&Expr>, span: Span) -> Flow {
        while let [(condition, body), rest @ ..] = branches {
            match self.operand(condition)? {
                Operand::Constant(Constant::Bool(false)) => branches = rest,
                condition => {
                    return self.branch(
                        condition,
                        |e| e.expression(body),
                        |e| e.conditional(rest, otherwise, span),
                        span,
                    );
                }
            }
        }
        otherwise.map_or(Ok(Known::Unit), |body| self.expression(body))
    }
}
