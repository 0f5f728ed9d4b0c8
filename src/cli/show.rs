//! `fundenote show`

use std::path::{Path, PathBuf};

use super::input::{self, DataArguments};
use super::outcome::{Failure, Outcome, Status};
use super::output;
use crate::base::{Result, Warning};
use crate::formats::export::tree::Tree;
use crate::formats::json;
use crate::formats::picture::{self, Picture};
use crate::infer::Model;
use crate::{events, graph};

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
    /// The event structure: immediate causes and minimal conflicts
    Events,
    /// The typed expression tree that adapters are sent
    Json,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Dot,
    Svg,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    if arguments.format != Format::Text && !matches!(arguments.stage, Some(Stage::Graph | Stage::Events)) {
        return Ok(super::outcome::misuse(
            "only a graph can be drawn: use `--as graph` or `--as events`, or leave out `--format`",
        ));
    }
    if matches!(arguments.stage, Some(Stage::Core | Stage::Events))
        && input::has_extension(&arguments.file, &["imp"])
    {
        return Ok(super::outcome::misuse(
            "that stage is made from Fun, and this is Imp: use `--as imp` or `--as graph`",
        ));
    }
    let source = input::program_source(&arguments.file)?;
    let (text, warnings) = arguments
        .data
        .read(Path::new(""))
        .and_then(|data| Model::compile(&source, &data))
        .and_then(|model| stage(model, arguments))
        .map_err(Failure::within(&source))?;
    output::warnings(&warnings, &source);
    output::answer(&text)?;
    Ok(Status::Done)
}

/// A graph as text or as a picture.
fn written<G: ToString>(graph: &G, picture: fn(&G) -> Picture, format: Format) -> Result<String> {
    match format {
        Format::Text => Ok(graph.to_string()),
        Format::Dot => Ok(picture::dot(&picture(graph))),
        Format::Svg => picture::svg(&picture(graph)),
    }
}

fn stage(model: Model, &Arguments { stage, format, .. }: &Arguments) -> Result<(String, Vec<Warning>)> {
    // The process ends next, and freeing a long program piece by piece would only delay that.
    let model = std::mem::ManuallyDrop::new(model);
    Ok(match (&*model, stage) {
        (Model::Fun(program), None | Some(Stage::Core)) => (program.text(), program.warnings.clone()),
        (Model::Fun(program), Some(Stage::Events)) => {
            (written(&events::translate(program)?, Picture::of_events, format)?, program.warnings.clone())
        }
        _ => {
            let program = model.to_imp()?.into_owned();
            let warnings = program.interface.warnings.clone();
            match stage {
                Some(Stage::Graph) => {
                    (written(&graph::translate(program), Picture::of_graph, format)?, warnings)
                }
                Some(Stage::Json) => (json::to_text(&Tree::of(&program)), warnings),
                _ => (program.to_string(), warnings),
            }
        }
    })
}
