//! No text makes a front end panic, and every error has a place in the text.

use fundenote::fun::{Data, parse};
use fundenote::{Model, Source};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::programs::{DISCRETE, Programs, runner};

const WORDS: &str = "let in if then elif else match with when for do fun type of data true x y f A T _ 0 1 .5 1. 1e3 ( ) ( ) [| |] [ ] . .. .1 \
                     , ; : | -> = = + - * / % && || < sample observe score pdf Bernoulli Array.fold int (* *) // `` μ − ≤ \n \n \n \t { } <- <~ return local";

fn words() -> impl Strategy<Value = String> {
    let word = (select(WORDS.split(' ').collect::<Vec<_>>()), select(&["", " ", " ", "    "][..]));
    prop::collection::vec(word.prop_map(|(word, gap)| [word, gap].concat()), 0..25)
        .prop_map(|words| words.concat())
}

fn is_handled(name: &str, text: String) -> Result<(), TestCaseError> {
    let source = Source::new(name, text);
    if let Err(error) = Model::compile(&source, &Data::new()) {
        prop_assert!(error.location(&source).is_some(), "{error}");
    }
    if let Ok(syntax) = parse(&source) {
        prop_assert_eq!(parse(&Source::new(name, syntax.to_string())), Ok(syntax));
    }
    Ok(())
}

#[test]
fn any_characters() {
    for name in ["text.fun", "text.imp"] {
        runner(1000, 0).run(&any::<String>(), |text| is_handled(name, text)).unwrap();
    }
}

#[test]
fn any_sequence_of_words() {
    for name in ["words.fun", "words.imp"] {
        runner(4000, 0).run(&words(), |text| is_handled(name, text)).unwrap();
    }
}

#[test]
fn damaged_programs() {
    for programs in [DISCRETE, Programs::Imp] {
        let damage = |(source, place, length, word): (Source, Index, usize, &str)| {
            let mut pieces: Vec<_> = source.text().split_inclusive([' ', '\n']).collect();
            let start = place.index(pieces.len());
            pieces.splice(start..pieces.len().min(start + length), [word, " "]);
            is_handled(source.name(), pieces.concat())
        };
        runner(2000, 0)
            .run(
                &(programs, any::<Index>(), 0..3_usize, select(WORDS.split(' ').collect::<Vec<_>>())),
                damage,
            )
            .unwrap();
    }
}
