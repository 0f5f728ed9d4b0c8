//! Follows a measure with densities through a program: where mass is lost, and how each real is observed.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::Budget;
use crate::base::{
    BaseType, Error, ErrorKind, Numbered, Operator, Result, Scalar, Span, Value, Warning, WarningKind,
};
use crate::density::{Method, Remark};
use crate::fun::Inputs;
use crate::imp::semantics::{Interpreter, State, lookups};
use crate::imp::syntax::{Command, Loc, Statement};
use crate::imp::{self, Program};
use crate::infer::diagnosis::{self, Diagnosis, Ending};
use crate::measure::{Densities, Finite, Mixture, Term};
use crate::symbolic::expr::{Expr, Relation};

/// What can be read off the text.
#[derive(Default)]
struct Outline {
    /// The reals that are computed from a continuous sample on some path.
    continuous: FxHashSet<Loc>,
    /// The place of each observation of a real by its number, and whether the real is one of those.
    observations: FxHashMap<usize, (Span, bool)>,
    observes_in_branch: bool,
    equates_continuous: bool,
}

impl Outline {
    fn of(program: &Program) -> Self {
        let mut outline = Self::default();
        outline.read(&program.body, &program.interface.types, false);
        outline
    }

    fn read(&mut self, body: &[Statement], types: &[BaseType], is_in_branch: bool) {
        for Statement { command, span, number } in body {
            let is_derived = command.reads().any(|location| self.continuous.contains(&location));
            let real_target = command.target().filter(|target| types[target.index()] == BaseType::Real);
            self.continuous
                .extend(real_target.filter(|_| is_derived || matches!(command, Command::Sample(..))));
            match command {
                Command::Apply(_, Operator::Equal, _) => self.equates_continuous |= is_derived,
                Command::Observe(subject) if types[subject.index()] == BaseType::Real => {
                    self.observations.insert(*number as usize, (*span, is_derived));
                    self.observes_in_branch |= is_in_branch;
                }
                _ => command.branches().iter().for_each(|branch| self.read(&branch.body, types, true)),
            }
        }
    }
}

/// Where an infinite evidence is most likely to come from.
pub(super) fn last_weighing(body: &[Statement]) -> Option<Span> {
    body.iter().rev().find_map(|statement| match &statement.command {
        Command::Score(_) | Command::Observe(_) => Some(statement.span),
        other => other.branches().iter().rev().find_map(|branch| last_weighing(&branch.body)),
    })
}

pub(crate) struct Findings {
    outline: Outline,
    diagnosis: Diagnosis,
    remarks: Vec<(usize, Remark)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Interest {
    Observations,
    Losses,
    Endings,
}

/// A finite measure on the free variables, as a mixture.
pub(crate) fn as_mixture(inputs: &Finite<Inputs>) -> Mixture<Vec<Value<Term>>> {
    let terms = |value: &Value| value.substitute(&mut |constant| Value::constant(constant.clone()));
    inputs.iter().map(|(values, mass)| (values.iter().map(terms).collect(), mass.clone())).collect()
}

impl Findings {
    pub fn of_closed(program: &Program, is_zero: bool, budget: Budget) -> Result<Self> {
        let outline = Outline::of(program);
        if !is_zero
            && !outline.observes_in_branch
            && !diagnosis::may_lose_mass(&program.body, &mut FxHashMap::default())
        {
            return Ok(Self { outline, diagnosis: Diagnosis::default(), remarks: Vec::new() });
        }
        let interest = if is_zero { Interest::Endings } else { Interest::Losses };
        Self::follow(program, outline, &Finite::dirac(Vec::new()), interest, budget)
    }

    /// The precondition of Theorem 3: each observed real is discrete, or has a density that is continuous at 0.
    pub fn require_compatible(program: &Program, inputs: Finite<Inputs>, budget: Budget) -> Result<()> {
        let outline = Outline::of(program);
        if !outline.observations.values().any(|(_, is_continuous)| *is_continuous) {
            return Ok(());
        }
        let Self { outline, remarks, .. } =
            Self::follow(program, outline, &inputs, Interest::Observations, budget)?;
        for (number, remark) in remarks {
            let reason = match (remark, outline.observations[&number]) {
                (Remark::Atom, (_, true)) => {
                    "an observed real comes from a continuous sample, but has an atom at 0"
                }
                (Remark::Edge, _) => "the density of an observed real jumps at 0",
                _ => continue,
            };
            let error = Error::new(
                ErrorKind::Unsupported,
                format!("Theorem 3 does not apply, so the factor graph has no meaning: {reason}"),
            );
            return Err(error.at(outline.observations[&number].0).help("use `--engine oracle`"));
        }
        Ok(())
    }

