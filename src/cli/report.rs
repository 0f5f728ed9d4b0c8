//! The report of `check`, for people and as JSON.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;

use super::table::aligned;
use crate::base::limits::grouped;
use crate::base::shutdown;
use crate::check::coverage::INFORMATIVE;
use crate::check::report::{Counterexample, Report, Tally};
use crate::formats::json;
use crate::formats::message::printable;

fn skipped(tally: &Tally) -> u64 {
    tally.skipped.values().sum()
}

/// The commonest reasons. An adapter may give a new one for every program, and JSON has them all.
fn reasons(name: &str, tally: &Tally) -> Vec<Vec<String>> {
    const MOST_REASONS: usize = 12;
    let mut counts: Vec<_> =
        tally.skipped.iter().map(|(reason, count)| (printable(reason), *count)).collect();
    if counts.len() > MOST_REASONS {
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let rest = counts.split_off(MOST_REASONS - 1);
        counts.push((
            format!("{} other reasons, which `--json` lists", rest.len()),
            rest.iter().map(|(_, count)| count).sum(),
        ));
    }
    counts.into_iter().map(|(reason, count)| vec![format!("  {name}"), grouped(count), reason]).collect()
}

fn counterexample(found: &Counterexample) -> String {
    let program: String =
        found.source.text().lines().map(|line| format!("    {}\n", printable(line))).collect();
    let what = found.kind.map_or(format!("{} fails", found.check), |kind| kind.name().to_owned());
    let group = found.group.as_ref();
    let how = if group.is_none_or(|group| group.is_shrunk) { "shrunk from" } else { "not shrunk, in" };
    let others = match group.map_or(1, |group| group.programs) {
        0 | 1 => String::new(),
        count => format!(", one of {} alike", grouped(count)),
    };
    let routes: Vec<_> =
        group.iter().flat_map(|group| &group.routes).map(|route| printable(&route.to_string())).collect();
    let routes = match &routes[..] {
        [] => String::new(),
        [only] => format!("That is the {only}.\n"),
        [first, rest @ ..] => format!("That is the {first}. Wrong too: {}.\n", rest.join("; ")),
    };
    format!(
        "{what}, {how} {}{others}:\n\n{program}\n{}\n{routes}",
        printable(&found.origin),
        printable(&found.difference)
    )
}

pub(super) fn text(report: &Report, with_coverage: bool) -> String {
    let mut sections = Vec::new();
    let header = ["check", "passed", "failed", "skipped"].map(str::to_owned).to_vec();
    let used = || report.tallies().filter(|(_, tally)| !tally.is_idle);
    let row = |(name, tally): (&str, &Tally)| {
        vec![name.to_owned(), grouped(tally.passed), grouped(tally.failed), grouped(skipped(tally))]
    };
    sections.push(aligned(&std::iter::once(header).chain(used().map(row)).collect::<Vec<_>>()));

    if !report.routes.is_empty() {
        let header = ["answers", "right", "wrong", "declined"].map(str::to_owned).to_vec();
        let rows = report.routes.iter().map(|(route, tally)| row((&printable(&route.to_string()), tally)));
        sections.push(aligned(&std::iter::once(header).chain(rows).collect::<Vec<_>>()));
    }
    let reasons: Vec<_> = used().flat_map(|(name, tally)| reasons(name, tally)).collect();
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
    if report.replaced_servers > 0 {
        sections.push(format!(
            "Servers that were replaced with no program to blame: {}. Each had ended, hung or printed a stray line.\n",
            grouped(report.replaced_servers)
        ));
    }
    if report.unchecked > 0 && shutdown::is_stopping() {
        sections.push(format!(
            "After the interrupt, {} programs were left unchecked.\n",
            grouped(report.unchecked)
        ));
    } else if report.unchecked > 0 {
        sections.push(format!(
            "After so many time-outs, {} programs were left unchecked. `--timeout` gives each more time.\n",
            grouped(report.unchecked)
        ));
    }
    if with_coverage && !report.coverage.is_empty() && !(report.has_failure() && report.findings.is_empty()) {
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
    sections.extend(report.counterexamples.iter().map(counterexample));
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
    struct Group {
        programs: usize,
        shrunk: bool,
        routes: Vec<String>,
        script: Option<String>,
    }
    #[derive(Serialize)]
    struct Found<'a> {
        check: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        kind: Option<&'a str>,
        program: &'a str,
        message: &'a str,
        origin: &'a str,
        #[serde(flatten)]
        group: Option<Group>,
    }
    #[derive(Serialize)]
    struct Whole<'a> {
        programs: u64,
        compared: u64,
        checks: IndexMap<&'a str, Check<'a>>,
        routes: IndexMap<String, Check<'a>>,
        coverage: &'a BTreeMap<&'a str, u64>,
        counterexamples: Vec<Found<'a>>,
        findings: IndexMap<&'a str, u64>,
        false_alarms: Option<f64>,
        unchecked: usize,
        replaced_servers: u64,
    }
    fn counts(tally: &Tally) -> Check<'_> {
        Check { passed: tally.passed, failed: tally.failed, skipped: skipped(tally), reasons: &tally.skipped }
    }
    let found = report.counterexamples.iter().map(|found| Found {
        check: found.check,
        kind: found.kind.map(|kind| kind.name()),
        program: found.source.text(),
        message: &found.difference,
        origin: &found.origin,
        group: found.group.as_ref().map(|group| Group {
            programs: group.programs,
            shrunk: group.is_shrunk,
            routes: group.routes.iter().map(ToString::to_string).collect(),
            script: found.script_file().map(|(_, text)| text),
        }),
    });
    json::to_text(&Whole {
        programs: report.programs,
        compared: report.compared,
        checks: report.tallies().map(|(name, tally)| (name, counts(tally))).collect(),
        routes: report.routes.iter().map(|(route, tally)| (route.to_string(), counts(tally))).collect(),
        coverage: &report.coverage,
        counterexamples: found.collect(),
        findings: report.findings.iter().map(|(kind, count)| (kind.name(), *count)).collect(),
        false_alarms: report.false_alarms,
        unchecked: report.unchecked,
        replaced_servers: report.replaced_servers,
    })
}
