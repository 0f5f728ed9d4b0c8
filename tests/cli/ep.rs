//! Expectation propagation: when it stops, and what it says of itself.

use serde_json::Value;

use crate::{Folder, piped};

/// Four players beat each other equally often, but for one whose prior is higher. By symmetry among the games,
/// the skills' common level is the mean of the priors, which plain sweeps approach by a thousandth each.
const LEAGUE: &str =
    "let skill = [| for i in 0 .. 3 -> sample (Gaussian((if i = 0 then 4.0 else 0.0), 1.0)) |]
for round in 1 .. 300 do
    for i in 0 .. 3 do
        for j in 0 .. 3 do
            if i <> j then observe (sample (Gaussian(skill.[i], 1.0)) > sample (Gaussian(skill.[j], 1.0)))
skill";

fn mean(answer: &Value, position: usize) -> f64 {
    answer["marginals"][position]["mean"]["float"].as_f64().unwrap()
}

#[test]
fn a_slow_drift_is_followed_to_its_end() {
    let answer = piped("eval - --json --engine ep", LEAGUE).json();
    assert_eq!((&answer["engine"], &answer["accuracy"]), (&"ep".into(), &"approximate".into()));
    let level = (0..4).map(|player| mean(&answer, player)).sum::<f64>() / 4.0;
    assert!((level - 1.0).abs() < 1e-5 && answer["sweeps"].as_u64().unwrap() < 100, "{answer}");
    assert!(answer["warnings"].as_array().unwrap().is_empty() && answer["posterior"].is_null());
}

#[test]
fn stopping_early_is_a_warning() {
    assert_eq!(
        piped("eval - --json --engine ep --sweeps 3", LEAGUE).json()["warnings"][0]["kind"],
        "not-converged"
    );
}

#[test]
fn messages_that_widen_beliefs_do_not_break_it() {
    // Each observation has two modes, so its message has a negative precision. The posterior is symmetric.
    let program = "let x = sample (Gaussian(0.0, 1.0))\nfor i in 1 .. 6 do observe (abs (sample (Gaussian(x, 0.01))) > 1.5)\nx";
    let answer = piped("eval - --json --engine ep", program).json();
    assert!(
        answer["marginals"][0]["variance"]["float"].as_f64().unwrap() > 0.0 && mean(&answer, 0).is_finite(),
        "{answer}"
    );
}

#[test]
fn check_reports_the_gap_where_it_is_not_exact() {
    let program = "let x = sample (Gaussian(0.0, 1.0))\nobserve (x > 0.0)\nobserve (x > 0.1)\nx";
    let run = Folder::with(&[("twice.fun", program)]).run("check twice.fun");
    assert!(run.code == 0 && run.out.contains("it is approximate here, and off by"), "{}", run.out);
}

#[test]
fn many_marginals_get_a_line_each() {
    let run = piped("eval - --engine ep", "[| for i in 1 .. 20 -> sample (Gaussian(float i, 4.0)) |]");
    assert!(run.out.lines().any(|line| line.split_whitespace().eq(["result[19]", "20", "2"])), "{}", run.out);
}

#[test]
fn a_belief_too_narrow_for_doubles_is_warned_of() {
    let programs = [
        "observe 0.71 (Normal(sample (Exponential(1.0)), 1e-9))",
        "let a = sample (Normal(0.0, 1e9))\nif abs a < 1.0 then a else 0.0",
        "let a = sample (Normal(0.0, 1e9))\nif sample (Bernoulli(0.5)) then observe (sample (Beta(1e6, 1.0)) = 0.5)\n\
         else observe (sample (Normal(a, 1.0)))\na",
    ];
    for program in programs {
        let answer = Folder::with(&[("p.fun", program)]).run("eval p.fun --engine ep --json").json();
        assert!(answer["warnings"].to_string().contains("too narrow for doubles"), "{program}");
    }
}

#[test]
fn the_engine_line_says_what_vouches_for_the_answer() {
    let prior = "let x = sample (Gaussian(0.0, 1.0))\n";
    for (rest, is_exact) in [
        ("observe 1.0 (Gaussian(x, 1.0))\nx", true),
        ("x > 1.0, sample (Gaussian(0.0, 1.0)) > 2.0", true),
        ("let p = sample (Gamma(3.0, 1.0))\nobserve 2 (Poisson(p))\n1.0 / p", true),
        // The moments are the true ones, but the quantiles are not.
        ("observe (x > 0.0)\nx", false),
        ("observe (x > 0.0)\nx > 1.0", false),
        // Rounding decides these.
        ("exp (log 3.0) = 3.0", false),
        ("1700000000.0 + 1e-6 * x < 1700000000.000001", false),
    ] {
        let run = piped("eval - --engine ep", &format!("{prior}{rest}"));
        let words = if is_exact { "exact by the structure of the graph" } else { "unverified" };
        assert!(run.out.trim_end().ends_with(words) && run.err.is_empty(), "{rest}: {}{}", run.out, run.err);
    }
}

#[test]
fn observations_that_contradict_each_other_get_no_answer() {
    let prior = "let (x, y) = (sample (Gaussian(0.0, 1.0)), sample (Gaussian(0.0, 1.0)))\n\
                 let (u, v) = (sample (Uniform(0.0, 1.0)), sample (Uniform(0.0, 1.0)))\n";
    for (first, second, kind) in [
        ("x > y", "y > x", Some("zero-evidence")),
        ("abs x > 2.0", "abs x < 1.0", Some("zero-evidence")),
        ("x + y = 1.0", "x + y > 2.0", Some("zero-evidence")),
        ("u + v > 2.5", "true", Some("zero-evidence")),
        ("x * x > 4.0", "abs x < 1.0", Some("zero-evidence")),
        ("x > 0.0 && y > 0.0", "x + y < 0.0", Some("unsupported")),
        ("x * x > 4.0", "x < 1.0", None),
        ("x > y", "y > x - 0.001", None),
    ] {
        let program = format!("{prior}observe ({first})\nobserve ({second})\nx, y");
        assert_eq!(
            piped("eval - --engine ep --json", &program).json()["error"]["kind"].as_str(),
            kind,
            "{first}"
        );
    }
}
