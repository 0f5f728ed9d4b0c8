//! Runs somebody else's program, which may hang, flood its output or leave children behind.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::base::shutdown::{self, Pledge};
use crate::base::{Result, limits};
use crate::formats::text::io_error;

const LONGEST_NAP: Duration = Duration::from_millis(10);

pub(super) enum Ending {
    Exited { status: ExitStatus, out: String, err: String },
    TimedOut,
    Flooded,
}

/// A folder for one run, which goes even if we are interrupted.
pub(super) struct Scratch {
    folder: tempfile::TempDir,
    _pledge: Pledge,
}

/// The command line for a shell, with each `{}` standing for its first argument. So a path is never read as code.
#[cfg(unix)]
pub(super) fn shell(template: &str, path: &Path) -> Command {
    let (mut script, mut quote, mut characters) = (String::new(), None, template.chars().peekable());
    while let Some(character) = characters.next() {
        match (character, quote) {
            ('{', _) if characters.next_if_eq(&'}').is_some() => {
                script += quote.map_or("\"$1\"", |own| if own == '"' { "${1}" } else { "'\"$1\"'" });
                continue;
            }
            ('\\', None | Some('"')) => {
                script.extend([character].into_iter().chain(characters.next()));
                continue;
            }
            ('\'' | '"', None) => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
        script.push(character);
    }
    let mut command = Command::new("sh");
    command.arg("-c").arg(script).arg("sh").arg(path);
    command
}

/// There is no shell that would keep a path from being read as code, so the words are run as they are.
#[cfg(not(unix))]
pub(super) fn shell(template: &str, path: &Path) -> Command {
    let words = shlex::split(template).unwrap_or_default();
    let mut command = Command::new(words.first().map_or("", |own| own));
    command.args(words.iter().skip(1).map(|word| word.replace("{}", &path.to_string_lossy())));
    command
}

/// Ends the process and all that it has started.
fn kill_group(leader: u32) {
    #[cfg(unix)]
    if let Some(group) = rustix::process::Pid::from_raw(leader as i32) {
        let _ = rustix::process::kill_process_group(group, rustix::process::Signal::KILL);
    }
    #[cfg(not(unix))]
    let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &leader.to_string()]).output();
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let remove = |folder: &tempfile::TempDir| -> Box<dyn Fn() + Send> {
            let path = folder.path().to_owned();
            Box::new(move || _ = fs::remove_dir_all(&path))
        };
        let made = shutdown::pledged(|| tempfile::Builder::new().prefix("fundenote-").tempdir(), remove);
        let (folder, _pledge) = made.map_err(|cause| io_error("write to", &std::env::temp_dir(), &cause))?;
        Ok(Self { folder, _pledge })
    }

    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.path().join(name);
        fs::write(&path, text).map_err(|cause| io_error("write", &path, &cause))?;
        Ok(path)
    }

    /// Its output goes to files, since a pipe could fill, or be held open by a child.
    pub fn run(&self, mut command: Command, input: Option<&Path>, allowed: Duration) -> io::Result<Ending> {
        let paths = ["out", "err"].map(|name| self.folder.path().join(name));
        command.stdin(input.map(File::open).transpose()?.map_or_else(Stdio::null, Stdio::from));
        command.stdout(File::create(&paths[0])?).stderr(File::create(&paths[1])?);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let (mut child, _pledge) = shutdown::pledged(
            || command.spawn(),
            |child| {
                let leader = child.id();
                Box::new(move || kill_group(leader))
            },
        )?;
        let is_flooded =
            || paths.iter().any(|path| fs::metadata(path).is_ok_and(|own| own.len() > limits::REPLY_BYTES));
        let start = Instant::now();
        loop {
            let ending = match child.try_wait()? {
                _ if is_flooded() => Ending::Flooded,
                Some(status) => {
                    let read =
                        |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
                    return Ok(Ending::Exited { status, out: read(&paths[0])?, err: read(&paths[1])? });
                }
                None if start.elapsed() > allowed => Ending::TimedOut,
                None => {
                    std::thread::sleep((start.elapsed() / 8).clamp(LONGEST_NAP / 20, LONGEST_NAP));
                    continue;
                }
            };
            kill_group(child.id());
            return child.wait().map(|_| ending);
        }
    }
}
