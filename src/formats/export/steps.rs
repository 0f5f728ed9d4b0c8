//! Imp with its constants and copies put in where they are used, and with names that any language can spell.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{BaseType, Constant, Distribution, Error, ErrorKind, Numbered, Operator, Result, Span};
use crate::imp::Program;
use crate::imp::pattern::Pattern;
use crate::imp::syntax::{Branch, Command, Interface, Loc, Statement};

#[derive(Clone)]
pub(super) struct Variable {
    pub number: usize,
    /// ASCII letters and digits, a letter first.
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

/// A closed program whose samples all have finite support.
pub(crate) struct Outline {
    pub(super) steps: Vec<Step>,
    pub(crate) result: Pattern,
    terms: FxHashMap<Loc, Term>,
}

impl Variable {
    /// The number keeps it apart from every keyword and from the prelude.
    pub fn name(&self) -> String {
        format!("{}_{}", self.stem, self.number)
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

fn beyond(what: String, span: Span) -> Error {
    Error::new(ErrorKind::Unsupported, format!("{what} cannot be converted"))
        .at(span)
        .help("only distributions with finitely many outcomes can be, and the `pdf` of a Gaussian")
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
        let variable = Variable { number, stem: if stem.is_empty() { "t".to_owned() } else { stem }, base };
        self.terms.insert(location, Term::Variable(variable.clone()));
        variable
    }

    fn read(&self, locations: &[Loc]) -> Vec<Term> {
        locations.iter().map(|location| self.terms[location].clone()).collect()
    }

    fn steps(&mut self, body: &[Statement]) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        for Statement { command, span, .. } in body {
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
                Command::Apply(_, Operator::Pdf(family), _)
                    if !family.has_finite_support() && !family.is_gaussian() =>
                {
                    return Err(beyond(format!("the `pdf` of `{}`", family.name()), *span));
                }
                Command::Apply(_, Operator::Cdf(family) | Operator::Tail(family), _)
                    if !family.has_finite_support() =>
                {
                    return Err(beyond(format!("the `cdf` of `{}`", family.name()), *span));
                }
                Command::Sample(_, family, _) if !family.has_finite_support() => {
                    return Err(beyond(format!("a sample of `{}`", family.name()), *span));
                }
                Command::Apply(target, operator, _) => Step::Apply(self.assign(*target), *operator, terms),
                Command::Sample(target, family, _) => Step::Draw(self.assign(*target), *family, terms),
                Command::Select(target, ..) => Step::Select(self.assign(*target), terms.remove(0), terms),
                Command::Observe(_) => Step::Observe(terms.remove(0)),
                Command::Score(_) => Step::Score(terms.remove(0)),
                Command::If(_, branches) => {
                    let shared = results_of(&branches[0]);
                    let mut arm = |own: &Branch| {
                        Ok::<_, Error>(Arm { steps: self.steps(&own.body)?, results: self.read(&shared) })
                    };
                    let arms = [arm(&branches[0])?, arm(&branches[1])?];
                    Step::If(
                        shared.iter().map(|location| self.assign(*location)).collect(),
                        terms.remove(0),
                        arms,
                    )
                }
            });
        }
        Ok(steps)
    }
}

impl Outline {
    pub fn of(program: &Program) -> Result<Self> {
        let interface = &program.interface;
        if let Some((_, input)) = interface.inputs.first() {
            return Err(input.unbound());
        }
        let mut builder = Builder { interface, terms: FxHashMap::default(), variables: 0 };
        Ok(Self {
            steps: builder.steps(&program.body)?,
            result: interface.result.clone(),
            terms: builder.terms,
        })
    }

    /// What a location of the result holds.
    pub(super) fn term(&self, location: Loc) -> &Term {
        &self.terms[&location]
    }
}
