//! Reads a `probability` block.

use super::scanner::{PUNCTUATION, Scanner, Word};
use super::{Reader, invalid};
use crate::base::limits::{self, grouped};
use crate::base::name::suggestion;
use crate::base::{Error, ErrorKind, Rational, Result, Span, Warning, WarningKind};
use crate::infer::exact::tables::{Factor, Row, Scope, Var};

/// A row whose sum is further than this from 1 gets a warning.
const TOLERANCE: (i64, i64) = (1, 10_000);
const NO_ROW: u32 = u32::MAX;

fn weight(word: &Word) -> Result<Rational> {
    if matches!(word.text, "0.0" | "0") {
        return Ok(Rational::ZERO);
    }
    match word.text.parse::<Rational>() {
        Ok(weight) if weight.is_negative() => {
            Err(invalid(word.span, "a probability cannot be negative".to_owned(), "correct it"))
        }
        Err(error) if error.kind() == ErrorKind::Syntax => {
            Err(error.at(word.span).help("a row is numbers with a decimal point, and ends with `;`"))
        }
        parsed => parsed.map_err(|error| error.at(word.span)),
    }
}

impl<'a> Reader<'a> {
    /// `( child | parents )`, in which the `|` and the commas may be left out.
    fn family(&mut self) -> Result<Vec<Word<'a>>> {
        self.scanner.expect(b'(')?;
        let (child, mut parents) = (self.scanner.word(PUNCTUATION, "a variable")?, Vec::new());
        let _ = self.scanner.accept(b'|')? || self.scanner.accept(b',')?;
        self.scanner.list(b')', PUNCTUATION, "a variable or `)`", &mut parents)?;
        parents.insert(0, child);
        Ok(parents)
    }

    /// Reads the block if its variables are declared. If not, passes it and returns where it starts.
    pub(super) fn table_or_skip(&mut self) -> Result<Option<Scanner<'a>>> {
        let start = self.scanner.clone();
        if self.family()?.iter().all(|name| self.indices.contains_key(name.text)) {
            self.scanner = start;
            return self.table().map(|()| None);
        }
        self.scanner.expect(b'{')?;
        while !self.scanner.accept(b'}')? {
            if self.scanner.accept(b'(')? || self.entry(&["table", "default"], "a row or `}`")?.is_some() {
                self.scanner.list(b';', b",;{}", "`;`", &mut self.words)?;
            }
        }
        Ok(Some(start))
    }

    pub(super) fn table(&mut self) -> Result<()> {
        let names = self.family()?;
        let mut parents = names.iter().map(|name| self.index(name)).collect::<Result<Scope>>()?;
        let place = names[0].span;
        if let Some(twice) =
            (1..parents.len()).find(|&position| parents[..position].contains(&parents[position]))
        {
            return Err(invalid(
                names[twice].span,
                format!("`{}` stands twice here, which makes a cycle or a repeat", names[twice].text),
                "remove one",
            ));
        }
        let child = parents.remove(0);
        if self.variables[child].definition.is_some() {
            return Err(invalid(place, format!("`{}` has two tables", names[0].text), "remove one"));
        }
        let count = parents
            .iter()
            .fold(1_usize, |count, parent| count.saturating_mul(self.variables[*parent].states.len()));
        self.cells = self.cells.saturating_add(count.saturating_mul(self.variables[child].states.len()));
        if self.cells > limits::NETWORK_CELLS {
            let message =
                format!("the network's tables have more than {} entries", grouped(limits::NETWORK_CELLS));
            return Err(Error::new(ErrorKind::Limit, message)
                .at(place)
                .help("give this variable fewer parents, or write its rule in Fun"));
        }

        let (mut rows, mut default) = (vec![NO_ROW; count], None);
        let twice = |span| invalid(span, "this row is given twice".to_owned(), "remove one");
        self.scanner.expect(b'{')?;
        while !self.scanner.accept(b'}')? {
            let start = self.scanner.span(1);
            if self.scanner.accept(b'(')? {
                let position = self.condition(&parents, start)?;
                if std::mem::replace(&mut rows[position], self.row(child)?) != NO_ROW {
                    return Err(twice(start));
                }
                continue;
            }
            match self.entry(&["table", "default"], "`(`, `table`, `default` or `}`")? {
                Some("table") if rows.iter().any(|row| *row != NO_ROW) => return Err(twice(start)),
                Some("table") => rows = self.whole_table(child, count, start)?,
                Some(_) if default.replace(self.row(child)?).is_some() => return Err(twice(start)),
                _ => {}
            }
        }
        for (position, row) in rows.iter_mut().enumerate().filter(|(_, row)| **row == NO_ROW) {
            *row = default.ok_or_else(|| self.missing_row(&names[0], &parents, position))?;
        }
        self.variables[child].definition =
            Some((Factor { parents, child: Some(child), rows: rows.into() }, place));
        Ok(())
    }

    fn missing_row(&self, child: &Word, parents: &[Var], mut position: usize) -> Error {
        let mut states = Vec::new();
        for own in parents.iter().rev().map(|parent| &self.variables[*parent].states) {
            states.insert(0, own[position % own.len()]);
            position /= own.len();
        }
        invalid(
            child.span,
            format!("the table of `{}` has no row for ({})", child.text, states.join(", ")),
            "add that row, or a `default`",
        )
    }

    /// The parents' states up to `)`, as the position of their row.
    fn condition(&mut self, parents: &[Var], start: Span) -> Result<usize> {
        let mut attempt = self.scanner.clone();
        self.scanner.list(b')', b",;)", "a state or `)`", &mut self.words)?;
        self.position(parents, start).or_else(|error| {
            // A state such as `(0,5]` or `a(1)` holds a bracket, and then the list ends at the row's last one.
            let line = attempt.text[attempt.offset..].split([';', '\n']).next().unwrap_or("");
            let Some(end) = line.rfind(')').map(|end| attempt.offset + end) else { return Err(error) };
            attempt.text = &attempt.text[..end];
            self.words.clear();
            while let Ok(word) = attempt.accept(b',').and_then(|_| attempt.word(b",", "")) {
                self.words.push(word);
            }
            self.scanner.offset = end + 1;
            self.position(parents, start).map_err(|_| error)
        })
    }

    fn position(&mut self, parents: &[Var], start: Span) -> Result<usize> {
        self.scanner.regrouped(&mut self.words, parents.len());
        self.scanner.rejoin_intervals(&mut self.words, parents.len());
        if self.words.len() != parents.len() {
            return Err(invalid(
                start,
                format!("this row names {} states for {} parents", self.words.len(), parents.len()),
                "name one for each",
            ));
        }
        self.words.iter().zip(parents).try_fold(0, |position, (word, parent)| {
            let parent = &self.variables[*parent];
            let state = parent.positions.get(word.text).ok_or_else(|| {
                let help = suggestion(
                    word.text,
                    parent.states.iter().copied(),
                    "name the states in the order of the parents",
                );
                invalid(word.span, format!("`{}` has no state `{}`", parent.name.text, word.text), help)
            })?;
            Ok(position * parent.states.len() + state)
        })
    }

    /// Reads numbers up to `;` into `words`, and checks how many there are.
    fn numbers(&mut self, wanted: usize, start: Span) -> Result<()> {
        self.scanner.list(b';', PUNCTUATION, "a number or `;`", &mut self.words)?;
        if self.words.len() == wanted {
            return Ok(());
        }
        self.words.iter().try_for_each(|word| weight(word).map(drop))?;
        let help = "give one for each state, with a decimal point rather than a comma";
        Err(invalid(start, format!("expected {wanted} numbers here, but found {}", self.words.len()), help))
    }

    fn row(&mut self, child: Var) -> Result<u32> {
        self.scanner.peek()?;
        let (states, rest) = (self.variables[child].states.len(), &self.scanner.text[self.scanner.offset..]);
        let text = &rest[..memchr::memchr(b';', rest.as_bytes()).map_or(0, |end| end + 1)];
        if let Some(&(row, _)) = self.known_rows.get(text).filter(|(_, length)| *length == states) {
            self.scanner.offset += text.len();
            return Ok(row);
        }
        let start = self.scanner.offset;
        self.numbers(states, self.scanner.span(text.len()))?;
        let warnings = self.warnings.len();
        let row = self.make_row(0, 1)?;
        // A row that ended at a later `;` has a comment in it, and one that warns must do so in each place.
        if self.scanner.offset == start + text.len() && self.warnings.len() == warnings {
            self.known_rows.insert(text, (row, states));
        }
        Ok(row)
    }

    /// All the rows at once, with the child's state changing slowest.
    fn whole_table(&mut self, child: Var, count: usize, start: Span) -> Result<Vec<u32>> {
        self.numbers(count * self.variables[child].states.len(), start)?;
        (0..count).map(|first| self.make_row(first, count)).collect()
    }

    /// A row from every `step`th of `words`.
    fn make_row(&mut self, first: usize, step: usize) -> Result<u32> {
        let mut row = Row::exact([]);
        for (word, state) in self.words[first..].iter().step_by(step).zip(0..) {
            row.entries.extend(Some((state, weight(word)?)).filter(|(_, weight)| !weight.is_zero()));
        }
        row.total = row.entries.iter().map(|(_, weight)| weight).sum();
        let span =
            self.words[first].span.to(self.words[if step == 1 { self.words.len() - 1 } else { first }].span);
        if row.total.is_zero() {
            return Err(invalid(
                span,
                "this row is all zeros".to_owned(),
                "give some state a positive probability",
            ));
        }
        if (&row.total - &Rational::ONE).abs() > Rational::new(TOLERANCE.0, TOLERANCE.1) {
            let message = format!("this row adds up to {}, and is divided by that", row.total.to_f64());
            let help = if step == 1 {
                "check it for a slip"
            } else {
                "in a `table`, the child's state changes slowest"
            };
            self.warnings.push(Warning::new(WarningKind::Data, span, message, help));
        }
        Ok(self.tables.add_row(row))
    }
}
