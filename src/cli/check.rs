//! `fundenote check`

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rayon::prelude::*;

use super::input::{self, DataArguments};
use super::outcome::{Failure, Outcome, Status};
use super::{output, report, table};
use crate::base::{Error, shutdown, stack};
use crate::check::against::{Examiner, Function, Rival, Standard, systems};
use crate::check::campaign::{Campaign, Findings, Shard, Trial};
use crate::check::case::Case;
use crate::check::mutants::{MUTANTS, Mutant};
use crate::check::report::{Counterexample, Report};
use crate::check::{Fragment, Verdict};
use crate::formats::text;
use crate::infer::Model;
use crate::infer::model::is_imp;

const EXAMPLES: &str = "Examples:\n  fundenote check model.fun\n  fundenote check --random 10000 --seed 7 --save found\n  \
                        fundenote check --random 2000 --mutant call-by-name\n  \
                        fundenote check --random 500 --against './adapter {}' --save found\n  \
                        fundenote check --random 500 --against pymc --save found";
const DEFAULT_TOLERANCE: f64 = 1e-9;

/// Hold the semantics against each other, on given or on random programs
#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("programs").required(true).args(["files", "random", "list_mutants"])))]
#[command(after_help = format!("Systems for --against:\n{}\n{EXAMPLES}", systems::listing()))]
pub(super) struct Arguments {
    /// Programs, or folders to search for them
    files: Vec<PathBuf>,
    /// Check this many generated programs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    random: Option<u64>,
    /// Decides the programs, and the measures on their free variables
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Which constructs to generate [default: discrete, or what suits the system or the mutant]
    #[arg(long, conflicts_with = "files", value_parser = super::choice::one_of(&Fragment::ALL, |fragment| fragment.name()))]
    fragment: Option<&'static Fragment>,
    /// About how many statements a generated program has
    #[arg(long, value_name = "K", default_value_t = 8, conflicts_with = "files", value_parser = clap::value_parser!(u16).range(1..=200))]
    size: u16,
    /// Check only the Ith of N equal shares, with I from 1 to N
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: Shard,
    /// Put a known fault in, to see it caught
    #[arg(long, value_name = "NAME", hide_possible_values = true, value_parser = super::choice::one_of(MUTANTS, |mutant| mutant.name))]
    mutant: Option<&'static Mutant>,
    /// List the faults that --mutant can put in
    #[arg(long)]
    list_mutants: bool,
    /// Check another implementation in place of our own: a command in which {} is a program's path, or a system listed below
    #[arg(long, value_name = "CMD", conflicts_with_all = ["mutant", "list_mutants"], value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub against: Option<String>,
    /// Start the command once for each core, and send it a line of JSON for each program
    #[arg(long, requires = "against")]
    serve: bool,
    /// Exit with 3 if fewer programs than this were compared
    #[arg(long, value_name = "N", conflicts_with = "list_mutants")]
    at_least: Option<u64>,
    /// How far its doubles may be off [default: 1e-9, or what suits the system]
    #[arg(long, value_name = "ERROR", requires = "against", value_parser = share)]
    tolerance: Option<f64>,
    /// If it samples, the most probability of a false finding in the whole run
    #[arg(long, value_name = "RATE", default_value = "0.001", requires = "against", value_parser = share)]
    false_alarms: f64,
    /// Write each counterexample to this folder as a case file
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    #[command(flatten)]
    data: DataArguments,
    /// Print JSON, for errors too
    #[arg(long)]
    pub json: bool,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.trim().parse::<u64>().ok()?, count.trim().parse().ok()?)));
    let (index, count) = numbers
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("write I/N with I from 1 to N, such as 1/4")?;
    Ok(Shard { index: index - 1, count })
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|own| 0.0 < *own && *own < 1.0)
        .ok_or("write a number between 0 and 1, such as 1e-6")
}

/// `timeout` is for each run of another implementation.
pub(super) fn run(arguments: &Arguments, timeout: Option<Duration>, function: Option<Function>) -> Outcome {
    if arguments.list_mutants {
        let rows: Vec<_> = MUTANTS
            .iter()
            .map(|mutant| vec![mutant.name.to_owned(), mutant.description.to_owned()])
            .collect();
        output::result(&table::aligned(&rows))?;
        return Ok(Status::Done);
    }
    if arguments.random.is_some() && !arguments.data.read(Path::new(""))?.is_empty() {
        return Ok(super::outcome::misuse(
            "`--data` is for given programs: generated ones get random values",
        ));
    }
    if let Some(file) = arguments.save.as_ref().filter(|path| path.is_file()) {
        return Ok(super::outcome::misuse(&format!(
            "`--save` takes a folder, and {} is a file",
            file.display()
        )));
    }
    let system = match arguments.against.as_deref().and_then(systems::named).transpose() {
        Ok(system) => system,
        Err(problem) => return Ok(super::outcome::misuse(&problem)),
    };
    let rival = match (function, system, &arguments.against) {
        (Some(function), ..) => Some(Rival::Function(function)),
        (_, Some((system, method)), _) => Some(Rival::of_system(system, method)?),
        (.., Some(command)) if arguments.serve && command.contains("{}") => {
            return Ok(super::outcome::misuse(
                "with `--serve` the programs come on standard input: leave out `{}`",
            ));
        }
        (.., command) => command.as_ref().map(|command| Rival::of_command(command, arguments.serve)),
    };
    let tolerance =
        arguments.tolerance.or(system.map(|(system, _)| system.tolerance)).unwrap_or(DEFAULT_TOLERANCE);
    let examiner = rival.map(|rival| Examiner {
        timeout: timeout.unwrap_or(rival.default_timeout()),
        standard: Standard { tolerance, false_alarms: arguments.false_alarms },
        rival,
    });
    let fragment = arguments.fragment.copied().or(system.map(|(system, _)| system.fragment));
    let found = match arguments.random {
        Some(programs) => generated(programs, fragment, examiner, arguments)?,
        None => given(examiner, arguments)?,
    };
    // Files come first, so that they are there even if the output is not read.
    output::answer_is_ready();
    let saved = arguments.save.iter().try_for_each(|folder| {
        found.counterexamples.iter().try_for_each(|counterexample| save(counterexample, folder))
    });
    output::answer(&if arguments.json {
        report::json(&found)
    } else {
        report::text(&found, arguments.random.is_some())
    })?;
    if found.programs > 0 && found.checks.values().all(|tally| tally.passed + tally.failed == 0) {
        output::message("warning: every program was skipped, so nothing was checked");
    }
    saved?;
    if let Some(least) = arguments.at_least.filter(|least| found.compared < *least) {
        output::message(&format!(
            "error: `--at-least` asks for {least} programs, and {} were compared",
            found.compared
        ));
        return Ok(Status::NoAnswer);
    }
    Ok(if found.has_failure() { Status::Difference } else { Status::Done })
}

