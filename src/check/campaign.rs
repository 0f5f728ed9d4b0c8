//! Runs the properties over many programs on all cores, and gathers a report that does not depend on their number.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::coverage::{self, Features};
use super::mutants::Fault;
use super::properties::{Property, Verdict};
use super::report::{Counterexample, ON_IMP, Report, Tally};
use super::subject::{Conditions, GENERATED_LIMITS, GIVEN_LIMITS, Subject};
use super::{Fragment, generate, generate_imp, hazards, shrink};
use crate::base::{Result, Source, shutdown, stack};
use crate::fun::Data;
use crate::infer::{Model, plan};

/// Failures beyond these are counted but not shrunk.
const MOST_COUNTEREXAMPLES: usize = 5;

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

/// A program to check, and how it came about.
pub(crate) struct Trial {
    pub origin: String,
    pub source: Source,
    pub data: Data,
    pub seed: u64,
    /// What it was drawn from, unless it is given.
    pub fragment: Option<Fragment>,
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
        Self {
            origin: source.name().to_owned(),
            source,
            data,
            seed,
            fragment: None,
            companion: None,
            limits: GIVEN_LIMITS,
        }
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
        let features = match self.fragment {
            Some(Fragment::Chain | Fragment::Network) => {
                let answer = plan::by_the_oracle_first(&Model::Imp(subject.imp.clone()));
                hazards::of(self.fragment, &subject.imp, answer.as_ref().ok())
            }
            _ => coverage::features(&subject),
        };
        Ok(Findings { verdicts, needs_densities, features })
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
            let declared = Model::declarations(source).unwrap_or_default();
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
        let source = shrink::shrink_by(original, |candidate| {
            !shutdown::is_stopping() && difference_in(candidate).is_some()
        });
        let difference = difference_in(&source).unwrap_or(difference);
        Counterexample {
            check,
            kind: None,
            origin: self.origin.clone(),
            data: data_for(&source),
            source,
            seed: self.seed,
            difference,
            group: None,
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
        self.count_features(findings.features);
        let is_compared = |(_, property, is_companion, verdict): &(_, Property, bool, Verdict)| {
            !is_companion && property.compares_meanings() && !matches!(verdict, Verdict::Skipped(_))
        };
        self.compared += u64::from(findings.verdicts.iter().any(is_compared));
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
            fragment: Some(self.fragment),
            companion: (self.fault.is_none()
                && matches!(self.fragment, Fragment::Bernoulli | Fragment::Discrete))
            .then(|| generate_imp(self.size, seed)),
            limits: GENERATED_LIMITS,
        }
    }

    /// With a fault put in, it stops at the first program that shows it.
    pub fn run(&self, on_progress: &(dyn Fn() + Sync)) -> Report {
        let (mut report, mut done, last_wanted) = (Report::default(), 0, AtomicU64::new(u64::MAX));
        while done < self.share() && !shutdown::is_stopping() {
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
            let is_wanted =
                |position: &u64| *position <= last_wanted.load(Ordering::Relaxed) && !shutdown::is_stopping();
            for (trial, findings) in
                stack::on_all_cores(|| batch.into_par_iter().filter(is_wanted).map(check).collect::<Vec<_>>())
            {
                report.record(&trial, findings, self.fault);
                if self.fault.is_some() && report.has_failure() {
                    return report;
                }
            }
        }
        report.unchecked = (self.share() - report.programs) as usize;
        report
    }
}
