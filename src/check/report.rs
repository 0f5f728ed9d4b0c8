//! What a campaign has found.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::finding::{Kind, Route, Script};
use super::properties::Property;
use crate::base::Source;
use crate::fun::Data;

/// The name under which another implementation's programs are counted.
pub(crate) const AGAINST: &str = "against";

/// The name under which the properties of directly generated Imp are counted.
pub(super) const ON_IMP: [(Property, &str); 3] = [
    (Property::Theorem3, "theorem-3-on-imp"),
    (Property::EdgeOrder, "edge-order-on-imp"),
    (Property::ExactEngine, "exact-engine-on-imp"),
];

#[derive(Default)]
pub(crate) struct Tally {
    pub passed: u64,
    pub failed: u64,
    /// How many were skipped for each reason.
    pub skipped: BTreeMap<String, u64>,
    /// Whether the property is about none of the programs.
    pub is_idle: bool,
}

pub(crate) struct Counterexample {
    pub check: &'static str,
    /// How another implementation fails on it.
    pub kind: Option<Kind>,
    /// Which program it was shrunk from.
    pub origin: String,
    pub source: Source,
    pub data: Data,
    pub seed: u64,
    pub difference: String,
    pub group: Option<Group>,
}

/// The failures of another implementation that a counterexample stands for.
pub(crate) struct Group {
    pub programs: usize,
    pub is_shrunk: bool,
    /// Those that fail, with the one that the message is about first.
    pub routes: Vec<Route>,
    pub script: Option<Script>,
}

#[derive(Default)]
pub(crate) struct Report {
    pub programs: u64,
    /// On how many of them two meanings were compared.
    pub compared: u64,
    pub checks: IndexMap<&'static str, Tally>,
    /// How many programs have each feature.
    pub coverage: BTreeMap<&'static str, u64>,
    pub counterexamples: Vec<Counterexample>,
    /// How many times another implementation failed in each way.
    pub findings: BTreeMap<Kind, u64>,
    /// Its answers by each route.
    pub routes: BTreeMap<Route, Tally>,
    /// The rate for the statistical test, if a sampler was put to it.
    pub false_alarms: Option<f64>,
    /// The programs that were left, after too many time-outs or an interrupt.
    pub unchecked: usize,
    /// How often a server failed on a program that a fresh one then answered.
    pub replaced_servers: u64,
    /// How many failures were shrunk, some perhaps to the same program.
    pub(super) shrunk: usize,
}

impl Report {
    pub(super) fn count_features(&mut self, features: impl IntoIterator<Item = &'static str>) {
        features.into_iter().for_each(|feature| *self.coverage.entry(feature).or_default() += 1);
    }

    pub(super) fn add_counterexample(&mut self, found: Counterexample) {
        if self.counterexamples.iter().all(|known| known.source.text() != found.source.text()) {
            self.counterexamples.push(found);
        }
    }

    /// In the order of the pipeline, without those that are about none of the programs. The theorems and the exact
    /// engine are always there, since scripts ask for them.
    pub fn tallies(&self) -> impl Iterator<Item = (&'static str, &Tally)> {
        static UNUSED: Tally = Tally { passed: 0, failed: 0, skipped: BTreeMap::new(), is_idle: true };
        let is_promised = |name: &str| {
            ["theorem-1", "theorem-2", "theorem-3", "adequacy", "exact-engine", AGAINST].contains(&name)
        };
        let names = Property::ALL.iter().map(|property| property.name()).chain(ON_IMP.map(|(_, name)| name));
        names.chain([AGAINST]).filter_map(move |name| {
            let tally = self.checks.get(name).unwrap_or(&UNUSED);
            (!tally.is_idle || is_promised(name)).then_some((name, tally))
        })
    }

    pub fn has_failure(&self) -> bool {
        self.checks.values().any(|tally| tally.failed > 0)
    }
}
