//! Tables for `data`, from CSV, TSV and JSON, and tables of results as CSV.

mod delimited;
mod headings;
mod json;
pub(crate) mod results;

use std::path::Path;
use std::sync::Arc;

use super::text;
use crate::base::{Error, ErrorKind, Result, limits};
use crate::fun::Data;

impl Data {
    /// Adds the contents of a file: JSON if its name ends in `.json`, and otherwise CSV or TSV.
    ///
    /// The declaration's field names choose the columns.
    pub fn with_file(self, name: impl Into<String>, path: impl AsRef<Path>) -> Result<Self> {
        let (path, label) = (path.as_ref(), path.as_ref().display().to_string());
        let text = text::decode_names(&text::unpacked(text::read_bytes(path)?, path)?, &label)?;
        if text.trim().is_empty() {
            return Err(Error::new(ErrorKind::Data, format!("{label} is empty"))
                .help("save it again, with at least its header"));
        }
        let count = |mark: u8| memchr::memchr_iter(mark, text.as_bytes()).count();
        let cells =
            count(b'\n').max(count(b'\r')) + delimited::DELIMITERS.map(count).into_iter().max().unwrap_or(0);
        limits::check_count(
            cells,
            limits::DATA_CELLS,
            &label,
            "cells",
            "keep only the rows and the columns that the model needs",
        )?;
        Ok(if label.to_lowercase().trim_end_matches(".gz").ends_with(".json") {
            self.with_table(name.into(), Arc::new(json::Json::parse(label, &text)?))
        } else {
            self.with_table(name.into(), Arc::new(delimited::Delimited::new(label, text)))
        })
    }
}
