//! Print then parse is the identity.

use fundenote::Source;
use fundenote::check::Property;
use fundenote::fun::parse;

use crate::programs::{DISCRETE, Programs, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Printing, DISCRETE);
}

#[test]
fn on_imp_generated_directly() {
    holds(Property::Printing, Programs::Imp);
}

#[test]
fn on_the_corpus() {
    let files =
        walkdir::WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus")).into_iter().map(Result::unwrap);
    let texts = files.filter_map(|file| std::fs::read_to_string(file.path()).ok());
    let programs: Vec<_> = texts.filter_map(|text| parse(&Source::new("case", text)).ok()).collect();
    assert!(programs.len() > 100);
    for program in programs {
        assert_eq!(parse(&Source::new("printed", program.to_string())), Ok(program));
    }
}
