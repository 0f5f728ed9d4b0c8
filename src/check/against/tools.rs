//! WebPPL and ProbLog, which are run on converted programs.

use std::process::Command;
use std::time::Duration;

use super::process::{Ending, Scratch};
use super::program::Program;
use super::reply::{Claims, Reading, Reply};
use super::sheet::{Heard, Sheet};
use crate::base::name::excerpt;
use crate::base::{BaseType, Constant, Error, ErrorKind, Numbered, Rational, Result};
use crate::check::finding::{Finding, Kind, Script};
use crate::formats::export::{BEYOND_DOUBLES, Outline, problog, webppl};
use crate::infer::answer::Number;

/// ProbLog's probabilities keep all their digits down to about this logarithm.
const LEAST_LOGARITHM: f64 = -660.0;

fn refusal(kind: ErrorKind, reason: &str) -> Reply {
    Reply::Error(Some(kind), format!("{}: {reason}", kind.name()))
}

/// `read` makes a sheet of the output. An error may come with any exit code, and an answer only with 0.
pub(super) fn hear(ending: &Ending, allowed: Duration, read: impl FnOnce(&str) -> Reading<Sheet>) -> Heard {
    let Ending::Exited { status, out, .. } = ending else { return Err(ending.finding(allowed)) };
    match read(out) {
        sheet if status.success() => sheet.map_err(|problem| Finding::new(Kind::Malformed, problem)),
        Ok(sheet) if sheet.is_error() && status.code().is_some_and(|code| code < 128) => Ok(sheet),
        _ => Err(ending.finding(allowed)),
    }
}

/// The lines `problog_result(outcome(…), p).` and `problog_result(scale(…), 1.0).`
fn read_problog(output: &str, program: &Program, outline: &Outline) -> Reading<Reply> {
    let (locations, mut rows, mut ln_scale) = (outline.result.locations(), Vec::new(), 0.0);
    for line in output.lines() {
        let unreadable = || format!("ProbLog prints `{}`", excerpt(line));
        let inside =
            line.strip_prefix("problog_result(").and_then(|own| own.strip_suffix(").")?.rsplit_once(", "));
        let (term, mass) =
            inside.and_then(|(term, mass)| Some((term, mass.parse::<f64>().ok()?))).ok_or_else(unreadable)?;
        let (predicate, arguments) = term.split_once('(').unwrap_or((term, ""));
        let arguments: Vec<_> = arguments.split(',').map(|own| own.replace(['(', ')', ' '], "")).collect();
        let scalar = |(location, text): (&crate::imp::syntax::Loc, &String)| match program.imp.interface.types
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
    // Its sum may be 0 because it has underflowed, which only the true evidence can tell.
    if program
        .truth
        .as_ref()
        .is_ok_and(|truth| truth.log_evidence.is_some_and(|ln| ln - ln_scale < LEAST_LOGARITHM))
    {
        return Ok(refusal(ErrorKind::Limit, "the evidence is below the range of doubles"));
    }
    rows.retain(|(_, mass)| *mass != 0.0);
    let posterior =
        rows.into_iter().map(|(value, mass)| (value, Number::approximate(mass / total))).collect();
    Ok(Reply::Answer(Claims {
        posterior: Some(posterior),
        log_evidence: Some(total.ln() + ln_scale),
        ..Claims::default()
    }))
}

fn run(
    tool: &str,
    (file, text): (&str, &str),
    flags: &[&str],
    installer: &str,
    allowed: Duration,
) -> Result<Ending> {
    let (scratch, mut command) = (Scratch::new()?, Command::new(tool));
    command.arg(scratch.write(file, text)?).args(flags);
    scratch.run(command, None, allowed).map_err(|cause| {
        Error::new(ErrorKind::Io, format!("cannot run `{tool}`: {cause}"))
            .help(format!("install it with `{installer} {tool}`, and put it on the PATH"))
    })
}

/// Our own runtime giving up is no fault of the tool.
fn with_script(heard: Heard, extension: &str, comment: &str, text: String) -> Heard {
    let script = Some(Script { extension: extension.to_owned(), comment: comment.to_owned(), text });
    match heard {
        Err(finding) if finding.message.contains(BEYOND_DOUBLES) => {
            Ok(refusal(ErrorKind::Limit, BEYOND_DOUBLES).into())
        }
        Err(finding) => Err(Finding { script: script.map(Box::new), ..finding }),
        Ok(sheet) => Ok(Sheet { script, ..sheet }),
    }
}

fn outline(program: &Program) -> &Outline {
    program.outline.as_ref().expect("a program for a tool has an outline")
}

pub(super) fn ask_problog(program: &Program, allowed: Duration) -> Result<Heard> {
    let text = problog::unconditioned(outline(program));
    let ending = run("problog", ("program.pl", &text), &["--format", "prolog"], "pip install", allowed)?;
    let heard =
        hear(&ending, allowed, |output| read_problog(output, program, outline(program)).map(Sheet::from));
    Ok(with_script(heard, "pl", "%", problog::program(outline(program))))
}

/// WebPPL takes seconds to start, so one run answers many programs. A program at which it stops is run again alone.
pub(super) fn ask_webppl(programs: &[&Program], method: &str, allowed: Duration) -> Result<Vec<Heard>> {
    let mut all = Vec::new();
    let mut is_alone = false;
    while let waiting @ [first, ..] = &programs[all.len()..] {
        let batch = if is_alone { &waiting[..1] } else { waiting };
        let outlines: Vec<_> = batch.iter().map(|program| outline(program)).collect();
        let text = webppl::batch(&outlines, method);
        let ending =
            run("webppl", ("program.wppl", &text), &["--random-seed", "1"], "npm install -g", allowed)?;
        // Its methods print remarks of their own.
        let out = if let Ending::Exited { out, .. } = &ending { out } else { "" };
        let replies = out.lines().filter(|line| line.starts_with('{')).zip(batch);
        let read = |(line, program): (_, &&Program)| {
            Sheet::read(line, program).map_err(|problem| Finding::new(Kind::Malformed, problem))
        };
        let mut heard: Vec<_> = replies.map(read).collect();
        if heard.is_empty() && batch.len() == 1 {
            heard.push(hear(&ending, allowed, |_| Sheet::read("", first)));
        }
        is_alone = heard.len() < batch.len();
        let scripts = outlines.iter().map(|outline| webppl::batch(&[outline], method));
        all.extend(
            heard.into_iter().zip(scripts).map(|(heard, text)| with_script(heard, "wppl", "//", text)),
        );
    }
    Ok(all)
}
