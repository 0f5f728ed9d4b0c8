//! Compiles nested patterns to a tree of single tests, deciding at once those on known values.

use std::collections::BTreeSet;

use super::Elaborator;
use crate::base::{Case, Constant, Operator, Result, Side, Span};
use crate::fun::core::{Atom, Operand, Var};
use crate::fun::typed::{Arm, Expr, Pattern, Slot};

/// A rule that may still match.
#[derive(Clone)]
struct Row<'a> {
    /// What it asks of each pending value, the next one last.
    patterns: Vec<&'a Pattern>,
    bindings: Vec<(Slot, Atom)>,
    guard: Option<&'a Expr>,
    outcome: Outcome<'a>,
}

#[derive(Clone, Copy)]
enum Outcome<'a> {
    Body(&'a Expr),
    /// The values of these variables, as a tuple.
    Bindings(&'a [Slot]),
}

/// The values still to be tested, the next one last, and the rules in order.
#[derive(Clone)]
struct Problem<'a> {
    values: Vec<Atom>,
    rows: Vec<Row<'a>>,
}

fn is_open(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Any | Pattern::Bind(_))
}

impl<'a> Row<'a> {
    fn next(&self) -> &'a Pattern {
        self.patterns.last().expect("a row has a pattern for each value")
    }
}

impl<'a> Problem<'a> {
    /// Splits alternatives for the next value, and records the variables that bind it.
    fn expose(&mut self) -> Atom {
        let value = self.values.last().expect("a test has a value").clone();
        let mut pending = std::mem::take(&mut self.rows);
        pending.reverse();
        while let Some(mut row) = pending.pop() {
            let replaced = |row: &Row<'a>, pattern| {
                let patterns = [&row.patterns[..row.patterns.len() - 1], &[pattern]].concat();
                Row { patterns, ..row.clone() }
            };
            match row.next() {
                Pattern::Or(alternatives) => {
                    pending.extend(alternatives.iter().rev().map(|one| replaced(&row, one)))
                }
                Pattern::Bind(slot) => {
                    row.bindings.push((*slot, value.clone()));
                    self.rows.push(replaced(&row, &Pattern::Any));
                }
                _ => self.rows.push(row),
            }
        }
        value
    }

    /// Replaces the next value by its parts. `split` gives a pattern's parts, or `None` if it cannot match.
    fn narrowed(&self, parts: Vec<Atom>, split: impl Fn(&'a Pattern) -> Option<Vec<&'a Pattern>>) -> Self {
        let narrow = |row: &Row<'a>| {
            let own = if is_open(row.next()) { vec![&Pattern::Any; parts.len()] } else { split(row.next())? };
            let patterns = [&row.patterns[..row.patterns.len() - 1], &own].concat();
            Some(Row { patterns, bindings: row.bindings.clone(), ..*row })
        };
        let rows = self.rows.iter().filter_map(narrow).collect();
        Self { values: [&self.values[..self.values.len() - 1], &parts].concat(), rows }
    }

    /// Given the next value's constructor, or that it is one which no rule names.
    fn given_case(&self, known: Option<(&Case, Option<Atom>)>) -> Self {
        let (case, payload) = known.unzip();
        self.narrowed(payload.flatten().into_iter().collect(), |pattern| match pattern {
            Pattern::Case(own, payload) if Some(own) == case => {
                Some(payload.as_deref().into_iter().collect())
            }
            _ => None,
        })
    }
}

