//! `fundenote equiv`

use std::path::{Path, PathBuf};

use serde_json::json;

use super::digits;
use super::input::{self, DataArguments};
use super::outcome::{Failure, Outcome, Status};
use super::output;
use crate::base::Source;
use crate::base::name::excerpt;
use crate::check::equivalence::{self, Conclusion, Difference, Witness};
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
    let conclusion =
        equivalence::compare(&sources, &arguments.data.read(Path::new(""))?, arguments.normalised)
            .map_err(|(side, error)| Failure::within(&sources[side])(error))?;
    let (whole, part) = if arguments.normalised { ("posterior", "probability") } else { ("measure", "mass") };
    let (mut witness, mut within) = (None, None);
    let sentence = match &conclusion {
        Conclusion::Equal => format!("equivalent: both denote the same {whole}"),
        Conclusion::Close { figures, within: distance } => {
            let bound = digits::upper_bound(*within.insert(*distance));
            format!(
                "no difference within {bound} in {figures} figures of the two {whole}s, but equality is not proved"
            )
        }
        Conclusion::Different(found) => {
            format!("not equivalent: {}", describe(witness.insert(found), &sources, part))
        }
    };
    if arguments.json {
        let witness = witness.map(|Witness { inputs, difference }| {
            let data: serde_json::Map<_, _> =
                inputs.iter().map(|(name, value)| (name.clone(), value.to_string().into())).collect();
            let (value, masses) = match difference {
                Difference::Masses(value, masses) => {
                    (Some(value), Some(masses.each_ref().map(ToString::to_string)))
                }
                _ => (None, None),
            };
            let mut witness = json!({ "data": data, "text": value, "masses": masses, "message": sentence });
            if let Difference::Figure(figure, values) = difference {
                (witness["figure"], witness["values"]) = (json!(figure), json!(values));
            }
            witness
        });
        let equivalent = within.is_none().then_some(witness.is_none());
        let mut whole = json!({ "equivalent": equivalent, "witness": witness });
        if let Some(within) = within {
            whole["within"] = json!(within);
        }
        output::answer(&whole.to_string())?;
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
        Difference::Figure(figure, [a, b]) => {
            format!("{given}{figure} is {a} in {first} and {b} in {second}")
        }
        Difference::OnlyPosterior(side) => {
            format!("{given}{} has no valid run, and {} has", sources[1 - side].name(), sources[*side].name())
        }
        Difference::Masses(value, masses) => {
            let [a, b] = masses.each_ref().map(|mass| excerpt(&mass.to_string()).into_owned());
            format!("{given}the value {value} has {quantity} {a} in {first} and {b} in {second}")
        }
    }
}
