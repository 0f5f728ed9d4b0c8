//! The implementations that can be asked: any command, and WebPPL and ProbLog by way of a converted program.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use super::process::{Ending, Scratch, shell};
use super::question::Question;
use super::reply::{Claims, Reply};
use crate::base::limits::REPLY_BYTES;
use crate::base::name::excerpt;
use crate::base::{BaseType, Constant, Error, ErrorKind, Numbered, Rational, Result};
use crate::check::finding::{Finding, Kind};
use crate::formats::export::{Outline, problog, webppl};
use crate::infer::answer::Number;

/// The shell's exit codes for a command that it cannot run, or cannot find.
const NOT_RUN: [i32; 2] = [126, 127];

#[derive(Clone)]
pub(crate) enum Rival {
    Command(String),
    WebPpl,
    ProbLog,
}

/// A reply, or what came in place of one.
pub(super) type Heard = Result<Reply, Finding>;

impl From<&str> for Rival {
    fn from(text: &str) -> Self {
        match text.trim().to_lowercase().as_str() {
            "webppl" => Self::WebPpl,
            "problog" => Self::ProbLog,
            _ => Self::Command(text.to_owned()),
        }
    }
}

fn last_line(text: &str) -> Option<&str> {
    text.lines().map(str::trim).rfind(|line| !line.is_empty())
}

/// `read` makes a reply of the output. An error may come with any exit code, and an answer only with 0.
fn hear(ending: Ending, allowed: Duration, read: impl FnOnce(&str) -> Result<Reply, String>) -> Heard {
    match ending {
        Ending::TimedOut => {
            Err(Finding::new(Kind::Timeout, format!("it does not end within {} s", allowed.as_secs_f64())))
        }
        Ending::Flooded => {
            Err(Finding::new(Kind::Malformed, format!("it prints more than {} MiB", REPLY_BYTES >> 20)))
        }
        Ending::Exited { status, out, err } => match read(&out) {
            reply if status.success() => reply.map_err(|problem| Finding::new(Kind::Malformed, problem)),
            Ok(error @ Reply::Error(..)) if status.code().is_some_and(|code| code < 128) => Ok(error),
            _ => {
                let mentions_error =
                    |line: &&str| line.to_lowercase().contains("error") || line.contains("panicked");
                let words = err
                    .lines()
                    .chain(out.lines())
                    .rfind(mentions_error)
                    .or(last_line(&err))
                    .or(last_line(&out));
                let words: String = words
                    .map_or(String::new(), |line| format!(": {}", line.trim()))
                    .chars()
                    .take(300)
                    .collect();
                Err(Finding::new(Kind::Crash, format!("it ends with {status}{words}")))
            }
        },
    }
}

/// The lines `problog_result(outcome(…), p).` and `problog_result(scale(…), 1.0).`
fn read_problog(output: &str, question: &Question, outline: &Outline) -> Result<Reply, String> {
    let (locations, mut rows, mut ln_scale) = (outline.result.locations(), Vec::new(), 0.0);
    for line in output.lines() {
        let unreadable = || format!("ProbLog prints `{}`", excerpt(line));
        let inside =
            line.strip_prefix("problog_result(").and_then(|own| own.strip_suffix(").")?.rsplit_once(", "));
        let (term, mass) =
            inside.and_then(|(term, mass)| Some((term, mass.parse::<f64>().ok()?))).ok_or_else(unreadable)?;
        let (predicate, arguments) = term.split_once('(').unwrap_or((term, ""));
        let arguments: Vec<_> = arguments.split(',').map(|own| own.replace(['(', ')', ' '], "")).collect();
        let scalar =
            |(location, text): (&crate::imp::syntax::Loc, &String)| match question.imp.interface.types
                [location.index()]
            {
                BaseType::Bool => text.parse::<bool>().ok().map(Constant::from),
                BaseType::Int => text.parse().ok().map(Constant::Int),
                BaseType::Real => text.parse().ok().map(Constant::Real),
            };
        match (predicate, &arguments[..]) {
            // With no solution, the query itself is printed.
            _ if mass == 0.0 && (locations.is_empty() || term.contains('X')) => {}
            ("scale", [_, bound]) => ln_scale += bound.parse::<Rational>().map_err(|_| unreadable())?.ln(),
            ("outcome", _) if arguments.len() >= locations.len() => {
                let scalars: Vec<_> = locations
                    .iter()
                    .zip(&arguments)
                    .map(scalar)
                    .collect::<Option<_>>()
                    .ok_or_else(unreadable)?;
                let lookup = |location| {
                    scalars[locations.iter().position(|own| *own == location).expect("it is in the result")]
                        .clone()
                };
                rows.push((outline.result.read(&lookup).map_err(|_| unreadable())?, mass));
            }
            _ => return Err(unreadable()),
        }
    }
    let total: f64 = rows.iter().map(|(_, mass)| mass).sum();
    if !rows.is_empty() && total < f64::MIN_POSITIVE / f64::EPSILON {
        return Ok(Reply::Error(
            Some(ErrorKind::Limit),
            "the evidence is below the range of doubles".to_owned(),
        ));
    }
    let posterior =
        rows.into_iter().map(|(value, mass)| (value, Number::approximate(mass / total))).collect();
    Ok(Reply::Answer(Claims {
        posterior: Some(posterior),
        log_evidence: Some(total.ln() + ln_scale),
        ..Claims::default()
    }))
}

