//! The `fundenote` command: arguments and printing, a file for each subcommand.

mod allocator;
mod check;
mod choice;
mod convert;
mod digits;
mod equiv;
mod eval;
mod guard;
mod input;
mod outcome;
mod output;
mod report;
mod show;
mod table;
mod test;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use allocator::Allocator;

use crate::base::{shutdown, stack};
pub use crate::check::against::Function;
use outcome::{Outcome, Status};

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

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "fundenote", &mut script);
    output::answer(&String::from_utf8_lossy(&script))?;
    Ok(Status::Done)
}

/// Runs the command named by the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os(), None))
}

/// The same for these arguments, of which the first is the command's name. It may end the process, and otherwise gives
/// the exit code. A function takes the place of the command after `--against`.
pub fn run(arguments: impl IntoIterator<Item = OsString>, function: Option<Function>) -> u8 {
    let Arguments { command, mut limits } = Arguments::parse_from(arguments);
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
        Command::Check(arguments) => check::run(arguments, timeout_of_each_run, function),
        Command::Equiv(arguments) => equiv::run(arguments),
        Command::Convert(arguments) => convert::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Completions { shell } => completions(*shell),
    });
    output::answer_is_ready();
    let status = outcome.unwrap_or_else(|failure| failure.report(as_json));
    shutdown::stop_signal().map_or(status as u8, |signal| guard::end_by(signal))
}
