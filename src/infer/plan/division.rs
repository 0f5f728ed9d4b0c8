//! Divides a program into parts that share no sample, and cuts any set of them out as a program of its own.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::partition::Partition;
use crate::base::{BaseType, Numbered, Type};
use crate::fun::naming::{Component, Naming};
use crate::imp::Program;
use crate::imp::pattern::{Pattern, SumPattern};
use crate::imp::syntax::{Branch, Command, Interface, Loc, Statement};

/// The positions of its statements at the top level, and of its components in the result.
#[derive(Clone, Default)]
pub(super) struct Part {
    pub statements: Vec<usize>,
    pub components: Vec<usize>,
}

pub(super) struct Division<'p> {
    pub program: &'p Program,
    pub components: Vec<Component>,
    patterns: Vec<&'p Pattern>,
    /// For each location that holds the same value in every run, the statement that gives it. Parts share those.
    known: FxHashMap<Loc, usize>,
}

pub(super) fn for_each_command(statement: &Statement, visit: &mut impl FnMut(&Command)) {
    visit(&statement.command);
    statement
        .command
        .branches()
        .iter()
        .flat_map(|branch| &branch.body)
        .for_each(|inner| for_each_command(inner, visit));
}

impl Part {
    pub fn joined<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.statements.extend(&part.statements);
            all.components.extend(&part.components);
        }
        all.statements.sort_unstable();
        all.components.sort_unstable();
        all
    }
}

impl<'p> Division<'p> {
    /// The last part has no sample. It holds the results that are known, and the known operations that may fail.
    pub fn of(program: &'p Program) -> (Self, Vec<Part>) {
        let (body, patterns) = (&program.body, program.interface.result.components());
        let (mut sets, mut owners) = (Partition::default(), vec![None; program.interface.types.len()]);
        let (mut known, mut fixed, mut varied) = (FxHashMap::default(), Part::default(), Vec::new());
        for (position, statement) in body.iter().enumerate() {
            let command = &statement.command;
            if let Some(target) = command.target()
                && !matches!(command, Command::Sample(..))
                && command.reads().all(|location| owners[location.index()].is_none())
            {
                known.insert(target, position);
                let may_fail = matches!(command, Command::Select(..))
                    || matches!(command, Command::Apply(_, operator, _) if operator.is_partial());
                fixed.statements.extend(may_fail.then_some(position));
                continue;
            }
            varied.push(position);
            for_each_command(statement, &mut |command| {
                command
                    .reads()
                    .filter_map(|location| owners[location.index()])
                    .for_each(|owner| _ = sets.join([owner, position]));
                command.target().into_iter().for_each(|target| owners[target.index()] = Some(position));
            });
        }
        let owner = |pattern: &&Pattern| {
            let all: Vec<usize> =
                pattern.locations().iter().filter_map(|location| owners[location.index()]).collect();
            sets.join(all.iter().copied());
            all.first().copied()
        };
        let of_components: Vec<_> = patterns.iter().map(owner).collect();
        let mut parts = indexmap::IndexMap::<usize, Part, rustc_hash::FxBuildHasher>::default();
        varied
            .into_iter()
            .for_each(|position| parts.entry(sets.leader(position)).or_default().statements.push(position));
        for (component, owner) in of_components.into_iter().enumerate() {
            owner.map_or(&mut fixed, |owner| &mut parts[&sets.leader(owner)]).components.push(component);
        }
        let division = Self { program, components: program.interface.components(), patterns, known };
        (division, parts.into_values().chain([fixed]).collect())
    }

