//! The report of `check`, for people and as JSON.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;

use super::table::aligned;
use crate::base::limits::grouped;
use crate::check::campaign::{Report, Tally};
use crate::check::coverage::INFORMATIVE;
use crate::formats::json;
use crate::formats::message::printable;

fn skipped(tally: &Tally) -> u64 {
    tally.skipped.values().sum()
}

pub(super) fn text(report: &Report, with_coverage: bool) -> String {
    let mut sections = Vec::new();
    let header = ["check", "passed", "failed", "skipped"].map(str::to_owned).to_vec();
    let used = || report.tallies().filter(|(_, tally)| !tally.is_idle);
    let row = |(name, tally): (&str, &Tally)| {
        vec![name.to_owned(), grouped(tally.passed), grouped(tally.failed), grouped(skipped(tally))]
    };
    sections.push(aligned(&std::iter::once(header).chain(used().map(row)).collect::<Vec<_>>()));

    let reasons = used()
        .flat_map(|(name, tally)| tally.skipped.iter().map(move |(reason, count)| (name, count, reason)));
    let reasons: Vec<_> = reasons
        .map(|(name, count, reason)| vec![format!("  {name}"), grouped(count), reason.clone()])
        .collect();
    if !reasons.is_empty() {
        sections.push(format!("skipped, and why\n{}", aligned(&reasons)));
    }
    if !report.findings.is_empty() {
        let rows: Vec<_> = report
            .findings
            .iter()
            .map(|(kind, count)| vec![format!("  {}", kind.name()), grouped(count)])
            .collect();
        sections.push(format!("failed, and how\n{}", aligned(&rows)));
    }
    if let Some(rate) = report.false_alarms {
        sections.push(format!(
            "Draws were tested so that a correct sampler fails at most {}% of such runs.\n",
            (rate * 100.0) as f32
        ));
    }
    if report.unchecked > 0 {
        sections.push(format!(
            "After so many time-outs, {} programs were left unchecked. `--timeout` gives each more time.\n",
            grouped(report.unchecked)
        ));
    }
    if with_coverage && !report.coverage.is_empty() && !report.has_failure() {
        let mut features: Vec<_> = report.coverage.iter().collect();
        features.sort_by_key(|(name, count)| (**name != INFORMATIVE, std::cmp::Reverse(**count)));
        let cells = |(name, count): &(&&str, &u64)| {
            [format!("  {:5.1}%", 100.0 * **count as f64 / report.programs as f64), (**name).to_owned()]
        };
        let (left, right) = features.split_at(features.len().div_ceil(2));
        let rows: Vec<_> = left
            .iter()
            .enumerate()
            .map(|(row, feature)| {
                [Some(feature), right.get(row)].into_iter().flatten().flat_map(cells).collect()
            })
            .collect();
        sections.push(format!("programs with\n{}", aligned(&rows)));
    }
    for found in &report.counterexamples {
        let program: String =
            found.source.text().lines().map(|line| format!("    {}\n", printable(line))).collect();
        sections.push(format!(
            "{}, shrunk from {}:\n\n{program}\n{}\n",
            found.kind.map_or(format!("{} fails", found.check), |kind| kind.name().to_owned()),
            printable(&found.origin),
            printable(&found.difference)
        ));
    }
    let undecided: u64 = used().map(|(_, tally)| skipped(tally)).sum();
    let remark = if undecided > 0 { format!(", {} skipped", grouped(undecided)) } else { String::new() };
    let verdict = if report.has_failure() { "a difference was found" } else { "no difference" };
    sections.push(format!(
        "{} program{}: {verdict}{remark}\n",
        grouped(report.programs),
        if report.programs == 1 { "" } else { "s" }
    ));
    sections.join("\n")
}

pub(super) fn json(report: &Report) -> String {
    #[derive(Serialize)]
    struct Check<'a> {
        passed: u64,
        failed: u64,
        skipped: u64,
        reasons: &'a BTreeMap<String, u64>,
    }
    #[derive(Serialize)]
    struct Found<'a> {
        check: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        kind: Option<&'a str>,
        program: &'a str,
        message: &'a str,
        origin: &'a str,
    }
    #[derive(Serialize)]
    struct Whole<'a> {
        programs: u64,
        checks: IndexMap<&'a str, Check<'a>>,
        coverage: &'a BTreeMap<&'a str, u64>,
        counterexamples: Vec<Found<'a>>,
        findings: IndexMap<&'a str, u64>,
        false_alarms: Option<f64>,
        unchecked: usize,
    }
    let checks = report.tallies().map(|(name, tally)| {
        (
            name,
            Check {
                passed: tally.passed,
                failed: tally.failed,
                skipped: skipped(tally),
                reasons: &tally.skipped,
            },
        )
    });
    let found = report.counterexamples.iter().map(|found| Found {
        check: found.check,
        kind: found.kind.map(|kind| kind.name()),
        program: found.source.text(),
        message: &found.difference,
        origin: &found.origin,
    });
    json::to_text(&Whole {
        programs: report.programs,
        checks: checks.collect(),
        coverage: &report.coverage,
        counterexamples: found.collect(),
        findings: report.findings.iter().map(|(kind, count)| (kind.name(), *count)).collect(),
        false_alarms: report.false_alarms,
        unchecked: report.unchecked,
    })
}
