//! `fundenote show`

use std::path::{Path, PathBuf};

use super::input::{self, DataArguments};
use super::{Failure, Outcome, Status, output};

/// Print one stage of a program's compilation
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fundenote show model.fun --as core")]
pub(super) struct Arguments {
    /// A program, or - for standard input
    file: PathBuf,
    /// The stage
    #[arg(long = "as", value_enum, default_value_t = Stage::Core)]
    stage: Stage,
    #[command(flatten)]
    data: DataArguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    /// Fun in A-normal form, with functions expanded and loops unrolled
    Core,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let source = input::source(&arguments.file)?;
    let program =
        input::program(&source, &arguments.data, Path::new("")).map_err(Failure::within(&source))?;
    output::warnings(&program.warnings, &source);
    match arguments.stage {
        Stage::Core => output::result(&program.to_string())?,
    }
    Ok(Status::Done)
}
