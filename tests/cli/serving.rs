//! Long-lived adapters, played by shell loops.
#![cfg(unix)]

use serde_json::{Value, json};

use crate::{COINS, Folder, piped};

const DECLINE: &str = r#"echo '{"error": "limit"}'"#;

/// `each` runs for each request, which is in `$line`.
fn served(folder: &Folder, arguments: &str, each: &str) -> Value {
    let server = format!("while read -r line; do {each}; done");
    folder
        .run(&format!("check --json --serve {arguments} --against {}", shlex::try_quote(&server).unwrap()))
        .json()
}

/// It does so only on a program that has the comment `mine`, which shrinking loses.
fn on_mine(action: &str) -> String {
    format!("case $line in *mine*) {action};; *) {DECLINE};; esac")
}

fn outcome(report: &Value) -> &str {
    let plain = ["passed", "skipped"].into_iter().find(|outcome| report["checks"]["against"][outcome] == 1);
    plain.or(report["counterexamples"][0]["kind"].as_str()).unwrap()
}

/// What becomes of a program if each question that `answer` likes gets that value.
fn verdict(program: &str, answer: impl Fn(&str, f64) -> Option<Value>) -> String {
    let folder = Folder::with(&[("m.fun", &format!("// mine\n{program}"))]);
    served(&folder, "m.fun", &on_mine(&format!("printf '%s' \"$line\" > request; {DECLINE}")));
    let request: Value = serde_json::from_str(&folder.read("request")).unwrap();
    let reply = |(position, question): (usize, &Value)| {
        let at = question["at"].as_str().map(|at| at.parse::<fundenote::Rational>().unwrap().to_f64());
        let value =
            answer(question["ask"].as_str().unwrap(), at.or(question["level"].as_f64()).unwrap_or(0.0))?;
        Some(json!({"question": position, "value": value}))
    };
    let answers: Vec<_> =
        request["questions"].as_array().unwrap().iter().enumerate().filter_map(reply).collect();
    assert!(!answers.is_empty(), "{request}");
    folder.write("reply", format!("{}\n", json!({"id": request["id"], "answers": answers})));
    outcome(&served(&folder, "m.fun", &on_mine("cat reply"))).to_owned()
}

#[test]
fn each_question_about_a_density_is_marked() {
    // The law of -2x, for x exponential with rate 1.
    let right = |ask: &str, at: f64| match ask {
        "mean" => -2.0,
        "variance" => 4.0,
        "cdf" => (at / 2.0).exp().min(1.0),
        "tail" => 1.0 - (at / 2.0).exp().min(1.0),
        "density" => f64::from(at <= 0.0) * (at / 2.0).exp() / 2.0,
        _ => 2.0 * at.ln(),
    };
    for question in ["mean", "variance", "cdf", "tail", "density", "quantile"] {
        for (factor, expected) in [(1.0, "passed"), (1.001, "difference"), (f64::NAN, "difference")] {
            let value =
                |at: f64| if factor.is_nan() { json!("nan") } else { json!(factor * right(question, at)) };
            let found =
                verdict("-2.0 * sample (Exponential(1.0))", |ask, at| (ask == question).then(|| value(at)));
            assert_eq!(found, expected, "{question} times {factor}");
        }
    }
}

#[test]
fn a_lattice_is_asked_about_between_its_points() {
    let steps = |at: f64| ((at.floor() + 1.0) / 4.0).clamp(0.0, 1.0);
    let ramp = |at: f64| ((at + 1.0) / 4.0).clamp(0.0, 1.0);
    let cdfs: [(&dyn Fn(f64) -> f64, _); 2] = [(&steps, "passed"), (&ramp, "difference")];
    for (cdf, expected) in cdfs {
        assert_eq!(
            verdict("sample (DiscreteUniform(4))", |ask, at| (ask == "cdf").then(|| json!(cdf(at)))),
            expected
        );
    }
}

#[test]
fn an_atom_beside_a_density_is_asked_for_by_its_mass() {
    for (mass, expected) in [(0.25, "passed"), (0.0, "difference")] {
        let program = "max (sample (Uniform(0.0, 4.0))) 1.0";
        assert_eq!(verdict(program, |ask, at| (ask == "mass" && at == 1.0).then(|| json!(mass))), expected);
    }
}

#[test]
fn any_value_of_a_tie_is_most_probable() {
    for (value, expected) in [("0", "difference"), ("1", "passed"), ("2", "passed")] {
        let program = "sample (Categorical([| 1.0; 2.0; 2.0 |]))";
        assert_eq!(verdict(program, |ask, _| (ask == "most-probable").then(|| json!(value))), expected);
    }
}

#[test]
fn a_server_starts_once_for_each_core() {
    let folder = Folder::with(&[]);
    let server = format!("echo >> starts; while read -r line; do {DECLINE}; done");
    let mut command = folder.command("check --random 30 --serve --against");
    assert_eq!(crate::finish(command.arg(server).env("RAYON_NUM_THREADS", "2")).code, 0);
    assert!((1..=2).contains(&folder.read("starts").lines().count()));
}

#[test]
fn a_program_is_blamed_only_if_it_fails_a_fresh_server_too() {
    for (failure, kind) in [("exit 1", "crash"), ("sleep 600", "timeout")] {
        let folder = Folder::with(&[("m.fun", "// mine\ntrue")]);
        let answer = r#"echo '{"posterior": [{"text": "true", "exact": "1"}]}'"#;
        let once = on_mine(&format!("if [ -e failed ]; then {answer}; else touch failed; {failure}; fi"));
        let report = served(&folder, "m.fun --timeout 1", &once);
        assert_eq!((outcome(&report), &report["replaced_servers"]), ("passed", &json!(1)));
        assert_eq!(outcome(&served(&folder, "m.fun --timeout 0.3", &on_mine(failure))), kind);
    }
}

#[test]
fn a_server_that_never_starts_is_an_io_error() {
    let run = Folder::with(&[]).run("check --random 3 --serve --against 'echo no module >&2; exit 1' --json");
    assert_eq!((run.code, &run.json()["error"]["kind"]), (2, &json!("io")));
}

#[test]
fn the_tree_has_types_and_no_functions() {
    let program =
        "let twice x = 2 * x\nlet k = sample (Binomial(3, 0.5))\nlet y = twice k\nobserve (y > 0)\ny";
    let tree = piped("show - --as json", program).json();
    let [sample, doubled, observe] = &tree["body"].as_array().unwrap()[..] else { panic!("{tree}") };
    assert_eq!((&tree["version"], &tree["type"]), (&json!(1), &json!("int")));
    assert_eq!(sample["parameters"][1], json!({"kind": "constant", "value": "1/2", "type": "real"}));
    assert_eq!(
        doubled["value"]["operands"][1],
        json!({"kind": "variable", "name": sample["name"], "type": "int"})
    );
    assert_eq!((&observe["value"]["operator"], &tree["result"]["name"]), (&json!(">"), &doubled["name"]));
    assert_eq!(piped("show - --as json", COINS).json()["result"]["kind"], "tuple");
}
