//! Reads the programs and the data that a command line names.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::base::{Error, ErrorKind, Result, Source};
use crate::formats::text;
use crate::fun::Data;
use crate::infer::Model;

#[derive(clap::Args, Clone, Default)]
pub(super) struct DataArguments {
    /// A value for a `data` declaration, such as n=10
    #[arg(long, value_name = "NAME=VALUE")]
    data: Vec<String>,
}

impl DataArguments {
    /// `folder` is where relative paths start.
    pub fn read(&self, folder: &Path) -> Result<Data> {
        let (mut data, mut names) = (Data::new(), Vec::new());
        for binding in &self.data {
            let Some((name, value)) = binding.split_once('=') else {
                return Err(Error::new(ErrorKind::Data, format!("`--data {binding}` gives no value"))
                    .help("write `--data NAME=VALUE`"));
            };
            let name = name.trim();
            if names.contains(&name) {
                return Err(Error::new(ErrorKind::Data, format!("`{name}` is given twice"))
                    .help("keep one `--data` for it"));
            }
            names.push(name);
            if has_extension(Path::new(value), &["csv", "tsv", "json"]) {
                text::read_bytes(&folder.join(value))?;
                return Err(Error::new(ErrorKind::Unsupported, "`--data` does not read tables")
                    .help(format!("give the values as an array, as in `--data '{name}=[| 1; 2 |]'`")));
            }
            data = data.with(name, value);
        }
        Ok(data)
    }
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// The text of a file, or of standard input for `-`.
pub(super) fn source(path: &Path) -> Result<Source> {
    let (name, bytes) = match path.to_str() {
        Some("-") => ("<stdin>".to_owned(), text::read_bounded(io::stdin(), Path::new("standard input"))?),
        _ => (path.display().to_string(), text::read_bytes(path)?),
    };
    let text = text::decode(&bytes, &name)?;
    Ok(Source::new(name, text))
}

pub(super) fn model(source: &Source, data: &DataArguments, folder: &Path) -> Result<Model> {
    Model::compile(source, &data.read(folder)?)
}

/// The files named, and the programs under the folders named, in order.
pub(super) fn programs_under(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        if fs::metadata(path).map_err(|cause| text::io_error("read", path, &cause))?.is_dir() {
            for entry in walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name() {
                let entry = entry.map_err(|cause| text::io_error("read", path, &cause.into()))?;
                if entry.file_type().is_file() && has_extension(entry.path(), &["fun", "imp"]) {
                    found.push(entry.into_path());
                }
            }
        } else {
            found.push(path.clone());
        }
        if found.len() == before {
            return Err(Error::new(
                ErrorKind::Io,
                format!("{} holds no `.fun` or `.imp` file", path.display()),
            )
            .help("check the path"));
        }
    }
    Ok(found)
}
