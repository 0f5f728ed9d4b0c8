use std::io::Write;

use serde_json::{Value, json};

use crate::{Folder, summary};

/// Names that Fun cannot write as they are, or that mean something else in it.
const AWKWARD: &str = "\
variable sample { type discrete [ 3 ] { true, 0, >=7.5 }; }
variable true { type discrete [ 2 ] { \"a b\", match }; }
variable unused { type discrete [ 2 ] { true, not }; }
probability ( true | sample ) { (true) 0.5, 0.5; (0) 1, 0; (>=7.5) 0.25, 0.75; }
probability ( sample ) { table 0.2, 0.3, 0.5; }
probability ( unused | true, sample ) { default 0.5, 0.5; (match, 0) 0, 1; }
";

#[test]
fn every_engine_and_the_converted_program_agree() {
    // Given `match`, the three states have 0.1, 0 and 0.375.
    let (folder, query) = (Folder::with(&[("net.bif", AWKWARD)]), "--given true=match --query sample");
    for engine in ["auto", "exact", "oracle", "runs", "imp", "graph"] {
        let answer = folder.run(&format!("eval net.bif --json {query} --engine {engine}")).json();
        assert_eq!(
            (summary(&answer), &answer["evidence"]["exact"]),
            ("true: 4/19; >=7.5: 15/19".to_owned(), &json!("19/40"))
        );
        assert_eq!(answer["marginals"][0]["name"], "sample");
    }
    folder.write("net.fun", folder.run(&format!("convert net.bif --to fun {query}")).out);
    assert_eq!(summary(&folder.run("eval net.fun --json").json()), "``true``: 4/19; ``>=7.5``: 15/19");
    folder.write("all.fun", folder.run("convert net.bif --to fun").out);
    assert_eq!((folder.run("equiv net.bif all.fun").code, folder.run("check net.bif").code), (0, 0));
}

#[test]
fn queries_choose_the_result() {
    let folder = Folder::with(&[("net.bif", AWKWARD)]);
    let all = folder.run("eval net.bif --json --given 'sample=>=7.5'").json();
    let names: Vec<_> =
        all["marginals"].as_array().unwrap().iter().map(|marginal| marginal["name"].clone()).collect();
    assert_eq!(
        (&all["posterior"], names),
        (&Value::Null, vec![json!("sample"), json!("true"), json!("unused")])
    );
    assert_eq!(all["marginals"][1]["masses"][0]["text"], "a b");
    let joint = folder.run("eval net.bif --json --given sample=0 --query true --query unused").json();
    assert_eq!(summary(&joint), "(a b, true): 1/2; (a b, not): 1/2");
    for (flags, kind) in [
        ("--given sample=0 --given true=match", "zero-evidence"),
        ("--given sampel=0", "data"),
        ("--given sample=9", "data"),
        ("--given sample", "data"),
        ("--query x", "data"),
    ] {
        assert_eq!(
            folder.run(&format!("eval net.bif --json {flags}")).json()["error"]["kind"],
            kind,
            "{flags}"
        );
    }
}

#[test]
fn gzip_is_read_and_a_damaged_file_is_refused() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(AWKWARD.replace('\n', "\r\n").as_bytes()).unwrap();
    let (packed, folder) = (encoder.finish().unwrap(), Folder::with(&[]));
    folder.write("net.bif.gz", &packed);
    folder.write("cut.bif.gz", &packed[..packed.len() / 2]);
    assert_eq!(
        summary(&folder.run("eval net.bif.gz --json --query sample").json()),
        "true: 1/5; 0: 3/10; >=7.5: 1/2"
    );
    assert_eq!(summary(&folder.run("eval cut.bif.gz --json").json()), "io at line null");
}

#[test]
fn a_faulty_file_is_refused_with_its_line() {
    for (right, wrong, expected) in [
        ("(0) 1, 0; ", "", "data at line 4"),
        ("(0) 1, 0;", "(1) 1, 0;", "data at line 4"),
        ("(0) 1, 0;", "(true) 1, 0;", "data at line 4"),
        ("(0) 1, 0;", "(0) 0, 0;", "data at line 4"),
        ("(0) 1, 0;", "(0) 2, -1;", "data at line 4"),
        ("(0) 1, 0;", "(0) 1, 0, 0;", "data at line 4"),
        ("(0) 1, 0;", "(0) NaN, 0;", "syntax at line 4"),
        ("( sample ) { table", "( sample | unused ) { default", "data at line 4"),
        ("( sample )", "( simple )", "data at line 5"),
        ("probability ( sample ) { table 0.2, 0.3, 0.5; }", "", "data at line 1"),
        ("[ 3 ]", "[ 4 ]", "data at line 1"),
        ("variable unused", "variable true", "data at line 3"),
        ("0, 1; }", "0, 1", "syntax at line 6"),
    ] {
        let folder = Folder::with(&[("net.bif", &AWKWARD.replace(right, wrong))]);
        assert_eq!(summary(&folder.run("eval net.bif --json --query true").json()), expected, "{wrong}");
    }
}

#[test]
fn only_a_row_well_off_one_gets_a_warning() {
    for (last, warnings) in [("0.50009", 0), ("0.5002", 1)] {
        let folder = Folder::with(&[("net.bif", &AWKWARD.replace("0.3, 0.5;", &format!("0.3, {last};")))]);
        let answer = folder.run("eval net.bif --json").json();
        assert_eq!(
            (answer["warnings"].as_array().unwrap().len(), &answer["evidence"]["exact"]),
            (warnings, &json!("1"))
        );
    }
}

#[test]
fn intervals_and_the_words_of_the_conversion_can_be_states() {
    let network = "variable a { type discrete [ 2 ] { (0,5], (5,10] }; }\nvariable b { type discrete [ 2 ] { position, state }; }\n\
                   probability ( a ) { table 0.25, 0.75; }\nprobability ( b | a ) { ((0,5]) 1, 0; ((5,10]) 0, 1; }";
    for engine in ["exact", "oracle"] {
        let answer = Folder::with(&[("net.bif", network)])
            .run(&format!("eval net.bif --json --query a --query b --engine {engine}"))
            .json();
        assert_eq!(summary(&answer), "((0,5], position): 1/4; ((5,10], state): 3/4");
    }
}
