//! Runs the examples in the README, `docs/` and `spec/`, and checks the files that they name.
//!
//! A block marked `fsharp` or `imp` is a program. It must meet its `// expect` lines, or compile if it has
//! none, and a first line such as `// coins.fun` saves it under that name. In a block marked `console`,
//! each `$ fundenote …` is run and must print the lines below it, where `…` stands for any lines.

mod search_path;

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Output};

use libtest_mimic::{Arguments, Failed, Trial};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn fundenote(folder: &Path, arguments: &[String]) -> Output {
    let in_checkout = |argument: &String| argument.replacen("corpus", &format!("{ROOT}/corpus"), 1);
    Command::new(env!("CARGO_BIN_EXE_fundenote"))
        .env("PATH", search_path::with_fundenote())
        .current_dir(folder)
        .args(arguments.iter().map(in_checkout))
        .output()
        .unwrap()
}

fn printed(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stderr[..], &output.stdout].concat()).replace(&format!("{ROOT}/"), "")
}

fn program(folder: &Path, extension: &str, text: &str) -> Result<(), Failed> {
    let named = text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("// "))
        .filter(|name| name.ends_with(extension));
    let name = named.map_or(format!("example{extension}"), str::to_owned);
    fs::write(folder.join(&name), text)?;
    let command = if text.contains("// expect ") { "test" } else { "show" };
    let output = fundenote(folder, &[command.to_owned(), name]);
    if output.status.success() { Ok(()) } else { Err(format!("{text}\n{}", printed(&output)).into()) }
}

fn matches(shown: &[&str], actual: &[&str]) -> bool {
    match (shown.split_first(), actual.split_first()) {
        (Some((&"…", rest)), _) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        (Some((line, rest)), Some((other, others))) => line == other && matches(rest, others),
        (shown, actual) => shown.is_none() && actual.is_none(),
    }
}

fn transcript(folder: &Path, text: &str) -> Result<(), Failed> {
    for exchange in format!("\n{text}").split("\n$ ").skip(1) {
        let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let words =
            shlex::split(command.strip_prefix("fundenote ").ok_or("only fundenote can be run")?).unwrap();
        let actual = printed(&fundenote(folder, &words));
        if !matches(
            &shown.trim_end().lines().collect::<Vec<_>>(),
            &actual.trim_end().lines().collect::<Vec<_>>(),
        ) {
            return Err(format!("$ {command}\nshows:\n{shown}\nbut prints:\n{actual}").into());
        }
    }
    Ok(())
}

fn references(page: &Path, prose: &str) -> Result<(), Failed> {
    let is_path = |code: &&str| {
        ["src/", "corpus/", "proptests/", "tests/", "docs/", "spec/", "benches/"]
            .iter()
            .any(|top| code.starts_with(top))
    };
    let paths = prose.split('`').skip(1).step_by(2).filter(is_path).map(|path| Path::new(ROOT).join(path));
    let targets = prose
        .split("](")
        .skip(1)
        .map(|link| link.split([')', '#']).next().unwrap())
        .filter(|link| !link.contains("://"));
    match paths.chain(targets.map(|target| page.with_file_name(target))).find(|path| !path.exists()) {
        Some(missing) => Err(format!("{} does not exist", missing.display()).into()),
        None => Ok(()),
    }
}

/// In a table of rules, each names a case.
fn rules(prose: &str) -> Result<(), Failed> {
    let tables = prose
        .split("\n\n")
        .filter(|block| block.trim_start().lines().next().is_some_and(|header| header.ends_with("| case |")));
    match tables.flat_map(|table| table.trim().lines().skip(2)).find(|row| !row.contains("`corpus/")) {
        Some(row) => Err(format!("this rule names no case: {row}").into()),
        None => Ok(()),
    }
}

fn check_page(page: &Path) -> Result<(), Failed> {
    let (folder, text) = (tempfile::tempdir()?, fs::read_to_string(page)?);
    for (position, piece) in text.split("\n```").enumerate() {
        match piece.split_once('\n') {
            _ if position % 2 == 0 => references(page, piece).and(rules(piece))?,
            Some(("fsharp", text)) => program(folder.path(), ".fun", text)?,
            Some(("imp", text)) => program(folder.path(), ".imp", text)?,
            Some(("console", text)) => transcript(folder.path(), text)?,
            _ => {}
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let entries = ["README.md", "docs", "spec"]
        .into_iter()
        .flat_map(|top| walkdir::WalkDir::new(Path::new(ROOT).join(top)));
    let pages = entries
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|e| e == "md"));
    let trials = pages.map(|page| {
        Trial::test(page.strip_prefix(ROOT).unwrap().display().to_string(), move || check_page(&page))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}
