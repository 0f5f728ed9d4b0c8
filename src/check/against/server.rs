//! Long-lived adapters, one for each core, which take a line of JSON for each program and give one back.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::process::{Ending, LONGEST_NAP, Running};
use super::program::{Needs, Program};
use super::sheet::{Heard, Sheet};
use crate::base::{Error, ErrorKind, Result, Source, limits, shutdown};
use crate::check::finding::{Finding, Kind};

/// What a first start gets beyond the time for a program.
const LONGEST_START: Duration = Duration::from_secs(60);
/// How much of the end of its standard error is kept, and how long that may take to arrive.
const ERROR_BYTES: usize = 8192;
const PARTING: Duration = Duration::from_millis(500);

struct Server {
    running: Running,
    requests: Sender<String>,
    /// It closes when the server's output does.
    lines: Receiver<Vec<u8>>,
    errors: Option<JoinHandle<Vec<u8>>>,
}

impl Server {
    /// Each stream has a thread, so that a server which neither reads nor writes cannot hold us up.
    fn start(mut command: Command) -> std::io::Result<Self> {
        let mut running =
            Running::start(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        let child = &mut running.child;
        let streams = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((mut input, output), mut error) = streams.expect("all three are piped");
        let ((requests, to_write), (to_read, lines)) = (mpsc::channel::<String>(), mpsc::sync_channel(1));
        thread::Builder::new()
            .spawn(move || to_write.iter().try_for_each(|line| input.write_all(line.as_bytes())))?;
        thread::Builder::new().spawn(move || {
            let (mut output, mut line) = (BufReader::new(output), Vec::new());
            while output
                .by_ref()
                .take(limits::REPLY_BYTES + 1)
                .read_until(b'\n', &mut line)
                .is_ok_and(|count| count > 0)
            {
                let line = std::mem::take(&mut line);
                if !line.trim_ascii().is_empty() && to_read.send(line).is_err() {
                    break;
                }
            }
        })?;
        let errors = thread::Builder::new().spawn(move || {
            let (mut kept, mut chunk) = (Vec::new(), [0; ERROR_BYTES]);
            while let Ok(count @ 1..) = error.read(&mut chunk) {
                kept.extend(&chunk[..count]);
                kept.drain(..kept.len().saturating_sub(ERROR_BYTES));
            }
            kept
        })?;
        Ok(Self { running, requests, lines, errors: Some(errors) })
    }

    fn ending(&mut self) -> Option<Ending> {
        let (status, start) = (self.running.child.try_wait().ok()??, Instant::now());
        let errors = self.errors.take()?;
        while !errors.is_finished() && start.elapsed() < PARTING {
            thread::sleep(LONGEST_NAP);
        }
        let err = errors.is_finished().then(|| errors.join().ok()).flatten().unwrap_or_default();
        Some(Ending::Exited { status, out: String::new(), err: String::from_utf8_lossy(&err).into_owned() })
    }

    fn ask(&mut self, request: &str, allowed: Duration) -> Result<String, Ending> {
        let (start, mut ending) = (Instant::now(), None);
        // A server that has gone shows as such below.
        let _ = self.requests.send(format!("{request}\n"));
        while start.elapsed() < allowed && !shutdown::is_stopping() {
            match self.lines.recv_timeout(LONGEST_NAP) {
                Ok(line) if line.len() as u64 > limits::REPLY_BYTES => return Err(Ending::Flooded),
                Ok(line) => return Ok(String::from_utf8_lossy(&line).into_owned()),
                // It may have replied just before it ended, so its output is read once more.
                Err(_) if ending.is_some() => break,
                Err(RecvTimeoutError::Disconnected) => thread::sleep(LONGEST_NAP),
                Err(RecvTimeoutError::Timeout) => {}
            }
            ending = self.ending();
        }
        Err(ending.unwrap_or(Ending::TimedOut))
    }
}

pub(crate) struct Servers {
    idle: Mutex<Vec<Server>>,
    launch: Box<dyn Fn() -> Command + Send + Sync>,
    name: String,
    /// What to do if it does not start.
    help: String,
    /// How long the first took to answer a trivial program.
    start_time: OnceLock<Result<Duration>>,
    /// How often one has failed on a program that a fresh one has then answered.
    pub(super) replaced: AtomicU64,
}

impl Servers {
    pub(super) fn new(name: &str, help: &str, launch: impl Fn() -> Command + Send + Sync + 'static) -> Self {
        let (name, help) = (name.to_owned(), help.to_owned());
        Self {
            idle: Mutex::default(),
            launch: Box::new(launch),
            name,
            help,
            start_time: OnceLock::new(),
            replaced: 0.into(),
        }
    }

    fn unrunnable(&self, why: &str) -> Error {
        Error::new(ErrorKind::Io, format!("cannot run `{}`: {why}", self.name)).help(&self.help)
    }

    fn start(&self) -> Result<Server> {
        Server::start((self.launch)()).map_err(|cause| self.unrunnable(&cause.to_string()))
    }

    fn rest(&self, server: Server) {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).push(server);
    }

    /// An error means that it cannot answer any program.
    fn first_start(&self, allowed: Duration) -> Result<Duration> {
        let trivial = Program::new(Source::new("", "sample (DiscreteUniform(2))\n"), Needs::Questions, None)?;
        let (mut server, start, allowed) = (self.start()?, Instant::now(), allowed + LONGEST_START);
        match server.ask(&trivial.request(None), allowed) {
            Ok(line) if Sheet::read(&line, &trivial).is_ok() => self.rest(server),
            Ok(_) => {}
            Err(Ending::TimedOut) => {
                return Err(self.unrunnable("it gives no reply to a first, trivial program"));
            }
            Err(ending) => return Err(self.unrunnable(&ending.finding(allowed).message)),
        }
        Ok(start.elapsed())
    }

    /// A server that fails is replaced, and the program is blamed only if the new one fails on it too.
    pub(super) fn ask(&self, program: &Program, route: Option<&str>, allowed: Duration) -> Result<Heard> {
        let (start_time, request) =
            (self.start_time.get_or_init(|| self.first_start(allowed)).clone()?, program.request(route));
        let attempt = |mut server: Server, extra: Duration| {
            let line = server.ask(&request, allowed + extra).map_err(|ending| ending.finding(allowed))?;
            let sheet =
                Sheet::read(&line, program).map_err(|problem| Finding::new(Kind::Malformed, problem))?;
            self.rest(server);
            Ok(sheet)
        };
        let used = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let Some(server) = used else { return Ok(attempt(self.start()?, 3 * start_time)) };
        // A line that nothing asked for would be taken for the next reply.
        let first = server.lines.try_recv().is_err().then(|| attempt(server, Duration::ZERO));
        if let Some(heard) = first.filter(|heard| heard.is_ok() || shutdown::is_stopping()) {
            return Ok(heard);
        }
        let heard = attempt(self.start()?, 3 * start_time);
        self.replaced.fetch_add(heard.is_ok().into(), Ordering::Relaxed);
        Ok(heard)
    }
}
