//! Shrinks failures, and groups those of one cause.
//!
//! A cause is what a shrunk program still uses, with the routes that fail on it. It accounts for any other failure on
//! one of those routes whose program uses as much. Only a failure that no cause accounts for is shrunk.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::examiner::Examiner;
use super::program::{Needs, Program};
use super::signature::{self, Construct, Signature};
use crate::base::{Source, shutdown, stack};
use crate::check::finding::{Finding, Judgement, Kind, Route};
use crate::check::report::{AGAINST, Counterexample, Group};
use crate::check::shrink::{MOST_ATTEMPTS, shrink_in_batches};
use crate::fun::Data;

/// The time for shrinking all failures.
const TIME_FOR_ALL: Duration = Duration::from_secs(360);
/// Once that time is spent or we are asked to stop, so many more causes are listed without being shrunk.
const MOST_UNSHRUNK: usize = 5;

/// A way to fail.
type Symptom = (Kind, Route);

/// A program that fails, and where it came from.
pub(super) struct Failure {
    origin: String,
    source: Source,
    signature: Signature,
    findings: Vec<Finding>,
}

struct Cause {
    origin: String,
    source: Source,
    finding: Finding,
    is_shrunk: bool,
    signature: Signature,
    /// Those of other programs that shrank to the same.
    members: BTreeSet<String>,
    symptoms: BTreeSet<Symptom>,
}

#[derive(Default)]
pub(super) struct Causes {
    known: Vec<Cause>,
    failures: Vec<Failure>,
    spent: Duration,
}

fn symptom(finding: &Finding) -> Symptom {
    (finding.kind, finding.route.clone())
}

impl Cause {
    fn explains(&self, failure: &Failure, finding: &Finding) -> bool {
        self.symptoms.contains(&symptom(finding))
            && (self.signature.is_subset(&failure.signature) || self.members.contains(&failure.origin))
    }
}

/// What each of these programs gets wrong.
fn findings(examiner: &Examiner, programs: &[Program], route: Option<&Route>) -> Vec<Vec<Finding>> {
    let programs: Vec<_> = programs.iter().collect();
    let marks =
        examiner.examine(&programs, route, MOST_ATTEMPTS as u64).ok().filter(|_| !shutdown::is_stopping());
    let found = |(_, judgement)| if let Judgement::Found(finding) = judgement { Some(finding) } else { None };
    marks.into_iter().flatten().map(|marks| marks.into_iter().filter_map(found).collect()).collect()
}

/// The first of these programs that fails in the same way.
fn first_like(examiner: &Examiner, sources: &[Source], like: &Finding) -> Option<(Source, Finding)> {
    let needs = examiner.rival.needs();
    // Systems have faults of their own on a distribution of one value, and any other fault would shrink to those.
    let is_in_kind =
        |program: &Program| !matches!(needs, Needs::QuestionsOnDistribution) || !program.is_certain();
    let pose =
        |source: &Source| Program::new(source.clone(), needs, Some(like.route.topic)).ok().filter(is_in_kind);
    let programs: Vec<_> = stack::on_all_cores(|| sources.par_iter().filter_map(pose).collect());
    findings(examiner, &programs, Some(&like.route)).into_iter().zip(programs).find_map(|(found, program)| {
        Some((program.source, found.into_iter().find(|finding| symptom(finding) == symptom(like))?))
    })
}

fn unshrunk(failure: &Failure, finding: &Finding) -> Cause {
    Cause {
        origin: failure.origin.clone(),
        source: failure.source.clone(),
        finding: finding.clone(),
        is_shrunk: false,
        signature: failure.signature.clone(),
        members: [failure.origin.clone()].into(),
        symptoms: failure.findings.iter().map(symptom).collect(),
    }
}

fn shrunk(examiner: &Examiner, mut cause: Cause) -> Cause {
    let start = Instant::now();
    let worth_trying = |candidate: Source| {
        let has_time = start.elapsed() < examiner.rival.shrinking_time() && !shutdown::is_stopping();
        (has_time && crate::fun::compile(&candidate, &Data::new()).is_ok()).then_some(candidate)
    };
    cause.source = shrink_in_batches(&cause.source, examiner.batch(), worth_trying, |candidates| {
        let (source, finding) = first_like(examiner, candidates, &cause.finding)?;
        cause.finding = finding;
        Some(source)
    });
    cause.signature = signature::of(&cause.source);
    cause.symptoms = [symptom(&cause.finding)].into();
    if cause.finding.kind != Kind::Timeout {
        let is_needed = |family| {
            first_like(examiner, &signature::with_other_laws(&cause.source, family), &cause.finding).is_none()
        };
        cause
            .signature
            .retain(|construct| !matches!(construct, Construct::Family(family) if !is_needed(family)));
        let program = Program::new(cause.source.clone(), examiner.rival.needs(), None).ok();
        cause.symptoms.extend(findings(examiner, program.as_slice(), None).iter().flatten().map(symptom));
    }
    Cause { is_shrunk: true, ..cause }
}

