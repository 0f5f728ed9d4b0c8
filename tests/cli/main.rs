//! The command as its users meet it.

mod against;
mod cases;
mod check;
mod claims;
mod continuous;
mod convert;
mod ending;
mod ep;
mod equiv;
mod eval;
mod events;
mod exact;
mod hints;
mod imp;
mod language;
mod limits;
mod mh;
mod moments;
mod networks;
mod plan;
mod range;
#[path = "../search_path/mod.rs"]
mod search_path;
mod serving;
mod show;
mod sugar;
mod systems;
mod tables;

use std::path::PathBuf;

use serde_json::Value;

/// A scratch folder to run the command in.
struct Folder(tempfile::TempDir);

struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Run {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("not JSON: {}{}", self.out, self.err))
    }
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_fundenote"));
        command
            .env("PATH", search_path::with_fundenote())
            .current_dir(self.0.path())
            .args(shlex::split(arguments).unwrap());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        finish(&mut self.command(arguments))
    }
}

fn finish(command: &mut assert_cmd::Command) -> Run {
    let output = command.output().unwrap();
    let (out, err) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
    Run { code: output.status.code().unwrap_or_else(|| panic!("killed: {err}")), out, err }
}

/// Runs a command that reads a program from standard input.
fn piped(arguments: &str, program: &str) -> Run {
    finish(Folder::with(&[]).command(arguments).write_stdin(program))
}

/// A posterior in one line, as `value: mass; …`, or an error as `kind at line N`.
fn summary(answer: &Value) -> String {
    let row = |row: &Value| {
        format!("{}: {}", row["text"].as_str().unwrap(), row["probability"]["exact"].as_str().unwrap())
    };
    match answer["posterior"].as_array() {
        Some(rows) => rows.iter().map(row).collect::<Vec<_>>().join("; "),
        None => format!("{} at line {}", answer["error"]["kind"].as_str().unwrap(), answer["error"]["line"]),
    }
}

fn outcome(program: &str) -> String {
    summary(&piped("eval - --json", program).json())
}

const COINS: &str =
    "let a = sample (Bernoulli(0.5))\nlet b = sample (Bernoulli(0.5))\nobserve (a || b)\na, b\n";

/// Programs, each with its `outcome`. That of a certain value is just the value.
fn each(cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        assert_eq!(outcome(program).trim_end_matches(": 1"), *expected, "for\n{program}");
    }
}
