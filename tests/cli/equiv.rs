use serde_json::json;

use crate::{Folder, Run};

fn compared(first: &str, second: &str, flags: &str) -> Run {
    Folder::with(&[("a.fun", first), ("b.fun", second)]).run(&format!("equiv a.fun b.fun {flags}"))
}

#[test]
fn free_variables_are_tried_at_every_value() {
    let open =
        |body: &str| format!("type T = A | B of bool\ndata x : bool\ndata y : bool\ndata t : T\n{body}");
    let (direct, branching) = (open("observe (x = y)"), open("if x then observe y else observe (not y)"));
    assert_eq!(compared(&direct, &branching, "").code, 0);
    let run = compared(&direct, &open("observe (x = y || (x && t = B true))"), "--json");
    assert_eq!(
        (run.code, &run.json()["witness"]["data"]),
        (1, &json!({"x": "true", "y": "false", "t": "B true"}))
    );
    assert_eq!(run.json()["witness"]["masses"], json!(["0", "1"]));
}

#[test]
fn normalising_forgets_the_evidence() {
    let (fair, conditioned) = (
        "sample (Bernoulli(0.5))",
        "let a = sample (Bernoulli(0.3))\nobserve (a <> sample (Bernoulli(0.3)))\na",
    );
    let run = compared(fair, conditioned, "");
    assert!(
        run.code == 1 && run.out.contains("false has mass 1/2 in a.fun and 21/100 in b.fun"),
        "{}",
        run.out
    );
    assert_eq!(compared(fair, conditioned, "--normalised").code, 0);
    assert_eq!(compared(fair, "observe false; true", "--normalised").code, 1);
}

#[test]
fn types_matter_but_the_order_of_constructors_does_not() {
    assert_eq!(compared("1", "1.0", "").code, 1);
    assert_eq!(compared("type T = A | B\nA", "type T = B | A\nA", "").code, 0);
    assert_eq!(compared("type T = A | B\nA", "type T = B | A\nB", "").code, 1);
}

#[test]
fn an_infinite_type_needs_a_value() {
    let (sum, product) = ("data n : int\nn + n", "data n : int\nn * n");
    assert_eq!(
        [
            compared(sum, product, "").code,
            compared(sum, product, "--data n=2").code,
            compared(sum, product, "--data n=3").code
        ],
        [2, 0, 1]
    );
}

#[test]
fn an_open_program_is_equivalent_to_its_translation() {
    let folder =
        Folder::with(&[("a.fun", "data p : bool * bool\nif p.1 then sample (Bernoulli(0.3)) else p.2")]);
    let translation = folder.run("show a.fun --as imp").out;
    folder.write("a.imp", &translation);
    folder.write("b.imp", translation.replace("0.3", "0.4"));
    assert_eq!((folder.run("equiv a.fun a.imp").code, folder.run("equiv a.fun b.imp").code), (0, 1));
}

const X: &str = "let x = sample (Gaussian(0.0, 1.0))\n";

fn verdict(first: &str, second: &str, flags: &str) -> (i32, serde_json::Value) {
    let run = compared(first, second, &format!("--json {flags}"));
    (run.code, run.json()["equivalent"].clone())
}

#[test]
fn closed_forms_prove_continuous_programs_equal() {
    let coin = "let p = sample (Uniform(0.0, 1.0))\nobserve (sample (Bernoulli(p)))\np";
    let measured = format!("{X}observe 2.0 (Gaussian(x, 1.0))\nx");
    let hard = format!("{X}score (1.0 / (1.0 + x * x))\nexp x");
    for (first, second, flags) in [
        (&*format!("{X}1.0 + x + sample (Normal(0.0, 2.0))"), "sample (Gaussian(1.0, 5.0))", ""),
        (
            &format!("{X}x, x + sample (Gaussian(0.0, 1.0))"),
            "let y = sample (Gaussian(0.0, 2.0))\nsample (Gaussian(y / 2.0, 0.5)), y",
            "",
        ),
        ("2.0 * sample (Uniform(0.0, 1.0))", "sample (Uniform(0.0, 2.0))", ""),
        ("3.0 * sample (Exponential(1.0))", "sample (Gamma(1.0, 3.0))", ""),
        ("sample (Uniform(0.0, 1.0)) < 0.3", "sample (Bernoulli(0.3))", ""),
        (&hard, &hard.replace('x', "y").replace("eyp", "exp"), ""),
        (coin, "sample (Beta(2.0, 1.0))", "--normalised"),
        (&measured, "sample (Gaussian(1.0, 0.5))", "--normalised"),
    ] {
        assert_eq!(verdict(first, second, flags), (0, json!(true)), "{first}\nand\n{second}");
    }
    let witness = &compared(coin, "sample (Beta(2.0, 1.0))", "--json").json()["witness"];
    assert_eq!((&witness["figure"], &witness["values"]), (&json!("the evidence"), &json!(["1/2", "1"])));
}

#[test]
fn a_continuous_difference_is_proved_wherever_it_hides() {
    let reading =
        |level: &str| format!("type T = A | B of real\n{X}if sample (Bernoulli(0.5)) then A else B {level}");
    for (first, second, figure) in [
        (&*format!("{X}x"), &*format!("{X}x + 1e-30"), "the mean of `result`"),
        (&format!("{X}x, x"), &format!("{X}x, -x"), "the sum of `result.1` and `result.2`"),
        (&reading("x"), &reading("(2.0 * x)"), "the variance of `result.B`"),
        (&format!("{X}[| x |]"), &format!("{X}[| x; 0.0 |]"), "the length of `result`"),
        // Both have mean 0 and variance 3.
        (
            "sample (Uniform(-3.0, 3.0))",
            "float (3 * (sample (Binomial(1, 0.5)) - sample (Binomial(1, 0.5)))) * float (min 1 (sample (DiscreteUniform(3))))",
            "`result` is",
        ),
    ] {
        let run = compared(first, second, "");
        assert!(run.code == 1 && run.out.contains(figure), "{second}: {}{}", run.out, run.err);
    }
}

#[test]
fn agreeing_figures_are_not_called_a_proof() {
    let run = compared("-log (sample (Uniform(0.0, 1.0)))", "sample (Exponential(1.0))", "--json");
    let answer = run.json();
    assert!(run.code == 0 && answer["equivalent"].is_null(), "{answer}");
    assert!(answer["within"].as_f64().unwrap() < 1e-6, "{answer}");
    // These differ only with a probability of 1e-23.
    let clipped = compared(&format!("{X}x"), &format!("{X}if x > 10.0 then 10.0 else x"), "");
    assert!(!clipped.out.starts_with("equivalent"), "{}", clipped.out);
}

#[test]
fn programs_with_infinite_evidence_are_not_equivalent() {
    let endless = "let u = sample (Uniform(0.0, 1.0))\nscore (1.0 / u)\nu";
    assert_eq!(compared(endless, endless, "").code, 3);
}
