//! Reads statements, and works out which locations are local to each branch.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Pair, Reader, Rule, next, span, word};
use crate::base::name::suggestion;
use crate::base::{Constant, Distribution, Error, Operator, Result};
use crate::imp::syntax::{Branch, Command, Loc, Statement};

/// The locations that a branch must assign for the `if` around it, by name.
type Outputs<'i> = FxHashMap<&'i str, Loc>;

/// A branch being read.
#[derive(Default)]
struct Open<'i> {
    branch: Branch,
    outputs: Outputs<'i>,
    assigned: Vec<&'i str>,
}

/// The names that a branch assigns and does not list as local.
fn offered<'i>(branch: Pair<'i>) -> Vec<Pair<'i>> {
    let (mut locals, mut names) = (FxHashSet::default(), Vec::new());
    for part in branch.into_inner() {
        match part.as_rule() {
            Rule::locals => locals.extend(part.into_inner().map(|name| word(&name))),
            _ => names.extend(part.into_inner().flat_map(assigned)),
        }
    }
    names.retain(|name| !locals.contains(word(name)));
    names
}

/// The names that a statement leaves in scope. For an `if` they are those that both branches offer.
fn assigned(statement: Pair) -> Vec<Pair> {
    let (rule, mut parts) = (statement.as_rule(), statement.into_inner());
    match rule {
        Rule::assignment => vec![next(&mut parts)],
        Rule::conditional => {
            let mut branches = parts.skip(1).map(offered);
            let (mut then, otherwise) =
                (branches.next().unwrap_or_default(), branches.next().unwrap_or_default());
            let otherwise: FxHashSet<_> = otherwise.iter().map(word).collect();
            then.retain(|name| otherwise.contains(word(name)));
            then
        }
        _ => Vec::new(),
    }
}

fn constant(pair: &Pair) -> Result<Constant> {
    let text = pair.as_str();
    let constant = match text.parse::<bool>() {
        Ok(holds) => Ok(holds.into()),
        Err(_) if text.contains(['.', 'e', 'E']) => text.parse().map(Constant::Real),
        Err(_) => text.parse().map(Constant::Int),
    };
    constant.map_err(|error| error.at(span(pair)))
}

fn distribution(name: &Pair) -> Result<Distribution> {
    // The lower-case names are Fun's, where `gaussian` comes with a warning.
    let names = || Distribution::names().filter(|(known, _)| known.starts_with(char::is_uppercase));
    names().find(|(known, _)| *known == word(name)).map(|(_, family)| family).ok_or_else(|| {
        Error::typing(span(name), format!("unknown distribution `{}`", word(name))).help(suggestion(
            word(name),
            names().map(|(known, _)| known),
            "Imp has the distributions of Fun",
        ))
    })
}

fn operator(name: &Pair, known: &[Operator]) -> Result<Operator> {
    known.iter().copied().find(|operator| operator.symbol() == word(name)).ok_or_else(|| {
        Error::typing(span(name), format!("unknown function `{}`", word(name))).help(suggestion(
            word(name),
            known.iter().map(|operator| operator.symbol()),
            "to sample, write `x <~ D(…)`",
        ))
    })
}

impl<'i> Reader<'i> {
    pub(super) fn top_level(&mut self, body: Pair<'i>) -> Result<Vec<Statement>> {
        let mut open = Open::default();
        body.into_inner().try_for_each(|statement| self.statement(statement, &mut open))?;
        Ok(open.branch.body)
    }

    /// The location for a name that is about to be assigned.
    fn target(&mut self, name: &'i str, open: &mut Open<'i>) -> Loc {
        open.assigned.push(name);
        open.outputs.get(name).copied().unwrap_or_else(|| {
            let local = self.location(Some(name));
            open.branch.locals.push(local);
            local
        })
    }

    fn operand(&mut self, pair: &Pair, open: &mut Open) -> Result<Loc> {
        if pair.as_rule() == Rule::name {
            return self.lookup(pair);
        }
        let location = self.location(None);
        open.branch.locals.push(location);
        open.branch.body.push(Statement::new(Command::Constant(location, constant(pair)?), span(pair)));
        Ok(location)
    }

