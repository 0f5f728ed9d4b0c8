//! Another implementation is played by small shell commands.
#![cfg(unix)]

use serde_json::{Value, json};

use crate::{COINS, Folder, finish};

fn against(folder: &Folder, arguments: &str, command: &str) -> Value {
    folder.run(&format!("check --json {arguments} --against {}", shlex::try_quote(command).unwrap())).json()
}

/// What becomes of one program that is always given this reply.
fn verdict(program: &str, flags: &str, reply: &Value) -> String {
    let folder = Folder::with(&[("m.fun", program), ("reply", &reply.to_string())]);
    let report = against(
        &folder,
        &format!("m.fun {flags}"),
        "cmp -s {} m.fun && cat reply || echo '{\"error\": \"limit\"}'",
    );
    let outcomes =
        ["passed", "skipped"].into_iter().find(|outcome| report["checks"]["against"][outcome] == 1);
    outcomes.or(report["counterexamples"][0]["kind"].as_str()).unwrap().to_owned()
}

fn coin(heads: Value, tails: Value) -> Value {
    json!({"posterior": [{"text": "true", "probability": heads}, {"text": "false", "probability": tails}]})
}

const THIRD: &str = "score 2.0\nsample (DiscreteUniform(3)) = 0";

#[test]
fn a_planted_bug_is_caught_shrunk_and_saved() {
    let (folder, buggy) = (Folder::with(&[]), r"sed 's/ || / \&\& /g' {} | fundenote eval - --json");
    let report = against(&folder, "--random 200 --seed 3 --save found", buggy);
    let found = &report["counterexamples"][0];
    let program = found["program"].as_str().unwrap();
    assert!(
        found["check"] == "against" && program.contains("||") && program.lines().count() <= 6,
        "{report}"
    );
    assert_eq!(folder.run("test found").code, 0);
    assert_eq!(against(&folder, "found", buggy)["checks"]["against"]["passed"], 0);
    assert_eq!(against(&folder, "found", "fundenote eval {} --json")["checks"]["against"]["failed"], 0);
}

#[test]
fn correct_implementations_pass_in_fractions_in_doubles_and_by_sampling() {
    for flags in ["--engine runs", "--float", "--engine mh --samples 2000"] {
        let report = against(
            &Folder::with(&[]),
            "--random 24 --size 5",
            &format!("fundenote eval {{}} --json {flags}"),
        );
        let tally = &report["checks"]["against"];
        assert!(tally["failed"] == 0 && tally["passed"].as_u64().unwrap() > 15, "{report}");
        assert_eq!(report["false_alarms"].as_f64(), flags.contains("mh").then_some(0.001));
    }
}

#[test]
fn fractions_must_be_equal_and_doubles_near() {
    let exact = |heads: &str, tails: &str| coin(json!({"exact": heads}), json!({"exact": tails}));
    let float = |heads: f64| coin(json!({"float": heads}), json!({"float": 1.0 - heads}));
    let with_evidence =
        |evidence: Value| json!({"posterior": float(1.0 / 3.0)["posterior"], "evidence": evidence});
    for (flags, reply, expected) in [
        ("", exact("2/6", "2/3"), "passed"),
        ("", exact("333333333333333333/1000000000000000000", "2/3"), "difference"),
        ("", float(0.333_333_333_3), "passed"),
        ("", float(0.3333), "difference"),
        ("--tolerance 1e-4", float(0.3333), "passed"),
        ("", json!({"posterior": [{"text": "true", "exact": "1/3"}]}), "difference"),
        ("", with_evidence(json!({"float": 2.0})), "passed"),
        ("", with_evidence(json!({"exact": "1"})), "difference"),
        ("", json!({"error": {"kind": "zero-evidence"}}), "difference"),
        ("", json!({"error": {"kind": "unsupported"}}), "skipped"),
        ("", json!({"posterior": [{"text": "3", "float": 1.0}]}), "malformed"),
        ("", json!({"posterior": null}), "malformed"),
        ("", json!({"answer": 1}), "malformed"),
    ] {
        assert_eq!(verdict(THIRD, flags, &reply), expected, "{reply}");
    }
    assert_eq!(
        verdict("0.1 + 0.2", "", &json!({"posterior": [{"text": "0.30000000000000004", "float": 1.0}]})),
        "passed"
    );
    assert_eq!(verdict("observe false", "", &json!({"posterior": []})), "passed");
    assert_eq!(
        verdict("observe false", "", &json!({"posterior": [{"text": "()", "float": 1.0}]})),
        "difference"
    );
}

