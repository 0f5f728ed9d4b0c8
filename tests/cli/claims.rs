//! What an answer says of its own errors, and of the moments that it leaves out.

use serde_json::{Value, json};

use crate::{COINS, Folder, piped};

fn answer(flags: &str, program: &str) -> Value {
    piped(&format!("eval - --json {flags}"), program).json()
}

#[test]
fn the_weakest_claim_is_named_in_json_and_on_the_engine_line() {
    for (flags, errors, words) in [
        ("", json!("none"), "exact (exact)\n"),
        ("--float", json!("proved"), "exact (numeric), and ± is a proved bound\n"),
        ("--engine mh --samples 1000", json!("standard"), "and ± is one standard error\n"),
        ("--engine ep", json!(null), "ep (approximate), "),
    ] {
        assert_eq!(answer(flags, COINS).get("errors"), Some(&errors), "{flags}");
        let table = piped(&format!("eval - {flags}"), COINS).out;
        assert!(table.contains(words), "{table}");
    }
}

#[test]
fn an_irrational_figure_is_never_claimed_to_be_exact() {
    for (flags, program) in [("", "sqrt 2.0"), ("--quantiles", "sample (Gaussian(0.0, 1.0))")] {
        let errors = &answer(flags, program)["errors"];
        assert!(errors == "proved" || errors == "estimated", "{program}: {errors}");
    }
}

#[test]
fn a_moment_that_is_left_out_has_a_reason() {
    // The reciprocal of a Gamma has moments only of orders below its shape.
    let heavy = "1.0 / sample (Gamma(2.0, 1.0))";
    let marginal = &answer("", heavy)["marginals"][0];
    assert!(marginal["variance"].is_null() && marginal["no_variance"].is_string(), "{marginal}");
    let table = piped("eval -", heavy);
    assert!(table.code == 0 && table.out.contains(" exist"), "{}{}", table.out, table.err);

    let huge = &answer("--float", "if sample (Bernoulli(0.5)) then 1e200 else 0.0")["marginals"][0];
    assert_eq!((huge.get("no_mean"), &huge["no_variance"]), (None, &json!("too-large")));
    assert_eq!(answer("", COINS)["marginals"][0].get("no_mean"), None);
}

#[test]
fn an_event_never_drawn_is_not_impossible() {
    let (rare, flags) = ("if sample (Bernoulli(1e-9)) then 1 else 0", "--engine mh --samples 1000");
    let marginal = &answer(flags, rare)["marginals"][0];
    for figure in [&marginal["masses"][0]["probability"], &marginal["mean"], &marginal["variance"]] {
        assert_eq!(figure["error"], 0.003, "{marginal}");
    }
    let table = piped(&format!("eval - {flags}"), rare).out;
    assert!(table.lines().any(|line| line.contains("any other") && line.ends_with("± 3e-3")), "{table}");
}

#[test]
fn a_value_without_a_row_is_exactly_impossible_only_where_all_are_listed() {
    let code = |text: &str| Folder::with(&[("c.fun", text)]).run("test c.fun").code;
    let sampled = "sample (Bernoulli(1e-9))\n// run --engine mh --samples 1000\n// expect P(true)";
    for unlisted in [sampled, "sample (Poisson(1.0))\n// expect P(100)"] {
        assert_eq!(code(&format!("{unlisted} = 0")), 1, "{unlisted}");
        assert_eq!(code(&format!("{unlisted} ~ 0 within 1e-6")), 0, "{unlisted}");
    }
    assert_eq!(code("sample (DiscreteUniform(3))\n// expect P(100) = 0"), 0);
}
