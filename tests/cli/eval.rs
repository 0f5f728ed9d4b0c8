use serde_json::{Value, json};

use crate::{COINS, Folder, outcome, piped, summary};

#[test]
fn json_has_every_field() {
    let number = |exact: &str, float: f64| json!({"exact": exact, "float": float, "error": 0.0});
    let row = |value: Value, text: &str, exact: &str, float: f64| json!({"value": value, "text": text, "probability": number(exact, float)});
    let answer = piped(
        "eval - --json --engine oracle",
        "let k = sample (Binomial(2, 0.5))\nobserve (k < 2)\nscore (float (k + 1) * float (k + 2) / 4.0)\ntrue, k",
    );
    // k = 0 has weight 1/4 × 1/2 and k = 1 has 1/2 × 3/2, so the evidence is 7/8.
    let (answer, seventh) = (answer.json(), |n: f64| n / 7.0);
    assert_eq!(answer["engine"], "oracle");
    assert_eq!((&answer["accuracy"], &answer["type"]), (&json!("exact"), &json!("bool * int")));
    assert_eq!(answer["evidence"], number("7/8", 0.875));
    assert_eq!(answer["log_evidence"], json!(0.875_f64.ln()));
    assert_eq!(summary(&answer), "(true, 0): 1/7; (true, 1): 6/7");
    assert_eq!(answer["posterior"][1]["value"], json!([true, 1]));
    assert_eq!(
        answer["marginals"][0],
        json!({"name": "result.1", "masses": [row(json!(true), "true", "1", 1.0)], "mean": null, "variance": null})
    );
    assert_eq!(
        (&answer["marginals"][1]["name"], &answer["marginals"][1]["variance"]["exact"]),
        (&json!("k"), &json!("6/49"))
    );
    assert_eq!(answer["marginals"][1]["mean"]["float"], json!(seventh(6.0)));
    assert!((1e-18..1e-16).contains(&answer["marginals"][1]["mean"]["error"].as_f64().unwrap()));
    assert_eq!(answer["warnings"], json!([]));
}

