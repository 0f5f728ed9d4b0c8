//! Input that is too large is refused, and input that is merely long is not.

use crate::{Folder, outcome, summary};

fn chain(first: &str, step: impl Fn(usize) -> String, count: usize, last: &str) -> String {
    format!("{first}\n{}\n{last}", (1..=count).map(step).collect::<Vec<_>>().join("\n"))
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

#[test]
fn deep_nesting_is_a_limit() {
    for program in [
        nested("(", "1", ")", 100_000),
        nested("- ", "1", "", 100_000),
        nested("", "x", ".1", 100_000),
        nested("if true then ", "()", "", 100_000),
        nested("1, ", "1", "", 100_000),
        format!("(1 : {})", nested("", "int", "[]", 100_000)),
        chain(
            "let c = sample (Bernoulli(0.5))\nif c then 0",
            |_| "elif c then 1".to_owned(),
            10_000,
            "else 2",
        ),
        chain("let x = 1", |_| "let x = [| x |]".to_owned(), 10_000, "x"),
        chain("let f x = x", |_| "let f x = f x\nf true".to_owned(), 10_000, "1"),
    ] {
        assert!(outcome(&program).starts_with("limit"), "{}", &program[..40]);
    }
    let folder = Folder::with(&[("deep.imp", &nested("if true then {\n", "", "}\n", 100_000))]);
    assert!(summary(&folder.run("eval deep.imp --json").json()).starts_with("limit"));
}

#[test]
fn nesting_within_the_limit_works() {
    assert_eq!(outcome(&nested("(1 + ", "0", ")", 1_900)), "1900: 1");
    let branches =
        format!("let c = sample (Bernoulli(0.5))\n{}", nested("if c then ", "score 3", "", 900) + "\nc");
    for engine in ["exact", "oracle", "runs", "imp", "graph"] {
        assert_eq!(
            summary(&crate::piped(&format!("eval - --json --engine {engine}"), &branches).json()),
            "false: 1/4; true: 3/4"
        );
    }
}

#[test]
fn explosions_are_limits() {
    for program in [
        chain("let x = 3", |_| "let x = x * x".to_owned(), 40, "x"),
        chain("let x = 1", |_| "let x = x, x".to_owned(), 60, "x"),
        chain("let x = 1", |_| "let x = [| x; x |]".to_owned(), 60, "x"),
        "[| 1 .. 1000000000000 |]".to_owned(),
    ] {
        assert!(outcome(&program).starts_with("limit"), "{}", &program[..20]);
    }
}

#[test]
fn a_wide_support_is_a_limit_of_the_exact_engines_and_is_approximated() {
    for (program, mean) in
        [("sample (DiscreteUniform(1000000000000))", 5e11), ("sample (Binomial(900000, 0.3))", 270_000.0)]
    {
        for engine in ["exact", "oracle"] {
            assert!(
                summary(&crate::piped(&format!("eval - --json --engine {engine}"), program).json())
                    .starts_with("limit")
            );
        }
        let answer = crate::piped("eval - --json", program).json();
        assert_eq!(answer["accuracy"], "approximate");
        assert!((answer["marginals"][0]["mean"]["float"].as_f64().unwrap() / mean - 1.0).abs() < 0.02);
    }
}

#[test]
fn sheer_bulk_is_a_limit() {
    let folder = Folder::with(&[
        ("name.fun", &"a".repeat(2_000_000)),
        ("lines.imp", &"nil\n".repeat(10_000_001)),
        ("cells.csv", &"1,".repeat(25_000_001)),
        ("m.fun", "data xs : int[]\nxs.Length"),
    ]);
    for arguments in ["name.fun", "lines.imp", "m.fun --data xs=cells.csv"] {
        assert!(
            summary(&folder.run(&format!("eval {arguments} --json")).json()).starts_with("limit"),
            "{arguments}"
        );
    }
}

#[test]
fn length_is_not_depth() {
    let flips = chain("let x = sample (Bernoulli(0.25))", |_| "let x = not x in".to_owned(), 30_001, "x");
    for engine in ["auto", "oracle", "imp", "graph"] {
        assert_eq!(
            summary(&crate::piped(&format!("eval - --json --engine {engine}"), &flips).json()),
            "false: 1/4; true: 3/4"
        );
    }
    assert_eq!(outcome(&nested("1 + ", "0", "", 30_000)), "30000: 1");
}
