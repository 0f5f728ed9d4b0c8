//! Where mass leaves a program: the `lost-mass` warnings, and the place blamed for zero evidence.

use std::cell::RefCell;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::base::budget::Budget;
use crate::base::distribution::Distribution::{Exponential, Gaussian, GaussianFromMeanAndPrecision, Normal};
use crate::base::name::excerpt;
use crate::base::{
    Constant, Distribution, Error, ErrorKind, Operator, Result, Span, Warning, WarningKind, limits,
};
use crate::imp::semantics::{Interpreter, State, lookups};
use crate::imp::syntax::{Command, Loc, Statement};
use crate::imp::{self, Program};
use crate::measure::{Finite, Rationals};

/// Why a run ends at a statement.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ending {
    Observation,
    /// An observed bool, in a program that compares continuous reals with `=`.
    NullEvent,
    /// The last observation, where it is not known which one removes the last run.
    Contradiction,
    ZeroScore,
    /// A distribution with invalid parameters, and what is wrong with them.
    Parameter(String),
    /// Any other operation outside its domain.
    Lost(String),
}

fn listed(constants: &[Constant]) -> String {
    let texts: Vec<_> = constants.iter().take(20).map(Constant::to_string).collect();
    excerpt(&texts.join(", ")).into_owned()
}

impl Ending {
    /// What is wrong, if the mass is lost rather than observed away.
    fn loss(&self) -> Option<&str> {
        if let Self::Parameter(reason) | Self::Lost(reason) = self { Some(reason) } else { None }
    }

    pub fn of_operator(operator: Operator, operands: &[Constant]) -> Option<Self> {
        match operator {
            _ if operator.is_defined(operands) => None,
            Operator::Pdf(family) | Operator::Cdf(family) | Operator::Tail(family) => {
                Self::of_sample(family, &operands[..operands.len() - 1])
            }
            Operator::Power | Operator::Pown => {
                Some(Self::Lost(format!("{}, but gets {}", operator.requirement(), listed(operands))))
            }
            _ => Some(Self::Lost(format!(
                "{}, but gets {}",
                operator.requirement(),
                listed(&operands[operands.len() - 1..])
            ))),
        }
    }

    pub fn of_sample(family: Distribution, parameters: &[Constant]) -> Option<Self> {
        let given = || if parameters.is_empty() { "none".to_owned() } else { listed(parameters) };
        (!family.is_valid(parameters))
            .then(|| Self::Parameter(format!("{}, but gets {}", family.requirement(), given())))
    }

    pub fn of_index(index: &Constant, length: usize) -> Option<Self> {
        // Elaboration ends a run by an index into an empty array, whatever the length of the one in the source.
        let message = || match (length, listed(std::slice::from_ref(index))) {
            (0, index) if index == "-1" => {
                "this fails on some runs: an array is too short, nothing is found, or `failwith` is reached"
                    .to_owned()
            }
            (0, index) => format!("index {index} is outside its array"),
            (_, index) => format!("index {index} is outside an array of length {length}"),
        };
        index.position(length).is_none().then(|| Self::Lost(message()))
    }

    pub fn of_observation(subject: &Constant) -> Option<Self> {
        (!subject.is_zero()).then_some(Self::Observation)
    }

    pub fn of_score(weight: &Constant) -> Option<Self> {
        if weight.number().is_some_and(|weight| weight.is_negative()) {
            let given = listed(std::slice::from_ref(weight));
            return Some(Self::Lost(format!(
                "`score` needs a weight that is not negative, but gets {given}"
            )));
        }
        weight.is_zero().then_some(Self::ZeroScore)
    }
}

/// The statements at which positive mass ends.
#[derive(Debug, Default)]
pub(crate) struct Diagnosis {
    lost: BTreeMap<Span, Ending>,
    /// The last such statement in program order, with its number.
    last: Option<(usize, Span, Ending)>,
}

impl Diagnosis {
    pub fn record(&mut self, number: usize, span: Span, ending: Ending) {
        if ending.loss().is_some() {
            self.lost.entry(span).or_insert_with(|| ending.clone());
        }
        if self.last.as_ref().is_none_or(|(latest, ..)| number > *latest) {
            self.last = Some((number, span, ending));
        }
    }

    pub fn has_lost_at(&self, span: Span) -> bool {
        self.lost.contains_key(&span)
    }

    pub fn losses(&self) -> impl Iterator<Item = &Ending> {
        self.lost.values()
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        let help = "those runs are dropped, as if observed false: guard the operation with `if` to keep them, since `&&` and `||` evaluate both sides";
        self.lost.iter().filter_map(move |(span, ending)| {
            Some(Warning::new(WarningKind::LostMass, *span, ending.loss()?, help))
        })
    }

