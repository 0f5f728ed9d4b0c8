//! `fundenote eval`

use std::path::{Path, PathBuf};

use clap::builder::TypedValueParser;

use super::input::{self, DataArguments, QueryArguments};
use super::outcome::{Failure, Outcome, Status};
use super::{output, table};
use crate::base::{Result, Source};
use crate::formats::message::printable;
use crate::formats::table::results;
use crate::formats::{json, plot, text};
use crate::infer::journal::Journal;
use crate::infer::{self, Engine, Model, Options};

/// Print the evidence and the posterior of a program
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fundenote eval model.fun\n  fundenote eval model.fun --data n=10 --json\n  fundenote eval net.bif --given smoke=yes --query lung\n  \
                        echo 'sample (Binomial(3, 0.5))' | fundenote eval -"
)]
pub(super) struct Arguments {
    /// A .fun, .imp, .bif or .bif.gz file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    settings: Settings,
    /// Print JSON, for errors too
    #[arg(long)]
    pub json: bool,
    /// Print the marginals as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print every row, and every digit of long fractions
    #[arg(long)]
    full: bool,
    /// Draw the marginals in this SVG file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Write the draws of a sampler to this CSV file
    #[arg(long, value_name = "FILE.csv")]
    draws: Option<PathBuf>,
    /// Let `--draws` have no say in the engine. The Python package asks so.
    #[arg(long, hide = true, requires = "draws")]
    if_sampled: bool,
    /// Print the plan that `auto` chose, with its reasons
    #[arg(long)]
    explain: bool,
    /// Put the quantiles of continuous marginals in the JSON too
    #[arg(long)]
    quantiles: bool,
}

/// The arguments that decide the answer, which a case file's `// run` line may give too.
#[derive(clap::Args, Clone)]
#[command(args_override_self = true)]
pub(super) struct Settings {
    /// What computes the answer
    #[arg(long, default_value = "auto", value_parser = super::choice::one_of(&Engine::ALL, |engine| engine.name()).map(|engine| *engine))]
    pub engine: Engine,
    /// Leave out the joint posterior
    #[arg(long)]
    marginals: bool,
    /// Use doubles in the exact engine, in place of fractions
    #[arg(long)]
    float: bool,
    /// Integrate by quadrature even where there is a closed form
    #[arg(long)]
    quadrature: bool,
    /// The most sweeps that `ep` may make
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    sweeps: Option<u32>,
    /// The draws that a sampler keeps over all chains
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    samples: Option<u32>,
    /// The chains that a sampler runs [default: 4]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    chains: Option<u16>,
    /// The draws with which each chain tunes itself
    #[arg(long, value_name = "N")]
    warm_up: Option<u32>,
    /// Decides the draws of a sampler
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Evaluate the whole program at each move of `mh`, to measure what its dependency graph saves
    #[arg(long, hide = true)]
    rerun: bool,
    #[command(flatten)]
    pub data: DataArguments,
    #[command(flatten)]
    query: QueryArguments,
}

impl Settings {
    pub fn options(&self) -> Options {
        let &Self { engine, marginals: marginals_only, float, quadrature, .. } = self;
        Options {
            engine,
            marginals_only,
            float,
            quadrature,
            sweeps: self.sweeps.map(|most| most as usize),
            samples: self.samples.map(|own| own as usize),
            chains: self.chains.map(usize::from),
            warm_up: self.warm_up.map(|own| own as usize),
            seed: self.seed,
            reruns: self.rerun,
            ..Options::default()
        }
    }

    /// `folder` is where relative paths start.
    pub fn model(&self, source: &Source, folder: &Path) -> Result<Model> {
        input::model(source, &self.data, &self.query, folder)
    }
}

/// Why a file that is to be written should not be.
fn misplaced_output(arguments: &Arguments) -> Option<String> {
    if arguments.plot.as_ref().is_some_and(|path| input::has_extension(path, &["png", "pdf", "jpg", "jpeg"]))
    {
        return Some("`--plot` writes SVG only: end the name in `.svg`".to_owned());
    }
    let place = |path: &Path| std::fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    let inputs = arguments.settings.data.values().map(Path::new).chain([&*arguments.file]);
    let mut taken: Vec<_> = inputs.filter(|path| path.is_file()).filter_map(place).collect();
    for path in arguments.plot.iter().chain(&arguments.draws).filter(|path| path.is_file() || !path.exists())
    {
        if place(path).is_some_and(|own| taken.contains(&own)) {
            return Some(format!(
                "{} is named twice, and would be overwritten: choose another name",
                path.display()
            ));
        }
        taken.extend(place(path));
    }
    None
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let mut options = arguments.settings.options();
    match options.engine {
        _ if arguments.draws.is_none() || arguments.if_sampled => {}
        Engine::Auto => options.needs_draws = true,
        Engine::Mh | Engine::Nuts => {}
        other => {
            return Ok(super::outcome::misuse(&format!(
                "`{other}` makes no draws: use `--engine mh` or `--engine nuts`, or leave out `--draws`"
            )));
        }
    }
    if let Some(problem) = misplaced_output(arguments) {
        return Ok(super::outcome::misuse(&problem));
    }
    let source = input::source(&arguments.file)?;
    let model = arguments.settings.model(&source, Path::new("")).map_err(Failure::within(&source))?;
    let bins = match arguments.plot {
        Some(_) => Some(plot::BINS),
        None => (arguments.quantiles || !(arguments.json || arguments.csv)).then_some(table::SKETCH_WIDTH),
    };
    let journal = arguments.explain.then(Journal::default);
    if let Some(journal) = journal.as_ref().filter(|_| options.engine != Engine::Auto) {
        journal.write(format!("Use `{}`, since `--engine` asks for it.", options.engine));
    }
    let answer = infer::evaluate(
        &model,
        &Options { bins, journal: journal.clone(), progress: output::late_progress(), ..options },
    );
    let plan = journal.map(|journal| journal.lines());
    let plan_text = plan.as_ref().map_or(String::new(), |lines| {
        lines.iter().map(|line| printable(line) + "\n").collect::<String>() + "\n"
    });
    if plan.is_some() && (answer.is_err() || arguments.csv) {
        output::message(plan_text.trim_end());
    }
    let answer = answer.map_err(Failure::within(&source))?;
    // The process is about to end, and freeing a large model piece by piece would only delay that.
    std::mem::forget(model);
    output::answer_is_ready();
    if let Some(path) = &arguments.plot {
        text::write_whole(path, plot::svg(&answer)?.as_bytes())?;
    }
    if let Some((path, draws)) = arguments.draws.as_ref().zip(answer.draws.as_ref()) {
        text::write_whole(path, results::draws(&answer, draws)?.as_bytes())?;
    }
    if arguments.json {
        output::answer(&json::answer(&answer, &source, plan.as_deref()))?;
    } else {
        output::warnings(&answer.warnings, &source);
        output::answer(&if arguments.csv {
            results::marginals(&answer)
        } else {
            plan_text + &table::answer(&answer, arguments.full)
        })?;
    }
    Ok(Status::Done)
}
