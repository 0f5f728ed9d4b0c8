//! An answer does not depend on the units or the origins in which a program works.

use super::outcome::{Outcome, alike};
use crate::base::{Absence, BaseType, Rational, Result, Value};
use crate::check::dice::Dice;
use crate::check::figures::{Figure, Figures, Part};
use crate::check::rescale::{self, Frame};
use crate::check::subject::Subject;
use crate::imp::semantics::Interpreter;
use crate::imp::{self, Program};
use crate::infer::answer::Number;
use crate::infer::continuous::Joint;
use crate::infer::continuous::diagnose::as_mixture;
use crate::measure::{Densities, Measure, Term};
use crate::symbolic::expr::Expr;

pub(super) fn check(subject: &Subject) -> Outcome {
    let mut dice = Dice::new(subject.conditions.seed ^ 2);
    let (program, (name, figures)) = (subject.typed_imp()?, subject.meaning_figures());
    let (rescaled, densities) = (rescale::samples(program, &mut dice), subject.densities());
    let found =
        interpret(subject, &rescaled, &densities).and_then(|joint| subject.figures_of(&densities, joint));
    alike((name, figures.clone()), ("the program with its samples shifted and rescaled", found))?;

    let frame = Frame::random(&mut dice);
    let found = moved_figures(subject, program, &frame);
    let parts = found.as_ref().map_or(0, |found| found.parts.len());
    let moved = |figures: &Figures| Figures {
        whole: figures.whole.clone(),
        parts: figures.parts.iter().take(parts).map(|part| moved_moments(part, &frame)).collect(),
    };
    let name = format!("{name}, times {} plus {},", frame.scale, frame.shift);
    alike((&name, figures.map(moved)), ("the program with its result moved so", found))
}

fn interpret(subject: &Subject, program: &Program, densities: &Densities) -> Result<Joint> {
    let lifetimes = imp::lifetimes::shortest(program);
    Interpreter { program, lifetimes: &lifetimes, watcher: None }
        .program()
        .apply(densities, as_mixture(&subject.inputs))
}

/// Those of the program with every number of its inputs and its result moved to a frame.
fn moved_figures(subject: &Subject, program: &Program, frame: &Frame) -> Result<Figures> {
    let densities = subject.densities();
    let moved = |scalar: &Term| {
        Value::Scalar(match scalar.base_type() {
            BaseType::Bool => scalar.clone(),
            _ => Term::new(
                BaseType::Real,
                scalar.expr().scaled(&frame.scale) + Expr::from(frame.shift.clone()),
            ),
        })
    };
    let points = densities.pure(interpret(subject, program, &densities)?, |(inputs, result)| {
        Ok(Value::pair(Value::Array(inputs.into()), result).substitute(&mut &moved))
    })?;
    Figures::of_parts(&densities, points, &[], &|_, _| Vec::new())
}

/// `None` if it leaves the range of doubles.
fn image(number: &Number, scale: &Rational, shift: &Rational) -> Option<Number> {
    let value = &(&number.exact.clone().or_else(|| Rational::from_f64(number.float))? * scale) + shift;
    if number.exact.is_some() {
        return Some(value.into());
    }
    let float = Some(value.to_f64()).filter(|float| float.is_normal() || value.is_zero())?;
    let error = number.error? * scale.to_f64() * (1.0 + 4.0 * f64::EPSILON) + float.abs() * f64::EPSILON;
    Some(Number::within(float, Some(error), number.claim()?))
}

/// The moments that a part has once it is moved to a frame.
fn moved_moments(part: &Part, frame: &Frame) -> Part {
    let mut moved = Part { name: part.name.clone(), ..Part::default() };
    let square = Frame { scale: frame.scale.pow(2), shift: Rational::ZERO };
    for (figure, Frame { scale, shift }) in [(Figure::Mean, frame), (Figure::Variance, &square)] {
        let reading = match part.readings.get(&figure) {
            Some(Ok(number)) => image(number, scale, shift).map(Ok),
            Some(Err(absence)) if *absence != Absence::TooLarge => Some(Err(*absence)),
            _ => None,
        };
        moved.readings.extend(reading.map(|reading| (figure, reading)));
    }
    moved
}
