//! The programs of section 3.2 of the paper on event structures come out as it describes them.

use crate::piped;

const BRANCH: &str =
    "let x = sample Uniform (0, 5) in\nif x >= 2 then sample Normal (3, 1) else sample Uniform (2, 4)";

fn events(program: &str) -> Vec<String> {
    piped("show - --as events", program).out.lines().map(str::to_owned).collect()
}

#[test]
fn the_two_measurements_are_independent() {
    let program = "let mu = sample Uniform (150, 200) in\nlet sigma = sample Uniform (1, 50) in\n\
        let x1 = sample Normal (mu, sigma) in\nlet x2 = sample Normal (mu, sigma) in\n\
        score (pdf (Normal (168, 3)) x1); score (pdf (Normal (181, 3)) x2);\n(mu, sigma)";
    let expected = [
        "e1: Sam mu (Uniform)",
        "e2: Sam sigma (Uniform)",
        "e3: Sam x1 (Normal) after e1, e2",
        "e4: Sam x2 (Normal) after e1, e2",
        "e5: Sco after e3",
        "e6: Sco after e4",
        "e7: Rtn after e5, e6",
    ];
    assert_eq!(events(program), expected);
}

#[test]
fn the_samples_of_two_branches_conflict_and_each_has_its_return() {
    let expected = [
        "e1: Sam x (Uniform)",
        "e2: Sam (Normal) after e1",
        "e3: Sam (Uniform) after e1",
        "e4: Rtn after e2",
        "e5: Rtn after e3",
        "e2 # e3",
    ];
    assert_eq!(events(BRANCH), expected);
}

#[test]
fn the_reads_of_an_open_program_are_independent() {
    assert_eq!(
        events("data x : real\ndata y : real\nx + y"),
        ["e1: Rd x", "e2: Rd y", "e3: Rtn after e1, e2"]
    );
}

#[test]
fn pictures_have_an_arrow_for_each_cause_and_a_dashed_line_for_each_conflict() {
    let dot = piped("show - --as events --format dot", BRANCH).out;
    assert_eq!((dot.matches(" -- ").count(), dot.matches("style=dashed").count()), (5, 1));
    let svg = piped("show - --as events --format svg", &BRANCH.replace('x', "``<x>``")).out;
    assert_eq!((svg.matches(" z\"").count(), svg.matches("stroke-dasharray").count()), (4, 1));
    assert!(svg.contains("&lt;x&gt;") && !svg.contains("<x>"));
}
