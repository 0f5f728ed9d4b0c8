//! Writes core statements, folding what is constant and counting what is not.

use super::Elaborator;
use crate::base::limits::{self, grouped};
use crate::base::{Case, Constant, Error, ErrorKind, Numbered, Operator, Result, Shape, Side, Span};
use crate::fun::core::{Arm, Atom, Block, Expr, Match, Operand, Statement, Var};

fn too_large(what: String) -> Error {
    Error::new(ErrorKind::Limit, format!("expanding the functions and loops {what}"))
        .help("shorten the loops, and look for functions that each call the one before twice")
}

impl Elaborator<'_> {
    /// Counts work.
    pub(super) fn step(&mut self, steps: usize) -> Result<()> {
        self.steps += steps as u64;
        if self.steps > limits::EXPANSION_STEPS {
            return Err(too_large(format!("takes more than {} steps", grouped(limits::EXPANSION_STEPS))));
        }
        limits::check_nesting(self.depth / 2)
    }

    /// Counts memory, before it is allocated.
    pub(super) fn grow(&mut self, parts: usize) -> Result<()> {
        self.size = self.size.saturating_add(parts as u64);
        if self.size > limits::EXPANDED_SIZE {
            return Err(too_large(format!("gives more than {} parts", grouped(limits::EXPANDED_SIZE))));
        }
        Ok(())
    }

    /// Counts a value that goes into the program. Its parts may be shared here, but later passes visit each.
    pub(super) fn grow_by(&mut self, atom: &Atom) -> Result<()> {
        match atom {
            Atom::Unit | Atom::Case(_, None) => self.grow(1),
            Atom::Scalar(Operand::Constant(constant)) => self.grow(1 + constant.bits() as usize / 256),
            Atom::Scalar(Operand::Variable(variable)) => {
                self.grow(self.shapes[variable.index()].width().max(1))
            }
            Atom::Pair(pair) => self.grow_by(&pair.0).and_then(|()| self.grow_by(&pair.1)),
            Atom::Array(elements) => {
                self.grow(1).and_then(|()| elements.iter().try_for_each(|e| self.grow_by(e)))
            }
            Atom::Case(_, Some(payload)) => self.grow_by(payload),
        }
    }

    pub(super) fn shape(&mut self, atom: &Atom) -> Result<Shape> {
        self.grow_by(atom)?;
        Ok(atom.shape(&self.shapes))
    }

    pub(super) fn variable(&mut self, shape: Shape) -> Var {
        self.shapes.push(shape);
        Var(self.shapes.len() as u32 - 1)
    }

    pub(super) fn emit(&mut self, expr: Expr, shape: Shape, span: Span) -> Result<Atom> {
        self.grow(2)?;
        let is_unit = shape == Shape::Unit;
        let variable = self.variable(shape);
        self.statements.push(Statement { variable, expr, span });
        Ok(if is_unit { Atom::Unit } else { variable.into() })
    }

    pub(super) fn apply(&mut self, operator: Operator, operands: &[Operand], span: Span) -> Result<Atom> {
        let constants: Option<Vec<Constant>> =
            operands.iter().map(|operand| operand.constant().cloned()).collect();
        let mut always_fails = false;
        if let Some(constants) = constants {
            match operator.apply(&constants) {
                Ok(result) => {
                    let words = (constants.iter().chain([&result]).map(Constant::bits).max().unwrap_or(0)
                        / 64) as usize;
                    self.step(words + words * words / 64)?;
                    self.grow(words / 4)?;
                    return Ok(Atom::constant(result));
                }
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error.at(span)),
                Err(error) => always_fails = error.kind() == ErrorKind::Undefined,
            }
        }
        let types: Vec<_> =
            operands.iter().filter_map(|operand| self.base_type(&Atom::Scalar(operand.clone()))).collect();
        let base = operator.result_type(&types).expect("the operands were type-checked");
        self.grow(operands.len().saturating_sub(2))?;
        let result = self.emit(Expr::Apply(operator, operands.into()), Shape::Base(base), span)?;
        // No run gets past a failure, so any constant will do, and what follows can still be folded.
        Ok(if always_fails { Atom::constant(Constant::zero(base)) } else { result })
    }

    pub(super) fn project(&mut self, pair: &Atom, side: Side, span: Span) -> Result<Atom> {
        let Atom::Scalar(Operand::Variable(variable)) = pair else { return Ok(pair.side(side).clone()) };
        let Shape::Pair(parts) = &self.shapes[variable.index()] else {
            unreachable!("a projection was type-checked")
        };
        match side.of(parts).clone() {
            Shape::Unit => Ok(Atom::Unit),
            shape => self.emit(Expr::Project(*variable, side), shape, span),
        }
    }

    /// An `if`, or just one of its branches when the condition is known.
    pub(super) fn branch(
        &mut self,
        condition: Operand,
        then: impl FnOnce(&mut Self) -> Result<Atom>,
        otherwise: impl FnOnce(&mut Self) -> Result<Atom>,
        span: Span,
    ) -> Result<Atom> {
        match condition {
            Operand::Constant(Constant::Bool(true)) => then(self),
            Operand::Constant(_) => otherwise(self),
            Operand::Variable(variable) => {
                let mut blocks = [self.block(then)?, self.block(otherwise)?];
                let shape = self.joined_shape(blocks.iter_mut().collect(), span)?;
                self.emit(Expr::If(variable, Box::new(blocks)), shape, span)
            }
        }
    }

    /// A `match` on a variable with an arm for each of `cases`. `body` gets `None` for all the others.
    pub(super) fn switch(
        &mut self,
        subject: Var,
        cases: impl IntoIterator<Item = Case>,
        mut body: impl FnMut(&mut Self, Option<(&Case, Option<Atom>)>) -> Result<Atom>,
        span: Span,
    ) -> Result<Atom> {
        let shape = self.shapes[subject.index()].clone();
        let Shape::Sum(sum, _) = &shape else { unreachable!("a match was type-checked") };
        let mut arms = Vec::new();
        for case in cases.into_iter().filter(|case| shape.admits(case)) {
            let payload = shape.payload(&case).map(|shape| self.variable(shape));
            let body = self.block(|elaborator| body(elaborator, Some((&case, payload.map(Atom::from)))))?;
            arms.push(Arm { case, payload, body });
        }
        if arms.is_empty() {
            return body(self, None);
        }
        self.step(sum.cases.len())?;
        let is_partial = arms.len() < sum.all_cases().filter(|case| shape.admits(case)).count();
        let otherwise = is_partial.then(|| self.block(|elaborator| body(elaborator, None))).transpose()?;
        let mut rules = Expr::Match(subject, Box::new(Match { arms, otherwise }));
        let result = self.joined_shape(rules.branches_mut(), span)?;
        self.emit(rules, result, span)
    }

    /// A branch that no run gets through is given a result like the others', if its own does not fit.
    fn joined_shape(&self, blocks: Vec<&mut Block>, span: Span) -> Result<Shape> {
        let always_fails = |statement: &Statement| match &statement.expr {
            Expr::Index(parts) => {
                matches!(&parts.0, Atom::Array(elements) if parts.1.constant().is_some() || elements.is_empty())
            }
            _ => false,
        };
        let (failing, passable): (Vec<_>, Vec<_>) =
            blocks.into_iter().partition(|block| block.statements.iter().any(always_fails));
        let count = passable.len();
        let mut joined: Option<Shape> = None;
        for (position, block) in passable.into_iter().chain(failing).enumerate() {
            let own = block.result.shape(&self.shapes);
            match joined.as_ref().map_or(Some(own.clone()), |so_far| so_far.join(&own)) {
                Some(wider) => joined = Some(wider),
                None if position >= count => {
                    block.result = joined.as_ref().map_or(Atom::Unit, Shape::any_value)
                }
                None => {
                    return Err(self.random_length(
                        span,
                        "the branches give arrays of different lengths, and a sample chooses between them",
                    ));
                }
            }
        }
        Ok(joined.expect("a choice has branches"))
    }

    /// The length may depend on a free variable instead, and then the first thing to do is to bind it.
    pub(super) fn random_length(&self, span: Span, message: &str) -> Error {
        match self.inputs.first() {
            Some((_, first)) => {
                let names: Vec<_> = self.inputs.iter().map(|(_, input)| format!("`{}`", input.name)).collect();
                let message = format!("this length is not fixed: it depends on a sample, or on `data` with no value ({})", names.join(", "));
                Error::new(ErrorKind::Data, message).at(span).help(format!("give values, as in `--data {}=…`; a length never depends on a sample", first.name))
            }
            None => Error::typing(span, message)
                .help("a length never depends on a sample: use the greatest length, and guard each element with `if`"),
        }
    }
}
