//! Standard output for results, and standard error for everything else.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::base::{Result, Source, Warning, shutdown};
use crate::formats::{self, text};
use crate::infer::Progress;

/// Warnings shown to a person. JSON has them all.
const MOST_WARNINGS: usize = 10;

/// Whether the command has begun to print its one answer, so that no error may follow.
static HAS_ANSWERED: AtomicBool = AtomicBool::new(false);

/// From here on, only an interrupt ends the command early.
pub(super) fn answer_is_ready() {
    shutdown::uninterrupted(|| HAS_ANSWERED.store(true, Ordering::Relaxed));
}

pub(super) fn has_answered() -> bool {
    shutdown::uninterrupted(|| HAS_ANSWERED.load(Ordering::Relaxed))
}

/// Writes a line or more. A reader that has stopped reading is no error.
pub(super) fn result(lines: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match writeln!(out, "{}", lines.strip_suffix('\n').unwrap_or(lines)).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(text::io_error("write", Path::new("the output"), &cause))
        }
        _ => Ok(()),
    }
}

/// The same for a command's one result, which no limit cuts short or follows with an error.
pub(super) fn answer(lines: &str) -> Result<()> {
    answer_is_ready();
    result(lines)
}

pub(super) fn message(lines: &str) {
    // With standard error gone there is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{lines}");
}

pub(super) fn messages_have_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub(super) fn warnings(warnings: &[Warning], source: &Source) {
    for warning in warnings.iter().take(MOST_WARNINGS) {
        message(&(formats::message::warning(warning, source, messages_have_colour()) + "\n"));
    }
    if warnings.len() > MOST_WARNINGS {
        message(&format!("and {} more warnings, which `--json` lists\n", warnings.len() - MOST_WARNINGS));
    }
}

/// A bar that shows on a terminal only, and is wiped when dropped.
pub(super) fn progress(total: u64, things: &str) -> ProgressBar {
    styled(total, &format!("{{wide_bar}} {{human_pos}} of {{human_len}} {things}, {{eta}} left"))
}

fn styled(total: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    ProgressBar::new(total).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// A bar for work of unknown length, which appears only if there is still some to do after half a second.
pub(super) fn late_progress() -> Option<Progress> {
    const STEPS: f64 = 1000.0;
    let (start, bar) = (Instant::now(), OnceLock::new());
    let report = move |fraction: f64| {
        if start.elapsed() > Duration::from_millis(500) {
            bar.get_or_init(|| styled(STEPS as u64, "{wide_bar} {percent}%"))
                .set_position((fraction * STEPS) as u64);
        }
    };
    io::stderr().is_terminal().then(|| Progress(Arc::new(report)))
}
