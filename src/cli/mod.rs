//! The `fundenote` command: arguments and printing, a file for each subcommand.

mod check;
mod convert;
mod equiv;
mod eval;
mod input;
mod output;
mod report;
mod show;
mod table;
mod test;

use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};

use crate::base::{Error, ErrorKind, Source, stack};
use crate::formats::{json, message};

/// Says what a probabilistic program means, and checks other implementations against it.
#[derive(Parser)]
#[command(name = "fundenote", version, arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Eval(eval::Arguments),
    Test(test::Arguments),
    Check(check::Arguments),
    Equiv(equiv::Arguments),
    Show(show::Arguments),
    Convert(convert::Arguments),
}

/// How a command ended, as its exit code. Of several endings, the greatest is reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    Difference = 1,
    BadInput = 2,
    NoAnswer = 3,
}

/// An error, with the source that its place refers to.
struct Failure {
    error: Error,
    source: Option<Box<Source>>,
}

type Outcome<T = Status> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, source: None }
    }
}

impl Failure {
    fn within(source: &Source) -> impl Fn(Error) -> Self {
        |error| Self { error, source: Some(Box::new(source.clone())) }
    }

    fn status(&self) -> Status {
        match self.error.kind() {
            ErrorKind::Io | ErrorKind::Syntax | ErrorKind::Type | ErrorKind::Data => Status::BadInput,
            _ => Status::NoAnswer,
        }
    }

    fn report(&self, as_json: bool) -> Status {
        let source = self.source.as_deref();
        if !as_json || output::result(&json::error(&self.error, source)).is_err() {
            output::message(&message::error(&self.error, source, output::messages_have_colour()));
        }
        self.status()
    }
}

/// Parses the name of one of the options.
fn one_of<T: Sync>(
    options: &'static [T],
    name: fn(&T) -> &'static str,
) -> impl TypedValueParser<Value = &'static T> {
    PossibleValuesParser::new(options.iter().map(name)).map(move |chosen| {
        options.iter().find(|option| name(option) == chosen).expect("one of the possible values")
    })
}

/// Reports arguments that do not go together, as clap reports those that it can judge itself.
fn misuse(problem: &str) -> Status {
    output::message(&format!("error: {problem}"));
    Status::BadInput
}

/// Runs the command named by the process's arguments.
pub fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let (outcome, as_json) = stack::with_room(|| match &command {
        Command::Eval(arguments) => (eval::run(arguments), arguments.json),
        Command::Test(arguments) => (test::run(arguments), false),
        Command::Check(arguments) => (check::run(arguments), arguments.json),
        Command::Equiv(arguments) => (equiv::run(arguments), arguments.json),
        Command::Convert(arguments) => (convert::run(arguments), false),
        Command::Show(arguments) => (show::run(arguments), false),
    });
    ExitCode::from(outcome.unwrap_or_else(|failure| failure.report(as_json)) as u8)
}
