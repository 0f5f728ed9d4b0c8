//! Ends a command cleanly when it passes its time or its memory, or is interrupted.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::outcome::{Failure, Status};
use super::output;
use crate::base::{Error, ErrorKind, shutdown};

/// How often the clock and the memory are read.
const PULSE: Duration = Duration::from_millis(4);
/// How long work that stops by itself has to report, and how soon a second signal may cut that short.
const GRACE: Duration = Duration::from_secs(20);
const ECHO: Duration = Duration::from_millis(300);
/// Without `--max-memory`, the share of the machine's memory that may be used.
const DEFAULT_SHARE: f64 = 0.9;

#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// End with `limit` after this long; with --against, the time that each run of the command gets
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// End with `limit` on using more memory than this, such as 500M or 4GiB [default: 90% of the machine's]
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.trim().trim_end_matches('s').parse().ok().filter(|number: &f64| *number > 0.0);
    number
        .map(|own| Duration::from_secs_f64(own.min(1e9)))
        .ok_or("write a positive number of seconds, such as 10 or 0.5")
}

/// `KB`, `MB` and so on are powers of 1,000, and `K` and `KiB` of 1,024.
fn bytes(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(['k', 'm', 'g', 't', 'b']).unwrap_or(text.len()));
    let power = |letter: &str| {
        ["k", "m", "g", "t"].iter().position(|own| *own == letter).map(|position| position as i32 + 1)
    };
    let scale = match unit.split_at_checked(1) {
        None | Some(("b", "")) => Some(1.0),
        Some((letter, "" | "i" | "ib")) => power(letter).map(|power| 1024_f64.powi(power)),
        Some((letter, "b")) => power(letter).map(|power| 1000_f64.powi(power)),
        _ => None,
    };
    let size = number.trim().parse::<f64>().ok().zip(scale).map(|(number, scale)| number * scale);
    size.filter(|own| *own >= 1.0)
        .map(|own| own as u64)
        .ok_or("write a size such as 500M, 4GiB or a number of bytes")
}

/// That of the machine or of the container, whichever is less, where the system says.
fn installed_memory() -> Option<u64> {
    let first_number =
        |path| fs::read_to_string(path).ok()?.split_whitespace().find_map(|word| word.parse::<u64>().ok());
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .into_iter()
        .filter_map(first_number);
    container.chain(first_number("/proc/meminfo").map(|kibibytes| kibibytes << 10)).min()
}

fn wipe_progress() {
    if io::stderr().is_terminal() {
        let _ = io::stderr().write_all(b"\r\x1b[2K");
    }
}

fn refuse(message: String, help: &str, as_json: bool) {
    if output::has_answered() {
        return;
    }
    shutdown::exit(Status::NoAnswer as i32, true, || {
        wipe_progress();
        Failure::from(Error::new(ErrorKind::Limit, message).help(help)).report(as_json);
    })
}

pub(super) fn end_by(signal: i32) -> ! {
    shutdown::exit(128 + signal, true, || {
        wipe_progress();
        output::message("interrupted");
    })
}

/// Starts the watch, which lasts as long as the process.
pub(super) fn start(Limits { timeout, max_memory }: Limits, as_json: bool) {
    let (start, signal) = (Instant::now(), std::sync::Arc::new(std::sync::atomic::AtomicUsize::new(0)));
    super::allocator::prepare(as_json);
    let caught = signal.clone();
    let watch = move || {
        let most_memory = std::cell::LazyCell::new(|| {
            max_memory.or_else(|| Some((installed_memory()? as f64 * DEFAULT_SHARE) as u64))
        });
        let mut asked: Option<(i32, Instant)> = None;
        loop {
            thread::sleep(PULSE);
            if let number @ 1.. = caught.swap(0, Ordering::Relaxed) as i32 {
                match asked {
                    None if shutdown::ask_to_stop(number) => asked = Some((number, Instant::now())),
                    // A signal to a process group often arrives twice.
                    Some((_, since)) if since.elapsed() < ECHO => {}
                    _ => end_by(number),
                }
            }
            if let Some((number, _)) = asked.filter(|(_, since)| since.elapsed() > GRACE) {
                end_by(number);
            }
            if let Some(allowed) = timeout.filter(|allowed| start.elapsed() > *allowed) {
                let help = "raise `--timeout`, or use `--float`, `--engine ep` or `--engine mh`";
                refuse(format!("there is no answer after {} s", allowed.as_secs_f64()), help, as_json);
            }
            let used = memory_stats::memory_stats().map_or(0, |own| own.physical_mem as u64);
            if let Some(allowed) = most_memory.filter(|allowed| used > *allowed) {
                let help = "raise `--max-memory`, or use `--float`, `--marginals` or `--engine mh`";
                refuse(
                    format!("this needs more than {:.1} MiB of memory", allowed as f64 / 1048576.0),
                    help,
                    as_json,
                );
            }
        }
    };
    // With nobody to act on a signal, it is left to end the process as usual.
    if thread::Builder::new().spawn(watch).is_ok() {
        for number in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
            let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_are_read_as_people_write_them() {
        for (text, size) in [
            ("500M", 500 << 20),
            ("4GiB", 4 << 30),
            ("1.5 gb", 1_500_000_000),
            ("2k", 2048),
            ("123", 123),
            ("1e6", 1_000_000),
        ] {
            assert_eq!(super::bytes(text), Ok(size));
        }
        assert!(["", "M", "-1G", "0", "4X", "4gé", "nan"].iter().all(|text| super::bytes(text).is_err()));
    }
}
