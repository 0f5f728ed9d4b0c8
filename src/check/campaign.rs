//! Runs the properties over many programs on all cores, and gathers a report that does not depend on their number.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use indexmap::IndexMap;
use rayon::prelude::*;

use super::coverage::{self, Features};
use super::finding::Kind;
use super::mutants::Fault;
use super::properties::{Property, Verdict};
use super::subject::{Conditions, GENERATED_LIMITS, GIVEN_LIMITS, Subject};
use super::{Fragment, generate, generate_imp, shrink};
use crate::base::{Result, Source, stack};
use crate::fun::Data;

/// Failures beyond these are counted but not shrunk.
const MOST_COUNTEREXAMPLES: usize = 5;

/// The name under which the properties of directly generated Imp are counted.
const ON_IMP: [(Property, &str); 3] = [
    (Property::Theorem3, "theorem-3-on-imp"),
    (Property::EdgeOrder, "edge-order-on-imp"),
    (Property::ExactEngine, "exact-engine-on-imp"),
];

/// The properties that guard the stage at which a fault enters.
fn guards(fault: Fault) -> &'static [Property] {
    use Property::*;
    match fault {
        Fault::Printer(_) => &[Printing],
        Fault::Elaboration(_) => &[Elaboration],
        Fault::Combinator(_) => &[Printing, Elaboration, Lemma1, Lemma2, Theorem1],
        Fault::Density(_) | Fault::Translation(_) => &[Theorem2],
        Fault::Imp(_) => &[Proposition1, Theorem2],
        Fault::Graph(_) => &[Theorem3, EndToEnd],
        Fault::Summation(_) => &[EdgeOrder],
        Fault::Propagation(_) => &[Ep],
        Fault::Events(_) => &[EventAxioms, TotalMass, CoveringChains, Composition, Adequacy],
        Fault::Dependencies(_) | Fault::Acceptance(_) => &[Mh],
        Fault::LogDensity(_) => &[Gradient, Nuts],
        Fault::Tape(_) => &[Gradient],
    }
}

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
}

#[derive(Default)]
pub(crate) struct Report {
    pub programs: u64,
    pub checks: IndexMap<&'static str, Tally>,
    /// How many programs have each feature.
    pub coverage: BTreeMap<&'static str, u64>,
    pub counterexamples: Vec<Counterexample>,
    /// How many times another implementation failed in each way.
    pub findings: BTreeMap<Kind, u64>,
    /// The rate for the statistical test, if a sampler was put to it.
    pub false_alarms: Option<f64>,
    /// The programs that were left, after too many time-outs.
    pub unchecked: usize,
    /// How many failures were shrunk, some perhaps to the same program.
    shrunk: usize,
}

/// A program to check, and how it came about.
pub(crate) struct Trial {
    pub origin: String,
    pub source: Source,
    pub data: Data,
    pub seed: u64,
    /// A program of Imp to check with it.
    companion: Option<Source>,
    limits: (usize, u64),
}

/// The verdicts on one trial, each with whether it is about the companion.
pub(crate) struct Findings {
    verdicts: Vec<(&'static str, Property, bool, Verdict)>,
    needs_densities: bool,
    features: Features,
}

impl Trial {
    pub fn given(source: Source, data: Data, seed: u64) -> Self {
        Self { origin: source.name().to_owned(), source, data, seed, companion: None, limits: GIVEN_LIMITS }
    }

    pub fn is_given(&self) -> bool {
        self.limits == GIVEN_LIMITS
    }

    fn conditions(&self, fault: Option<Fault>) -> Conditions<'_> {
        Conditions { data: &self.data, seed: self.seed, fault, limits: self.limits }
    }

