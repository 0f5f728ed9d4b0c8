//! CSV and TSV. The delimiter and the header are found by looking for the columns that the declaration names.

use csv::{ReaderBuilder, StringRecord};

use super::headings::{bare, column, matching};
use crate::base::{BaseType, Error, ErrorKind, Result, Type};
use crate::fun::data::table::{Cell, Columns, Row, Table};

pub(super) const DELIMITERS: [u8; 3] = [b'\t', b';', b','];
/// A header is sought among this many rows that are not empty, within this many bytes.
const MOST_ROWS_ABOVE: usize = 50;
const MOST_BYTES_ABOVE: usize = 2 << 20;
/// What people write for a value that they do not have. It is an error, and never a heading.
const MISSING: [&str; 6] = ["na", "nan", "null", "none", "inf", "infinity"];

#[derive(Debug)]
pub(super) struct Delimited {
    name: String,
    text: String,
}

struct Layout {
    delimiter: u8,
    /// How many rows that are not empty come before the values.
    skipped: usize,
    width: usize,
    /// The position of each column that is wanted, or `None` if a row is an array of all its cells.
    positions: Option<Vec<usize>>,
    headings: Vec<String>,
}

fn width(record: &StringRecord) -> usize {
    record.len() - record.iter().rev().take_while(|cell| cell.trim().is_empty()).count()
}

/// Whether a cell can only be a heading over values of this type.
fn is_heading(cell: &str, ty: &Type, data_name: &str) -> bool {
    let word = bare(cell);
    let is_word = cell.trim().starts_with(char::is_alphabetic) && !MISSING.contains(&&*word);
    match ty {
        Type::Base(BaseType::Bool) => {
            let is_misspelt = |right: &&str| word.len() < 7 && strsim::damerau_levenshtein(&word, right) <= 1;
            is_word && !["yes", "no"].contains(&&*word) && !["true", "false"].iter().any(is_misspelt)
        }
        Type::Sum(sum) => [data_name, &sum.name].iter().any(|name| bare(name) == word),
        Type::Array(element, _) => is_heading(cell, element, data_name),
        _ => is_word,
    }
}

impl Delimited {
    pub fn new(name: String, text: String) -> Self {
        Self {
            name,
            text: if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text },
        }
    }

    fn problem(&self, problem: String, help: &str) -> Error {
        Error::new(ErrorKind::Data, format!("{}{problem}", self.name)).help(help)
    }

    fn reader(&self, delimiter: u8, most_bytes: usize) -> csv::Reader<&[u8]> {
        ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(&self.text.as_bytes()[..most_bytes.min(self.text.len())])
    }

    fn first_rows(&self, delimiter: u8, count: usize) -> Vec<StringRecord> {
        self.reader(delimiter, MOST_BYTES_ABOVE)
            .into_records()
            .map_while(Result::ok)
            .filter(|record| width(record) > 0)
            .take(count)
            .collect()
    }

    fn layout(&self, columns: &Columns) -> Result<Layout> {
        let fields: Option<Vec<_>> =
            (0..columns.types.len()).map(|position| columns.field(position)).collect();
        match (fields, &columns.types[..]) {
            (Some(fields), _) => self.by_names(&fields),
            (None, _) if columns.fields.iter().any(Option::is_some) => Err(self.problem(
                ": only some of the fields have names".to_owned(),
                "name them all, as in `(home: Team * goals: int)[]`",
            )),
            (None, [Type::Base(_) | Type::Sum(_)]) => {
                self.by_names(&[columns.name]).or_else(|_| self.by_position(columns))
            }
            (None, _) => self.by_position(columns),
        }
    }

    fn by_names(&self, fields: &[&str]) -> Result<Layout> {
        let mut best: Option<(_, u8, usize, StringRecord)> = None;
        for delimiter in DELIMITERS {
            let rows = self.first_rows(delimiter, MOST_ROWS_ABOVE);
            for (position, record) in rows.iter().enumerate() {
                let found = fields.iter().filter(|field| !matching(field, record.iter()).is_empty()).count();
                // A title may be a column's name too, but the row under it is then wider.
                let fits = rows.get(position + 1).is_none_or(|next| width(next) <= record.len());
                let score = (found, fits, width(record), record.len());
                if best.as_ref().is_none_or(|(known, ..)| score > *known) {
                    best = Some((score, delimiter, position, record.clone()));
                }
            }
        }
        let (_, delimiter, position, header) =
            best.ok_or_else(|| self.problem(" is empty".to_owned(), "give it a header row"))?;
        let positions = fields
            .iter()
            .map(|field| column(field, header.iter(), &self.name))
            .collect::<Result<Vec<_>>>()?;
        let headings = positions.iter().map(|position| format!("`{}`", header[*position].trim())).collect();
        Ok(Layout {
            delimiter,
            skipped: position + 1,
            width: header.len(),
            positions: Some(positions),
            headings,
        })
    }

    /// With no names to go by, the file must have just the columns that are wanted, under at most one header.
    fn by_position(&self, columns: &Columns) -> Result<Layout> {
        let (is_matrix, count) = (matches!(columns.types[..], [Type::Array(..)]), columns.types.len());
        let widest = |delimiter: &u8| {
            self.first_rows(*delimiter, MOST_ROWS_ABOVE).iter().map(width).max().unwrap_or(count)
        };
        let fits =
            |delimiter: &u8| if is_matrix { widest(delimiter) > 1 } else { widest(delimiter) == count };
        let is_split = count == 1
            && !is_matrix
            && DELIMITERS.iter().any(|delimiter| {
                self.first_rows(*delimiter, 1).iter().any(|first| {
                    width(first) > 1
                        && first.iter().all(|cell| is_heading(cell, &Type::Base(BaseType::Int), ""))
                })
            });
        let delimiter = DELIMITERS
            .into_iter()
            .find(fits)
            .or(is_matrix.then_some(b','))
            .filter(|_| !is_split)
            .ok_or_else(|| {
                let problem = format!(
                    " does not have just the {count} column{} of `{}`",
                    if count == 1 { "" } else { "s" },
                    columns.name
                );
                self.problem(problem, "choose columns by naming the fields, as in `(height: real)[]`")
            })?;
        let rows = self.first_rows(delimiter, MOST_ROWS_ABOVE);
        let types = || columns.types.iter().cycle();
        let is_header = |record: &StringRecord| {
            let mut telling = record
                .iter()
                .zip(types())
                .filter(|(cell, ty)| !cell.trim().is_empty() && !matches!(ty, Type::Sum(_)))
                .peekable();
            match telling.peek() {
                Some(_) => telling.all(|(cell, ty)| is_heading(cell, ty, columns.name)),
                None => {
                    width(record) < count
                        || record.iter().zip(types()).all(|(cell, ty)| is_heading(cell, ty, columns.name))
                }
            }
        };
        // In one column, a title over the header could not be told from a first value that is misspelt.
        let skipped = rows
            .iter()
            .take(if count == 1 { 1 } else { MOST_ROWS_ABOVE })
            .take_while(|record| is_header(record))
            .count();
        let is_drawn = |ty: &&Type| matches!(ty, Type::Sum(sum) if sum.cases.is_empty());
        if skipped == 0 && !rows.is_empty() && columns.types.iter().all(is_drawn) {
            return Err(self.problem(
                ": its first row may be a header or may be names".to_owned(),
                "name the fields after the header, as in `(team: Team)[]`",
            ));
        }
        let (positions, headings) = (
            (!is_matrix).then(|| (0..count).collect()),
            (1..=count).map(|number| number.to_string()).collect(),
        );
        Ok(Layout {
            delimiter,
            skipped,
            width: if is_matrix { usize::MAX } else { count },
            positions,
            headings,
        })
    }
}

