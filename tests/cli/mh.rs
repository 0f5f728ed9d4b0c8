use crate::{Folder, finish, piped};

const MODEL: &str = "type Sky = Clear | Rain\nlet x = sample (Gaussian(1.0, 4.0))\nlet draw = x > 1.0\n\
                     let sky = if draw then Clear else Rain\nx, draw, sky";

#[test]
fn the_draws_are_those_that_the_answer_sums_up() {
    let folder = Folder::with(&[("m.fun", MODEL)]);
    let answer = folder.run("eval m.fun --samples 1001 --chains 3 --draws d.csv --json").json();
    let text = folder.read("d.csv");
    let rows: Vec<Vec<_>> = text.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!((&rows[0][..], rows.len()), (&["chain", "draw", "x", "result.draw", "sky"][..], 1002));
    assert_eq!(rows[1001][..2], ["2", "332"]);
    let x = |row: &Vec<&str>| row[2].parse::<f64>().unwrap();
    assert!(
        rows[1..].iter().all(|row| row[3..] == if x(row) > 1.0 { ["1", "Clear"] } else { ["0", "Rain"] })
    );
    let mean = rows[1..].iter().map(x).sum::<f64>() / 1001.0;
    assert!((answer["marginals"][0]["mean"]["float"].as_f64().unwrap() - mean).abs() < 1e-12);
    assert_eq!(folder.run("eval m.fun --engine ep --draws d.csv").code, 2);
}

#[test]
fn an_answer_says_that_it_is_sampled_and_how_well() {
    let answer = piped("eval - --engine mh --json --quantiles", MODEL).json();
    let x = &answer["marginals"][0];
    assert!(
        answer["accuracy"] == "approximate" && answer["evidence"].is_null() && x["mean"]["exact"].is_null()
    );
    assert!(x["ess"].as_f64().unwrap() > 5_000.0 && x["r_hat"].as_f64().unwrap() < 1.01);
    assert!(x["ess_tail"].as_f64().unwrap() > 5_000.0);
    // The 97.5% quantile of a Gaussian is 1.959964 deviations up.
    for (figure, truth) in [(&x["mean"], 1.0), (&x["variance"], 4.0), (&x["quantiles"][4]["value"], 4.919928)]
    {
        let [value, error] = ["float", "error"].map(|field| figure[field].as_f64().unwrap());
        assert!((value - truth).abs() < 4.0 * error && error < 0.1, "{figure}");
    }
}

#[test]
fn the_seed_alone_decides_the_draws() {
    let folder = Folder::with(&[("m.fun", MODEL)]);
    let with = |flags: &str, threads| {
        finish(
            folder
                .command(&format!("eval m.fun --engine mh --samples 2000 --json {flags}"))
                .env("RAYON_NUM_THREADS", threads),
        )
        .out
    };
    assert_eq!(with("--seed 1", "1"), with("--seed 1", "3"));
    assert_eq!(with("--seed 1", "1"), with("--seed 1 --rerun", "1"));
    assert_ne!(with("--seed 1", "1"), with("--seed 2", "1"));
}

#[test]
fn few_draws_are_not_trusted() {
    for samples in [1, 7, 100] {
        let answer = piped(&format!("eval - --engine mh --json --samples {samples}"), MODEL).json();
        assert_eq!(answer["warnings"][0]["kind"], "not-converged");
    }
}

#[test]
fn auto_samples_what_the_others_refuse_and_bless_does_not_record_that() {
    let program = "let xs = [| for i in 1 .. 6 -> sample (Uniform(0.0, 1.0)) |]\n\
                   let total = Array.sum [| for x in xs -> x * x |]\nobserve (sqrt total < 1.0)\nxs.[0]\n";
    let answer = piped("eval - --json", program).json();
    // A coordinate in the six-dimensional ball has a density ∝ (1 − x²)^(5/2), so E|x| = (1/7) / (5π/32).
    let mean = answer["marginals"][0]["mean"]["float"].as_f64().unwrap();
    assert!(
        answer["engine"] == "mh" && (mean - 32.0 / (35.0 * std::f64::consts::PI)).abs() < 0.01,
        "{answer}"
    );
    let folder = Folder::with(&[("m.fun", program)]);
    assert_eq!((folder.run("test --bless m.fun").code, folder.read("m.fun")), (3, program.to_owned()));
}

fn sampled(program: &str, flags: &str) -> serde_json::Value {
    piped(&format!("eval - --engine mh --json {flags}"), program).json()
}

