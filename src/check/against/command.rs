//! A user's command, run once for each program.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::process::{Ending, Scratch, is_plain, last_line};
use super::program::Program;
use crate::base::{Error, ErrorKind, Result};

/// The shell's exit codes for a command that it cannot run, or cannot find.
const NOT_RUN: [i32; 2] = [126, 127];
/// Programs that tell a command which is missing from one that fails with those codes.
const TRIVIAL: [&str; 2] = ["0\n", "true\n"];

/// A command line, in which `{}` stands for a program's path.
pub(crate) struct Template {
    text: String,
    has_run: AtomicBool,
}

/// Each `{}` as the shell's first argument, so that a path is never read as code. Also says whether one stands among
/// other words in quotes, where an inner shell would split the path all the same.
fn script(template: &str) -> (String, bool) {
    let (mut script, mut quote, mut characters) = (String::new(), None, template.chars().peekable());
    let (mut has_slot, mut has_space, mut is_nested) = (false, false, false);
    while let Some(character) = characters.next() {
        match (character, quote) {
            ('{', _) if characters.next_if_eq(&'}').is_some() => {
                script += quote.map_or("\"$1\"", |mark| if mark == '"' { "${1}" } else { "'\"$1\"'" });
                has_slot = true;
                continue;
            }
            ('\\', None | Some('"')) => {
                script.extend([character].into_iter().chain(characters.next()));
                continue;
            }
            ('\'' | '"', None) => (quote, has_slot, has_space) = (Some(character), false, false),
            _ if quote == Some(character) => (quote, is_nested) = (None, is_nested || has_slot && has_space),
            _ => has_space |= character.is_whitespace(),
        }
        script.push(character);
    }
    (script, is_nested)
}

impl Template {
    /// A file's own path is one word, even with spaces in it.
    pub fn new(text: &str) -> Self {
        let (head, slot) = text.strip_suffix(" {}").map_or((text, ""), |head| (head, " {}"));
        let quoted = shlex::try_quote(head).ok().filter(|_| head.contains(' ') && Path::new(head).is_file());
        Self { text: quoted.map_or(text.to_owned(), |head| format!("{head}{slot}")), has_run: false.into() }
    }

    pub(super) fn command(&self, path: &Path) -> Command {
        if cfg!(unix) {
            let mut command = Command::new("sh");
            command.arg("-c").arg(script(&self.text).0).arg("sh").arg(path);
            return command;
        }
        // There is no shell that would keep a path from being read as code, so the words are run as they are.
        let words = shlex::split(&self.text).unwrap_or_default();
        let mut command = Command::new(words.first().map_or("", |word| word));
        command.args(words.iter().skip(1).map(|word| word.replace("{}", &path.to_string_lossy())));
        command
    }

    fn unrunnable(&self, why: &str) -> Error {
        Error::new(ErrorKind::Io, format!("cannot run `{}`: {why}", self.text))
            .help("give `--against` a command such as './adapter {}', or a system that `fundenote check --help` lists")
    }

    fn run_on(&self, text: &str, own_file: Option<&Path>, allowed: Duration) -> Result<Ending> {
        let scratch = Scratch::new()?;
        let own_file = own_file.filter(|path| is_plain(path) || !script(&self.text).1);
        let path = own_file.map_or_else(|| scratch.write("program.fun", text), |path| Ok(path.to_owned()))?;
        let input = Some(&*path).filter(|_| !self.text.contains("{}"));
        scratch.run(self.command(&path), input, allowed).map_err(|cause| self.unrunnable(&cause.to_string()))
    }

    /// An error means that it runs on no program at all.
    pub(super) fn run(&self, program: &Program, allowed: Duration) -> Result<Ending> {
        let is_not_run = |ending: &Ending| matches!(ending, Ending::Exited { status, .. } if status.code().is_some_and(|code| NOT_RUN.contains(&code)));
        let ending = self.run_on(program.source.text(), program.path.as_deref(), allowed)?;
        let runs_on = |text: &&str| self.run_on(text, None, allowed).is_ok_and(|ending| !is_not_run(&ending));
        if let Ending::Exited { err, .. } = &ending
            && is_not_run(&ending)
            && !self.has_run.load(Ordering::Relaxed)
            && !TRIVIAL.iter().any(runs_on)
        {
            return Err(self.unrunnable(last_line(err).unwrap_or("it is not found")));
        }
        self.has_run.store(true, Ordering::Relaxed);
        Ok(ending)
    }
}
