//! Reads a table at a declared type. The formats are elsewhere: here a table is rows of cells.

use std::borrow::Cow;
use std::fmt::Debug;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::declaration::{Declaration, Enumerations};
use super::literal::{literal_value, scalar};
use super::numerals::Separators;
use crate::base::name::{excerpt, suggestion};
use crate::base::{BaseType, Error, ErrorKind, Name, Result, SumForm, SumType, Type, Value};

pub(crate) enum Cell<'a> {
    Text(Cow<'a, str>),
    /// A string of JSON. As a `string` it keeps its spaces, and may be empty.
    Quoted(String),
    List(Vec<Cell<'a>>),
}

/// What stands for `None`, beside an empty cell.
const GAPS: [&str; 4] = ["None", "NA", "NaN", "null"];

fn is_string(ty: &Type) -> bool {
    matches!(ty, Type::Sum(sum) if sum.form == SumForm::String)
}

/// The type of an option's payload.
fn optional(ty: &Type) -> Option<(&Arc<SumType>, &Type)> {
    let Type::Sum(sum) = ty else { return None };
    Some((sum, sum.cases.get(1).filter(|_| sum.form == SumForm::Option)?.1.as_ref()?))
}

impl Cell<'_> {
    /// Whether it is the `None` of an option with this payload.
    fn is_gap(&self, payload: &Type) -> bool {
        let text = match self {
            Self::Text(text) => text,
            Self::Quoted(text) if !is_string(payload) => text.trim(),
            _ => return false,
        };
        text.is_empty() || GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(text))
    }
}

/// What a declaration wants of a table.
pub(crate) struct Columns<'a> {
    /// The name of the `data`.
    pub name: &'a str,
    /// The field name of each part of a row, where it has one.
    pub fields: &'a [Option<Name>],
    pub types: Vec<&'a Type>,
    /// Whether it is an array of rows, rather than one row.
    pub is_array: bool,
}

/// One cell for each column that is wanted.
pub(crate) struct Row<'a> {
    /// As the format counts them, from 1.
    pub number: usize,
    pub cells: &'a [Cell<'a>],
    /// What messages call each column.
    pub headings: &'a [String],
}

pub(crate) trait Table: Debug + Send + Sync {
    /// The path, as the user gave it.
    fn name(&self) -> &str;

    /// Whether its own form suggests that a comma in a number is a decimal comma.
    fn has_semicolons(&self, columns: &Columns) -> bool;

    fn for_each_row(&self, columns: &Columns, visit: &mut dyn FnMut(Row) -> Result<()>) -> Result<()>;
}

impl<'a> Columns<'a> {
    fn of(Declaration { name, ty, fields, .. }: &'a Declaration) -> Self {
        let (mut row, mut types) =
            (if let Type::Array(element, _) = ty { &**element } else { ty }, Vec::new());
        while let Type::Pair(pair) = row
            && (types.len() + 1 < fields.len() || fields.iter().all(Option::is_none))
        {
            types.push(&pair.0);
            row = &pair.1;
        }
        types.push(row);
        Self { name, fields, types, is_array: matches!(ty, Type::Array(..)) }
    }

    pub fn field(&self, position: usize) -> Option<&str> {
        self.fields.get(position)?.as_deref()
    }
}

/// Calls `visit` with each cell that holds one value, and its type.
fn for_each_leaf(cell: &Cell, ty: &Type, visit: &mut impl FnMut(&str, &Type)) {
    if let Some((_, payload)) = optional(ty) {
        if !cell.is_gap(payload) {
            for_each_leaf(cell, payload, visit);
        }
        return;
    }
    match (cell, ty) {
        (Cell::Quoted(text), _) if is_string(ty) => visit(text, ty),
        (Cell::Quoted(text), _) => for_each_leaf(&Cell::Text(text.trim().into()), ty, visit),
        (Cell::Text(text), _) if text.is_empty() => {}
        (Cell::Text(text), _) => visit(text, ty),
        (Cell::List(cells), Type::Array(element, _)) => {
            cells.iter().for_each(|cell| for_each_leaf(cell, element, visit))
        }
        (Cell::List(cells), _) => {
            cells.iter().zip(parts(ty, cells.len())).for_each(|(cell, ty)| for_each_leaf(cell, ty, visit))
        }
    }
}

/// A tuple type as at most this many parts.
fn parts(ty: &Type, count: usize) -> impl Iterator<Item = &Type> {
    let mut rest = Some(ty);
    (1..=count).map_while(move |taken| match rest.take()? {
        Type::Pair(pair) if taken < count => {
            rest = Some(&pair.1);
            Some(&pair.0)
        }
        last => Some(last),
    })
}

/// Adds the names that the table has for each type that is declared with no constructors.
pub(super) fn gather_names(
    table: &dyn Table,
    declaration: &Declaration,
    enumerations: &mut Enumerations,
) -> Result<()> {
    let columns = Columns::of(declaration);
    table.for_each_row(&columns, &mut |row| {
        for (cell, ty) in row.cells.iter().zip(&columns.types) {
            for_each_leaf(cell, ty, &mut |text, ty| {
                if let Type::Sum(sum) = ty {
                    enumerations.meet(text, sum);
                }
            });
        }
        Ok(())
    })
}

struct Reader {
    /// For each column.
    separators: Vec<Separators>,
    /// The position of each constructor by its name, for each type by its name.
    cases: FxHashMap<Name, FxHashMap<Name, usize>>,
}

/// What is wrong with a cell, and what to do.
type Complaint = (String, String);

