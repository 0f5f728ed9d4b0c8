//! What `auto` chooses, and how it puts the answers of parts together.

use serde_json::Value;

use crate::piped;

const COINS: &str = "let (a, b) = (sample (Bernoulli(0.5)), sample (Bernoulli(0.25)))\nobserve (a || b)\n";
const RACE: &str = "let pace = [| for _ in 1 .. 12 -> sample (Normal(0.0, 1.0)) |]\n\
                    for i in 1 .. 11 do observe (pace[i - 1] > pace[i])\n";
/// Thirty heads in forty throws, too many for the program to count as small.
const THROWS: &str =
    "let p = sample (Beta(1.0, 1.0))\nfor i in 1 .. 40 do observe (i <= 30) (Bernoulli(p))\n";

fn answer(program: &str) -> Value {
    piped("eval - --json --explain --samples 4000", program).json()
}

fn plan(answer: &Value) -> String {
    answer["plan"]
        .as_array()
        .unwrap()
        .iter()
        .map(|line| line.as_str().unwrap())
        .collect::<Vec<_>>()
        .join("\n")
}

fn warnings(answer: &Value) -> Vec<&str> {
    answer["warnings"].as_array().unwrap().iter().map(|warning| warning["kind"].as_str().unwrap()).collect()
}

#[test]
fn parts_keep_their_places_and_their_own_accuracy() {
    let answer = answer(&format!("{RACE}{COINS}{THROWS}let winner = pace[0]\n[| a; b |], winner, 7, p"));
    let marginals = answer["marginals"].as_array().unwrap();
    let names: Vec<_> = marginals.iter().map(|marginal| marginal["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["a", "b", "winner", "result.3", "p"]);
    assert_eq!(marginals[1]["masses"][1]["probability"]["exact"], "2/5");
    assert_eq!(
        (&marginals[3]["mean"]["exact"], &marginals[4]["mean"]["exact"]),
        (&"7".into(), &"31/42".into())
    );
    // The greatest of twelve standard Gaussians has the mean 1.6292.
    let winner = &marginals[2]["mean"];
    assert!((winner["float"].as_f64().unwrap() - 1.6292).abs() < 4.0 * winner["error"].as_f64().unwrap());
    assert_eq!((&answer["engine"], &answer["errors"]), (&"nuts".into(), &"standard".into()));
    assert!(answer["evidence"].is_null() && plan(&answer).contains("3 independent parts"));
}

#[test]
fn the_evidence_and_the_joint_posterior_of_parts_are_products() {
    for noise in ["", "observe 1.0 (Normal(0.0, if b then 1.0 else 2.0))\n"] {
        let program = format!("{COINS}{noise}{THROWS}a, sample (Bernoulli(p)), b");
        let (parts, whole) = (answer(&program), piped("eval - --json --engine oracle", &program).json());
        assert!(plan(&parts).contains("2 independent parts"));
        let rows = |answer: &Value| answer["posterior"].as_array().unwrap().clone();
        let pairs =
            rows(&parts).into_iter().zip(rows(&whole)).inspect(|(a, b)| assert_eq!(a["text"], b["text"]));
        let mut figures: Vec<_> =
            pairs.map(|(a, b)| [a["probability"].clone(), b["probability"].clone()]).collect();
        figures.push([parts["evidence"].clone(), whole["evidence"].clone()]);
        assert_eq!(figures.len(), 7);
        for [a, b] in figures {
            let number = |figure: &Value, field| figure[field].as_f64().unwrap();
            assert!(
                (number(&a, "float") - number(&b, "float")).abs()
                    <= number(&a, "error") + number(&b, "error")
            );
            assert!(
                number(&a, "error") < 1e-10 * number(&a, "float") && a["exact"].is_null() != noise.is_empty()
            );
        }
    }
}

#[test]
fn a_part_that_no_result_reads_still_counts() {
    let impossible = answer(&format!("{RACE}{COINS}observe (not a && not b)\npace[0]"));
    assert_eq!(impossible["error"]["kind"], "zero-evidence");
    assert_eq!(answer(&format!("{THROWS}{COINS}let n = 1 / (2 - 2)\np"))["error"]["kind"], "zero-evidence");
    assert_eq!(
        warnings(&answer(&format!("{THROWS}let n = 1 / sample (DiscreteUniform(3))\np"))),
        ["lost-mass"]
    );
}

/// A league in which each player meets the next few, and the earlier of two always wins.
fn league(players: usize, games: usize) -> String {
    format!(
        "let skill = [| for _ in 1 .. {players} -> sample (Normal(0.0, 1.0)) |]\n\
         for g in 0 .. {games} - 1 do\n    let (i, j) = (g % {players}, (g + 1 + g / {players}) % {players})\n    \
         observe (sample (Normal(skill[i], 3.0)) > sample (Normal(skill[j], 3.0)))\nskill[0]"
    )
}

#[test]
fn ep_is_said_to_be_unverified_where_no_sampler_can_check_it() {
    let large = answer(&league(2_000, 10_000));
    assert_eq!((&large["engine"], warnings(&large)), (&"ep".into(), vec!["unverified"]));
}

#[test]
fn the_plan_is_printed_only_if_asked_for_and_never_among_csv() {
    let program = format!("{COINS}a");
    assert!(piped("eval - --explain", &program).out.starts_with("For the whole model:\n  Use `exact`"));
    assert!(piped("eval - --json", &program).json().get("plan").is_none());
    let csv = piped("eval - --csv --explain", &program);
    assert_eq!((csv.out, csv.err.contains("Use `exact`")), (piped("eval - --csv", &program).out, true));
}

#[test]
fn a_hinge_is_smooth_enough_for_nuts_and_a_step_is_not() {
    for (after, engine) in [("slope * (x - knot)", "Use `nuts`"), ("slope", "Use `mh`")] {
        let program = format!(
            "let (knot, slope) = (sample (Uniform(0.0, 3.0)), sample (Normal(0.0, 1.0)))\n\
             for x in [| 1.0; 2.0 |] do observe 0.5 (Normal((if x > knot then {after} else 0.0), 1.0))\nknot"
        );
        let printed = piped("eval - --explain --samples 400 --draws draws.csv", &program).out;
        assert!(printed.trim_start().starts_with(engine), "{printed}");
    }
}

#[test]
fn few_runs_are_enumerated_before_wide_tables_are_multiplied() {
    // A full house is 6 × 5 × C(5, 2) = 300 of the 7,776 throws.
    let answer = answer(
        "let dice = [ for _ in 1 .. 5 -> sample (DiscreteUniform(1, 6)) ]\n\
         (dice |> List.countBy id |> List.map snd |> List.sort) = [ 2; 3 ]",
    );
    assert_eq!(answer["posterior"][1]["probability"]["exact"], "25/648");
}
