//! `fundenote show`

use std::path::{Path, PathBuf};

use super::input::{self, DataArguments};
use super::{Failure, Outcome, Status, output};
use crate::base::{Result, Warning};
use crate::formats::picture::{self, Picture};
use crate::graph;
use crate::infer::Model;

/// Print one stage of a program's compilation
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fundenote show model.fun --as imp > model.imp\n  \
                        fundenote show model.fun --as graph --format svg > model.svg")]
pub(super) struct Arguments {
    /// A .fun, .imp or .bif file, or - for standard input
    file: PathBuf,
    /// The stage [default: the first that the file has]
    #[arg(long = "as", value_enum, value_name = "STAGE", required_if_eq_any = [("format", "dot"), ("format", "svg")])]
    stage: Option<Stage>,
    /// How to write a graph
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    data: DataArguments,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Stage {
    /// Fun in A-normal form, with functions expanded and loops unrolled
    Core,
    /// Single assignments to scalar locations
    Imp,
    /// The factor graph
    Graph,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Dot,
    Svg,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    if arguments.format != Format::Text && arguments.stage != Some(Stage::Graph) {
        return Ok(super::misuse("only a graph can be drawn: use `--as graph`, or leave out `--format`"));
    }
    if arguments.stage == Some(Stage::Core) && input::has_extension(&arguments.file, &["imp"]) {
        return Ok(super::misuse("Imp comes after the core calculus: use `--as imp` or `--as graph`"));
    }
    let source = input::program_source(&arguments.file)?;
    let (text, warnings) = arguments
        .data
        .read(Path::new(""))
        .and_then(|data| Model::compile(&source, &data))
        .and_then(|model| stage(model, arguments))
        .map_err(Failure::within(&source))?;
    output::warnings(&warnings, &source);
    output::result(&text)?;
    Ok(Status::Done)
}

fn stage(model: Model, arguments: &Arguments) -> Result<(String, Vec<Warning>)> {
    if let (Model::Fun(program), None | Some(Stage::Core)) = (&model, arguments.stage) {
        return Ok((program.to_string(), program.warnings.clone()));
    }
    let program = model.to_imp()?.into_owned();
    let warnings = program.interface.warnings.clone();
    let text = match arguments.format {
        _ if arguments.stage != Some(Stage::Graph) => program.to_string(),
        Format::Text => graph::translate(program).to_string(),
        Format::Dot => picture::dot(&Picture::of_graph(&graph::translate(program))),
        Format::Svg => picture::svg(&Picture::of_graph(&graph::translate(program)))?,
    };
    Ok((text, warnings))
}
