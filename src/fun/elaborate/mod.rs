//! From a typed program to the core calculus, by running everything that does not depend on a sample.
//!
//! Each expression becomes an [`Atom`]: known structure and constants, with variables for the rest.

mod array;
mod emit;
mod equality;
mod matching;

use std::collections::BTreeMap;

use super::core::{self, Atom, Block, Label, Operand, Statement, Var};
use super::data::Declaration;
use super::naming::Naming;
use super::syntax::Located;
use super::typed::{self, Draw, Expr, Kind, Pattern, Slot};
use crate::base::{BaseType, Constant, Distribution, Numbered, Operator, Result, Shape, Side, Span, Value};

struct Elaborator<'a> {
    program: &'a typed::Program,
    slots: Vec<Atom>,
    /// The statements so far of the innermost open block.
    statements: Vec<Statement>,
    shapes: Vec<Shape>,
    labels: BTreeMap<Var, Label>,
    inputs: Vec<(Var, Declaration)>,
    size: u64,
    steps: u64,
    depth: usize,
}

/// `data` has a value, or none, for each declaration. One without becomes a free variable.
pub(crate) fn elaborate(program: &typed::Program, data: Vec<Option<Value>>) -> Result<core::Program> {
    let mut elaborator = Elaborator {
        program,
        slots: vec![Atom::Unit; program.slot_names.len()],
        statements: Vec::new(),
        shapes: Vec::new(),
        labels: BTreeMap::new(),
        inputs: Vec::new(),
        size: 0,
        steps: 0,
        depth: 0,
    };
    for ((slot, declaration), value) in program.data.iter().zip(data) {
        elaborator.slots[slot.0 as usize] = match value {
            Some(value) => value.substitute(&mut |constant| Atom::constant(constant.clone())),
            None => elaborator.input(declaration)?,
        };
    }
    let body = elaborator.block(|elaborator| elaborator.expression(&program.body));
    let mut body = body.map_err(|error| error.at(program.body.span))?;
    body.statements.shrink_to_fit();
    elaborator.shapes.shrink_to_fit();
    Ok(core::Program {
        body,
        inputs: elaborator.inputs,
        shapes: elaborator.shapes,
        labels: elaborator.labels,
        sums: program.sums.clone(),
        result_span: program.body.span,
        result_type: program.result_type.clone(),
        naming: Naming::of_result(&program.body, &program.slot_names),
        warnings: program.warnings.clone(),
    })
}

/// Whether there is nothing in the value that a later expression could fold.
fn is_opaque(atom: &Atom) -> bool {
    match atom {
        Atom::Scalar(operand) => operand.variable().is_some(),
        Atom::Pair(pair) => is_opaque(&pair.0) && is_opaque(&pair.1),
        _ => false,
    }
}

impl<'a> Elaborator<'a> {
    fn input(&mut self, declaration: &Declaration) -> Result<Atom> {
        let variable = self.variable(declaration.free_shape()?);
        self.labels.insert(variable, Label { name: declaration.name.clone(), element: None });
        self.inputs.push((variable, declaration.clone()));
        Ok(variable.into())
    }

    fn expression(&mut self, expr: &Expr) -> Result<Atom> {
        self.depth += 1;
        let atom = self.step(1).and_then(|()| self.form(expr));
        self.depth -= 1;
        atom.map_err(|error| error.at(expr.span))
    }

    fn expressions(&mut self, exprs: &[Expr]) -> Result<Vec<Atom>> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    fn operand(&mut self, expr: &Expr) -> Result<Operand> {
        Ok(self.expression(expr)?.scalar().clone())
    }