fn generated(
    programs: u64,
    fragment: Option<Fragment>,
    examiner: Option<Examiner>,
    arguments: &Arguments,
) -> Outcome<Report> {
    let &Arguments { seed, shard, mutant, .. } = arguments;
    shutdown::offer_to_stop();
    let fragment = fragment.or(mutant.map(|mutant| mutant.fragment)).unwrap_or_default();
    let campaign = Campaign {
        programs,
        seed,
        fragment,
        size: arguments.size.into(),
        shard,
        fault: mutant.map(|mutant| mutant.fault),
    };
    let progress = output::progress(campaign.share(), "programs");
    let trials = (0..campaign.share()).map(|position| campaign.trial(position));
    Ok(match examiner {
        Some(examiner) => examiner.run(trials, programs, &|done| progress.set_position(done))?,
        None => campaign.run(&|| progress.inc(1)),
    })
}

/// The file with its data, and with its expectations if it is a case.
fn trial(file: &Path, arguments: &Arguments) -> Outcome<(Trial, Case)> {
    let source = input::program_source(file)?;
    let case =
        Case::parse_leniently(&source, &super::test::are_arguments).map_err(Failure::within(&source))?;
    super::test::slips(&case, &source).iter().for_each(|slip| output::message(slip));
    let stated = super::test::settings(&case)
        .and_then(|settings| settings.data.read(file.parent().unwrap_or(Path::new(""))));
    let data = stated.map_err(Failure::within(&source))?.overridden_by(arguments.data.read(Path::new(""))?);
    Ok((Trial::given(source, data, arguments.seed), case))
}

/// A program that does not compile is bad input, unless it is a case that says so.
fn unless_expected(error: Error, trial: &Trial, case: &Case) -> Outcome<()> {
    let is_expected =
        case.has_expectations() && case.differences(&Err(error.clone()), &trial.source).is_empty();
    if is_expected { Ok(()) } else { Err(Failure::within(&trial.source)(error)) }
}

fn given(examiner: Option<Examiner>, arguments: &Arguments) -> Outcome<Report> {
    let (Shard { index, count }, fault) = (arguments.shard, arguments.mutant.map(|mutant| mutant.fault));
    let all = input::programs_under(&arguments.files)?;
    let files: Vec<_> = all.iter().skip(index as usize).step_by(count as usize).collect();
    let progress = output::progress(files.len() as u64, "programs");
    if let Some(examiner) = examiner {
        let compiled = |file: &PathBuf| {
            let (trial, case) = trial(file, arguments)?;
            Model::compile(&trial.source, &trial.data)
                .map(drop)
                .or_else(|error| unless_expected(error, &trial, &case))
                .map(|()| trial)
        };
        let trials = files.into_iter().map(compiled).collect::<Outcome<Vec<_>>>()?;
        shutdown::offer_to_stop();
        return Ok(examiner.run(trials.into_iter(), all.len() as u64, &|done| progress.set_position(done))?);
    }
    let check = |file: &PathBuf| -> Outcome<(Trial, Findings)> {
        let (trial, case) = trial(file, arguments)?;
        let skipped =
            |()| Findings::uniform(&Verdict::Skipped("it is a case that expects not to compile".to_owned()));
        let findings =
            trial.run(fault).or_else(|error| unless_expected(error, &trial, &case).map(skipped))?;
        progress.inc(1);
        Ok((trial, findings))
    };
    let mut report = Report::default();
    for outcome in stack::on_all_cores(|| files.into_par_iter().map(check).collect::<Vec<_>>()) {
        let (trial, findings) = outcome?;
        report.record(&trial, findings, fault);
    }
    Ok(report)
}

/// The name comes from the text, so that runs and shards that share a folder never overwrite each other.
fn save(counterexample: &Counterexample, folder: &Path) -> Outcome<()> {
    std::fs::create_dir_all(folder).map_err(|cause| text::io_error("create", folder, &cause))?;
    let (case, extension) =
        (counterexample.case_file(), if is_imp(&counterexample.source) { "imp" } else { "fun" });
    let path = folder.join(format!(
        "{}-{:012x}.{extension}",
        counterexample.kind.map_or(counterexample.check.to_owned(), |kind| format!(
            "{}-{}",
            counterexample.check,
            kind.name()
        )),
        rustc_hash::FxBuildHasher.hash_one(&case) >> 16
    ));
    let script = counterexample.script_file().map(|(extension, text)| (path.with_extension(extension), text));
    for (path, text) in [(path, case)].into_iter().chain(script) {
        text::write_whole(&path, text.as_bytes())?;
        output::message(&format!("saved {}", path.display()));
    }
    Ok(())
}
