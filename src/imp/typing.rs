//! `Σ ⊢ C : Σ'`: each location is assigned once, before it is read, and both branches assign the same.

use super::Names;
use super::syntax::{Branch, Command, Loc, Program, Statement};
use crate::base::{BaseType, Error, Numbered, Result, Span};

/// The type of each location that is in scope.
pub(crate) type Environment = Vec<Option<BaseType>>;

pub(crate) struct Typing {
    /// `Σ, Σ'`
    pub at_end: Environment,
    /// The type that each location has where it is assigned.
    pub assigned: Environment,
}

struct Checker<'a> {
    program: &'a Program,
    typing: Typing,
}

/// Checks the statements, given the types of the inputs. Those of the other locations are inferred.
pub(crate) fn check(program: &Program) -> Result<Typing> {
    let mut environment = vec![None; program.interface.types.len()];
    for input in program.interface.input_locations() {
        environment[input.index()] = Some(program.interface.types[input.index()]);
    }
    let mut checker =
        Checker { program, typing: Typing { assigned: environment.clone(), at_end: environment } };
    checker.sequence(&program.body)?;
    Ok(checker.typing)
}

impl Checker<'_> {
    fn error(&self, location: Loc, span: Span, problem: &str, help: &str) -> Error {
        Error::typing(span, format!("`{}` {problem}", Names::of(&self.program.interface).get(location)))
            .help(help)
    }

    fn type_of(&self, location: Loc, span: Span) -> Result<BaseType> {
        let help = "assign it before this line, and in both branches if it is assigned in one";
        self.typing.at_end[location.index()]
            .ok_or_else(|| self.error(location, span, "has no value here", help))
    }

    fn expect(&self, location: Loc, wanted: BaseType, span: Span) -> Result<()> {
        match self.type_of(location, span)? {
            found if found == wanted => Ok(()),
            found => Err(self.error(
                location,
                span,
                &format!("has type `{found}`, but `{wanted}` is needed"),
                "use another location",
            )),
        }
    }

    /// (IMP NIL), (IMP SEQ). Returns the new bindings `Σ'`.
    fn sequence(&mut self, body: &[Statement]) -> Result<Vec<(Loc, BaseType)>> {
        let mut bindings = Vec::new();
        for statement in body {
            for (location, base) in self.statement(statement)? {
                if self.typing.at_end[location.index()].replace(base).is_some() {
                    return Err(self.error(location, statement.span, "is assigned twice", "use a new name"));
                }
                self.typing.assigned[location.index()] = Some(base);
                bindings.push((location, base));
            }
        }
        Ok(bindings)
    }

    fn statement(&mut self, Statement { command, span, .. }: &Statement) -> Result<Vec<(Loc, BaseType)>> {
        let span = *span;
        let operands =
            command.reads().map(|location| self.type_of(location, span)).collect::<Result<Vec<_>>>()?;
        let unfit = |name: &str| {
            let types: Vec<_> = operands.iter().map(BaseType::to_string).collect();
            Error::typing(span, format!("`{name}` does not take ({})", types.join(", ")))
                .help("check how many operands it takes; a real constant needs its decimal point, and `float` converts an int")
        };
        let base = match command {
            // (IMP ASSIGN)
            Command::Constant(_, constant) => constant.base_type(),
            Command::Copy(..) => operands[0],
            Command::Apply(_, operator, _) => {
                operator.result_type(&operands).ok_or_else(|| unfit(operator.symbol()))?
            }
            Command::Sample(_, family, _) if family.accepts(&operands) => family.result_type(),
            Command::Sample(_, family, _) => return Err(unfit(&family.signature())),
            Command::Select(_, index, options) => {
                let base = operands.get(1).copied().unwrap_or(BaseType::Int);
                self.expect(*index, BaseType::Int, span)?;
                options.iter().try_for_each(|option| self.expect(*option, base, span)).map(|()| base)?
            }
            // (IMP OBSERVE)
            Command::Observe(_) => return Ok(Vec::new()),
            Command::Score(weight) => return self.expect(*weight, BaseType::Real, span).map(|()| Vec::new()),
            // (IMP IF)
            Command::If(condition, branches) => {
                self.expect(*condition, BaseType::Bool, span)?;
                let (then, otherwise) = (self.branch(&branches[0], span)?, self.branch(&branches[1], span)?);
                let unmatched = |own: &[(Loc, BaseType)], other: &[_]| {
                    own.iter().find(|b| other.binary_search(*b).is_err()).copied()
                };
                return match unmatched(&then, &otherwise).or_else(|| unmatched(&otherwise, &then)) {
                    Some((location, _)) => {
                        let help = "assign it in both, or list it after `local`";
                        Err(self.error(location, span, "is not assigned at one type by both branches", help))
                    }
                    None => Ok(then),
                };
            }
        };
        Ok(command.target().map(|location| (location, base)).into_iter().collect())
    }

    /// `Σᵢ \ Sᵢ`, sorted.
    fn branch(&mut self, branch: &Branch, span: Span) -> Result<Vec<(Loc, BaseType)>> {
        let mut bindings = self.sequence(&branch.body)?;
        bindings.iter().for_each(|(location, _)| self.typing.at_end[location.index()] = None);
        bindings.sort();
        let mut locals = branch.locals.clone();
        locals.sort();
        if let Some(idle) =
            locals.iter().find(|local| bindings.binary_search_by_key(*local, |binding| binding.0).is_err())
        {
            return Err(self.error(
                *idle,
                span,
                "is local to a branch that does not assign it",
                "remove it from `local`",
            ));
        }
        bindings.retain(|(location, _)| locals.binary_search(location).is_err());
        Ok(bindings)
    }
}