impl Reader {
    fn value(&mut self, cell: &Cell, ty: &Type, column: usize) -> Result<Value, Complaint> {
        let mismatch = |found: &str| {
            (format!("{found} is not of type `{ty}`"), "correct it, or the declaration".to_owned())
        };
        if let Some((sum, payload)) = optional(ty) {
            if cell.is_gap(payload) {
                return Ok(Value::Case(sum.case(0), None));
            }
            let plain =
                self.value(cell, payload, column).map(|value| Value::Case(sum.case(1), Some(value.into())));
            return plain.or_else(|complaint| match cell {
                Cell::Text(text) => literal_value(text, ty).ok_or(complaint),
                Cell::Quoted(text) => literal_value(text, ty).ok_or(complaint),
                Cell::List(_) => Err(complaint),
            });
        }
        match (cell, ty) {
            (Cell::Quoted(text), Type::Sum(sum)) if is_string(ty) => self.constructor(text, sum),
            (Cell::Quoted(text), _) => self.value(&Cell::Text(text.trim().into()), ty, column),
            (Cell::Text(text), _) if text.is_empty() => Err((
                "the cell is empty".to_owned(),
                format!(
                    "fill it in, declare it as `{ty} option`, or remove the row: none is dropped unasked"
                ),
            )),
            (Cell::Text(text), Type::Base(base)) => {
                let plain = if *base == BaseType::Bool {
                    Ok(Cow::Borrowed(&**text))
                } else {
                    self.separators[column].plain(text, *base)
                };
                let value = scalar(&plain?, *base)
                    .map_err(|error| (error.note.message, "check the cell".to_owned()))?;
                let hint = |(problem, help): Complaint| match base {
                    BaseType::Bool => {
                        (problem, "write `true`, `yes` or `1`, and `false`, `no` or `0`".to_owned())
                    }
                    _ => (problem, help),
                };
                value.ok_or_else(|| hint(mismatch(&format!("`{}`", excerpt(text)))))
            }
            (Cell::Text(text), Type::Sum(sum)) => self.constructor(text, sum),
            (Cell::Text(text), _) => Err(mismatch(&format!("`{}`", excerpt(text)))),
            (Cell::List(cells), Type::Array(element, _)) => cells
                .iter()
                .map(|cell| self.value(cell, element, column))
                .collect::<Result<_, _>>()
                .map(Value::Array),
            (Cell::List(cells), Type::Pair(_))
                if cells.len() > 1 && parts(ty, cells.len()).count() == cells.len() =>
            {
                let values =
                    cells.iter().zip(parts(ty, cells.len())).map(|(cell, ty)| self.value(cell, ty, column));
                values.collect::<Result<Vec<_>, _>>().map(Value::tuple)
            }
            (Cell::List(cells), _) => Err(mismatch(&format!("a list of {}", cells.len()))),
        }
    }

    fn constructor(&mut self, text: &str, sum: &Arc<SumType>) -> Result<Value, Complaint> {
        if !self.cases.contains_key(&sum.name) {
            let plain = sum.cases.iter().zip(0..).filter(|((_, payload), _)| payload.is_none());
            self.cases.insert(
                sum.name.clone(),
                plain.map(|((name, _), position)| (name.clone(), position)).collect(),
            );
        }
        let known = self.cases[&sum.name].get(text).map(|position| Value::Case(sum.case(*position), None));
        known.or_else(|| literal_value(text, &Type::Sum(sum.clone()))).ok_or_else(|| {
            let help = suggestion(
                text,
                sum.cases.iter().map(|(name, _)| &**name),
                "add it to the type's declaration",
            );
            (format!("`{}` is no constructor of `{}`", excerpt(text), sum.name), help)
        })
    }
}

pub(super) fn read(table: &dyn Table, declaration: &Declaration) -> Result<Value> {
    let columns = Columns::of(declaration);
    let separators = vec![Separators::new(table.has_semicolons(&columns)); columns.types.len()];
    let (mut reader, mut rows) = (Reader { separators, cases: FxHashMap::default() }, Vec::new());
    if columns.types.iter().any(|ty| !matches!(ty, Type::Sum(_) | Type::Base(BaseType::Bool | BaseType::Int)))
    {
        table.for_each_row(&columns, &mut |row| {
            for ((cell, ty), separators) in row.cells.iter().zip(&columns.types).zip(&mut reader.separators) {
                for_each_leaf(cell, ty, &mut |text, _| separators.notice(text));
            }
            Ok(())
        })?;
    }
    table.for_each_row(&columns, &mut |row| {
        let value = |(column, (cell, ty)): (usize, (&Cell, &&Type))| {
            reader.value(cell, ty, column).map_err(|(problem, help)| {
                let message = format!(
                    "{}, row {}, column {}: {problem}",
                    table.name(),
                    row.number,
                    row.headings[column]
                );
                Error::new(ErrorKind::Data, message).help(help)
            })
        };
        let values = row.cells.iter().zip(&columns.types).enumerate().map(value);
        rows.push(Value::tuple(values.collect::<Result<smallvec::SmallVec<[_; 8]>>>()?));
        Ok(())
    })?;
    match rows.len() {
        _ if columns.is_array => Ok(Value::Array(rows.into())),
        1 => Ok(rows.swap_remove(0)),
        count => Err(Error::new(
            ErrorKind::Data,
            format!("{} has {count} rows, but `{}` is one value", table.name(), columns.name),
        )
        .help("declare it as an array, with `[]` after its type")),
    }
}
