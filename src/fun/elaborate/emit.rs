//! Writes core statements, folding what is constant and counting what is not.

use smallvec::SmallVec;

use super::Elaborator;
use super::bounds::Bounds;
use super::value::{Flow, Known, Stop, constant};
use crate::base::limits::{self, grouped};
use crate::base::{
    BaseType, Constant, Error, ErrorKind, Numbered, Operator, Rational, Result, Shape, Side, Span,
};
use crate::fun::core::{Atom, Expr, Operand, Statement, Var};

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

    pub(super) fn variable(&mut self, shape: Shape, bounds: Bounds) -> Var {
        self.shapes.push(shape);
        self.bounds.push(bounds);
        Var(self.shapes.len() as u32 - 1)
    }

    pub(super) fn bounds_of(&self, operand: &Operand) -> Bounds {
        match operand {
            Operand::Variable(variable) => self.bounds[variable.index()],
            Operand::Constant(constant) => Bounds::of(constant),
        }
    }

    fn bounds_of_result(&self, expr: &Expr) -> Bounds {
        let all = |operands: &[Operand]| {
            operands.iter().map(|operand| self.bounds_of(operand)).collect::<SmallVec<[_; 4]>>()
        };
        let mut hull: Option<Bounds> = None;
        let mut include = |operand: &Operand| {
            hull = Some(hull.map_or(self.bounds_of(operand), |hull| hull.hull(self.bounds_of(operand))))
        };
        match expr {
            Expr::Apply(operator, operands) => return Bounds::of_operator(*operator, &all(operands)),
            Expr::Sample(family, parameters) => return Bounds::of_sample(*family, &all(parameters)),
            Expr::Project(pair, _) => return self.bounds[pair.index()],
            Expr::Value(atom) => atom.for_each_scalar(&mut include),
            Expr::Index(parts) => parts.0.for_each_scalar(&mut include),
            _ => expr.branches().for_each(|(_, block)| block.result.for_each_scalar(&mut include)),
        }
        hull.unwrap_or(Bounds::ZERO)
    }

    /// What the prelude does is done at the place of the program's call.
    pub(super) fn place(&self, span: Span) -> Span {
        if span.is_prelude() { self.call_site } else { span }
    }

    pub(super) fn emit(&mut self, expr: Expr, shape: Shape, span: Span) -> Result<Known> {
        self.grow(2)?;
        let is_unit = shape == Shape::Unit;
        let variable = self.variable(shape, self.bounds_of_result(&expr));
        self.statements.push(Statement { variable, expr, span: self.place(span) });
        Ok(if is_unit { Known::Unit } else { Operand::Variable(variable).into() })
    }

    pub(super) fn base_type(&self, operand: &Operand) -> Option<BaseType> {
        match operand {
            Operand::Constant(constant) => Some(constant.base_type()),
            Operand::Variable(variable) => {
                if let Shape::Base(base) = self.shapes[variable.index()] {
                    Some(base)
                } else {
                    None
                }
            }
        }
    }

    /// An operator on scalars: its result if they are constants, and otherwise a statement.
    pub(super) fn compute(
        &mut self,
        operator: Operator,
        operands: &[Operand],
        span: Span,
    ) -> Result<Operand> {
        let constants: Option<SmallVec<[_; 2]>> =
            operands.iter().map(|operand| operand.constant().cloned()).collect();
        let mut always_fails = false;
        if let Some(constants) = constants {
            match operator.apply(&constants) {
                Ok(result) => {
                    let words = (constants.iter().chain([&result]).map(Constant::bits).max().unwrap_or(0)
                        / 64) as usize;
                    self.step(words + words * words / 64)?;
                    self.grow(words / 4)?;
                    return Ok(result.into());
                }
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error.at(span)),
                Err(error) => always_fails = error.kind() == ErrorKind::Undefined,
            }
        }
        let types: SmallVec<[_; 4]> = operands.iter().filter_map(|operand| self.base_type(operand)).collect();
        let base = operator.result_type(&types).expect("the operands were type-checked");
        self.grow(operands.len().saturating_sub(2))?;
        let result = self.emit(Expr::Apply(operator, operands.into()), Shape::Base(base), span)?;
        // No run gets past a failure, so any constant will do, and what follows can still be folded.
        Ok(if always_fails { Constant::zero(base).into() } else { result.operand() })
    }

    /// The same for what sugar expands to, where what a unit or the bounds decide is not written out.
    pub(super) fn simplified(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Result<Operand> {
        use Operator::*;
        let is = |operand: &Operand, n: i64| {
            operand.constant().and_then(Constant::number).is_some_and(|number| number == Rational::new(n, 1))
        };
        let (is_number, is_open) =
            (self.base_type(&left) != Some(BaseType::Bool), left.variable().or(right.variable()).is_some());
        let holds = |comparison| {
            (is_number && is_open)
                .then(|| self.bounds_of(&left).compare(comparison, self.bounds_of(&right)))
                .flatten()
        };
        Ok(match operator {
            And | Or if left.constant().is_some() => {
                if left == constant(operator == And) {
                    right
                } else {
                    left
                }
            }
            And | Or if right.constant().is_some() => {
                if right == constant(operator == And) {
                    left
                } else {
                    right
                }
            }
            Add | Subtract if is(&right, 0) => left,
            Multiply | Divide if is(&right, 1) => left,
            Add if is(&left, 0) => right,
            Multiply if is(&left, 1) => right,
            Min | Max if holds(LessEqual) == Some(true) => {
                if operator == Min {
                    left
                } else {
                    right
                }
            }
            Min | Max if holds(GreaterEqual) == Some(true) => {
                if operator == Min {
                    right
                } else {
                    left
                }
            }
            _ => match holds(operator) {
                Some(holds) => constant(holds),
                None => self.compute(operator, &[left, right], span)?,
            },
        })
    }

    pub(super) fn project(&mut self, pair: &Known, side: Side, span: Span) -> Result<Known> {
        let variable = match pair {
            Known::Pair(parts) => return Ok(side.of(parts).clone()),
            _ => pair.variable().expect("a projection was type-checked"),
        };
        let Shape::Pair(parts) = &self.shapes[variable.index()] else {
            unreachable!("a projection was type-checked")
        };
        match side.of(parts).clone() {
            Shape::Unit => Ok(Known::Unit),
            shape => self.emit(Expr::Project(variable, side), shape, span),
        }
    }

    /// Ends the runs on which the position is outside an array of this length.
    pub(super) fn check_position(&mut self, position: Operand, length: usize, span: Span) -> Result<()> {
        self.grow(length)?;
        self.emit(
            Expr::Index(Box::new((Atom::Array(vec![Atom::Unit; length].into()), position))),
            Shape::Unit,
            span,
        )
        .map(drop)
    }

    /// Ends every run, by a position that is out of range.
    pub(super) fn fail_at<T>(&mut self, position: Operand, length: usize, span: Span) -> Flow<T> {
        self.check_position(position, length, span)?;
        Err(Stop::Unreachable)
    }

    pub(super) fn fail<T>(&mut self, span: Span) -> Flow<T> {
        self.fail_at(constant(-1), 0, span)
    }
}