#[test]
fn a_sampler_is_held_to_its_number_of_draws() {
    let sampled = |heads: f64, draws: u32| json!({"posterior": coin(json!(heads), json!(1.0 - heads))["posterior"], "draws": draws});
    // KL(0.35 ‖ 1/3) is 6.2e-4, and ln(2 · 2 / 0.001) is 8.3, so the line is at 13,400 draws.
    assert_eq!(verdict(THIRD, "", &sampled(0.35, 13_000)), "passed");
    assert_eq!(verdict(THIRD, "", &sampled(0.35, 14_000)), "difference");
    assert_eq!(verdict(THIRD, "--false-alarms 1e-6", &sampled(0.35, 14_000)), "passed");
    assert_eq!(verdict("true", "", &sampled(0.9, 10)), "difference");
}

#[test]
fn a_continuous_result_is_compared_by_its_moments() {
    let reply = |variance: f64| json!({"posterior": null, "marginals": [{"name": "result", "mean": {"float": 1.0}, "variance": {"float": variance}}]});
    let program = "sample (Gaussian(1.0, 4.0))";
    assert_eq!([4.0, 16.0].map(|variance| verdict(program, "", &reply(variance))), ["passed", "difference"]);
    assert_eq!(verdict(program, "", &json!({"posterior": null})), "skipped");
}

#[test]
fn each_way_to_fail_is_a_finding_of_its_own_kind() {
    let folder = Folder::with(&[("m.fun", COINS)]);
    for (command, kind) in [
        ("exit 7", "crash"),
        ("kill -KILL $$", "crash"),
        ("echo hello", "malformed"),
        ("true", "malformed"),
        ("yes", "malformed"),
    ] {
        let report = against(&folder, "m.fun", command);
        assert_eq!(
            (&report["counterexamples"][0]["kind"], &report["findings"][kind]),
            (&json!(kind), &json!(1)),
            "{command}"
        );
    }
    let report = against(&folder, "--random 1000 --timeout 0.05", "sleep 600 & wait");
    assert!(
        report["counterexamples"][0]["kind"] == "timeout" && report["unchecked"].as_u64().unwrap() > 0,
        "{report}"
    );
    assert_eq!(folder.run("check m.fun --against 'no-such-compiler {}'").code, 2);
}

#[test]
fn a_path_stays_text_however_it_is_quoted() {
    let name = "a b'c\"; touch ran $(touch ran).fun";
    let folder = Folder::with(&[(name, COINS)]);
    for slot in ["{}", "'{}'", "\"{}\""] {
        let run = finish(folder.command("check").args([
            name,
            "--against",
            &format!("fundenote eval {slot} --json"),
        ]));
        assert!(
            run.code == 0 && run.out.contains("against  1") && !folder.path("ran").exists(),
            "{}{}",
            run.out,
            run.err
        );
    }
}

#[test]
fn data_is_written_into_the_program() {
    let folder = Folder::with(&[
        ("m.fun", "type T\ndata rows : (who: T)[]\ndata free : int\nrows.[1], free"),
        ("t.csv", "who\nAda\nBo b\n"),
    ]);
    assert_eq!(
        against(&folder, "m.fun --data rows=t.csv", "fundenote eval {} --json")["checks"]["against"]["passed"],
        1
    );
}

