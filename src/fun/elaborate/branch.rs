//! Choices that a sample makes: each alternative is elaborated, and their values and assignments are merged.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::Elaborator;
use super::merge::{Alternatives, Merger};
use super::store::Changes;
use super::value::{Array, Choice, Flow, Known, Origin, Stop, constant};
use crate::base::{Case, Constant, Numbered, Operator, Result, Shape, Side, Span};
use crate::fun::core::{self, Atom, Block, Expr, Match, Operand, Statement, Var};

/// One alternative, elaborated.
struct Arm {
    statements: Vec<Statement>,
    /// Whether some run may get through it.
    is_live: bool,
    /// `None` where no run reads it.
    value: Option<Known>,
    changes: Changes,
}

/// The first variable and the first cell that belong to the alternatives.
type Fork = (Var, usize);

/// What is done for a constructor and its payload, or with `None` for all those that were not asked for.
pub(super) type OnCase<'f, 'p> =
    &'f mut dyn FnMut(&mut Elaborator<'p>, Option<(&Case, Option<Known>)>) -> Flow;

/// Pairs, nested evenly so that a long list is not a deep one.
fn balanced(atoms: &mut dyn Iterator<Item = Atom>, count: usize) -> Atom {
    match count {
        0 | 1 => atoms.take(count).next().unwrap_or(Atom::Unit),
        _ => Atom::pair(balanced(atoms, count / 2), balanced(atoms, count - count / 2)),
    }
}

impl<'p> Elaborator<'p> {
    fn fork(&self) -> Fork {
        (Var(self.shapes.len() as u32), self.store.cell_count())
    }

    fn arm(&mut self, build: impl FnOnce(&mut Self) -> Flow<Option<Known>>) -> Result<Arm> {
        let outer = std::mem::take(&mut self.statements);
        self.depth += 1;
        self.step(1)?;
        self.store.enter_branch();
        let (is_live, value) = match build(self) {
            Ok(value) => (true, value),
            Err(Stop::Unreachable) => (false, None),
            Err(Stop::Error(error)) => return Err(error),
        };
        self.depth -= 1;
        let mut statements = std::mem::replace(&mut self.statements, outer);
        statements.shrink_to_fit();
        Ok(Arm { statements, is_live, value, changes: self.store.leave_branch() })
    }

    /// Gives each alternative something in the columns that it has no value for.
    fn filled(&mut self, column: Vec<Option<Atom>>) -> Result<(Vec<Atom>, Shape)> {
        let shape = column.iter().flatten().next().map_or(Shape::Unit, |atom| atom.shape(&self.shapes));
        let atoms: Vec<_> =
            column.into_iter().map(|atom| atom.unwrap_or_else(|| shape.any_value())).collect();
        atoms.iter().try_for_each(|atom| self.grow_by(atom)).map(|()| (atoms, shape))
    }

    fn unbalanced(&mut self, whole: Known, count: usize, parts: &mut Vec<Known>, span: Span) -> Result<()> {
        if count < 2 {
            parts.push(whole);
            return Ok(());
        }
        for (side, count) in [(Side::First, count / 2), (Side::Second, count - count / 2)] {
            let half = self.project(&whole, side, span)?;
            self.unbalanced(half, count, parts, span)?;
        }
        Ok(())
    }