    /// Blames the statement that removed the last valid run.
    pub fn zero_evidence(&self) -> Error {
        let error = |message: &str| Error::new(ErrorKind::ZeroEvidence, format!("no run is valid{message}"));
        let Some((_, span, ending)) = &self.last else {
            return error("").help("check the observations against the model");
        };
        let lost_earlier = self.losses().filter_map(Ending::loss).next().filter(|_| ending.loss().is_none());
        let error = |message: &str| {
            error(&lost_earlier.map_or(message.to_owned(), |reason| {
                format!("{message}, after others were lost because {reason}")
            }))
        };
        match ending {
            Ending::Observation => error(": this observation removes the last one")
                .help("check it against the observations before it; `observe` keeps `true`, `0` and `0.0`"),
            Ending::NullEvent => error(": this observation removes the last one").help(
                "two continuous reals are equal with probability 0: write `observe (a = b)` directly, which weighs by the density",
            ),
            Ending::Contradiction => error(": the observations up to this one contradict each other or the model")
.help("`--engine oracle` names the one that removes the last run"),
            Ending::ZeroScore => error(": this score gives the last one weight 0")
                .help("check that the model can produce the data"),
            Ending::Parameter(reason) | Ending::Lost(reason) => {
                error(&format!(": {reason}")).help("correct the operands, or guard the operation with `if`")
            }
        }
        .at(*span)
    }
}

/// Follows a closed program's measure through its statements. Spans survive compilation, so this serves Fun too.
pub(crate) fn diagnose(program: &Program, is_zero: bool) -> Result<Diagnosis> {
    if !is_zero && !may_lose_mass(&program.body, &mut FxHashMap::default()) {
        return Ok(Diagnosis::default());
    }
    // Imp takes several steps for each of Fun's, and the diagnosis must not fail where an engine succeeded.
    follow(
        program,
        Finite::dirac(State::empty()),
        Budget::new(2 * limits::SUPPORT, 8 * limits::REFERENCE_STEPS),
    )
}

pub(crate) fn follow(program: &Program, input: Finite<State<Constant>>, budget: Budget) -> Result<Diagnosis> {
    let diagnosis = RefCell::new(Diagnosis::default());
    let watcher = |statement: &Statement, measure: &Finite<State<Constant>>| {
        let mut endings = measure.iter().filter_map(|(state, _)| ending(&statement.command, state));
        // A score may be 0 in one state and negative in another, and the second must not go unreported.
        let Some(first) = endings.next() else { return };
        let lost = if first == Ending::ZeroScore {
            endings.find(|ending| *ending != Ending::ZeroScore)
        } else {
            None
        };
        diagnosis.borrow_mut().record(statement.number as usize, statement.span, lost.unwrap_or(first));
    };
    let lifetimes = imp::lifetimes::shortest(program);
    Interpreter { program, lifetimes: &lifetimes, watcher: Some(&watcher) }
        .body()
        .apply(&Rationals::within(budget), input)?;
    Ok(diagnosis.take())
}

pub(super) fn ending(command: &Command, state: &State<Constant>) -> Option<Ending> {
    match command {
        Command::Apply(_, operator, operands) if operator.is_partial() => {
            Ending::of_operator(*operator, &lookups(operands, state))
        }
        Command::Sample(_, family, parameters) => Ending::of_sample(*family, &lookups(parameters, state)),
        Command::Select(_, index, options) => Ending::of_index(state.lookup(*index), options.len()),
        Command::Observe(subject) => Ending::of_observation(state.lookup(*subject)),
        Command::Score(weight) => Ending::of_score(state.lookup(*weight)),
        _ => None,
    }
}

/// False if every partial operation is seen to be safe from its constant operands alone.
pub(super) fn may_lose_mass<'a>(body: &'a [Statement], constants: &mut FxHashMap<Loc, &'a Constant>) -> bool {
    body.iter().any(|Statement { command, .. }| {
        let known = |locations: &[Loc]| {
            locations.iter().map(|l| constants.get(l).copied().cloned()).collect::<Option<Vec<_>>>()
        };
        match command {
            Command::Apply(_, operator, operands) if operator.is_partial() => {
                known(operands).is_none_or(|all| !operator.is_defined(&all))
            }
            // Any mean will do.
            Command::Sample(_, Gaussian | Normal | GaussianFromMeanAndPrecision, parameters) => {
                known(&parameters[1..]).is_none_or(|spread| !Exponential.is_valid(&spread))
            }
            Command::Sample(_, family, parameters) => {
                known(parameters).is_none_or(|all| !family.is_valid(&all))
            }
            Command::Select(..) | Command::Score(_) => true,
            Command::If(_, branches) => branches.iter().any(|branch| {
                let may_lose = may_lose_mass(&branch.body, constants);
                for target in branch.body.iter().filter_map(|statement| statement.command.target()) {
                    constants.remove(&target);
                }
                may_lose
            }),
            Command::Constant(location, constant) => constants.insert(*location, constant).is_some(),
            _ => false,
        }
    })
}