    /// An error means that the program does not compile.
    pub fn run(&self, fault: Option<Fault>) -> Result<Findings> {
        let subject = Subject::new(&self.source, self.conditions(fault))?;
        let needs_densities = subject.needs_densities();
        // The search for a mutant puts a program to the other properties only once a guard has failed on it.
        let guards = fault.filter(|_| !self.is_given()).map_or(&[][..], guards);
        let of_guards: Vec<_> = guards.iter().map(|guard| guard.verdict(&subject)).collect();
        let is_cleared = !guards.is_empty() && !of_guards.iter().any(|it| matches!(it, Verdict::Failed(_)));
        let judged = |&property: &Property| {
            let verdict = match guards.iter().position(|guard| *guard == property) {
                Some(position) => of_guards[position].clone(),
                None if is_cleared => Verdict::Skipped("it does not guard the mutant's stage".to_owned()),
                None => property.verdict(&subject),
            };
            (property.name(), property, false, verdict)
        };
        let is_wanted =
            |property: &&Property| !property.is_statistical() || self.is_given() || guards.contains(property);
        let mut verdicts: Vec<_> = Property::ALL.iter().filter(is_wanted).map(judged).collect();
        if let Some(companion) = &self.companion {
            let subject = Subject::new(companion, self.conditions(fault))?;
            verdicts
                .extend(ON_IMP.map(|(property, name)| (name, property, true, property.verdict(&subject))));
        }
        Ok(Findings { verdicts, needs_densities, features: coverage::features(&subject) })
    }

    fn counterexample(
        &self,
        check: &'static str,
        property: Property,
        original: &Source,
        difference: String,
        fault: Option<Fault>,
    ) -> Counterexample {
        // A candidate may have lost a `data` that has a value.
        let data_for = |source: &Source| {
            let declared = crate::infer::Model::declarations(source).unwrap_or_default();
            self.data.restricted(|name| declared.iter().any(|declaration| &*declaration.name == name))
        };
        let difference_in = |source: &Source| {
            let data = if self.data.is_empty() { Data::new() } else { data_for(source) };
            let subject = Subject::new(
                source,
                Conditions { data: &data, limits: GENERATED_LIMITS, ..self.conditions(fault) },
            )
            .ok()?;
            if let Verdict::Failed(difference) = property.verdict(&subject) { Some(difference) } else { None }
        };
        let source = shrink::shrink_by(original, |candidate| difference_in(candidate).is_some());
        let difference = difference_in(&source).unwrap_or(difference);
        Counterexample {
            check,
            kind: None,
            origin: self.origin.clone(),
            data: data_for(&source),
            source,
            seed: self.seed,
            difference,
        }
    }
}

impl Findings {
    fn has_failure(&self) -> bool {
        self.verdicts.iter().any(|(.., verdict)| matches!(verdict, Verdict::Failed(_)))
    }

    /// The same verdict on every property, for a program that could not be checked at all.
    pub fn uniform(verdict: &Verdict) -> Self {
        let verdicts = Property::ALL
            .iter()
            .filter(|property| !property.is_statistical())
            .map(|&property| (property.name(), property, false, verdict.clone()))
            .collect();
        Self { verdicts, needs_densities: false, features: Features::new() }
    }
}

impl Report {
    pub fn record(&mut self, trial: &Trial, findings: Findings, fault: Option<Fault>) {
        self.programs += 1;
        findings.features.into_iter().for_each(|feature| *self.coverage.entry(feature).or_default() += 1);
        // One fault often breaks several properties, and the earliest in the pipeline says most about it.
        let mut wants_example = self.shrunk < MOST_COUNTEREXAMPLES;
        for (check, property, is_companion, verdict) in findings.verdicts {
            let tally = self.checks.entry(check).or_insert(Tally { is_idle: true, ..Tally::default() });
            tally.is_idle &= !is_companion && !property.is_about(findings.needs_densities);
            match verdict {
                Verdict::Passed => tally.passed += 1,
                Verdict::Skipped(reason) => *tally.skipped.entry(reason).or_default() += 1,
                Verdict::Failed(difference) => {
                    tally.failed += 1;
                    if std::mem::take(&mut wants_example) {
                        let source =
                            trial.companion.as_ref().filter(|_| is_companion).unwrap_or(&trial.source);
                        let found = trial.counterexample(check, property, source, difference, fault);
                        self.shrunk += 1;
                        self.add_counterexample(found);
                    }
                }
            }
        }
    }