    fn follow(
        program: &Program,
        outline: Outline,
        inputs: &Finite<Inputs>,
        interest: Interest,
        budget: Budget,
    ) -> Result<Self> {
        let (densities, diagnosis) = (
            Densities::within(budget, Method { is_hurried: true, ..Method::default() }),
            RefCell::new(Diagnosis::default()),
        );
        let watcher = |statement: &Statement, measure: &Mixture<State<Term>>| {
            densities.enter(statement.number as usize);
            let record =
                |ending| diagnosis.borrow_mut().record(statement.number as usize, statement.span, ending);
            if interest == Interest::Endings
                || (interest == Interest::Losses && !diagnosis.borrow().has_lost_at(statement.span))
            {
                loss(&statement.command, measure, &densities).into_iter().for_each(record);
            }
            let is_ended = |s: &State<Term>| Ok(ends(&statement.command, s));
            if interest == Interest::Endings && densities.reaches(measure, is_ended).unwrap_or(true) {
                record(ending(&statement.command, &outline));
            }
        };
        let lifetimes = imp::lifetimes::shortest(program);
        Interpreter { program, lifetimes: &lifetimes, watcher: Some(&watcher) }
            .program()
            .apply(&densities, as_mixture(inputs))?;
        Ok(Self { diagnosis: diagnosis.take(), remarks: densities.remarks(), outline })
    }

    pub fn zero_evidence(&self) -> Error {
        self.diagnosis.zero_evidence()
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        let mixed = self.remarks.iter().filter(|(_, remark)| *remark == Remark::Mixed);
        let places: std::collections::BTreeSet<_> =
            mixed.map(|(number, _)| self.outline.observations[number].0).collect();
        self.diagnosis.warnings().chain(places.into_iter().map(|span| {
            Warning::new(
                WarningKind::MixedObservation,
                span,
                "this observation keeps a probability, and another branch adds a density to it",
                "the answer depends on the unit of the observed real: observe it once, after the branches, to let the atom win",
            )
        }))
    }
}

/// The bool that says whether an observation or a score of 0 ends a run. An observed real may always.
fn ends(command: &Command, state: &State<Term>) -> Expr {
    match command {
        Command::Observe(subject) => state.lookup(*subject).is_observed().complement(),
        Command::Score(weight) => state.lookup(*weight).is_observed(),
        _ => 0.into(),
    }
}

fn ending(command: &Command, outline: &Outline) -> Ending {
    match command {
        Command::Score(_) => Ending::ZeroScore,
        Command::Observe(subject) if outline.equates_continuous && !outline.continuous.contains(subject) => {
            Ending::NullEvent
        }
        _ => Ending::Observation,
    }
}

/// Why positive mass leaves an operation's domain, if any does.
fn loss(command: &Command, measure: &Mixture<State<Term>>, densities: &Densities) -> Option<Ending> {
    let requirement = match command {
        Command::Apply(_, operator, _) if operator.is_partial() => operator.requirement(),
        Command::Sample(_, family, _) => family.requirement(),
        Command::Select(_, _, options) => {
            format!("an index must be within an array of length {}", options.len())
        }
        Command::Score(_) => "`score` needs a weight that is not negative".to_owned(),
        _ => return None,
    };
    let example = RefCell::new(None);
    let is_outside = |s: &State<Term>| {
        let known: Option<State<_>> =
            command.reads().map(|l| Some((l, s.lookup(l).constant()?.clone()))).collect();
        *example.borrow_mut() = known.and_then(|state| diagnosis::ending(command, &state));
        Ok(match command {
            Command::Apply(_, operator, operands) => {
                Term::in_domain(*operator, &lookups(operands, s))?.expr()
            }
            Command::Sample(_, family, parameters) => Term::are_valid(*family, &lookups(parameters, s)),
            Command::Select(_, index, options) => {
                let index = s.lookup(*index).expr();
                index.is(Relation::NotNegative)
                    * (Expr::from(options.len() as i64) - index).is(Relation::Positive)
            }
            other => other
                .reads()
                .map(|weight| s.lookup(weight).expr().is(Relation::NotNegative))
                .next()
                .unwrap_or(1.into()),
        }
        .complement())
    };
    match densities.reaches(measure, is_outside) {
        Ok(false) => None,
        Ok(true) => example
            .take()
            .or(Some(Ending::Lost(format!("{requirement}, which fails with positive probability")))),
        Err(_) => Some(Ending::Lost(format!("{requirement}, and it is not clear that this always holds"))),
    }
}
