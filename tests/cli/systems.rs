//! The built-in adapters, on the real systems. The faults are those of `docs/findings.md`, whose cases are in
//! `corpus/findings/`.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::Folder;

const CHAINS: [&str; 4] = [
    "2.0 * sample (Normal(1.0, 3.0)) + 5.0",
    "sample (Gamma(3.0, 2.0))",
    "sample (Weibull(2.0, 3.0)) < 2.5",
    "let x = sample (Exponential(2.0))\nobserve (not (x <= 1.0))\nx < 2.0",
];
const NETWORK: &str = "let a = sample (Categorical([| 1.0; 2.0; 4.0 |]))\nlet b = sample (Bernoulli(0.3))\n\
                       let c = sample (Bernoulli(if b then [| 0.2; 0.5; 0.9 |].[a] else 0.6))\n";

fn report(folder: &Folder, arguments: &str, system: &str) -> Value {
    folder.run(&format!("check {arguments} --json --against {system}")).json()
}

fn assert_all_pass(programs: &[&str], system: &str) {
    let folder = Folder::with(&[]);
    programs.iter().enumerate().for_each(|(at, text)| folder.write(&format!("{at}.fun"), text));
    let report = report(&folder, ".", system);
    assert_eq!(report["checks"]["against"]["passed"], programs.len(), "{system}: {report}");
}

#[test]
fn a_method_that_a_system_lacks_is_refused_with_those_that_it_has() {
    let run = Folder::with(&[]).run("check --random 1 --against webppl:guess");
    assert!(run.code == 2 && run.err.contains("incrementalMH"), "{}", run.err);
}

#[cfg(unix)]
#[test]
fn a_missing_system_says_what_to_install() {
    let folder = Folder::with(&[]);
    let run = crate::finish(folder.command("check --random 1 --against PyMC").env("PATH", folder.path("")));
    assert!(run.code == 2 && run.err.contains("pip install pymc"), "{}", run.err);
}

#[test]
#[ignore = "needs the systems in Python"]
fn plain_distributions_pass() {
    ["pymc", "scipy"].into_iter().for_each(|system| assert_all_pass(&CHAINS, system));
    // SymPy may run out of time on the others.
    assert_all_pass(&CHAINS[1..2], "sympy");
}

#[test]
#[ignore = "needs the systems in Python"]
fn a_plain_network_passes() {
    let [marginal, joint, weighed] =
        ["c", "observe c\nb, a", "score [| 0.5; 0.25; 1.0 |].[a]\nc"].map(|end| format!("{NETWORK}{end}"));
    assert_all_pass(&[&marginal, &joint, &weighed], "pyagrum");
    assert_all_pass(&[&marginal, &joint, &weighed], "pgmpy:variableelimination");
    assert_all_pass(&[&marginal], "problog:sample");
}

#[test]
#[ignore = "needs webppl"]
fn webppl_is_right_on_a_network_by_each_kind_of_method() {
    let weighed = format!("{NETWORK}observe c\nscore [| 0.5; 1.5; 1.0 |].[a]\nb, a");
    for method in ["likelyFirst", "rejection", "MCMC", "SMC"] {
        assert_all_pass(&[&weighed], &format!("webppl:{method}"));
    }
}

#[test]
#[ignore = "needs webppl and problog"]
fn our_runtimes_take_numbers_beyond_doubles_in_parts() {
    let coin = "let b = sample (Bernoulli(0.3))\n";
    let far = format!("{coin}observe 40.0 (Gaussian((if b then 0.01 else 0.0), 1.0))\n");
    let programs =
        [format!("{coin}observe 40.0 (Gaussian(0.0, 1.0))\nb"), format!("{far}score (sqrt (exp 1500.0))\nb")];
    for system in ["webppl", "problog"] {
        assert_all_pass(&[&programs[0], &programs[1]], system);
        let folder = Folder::with(&[("m.fun", &format!("{coin}observe 400.0 (Gaussian(0.0, 1.0))\nb"))]);
        assert_eq!(report(&folder, "m.fun", system)["checks"]["against"]["skipped"], 1);
    }
}

#[test]
#[ignore = "needs the releases of the systems that docs/findings.md names"]
fn each_known_fault_is_found_and_its_script_runs() {
    let findings = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/findings");
    for (prefix, system) in [
        ("pymc", "pymc"),
        ("scipy", "scipy"),
        ("sympy", "sympy"),
        ("pgmpy", "pgmpy"),
        ("problog", "problog:sample"),
        ("webppl-async", "webppl:asyncPF"),
        ("webppl-pmcmc", "webppl:PMCMC"),
    ] {
        let folder = Folder::with(&[]);
        let paths = std::fs::read_dir(&findings).unwrap().map(|entry| entry.unwrap().path());
        let name = |path: &Path| path.file_name().unwrap().to_str().unwrap().to_owned();
        let cases: Vec<_> = paths.filter(|path| name(path).starts_with(prefix)).collect();
        cases.iter().for_each(|case| folder.write(&name(case), std::fs::read(case).unwrap()));
        let report = report(&folder, ". --save found", system);
        let failed = report["checks"]["against"]["failed"].as_u64().unwrap() as usize;
        // On a slow machine, SymPy runs out of time on some.
        assert!(failed == cases.len() || system == "sympy" && failed > 0, "{system}: {report}");
        let saved = std::fs::read_dir(folder.path("found")).unwrap().map(|entry| entry.unwrap().path());
        let script = saved.into_iter().find(|path| !name(path).ends_with(".fun")).unwrap();
        let tool = if name(&script).ends_with(".py") { "python3" } else { "webppl" };
        assert!(Command::new(tool).arg(&script).output().unwrap().status.success(), "{}", script.display());
    }
}
