//! Compiles nested patterns to a tree of single tests, deciding at once those on known values.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Elaborator;
use super::value::{Array, Flow, Known, constant};
use crate::base::{Case, Constant, Operator, Side, Span};
use crate::fun::core::{Operand, Var};
use crate::fun::typed::{Arm, Expr, Pattern, Slot};

/// A rule that may still match.
#[derive(Clone)]
struct Row<'a> {
    /// What it asks of each pending value, the next one last.
    patterns: Vec<&'a Pattern>,
    bindings: Vec<(Slot, Known)>,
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
    values: Vec<Known>,
    rows: Vec<Row<'a>>,
    /// The arrays whose elements are among the values, or were. A guard must not assign to them.
    opened: Vec<Rc<Array>>,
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
    fn expose(&mut self) -> Known {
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
                Pattern::As(inner, slot) => {
                    row.bindings.push((*slot, value.clone()));
                    pending.push(replaced(&row, inner));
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
    fn narrowed(&self, parts: Vec<Known>, split: impl Fn(&'a Pattern) -> Option<Vec<&'a Pattern>>) -> Self {
        let narrow = |row: &Row<'a>| {
            let own = if is_open(row.next()) { vec![&Pattern::Any; parts.len()] } else { split(row.next())? };
            let patterns = [&row.patterns[..row.patterns.len() - 1], &own].concat();
            Some(Row { patterns, bindings: row.bindings.clone(), ..*row })
        };
        let rows = self.rows.iter().filter_map(narrow).collect();
        Self {
            values: [&self.values[..self.values.len() - 1], &parts].concat(),
            rows,
            opened: self.opened.clone(),
        }
    }

    /// Given the next value's constructor, or that it is one which no rule names.
    fn given_case(&self, known: Option<(&Case, Option<Known>)>) -> Self {
        let (case, payload) = known.unzip();
        self.narrowed(payload.flatten().into_iter().collect(), |pattern| match pattern {
            Pattern::Case(parts) if Some(&parts.0) == case => Some(parts.1.iter().collect()),
            _ => None,
        })
    }
}

impl Elaborator<'_> {
    pub(super) fn matching(&mut self, subject: Known, arms: &[Arm], span: Span) -> Flow {
        let rows = arms.iter().map(|arm| Row {
            patterns: vec![&arm.pattern],
            bindings: Vec::new(),
            guard: arm.guard.as_ref(),
            outcome: Outcome::Body(&arm.body),
        });
        self.decide(Problem { values: vec![subject], rows: rows.collect(), opened: Vec::new() }, span)
    }

    /// Binds a pattern that has to look at the value, such as `Wrapped n`.
    pub(super) fn bind_by_matching(&mut self, pattern: &Pattern, value: Known, span: Span) -> Flow<()> {
        let mut slots = Vec::new();
        variables(pattern, &mut slots);
        let row = Row {
            patterns: vec![pattern],
            bindings: Vec::new(),
            guard: None,
            outcome: Outcome::Bindings(&slots),
        };
        let mut rest =
            self.decide(Problem { values: vec![value], rows: vec![row], opened: Vec::new() }, span)?;
        for slot in slots {
            let part = self.project(&rest, Side::First, span)?;
            self.set(slot, part)?;
            rest = self.project(&rest, Side::Second, span)?;
        }
        Ok(())
    }

    fn literal(&self, pattern: &Pattern) -> Option<Constant> {
        match pattern {
            Pattern::Constant(constant) => Some((**constant).clone()),
            Pattern::Numeral(numeral) => Some(self.numeral(*numeral).clone()),
            _ => None,
        }
    }

    /// Given that the next value is this constant.
    fn given_constant<'p>(&self, problem: &Problem<'p>, constant: &Constant) -> Problem<'p> {
        problem
            .narrowed(Vec::new(), |pattern| (self.literal(pattern).as_ref() == Some(constant)).then(Vec::new))
    }

    fn decide(&mut self, mut problem: Problem, span: Span) -> Flow {
        loop {
            self.step(problem.rows.len() * (4 + problem.values.len()))?;
            problem.opened.iter().try_for_each(|array| self.check_current(array))?;
            // Rules on strings and arrays need not cover every value.
            if problem.rows.is_empty() {
                return self.fail(span);
            }
            if problem.rows[0].patterns.iter().all(|pattern| is_open(pattern)) {
                let row = problem.rows.remove(0);
                // A guard runs once, however many alternatives of its pattern match.
                problem
                    .rows
                    .retain(|other| !other.guard.zip(row.guard).is_some_and(|(a, b)| std::ptr::eq(a, b)));
                match self.enter_rule(&row, &problem.values)? {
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
                (_, Known::Case(case, payload)) => {
                    problem.given_case(Some((case, payload.as_deref().cloned())))
                }
                (_, Known::Array(_)) => return self.test_array(problem, value, span),
                (Some(Pattern::Case(_)), _) => return self.test_case(&problem, &value, span),
                (Some(asked), _) => match value.operand() {
                    Operand::Constant(constant) => self.given_constant(&problem, &constant),
                    Operand::Variable(variable) => return self.test_scalar(problem, variable, asked, span),
                },
            };
        }
    }

    fn test_scalar(&mut self, problem: Problem, subject: Var, asked: &Pattern, span: Span) -> Flow {
        let given = |e: &mut Self, constant: &Constant| e.decide(e.given_constant(&problem, constant), span);
        let (subject, literal) =
            (Operand::Variable(subject), self.literal(asked).expect("the patterns were type-checked"));
        if matches!(literal, Constant::Bool(_)) {
            return self.branch(subject, |e| given(e, &true.into()), |e| given(e, &false.into()), span);
        }
        let equal = self.compute(Operator::Equal, &[subject, literal.clone().into()], span)?;
        let mut rest = problem.clone();
        rest.rows.retain(|row| self.literal(row.next()).as_ref() != Some(&literal));
        self.branch(equal, |e| given(e, &literal), |e| e.decide(rest, span), span)
    }

    fn test_case(&mut self, problem: &Problem, subject: &Known, span: Span) -> Flow {
        let named =
            |row: &Row| if let Pattern::Case(parts) = row.next() { Some(parts.0.index()) } else { None };
        let cases = Vec::from_iter(problem.rows.iter().filter_map(named).collect::<BTreeSet<_>>());
        self.step(cases.len() * problem.rows.len() / 8)?;
        self.on_case(subject, Some(&cases), &mut |e, known| e.decide(problem.given_case(known), span), span)
    }

    fn test_array(&mut self, mut problem: Problem, subject: Known, span: Span) -> Flow {
        let array = self.read(subject)?;
        problem.opened.extend((!array.origins.is_empty()).then(|| array.clone()));
        let with_elements = |e: &mut Self| {
            let (first, rest) = e.first_and_rest(&array, span)?;
            let parts = problem.narrowed(vec![rest, first], |pattern| match pattern {
                Pattern::Cons(parts) => Some(vec![&parts.1, &parts.0]),
                _ => None,
            });
            e.decide(parts, span)
        };
        let empty = |e: &mut Self| {
            e.decide(
                problem.narrowed(Vec::new(), |pattern| matches!(pattern, Pattern::Empty).then(Vec::new)),
                span,
            )
        };
        let has_elements = self.has_elements(&array, span)?;
        self.branch(has_elements, with_elements, empty, span)
    }

    /// Binds the variables of a rule that matches, and evaluates its guard.
    fn enter_rule(&mut self, row: &Row, values: &[Known]) -> Flow<Operand> {
        let last = row.patterns.iter().zip(values).filter_map(|(pattern, value)| match pattern {
            Pattern::Bind(slot) => Some((*slot, value.clone())),
            _ => None,
        });
        for (slot, value) in row.bindings.iter().cloned().chain(last) {
            if matches!(value, Known::Scalar(_)) {
                self.label(slot, &value, None)?;
            }
            self.set(slot, value)?;
        }
        row.guard.map_or(Ok(constant(true)), |guard| self.operand(guard))
    }

    fn outcome(&mut self, outcome: Outcome) -> Flow {
        match outcome {
            Outcome::Body(body) => self.expression(body),
            Outcome::Bindings(slots) => {
                Ok(slots.iter().rfold(Known::Unit, |rest, slot| Known::pair(self.value_of(*slot), rest)))
            }
        }
    }
}

fn variables(pattern: &Pattern, slots: &mut Vec<Slot>) {
    match pattern {
        Pattern::Bind(slot) => slots.push(*slot),
        Pattern::Pair(parts) | Pattern::Cons(parts) => {
            [&parts.0, &parts.1].into_iter().for_each(|part| variables(part, slots))
        }
        Pattern::Case(parts) => parts.1.iter().for_each(|payload| variables(payload, slots)),
        Pattern::As(inner, slot) => {
            variables(inner, slots);
            slots.push(*slot);
        }
        Pattern::Or(alternatives) => variables(&alternatives[0], slots),
        _ => {}
    }
}
