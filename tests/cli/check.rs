use serde_json::Value;

use crate::{COINS, Folder, finish};

fn report(arguments: &str) -> Value {
    Folder::with(&[]).run(&format!("check --json {arguments}")).json()
}

fn failed_checks(report: &Value) -> Vec<String> {
    let checks = report["checks"].as_object().unwrap().iter();
    checks.filter(|(_, tally)| tally["failed"] != 0).map(|(check, _)| check.clone()).collect()
}

#[test]
fn every_mutant_is_caught_and_shrunk_to_a_few_lines() {
    let folder = Folder::with(&[]);
    let list = folder.run("check --list-mutants").out;
    assert!(list.lines().count() >= 20);
    let mut failing = std::collections::BTreeSet::new();
    for (name, seed) in list.lines().map(|line| line.split(' ').next().unwrap()).zip(1..) {
        let run = folder
            .run(&format!("check --json --random 2000 --size 4 --mutant {name} --seed {seed} --save {name}"));
        let report = run.json();
        let program =
            report["counterexamples"][0]["program"].as_str().unwrap_or_else(|| panic!("{name} survived"));
        assert!(run.code == 1 && program.lines().count() <= 8, "{name}:\n{program}");
        failing.extend(failed_checks(&report));
        // The saved case states the right answer, and is a counterexample only while the fault is in.
        assert_eq!(folder.run(&format!("test {name}")).code, 0, "{name}");
        assert_eq!(folder.run(&format!("check {name}")).code, 0, "{name}");
    }
    // A random program that first shows a fault in a density may be one that sampling cannot run.
    folder.write("wide.fun", "sample (Gaussian(0.0, 4.0))");
    failing.extend(failed_checks(&folder.run("check wide.fun --json --mutant variance-as-deviation").json()));
    for property in fundenote::check::Property::ALL {
        assert!(failing.contains(property.name()), "no mutant makes {} fail", property.name());
    }
}

#[test]
fn generated_programs_pass_and_are_worth_checking() {
    for (fragment, count) in [("bernoulli", 150), ("discrete", 600)] {
        let report = report(&format!("--random {count} --seed 1 --fragment {fragment}"));
        assert_eq!(report["counterexamples"], serde_json::json!([]));
        assert!(
            report["checks"]
                .as_object()
                .unwrap()
                .iter()
                .filter(|(name, _)| *name != "against")
                .all(|(name, tally)| tally["passed"].as_u64().unwrap()
                    > if name == "ep" || name == "mh" { count / 4 } else { count * 14 / 15 }),
            "{report}"
        );
        let share = |feature: &str| report["coverage"][feature].as_f64().unwrap_or(0.0) / count as f64;
        assert!(share("positive evidence, several outcomes") >= 0.7, "{report}");
        let common =
            ["observation in nested branches", "aliasing through a pair", "shadowing", "free variable"];
        let rich = ["random sum with a payload", "random index", "score", "invalid parameter reached"];
        for feature in common.iter().chain(rich.iter().filter(|_| fragment == "discrete")) {
            assert!(share(feature) > 0.05, "{feature} in {report}");
        }
    }
}

#[test]
fn shards_partition_the_programs() {
    let count = |report: &Value| {
        [report["programs"].as_u64().unwrap(), report["coverage"]["score"].as_u64().unwrap()]
    };
    let shards = [1, 2, 3].map(|index| count(&report(&format!("--random 50 --shard {index}/3"))));
    assert_eq!(
        [0, 1].map(|column| shards.iter().map(|shard| shard[column]).sum::<u64>()),
        count(&report("--random 50"))
    );
    assert_eq!(Folder::with(&[]).run("check --random 5 --shard 4/3").code, 2);
}

#[test]
fn the_report_does_not_depend_on_the_number_of_threads() {
    let folder = Folder::with(&[]);
    let with = |threads| {
        finish(
            folder
                .command("check --random 200 --seed 3 --mutant dropped-score")
                .env("RAYON_NUM_THREADS", threads),
        )
        .out
    };
    assert_eq!(with("1"), with("3"));
}