    fn operands(&mut self, pairs: impl Iterator<Item = Pair<'i>>, open: &mut Open) -> Result<Box<[Loc]>> {
        pairs.map(|pair| self.operand(&pair, open)).collect()
    }

    fn statement(&mut self, pair: Pair<'i>, open: &mut Open<'i>) -> Result<()> {
        let mut parts = pair.clone().into_inner();
        let first = next(&mut parts);
        let (command, place) = match pair.as_rule() {
            Rule::observation => (Command::Observe(self.operand(&first, open)?), span(&pair)),
            Rule::scoring => (Command::Score(self.operand(&first, open)?), span(&pair)),
            Rule::assignment => {
                let target = self.target(word(&first), open);
                let command = self.assignment(target, next(&mut parts), open)?;
                self.enter_scope(&first, target)?;
                (command, span(&pair))
            }
            _ => {
                let (condition, names) = (self.operand(&first, open)?, assigned(pair.clone()));
                let outputs: Outputs =
                    names.iter().map(|name| (word(name), self.target(word(name), open))).collect();
                let branches = [self.branch(parts.next(), &outputs)?, self.branch(parts.next(), &outputs)?];
                names.iter().try_for_each(|name| self.enter_scope(name, outputs[word(name)]))?;
                (Command::If(condition, Box::new(branches)), span(&pair).to(span(&first)))
            }
        };
        open.branch.body.push(Statement::new(command, place));
        Ok(())
    }

    fn branch(&mut self, pair: Option<Pair<'i>>, outputs: &Outputs<'i>) -> Result<Branch> {
        let (mut open, mut listed) = (Open { outputs: outputs.clone(), ..Open::default() }, Vec::new());
        for part in pair.into_iter().flat_map(Pair::into_inner) {
            match part.as_rule() {
                Rule::locals => listed.extend(part.into_inner()),
                _ => part.into_inner().try_for_each(|statement| self.statement(statement, &mut open))?,
            }
        }
        let assigned: FxHashSet<_> = open.assigned.into_iter().collect();
        if let Some(idle) = listed.iter().find(|name| !assigned.contains(word(name))) {
            return Err(Error::typing(span(idle), format!("this branch does not assign `{}`", word(idle)))
                .help("remove it from `local`"));
        }
        for name in assigned {
            self.scope.remove(name);
        }
        Ok(open.branch)
    }

    fn assignment(&mut self, target: Loc, value: Pair<'i>, open: &mut Open) -> Result<Command> {
        let (form, mut parts) = (value.as_rule(), value.into_inner());
        let first = next(&mut parts);
        Ok(match form {
            Rule::draw => Command::Sample(target, distribution(&first)?, self.operands(parts, open)?),
            Rule::selection => {
                Command::Select(target, self.operand(&first, open)?, self.operands(parts, open)?)
            }
            Rule::negation => {
                Command::Apply(target, Operator::Negate, Box::new([self.operand(&first, open)?]))
            }
            Rule::call => {
                Command::Apply(target, operator(&first, &Operator::NAMED)?, self.operands(parts, open)?)
            }
            Rule::density => {
                let measure = match first.as_str() {
                    "pdf" => Operator::Pdf,
                    "cdf" => Operator::Cdf,
                    _ => Operator::Tail,
                };
                let mut draw = next(&mut parts).into_inner();
                Command::Apply(
                    target,
                    measure(distribution(&next(&mut draw))?),
                    self.operands(draw.chain(parts), open)?,
                )
            }
            _ => match parts.next() {
                Some(symbol) => Command::Apply(
                    target,
                    operator(&symbol, &Operator::INFIX)?,
                    self.operands([first].into_iter().chain(parts), open)?,
                ),
                None if first.as_rule() == Rule::name => Command::Copy(target, self.lookup(&first)?),
                None => Command::Constant(target, constant(&first)?),
            },
        })
    }
}
