use crate::{Folder, summary};

fn outcome(program: &str, flags: &str) -> String {
    summary(&Folder::with(&[("p.imp", program)]).run(&format!("eval p.imp --json {flags}")).json())
}

#[test]
fn ill_formed_programs_are_refused_with_their_line() {
    for (program, expected) in [
        ("x <- 1\nx <- 2\nreturn x", "type at line 2"),
        ("x <- y\nreturn x", "type at line 1"),
        ("x <- 1\ny <- x + 0.5\nreturn y", "type at line 2"),
        ("if true then { x <- 1 }\nreturn x", "type at line 2"),
        ("c <- true\nif c then { x <- 1 } else { x <- true }\nreturn x", "type at line 2"),
        ("if true then { local x; x <- 1 } else { x <- 2 }\nreturn x", "type at line 2"),
        ("if 1 then { nil }\nreturn ()", "type at line 1"),
        ("x <~ Bernoulli(1)\nreturn x", "type at line 1"),
        ("x <- 1\ny = 2\nreturn x", "syntax at line 2"),
        ("x <- 1", "syntax at line 1"),
        ("data n : int\nreturn n", "data at line 1"),
        ("type T = A | B\nt <- 2\nreturn T(t)", "undefined at line 3"),
    ] {
        assert_eq!(outcome(program, ""), expected, "for\n{program}");
    }
}

#[test]
fn inputs_take_values_through_their_layout() {
    let program = "type T = A | B of int\ndata p : bool * T = (c, T(tag, B: n))\nm <- n + tag\nreturn (c, m)";
    assert_eq!(outcome(program, "--data 'p=(true, B 4)'"), "(true, 5): 1");
}

#[test]
fn a_semantics_of_fun_declines() {
    assert_eq!(outcome("return ()", "--engine runs"), "unsupported at line null");
}