#[test]
fn a_given_file_is_checked_and_a_skip_is_explained() {
    let folder = Folder::with(&[
        ("coins.fun", COINS),
        ("wide.fun", "sample (DiscreteUniform(5000000))"),
        ("bad.fun", "1 +"),
    ]);
    assert_eq!(folder.run("check coins.fun --json").json()["checks"]["theorem-3"]["passed"], 1);
    assert_eq!(folder.run("check coins.fun --mutant observe-normalises").code, 1);
    assert_eq!(folder.run("check bad.fun").code, 2);
    let tally = &folder.run("check wide.fun --json").json()["checks"]["theorem-2"];
    assert_eq!((&tally["passed"], &tally["skipped"]), (&0.into(), &1.into()));
    assert!(folder.run("check wide.fun").out.contains("outcomes"));
}

#[test]
fn each_property_passes_on_the_case_that_the_specification_names() {
    let rows = include_str!("../../spec/theorems.md")
        .lines()
        .filter(|line| line.contains("`src/check/properties/") && line.starts_with('|'));
    let named: Vec<_> =
        rows.map(|row| (row.split('`').nth(1).unwrap(), row.rsplit('`').nth(1).unwrap())).collect();
    assert_eq!(named.len(), fundenote::check::Property::ALL.len());
    for (property, case) in named {
        let report = report(&format!("'{}/{case}'", env!("CARGO_MANIFEST_DIR")));
        assert_eq!(report["checks"][property]["passed"], 1, "{property} on {case}");
    }
}

#[test]
fn every_property_counts_every_program() {
    for (fragment, size) in [("discrete", 8), ("hybrid", 4)] {
        let report = report(&format!("--random 40 --size {size} --fragment {fragment}"));
        for (name, tally) in
            report["checks"].as_object().unwrap().iter().filter(|(name, _)| *name != "against")
        {
            let count = |field: &str| tally[field].as_u64().unwrap();
            let explained: u64 =
                tally["reasons"].as_object().unwrap().values().filter_map(Value::as_u64).sum();
            assert_eq!(
                (count("passed") + count("failed") + count("skipped"), explained),
                (40, count("skipped")),
                "{name}"
            );
        }
        assert!(fragment == "discrete" || report["checks"]["ep"]["skipped"] != 0);
    }
}

#[test]
fn theorem_3_on_densities_sees_a_location_outside_the_result() {
    // The arms weigh the same, so swapping them changes only `y`.
    let program = "let x = sample (Gaussian(0.0, 1.0))\nlet y = if x > 1.0 then 1 else 2\nx";
    let run = Folder::with(&[("p.fun", program)]).run("check p.fun --json --mutant swapped-gate-arms");
    let checks = &run.json()["checks"];
    assert_eq!((&checks["theorem-3"]["failed"], &checks["end-to-end"]["passed"]), (&1.into(), &1.into()));
}

#[test]
fn sampling_does_not_judge_what_doubles_cannot_run() {
    for branch in [
        "observe (sample (Uniform(1e9, 1e9 + 1e-9)) > 0.0)",
        "observe 0.7 (Normal(x, 1e-9))",
        "observe (sample (Gaussian(0.0, 1.0))) (Gamma(0.001, 1.0))",
    ] {
        let program = format!("let x = sample (Uniform(0.0, 1.0))\nif x > 0.5 then {branch}");
        let report = Folder::with(&[("p.fun", &program)]).run("check p.fun --json").json();
        assert_eq!(
            report["checks"]["sampling"]["reasons"]["doubles are too coarse to run it"], 1,
            "{branch}"
        );
    }
}

#[test]
fn sampling_allows_for_the_rounding_of_a_root() {
    // The sum is exactly 0. In doubles the first root misses that by 1e-7, and no root meets the second program's.
    for (root, result) in [("b + a", "b, a"), ("0.3 * b + a", "0.3 * b + a")] {
        let program = format!(
            "let a = sample (Uniform(1e6, 1e6 + 1.0))\nlet b = sample (Normal(0.0, 1e9))\nobserve ({root})\n{result}"
        );
        let report = Folder::with(&[("p.fun", &program)]).run("check p.fun --json").json();
        assert_eq!(report["checks"]["sampling"]["passed"], 1, "{root}");
    }
}

#[test]
fn a_fine_staircase_is_not_taken_for_a_slope() {
    let report = report("--random 2000 --seed 1 --fragment hybrid --shard 1997/2000");
    assert_eq!((&report["programs"], &report["checks"]["gradient"]["failed"]), (&1.into(), &0.into()));
}
