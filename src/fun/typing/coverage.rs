//! Whether patterns match every value, and a value that they miss if not.

use crate::base::name::spelt;
use crate::base::{BaseType, Case, Error, ErrorKind, Result, SumForm, limits};
use crate::fun::typed::Pattern;

/// The patterns that one rule still has to match, the next one last.
type Row<'p> = Vec<&'p Pattern>;

/// What a value starts with.
#[derive(Clone, PartialEq)]
enum Head {
    Pair,
    Bool(bool),
    Case(Case),
    /// One of infinitely many, so only a variable or `_` can cover the rest.
    Number,
}

impl Head {
    fn of(pattern: &Pattern) -> Option<Self> {
        match pattern {
            Pattern::Any
            | Pattern::Bind(_)
            | Pattern::Or(_)
            | Pattern::As(..)
            | Pattern::Empty
            | Pattern::Cons(_) => None,
            Pattern::Pair(_) => Some(Self::Pair),
            Pattern::Case(parts) => Some(Self::Case(parts.0.clone())),
            Pattern::Constant(constant) if constant.base_type() == BaseType::Bool => {
                Some(Self::Bool(constant.is_zero()))
            }
            Pattern::Constant(_) | Pattern::Numeral(_) => Some(Self::Number),
        }
    }

    /// Every head of the same type, where they can be listed.
    fn siblings(&self) -> Vec<Self> {
        match self {
            Self::Pair => vec![Self::Pair],
            Self::Bool(_) => vec![Self::Bool(true), Self::Bool(false)],
            Self::Case(case) => case.sum.all_cases().map(Self::Case).collect(),
            Self::Number => Vec::new(),
        }
    }

    fn arity(&self) -> usize {
        match self {
            Self::Pair => 2,
            Self::Case(case) => usize::from(case.payload().is_some()),
            _ => 0,
        }
    }

    /// Takes this head's parts from the top of `examples`, and writes the whole.
    fn assemble(&self, examples: &mut Vec<String>) -> String {
        let mut part = || examples.pop().expect("an example for each part");
        match self {
            Self::Pair => match (part(), part()) {
                (first, rest) if rest.starts_with('(') => format!("({first}, {}", &rest[1..]),
                (first, second) => format!("({first}, {second})"),
            },
            Self::Case(case) if case.payload().is_some() => match part() {
                payload if payload.contains(' ') && !payload.starts_with('(') => {
                    format!("{} ({payload})", spelt(case.name()))
                }
                payload => format!("{} {payload}", spelt(case.name())),
            },
            Self::Case(case) => spelt(case.name()).into_owned(),
            Self::Bool(holds) => holds.to_string(),
            Self::Number => "_".to_owned(),
        }
    }
}

/// Whether it asks for a string or for an array's length, of which no rules could list every one.
fn is_open_ended(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Empty | Pattern::Cons(_) => true,
        Pattern::Case(parts) => {
            parts.0.sum.form == SumForm::String || parts.1.as_ref().is_some_and(is_open_ended)
        }
        Pattern::Pair(parts) => is_open_ended(&parts.0) || is_open_ended(&parts.1),
        Pattern::Or(alternatives) => alternatives.iter().any(is_open_ended),
        Pattern::As(inner, _) => is_open_ended(inner),
        _ => false,
    }
}

/// A pattern for values that none of these match. Rules on strings and arrays are let off: a run that they miss is lost.
pub(super) fn uncovered<'p>(patterns: impl IntoIterator<Item = &'p Pattern>) -> Result<Option<String>> {
    let rows: Vec<_> = patterns.into_iter().map(|pattern| vec![pattern]).collect();
    if rows.iter().any(|row| is_open_ended(row[0])) {
        return Ok(None);
    }
    Ok(Search { steps: 0 }.missed(rows, 1, 0)?.and_then(|mut examples| examples.pop()))
}

struct Search {
    steps: u64,
}

impl Search {
    /// An example for each of the `width` columns, the next one last.
    fn missed(&mut self, rows: Vec<Row>, width: usize, depth: usize) -> Result<Option<Vec<String>>> {
        if rows.is_empty() {
            return Ok(Some(vec!["_".to_owned(); width]));
        }
        self.steps += (rows.len() * width) as u64;
        if self.steps > limits::EXPANSION_STEPS || depth > 4 * limits::NESTING {
            return Err(Error::new(ErrorKind::Limit, "these patterns are too intricate to check")
                .help("split the `match` into nested ones"));
        }
        if rows.iter().any(|row| row.iter().all(|pattern| matches!(pattern, Pattern::Any | Pattern::Bind(_))))
        {
            return Ok(None);
        }
        let rows = split_alternatives(rows);
        let heads: Vec<_> = rows.iter().filter_map(|row| Head::of(row[width - 1])).collect();
        let siblings = heads.first().map_or(Vec::new(), Head::siblings);
        let absent = siblings.iter().find(|sibling| !heads.contains(sibling));
        if absent.is_some() || siblings.is_empty() {
            let rest = rows.iter().filter_map(|row| specialise(row, None)).collect();
            return Ok(self.missed(rest, width - 1, depth + 1)?.map(|mut examples| {
                examples.push(absent.unwrap_or(&Head::Number).assemble(&mut vec!["_".to_owned(); 2]));
                examples
            }));
        }
        for head in siblings {
            self.steps += rows.len() as u64;
            let rest = rows.iter().filter_map(|row| specialise(row, Some(&head))).collect();
            if let Some(mut examples) = self.missed(rest, width - 1 + head.arity(), depth + 1)? {
                let example = head.assemble(&mut examples);
                examples.push(example);
                return Ok(Some(examples));
            }
        }
        Ok(None)
    }
}

fn split_alternatives(mut rows: Vec<Row>) -> Vec<Row> {
    let mut split = Vec::with_capacity(rows.len());
    while let Some(row) = rows.pop() {
        match row.split_last() {
            Some((Pattern::Or(alternatives), rest)) => {
                rows.extend(alternatives.iter().map(|one| [rest, &[one]].concat()))
            }
            Some((Pattern::As(inner, _), rest)) => rows.push([rest, &[&**inner]].concat()),
            _ => split.push(row),
        }
    }
    split
}

/// What is left of a row for values with this head, or with a head that no row names.
fn specialise<'p>(row: &Row<'p>, head: Option<&Head>) -> Option<Row<'p>> {
    let (next, rest) = row.split_last()?;
    let parts = match next {
        Pattern::Any | Pattern::Bind(_) => vec![&Pattern::Any; head.map_or(0, Head::arity)],
        _ if Head::of(next).as_ref() != head => return None,
        Pattern::Pair(pair) => vec![&pair.1, &pair.0],
        Pattern::Case(parts) => parts.1.iter().collect(),
        _ => Vec::new(),
    };
    Some([rest, &parts].concat())
}
