//! `fundenote convert`

use std::path::{Path, PathBuf};

use super::input::{self, DataArguments, QueryArguments};
use super::outcome::{Failure, Outcome, Status};
use super::output;
use crate::base::{Result, Warning};
use crate::formats::bif::is_bif;
use crate::formats::export::{self, Outline, problog, webppl};
use crate::infer::Model;

/// Print the same model in another language
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fundenote convert net.bif --to fun --given smoke=yes --query lung > net.fun\n  \
                        fundenote convert model.fun --to webppl > model.wppl\n  \
                        fundenote convert model.fun --to problog --data n=10 > model.pl"
)]
pub(super) struct Arguments {
    /// A .fun, .imp, .bif or .bif.gz file, or - for standard input
    file: PathBuf,
    /// The language
    #[arg(long, value_enum)]
    to: Language,
    #[command(flatten)]
    data: DataArguments,
    #[command(flatten)]
    query: QueryArguments,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Language {
    /// From a network
    Fun,
    /// From a model whose samples have finite support
    Webppl,
    /// On the same terms
    Problog,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let source = input::source(&arguments.file)?;
    if arguments.to == Language::Fun && !is_bif(&source) {
        return Ok(super::outcome::misuse("only a network converts to Fun: name a .bif or .bif.gz file"));
    }
    let model = input::model(&source, &arguments.data, &arguments.query, Path::new(""));
    let (text, warnings) =
        model.and_then(|model| converted(&model, arguments.to)).map_err(Failure::within(&source))?;
    output::warnings(&warnings, &source);
    output::answer(&text)?;
    Ok(Status::Done)
}

fn converted(model: &Model, language: Language) -> Result<(String, Vec<Warning>)> {
    if let (Model::Network(network), Language::Fun | Language::Problog) = (model, language) {
        let text =
            if language == Language::Fun { network.to_fun() } else { export::network::in_problog(network) };
        return Ok((text, network.warnings.clone()));
    }
    let program = model.to_imp()?;
    let warnings =
        if let Model::Network(network) = model { &network.warnings } else { &program.interface.warnings };
    let write = if language == Language::Webppl { webppl::program } else { problog::program };
    Ok((write(&Outline::of(&program)?), warnings.clone()))
}