    pub fn add_counterexample(&mut self, found: Counterexample) {
        if self.counterexamples.iter().all(|known| known.source.text() != found.source.text()) {
            self.counterexamples.push(found);
        }
    }

    /// In the order of the pipeline, without those that are about none of the programs. The theorems and the exact
    /// engine are always there, since scripts ask for them.
    pub fn tallies(&self) -> impl Iterator<Item = (&'static str, &Tally)> {
        static UNUSED: Tally = Tally { passed: 0, failed: 0, skipped: BTreeMap::new(), is_idle: true };
        let is_promised = |name: &str| {
            ["theorem-1", "theorem-2", "theorem-3", "adequacy", "exact-engine", "against"].contains(&name)
        };
        let names = Property::ALL.iter().map(|property| property.name()).chain(ON_IMP.map(|(_, name)| name));
        names.chain(["against"]).filter_map(move |name| {
            let tally = self.checks.get(name).unwrap_or(&UNUSED);
            (!tally.is_idle || is_promised(name)).then_some((name, tally))
        })
    }

    pub fn has_failure(&self) -> bool {
        self.checks.values().any(|tally| tally.failed > 0)
    }
}

/// Every `count`th item from the `index`th, counting from 0.
#[derive(Clone, Copy)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

pub(crate) struct Campaign {
    pub programs: u64,
    pub seed: u64,
    pub fragment: Fragment,
    pub size: usize,
    pub shard: Shard,
    pub fault: Option<Fault>,
}

impl Campaign {
    /// How many of the programs are this shard's.
    pub fn share(&self) -> u64 {
        self.programs.saturating_sub(self.shard.index).div_ceil(self.shard.count)
    }

    /// The program at a position in this shard. It depends on the seed and its own number alone, so shards
    /// partition one fixed list.
    pub fn trial(&self, position: u64) -> Trial {
        let number = self.shard.index + position * self.shard.count;
        let seed = self.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(number);
        Trial {
            origin: format!("program {} of seed {}", number + 1, self.seed),
            source: generate(self.fragment, self.size, seed),
            data: Data::new(),
            seed,
            companion: (self.fault.is_none() && self.fragment != Fragment::Hybrid)
                .then(|| generate_imp(self.size, seed)),
            limits: GENERATED_LIMITS,
        }
    }

    /// With a fault put in, it stops at the first program that shows it.
    pub fn run(&self, on_progress: &(dyn Fn() + Sync)) -> Report {
        let (mut report, mut done, last_wanted) = (Report::default(), 0, AtomicU64::new(u64::MAX));
        while done < self.share() {
            let batch = done..self
                .share()
                .min(done + if self.fault.is_some() { (done / 4).clamp(2, 64) } else { 1024 });
            done = batch.end;
            let check = |position: u64| {
                let trial = self.trial(position);
                let findings = trial.run(self.fault).unwrap_or_else(|error| Findings::uniform(&error.into()));
                if self.fault.is_some() && findings.has_failure() {
                    last_wanted.fetch_min(position, Ordering::Relaxed);
                }
                on_progress();
                (trial, findings)
            };
            let is_wanted = |position: &u64| *position <= last_wanted.load(Ordering::Relaxed);
            for (trial, findings) in
                stack::on_all_cores(|| batch.into_par_iter().filter(is_wanted).map(check).collect::<Vec<_>>())
            {
                report.record(&trial, findings, self.fault);
                if self.fault.is_some() && report.has_failure() {
                    return report;
                }
            }
        }
        report
    }
}
