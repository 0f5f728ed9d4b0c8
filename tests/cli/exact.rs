use serde_json::{Value, json};

use crate::{COINS, outcome, piped};

#[test]
fn auto_prefers_fractions_and_says_when_it_rounds() {
    let kind = |flags: &str, program: &str| {
        let answer = piped(&format!("eval - --json {flags}"), program).json();
        json!([answer["engine"], answer["accuracy"], answer["evidence"]["exact"]])
    };
    assert_eq!(kind("", COINS), json!(["exact", "exact", "3/4"]));
    assert_eq!(kind("--float", COINS), json!(["exact", "numeric", null]));
    assert_eq!(kind("", "score (exp 1.0)"), json!(["exact", "numeric", null]));
    assert_eq!(kind("", "let unused = exp 1.0\nscore 2"), json!(["exact", "exact", "2"]));
}

#[test]
fn what_rounding_cannot_decide_is_refused() {
    for program in ["exp 1.0 > 2.7", "sqrt 2.0 <= sqrt 2.0", "min 1.0 (exp 2.0 / exp 2.0) = 1.0"] {
        assert_eq!(outcome(program), "true: 1");
    }
    for program in [
        "exp 1.0 < exp (1.0 + 1e-30)",
        "sqrt 2.0 * sqrt 2.0 = 2.0",
        "observe (log (exp 1.0) - 1.0)",
        "exp 1.0",
    ] {
        assert_eq!(
            piped("eval - --json --engine exact", program).json()["error"]["kind"],
            "unsupported",
            "{program}"
        );
    }
}

#[test]
fn doubles_do_not_underflow() {
    let program = "let far = sample (Bernoulli(0.5))\nscore (0.5 * pdf (Normal((if far then 0.0 else 0.0005), 1.0)) 2000.0 * 2.0)\nfar";
    let answer = piped("eval - --json", program).json();
    // The two log densities differ by 2000 × 0.0005 − 0.0005² / 2.
    let gap: f64 = 1.0 - 1.25e-7;
    let truth = -2e6 - std::f64::consts::TAU.ln() / 2.0 + ((1.0 + gap.exp()) / 2.0).ln();
    let stated = answer["log_evidence_error"].as_f64().unwrap();
    assert!((answer["log_evidence"].as_f64().unwrap() - truth).abs() <= stated && stated < 1e-6, "{answer}");
    let far = &answer["posterior"][1]["probability"];
    assert!(
        (far["float"].as_f64().unwrap() - 1.0 / (1.0 + gap.exp())).abs() <= far["error"].as_f64().unwrap(),
        "{far}"
    );
    let table = piped("eval -", program).out;
    assert!(table.contains("e-868590  ± ") && table.contains("e-868598\n"), "{table}");
}

#[test]
fn a_probability_below_the_doubles_is_not_shown_as_zero() {
    let table = piped("eval - --float", "sample (Bernoulli(1e-400))").out;
    assert!(table.contains("true   < 3e-308"), "{table}");
}

#[test]
fn every_marginal_of_a_long_result_is_exact() {
    // Each coin is heads with 1/2, except that the 50 are not all tails.
    let program = "let coins = [| for i in 1 .. 50 -> sample (Bernoulli(0.5)) |]\nobserve (Array.fold (fun any c -> any || c) false coins)\ncoins";
    let answer = piped("eval - --json", program).json();
    assert_eq!((&answer["posterior"], answer["marginals"].as_array().unwrap().len()), (&Value::Null, 50));
    for marginal in answer["marginals"].as_array().unwrap() {
        assert_eq!(
            marginal["masses"][1]["probability"]["exact"],
            format!("{}/{}", 1_u64 << 49, (1_u64 << 50) - 1)
        );
    }
}

fn all_pairs(coin: &str) -> String {
    format!(
        "let c = sample (Bernoulli(0.5))\nlet xs = [| for i in 1 .. 40 -> {coin} |]\n\
             for i in 0 .. 39 do\n    for j in 0 .. i - 1 do score (if xs.[i] = xs.[j] then 1.0 else 0.5)\nxs.[0]"
    )
}

#[test]
fn a_model_that_is_too_wide_is_refused_with_its_width() {
    let error =
        piped("eval - --json --engine exact", &all_pairs("sample (Bernoulli(0.5))")).json()["error"].clone();
    assert!(error["kind"] == "limit" && error["message"].as_str().unwrap().contains("width 39"), "{error}");
}

#[test]
fn auto_enumerates_a_wide_model_with_few_states() {
    let program = all_pairs("(let x = sample (Bernoulli(0.5)) in observe (x = c); x)");
    let answer = piped("eval - --json", &program).json();
    assert_eq!(
        (&answer["engine"], crate::summary(&answer)),
        (&json!("oracle"), "false: 1/2; true: 1/2".to_owned())
    );
}

#[test]
fn auto_enumerates_a_long_model_whose_tables_are_mostly_unreached() {
    // A fair game keeps its mean, whenever it stops.
    let program = "let round (purse, over) i =\n    if over then (purse, over) else\n    \
                   let next = if sample (Bernoulli(0.5)) then purse + 1 else purse - 1\n    \
                   (next, (next = 0 || next = 10))\nfst (Array.fold round (5, false) [| 1 .. 300 |])";
    let answer = piped("eval - --json --explain", program).json();
    assert_eq!(answer["marginals"][0]["mean"]["exact"], "5", "{answer}");
    // The cells that are passed over count as steps, or the tables would be filled to their end.
    assert!(answer["plan"].to_string().contains("the tables are slow to fill"), "{}", answer["plan"]);
}

#[test]
fn lost_mass_is_placed_in_a_long_loop() {
    let program = |last: i32| {
        format!(
            "let step x i =\n    let y = (x + sample (DiscreteUniform(2))) % 3\n    let d = y - x\n    observe (d <> 0 || i = {last})\n    let unused = 6 / (y - x)\n    y\n\
                 Array.fold step 0 [| 1 .. 400 |]"
        )
    };
    assert_eq!(piped("eval - --json", &program(0)).json()["warnings"], json!([]));
    assert_eq!(piped("eval - --json", &program(377)).json()["warnings"][0]["line"], 5);
}

#[test]
fn a_joint_with_too_many_rows_is_not_built() {
    let answer = piped(
        "eval - --json --engine exact",
        "sample (DiscreteUniform(9000)), sample (DiscreteUniform(9000))",
    )
    .json();
    assert_eq!(
        (&answer["posterior"], &answer["marginals"][1]["mean"]["exact"]),
        (&Value::Null, &json!("8999/2"))
    );
}
