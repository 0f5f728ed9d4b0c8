//! JSON as a table: a list of objects, of lists or of values, or an object of columns, perhaps under the data's name.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::headings::{column, matching};
use crate::base::{Error, ErrorKind, Result};
use crate::fun::data::table::{Cell, Columns, Row, Table};

const MOST_DEPTH: usize = 32;

/// It is kept as text, so that a number keeps every digit.
#[derive(Debug)]
pub(super) struct Json {
    name: String,
    root: Box<RawValue>,
}

/// An object's members in order, with any that share a name.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Collect;
        impl<'de> Visitor<'de> for Collect {
            type Value = Members<'de>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Members)
            }
        }
        deserializer.deserialize_map(Collect)
    }
}

impl<'a> Members<'a> {
    fn of(value: &'a RawValue) -> Option<Self> {
        value.get().starts_with('{').then(|| serde_json::from_str(value.get()).ok()).flatten()
    }

    fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.iter().map(|(name, _)| &**name)
    }

    /// The member for each column. With no field names, they are taken in order.
    fn wanted(&self, columns: &Columns, place: &str) -> Result<Vec<&'a RawValue>> {
        let position = |own: usize| match columns.field(own) {
            Some(field) => column(field, self.names(), place),
            None if self.0.len() == columns.types.len() => Ok(own),
            None => column(columns.name, self.names(), place),
        };
        (0..columns.types.len()).map(|own| Ok(self.0[position(own)?].1)).collect()
    }
}

fn elements(value: &RawValue) -> Option<Vec<&RawValue>> {
    value.get().starts_with('[').then(|| serde_json::from_str(value.get()).ok()).flatten()
}

fn cell(value: &RawValue, depth: usize) -> Result<Cell<'_>> {
    if depth > MOST_DEPTH {
        return Err(Error::new(ErrorKind::Limit, format!("a cell holds lists more than {MOST_DEPTH} deep"))
            .help("flatten it"));
    }
    Ok(match (elements(value), value.get()) {
        (Some(parts), _) => {
            Cell::List(parts.into_iter().map(|part| cell(part, depth + 1)).collect::<Result<_>>()?)
        }
        (_, "null") => Cell::Text("".into()),
        (_, text) if text.starts_with('"') => {
            serde_json::from_str(text).map_or(Cell::Text(text.into()), Cell::Quoted)
        }
        (_, text) => Cell::Text(text.into()),
    })
}

impl Json {
    pub fn parse(name: String, text: &str) -> Result<Self> {
        let root = serde_json::from_str(text).map_err(|cause| {
            Error::new(ErrorKind::Data, format!("{name} is not JSON: {cause}")).help("correct it there")
        })?;
        Ok(Self { name, root })
    }

    /// The values of each row, one for each column.
    fn rows(&self, columns: &Columns) -> Result<Vec<Vec<&RawValue>>> {
        let problem = |problem: String| {
            Error::new(ErrorKind::Data, format!("{}{problem}", self.name))
                .help("correct it, or the declaration")
        };
        let mut whole = &*self.root;
        if let Some(members) = Members::of(whole)
            .filter(|own| columns.field(0).is_none_or(|field| matching(field, own.names()).is_empty()))
        {
            let named = matching(columns.name, members.names()).first().copied();
            whole =
                named.or((members.0.len() == 1).then_some(0)).map_or(whole, |position| members.0[position].1);
        }
        if let Some(members) = Members::of(whole).filter(|_| columns.is_array) {
            let lists: Option<Vec<_>> =
                members.wanted(columns, &self.name)?.into_iter().map(elements).collect();
            let lists = lists.ok_or_else(|| problem(": each column must be a list".to_owned()))?;
            if lists.iter().any(|list| list.len() != lists[0].len()) {
                return Err(problem(": its columns differ in length".to_owned()));
            }
            return Ok((0..lists[0].len()).map(|row| lists.iter().map(|list| list[row]).collect()).collect());
        }
        let rows = if columns.is_array {
            elements(whole).ok_or_else(|| problem(" holds no list".to_owned()))?
        } else {
            vec![whole]
        };
        let split = |(row, number)| match Members::of(row) {
            Some(members) => members.wanted(columns, &format!("{}, row {number},", self.name)),
            None if columns.types.len() == 1 => Ok(vec![row]),
            None => elements(row).filter(|parts| parts.len() == columns.types.len()).ok_or_else(|| {
                problem(format!(
                    ", row {number}: it is neither an object nor a list of {}",
                    columns.types.len()
                ))
            }),
        };
        rows.into_iter().zip(1..).map(split).collect()
    }
}

impl Table for Json {
    fn name(&self) -> &str {
        &self.name
    }

    fn has_semicolons(&self, _: &Columns) -> bool {
        false
    }

    fn for_each_row(&self, columns: &Columns, visit: &mut dyn FnMut(Row) -> Result<()>) -> Result<()> {
        let heading =
            |own: usize| columns.field(own).map_or((own + 1).to_string(), |field| format!("`{field}`"));
        let headings: Vec<_> = (0..columns.types.len()).map(heading).collect();
        self.rows(columns)?.into_iter().zip(1..).try_for_each(|(values, number)| {
            let cells = values.into_iter().map(|value| cell(value, 0)).collect::<Result<Vec<_>>>()?;
            visit(Row { number, cells: &cells, headings: &headings })
        })
    }
}
