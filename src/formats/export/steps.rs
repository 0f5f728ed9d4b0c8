//! Imp with its constants and copies put in where they are used, and with names that any language can spell.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{BaseType, Constant, Distribution, Error, ErrorKind, Numbered, Operator, Result};
use crate::imp::Program;
use crate::imp::pattern::Pattern;
use crate::imp::syntax::{Branch, Command, Interface, Loc, Statement};

#[derive(Clone)]
pub(super) struct Variable {
    pub number: usize,
    /// ASCII letters and digits, a letter first. It is empty if the source gives none.
    stem: String,
    pub base: BaseType,
}

#[derive(Clone)]
pub(super) enum Term {
    Constant(Constant),
    Variable(Variable),
}

pub(super) enum Step {
    Apply(Variable, Operator, Vec<Term>),
    Draw(Variable, Distribution, Vec<Term>),
    Select(Variable, Term, Vec<Term>),
    Observe(Term),
    Score(Term),
    /// The variables take the results of the arm that runs.
    If(Vec<Variable>, Term, [Arm; 2]),
}

pub(super) struct Arm {
    pub steps: Vec<Step>,
    pub results: Vec<Term>,
}

pub(crate) struct Outline {
    pub(super) steps: Vec<Step>,
    pub(crate) result: Pattern,
    terms: FxHashMap<Loc, Term>,
}

impl Variable {
    /// The number keeps it apart from every keyword and from the prelude.
    pub fn name(&self) -> String {
        format!("{}_{}", if self.is_named() { &self.stem } else { "t" }, self.number)
    }

    pub fn is_named(&self) -> bool {
        !self.stem.is_empty()
    }
}

impl Term {
    pub fn base(&self) -> BaseType {
        match self {
            Self::Constant(constant) => constant.base_type(),
            Self::Variable(variable) => variable.base,
        }
    }
}

impl Step {
    pub fn targets(&self) -> &[Variable] {
        match self {
            Self::Apply(own, ..) | Self::Draw(own, ..) | Self::Select(own, ..) => std::slice::from_ref(own),
            Self::If(targets, ..) => targets,
            Self::Observe(_) | Self::Score(_) => &[],
        }
    }

    /// With those of its arms.
    pub fn for_each_term(&self, visit: &mut impl FnMut(&Term)) {
        match self {
            Self::Apply(_, _, terms) | Self::Draw(_, _, terms) => terms.iter().for_each(visit),
            Self::Select(_, index, options) => options.iter().chain([index]).for_each(visit),
            Self::Observe(term) | Self::Score(term) => visit(term),
            Self::If(_, condition, arms) => {
                visit(condition);
                arms.iter().flat_map(|arm| &arm.steps).for_each(|step| step.for_each_term(visit));
                arms.iter().flat_map(|arm| &arm.results).for_each(visit);
            }
        }
    }
}

/// The locations that a branch assigns and that outlive it.
fn results_of(branch: &Branch) -> Vec<Loc> {
    let locals: FxHashSet<_> = branch.locals.iter().collect();
    let assigned = |statement: &Statement| match statement.command.branches() {
        [first, ..] => results_of(first),
        [] => statement.command.target().into_iter().collect(),
    };
    branch.body.iter().flat_map(assigned).filter(|location| !locals.contains(location)).collect()
}

fn require_finite(body: &[Statement]) -> Result<()> {
    for Statement { command, span, .. } in body {
        command.branches().iter().try_for_each(|branch| require_finite(&branch.body))?;
        let (what, family) = match command {
            Command::Apply(_, Operator::Pdf(family), _) if !family.is_gaussian() => ("the `pdf`", family),
            Command::Apply(_, Operator::Cdf(family) | Operator::Tail(family), _) => ("the `cdf`", family),
            Command::Sample(_, family, _) => ("a sample", family),
            _ => continue,
        };
        if !family.has_finite_support() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("{what} of `{}` cannot be converted", family.name()),
            )
            .at(*span)
            .help("only distributions with finitely many outcomes can be, and the `pdf` of a Gaussian"));
        }
    }
    Ok(())
}

struct Builder<'a> {
    interface: &'a Interface,
    terms: FxHashMap<Loc, Term>,
    variables: usize,
}

impl Builder<'_> {
    fn assign(&mut self, location: Loc) -> Variable {
        let label = self.interface.labels.get(&location).map(|label| label.name.clone()).unwrap_or_default();
        let stem: String = label
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .skip_while(char::is_ascii_digit)
            .take(24)
            .collect();
        self.variables += 1;
        let (number, base) = (self.variables, self.interface.types[location.index()]);
        let variable = Variable { number, stem, base };
        self.terms.insert(location, Term::Variable(variable.clone()));
        variable
    }

    fn read(&self, locations: &[Loc]) -> Vec<Term> {
        locations.iter().map(|location| self.terms[location].clone()).collect()
    }

    fn steps(&mut self, body: &[Statement]) -> Vec<Step> {
        let mut steps = Vec::new();
        for Statement { command, .. } in body {
            let mut terms = self.read(&command.reads().collect::<Vec<_>>());
            steps.push(match command {
                Command::Constant(target, constant) => {
                    self.terms.insert(*target, Term::Constant(constant.clone()));
                    continue;
                }
                Command::Copy(target, _) => {
                    self.terms.insert(*target, terms.remove(0));
                    continue;
                }
                Command::Apply(target, operator, _) => Step::Apply(self.assign(*target), *operator, terms),
                Command::Sample(target, family, _) => Step::Draw(self.assign(*target), *family, terms),
                Command::Select(target, ..) => Step::Select(self.assign(*target), terms.remove(0), terms),
                Command::Observe(_) => Step::Observe(terms.remove(0)),
                Command::Score(_) => Step::Score(terms.remove(0)),
                Command::If(_, branches) => {
                    let shared = results_of(&branches[0]);
                    let arms = branches
                        .each_ref()
                        .map(|branch| Arm { steps: self.steps(&branch.body), results: self.read(&shared) });
                    Step::If(
                        shared.iter().map(|location| self.assign(*location)).collect(),
                        terms.remove(0),
                        arms,
                    )
                }
            });
        }
        steps
    }
}

impl Outline {
    /// For a closed program whose samples all have finite support.
    pub fn of(program: &Program) -> Result<Self> {
        if let Some((_, input)) = program.interface.inputs.first() {
            return Err(input.unbound());
        }
        require_finite(&program.body).map(|()| Self::of_any(program))
    }

    pub(super) fn of_any(program: &Program) -> Self {
        let interface = &program.interface;
        let mut builder = Builder { interface, terms: FxHashMap::default(), variables: 0 };
        interface.input_locations().into_iter().for_each(|location| drop(builder.assign(location)));
        Self { steps: builder.steps(&program.body), result: interface.result.clone(), terms: builder.terms }
    }

    /// What a location of the result or of an input holds.
    pub(super) fn term(&self, location: Loc) -> &Term {
        &self.terms[&location]
    }
}
