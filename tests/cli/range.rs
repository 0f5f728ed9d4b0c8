//! The exact engine, expectation propagation and the sampler at the edges of what doubles hold.

use serde_json::Value;

use crate::piped;

const ENGINES: [&str; 4] = ["exact", "exact --float", "ep", "mh"];

fn answer(engine: &str, program: &str) -> Value {
    piped(&format!("eval - --json --quantiles --engine {engine}"), program).json()
}

fn is_refusal(answer: &Value) -> bool {
    answer["error"]["kind"] == "unsupported" || answer["error"]["kind"] == "limit"
}

fn is_near(figure: &Value, truth: f64, share: f64) -> bool {
    figure.as_f64().is_some_and(|figure| (figure / truth - 1.0).abs() <= share)
}

#[test]
fn a_valid_program_is_answered_or_refused_but_never_called_invalid() {
    let coin = "let c = sample (Bernoulli(0.5))";
    // Each gives true.
    let programs = [
        "let c = sample (Bernoulli(1e-400))\nobserve c\nc".to_owned(),
        "let c = sample (Bernoulli(1.0 - 1e-30))\nobserve (not c)\nnot c".to_owned(),
        "let k = sample (Categorical([| 1e400; 1e-400 |]))\nobserve (k = 1)\nk = 1".to_owned(),
        format!("{coin}\nscore (exp (if c then -1000.0 else -2000.0))\nobserve c\nc"),
        format!("{coin}\nobserve 1e200 (Gaussian((if c then 1.0 else 0.0), 1.0))\nc"),
        format!("{coin}\nobserve 1 (Poisson(if c then 1e-400 else 0.0))\nc"),
        format!("{coin}\nobserve 1.0 (Gamma((if c then 1e-400 else 1e-500), 1.0))\nobserve c\nc"),
        format!(
            "{coin}\n(if c then 100000000000000000001 else 100000000000000000002) > 100000000000000000000"
        ),
        "observe (sqrt 2.0 * sqrt 2.0 = 2.0)\ntrue".to_owned(),
        "exp (-1000.0) > 0.0".to_owned(),
        "log (pdf (Gaussian(0.0, 1.0)) 40.0) < -800.0".to_owned(),
        "exp 1000.0 > exp 999.0".to_owned(),
        "exp (sample (Normal(-1000.0, 1.0))) > 0.0".to_owned(),
        "abs (sample (Normal(0.0, 1.0)) * 1e-200 * 1e-200) > 0.0".to_owned(),
        "abs (sample (Normal(0.0, 1e-200))) > 0.0".to_owned(),
        "let x = sample (Normal(0.0, 1.0))\nobserve (x > 1e20 && x < 1e20 + 1.0)\ntrue".to_owned(),
        "let x = sample (Normal(0.0, 1.0))\nobserve (x + 0.1 + 0.2 - x <= 0.3)\ntrue".to_owned(),
    ];
    for (program, engine) in programs.iter().flat_map(|program| ENGINES.map(|engine| (program, engine))) {
        let answer = answer(&engine.replace("mh", "mh --samples 400"), program);
        let rows = answer["marginals"][0]["masses"].as_array();
        let is_true = rows.is_some_and(|rows| matches!(&rows[..], [only] if only["text"] == "true"));
        assert!(is_true || is_refusal(&answer), "{engine}: {answer} for\n{program}");
    }
}

#[test]
fn a_chance_that_rounds_to_1_can_still_fail() {
    for decades in [30.0, 400.0] {
        let program = format!("observe (not (sample (Bernoulli(1.0 - 1e-{decades}))))");
        for engine in ["exact --float", "ep"] {
            assert!(
                is_near(&answer(engine, &program)["log_evidence"], -decades * 10_f64.ln(), 1e-14),
                "{engine}"
            );
        }
    }
}

