//! Programs in WebPPL and ProbLog. The ignored tests run the real tools, which must be on the PATH.

use crate::{Folder, finish, piped};

/// `c` is observed even where `||` would skip it, `-7 / 2` is -3, and the runs with `n = 0` are lost.
const CORNERS: &str = "type Sky = Clear | ``it's \"wet\" \\ %`` of int\nlet n = sample (DiscreteUniform(3))\nlet c = sample (Bernoulli(0.5))\n\
                       let strict = true || (observe c; true)\nif n = 2 then score 3.0\n\
                       (if n = 1 then Clear else ``it's \"wet\" \\ %`` (-7 / n)), -7 % n, 0.1 + 0.1 * float n = 0.3";

fn output_of(tool: &str, file: &str) -> String {
    let folder = Folder::with(&[(file, &piped(&format!("convert - --to {tool}"), CORNERS).out)]);
    finish(assert_cmd::Command::new(tool).arg(folder.path(file))).out
}

fn agrees_on_the_corpus_and_on_generated_programs(tool: &str, programs: u32) {
    let corpus = [
        "meaning/negative-division",
        "meaning/strict-operators",
        "meaning/lost-bad-parameters",
        "meaning/irrational-weights",
        "syntax/big-integers",
    ];
    let mut files: Vec<_> =
        corpus.iter().map(|case| format!("'{}/corpus/{case}.fun'", env!("CARGO_MANIFEST_DIR"))).collect();
    files.extend(["corners.fun".to_owned(), format!("'{}/corpus/exports'", env!("CARGO_MANIFEST_DIR"))]);
    for arguments in [files.join(" "), format!("--random {programs} --size 5")] {
        let report = Folder::with(&[("corners.fun", CORNERS)])
            .run(&format!("check {arguments} --json --against {tool}"))
            .json();
        let tally = &report["checks"]["against"];
        // ProbLog cannot print the evidence of one case.
        assert!(tally["failed"] == 0 && tally["skipped"].as_u64().unwrap() <= 1, "{report}");
    }
}

#[test]
fn what_is_not_finite_or_not_closed_is_refused_with_its_place() {
    for language in ["webppl", "problog"] {
        let run = piped(&format!("convert - --to {language}"), "let c = true\nsample (Poisson(1.0))");
        assert!(run.code == 3 && run.err.contains("<stdin>:2:") && run.out.is_empty(), "{}", run.err);
        assert_eq!(piped(&format!("convert - --to {language}"), "data n : int\nn").code, 2);
        assert_eq!(piped(&format!("convert - --to {language} --data n=3"), "data n : int\nn").code, 0);
    }
}

#[test]
fn names_stay_text() {
    let program = "type T = ``'); halt. %`` | B\nlet ``a'); b`` = sample (Bernoulli(0.5))\nif ``a'); b`` then ``'); halt. %`` else B";
    assert!(piped("convert - --to webppl", program).out.contains(r"['``\u0027); halt. %``', 'B']"));
    assert!(piped("convert - --to problog", program).out.contains("['%27); halt. %25', 'B']"));
}

#[test]
fn a_missing_tool_is_named_with_its_installer() {
    let run = finish(Folder::with(&[]).command("check --random 1 --against problog").env("PATH", ""));
    assert!(run.code == 2 && run.err.contains("pip install problog"), "{}", run.err);
}

#[test]
#[ignore = "needs webppl"]
fn webppl_runs_a_converted_program() {
    let answer: serde_json::Value = serde_json::from_str(&output_of("webppl", "m.wppl")).unwrap();
    let rows = answer["posterior"].as_array().unwrap();
    let wet = rows.iter().find(|row| row["text"] == "(``it's \"wet\" \\ %`` (-3), -1, true)").unwrap();
    assert!(rows.len() == 2 && (wet["probability"]["float"].as_f64().unwrap() - 0.75).abs() < 1e-12);
    assert!((answer["log_evidence"].as_f64().unwrap().exp() - 2.0 / 3.0).abs() < 1e-12);
}

#[test]
#[ignore = "needs problog"]
fn problog_runs_a_converted_program() {
    let output: String = output_of("problog", "m.pl").split_whitespace().collect();
    assert!(
        output.contains("result(tuple('Clear',0,false)):0.25") && output.contains("(-3),-1,true)):0.75"),
        "{output}"
    );
}

#[test]
#[ignore = "needs webppl"]
fn webppl_agrees() {
    agrees_on_the_corpus_and_on_generated_programs("webppl", 64);
}

#[test]
#[ignore = "needs problog"]
fn problog_agrees() {
    agrees_on_the_corpus_and_on_generated_programs("problog", 32);
}

#[test]
#[ignore = "needs problog"]
fn problog_runs_a_converted_network() {
    let folder = Folder::with(&[("n.bif", include_str!("../../corpus/bif/rows.bif"))]);
    folder.write("n.pl", folder.run("convert n.bif --to problog --given lawn=wet --query rain").out);
    let output: String =
        finish(assert_cmd::Command::new("problog").arg(folder.path("n.pl"))).out.split_whitespace().collect();
    // 9/19
    assert!(output.contains("state('rain','yes'):0.47368421"), "{output}");
}
