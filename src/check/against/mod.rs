//! Holds another implementation against the oracle.
//!
//! A `question` is put to a `rival`, which runs as a `process`. Its `reply` goes to `compare`, and what is found
//! is shrunk for as long as it stays a finding of the same kind.

mod compare;
mod process;
mod question;
mod reply;
mod rival;

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::campaign::{Counterexample, Report, Trial};
use super::finding::{Finding, Judgement, Kind};
use super::shrink::{MOST_ATTEMPTS, shrink_in_batches};
use crate::base::{Result, Source, stack};
use crate::fun::Data;
pub(crate) use compare::Standard;
use question::Question;
pub(crate) use rival::Rival;

const CHECK: &str = "against";
/// How many findings of each kind are shrunk, the shortest first.
const MOST_SHRUNK: usize = 3;
/// Time-outs are slow to come by. After this many, a run stops.
const MOST_TIMEOUTS: usize = 5;
/// A slow implementation gets this long to have each finding shrunk.
const SHRINKING_TIME: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub(crate) struct Contest {
    pub rival: Rival,
    /// For each run of it.
    pub timeout: Duration,
    /// The false alarms are those of the whole contest.
    pub standard: Standard,
}

/// A program that fails, and where it came from.
struct Failure {
    origin: String,
    source: Source,
    finding: Finding,
}

impl Contest {
    /// Enough programs to keep every core busy.
    fn batch(&self) -> usize {
        self.rival.batch() * stack::on_all_cores(rayon::current_num_threads)
    }

    /// The false alarms are shared among so many tests.
    fn judge(&self, questions: &[&Question], tests: u64) -> Result<Vec<Judgement>> {
        let standard = Standard { false_alarms: self.standard.false_alarms / tests as f64, ..self.standard };
        let some = |questions: &[&Question]| {
            let judge = |(heard, question): (rival::Heard, &&Question)| {
                heard.map_or_else(Judgement::Found, |reply| standard.judge(&question.truth, &reply))
            };
            Ok(self
                .rival
                .ask(questions, self.timeout)?
                .into_iter()
                .zip(questions)
                .map(judge)
                .collect::<Vec<_>>())
        };
        let judged: Result<Vec<_>> = stack::on_all_cores(|| {
            questions.par_chunks(self.rival.batch()).with_max_len(1).map(some).collect()
        });
        Ok(judged?.into_iter().flatten().collect())
    }

    fn shrunk(&self, Failure { origin, source, mut finding }: Failure) -> Counterexample {
        let start = Instant::now();
        let has_time = || start.elapsed() < SHRINKING_TIME;
        let ask = |candidate: Source| {
            has_time().then(|| Question::new(candidate, self.rival.needs_conversion()).ok()).flatten()
        };
        let source = shrink_in_batches(&source, self.batch(), ask, |questions| {
            let questions: Vec<_> = questions.iter().collect();
            let judged =
                self.judge(&questions, MOST_ATTEMPTS as u64).unwrap_or_default().into_iter().zip(questions);
            let (own, question) =
                judged
                    .filter_map(|(own, question)| {
                        if let Judgement::Found(found) = own { Some((found, question)) } else { None }
                    })
                    .find(|(own, _)| own.kind == finding.kind)?;
            finding = own;
            Some(question.source.clone())
        });
        Counterexample {
            check: CHECK,
            kind: Some(finding.kind),
            origin,
            source,
            data: Data::new(),
            seed: 0,
            difference: finding.message,
        }
    }

    /// `total` counts the programs of every shard. An error means that the rival cannot be run.
    pub fn run(
        &self,
        mut trials: impl Iterator<Item = Trial>,
        total: u64,
        on_progress: &dyn Fn(u64),
    ) -> Result<Report> {
        let (mut report, mut failures) = (Report::default(), Vec::<Failure>::new());
        while failures.iter().filter(|own| own.finding.kind == Kind::Timeout).count() < MOST_TIMEOUTS {
            // It starts small, in case every run takes its whole time.
            let trials: Vec<_> =
                trials.by_ref().take(self.batch() * (report.programs as usize / 16).clamp(1, 16)).collect();
            if trials.is_empty() {
                break;
            }
            let ask = |trial| Question::of_trial(trial, self.rival.needs_conversion());
            let questions: Vec<_> = stack::on_all_cores(|| trials.par_iter().map(ask).collect());
            let mut judged = self.judge(&questions.iter().flatten().collect::<Vec<_>>(), total)?.into_iter();
            for (trial, question) in trials.iter().zip(&questions) {
                let tally = report.checks.entry(CHECK).or_default();
                match question
                    .as_ref()
                    .map(|question| (question, judged.next().expect("each question is judged")))
                {
                    Err(error) => *tally.skipped.entry(error.note.message.clone()).or_default() += 1,
                    Ok((_, Judgement::Skipped(reason))) => *tally.skipped.entry(reason).or_default() += 1,
                    Ok((_, Judgement::Agrees { is_sampled })) => {
                        tally.passed += 1;
                        report.false_alarms =
                            report.false_alarms.or(is_sampled.then_some(self.standard.false_alarms));
                    }
                    Ok((question, Judgement::Found(finding))) => {
                        tally.failed += 1;
                        *report.findings.entry(finding.kind).or_default() += 1;
                        failures.push(Failure {
                            origin: trial.origin.clone(),
                            source: question.source.clone(),
                            finding,
                        });
                    }
                }
            }
            report.programs += trials.len() as u64;
            on_progress(report.programs);
        }
        report.unchecked = trials.size_hint().0;
        failures.sort_by_key(|own| (own.finding.kind, own.source.text().len()));
        let mut shrunk = std::collections::BTreeMap::new();
        for failure in failures {
            let count = shrunk.entry(failure.finding.kind).or_insert(0);
            if *count < if failure.finding.kind == Kind::Timeout { 1 } else { MOST_SHRUNK } {
                *count += 1;
                report.add_counterexample(self.shrunk(failure));
            }
        }
        report.counterexamples.sort_by_key(|own| (own.kind, own.source.text().lines().count()));
        Ok(report)
    }
}
