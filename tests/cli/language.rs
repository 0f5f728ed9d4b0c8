//! Corners of layout and typing, each too small for a case of its own.

use crate::{each, piped};

#[test]
fn else_and_rules_find_their_owner_by_column() {
    each(&[
        ("if false then\n    if true then observe false\nelse score 2\n1", "1"),
        ("if true then\n    if false then ()\n    else observe false\n1", "zero-evidence at line 3"),
        ("if true then if false then ()\nelse observe false\n1", "1"),
        ("let w = if false then 1\n    else 2\nw", "2"),
        ("if false then 1 else\nif false then 2 else\nlet x = 3\nx", "3"),
        ("if false then 1\nelse if false then 2\nelse 3", "3"),
        ("match 2 with\n| 1 -> match true with\n       | true -> 1\n       | _ -> 2\n| _ -> 3", "3"),
        ("let v = match 2 with\n    | 1 | 2 -> 10\n    | _ -> 20\nv", "10"),
        ("type T =\n| A\n| B of int\nmatch B 1 with A -> 0 | B n when n > 1 -> 1 | B _ -> 2", "2"),
    ]);
}

#[test]
fn lines_continue_or_end_as_in_f_sharp() {
    each(&[
        ("let x = 1 +\n    2\nx", "3"),
        ("let x = 1\n        + 2\nx", "3"),
        ("let x = 1\n-x", "-1"),
        ("let x = max\n            1\n            2\nx", "2"),
        ("let xs = [|\n    1\n    2\n|]\nxs", "[|1; 2|]"),
        ("let xs = [| 1; 2;\n    3 |]\nxs", "[|1; 2; 3|]"),
        ("Array.fold (fun sum x ->\n    let y = x * x\n    sum + y) 0 [| 1 .. 3 |]", "14"),
        ("let x = 1 in\n  score 2\n  x", "1"),
        ("let y = let x = 1 in\n    x + 1\ny", "2"),
        ("[| if true then 1 else 2; 3 |]", "[|1; 3|]"),
        ("if false then score 2; observe false\n1", "1"),
        ("let data = [| 1..3 |]\nlet score = 2\ndata[score]", "3"),
    ]);
}

#[test]
fn doubtful_layout_is_refused() {
    each(&[
        ("let x = 1\n  observe false\nx", "syntax at line 2"),
        ("if true then\nobserve false\n1", "syntax at line 1"),
        ("if true then\n    score 2\n  observe false\n1", "syntax at line 3"),
        ("let x = 1 +\nx", "syntax at line 1"),
        ("if true\n1", "syntax at line 1"),
        ("let x = 1", "syntax at line 1"),
        ("// nothing\n", "syntax at line 1"),
        ("let x = 2\nx -1", "type at line 2"),
    ]);
}

#[test]
fn only_an_int_literal_becomes_a_real() {
    each(&[
        ("let half x = x / 2\nhalf 7, half 7.0", "(3, 3.5)"),
        ("let f x = x / 2 + 0.5\nf 7", "4.0"),
        ("(if true then 1 else 0.5) / 2", "0.5"),
        ("let x : real = 1\nx / 2", "0.5"),
        ("Array.fold (fun sum x -> sum + x) 0 [| 0.5; 1 |]", "1.5"),
        ("Array.sum [| for i in 1 .. 0 -> 0.5 |]", "0.0"),
        ("let n = 1\nn + 0.5", "type at line 2"),
        ("sample (Bernoulli(1 / 2))", "false: 1/2; true: 1/2"),
        ("1 / 2 + 0.25, 1 / 2, float (1 / 2)", "(0.75, 0, 0.0)"),
        ("let p = 1 / 2\nsample (Bernoulli(p))", "type at line 2"),
    ]);
}

#[test]
fn code_that_never_runs_is_checked() {
    each(&[
        ("let unused x = x + true\n1", "type at line 1"),
        ("let unused x = missing\n1", "type at line 1"),
        ("for i in 1 .. 0 do observe (i, i)\n1", "type at line 1"),
        ("let unused p xs i = p.1 + xs.[i] + 0.5\n1", "1"),
        ("let f (x: int) = x\n\nf true", "type at line 3"),
        ("let f x = f x\nf 1", "type at line 1"),
    ]);
}

#[test]
fn patterns_must_cover_and_must_not_mislead() {
    each(&[
        ("type Sky = Clear | Rain\nmatch Rain with\n| Claer -> 1\n| Rain -> 2", "type at line 3"),
        ("match 1, true with\n| 0, _ -> 1\n| _, false -> 2", "type at line 1"),
        ("match 1 with\n| n when n > 0 -> 1", "type at line 1"),
        ("let x, x = 1, 2\nx", "type at line 1"),
        (
            "type W = Wrap of int\nlet (Wrap n) = if sample (Bernoulli(0.5)) then Wrap 1 else Wrap 2\nn",
            "1: 1/2; 2: 1/2",
        ),
        (
            "type A = Low | High\ntype B = Low | Mid\nA.Low, Low, (match A.Low with Low -> 1 | High -> 2)",
            "(Low, Low, 1)",
        ),
    ]);
}

#[test]
fn lengths_need_not_be_equal() {
    each(&[
        (
            "let rows = [| [| 1 |]; [| 2; 3 |] |]\n[| for row in rows -> row.Length |], rows.[1].[1]",
            "([|1; 2|], 3)",
        ),
        ("[| [| 1 |]; [| 2; 3 |] |].[sample (DiscreteUniform(2))]", "[|1|]: 1/2; [|2; 3|]: 1/2"),
        ("if sample (Bernoulli(0.5)) then [| 1 |] else [||]", "[||]: 1/2; [|1|]: 1/2"),
        ("Array.zip [| 1 |] [| 1; 2 |]", "type at line 1"),
        ("[| 1 |] = [| 1; 2 |]", "false"),
        ("if sample (Bernoulli(0.5)) then [||].[0] else 7", "7"),
        ("type T = A | B\n[| 1; 2 |].[A]", "type at line 2"),
    ]);
}

#[test]
fn continuous_programs_compile() {
    let program = "let skill() = sample (Gaussian(10.0,20.0))\nlet A,B = skill(),skill()\nlet x = sample gaussian (A, 2) in\n\
                   observe x (Gamma (1, 2)); observe (A−(random (Beta(1, .5))));\nsample (Poisson(exp B));";
    let run = piped("show - --as core", program);
    assert_eq!(run.code, 0);
    assert!(
        run.err.contains("warning[parameterisation]") && run.out.contains("sample (Normal(A, 2.0))"),
        "{}{}",
        run.err,
        run.out
    );
}