fn is_covered(figure: &serde_json::Value, truth: f64) -> bool {
    (figure["float"].as_f64().unwrap() - truth).abs() <= 4.0 * figure["error"].as_f64().unwrap()
}

#[test]
fn the_errors_allow_for_a_switch_that_was_never_thrown() {
    // In each, an event of chance 1e-7 adds 1e9, or else makes the deviation that large.
    let programs = [
        ("if sample (Bernoulli(1e-7)) then 1e9 else sample (Normal(0.0, 1.0))", 100.0),
        ("sample (Normal(1e9 * float (sample (Poisson(1e-7))), 1.0))", 100.0),
        ("[| 0.0; 1e9 |].[sample (Binomial(1, 1e-7))] + sample (Normal(0.0, 1.0))", 100.0),
        ("sample (Normal(0.0, if sample (Uniform(0.0, 1.0)) < 1e-7 then 1e9 else 1.0))", 0.0),
    ];
    for (program, mean) in programs {
        let answer = sampled(program, "--samples 4000");
        let x = &answer["marginals"][0];
        assert!(is_covered(&x["mean"], mean) && is_covered(&x["variance"], 1e11), "{program}: {x}");
    }
}

#[test]
fn many_small_switches_leave_the_error_small() {
    let program = "Array.sum [| for i in 1 .. 100 -> if sample (Bernoulli(0.5)) then 1 else 0 |]";
    let x = &sampled(program, "--samples 4000")["marginals"][0];
    assert!(is_covered(&x["variance"], 25.0) && x["variance"]["error"].as_f64().unwrap() < 1.5, "{x}");
}

#[test]
fn an_event_that_is_seldom_or_never_drawn_is_covered() {
    for seed in 0..40 {
        let answer = sampled("sample (Bernoulli(0.003))", &format!("--samples 2000 --seed {seed}"));
        let row = &answer["marginals"][0]["masses"][1]["probability"];
        assert!(is_covered(if row.is_null() { &answer["unlisted"] } else { row }, 0.003), "{answer}");
    }
    let unlisted = &sampled("sample (Bernoulli(1e-9))", "--samples 2000")["unlisted"];
    assert!(unlisted["float"] == 0.0 && unlisted["error"] == 3.0 / 2000.0, "{unlisted}");
}

#[test]
fn a_long_tail_widens_the_error_or_is_warned_of() {
    let variance = &sampled("exp (sample (Normal(0.0, 3.0)))", "")["marginals"][0]["variance"];
    assert!(is_covered(variance, 18_f64.exp() - 9_f64.exp()), "{variance}");
    assert_eq!(sampled("exp (sample (Exponential(1.01)))", "")["warnings"][0]["kind"], "not-converged");
}

fn is_doubted(program: &str, flags: &str) -> bool {
    sampled(program, flags)["warnings"].to_string().contains("not-converged")
}

#[test]
fn two_modes_are_seen_with_every_seed() {
    // Four starts from the prior would all fall on one side for one seed in eight.
    let program = "let x = sample (Uniform(-100.0, 100.0))\nobserve (abs x) (Normal(37.0, 0.00001))\nx";
    assert!((0..24).all(|seed| is_doubted(program, &format!("--samples 2000 --seed {seed}"))));
}

#[test]
fn modes_that_no_result_shows_are_seen_in_the_density() {
    // The peak on the right is e^3 times as high, and as much narrower.
    let program = "let x = sample (Uniform(-100.0, 100.0))\n\
                   observe (abs x) (Normal(37.0, if x > 0.0 then 1e-6 else 2e-5))\nsample (Normal(0.0, 1.0))";
    assert!(
        sampled(program, "--samples 4000")["warnings"].to_string().contains("how probable their runs are")
    );
}

#[test]
fn rounding_is_warned_of_only_where_it_decides() {
    let prior = "let (x, y) = (sample (Uniform(0.0, 1.0)), sample (Uniform(0.0, 1.0)))\n";
    for (result, matters) in [
        ("log (x * y) <= log x + log y", true),
        ("log (1.0 + 1e-17 * x) * 1e17", true),
        ("max x y = x", false),
        ("min x 0.5 + 1.0 = 1.5", false),
        ("observe true (Bernoulli(1.0 / (1.0 + exp (-100.0 * x))))\nx + 1e9", false),
    ] {
        assert_eq!(is_doubted(&format!("{prior}{result}"), "--samples 8000"), matters, "{result}");
    }
}