impl Causes {
    pub fn add(&mut self, origin: &str, source: &Source, findings: Vec<Finding>) {
        let (origin, signature) = (origin.to_owned(), signature::of(source));
        self.failures.push(Failure { origin, source: source.clone(), signature, findings });
    }

    /// The failure of the shortest program that no cause accounts for, as a cause of its own.
    fn unexplained(&self, is_wanted: impl Fn(Kind) -> bool) -> Option<Cause> {
        let all = self
            .failures
            .iter()
            .flat_map(|failure| failure.findings.iter().map(move |finding| (failure, finding)));
        let open = all.filter(|(failure, finding)| {
            is_wanted(finding.kind) && !self.known.iter().any(|cause| cause.explains(failure, finding))
        });
        open.min_by_key(|(failure, finding)| (finding.kind, failure.source.text().len()))
            .map(|(failure, finding)| unshrunk(failure, finding))
    }

    /// Two are the same cause if the simpler one uses no more than the other, and fails in the way that was shrunk for it.
    fn admit(&mut self, mut cause: Cause) {
        let size = |cause: &Cause| (cause.signature.len(), cause.source.text().len());
        let is_same = |known: &Cause| {
            let (simpler, other) = if size(&cause) < size(known) { (&cause, known) } else { (known, &cause) };
            known.source.text() == cause.source.text() && known.finding.kind == cause.finding.kind
                || simpler.symptoms.contains(&symptom(&other.finding))
                    && simpler.signature.is_subset(&other.signature)
        };
        let Some(known) = self.known.iter_mut().find(|known| is_same(known)) else {
            return self.known.push(cause);
        };
        if size(&cause) < size(known) {
            std::mem::swap(known, &mut cause);
        }
        known.members.append(&mut cause.members);
        known.symptoms.append(&mut cause.symptoms);
    }

    /// Time-outs are slow to come by, so they wait for the end.
    pub fn explain(&mut self, examiner: &Examiner) {
        while self.spent < TIME_FOR_ALL && !shutdown::is_stopping() {
            let Some(cause) = self.unexplained(|kind| kind != Kind::Timeout) else { return };
            let start = Instant::now();
            self.admit(shrunk(examiner, cause));
            self.spent += start.elapsed();
        }
    }

    pub fn finish(mut self, examiner: &Examiner) -> Vec<Counterexample> {
        self.explain(examiner);
        if let Some(cause) = self.unexplained(|kind| kind == Kind::Timeout) {
            let cause = if shutdown::is_stopping() { cause } else { shrunk(examiner, cause) };
            self.known.push(Cause { signature: Signature::new(), ..cause });
        }
        for _ in 0..MOST_UNSHRUNK {
            let cause = self.unexplained(|_| true);
            self.known.extend(cause);
        }
        self.known.sort_by_key(|cause| (cause.finding.kind, cause.source.text().len()));
        let counterexample = |cause: &Cause| {
            let is_member =
                |failure: &&Failure| failure.findings.iter().any(|finding| cause.explains(failure, finding));
            let Finding { kind, message, route, script } = cause.finding.clone();
            let others =
                cause.symptoms.iter().map(|(_, other)| other.clone()).filter(|other| *other != route);
            let group = Group {
                programs: self.failures.iter().filter(is_member).count(),
                is_shrunk: cause.is_shrunk,
                routes: [route.clone()]
                    .into_iter()
                    .chain(others)
                    .filter(|route| *route != Route::default())
                    .collect(),
                script: script.map(|script| *script),
            };
            Counterexample {
                check: AGAINST,
                kind: Some(kind),
                origin: cause.origin.clone(),
                source: cause.source.clone(),
                data: Data::new(),
                seed: 0,
                difference: message,
                group: Some(group),
            }
        };
        self.known.iter().map(counterexample).collect()
    }
}
