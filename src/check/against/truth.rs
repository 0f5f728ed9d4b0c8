//! The figures that an answer does not list. Each is the answer of the same program with a few statements added.

use crate::base::{BaseType, Claim, Constant, ErrorKind, Numbered, Operator, Rational, Span, Type, Value};
use crate::fun::naming::Naming;
use crate::imp;
use crate::imp::pattern::Pattern;
use crate::imp::syntax::{Command, Loc, Statement};
use crate::infer::answer::{Answer, Number, Row};
use crate::infer::{Model, plan};

/// One number in a program's result. A figure is `None` where it is out of reach.
#[derive(Clone, Copy)]
pub(super) struct Scalar<'a> {
    program: &'a imp::Program,
    answer: &'a Answer,
    position: usize,
    location: Loc,
}

struct Extended(imp::Program);

impl Extended {
    fn assign(&mut self, base: BaseType, command: impl FnOnce(Loc) -> Command) -> Loc {
        let location = Loc(self.0.interface.types.len() as u32);
        self.0.interface.types.push(base);
        self.0.body.push(Statement::new(command(location), Span::default()));
        location
    }

    fn apply(&mut self, operator: Operator, operands: &[Loc], base: BaseType) -> Loc {
        self.assign(base, |target| Command::Apply(target, operator, operands.into()))
    }

    /// The answer with this location for its result.
    fn answer(mut self, result: Loc) -> crate::Result<Answer> {
        let interface = &mut self.0.interface;
        interface.result_type = Type::Base(interface.types[result.index()]);
        (interface.result, interface.naming) = (Pattern::Location(result), Naming::default());
        self.0.renumber();
        plan::by_the_oracle_first(&Model::Imp(self.0))
    }
}

pub(super) fn value_of(row: &Row) -> Option<Rational> {
    if let Value::Scalar(constant) = &row.value { constant.number() } else { None }
}

impl<'a> Scalar<'a> {
    /// `None` unless the marginal at this position is of an int or a real.
    pub fn new(program: &'a imp::Program, answer: &'a Answer, position: usize) -> Option<Self> {
        match program.interface.result.components().get(position)? {
            &&Pattern::Location(location) if program.interface.types[location.index()] != BaseType::Bool => {
                Some(Self { program, answer, position, location })
            }
            _ => None,
        }
    }

    /// The program, with a location that holds this number less a point.
    fn less(self, point: &Rational) -> (Extended, Loc) {
        let mut extended = Extended(self.program.clone());
        let real = extended.apply(Operator::Float, &[self.location], BaseType::Real);
        let point = extended.assign(BaseType::Real, |target| Command::Constant(target, point.clone().into()));
        let difference = extended.apply(Operator::Subtract, &[real, point], BaseType::Real);
        (extended, difference)
    }

    /// The probability that it stands in this relation to a point.
    pub fn probability(self, relation: Operator, point: &Rational) -> Option<Number> {
        let marginal = &self.answer.marginals[self.position];
        if let Some(rows) = marginal.masses.as_ref().filter(|_| !marginal.is_cut_off) {
            let share = |row: &Row| {
                let operands = [value_of(row)?, point.clone()].map(Constant::from);
                let holds = relation.apply(&operands).ok()? == true.into();
                Some(row.probability.exact.clone()?).map(|mass| if holds { mass } else { Rational::ZERO })
            };
            if let Some(total) = rows.iter().map(share).sum::<Option<Rational>>() {
                return Some(total.into());
            }
        }
        let (mut extended, difference) = self.less(point);
        let zero = extended.assign(BaseType::Real, |target| Command::Constant(target, Rational::ZERO.into()));
        let holds = extended.apply(relation, &[difference, zero], BaseType::Bool);
        let rows = extended.answer(holds).ok()?.posterior?;
        let row = rows.into_iter().find(|row| row.value == Value::constant(true));
        Some(row.map_or(Rational::ZERO.into(), |row| row.probability))
    }

    /// At a point that is no atom: the evidence of observing that point, over that of the program.
    pub fn density(self, point: &Rational) -> Option<Number> {
        let (mut extended, difference) = self.less(point);
        extended.0.body.push(Statement::new(Command::Observe(difference), Span::default()));
        let anything = extended.assign(BaseType::Bool, |target| Command::Constant(target, true.into()));
        let observed = match extended.answer(anything) {
            Err(error) if error.kind() == ErrorKind::ZeroEvidence => return Some(Rational::ZERO.into()),
            outcome => outcome.ok()?,
        };
        let density = (observed.log_evidence? - self.answer.log_evidence?).exp();
        let blur: f64 = [&observed, self.answer].iter().filter_map(|answer| answer.log_evidence_error).sum();
        Some(Number::within(density, Some(density * (blur.exp_m1() + 1e-13)), Claim::Estimated))
    }

    /// The variance of its squared distance from its mean, which says how far the variance of draws may stray.
    pub fn variance_of_squares(self) -> Option<f64> {
        let mean = self.answer.marginals[self.position].mean.as_ref()?;
        let (mut extended, distance) = self.less(&mean.exact.clone().or(Rational::from_f64(mean.float))?);
        let square = extended.apply(Operator::Multiply, &[distance, distance], BaseType::Real);
        Some(extended.answer(square).ok()?.marginals.first()?.variance.as_ref()?.float)
    }
}