#[test]
fn a_mole_of_trials() {
    let counted = answer("mh", "sample (Binomial(600000000000000000000000, 1e-23))");
    assert!(["mean", "variance"].iter().all(|name| is_near(
        &counted["marginals"][0][name]["float"],
        6.0,
        0.04
    )));
    // In the limit the rate is exponential with mean 6, and then Gamma(4, 6 / 7).
    let learnt =
        "let p = sample (Beta(1.0, 1e23))\nobserve 3 (Binomial(600000000000000000000000, p))\np * 6e23";
    assert!(is_near(&answer("ep", learnt)["log_evidence"], (216.0_f64 / 2401.0).ln(), 1e-12));
    for (engine, share) in [("ep", 1e-12), ("mh", 0.02)] {
        assert!(
            is_near(&answer(engine, learnt)["marginals"][0]["mean"]["float"], 24.0 / 7.0, share),
            "{engine}"
        );
    }
    for engine in ENGINES {
        assert!(
            is_refusal(&answer(engine, "sample (DiscreteUniform(600000000000000000000000))")),
            "{engine}"
        );
    }
}

#[test]
fn a_belief_has_quantiles_at_any_scale() {
    // Near 0 the distribution function of Gamma(a, 1) is xᵃ / Γ(a + 1), and that of Beta(a, 1) is xᵃ.
    let medians = [
        ("sample (Gamma(0.01, 1000.0))", 4.465_535_018_910_35e-28),
        ("1.0 - sample (Beta(1.0, 0.01))", 0.5_f64.powi(100)),
        ("1e308 * sample (Beta(0.0005, 1.0))", (308.0 * 10_f64.ln() - 2000.0 * 2_f64.ln()).exp()),
        ("1.0 / sample (Exponential(1e-9))", 1e-9 / 2_f64.ln()),
        ("sample (Gamma(1e9, 1.0)) - 1e9", -1.0 / 3.0),
    ];
    for (program, median) in medians {
        let answer = answer("ep", program);
        assert!(is_near(&answer["marginals"][0]["quantiles"][2]["value"]["float"], median, 1e-6), "{answer}");
    }
}

#[test]
fn a_narrow_range_far_from_zero_keeps_its_width() {
    let answer = answer("ep", "sample (Uniform(1e20, 1e20 + 6.0))");
    assert!(is_near(&answer["marginals"][0]["variance"]["float"], 3.0, 1e-14), "{answer}");
}

#[test]
fn the_sampler_follows_underflow_and_says_when_overflow_cuts_its_runs_off() {
    for (program, truth) in [
        ("log (exp (sample (Normal(-740.0, 30.0))))", -740.0),
        (
            "let p = if sample (Bernoulli(0.5)) then 0.5 else 0.9\nlog (pdf (Binomial(400, p)) 0) + sample (Normal(0.0, 1.0))",
            200.0 * (0.5_f64.ln() + 0.1_f64.ln()),
        ),
        ("let x = sample (Normal(0.0, 1.0))\nscore (exp (x - 708.0))\nx", 1.0),
    ] {
        let answer = answer("mh", program);
        let is_right = is_near(&answer["marginals"][0]["mean"]["float"], truth, 0.02);
        assert!(is_right && answer["warnings"][0].is_null(), "{answer}");
    }
    assert_eq!(
        answer("mh", "log (exp (sample (Normal(700.0, 30.0))))")["warnings"][0]["kind"],
        "not-converged"
    );
    assert!(is_refusal(&answer("mh", "exp (sample (Normal(-1000.0, 1.0)))")));
    let tiny = answer("mh", "sample (Normal(5e-200, 1e-200))");
    assert!(is_near(&tiny["marginals"][0]["mean"]["float"], 5e-200, 0.01), "{tiny}");
    assert!(is_near(&tiny["marginals"][0]["mean"]["error"], 1e-200 / 200.0, 0.5), "{tiny}");
}

/// Each weight has an error of about 1e-3, and the arms' products differ by the factor exp(-0.001 n).
#[test]
fn errors_that_pile_up_stay_bounds_or_are_refused() {
    let program = |n: usize| {
        format!(
            "let c = sample (Bernoulli(0.5))\n\
             for i in 1 .. {n} do score (exp (-1e12 - float i - (if c then 0.001 else 0.0)))\nc"
        )
    };
    let few = answer("exact", &program(100));
    let chance = &few["marginals"][0]["masses"][1]["probability"];
    let distance = (chance["float"].as_f64().unwrap() - 1.0 / (1.0 + 0.1_f64.exp())).abs();
    assert!(distance <= chance["error"].as_f64().unwrap(), "{few}");
    assert!(is_refusal(&answer("exact", &program(2000))));
}
