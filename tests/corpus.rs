//! Makes a named test of every file under `corpus/`.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Failed, Trial};

fn is_case(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["fun", "imp", "bif"].iter().any(|known| extension == *known))
}

fn holds(case: &Path) -> Result<(), Failed> {
    let output = Command::new(env!("CARGO_BIN_EXE_fundenote")).arg("test").arg(case).output()?;
    if output.status.success() {
        Ok(())
    } else {
        Err(String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into())
    }
}

/// Anything else must be a case's data, so that a misnamed case cannot go unrun.
fn is_used(file: &Path, files: &[PathBuf]) -> Result<(), Failed> {
    let name = file.file_name().unwrap().to_string_lossy();
    let mentions = |case: &&PathBuf| String::from_utf8_lossy(&std::fs::read(case).unwrap()).contains(&*name);
    files
        .iter()
        .filter(|file| is_case(file))
        .find(mentions)
        .map(drop)
        .ok_or("neither a case nor named by one".into())
}

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus");
    let entries = walkdir::WalkDir::new(&root).sort_by_file_name().into_iter().map(Result::unwrap);
    let is_visible = |entry: &walkdir::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
    let files: Vec<_> = entries
        .filter(|entry| entry.file_type().is_file() && is_visible(entry))
        .map(|e| e.into_path())
        .collect();
    let trial = |file: &PathBuf| {
        let name = file.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        let (file, files) = (file.clone(), files.clone());
        Trial::test(name, move || if is_case(&file) { holds(&file) } else { is_used(&file, &files) })
    };
    libtest_mimic::run(&Arguments::from_args(), files.iter().map(trial).collect()).exit_code()
}