    /// Writes the statement that `choose` makes of the blocks, and gives the merged value.
    fn join(
        &mut self,
        fork: Fork,
        arms: Vec<Arm>,
        condition: Option<Var>,
        choose: impl FnOnce(Vec<Block>) -> Expr,
        span: Span,
    ) -> Flow {
        let live = || arms.iter().filter(|arm| arm.is_live);
        let cells: IndexSet<_, FxBuildHasher> =
            live().flat_map(|arm| arm.changes.cells.keys().copied()).collect();
        let assigned = live().flat_map(|arm| &arm.changes.versions);
        let versions: IndexMap<_, _, FxBuildHasher> =
            assigned.map(|(identity, last)| (*identity, self.store.new_version(last.span))).collect();
        let restamp = |arm: usize, origin: Origin| {
            let current = arms[arm]
                .changes
                .versions
                .get(&origin.identity)
                .copied()
                .unwrap_or(self.store.version(origin.identity));
            let merged = versions.get(&origin.identity).filter(|_| origin.stamp == current.stamp);
            Origin { stamp: merged.map_or(origin.stamp, |version| version.stamp), ..origin }
        };
        let mut merger = Merger {
            first_variable: fork.0,
            first_cell: fork.1,
            condition,
            restamp: &restamp,
            columns: Vec::new(),
            steps: 0,
        };
        let values: Alternatives = arms.iter().map(|arm| arm.value.as_ref()).collect();
        // A plain choice of the source stays one in the core.
        let is_plain = cells.is_empty()
            && !span.is_prelude()
            && values.iter().flatten().any(|value| !matches!(value, Known::Unit));
        let plan =
            is_plain.then(|| merger.whole(&values)).flatten().map_or_else(|| merger.plan(&values), Ok)?;
        let cell_plan = |cell: &usize| {
            let value = |arm| {
                Some(arm)
                    .filter(|arm: &&Arm| arm.is_live)
                    .map(|arm| arm.changes.cells.get(cell).unwrap_or(self.store.cell(*cell)))
            };
            merger.plan(&arms.iter().map(value).collect::<Alternatives>())
        };
        let cell_plans = cells.iter().map(cell_plan).collect::<Result<Vec<_>>>()?;
        let (Merger { columns, steps, .. }, is_live) = (merger, live().count() > 0);
        drop(values);
        self.step(steps / 4)?;

        let (count, mut chosen) = (columns.len(), Vec::new());
        if count > 0 || arms.iter().any(|arm| !arm.statements.is_empty()) {
            let columns = columns.into_iter().map(|column| Ok(self.filled(column)?.0.into_iter()));
            let mut columns = columns.collect::<Result<Vec<_>>>()?;
            let block = |arm: Arm| Block {
                statements: arm.statements,
                result: balanced(&mut columns.iter_mut().flat_map(Iterator::next), count),
            };
            let blocks: Vec<_> = arms.into_iter().map(block).collect();
            let shape = blocks[0].result.shape(&self.shapes);
            let whole = self.emit(choose(blocks), shape, span)?;
            self.unbalanced(whole, count, &mut chosen, span)?;
        }
        cells
            .into_iter()
            .zip(cell_plans)
            .for_each(|(cell, plan)| *self.store.cell_mut(cell) = plan.fill(&chosen));
        versions.into_iter().for_each(|(identity, version)| self.store.set_version(identity, version));
        if is_live { Ok(plan.fill(&chosen)) } else { Err(Stop::Unreachable) }
    }

    fn join_two(&mut self, fork: Fork, arms: [Arm; 2], condition: Var, span: Span) -> Flow {
        let choose =
            |blocks: Vec<Block>| Expr::If(condition, blocks.try_into().expect("an `if` has two blocks"));
        self.join(fork, arms.into(), Some(condition), choose, span)
    }

    /// An `if`, or just one of its branches when the condition is known.
    pub(super) fn branch(
        &mut self,
        condition: Operand,
        then: impl FnOnce(&mut Self) -> Flow,
        otherwise: impl FnOnce(&mut Self) -> Flow,
        span: Span,
    ) -> Flow {
        match condition {
            Operand::Constant(Constant::Bool(true)) => then(self),
            Operand::Constant(_) => otherwise(self),
            Operand::Variable(variable) => {
                let fork = self.fork();
                let arms = [self.arm(|e| then(e).map(Some))?, self.arm(|e| otherwise(e).map(Some))?];
                self.join_two(fork, arms, variable, span)
            }
        }
    }

    /// Runs `body` on the runs that have the flag. Its value is for those alone, and is `None` if they all fail.
    pub(super) fn guarded(
        &mut self,
        flag: Operand,
        body: impl FnOnce(&mut Self) -> Flow,
        span: Span,
    ) -> Flow<Option<Known>> {
        let Operand::Variable(variable) = flag else {
            return (flag == constant(true)).then(|| body(self)).transpose();
        };
        let fork = self.fork();
        let arms = [self.arm(|e| body(e).map(Some))?, self.arm(|_| Ok(None))?];
        let has_value = arms[0].is_live;
        self.join_two(fork, arms, variable, span).map(|value| has_value.then_some(value))
    }

    /// Ends the runs on which the condition does not hold, as if at this index.
    pub(super) fn fail_unless(&mut self, condition: Operand, index: Operand, span: Span) -> Flow<()> {
        self.branch(condition, |_| Ok(Known::Unit), |e| e.fail_at(index, 0, span), span).map(drop)
    }

