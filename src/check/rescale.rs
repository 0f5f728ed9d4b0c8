//! The same program with its samples at other offsets and scales.

use super::dice::Dice;
use crate::base::{BaseType, Constant, Distribution, Operator, Rational, Span};
use crate::imp::Program;
use crate::imp::syntax::{Command, Loc, Statement};

/// The map `x ↦ scale · x + shift`.
#[derive(Clone)]
pub(super) struct Frame {
    pub scale: Rational,
    pub shift: Rational,
}

impl Frame {
    pub fn random(dice: &mut Dice) -> Self {
        let (numerator, denominator) =
            dice.pick(&[(1, 1_000_000_000), (1, 10_000), (7, 1), (100_000, 1), (1_000_000_000, 1)]);
        let shift = dice.pick(&[0, -1_000, 1_000_000, 1_000_000_000]);
        Self { scale: Rational::new(numerator, denominator), shift: shift.into() }
    }
}

/// What a parameter becomes when the sample is moved to a frame.
#[derive(Clone, Copy)]
enum Change {
    /// It is moved as the sample is.
    Place,
    /// It is multiplied by this power of the scale.
    Power(i8),
}

/// `None` for a family that is not closed under rescaling.
fn changes(family: Distribution) -> Option<&'static [Change]> {
    use Change::{Place, Power};
    Some(match family {
        Distribution::Gaussian => &[Place, Power(2)],
        Distribution::Normal => &[Place, Power(1)],
        Distribution::GaussianFromMeanAndPrecision => &[Place, Power(-2)],
        Distribution::Uniform => &[Place, Place],
        Distribution::Gamma => &[Power(0), Power(1)],
        Distribution::GammaFromShapeAndRate => &[Power(0), Power(-1)],
        Distribution::Exponential => &[Power(-1)],
        Distribution::StudentT => &[Power(0), Place, Power(1)],
        Distribution::Cauchy | Distribution::Laplace | Distribution::Logistic => &[Place, Power(1)],
        Distribution::HalfCauchy | Distribution::HalfNormal => &[Power(1)],
        Distribution::Weibull | Distribution::Pareto => &[Power(0), Power(1)],
        _ => return None,
    })
}

struct Rewriter<'a> {
    types: &'a mut Vec<BaseType>,
    dice: &'a mut Dice,
}

/// Statements that stand for one, with the locations that they add.
struct Replacement<'a> {
    types: &'a mut Vec<BaseType>,
    span: Span,
    statements: &'a mut Vec<Statement>,
    locals: &'a mut Vec<Loc>,
}

impl Replacement<'_> {
    fn assign(&mut self, command: impl FnOnce(Loc) -> Command) -> Loc {
        let target = Loc(self.types.len() as u32);
        self.types.push(BaseType::Real);
        self.locals.push(target);
        self.statements.push(Statement::new(command(target), self.span));
        target
    }

    fn apply(&mut self, operator: Operator, operand: Loc, constant: Rational) -> Loc {
        let constant = self.assign(|target| Command::Constant(target, Constant::Real(constant)));
        self.assign(|target| Command::Apply(target, operator, [operand, constant].into()))
    }

    fn changed(&mut self, parameter: Loc, change: Change, frame: &Frame) -> Loc {
        match change {
            Change::Place => {
                let scaled = self.apply(Operator::Multiply, parameter, frame.scale.clone());
                self.apply(Operator::Add, scaled, frame.shift.clone())
            }
            Change::Power(power) => {
                let operator = if power < 0 { Operator::Divide } else { Operator::Multiply };
                (0..power.abs()).fold(parameter, |value, _| self.apply(operator, value, frame.scale.clone()))
            }
        }
    }

    /// Draws in the frame, and moves the draw back.
    fn sample(&mut self, target: Loc, family: Distribution, parameters: Box<[Loc]>, frame: Frame) {
        let drawn = self.assign(|drawn| Command::Sample(drawn, family, parameters));
        let centred = self.apply(Operator::Subtract, drawn, frame.shift);
        let value = self.apply(Operator::Divide, centred, frame.scale);
        self.statements.push(Statement::new(Command::Copy(target, value), self.span));
    }
}

impl Rewriter<'_> {
    fn rewrite(&mut self, body: &mut Vec<Statement>, locals: &mut Vec<Loc>) {
        for mut statement in std::mem::take(body) {
            if let Command::If(_, branches) = &mut statement.command {
                branches.iter_mut().for_each(|branch| self.rewrite(&mut branch.body, &mut branch.locals));
            }
            let Command::Sample(target, family, parameters) = &statement.command else {
                body.push(statement);
                continue;
            };
            let mut replacement =
                Replacement { types: self.types, span: statement.span, statements: body, locals };
            if let Some(changes) = changes(*family) {
                let mut frame = Frame::random(self.dice);
                if !matches!(changes[0], Change::Place) {
                    frame.shift = Rational::ZERO;
                }
                let moved = parameters
                    .iter()
                    .zip(changes)
                    .map(|(at, change)| replacement.changed(*at, *change, &frame));
                let moved = moved.collect();
                replacement.sample(*target, *family, moved, frame);
            } else if *family == Distribution::Beta {
                let mirror = Frame { scale: (-1).into(), shift: Rational::ONE };
                replacement.sample(*target, *family, parameters.iter().rev().copied().collect(), mirror);
            } else {
                body.push(statement);
            }
        }
    }
}

/// Each continuous sample is drawn in a random frame and moved back, so the measure is the same. A Beta is mirrored.
pub(super) fn samples(program: &Program, dice: &mut Dice) -> Program {
    let mut program = program.clone();
    Rewriter { types: &mut program.interface.types, dice }.rewrite(&mut program.body, &mut Vec::new());
    program.renumber();
    program
}
