//! The `fundenote` command: arguments and printing, a file for each subcommand.

mod allocator;
mod check;
mod convert;
mod digits;
mod equiv;
mod eval;
mod guard;
mod input;
mod output;
mod report;
mod show;
mod table;
mod test;

use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};

pub use allocator::Allocator;

use crate::base::{Error, ErrorKind, Source, stack};
use crate::formats::{json, message};

/// Says what a probabilistic program means, and checks other implementations against it.
#[derive(Parser)]
#[command(name = "fundenote", version, arg_required_else_help = true)]
#[command(after_help = "Examples:\n  fundenote eval model.fun\n  fundenote test corpus\n  \
                        fundenote check --random 500 --against './adapter {}'\n\nEach command has its own --help.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    limits: guard::Limits,
}

#[derive(Subcommand)]
enum Command {
    Eval(eval::Arguments),
    Test(test::Arguments),
    Check(check::Arguments),
    Equiv(equiv::Arguments),
    Show(show::Arguments),
    Convert(convert::Arguments),
    /// Print the script with which a shell completes this command's arguments
    #[command(after_help = "Examples:\n  source <(fundenote completions bash)\n  \
                            fundenote completions fish > ~/.config/fish/completions/fundenote.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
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

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "fundenote", &mut script);
    output::answer(&String::from_utf8_lossy(&script))?;
    Ok(Status::Done)
}

/// Runs the command named by the process's arguments.
pub fn main() -> ExitCode {
    let Arguments { command, mut limits } = Arguments::parse();
    let (as_json, timeout_of_each_run) = match &command {
        Command::Eval(arguments) => (arguments.json, None),
        Command::Check(arguments) => {
            (arguments.json, limits.timeout.take_if(|_| arguments.against.is_some()))
        }
        Command::Equiv(arguments) => (arguments.json, None),
        _ => (false, None),
    };
    guard::start(limits, as_json);
    let outcome = stack::with_room(|| match &command {
        Command::Eval(arguments) => eval::run(arguments),
        Command::Test(arguments) => test::run(arguments),
        Command::Check(arguments) => check::run(arguments, timeout_of_each_run),
        Command::Equiv(arguments) => equiv::run(arguments),
        Command::Convert(arguments) => convert::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Completions { shell } => completions(*shell),
    });
    guard::answer_is_ready();
    ExitCode::from(outcome.unwrap_or_else(|failure| failure.report(as_json)) as u8)
}