/// Whether each quote that opens a cell is closed just before that cell ends. If not, rows have run together.
fn is_well_quoted(raw: &[u8], delimiter: u8) -> bool {
    let (mut rest, is_end) = (raw, |byte: &u8| *byte == delimiter || *byte == b'\n');
    while let Some((first, after)) = rest.split_first() {
        rest = after;
        if *first != b'"' {
            rest = if is_end(first) {
                rest
            } else {
                rest.iter().position(is_end).map_or(&[], |end| &rest[end + 1..])
            };
            continue;
        }
        loop {
            let Some(quote) = rest.iter().position(|byte| *byte == b'"') else { return false };
            let next = rest.get(quote + 1);
            rest = &rest[rest.len().min(quote + 2)..];
            match next {
                Some(b'"') => {}
                next if next.is_none_or(is_end) => break,
                _ => return false,
            }
        }
    }
    true
}

impl Table for Delimited {
    fn name(&self) -> &str {
        &self.name
    }

    fn has_semicolons(&self, columns: &Columns) -> bool {
        self.layout(columns).is_ok_and(|layout| layout.delimiter == b';' && layout.width > 1)
    }

    fn for_each_row(&self, columns: &Columns, visit: &mut dyn FnMut(Row) -> Result<()>) -> Result<()> {
        let Layout { delimiter, mut skipped, width: most_cells, positions, headings } =
            self.layout(columns)?;
        let (mut reader, mut record) = (self.reader(delimiter, usize::MAX), StringRecord::new());
        // The columns of a matrix that some row has a value in.
        let filled = match positions {
            None => self
                .reader(delimiter, usize::MAX)
                .into_records()
                .flatten()
                .map(|own| width(&own))
                .max()
                .unwrap_or(0),
            Some(_) => 0,
        };
        while reader
            .read_record(&mut record)
            .map_err(|cause| self.problem(format!(": {cause}"), "save it as CSV"))?
        {
            let start = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            let raw = &self.text.as_bytes()[start.0..reader.position().byte() as usize];
            let number = start.1 + raw.iter().take_while(|byte| **byte == b'\n').count();
            if record.as_slice().contains('\n') && !is_well_quoted(raw, delimiter) {
                return Err(self.problem(
                    format!(", row {number}: a quote is not closed"),
                    "close it, and double any quote within the cell",
                ));
            }
            // A table of one column has no other way to hold an empty cell.
            let is_gap = most_cells == 1 && skipped == 0 && raw.trim_ascii() == b"\"\"";
            if (width(&record) == 0 && !is_gap)
                || skipped.checked_sub(1).inspect(|left| skipped = *left).is_some()
            {
                continue;
            }
            if width(&record) > most_cells {
                let problem = format!(
                    ", row {number}, column {}: the row has more cells than the {most_cells} above it",
                    most_cells + 1
                );
                return Err(self.problem(
                    problem,
                    "put quotes around a cell that holds the delimiter, with no space before them",
                ));
            }
            if width(&record) < record.len().min(filled) {
                let problem = format!(", row {number}, column {}: the cell is empty", width(&record) + 1);
                return Err(self.problem(problem, "fill it in, or end a shorter row without a delimiter"));
            }
            let cell = |position: usize| Cell::Text(record.get(position).unwrap_or("").trim().into());
            let cells: smallvec::SmallVec<[_; 8]> = match &positions {
                Some(positions) => positions.iter().copied().map(cell).collect(),
                None => smallvec::smallvec![Cell::List((0..width(&record)).map(cell).collect())],
            };
            visit(Row { number, cells: &cells, headings: &headings })?;
        }
        Ok(())
    }
}
