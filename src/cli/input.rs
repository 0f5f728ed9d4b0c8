//! Reads the programs and the data that a command line names.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::outcome::{Failure, Outcome};
use crate::base::{Error, ErrorKind, Result, Source};
use crate::formats::bif::is_bif;
use crate::formats::text;
use crate::fun::Data;
use crate::infer::{Model, Network};

#[derive(clap::Args, Clone, Default)]
pub(super) struct DataArguments {
    /// A value for a `data` declaration, such as n=10, or a CSV, TSV or JSON file of them
    #[arg(long, value_name = "NAME=VALUE")]
    data: Vec<String>,
}

impl DataArguments {
    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.data.iter().filter_map(|binding| Some(binding.split_once('=')?.1))
    }

    pub fn binds(&self, name: &str) -> bool {
        self.data.iter().any(|binding| binding.split_once('=').is_some_and(|(bound, _)| bound.trim() == name))
    }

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
            let is_file = has_extension(Path::new(value), &["csv", "tsv", "tab", "txt", "json", "gz"]);
            if !is_file && has_extension(Path::new(value), &["xls", "xlsx", "ods", "dat", "parquet"]) {
                return Err(Error::new(
                    ErrorKind::Data,
                    format!("{value} is in no format that `--data` reads"),
                )
                .help("save it as CSV, under a name that ends in `.csv`, `.tsv`, `.txt` or `.json`"));
            }
            data = if is_file { data.with_file(name, folder.join(value))? } else { data.with(name, value) };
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
    let text = match String::from_utf8(text::unpacked(bytes, path)?) {
        Ok(plain) if memchr::memchr(0, plain.as_bytes()).is_none() => plain,
        other => text::decode(&other.map_or_else(|error| error.into_bytes(), String::into_bytes), &name)?,
    };
    Ok(Source::new(name, text))
}

/// The same, with a network converted to Fun, for commands that work on programs.
pub(super) fn program_source(path: &Path) -> Outcome<Source> {
    let source = source(path)?;
    if !is_bif(&source) {
        return Ok(source);
    }
    let network = Network::parse(&source).map_err(Failure::within(&source))?;
    Ok(Source::new(format!("{} as Fun", source.name()), network.to_fun()))
}

#[derive(clap::Args, Clone, Default)]
pub(super) struct QueryArguments {
    /// A state that a network's variable is seen in
    #[arg(long, value_name = "VAR=STATE", allow_hyphen_values = true)]
    given: Vec<String>,
    /// A network's variable to ask about [default: every marginal]
    #[arg(long, value_name = "VAR", allow_hyphen_values = true)]
    query: Vec<String>,
}

impl QueryArguments {
    pub fn network(&self, source: &Source) -> Result<Network> {
        let observe = |network: Network, binding: &String| {
            // Either name may hold an `=`, as the state `>=7.5` does.
            let mut splits = binding.match_indices('=').map(|(at, _)| (&binding[..at], &binding[at + 1..]));
            let (variable, state) = splits
                .find(|(variable, _)| network.has_variable(variable))
                .or(binding.split_once('='))
                .ok_or_else(|| {
                    Error::new(ErrorKind::Data, format!("`--given {binding}` names no state"))
                        .help("write `--given VAR=STATE`")
                })?;
            network.given(variable, state)
        };
        let observed = self.given.iter().try_fold(Network::parse(source)?, observe)?;
        self.query.iter().try_fold(observed, |network, variable| network.query(variable))
    }
}

pub(super) fn model(
    source: &Source,
    data: &DataArguments,
    query: &QueryArguments,
    folder: &Path,
) -> Result<Model> {
    let misplaced = |message, help| Err(Error::new(ErrorKind::Data, message).help(help));
    match is_bif(source) {
        true if !data.data.is_empty() => {
            misplaced("a network has no `data`", "observe a state with `--given VAR=STATE`")
        }
        true => query.network(source).map(Model::Network),
        false if query.given.is_empty() && query.query.is_empty() => {
            Model::compile_closed(source, &data.read(folder)?)
        }
        false => misplaced(
            "`--given` and `--query` are for networks",
            "write `observe` in the program, and return what is asked",
        ),
    }
}

/// The files named, and the programs under the folders named, in order.
pub(super) fn programs_under(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        if path != Path::new("-")
            && fs::metadata(path).map_err(|cause| text::io_error("read", path, &cause))?.is_dir()
        {
            for entry in walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name() {
                let entry = entry.map_err(|cause| text::io_error("read", path, &cause.into()))?;
                if entry.file_type().is_file() && has_extension(entry.path(), &["fun", "imp", "bif"]) {
                    found.push(entry.into_path());
                }
            }
        } else {
            found.push(path.clone());
        }
        if found.len() == before {
            return Err(Error::new(
                ErrorKind::Io,
                format!("{} holds no `.fun`, `.imp` or `.bif` file", path.display()),
            )
            .help("check the path"));
        }
    }
    Ok(found)
}
