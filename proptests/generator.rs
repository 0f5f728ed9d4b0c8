//! Generated programs are well typed, and so is every step of their shrinking.

use fundenote::check::{Fragment, generate, shrink, simpler};
use fundenote::fun::Data;
use fundenote::{Model, Options, Source, WarningKind, evaluate};
use proptest::prelude::*;

use crate::programs::{BERNOULLI, DISCRETE, Programs, runner};

fn compiles(source: &Source) -> Result<(), TestCaseError> {
    Model::compile(source, &Data::new())
        .map(drop)
        .map_err(|error| TestCaseError::fail(format!("{error}, in\n{}", source.text())))
}

#[test]
fn programs_are_well_typed() {
    for programs in [BERNOULLI, DISCRETE, Programs::Imp] {
        runner(500, 0).run(&programs, |source| compiles(&source)).unwrap();
    }
}

#[test]
fn simpler_programs_are_well_typed_and_differ() {
    let mut count = 0;
    for source in (0..4).map(|seed| generate(Fragment::Discrete, 4, seed)) {
        for candidate in simpler(&source) {
            compiles(&candidate).unwrap();
            assert_ne!(candidate.text(), source.text());
            count += 1;
        }
    }
    assert!(count > 40);
}

#[test]
fn shrinking_keeps_only_what_fails() {
    let has_score = |source: &Source| source.text().contains("score");
    for source in (0..).map(|seed| generate(Fragment::Discrete, 8, seed)).filter(has_score).take(3) {
        assert_eq!(shrink(&source, has_score).text(), "score 0\n");
    }
}

#[test]
fn the_bernoulli_fragment_draws_only_coins() {
    let only_coins = |source: Source| {
        let text = source.text();
        prop_assert_eq!(
            text.matches("sample").count() + text.matches("random").count(),
            text.matches("Bernoulli(").count()
        );
        prop_assert!(!text.contains("score"));
        Ok(())
    };
    runner(300, 0).run(&BERNOULLI, only_coins).unwrap();
}

#[test]
fn chains_and_networks_have_a_posterior_and_lose_no_mass() {
    for (fragment, programs) in [(Fragment::Chain, 40), (Fragment::Network, 200)] {
        for source in (0..programs).map(|seed| generate(fragment, 8, seed)) {
            match evaluate(&Model::compile(&source, &Data::new()).unwrap(), &Options::default()) {
                Ok(answer) => {
                    let loses = answer.warnings.iter().any(|warning| warning.kind() == WarningKind::LostMass);
                    assert!(!loses, "{}", source.text());
                }
                Err(error) => panic!("{error}, in\n{}", source.text()),
            }
        }
    }
}