impl Elaborator<'_> {
    pub(super) fn matching(&mut self, subject: Atom, arms: &[Arm], span: Span) -> Result<Atom> {
        let rows = arms.iter().map(|arm| Row {
            patterns: vec![&arm.pattern],
            bindings: Vec::new(),
            guard: arm.guard.as_ref(),
            outcome: Outcome::Body(&arm.body),
        });
        self.decide(Problem { values: vec![subject], rows: rows.collect() }, span)
    }

    /// Binds a pattern that cannot fail but has to look at the value, such as `Wrapped n`.
    pub(super) fn bind_by_matching(&mut self, pattern: &Pattern, value: Atom, span: Span) -> Result<()> {
        let mut slots = Vec::new();
        variables(pattern, &mut slots);
        let row = Row {
            patterns: vec![pattern],
            bindings: Vec::new(),
            guard: None,
            outcome: Outcome::Bindings(&slots),
        };
        let mut rest = self.decide(Problem { values: vec![value], rows: vec![row] }, span)?;
        for slot in slots {
            self.slots[slot.0 as usize] = self.project(&rest, Side::First, span)?;
            rest = self.project(&rest, Side::Second, span)?;
        }
        Ok(())
    }

    fn literal(&self, pattern: &Pattern) -> Option<Constant> {
        match pattern {
            Pattern::Constant(constant) => Some(constant.clone()),
            Pattern::Numeral(numeral) => Some(self.numeral(*numeral).clone()),
            _ => None,
        }
    }

    /// Given that the next value is this constant.
    fn given_constant<'p>(&self, problem: &Problem<'p>, constant: &Constant) -> Problem<'p> {
        problem
            .narrowed(Vec::new(), |pattern| (self.literal(pattern).as_ref() == Some(constant)).then(Vec::new))
    }

    fn decide(&mut self, mut problem: Problem, span: Span) -> Result<Atom> {
        loop {
            self.step(problem.rows.len() * (4 + problem.values.len()))?;
            if problem.rows[0].patterns.iter().all(|pattern| is_open(pattern)) {
                let row = problem.rows.remove(0);
                // A guard runs once, however many alternatives of its pattern match.
                problem
                    .rows
                    .retain(|other| !other.guard.zip(row.guard).is_some_and(|(a, b)| std::ptr::eq(a, b)));
                match self.enter(&row, &problem.values)? {
                    Operand::Constant(Constant::Bool(false)) => continue,
                    passes => {
                        return self.branch(
                            passes,
                            |e| e.outcome(row.outcome),
                            |e| e.decide(problem, span),
                            span,
                        );
                    }
                }
            }
            let value = problem.expose();
            let asked = problem.rows.iter().map(Row::next).find(|pattern| !is_open(pattern));
            problem = match (asked, &value) {
                (None, _) => problem.narrowed(Vec::new(), |_| None),
                (Some(Pattern::Pair(_)), _) => {
                    let first = self.project(&value, Side::First, span)?;
                    problem.narrowed(vec![self.project(&value, Side::Second, span)?, first], |pattern| {
                        match pattern {
                            Pattern::Pair(parts) => Some(vec![&parts.1, &parts.0]),
                            _ => None,
                        }
                    })
                }
                (_, Atom::Case(case, payload)) => {
                    problem.given_case(Some((case, payload.as_deref().cloned())))
                }
                (_, Atom::Scalar(Operand::Constant(constant))) => self.given_constant(&problem, constant),
                (Some(asked), Atom::Scalar(Operand::Variable(variable))) => {
                    return self.test(problem, *variable, asked, span);
                }
                _ => unreachable!("the patterns were type-checked"),
            };
        }
    }

    /// Branches on a value that is not known.
    fn test(&mut self, problem: Problem, subject: Var, asked: &Pattern, span: Span) -> Result<Atom> {
        let given = |e: &mut Self, constant: &Constant| e.decide(e.given_constant(&problem, constant), span);
        match &self.literal(asked) {
            Some(Constant::Bool(_)) => self.branch(
                Operand::Variable(subject),
                |e| given(e, &true.into()),
                |e| given(e, &false.into()),
                span,
            ),
            Some(constant) => {
                let equal = self.apply(
                    Operator::Equal,
                    &[Operand::Variable(subject), constant.clone().into()],
                    span,
                )?;
                let mut rest = problem.clone();
                rest.rows.retain(|row| self.literal(row.next()).as_ref() != Some(constant));
                self.branch(equal.scalar().clone(), |e| given(e, constant), |e| e.decide(rest, span), span)
            }
            None => {
                let named = |row: &Row| {
                    if let Pattern::Case(case, _) = row.next() { Some(case.clone()) } else { None }
                };
                let cases: BTreeSet<_> = problem.rows.iter().filter_map(named).collect();
                self.step(cases.len() * problem.rows.len() / 8)?;
                self.switch(subject, cases, |e, known| e.decide(problem.given_case(known), span), span)
            }
        }
    }

    /// Binds the variables of a rule that matches, and evaluates its guard.
    fn enter(&mut self, row: &Row, values: &[Atom]) -> Result<Operand> {
        let last = row.patterns.iter().zip(values).filter_map(|(pattern, value)| match pattern {
            Pattern::Bind(slot) => Some((*slot, value.clone())),
            _ => None,
        });
        for (slot, value) in row.bindings.iter().cloned().chain(last) {
            if matches!(value, Atom::Scalar(_)) {
                self.label(slot, &value, None)?;
            }
            self.slots[slot.0 as usize] = value;
        }
        row.guard.map_or(Ok(Constant::Bool(true).into()), |guard| self.operand(guard))
    }

    fn outcome(&mut self, outcome: Outcome) -> Result<Atom> {
        match outcome {
            Outcome::Body(body) => self.expression(body),
            Outcome::Bindings(slots) => Ok(Atom::tuple(
                slots.iter().map(|slot| self.slots[slot.0 as usize].clone()).chain([Atom::Unit]),
            )),
        }
    }
}

fn variables(pattern: &Pattern, slots: &mut Vec<Slot>) {
    match pattern {
        Pattern::Bind(slot) => slots.push(*slot),
        Pattern::Pair(parts) => [&parts.0, &parts.1].into_iter().for_each(|part| variables(part, slots)),
        Pattern::Case(_, Some(payload)) => variables(payload, slots),
        Pattern::Or(alternatives) => variables(&alternatives[0], slots),
        _ => {}
    }
}
