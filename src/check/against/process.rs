//! Runs somebody else's program, which may hang, flood its output or leave children behind.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::base::shutdown::{self, Pledge};
use crate::base::{Result, limits};
use crate::check::finding::{Finding, Kind};
use crate::formats::text::io_error;

pub(super) const LONGEST_NAP: Duration = Duration::from_millis(10);
/// The variable by which a run's descendants are known, even those that leave its process group.
const MARK: &str = "FUNDENOTE_RUN";

pub(super) enum Ending {
    Exited {
        status: ExitStatus,
        out: String,
        err: String,
    },
    /// Or we were asked to stop.
    TimedOut,
    Flooded,
}

/// A folder for one run, which goes even if we are interrupted.
pub(super) struct Scratch {
    folder: tempfile::TempDir,
    _pledge: Pledge,
}

/// A process that ends, with all that it has started, when this is dropped or we are interrupted.
pub(super) struct Running {
    pub child: Child,
    mark: String,
    _pledge: Pledge,
}

/// Whether any shell would read it as one word.
pub(super) fn is_plain(path: &Path) -> bool {
    path.to_str().is_some_and(|text| text.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c)))
}

pub(super) fn last_line(text: &str) -> Option<&str> {
    text.lines().map(str::trim).rfind(|line| !line.is_empty())
}

/// Some tools colour their errors even for a file.
fn without_colour(line: &str) -> String {
    let mut pieces = line.split("\x1b[");
    let first = pieces.next();
    first
        .into_iter()
        .chain(pieces.map(|piece| piece.split_once('m').map_or(piece, |(_, rest)| rest)))
        .collect()
}

#[cfg(unix)]
fn kill_all(leader: u32, mark: &str) {
    use rustix::process::{Pid, Signal, kill_process, kill_process_group};
    if let Some(group) = Pid::from_raw(leader as i32) {
        let _ = kill_process_group(group, Signal::KILL);
    }
    let entry = format!("{MARK}={mark}\0");
    let listed = fs::read_dir("/proc").into_iter().flatten().flatten();
    let processes = listed.filter_map(|folder| folder.file_name().to_str()?.parse::<u32>().ok());
    // Numbers rise until they wrap, so those from ours up to the leader's are older than the run.
    for process in processes.filter(|process| !(std::process::id()..=leader).contains(process)) {
        let environment = fs::read(format!("/proc/{process}/environ")).unwrap_or_default();
        if let Some(stray) =
            memchr::memmem::find(&environment, entry.as_bytes()).and(Pid::from_raw(process as i32))
        {
            let _ = kill_process(stray, Signal::KILL);
        }
    }
}

#[cfg(not(unix))]
fn kill_all(leader: u32, _mark: &str) {
    let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &leader.to_string()]).output();
}

impl Running {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        static RUNS: AtomicU64 = AtomicU64::new(0);
        let mark = format!("{}-{}", std::process::id(), RUNS.fetch_add(1, Ordering::Relaxed));
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let duty = |child: &Child| -> Box<dyn Fn() + Send> {
            let (leader, mark) = (child.id(), mark.clone());
            Box::new(move || kill_all(leader, &mark))
        };
        let (child, _pledge) = shutdown::pledged(|| command.env(MARK, &mark).spawn(), duty)?;
        Ok(Self { child, mark, _pledge })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        kill_all(self.child.id(), &self.mark);
        let _ = self.child.wait();
    }
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let remove = |folder: &tempfile::TempDir| -> Box<dyn Fn() + Send> {
            let path = folder.path().to_owned();
            Box::new(move || _ = fs::remove_dir_all(&path))
        };
        // A command may hand a path on to another shell, which would split it.
        let usual = std::env::temp_dir();
        let make_in = |parent: &Path| tempfile::Builder::new().prefix("fundenote-").tempdir_in(parent);
        let make = || match cfg!(unix) && !is_plain(&usual) {
            true => make_in(Path::new("/tmp")).or_else(|_| make_in(&usual)),
            false => make_in(&usual),
        };
        let (folder, _pledge) =
            shutdown::pledged(make, remove).map_err(|cause| io_error("write to", &usual, &cause))?;
        Ok(Self { folder, _pledge })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.path(name);
        fs::write(&path, text).map_err(|cause| io_error("write", &path, &cause))?;
        Ok(path)
    }

    /// Its output goes to files, since a pipe could fill, or be held open by a child.
    pub fn run(&self, mut command: Command, input: Option<&Path>, allowed: Duration) -> io::Result<Ending> {
        let paths = ["out", "err"].map(|name| self.path(name));
        command.stdin(input.map(File::open).transpose()?.map_or_else(Stdio::null, Stdio::from));
        command.stdout(File::create(&paths[0])?).stderr(File::create(&paths[1])?);
        let (mut running, start) = (Running::start(&mut command)?, Instant::now());
        let is_flooded =
            || paths.iter().any(|path| fs::metadata(path).is_ok_and(|file| file.len() > limits::REPLY_BYTES));
        loop {
            match running.child.try_wait()? {
                _ if is_flooded() => return Ok(Ending::Flooded),
                Some(status) => {
                    let read =
                        |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
                    return Ok(Ending::Exited { status, out: read(&paths[0])?, err: read(&paths[1])? });
                }
                None if start.elapsed() > allowed || shutdown::is_stopping() => return Ok(Ending::TimedOut),
                None => std::thread::sleep((start.elapsed() / 8).clamp(LONGEST_NAP / 20, LONGEST_NAP)),
            }
        }
    }
}

impl Ending {
    /// What it amounts to where there is no reply.
    pub fn finding(&self, allowed: Duration) -> Finding {
        match self {
            Self::TimedOut => {
                Finding::new(Kind::Timeout, format!("it does not end within {} s", allowed.as_secs_f64()))
            }
            Self::Flooded => Finding::new(
                Kind::Malformed,
                format!("it prints more than {} MiB", limits::REPLY_BYTES >> 20),
            ),
            Self::Exited { status, out, err } => {
                let mentions_error =
                    |line: &&str| line.to_lowercase().contains("error") || line.contains("panicked");
                let words = err
                    .lines()
                    .chain(out.lines())
                    .rfind(mentions_error)
                    .or(last_line(err))
                    .or(last_line(out));
                let words = words.map_or(String::new(), |line| format!(": {}", without_colour(line).trim()));
                Finding::new(
                    Kind::Crash,
                    format!("it ends with {status}{}", words.chars().take(300).collect::<String>()),
                )
            }
        }
    }
}