#[test]
#[ignore = "needs python3"]
fn the_adapter_in_the_manual_works() {
    let adapter = include_str!("../../docs/your-compiler.md")
        .split("```python\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let folder =
        Folder::with(&[("buggy.py", adapter), ("sound.py", &adapter.replace("&&", "||")), ("m.fun", COINS)]);
    assert_eq!(against(&folder, "--random 20", "python3 sound.py {}")["checks"]["against"]["passed"], 20);
    assert_eq!(against(&folder, "m.fun", "python3 buggy.py {}")["findings"]["difference"], 1);
}

#[test]
fn a_continuous_result_is_judged_by_each_marginal() {
    let program = "let x = sample (Gaussian(1.0, 4.0))\nlet b = sample (Bernoulli(0.1))\nx, b";
    let of_b =
        |heads: f64| json!({"name": "b", "masses": coin(heads.into(), (1.0 - heads).into())["posterior"]});
    for (marginal, expected) in [
        (json!({"name": "x", "mean": 1.0, "variance": 4.0}), "passed"),
        (json!({"name": "x", "mean": 1.0, "variance": 2.0}), "difference"),
        (json!({"name": "X", "mean": 1.0}), "malformed"),
        (of_b(0.1), "passed"),
        (of_b(1.0), "difference"),
    ] {
        let reply = json!({"posterior": null, "marginals": [marginal]});
        assert_eq!(verdict(program, "", &reply), expected, "{reply}");
    }
}

#[test]
fn what_is_no_distribution_never_passes() {
    assert_eq!(verdict(THIRD, "", &json!({"posterior": [], "draws": 3})), "difference");
    assert_eq!(verdict(THIRD, "", &coin((-1.0).into(), 2.0.into())), "malformed");
    let skipping = Folder::with(&[]).run(r#"check --random 2 --against "echo '{\"error\": \"limit\"}'""#);
    assert!(skipping.err.contains("nothing was checked"), "{}", skipping.err);
}

#[test]
fn no_wrong_reply_passes_beside_a_right_one() {
    assert_eq!(verdict("observe false", "", &json!({"error": {"kind": "zero-evidence"}})), "passed");
    assert_eq!(verdict("observe false", "", &json!({"error": {"kind": "oops"}})), "difference");
    for (logarithm, expected) in [(2_f64.ln(), "passed"), (0.0, "difference")] {
        let rows = &coin(json!({"exact": "1/3"}), json!({"exact": "2/3"}))["posterior"];
        let reply = json!({"posterior": rows, "evidence": {"exact": "2"}, "log_evidence": logarithm});
        assert_eq!(verdict(THIRD, "", &reply), expected);
    }
    // The variance of 10,000 draws has a deviation of 4 √(2 / 10,000), which is 0.057.
    for (variance, expected) in [(4.1, "passed"), (4.6, "difference")] {
        let marginals = json!([{"name": "result", "mean": 1.0, "variance": variance}]);
        let reply = json!({"posterior": null, "marginals": marginals, "draws": 10_000});
        assert_eq!(verdict("sample (Gaussian(1.0, 4.0))", "", &reply), expected);
    }
}

#[test]
fn skips_keep_their_reason_and_do_not_count_as_compared() {
    let folder =
        Folder::with(&[("reply", r#"{"error": {"kind": "unsupported", "message": "no loops yet"}}"#)]);
    let run = folder.run("check --random 3 --against 'cat reply' --at-least 1");
    assert!(run.code == 3 && run.out.contains("no loops yet"), "{}", run.out);
    let sound = "check --random 3 --against 'fundenote eval - --json' --at-least";
    assert_eq!([3, 4].map(|least| folder.run(&format!("{sound} {least}")).code), [0, 3]);
}

#[test]
fn one_exit_code_127_is_a_crash_like_any_other() {
    let folder = Folder::with(&[("a.fun", "// mine\n1"), ("b.fun", "2")]);
    let report = against(&folder, ".", "grep -q mine {} && exit 127; fundenote eval {} --json");
    assert_eq!(
        (&report["findings"]["crash"], &report["checks"]["against"]["passed"]),
        (&json!(1), &json!(1))
    );
}

#[test]
fn failures_of_one_cause_are_one_finding() {
    let coin = "sample (Bernoulli(0.5))";
    let folder = Folder::with(&[
        ("a.fun", &format!("{coin} || {coin}")),
        ("b.fun", "let k = sample (Binomial(3, 0.5))\nk = 0 || k = 1, k + 1"),
        ("c.fun", "let k = sample (DiscreteUniform(3))\nmax k 1"),
    ]);
    let report = against(&folder, ".", r"sed 's/ || / \&\& /g; s/max/min/' {} | fundenote eval - --json");
    let found = report["counterexamples"].as_array().unwrap();
    let count = |word: &str| {
        &found.iter().find(|it| it["program"].as_str().unwrap().contains(word)).unwrap()["programs"]
    };
    assert_eq!((found.len(), count("||"), count("max")), (2, &json!(2), &json!(1)), "{report}");
}

#[test]
fn a_signal_prints_and_saves_what_was_found() {
    for (signal, code) in [("INT", 130), ("TERM", 143)] {
        let folder = Folder::with(&[]);
        let wrong = r#"echo '{"error": "undefined"}'"#;
        let command = format!("echo >> runs; [ $(wc -l < runs) -gt 8 ] && kill -{signal} $PPID; {wrong}");
        let mut check = folder.command("check --random 100000 --json --save found --against");
        let run = finish(check.arg(command));
        assert!(
            run.code == code && run.json()["findings"]["difference"].as_u64().unwrap() > 0,
            "{}",
            run.out
        );
        assert_eq!(folder.run("test found").code, 0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_child_outlives_its_run() {
    let folder = Folder::with(&[("m.fun", COINS)]);
    let stray = "setsid sh -c 'echo $$ > pid; exec sleep 600' & until [ -s pid ]; do sleep 0.01; done";
    against(&folder, "m.fun", &format!("{stray}; fundenote eval {{}} --json"));
    let status = format!("/proc/{}/status", folder.read("pid").trim());
    let is_gone = || std::fs::read_to_string(&status).map_or(true, |status| status.contains("zombie"));
    let naps = std::iter::repeat_n(std::time::Duration::from_millis(20), 500);
    naps.take_while(|_| !is_gone()).for_each(std::thread::sleep);
    assert!(is_gone());
}

#[test]
fn a_command_whose_path_has_spaces_is_one_word() {
    use std::os::unix::fs::PermissionsExt;
    let folder =
        Folder::with(&[("my adapter", "#!/bin/sh\nfundenote eval \"$1\" --json"), ("my model.fun", COINS)]);
    std::fs::set_permissions(folder.path("my adapter"), PermissionsExt::from_mode(0o755)).unwrap();
    assert_eq!(against(&folder, "'my model.fun'", "./my adapter {}")["checks"]["against"]["passed"], 1);
}