    /// Branches on the constructor of a value, with an arm for each of `cases` or, given none, for all.
    pub(super) fn on_case(
        &mut self,
        value: &Known,
        cases: Option<&[usize]>,
        body: OnCase<'_, 'p>,
        span: Span,
    ) -> Flow {
        let subject = match value {
            Known::Case(case, payload) => return body(self, Some((case, payload.as_deref().cloned()))),
            Known::Choice(choice) => {
                return self.among(choice, 0, &mut |e, option| e.on_case(option, cases, body, span), span);
            }
            _ => value.variable().expect("a match was type-checked"),
        };
        let (shape, fork) = (self.shapes[subject.index()].clone(), self.fork());
        let Shape::Sum(sum, _) = &shape else { unreachable!("a match was type-checked") };
        let cases: Vec<_> = cases.map_or_else(
            || sum.all_cases().collect(),
            |cases| cases.iter().map(|index| sum.case(*index)).collect(),
        );
        let (mut arms, mut heads) = (Vec::new(), Vec::new());
        for case in cases {
            let payload = shape
                .payload(&case)
                .map(|shape| (shape == Shape::Unit, self.variable(shape, self.bounds[subject.index()])));
            let known = payload.map(
                |(is_unit, variable)| if is_unit { Known::Unit } else { Operand::Variable(variable).into() },
            );
            arms.push(self.arm(|e| body(e, Some((&case, known))).map(Some))?);
            heads.push((case, payload.map(|(_, variable)| variable)));
        }
        if arms.len() < sum.cases.len() {
            arms.push(self.arm(|e| body(e, None).map(Some))?);
        }
        let choose = |blocks: Vec<Block>| {
            let mut blocks = blocks.into_iter();
            let arms = heads
                .into_iter()
                .zip(&mut blocks)
                .map(|((case, payload), body)| core::Arm { case, payload, body })
                .collect();
            Expr::Match(subject, Box::new(Match { arms, otherwise: blocks.next() }))
        };
        self.join(fork, arms, None, choose, span)
    }

    /// Branches on which of the options, from `first` on, the run has.
    pub(super) fn among(
        &mut self,
        choice: &Choice,
        first: usize,
        body: &mut dyn FnMut(&mut Self, &Known) -> Flow,
        span: Span,
    ) -> Flow {
        let option = &choice.options[first];
        if first + 1 == choice.options.len() {
            return body(self, option);
        }
        let test =
            self.compute(Operator::Equal, &[Operand::Variable(choice.tag), constant(option.key())], span)?;
        let (fork, test) = (self.fork(), test.variable().expect("a tag is a variable"));
        let arms = [
            self.arm(|e| body(e, option).map(Some))?,
            self.arm(|e| e.among(choice, first + 1, body, span).map(Some))?,
        ];
        self.join_two(fork, arms, test, span)
    }

    /// The element at a position, whatever the mask says. A run whose position is out of range fails.
    pub(super) fn select(&mut self, array: &Array, position: Operand, span: Span) -> Flow {
        let elements = &array.elements;
        if let Some(known) = position.constant().and_then(|position| position.position(elements.len())) {
            return Ok(elements[known].clone());
        }
        if position.constant().is_some() || elements.is_empty() {
            return self.fail_at(position, elements.len(), span);
        }
        let as_atom =
            || elements.iter().map(|element| element.to_atom(&mut 0)).collect::<Option<_>>().map(Atom::Array);
        self.grow(elements.len())?;
        if let Some(atom) = array.atom.get_or_init(as_atom) {
            self.grow_by(atom)?;
            let shape = atom.elements()[0].shape(&self.shapes);
            let element = self.emit(Expr::Index(Box::new((atom.clone(), position))), shape, span)?;
            return Ok(element.truncated_at(elements.iter().find_map(Known::truncation)));
        }
        let (first_variable, first_cell) = self.fork();
        let mut merger = Merger {
            first_variable,
            first_cell,
            condition: None,
            restamp: &|_, origin| origin,
            columns: Vec::new(),
            steps: 0,
        };
        let plan = merger.plan(&elements.iter().map(Some).collect::<Alternatives>())?;
        self.step(merger.steps / 4)?;
        if merger.columns.is_empty() {
            self.check_position(position.clone(), elements.len(), span)?;
        }
        let column = |column| {
            let (atoms, shape) = self.filled(column)?;
            self.emit(Expr::Index(Box::new((Atom::Array(atoms.into()), position.clone()))), shape, span)
        };
        Ok(plan.fill(&merger.columns.into_iter().map(column).collect::<Result<Vec<_>>>()?))
    }
}
