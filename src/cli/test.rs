//! `fundenote test`

use std::path::{Path, PathBuf};

use clap::Parser;
use rayon::prelude::*;

use super::eval::Settings;
use super::outcome::{Failure, Outcome, Status};
use super::{input, output};
use crate::base::{Error, ErrorKind, Result, Source, stack};
use crate::check::case::{self, Case};
use crate::formats::message::{self, printable};
use crate::formats::text;
use crate::infer::answer::Answer;
use crate::infer::{self, Engine, Model, Options};

/// Run case files against their `// expect` lines, in every semantics that applies
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fundenote test corpus\n  fundenote test --bless corpus/puzzles/new.fun")]
pub(super) struct Arguments {
    /// Case files, or folders to search for them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Write the `// expect` lines of each case that has none
    #[arg(long)]
    bless: bool,
}

/// What became of one case.
#[derive(Default)]
struct Verdict {
    differences: Vec<String>,
    /// Each engine that declined, with its reason.
    skips: Vec<String>,
    /// What `--bless` recorded, if that is an error.
    blessed_error: Option<Error>,
    is_blessed: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let files = input::programs_under(&arguments.paths)?;
    let with_warnings = |file: &PathBuf| {
        let mut warnings = Vec::new();
        (test(file, arguments.bless, &mut warnings), warnings)
    };
    let verdicts: Vec<_> = stack::on_all_cores(|| files.par_iter().map(with_warnings).collect());
    let (mut status, mut failed) = (Status::Done, 0);
    for (file, (verdict, warnings)) in files.iter().zip(verdicts) {
        let (word, case_status) = match &verdict {
            Ok(verdict) if !verdict.differences.is_empty() => ("FAILED", Status::Difference),
            Ok(verdict) => (if verdict.is_blessed { "blessed" } else { "ok" }, Status::Done),
            Err(failure) => ("FAILED", failure.status()),
        };
        output::result(&printable(&format!("{word:7} {}", file.display())))?;
        warnings.iter().for_each(|warning| output::message(warning));
        match verdict {
            Ok(Verdict { differences, skips, blessed_error, .. }) => {
                let recorded = blessed_error.map(|error| {
                    format!("recorded the error `{}`: {}", error.kind().name(), error.note.message)
                });
                differences
                    .iter()
                    .chain(&recorded)
                    .chain(&skips)
                    .try_for_each(|line| output::result(&format!("        {}", printable(line))))?;
            }
            Err(failure) => drop(failure.report(false)),
        }
        (status, failed) = (status.max(case_status), failed + usize::from(case_status != Status::Done));
    }
    output::result(&format!("\n{} of {} cases hold", files.len() - failed, files.len()))?;
    Ok(status)
}

/// The warnings about a case's directives, as they are shown.
pub(super) fn slips(case: &Case, source: &Source) -> Vec<String> {
    case.slips.iter().map(|slip| message::slip(slip, source, output::messages_have_colour())).collect()
}

fn parse_arguments(words: &[String]) -> Result<Settings, clap::Error> {
    /// The flags that only change how `eval` prints, or when it gives up, have no bearing on a case.
    #[derive(Parser)]
    #[command(no_binary_name = true, args_override_self = true)]
    struct Line {
        #[command(flatten)]
        settings: Settings,
        #[command(flatten)]
        _limits: super::guard::Limits,
    }
    let words =
        words.iter().filter(|word| !["--json", "--full", "--csv", "--quantiles"].contains(&word.as_str()));
    Line::try_parse_from(words).map(|line| line.settings)
}

pub(super) fn are_arguments(words: &[String]) -> bool {
    parse_arguments(words).is_ok()
}

pub(super) fn settings(case: &Case) -> Result<Settings> {
    parse_arguments(&case.arguments).map_err(|problem| {
        let text = problem.to_string();
        let first_line = text.lines().next().unwrap_or("").trim_start_matches("error: ");
        Error::syntax(case.arguments_span, first_line).help("`fundenote eval --help` lists the arguments")
    })
}

fn test(file: &Path, may_bless: bool, warnings: &mut Vec<String>) -> Outcome<Verdict> {
    let source = input::source(file)?;
    let mut case = Case::parse(&source, &are_arguments).map_err(Failure::within(&source))?;
    *warnings = slips(&case, &source);
    let settings = settings(&case).map_err(Failure::within(&source))?;
    if !case.has_expectations() && !may_bless {
        let difference = "it has no `// expect` line: write some, or let `--bless` write them".to_owned();
        return Ok(Verdict { differences: vec![difference], ..Verdict::default() });
    }
    let program = settings.model(&source, file.parent().unwrap_or(Path::new("")));
    let evaluate = |engine| {
        infer::evaluate(program.as_ref().map_err(Error::clone)?, &Options { engine, ..settings.options() })
    };
    let outcome = evaluate(settings.engine);
    let new_lines = (!case.has_expectations()).then(|| blessing(&outcome, &settings, &source)).transpose()?;
    if let Some(lines) = &new_lines {
        case = Case::of_lines(lines)?;
    }
    let mut verdict = Verdict { differences: case.differences(&outcome, &source), ..Verdict::default() };
    if settings.engine == Engine::Auto
        && program.is_ok()
        && !outcome
            .as_ref()
            .map_or_else(|error| error.kind().is_refusal(), |answer| answer.engine.approximates())
    {
        let already_run = outcome.as_ref().map_or(Engine::Auto, |answer| answer.engine);
        for engine in Engine::ALL
            .into_iter()
            .filter(|engine| ![Engine::Auto, already_run].contains(engine) && !engine.approximates())
        {
            match evaluate(engine) {
                Err(error) if error.kind().is_refusal() => {
                    verdict.skips.push(format!("skipped {engine}: {}", error.note.message))
                }
                other => verdict
                    .differences
                    .extend(case.differences(&other, &source).iter().map(|line| format!("{engine}: {line}"))),
            }
        }
    }
    if let Some(lines) = new_lines.filter(|_| verdict.differences.is_empty()) {
        text::write_whole(file, &text::with_lines_added(&text::read_bytes(file)?, &lines, source.name())?)?;
        (verdict.is_blessed, verdict.blessed_error) = (true, outcome.err());
    }
    Ok(verdict)
}

/// A missing file, a missing value or an engine's refusal says nothing about the program, so it is not recorded.
fn blessing(outcome: &Result<Answer>, settings: &Settings, source: &Source) -> Outcome<Vec<String>> {
    let lacks_data = || {
        Model::declarations(source).is_ok_and(|all| all.iter().any(|input| !settings.data.binds(&input.name)))
    };
    match outcome {
        Err(error) if error.kind() == ErrorKind::Data && lacks_data() => {
            let help =
                "nothing is recorded until a line `// run --data NAME=VALUE` gives each `data` its value";
            Err(Failure::within(source)(error.clone().help(help)))
        }
        Err(error) if error.kind().is_refusal() || error.kind() == ErrorKind::Io => {
            Err(Failure::within(source)(error.clone()))
        }
        Ok(answer) if answer.engine.approximates() && settings.engine == Engine::Auto => {
            let message = format!("only `{}` answers this case, and it approximates", answer.engine);
            Err(Error::new(ErrorKind::Unsupported, message)
                .help(format!(
                    "derive the answer, or ask for that engine with `// run --engine {}`",
                    answer.engine
                ))
                .into())
        }
        _ => Ok(case::expectation_lines(outcome, source)),
    }
}
