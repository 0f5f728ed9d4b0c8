//! `fundenote convert`

use std::path::PathBuf;

use super::input::{self, QueryArguments};
use super::{Failure, Outcome, Status, output};
use crate::formats::bif::is_bif;

/// Print the same model in another language
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fundenote convert net.bif --to fun --given smoke=yes --query lung > net.fun"
)]
pub(super) struct Arguments {
    /// A .bif or .bif.gz file
    file: PathBuf,
    /// The language
    #[arg(long, value_enum)]
    to: Language,
    #[command(flatten)]
    query: QueryArguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    Fun,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let source = input::source(&arguments.file)?;
    if !is_bif(&source) {
        return Ok(super::misuse("only a network converts to Fun: name a .bif or .bif.gz file"));
    }
    let network = arguments.query.network(&source).map_err(Failure::within(&source))?;
    output::warnings(&network.warnings, &source);
    match arguments.to {
        Language::Fun => output::result(&network.to_fun())?,
    }
    Ok(Status::Done)
}
