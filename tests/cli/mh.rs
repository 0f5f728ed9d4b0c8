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
