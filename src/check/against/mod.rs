//! Holds another implementation against the oracle.
//!
//! A `program` and its `question`s are put to a `rival`: a `command`, a `server`, or one of the `systems`. What it says
//! is a `sheet`, which goes to `marking`. What is found there is shrunk and grouped into `causes`.

mod causes;
mod command;
mod compare;
mod examiner;
mod marking;
mod points;
mod process;
mod program;
mod question;
mod reply;
mod rival;
mod server;
mod sheet;
mod signature;
pub(crate) mod systems;
mod tools;
mod truth;

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::campaign::Trial;
use super::finding::{Finding, Judgement, Kind, Route};
use super::hazards;
use super::report::{AGAINST, Report};
use crate::base::{Result, shutdown, stack};
use causes::Causes;
pub(crate) use compare::Standard;
pub(crate) use examiner::Examiner;
use program::Program;
pub use rival::Function;
pub(crate) use rival::Rival;

/// Time-outs are slow to come by. After this many, a run stops.
const MOST_TIMEOUTS: u64 = 5;
/// Failures are shrunk as a campaign goes, so that an interrupt finds them so, but not before there are some to
/// choose the shortest among.
const GATHERING_TIME: Duration = Duration::from_secs(20);

/// Counts a program as failed if any answer is wrong, and as skipped if none was compared. Gives what was found.
fn tally(report: &mut Report, marks: Vec<(Route, Judgement)>, false_alarms: f64) -> Vec<Finding> {
    let (mut findings, mut has_passed, mut reason) = (Vec::new(), false, None);
    for (route, judgement) in marks {
        let mut unnamed = Default::default();
        let counts =
            if route == Route::default() { &mut unnamed } else { report.routes.entry(route).or_default() };
        match judgement {
            Judgement::Skipped(why) => {
                *counts.skipped.entry(why.clone()).or_default() += 1;
                reason.get_or_insert(why);
            }
            Judgement::Agrees { is_sampled } => {
                (counts.passed, has_passed) = (counts.passed + 1, true);
                report.false_alarms = report.false_alarms.or(is_sampled.then_some(false_alarms));
            }
            Judgement::Found(finding) => {
                counts.failed += 1;
                findings.push(finding);
            }
        }
    }
    let (programs, kind) =
        (report.checks.entry(AGAINST).or_default(), findings.iter().map(|finding| finding.kind).min());
    match kind {
        Some(kind) => {
            programs.failed += 1;
            *report.findings.entry(kind).or_default() += 1;
        }
        None if has_passed => programs.passed += 1,
        None => {
            *programs.skipped.entry(reason.unwrap_or("it answers no question".to_owned())).or_default() += 1
        }
    }
    report.compared += u64::from(has_passed || kind == Some(Kind::Difference));
    findings
}

impl Examiner {
    /// `total` counts the programs of every shard. An error means that the rival cannot be run.
    pub fn run(
        &self,
        mut trials: impl Iterator<Item = Trial>,
        total: u64,
        on_progress: &dyn Fn(u64),
    ) -> Result<Report> {
        let (mut report, mut causes, mut gathering) = (Report::default(), Causes::default(), Instant::now());
        while report.findings.get(&Kind::Timeout).is_none_or(|count| *count < MOST_TIMEOUTS)
            && !shutdown::is_stopping()
        {
            // It starts small, in case every run takes its whole time.
            let trials: Vec<_> =
                trials.by_ref().take(self.batch() * (report.programs as usize / 16).clamp(1, 16)).collect();
            if trials.is_empty() {
                break;
            }
            let pose =
                |trial| (!shutdown::is_stopping()).then(|| Program::of_trial(trial, self.rival.needs()));
            let posed: Vec<_> = stack::on_all_cores(|| trials.par_iter().map(pose).collect());
            let mut marks =
                match self.examine(&posed.iter().flatten().flatten().collect::<Vec<_>>(), None, total) {
                    Err(_) if shutdown::is_stopping() => Vec::new().into_iter(),
                    marks => marks?.into_iter(),
                };
            for (trial, program) in trials.iter().zip(&posed) {
                // What ends without a reply once we are asked to stop may have been cut short by that.
                let is_cut_short = |(_, judgement): &(Route, Judgement)| {
                    shutdown::is_stopping()
                        && !matches!(
                            judgement,
                            Judgement::Agrees { .. }
                                | Judgement::Found(Finding { kind: Kind::Difference, .. })
                        )
                };
                let marks = match program {
                    Some(Ok(_)) => marks.next().unwrap_or_default(),
                    Some(Err(error)) => {
                        vec![(Route::default(), Judgement::Skipped(error.note.message.clone()))]
                    }
                    None => Vec::new(),
                };
                if shutdown::is_stopping() && marks.iter().all(is_cut_short) {
                    report.unchecked += 1;
                    continue;
                }
                let findings = tally(&mut report, marks, self.standard.false_alarms);
                report.programs += 1;
                if let Some(Ok(program)) = program {
                    report.count_features(hazards::of(
                        trial.fragment,
                        &program.imp,
                        program.truth.as_ref().ok(),
                    ));
                    if !findings.is_empty() {
                        causes.add(&trial.origin, &program.source, findings);
                    }
                }
            }
            on_progress(report.programs);
            if gathering.elapsed() > GATHERING_TIME {
                causes.explain(self);
                gathering = Instant::now();
            }
        }
        report.unchecked += trials.size_hint().0;
        report.counterexamples = causes.finish(self);
        report.replaced_servers = self.rival.replaced_servers();
        Ok(report)
    }
}