    /// Its result is a tree of pairs with the part's components in order, under their own names.
    pub fn cut(&self, part: &Part) -> Program {
        let (body, whole) = (&self.program.body, &self.program.interface);
        let mut waiting: Vec<_> =
            part.components.iter().flat_map(|component| self.patterns[*component].locations()).collect();
        part.statements.iter().for_each(|position| {
            for_each_command(&body[*position], &mut |command| waiting.extend(command.reads()))
        });
        let mut shared = BTreeSet::new();
        while let Some(location) = waiting.pop() {
            if let Some(&position) = self.known.get(&location).filter(|position| shared.insert(**position)) {
                waiting.extend(body[position].command.reads());
            }
        }
        let mut positions: Vec<_> = shared.into_iter().chain(part.statements.iter().copied()).collect();
        positions.sort();
        positions.dedup();
        let mut renaming = Renaming { old_types: &whole.types, new: FxHashMap::default(), types: Vec::new() };
        let body = positions.into_iter().map(|position| renaming.statement(&body[position])).collect();
        let (result, result_type, naming) = self.result(&part.components, &mut renaming);
        let interface = Interface {
            inputs: Vec::new(),
            result,
            result_span: whole.result_span,
            result_type,
            naming,
            sums: whole.sums.clone(),
            labels: renaming
                .new
                .iter()
                .filter_map(|(old, new)| Some((*new, whole.labels.get(old)?.clone())))
                .collect(),
            types: renaming.types,
            warnings: Vec::new(),
        };
        let mut program = Program { body, interface };
        program.renumber();
        program
    }

    fn result(&self, components: &[usize], renaming: &mut Renaming) -> (Pattern, Type, Naming) {
        match components {
            [] => (Pattern::Unit, Type::Unit, Naming::Whole("result".into())),
            &[only] => {
                let Component { name, ty } = &self.components[only];
                (renaming.pattern(self.patterns[only]), ty.clone(), Naming::Whole(name.as_str().into()))
            }
            _ => {
                let (left, right) = components.split_at(components.len() / 2);
                let (left, right) = (self.result(left, renaming), self.result(right, renaming));
                (
                    Pattern::pair(left.0, right.0),
                    Type::Pair(Arc::new((left.1, right.1))),
                    Naming::Tuple(vec![left.2, right.2]),
                )
            }
        }
    }
}

/// Numbers a part's locations from 0, so that nothing about it costs as much as the whole.
struct Renaming<'p> {
    old_types: &'p [BaseType],
    new: FxHashMap<Loc, Loc>,
    types: Vec<BaseType>,
}

impl Renaming<'_> {
    fn location(&mut self, old: &Loc) -> Loc {
        *self.new.entry(*old).or_insert_with(|| {
            self.types.push(self.old_types[old.index()]);
            Loc(self.types.len() as u32 - 1)
        })
    }

    fn locations<C: FromIterator<Loc>>(&mut self, old: &[Loc]) -> C {
        old.iter().map(|location| self.location(location)).collect()
    }

    fn statement(&mut self, statement: &Statement) -> Statement {
        let command = match &statement.command {
            Command::Constant(l, constant) => Command::Constant(self.location(l), constant.clone()),
            Command::Copy(l, from) => Command::Copy(self.location(l), self.location(from)),
            Command::Apply(l, operator, operands) => {
                Command::Apply(self.location(l), *operator, self.locations(operands))
            }
            Command::Sample(l, family, parameters) => {
                Command::Sample(self.location(l), *family, self.locations(parameters))
            }
            Command::Select(l, index, options) => {
                Command::Select(self.location(l), self.location(index), self.locations(options))
            }
            Command::Observe(l) => Command::Observe(self.location(l)),
            Command::Score(l) => Command::Score(self.location(l)),
            Command::If(l, branches) => {
                let branch = |Branch { locals, body }: &Branch| Branch {
                    body: body.iter().map(|inner| self.statement(inner)).collect(),
                    locals: self.locations(locals),
                };
                let branches = Box::new(branches.each_ref().map(branch));
                Command::If(self.location(l), branches)
            }
        };
        Statement::new(command, statement.span)
    }

    fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        match pattern {
            Pattern::Unit => Pattern::Unit,
            Pattern::Location(location) => Pattern::Location(self.location(location)),
            Pattern::Pair(pair) => Pattern::pair(self.pattern(&pair.0), self.pattern(&pair.1)),
            Pattern::Array(elements) => {
                Pattern::Array(elements.iter().map(|element| self.pattern(element)).collect())
            }
            Pattern::Sum(layout) => Pattern::Sum(Arc::new(SumPattern {
                sum: layout.sum.clone(),
                tag: self.location(&layout.tag),
                payloads: layout
                    .payloads
                    .iter()
                    .map(|(case, payload)| (case.clone(), self.pattern(payload)))
                    .collect(),
            })),
        }
    }
}