#[test]
fn values_keep_their_structure_and_every_digit() {
    let run = piped(
        "eval - --json",
        "type T = A | B of int * real\n(), [| A; B (-1, 0.5) |], 100000000000000000000001",
    );
    assert!(
        run.out.contains(r#""value":[null,["A",{"B":[-1,0.5]}],100000000000000000000001]"#),
        "{}",
        run.out
    );
    assert!(run.out.contains(r#""text":"((), [|A; B (-1, 0.5)|], 100000000000000000000001)""#));
}

#[test]
fn marginals_are_named_after_variables_or_places() {
    let names = |program: &str| {
        let answer = piped("eval - --json", program).json();
        answer["marginals"]
            .as_array()
            .unwrap()
            .iter()
            .map(|m| m["name"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(names("1"), "result");
    assert_eq!(names("1, 2, 3"), "result.1 result.2 result.3");
    assert_eq!(names("let x = 1\nx, (x + 1, ()), x"), "x result.2.1 result.3");
    assert_eq!(names("let xs = [| 1, 2; 3, 4 |]\nxs"), "xs[0].1 xs[0].2 xs[1].1 xs[1].2");
    assert_eq!(names("type T = A | B\nlet s = Array.map abs [| for t in T -> 1 |]\ns"), "s[A] s[B]");
}

#[test]
fn the_joint_is_left_out_when_asked_or_too_large() {
    for (flags, program) in
        [("--marginals", COINS), ("", "sample (DiscreteUniform(101)), sample (DiscreteUniform(100))")]
    {
        let answer = piped(&format!("eval - --json {flags}"), program).json();
        assert_eq!((&answer["posterior"], answer["marginals"].as_array().unwrap().len()), (&Value::Null, 2));
    }
}

#[test]
fn errors_have_a_kind_a_place_and_an_exit_code() {
    for (program, kind, code, line, column) in [
        ("1\n(2 + )", "syntax", 2, 2, 6),
        ("let μ = 1\nμ + true", "type", 2, 2, 5),
        ("data n : int\nn", "data", 2, 1, 6),
        ("observe false", "zero-evidence", 3, 1, 1),
        ("\n 1e999999999", "limit", 3, 2, 2),
    ] {
        let run = piped("eval - --json", program);
        let error = &run.json()["error"];
        assert_eq!(
            (run.code, &error["kind"], &error["line"], &error["column"]),
            (code, &json!(kind), &json!(line), &json!(column))
        );
    }
    let missing = Folder::with(&[]).run("eval missing.fun --json");
    assert_eq!((missing.code, &missing.json()["error"]["kind"]), (2, &json!("io")));
    assert_eq!(Folder::with(&[]).run("eval --nonsense").code, 2);
}

#[test]
fn a_message_shows_the_line_and_the_nearest_name() {
    let run = piped("eval -", "let burglary = true\nobserve burglery");
    assert!(
        run.err.contains("observe burglery") && run.err.contains("did you mean `burglary`?"),
        "{}",
        run.err
    );
    assert_eq!((run.out.as_str(), run.err.contains('\x1b')), ("", false));
    assert!(piped("eval -", "sample (Bernouli(0.5))").err.contains("did you mean `Bernoulli`?"));
    assert!(!piped("eval -", "1 + true // \x1b[2J").err.contains('\x1b'));
}

#[test]
fn every_engine_gives_the_same_diagnosis() {
    let lossy = "let d = sample (DiscreteUniform(3))\nobserve (d <> 1)\nlet unused = 1 / (d - 1)\n6 / d";
    let impossible = "let c = sample (Bernoulli(0.5))\nif c then observe false\nif c then observe false\nelse observe c\nobserve false";
    for engine in ["exact", "oracle", "runs", "imp", "graph"] {
        let arguments = format!("eval - --json --engine {engine}");
        let warnings = piped(&arguments, lossy).json()["warnings"].as_array().unwrap().clone();
        assert_eq!(
            warnings.iter().map(|w| json!([w["kind"], w["line"], w["column"]])).collect::<Vec<_>>(),
            [json!(["lost-mass", 4, 3])]
        );
        assert_eq!(summary(&piped(&arguments, impossible).json()), "zero-evidence at line 4");
    }
}

#[test]
fn long_fractions_are_abbreviated_unless_asked_for() {
    let program = "for i in 1 .. 400 do score 0.1";
    let (short, full) = (piped("eval -", program).out, piped("eval - --full", program).out);
    assert!(short.contains("1/100000…(401 digits)  1e-400") && short.contains("--full"), "{short}");
    assert!(full.contains(&format!("1/1{}  1e-400", "0".repeat(400))));
    let answer = piped("eval - --json", program).json();
    assert!((answer["log_evidence"].as_f64().unwrap() + 400.0 * 10_f64.ln()).abs() < 1e-9);
}

#[test]
fn data_is_read_at_its_declared_type() {
    let program =
        "type T = A | B of int\ndata n : int\ndata p : real\ndata b : bool\ndata ts : T[]\nn, p, b, ts";
    let given = |flags: &str| {
        summary(&piped(&format!("eval - --json --data p=1/4 --data b=TRUE {flags}"), program).json())
    };
    assert_eq!(given("--data n=-3 --data 'ts=[| A; B 2 |]'"), "(-3, 0.25, true, [|A; B 2|]): 1");
    assert_eq!(given("--data n=1.5 --data 'ts=[||]'"), "data at line 2");
    assert_eq!(given("--data n=1 --data 'ts=[||]' --data m=2"), "data at line null");
    assert_eq!(given("--data n=1 --data 'ts=[||]' --data n=2"), "data at line null");
}

#[test]
fn files_are_read_as_people_save_them() {
    let text = "let café =\n    2 × 3\ncafé";
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for bytes in
        [utf16, latin, text.replace('\n', "\r\n").into_bytes(), text.replace('\n', "\r").into_bytes()]
    {
        let folder = Folder::with(&[]);
        folder.write("saved.fun", bytes);
        let answer = folder.run("eval saved.fun --json").json();
        assert_eq!((summary(&answer), &answer["marginals"][0]["name"]), (outcome("6"), &json!("café")));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    use std::process::{Command, Stdio};
    let folder = Folder::with(&[("wide.fun", "sample (DiscreteUniform(9000))")]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_fundenote"));
    let mut child = command
        .args(["eval", "--json"])
        .arg(folder.path("wide.fun"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn every_command_has_examples_and_completions() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.run("--version").out.trim(), concat!("fundenote ", env!("CARGO_PKG_VERSION")));
    for command in ["", "eval", "test", "check", "equiv", "show", "convert", "completions"] {
        assert!(folder.run(&format!("{command} --help")).out.contains("Example"), "{command}");
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(folder.run(&format!("completions {shell}")).out.contains("max-memory"), "{shell}");
    }
}
