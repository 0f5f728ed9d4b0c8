//! Continuous results as they are printed and drawn.

use serde_json::Value;

use crate::{Folder, outcome, piped};

const GAUSSIAN: &str = "let x = sample (Gaussian(0.0, 1.0))\n";

fn marginal(arguments: &str, program: &str) -> Value {
    piped(&format!("eval - --json {arguments}"), program).json()["marginals"][0].clone()
}

#[test]
fn quantiles_lie_within_their_errors() {
    // The inverses of 1 - exp(-x), of x², and of the Cauchy distribution function.
    type Inverse = fn(f64) -> f64;
    let laws: [(&str, Inverse); 3] = [
        ("sample (Exponential(1.0))", |p| -(1.0 - p).ln()),
        ("max (sample (Uniform(0.0, 1.0))) (sample (Uniform(0.0, 1.0)))", f64::sqrt),
        ("sample (Gaussian(0.0, 1.0)) / sample (Gaussian(0.0, 1.0))", |p| {
            (std::f64::consts::PI * (p - 0.5)).tan()
        }),
    ];
    for (program, inverse) in laws {
        let quantiles = marginal("--quantiles", program)["quantiles"].as_array().unwrap().clone();
        assert_eq!(quantiles.len(), 5);
        for quantile in quantiles {
            let [value, error] = ["float", "error"].map(|field| quantile["value"][field].as_f64().unwrap());
            let miss = (value - inverse(quantile["level"].as_f64().unwrap())).abs();
            assert!(miss <= error && error < 1e-3, "{program}: {quantile}");
        }
    }
}

#[test]
fn a_mean_that_does_not_exist_is_null() {
    for program in [
        format!("{GAUSSIAN}x / sample (Gaussian(0.0, 1.0))"),
        "sample (Geometric(sample (Uniform(0.0, 1.0))))".to_owned(),
    ] {
        let found = marginal("", &program);
        assert!(found["mean"].is_null() && found["variance"].is_null(), "{found}");
    }
    // E[1 / √u] is 2, and E[1 / u] diverges.
    let found = marginal("", "1.0 / sqrt (sample (Uniform(0.0, 1.0)))");
    assert!(
        (found["mean"]["float"].as_f64().unwrap() - 2.0).abs() < 1e-9 && found["variance"].is_null(),
        "{found}"
    );
}

#[test]
fn a_continuous_result_has_no_rows_but_keeps_its_atoms() {
    let answer = piped("eval - --json", &format!("{GAUSSIAN}max x 0.0, x > 0.0")).json();
    assert!(answer["posterior"].is_null() && answer["marginals"][0]["masses"].is_null());
    assert_eq!(answer["marginals"][0]["atoms"][0]["probability"]["exact"], "1/2");
    assert_eq!(answer["marginals"][1]["masses"].as_array().unwrap().len(), 2);
    assert_eq!(answer["accuracy"], "numeric");
}

#[test]
fn a_sum_with_a_continuous_payload_gives_its_constructors() {
    let program =
        "type Rain = Dry | Wet of real\nlet u = sample (Uniform(0.0, 1.0))\nif u < 0.25 then Wet u else Dry";
    assert_eq!(marginal("", program)["constructors"]["Wet"]["exact"], "1/4");
}

#[test]
fn an_infinite_support_is_never_called_exact() {
    let answer = piped("eval - --json", "sample (Geometric(0.5))").json();
    assert_eq!(
        (&answer["accuracy"], &answer["posterior"][2]["probability"]["exact"]),
        (&"numeric".into(), &"1/8".into())
    );
}

#[test]
fn a_tie_between_irrationals_is_refused() {
    assert_eq!(outcome("sqrt 2.0 * sqrt 8.0 = 4.0"), "unsupported at line 1");
}

#[test]
fn check_says_why_theorem_3_does_not_apply() {
    let folder = Folder::with(&[("twice.fun", &format!("{GAUSSIAN}observe x\nobserve x\nx"))]);
    let run = folder.run("check twice.fun --json");
    let checks = &run.json()["checks"];
    assert_eq!(
        (run.code, &checks["theorem-2"]["passed"], &checks["theorem-3"]["skipped"]),
        (0, &1.into(), &1.into())
    );
    assert!(checks["theorem-3"]["reasons"].to_string().contains("does not apply"));
}

#[test]
fn a_plot_has_a_chart_for_each_marginal_and_names_stay_text() {
    let program = format!(
        "{GAUSSIAN}let ``<b>&`` = sample (Bernoulli(0.3))\nlet k = sample (Poisson(20.0))\nx, ``<b>&``, k"
    );
    let folder = Folder::with(&[("model.fun", &program)]);
    assert_eq!(folder.run("eval model.fun --plot out.svg").code, 0);
    let svg = folder.read("out.svg");
    assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>") && !svg.contains("NaN"));
    assert_eq!((svg.matches("density").count(), svg.matches("probability").count()), (1, 2));
    assert_eq!(folder.run("eval model.fun --plot missing/out.svg").code, 2);
}
