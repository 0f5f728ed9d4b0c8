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
