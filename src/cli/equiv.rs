//! `fundenote equiv`

use std::path::{Path, PathBuf};

use serde_json::json;

use super::input::{self, DataArguments};
use super::outcome::{Failure, Outcome, Status};
use super::output;
use crate::base::Source;
use crate::base::name::excerpt;
use crate::check::equivalence::{self, Difference, Witness};
use crate::formats::message::printable;

/// Decide whether two programs denote the same measure
#[derive(clap::Args)]
#[command(after_help = "A `data` of a finite type that is given no value is tried at every value.\n\n\
                        Examples:\n  fundenote equiv model.fun model.imp\n  fundenote equiv old.fun new.fun --normalised")]
pub(super) struct Arguments {
    /// A .fun or .imp file
    first: PathBuf,
    /// Another
    second: PathBuf,
    /// Compare the posteriors, so that the evidence may differ
    #[arg(long, alias = "normalized")]
    normalised: bool,
    #[command(flatten)]
    data: DataArguments,
    /// Print JSON, for errors too
    #[arg(long)]
    pub json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let sources = [input::program_source(&arguments.first)?, input::program_source(&arguments.second)?];
    let witness = equivalence::compare(&sources, &arguments.data.read(Path::new(""))?, arguments.normalised)
        .map_err(|(side, error)| Failure::within(&sources[side])(error))?;
    let (whole, part) = if arguments.normalised { ("posterior", "probability") } else { ("measure", "mass") };
    let sentence = witness.as_ref().map_or(format!("equivalent: both denote the same {whole}"), |witness| {
        format!("not equivalent: {}", describe(witness, &sources, part))
    });
    if arguments.json {
        let witness = witness.as_ref().map(|Witness { inputs, difference }| {
            let data: serde_json::Map<_, _> =
                inputs.iter().map(|(name, value)| (name.clone(), value.to_string().into())).collect();
            let (value, masses) = match difference {
                Difference::Masses(value, masses) => {
                    (Some(value), Some(masses.each_ref().map(ToString::to_string)))
                }
                _ => (None, None),
            };
            json!({ "data": data, "text": value, "masses": masses, "message": sentence })
        });
        output::answer(&json!({ "equivalent": witness.is_none(), "witness": witness }).to_string())?;
    } else {
        output::answer(&printable(&sentence))?;
    }
    Ok(if witness.is_some() { Status::Difference } else { Status::Done })
}

fn describe(Witness { inputs, difference }: &Witness, sources: &[Source; 2], quantity: &str) -> String {
    let [first, second] = sources.each_ref().map(Source::name);
    let bindings: Vec<_> = inputs.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let given = if bindings.is_empty() { String::new() } else { format!("with {}, ", bindings.join(", ")) };
    match difference {
        Difference::Types([a, b]) => format!("the result has type `{a}` in {first} and `{b}` in {second}"),
        Difference::OnlyPosterior(side) => {
            format!("{given}{} has no valid run, and {} has", sources[1 - side].name(), sources[*side].name())
        }
        Difference::Masses(value, masses) => {
            let [a, b] = masses.each_ref().map(|mass| excerpt(&mass.to_string()).into_owned());
            format!("{given}the value {value} has {quantity} {a} in {first} and {b} in {second}")
        }
    }
}