impl Rival {
    /// How many programs it is best given at once.
    pub(super) fn batch(&self) -> usize {
        if matches!(self, Self::WebPpl) { 16 } else { 1 }
    }

    pub fn default_timeout(&self) -> Duration {
        Duration::from_secs(if matches!(self, Self::Command(_)) { 10 } else { 120 })
    }

    pub(super) fn needs_conversion(&self) -> bool {
        !matches!(self, Self::Command(_))
    }

    fn run_tool(&self, text: &str, allowed: Duration) -> Result<Ending> {
        let (tool, file, flags, installer) = match self {
            Self::WebPpl => ("webppl", "program.wppl", &[][..], "npm install -g"),
            _ => ("problog", "program.pl", &["--format", "prolog"][..], "pip install"),
        };
        let (scratch, mut command) = (Scratch::new()?, Command::new(tool));
        command.arg(scratch.write(file, text)?).args(flags);
        scratch.run(command, None, allowed).map_err(|cause| {
            Error::new(ErrorKind::Io, format!("cannot run `{tool}`: {cause}"))
                .help(format!("install it with `{installer} {tool}`, and put it on the PATH"))
        })
    }

    fn run_command(template: &str, question: &Question, allowed: Duration) -> Result<Ending> {
        let scratch = Scratch::new()?;
        let path =
            question.path.clone().map_or_else(|| scratch.write("program.fun", question.source.text()), Ok)?;
        let input: Option<&Path> = Some(&*path).filter(|_| !template.contains("{}"));
        let unrunnable = |why: &str| {
            Error::new(ErrorKind::Io, format!("cannot run `{template}`: {why}"))
                .help("give `--against` a command such as './adapter {}', or `webppl` or `problog`")
        };
        match scratch
            .run(shell(template, &path), input, allowed)
            .map_err(|cause| unrunnable(&cause.to_string()))?
        {
            Ending::Exited { status, err, .. }
                if status.code().is_some_and(|code| NOT_RUN.contains(&code)) =>
            {
                Err(unrunnable(last_line(&err).unwrap_or("it is not found")))
            }
            ending => Ok(ending),
        }
    }

    fn ask_one(&self, question: &Question, allowed: Duration) -> Result<Heard> {
        let as_json = |output: &str| Reply::read(output, &question.imp.interface.result_type);
        Ok(match (self, &question.outline) {
            (Self::Command(template), _) => {
                hear(Self::run_command(template, question, allowed)?, allowed, as_json)
            }
            (Self::WebPpl, Some(outline)) => {
                hear(self.run_tool(&webppl::program(outline), allowed)?, allowed, as_json)
            }
            (Self::ProbLog, Some(outline)) => {
                hear(self.run_tool(&problog::unconditioned(outline), allowed)?, allowed, |output| {
                    read_problog(output, question, outline)
                })
            }
            (_, None) => unreachable!("a question for a tool has an outline"),
        })
    }

    /// An error means that it cannot be run at all.
    pub(super) fn ask(&self, questions: &[&Question], allowed: Duration) -> Result<Vec<Heard>> {
        if let (Self::WebPpl, [_, _, ..]) = (self, questions) {
            let outlines: Vec<_> =
                questions.iter().filter_map(|question| question.outline.as_ref()).collect();
            if let Ending::Exited { status, out, .. } = self.run_tool(&webppl::batch(&outlines), allowed)?
                && status.success()
                && out.lines().count() == questions.len()
            {
                let read = |(line, question): (_, &&Question)| {
                    Reply::read(line, &question.imp.interface.result_type)
                        .map_err(|problem| Finding::new(Kind::Malformed, problem))
                };
                return Ok(out.lines().zip(questions).map(read).collect());
            }
            let (first, second) = questions.split_at(questions.len() / 2);
            return Ok(self.ask(first, allowed)?.into_iter().chain(self.ask(second, allowed)?).collect());
        }
        questions.iter().map(|question| self.ask_one(question, allowed)).collect()
    }
}