    fn numeral(&self, numeral: typed::Numeral) -> &'a Constant {
        &self.program.numerals[numeral.0 as usize].node
    }

    fn form(&mut self, expr: &Expr) -> Result<Atom> {
        let span = expr.span;
        match &expr.node {
            Kind::Unit => Ok(Atom::Unit),
            Kind::Constant(constant) => Ok(Atom::constant(constant.clone())),
            Kind::Numeral(numeral) => Ok(Atom::constant(self.numeral(*numeral).clone())),
            Kind::Variable(slot) => Ok(self.slots[slot.0 as usize].clone()),
            Kind::Tuple(components) => {
                self.grow(components.len()).and_then(|()| self.expressions(components).map(Atom::tuple))
            }
            Kind::Project(pair, side) => {
                self.expression(pair).and_then(|pair| self.project(&pair, *side, span))
            }
            Kind::Case(case, payload) => {
                let payload = payload.as_ref().map(|payload| self.expression(payload)).transpose()?;
                Ok(Atom::Case(case.clone(), payload.map(Into::into)))
            }
            Kind::Apply(operator, operands) => {
                let operands =
                    operands.iter().map(|operand| self.operand(operand)).collect::<Result<Vec<_>>>()?;
                self.apply(*operator, &operands, span)
            }
            Kind::Chain(first, rest) => self.chain(first, rest),
            Kind::Call(instance, arguments) => {
                let arguments = self.expressions(arguments)?;
                self.call(&self.program.instances[instance.0 as usize], arguments)
            }
            Kind::If(branches, otherwise) => self.conditional(branches, otherwise.as_deref(), span),
            Kind::Match(subject, arms) => {
                self.expression(subject).and_then(|subject| self.matching(subject, arms, span))
            }
            Kind::Block(bindings, result) => {
                bindings.iter().try_for_each(|(pattern, value)| self.binding(pattern, value))?;
                self.expression(result)
            }
            Kind::Sample(draw) => self.sample(draw, span),
            Kind::Pdf(draw, point) => self.pdf(draw, point, span),
            Kind::Observe(subject) => self.observe(subject, span).map(|()| Atom::Unit),
            Kind::Score(weight) => {
                self.operand(weight).and_then(|w| self.emit(core::Expr::Score(w), Shape::Unit, span))
            }
            Kind::Array(form) => self.array_form(form, span),
        }
    }

    fn chain(&mut self, first: &Expr, rest: &[(Located<Operator>, Expr)]) -> Result<Atom> {
        let mut left = self.expression(first)?;
        for (operator, operand) in rest {
            let (right, span) = (self.expression(operand)?, operator.span);
            left = match operator.node {
                Operator::Equal | Operator::NotEqual if self.base_type(&left).is_none() => {
                    let equal = self.equal(&left, &right, span)?;
                    if operator.node == Operator::Equal {
                        Atom::Scalar(equal)
                    } else {
                        self.apply(Operator::Not, &[equal], span)?
                    }
                }
                operator => self.apply(operator, &[left.scalar().clone(), right.scalar().clone()], span)?,
            };
        }
        Ok(left)
    }

    fn call(
        &mut self,
        function: &typed::Function,
        arguments: impl IntoIterator<Item = Atom>,
    ) -> Result<Atom> {
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            self.bind(parameter, argument, None, function.body.span)?;
        }
        self.expression(&function.body)
    }

    fn binding(&mut self, pattern: &Pattern, value: &Expr) -> Result<()> {
        let first_new = Var(self.shapes.len() as u32);
        let mut atom = self.expression(value)?;
        let is_new = matches!(&atom, Atom::Scalar(Operand::Variable(variable)) if *variable >= first_new);
        if matches!(pattern, Pattern::Bind(_)) && !is_new && is_opaque(&atom) {
            let shape = self.shape(&atom)?;
            atom = self.emit(core::Expr::Value(atom), shape, value.span)?;
        }
        self.bind(pattern, atom, Some(first_new), value.span)
    }

    /// Binds a pattern that cannot fail. Variables from `first_new` on are labelled with its names.
    fn bind(&mut self, pattern: &Pattern, atom: Atom, first_new: Option<Var>, span: Span) -> Result<()> {
        match pattern {
            Pattern::Any => Ok(()),
            Pattern::Bind(slot) => {
                if first_new.is_some_and(|first| first.index() < self.shapes.len()) {
                    self.label(*slot, &atom, first_new)?;
                }
                self.slots[slot.0 as usize] = atom;
                Ok(())
            }
            Pattern::Pair(parts) => [Side::First, Side::Second].into_iter().try_for_each(|side| {
                let part = self.project(&atom, side, span)?;
                self.bind(side.of(parts), part, first_new, span)
            }),
            _ => self.bind_by_matching(pattern, atom, span),
        }
    }

    fn label(&mut self, slot: Slot, atom: &Atom, first_new: Option<Var>) -> Result<()> {
        let is_array = matches!(atom, Atom::Array(_));
        let parts = if is_array { atom.elements() } else { std::slice::from_ref(atom) };
        self.step(parts.len())?;
        for (part, position) in parts.iter().zip(0..) {
            if let Atom::Scalar(Operand::Variable(variable)) = part
                && Some(*variable) >= first_new
            {
                let name = self.program.slot_names[slot.0 as usize].clone();
                self.labels.entry(*variable).or_insert(Label { name, element: is_array.then_some(position) });
            }
        }
        Ok(())
    }

    fn conditional(
        &mut self,
        mut branches: &[(Expr, Expr)],
        otherwise: Option<&Expr>,
        span: Span,
    ) -> Result<Atom> {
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
        otherwise.map_or(Ok(Atom::Unit), |body| self.expression(body))
    }

    fn parameters(&mut self, draw: &Draw) -> Result<Vec<Operand>> {
        let span = draw.parameters.span;
        if let Kind::Tuple(components) = &draw.parameters.node {
            return components.iter().map(|component| self.operand(component)).collect();
        }
        let atom = self.expression(&draw.parameters)?;
        let scalars = |atoms: &[Atom]| atoms.iter().map(|atom| atom.scalar().clone()).collect();
        Ok(match (draw.distribution, draw.distribution.parameters().len()) {
            (Distribution::Categorical, _) => scalars(&self.elements(&atom, span)?),
            (_, 1) => scalars(&[atom]),
            _ => {
                scalars(&[self.project(&atom, Side::First, span)?, self.project(&atom, Side::Second, span)?])
            }
        })
    }

    fn sample(&mut self, draw: &Draw, span: Span) -> Result<Atom> {
        let parameters = self.parameters(draw)?;
        self.grow(parameters.len())?;
        let shape = Shape::Base(draw.distribution.result_type());
        self.emit(core::Expr::Sample(draw.distribution, parameters.into()), shape, span)
    }

    fn pdf(&mut self, draw: &Draw, point: &Expr, span: Span) -> Result<Atom> {
        let mut operands = self.parameters(draw)?;
        operands.push(self.operand(point)?);
        self.step(operands.len())?;
        self.apply(Operator::Pdf(draw.distribution), &operands, span)
    }

    fn observe(&mut self, subject: &Expr, span: Span) -> Result<()> {
        if let Kind::Chain(first, links) = &subject.node
            && let Some(((operator, right), earlier)) = links.split_last()
            && operator.node == Operator::Equal
        {
            let (left, right) = (self.chain(first, earlier)?, self.expression(right)?);
            return self.observe_equal(&left, &right, span);
        }
        self.operand(subject).and_then(|subject| self.observe_zero(subject, span))
    }

    fn observe_zero(&mut self, subject: Operand, span: Span) -> Result<()> {
        // A real that is 0 outright is still an atom, which another branch may mix with a density.
        if !subject.constant().is_some_and(|known| known.is_zero() && known.base_type() != BaseType::Real) {
            self.emit(core::Expr::Observe(subject), Shape::Unit, span)?;
        }
        Ok(())
    }

    fn base_type(&self, atom: &Atom) -> Option<BaseType> {
        match atom {
            Atom::Scalar(Operand::Constant(constant)) => Some(constant.base_type()),
            Atom::Scalar(Operand::Variable(variable)) => match self.shapes[variable.index()] {
                Shape::Base(base) => Some(base),
                _ => None,
            },
            _ => None,
        }
    }

    fn block(&mut self, build: impl FnOnce(&mut Self) -> Result<Atom>) -> Result<Block> {
        let outer = std::mem::take(&mut self.statements);
        self.depth += 1;
        self.step(1)?;
        let result = build(self)?;
        self.depth -= 1;
        self.grow_by(&result)?;
        let mut statements = std::mem::replace(&mut self.statements, outer);
        statements.shrink_to_fit();
        Ok(Block { statements, result })
    }
}
