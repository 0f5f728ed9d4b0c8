use crate::{COINS, Folder};

fn tested(expectations: &str) -> crate::Run {
    Folder::with(&[("case.fun", &format!("{COINS}{expectations}"))]).run("test case.fun")
}

#[test]
fn each_kind_of_expectation_can_hold_and_can_fail() {
    for (right, wrong) in [
        ("evidence = 3/4", "evidence = 1"),
        ("P((true, false)) = 1/3", "P((true, false)) = 1/4"),
        ("P((false,false)) = 0", "P((flase, false)) = 0"),
        ("P(a = true) = 2/3", "P(c = true) = 2/3"),
        ("log-evidence ~ -0.2877 within 1e-4", "log-evidence ~ -0.2877 within 1e-6"),
        ("no warning", "warning lost-mass"),
        ("no warning", "error zero-evidence"),
        ("no warning", "mean(a) = 0"),
    ] {
        assert_eq!(tested(&format!("// expect {right}")).code, 0, "{right}");
        let run = tested(&format!("// expect {wrong}"));
        assert!(run.code == 1 && run.out.contains(wrong), "{wrong}: {}", run.out);
    }
    let at_line = |line| {
        Folder::with(&[("e.fun", &format!("1\nobserve false\n// expect error zero-evidence at line {line}"))])
            .run("test e.fun")
            .code
    };
    assert_eq!((at_line(2), at_line(1)), (0, 1));
}

#[test]
fn a_case_that_checks_nothing_does_not_pass() {
    assert_eq!(tested("").code, 1);
    assert_eq!(tested("// expect evidnce = 3/4").code, 2);
    assert_eq!(tested("// run --nonsense\n// expect evidence = 3/4").code, 2);
    assert_eq!(Folder::with(&[]).run("test .").code, 2);
}

#[test]
fn bless_writes_missing_lines_and_nothing_else() {
    let wrong = "1\n// expect evidence = 2\n";
    let folder = Folder::with(&[
        ("new.fun", &COINS.replace('\n', "\r\n")),
        ("wrong.fun", wrong),
        ("zero.fun", "observe false"),
        ("huge.fun", "1e999999999"),
    ]);
    assert_eq!(folder.run("test --bless new.fun zero.fun").code, 0);
    let lines = "\n// expect evidence = 3/4\n// expect P((false, true)) = 1/3\n// expect P((true, false)) = 1/3\n\
                 // expect P((true, true)) = 1/3\n// expect no warning\n";
    assert_eq!(folder.read("new.fun"), format!("{COINS}{lines}").replace('\n', "\r\n"));
    assert_eq!(folder.read("zero.fun"), "observe false\n\n// expect error zero-evidence at line 1\n");
    assert_eq!((folder.run("test --bless wrong.fun").code, folder.read("wrong.fun")), (1, wrong.to_owned()));
    assert_eq!(
        (folder.run("test --bless huge.fun").code, folder.read("huge.fun")),
        (3, "1e999999999".to_owned())
    );
}

#[test]
fn a_large_or_tiny_answer_is_blessed_readably() {
    let folder = Folder::with(&[(
        "big.fun",
        "for i in 1 .. 500 do score 0.1\nsample (DiscreteUniform(100)), sample (Bernoulli(0.5))",
    )]);
    assert_eq!((folder.run("test --bless .").code, folder.run("test .").code), (0, 0));
    let text = folder.read("big.fun");
    assert!(
        text.contains("log-evidence ~ -1151.29")
            && text.contains("mean(result.1) = 99/2")
            && text.len() < 500,
        "{text}"
    );
}

#[test]
fn a_comment_that_is_nearly_a_directive_is_obeyed_with_a_warning() {
    for form in [
        "// Expect @",
        "// EXPECT: @",
        "// expcet @",
        "// expected @",
        "// expect:@",
        "//! expect @",
        "(* expect @ *)",
        "(* Two coins.\n * expect @\n *)",
    ] {
        let run = |fraction| tested(&format!("// expect no warning\n{}", form.replace('@', fraction)));
        let (right, wrong) = (run("evidence = 3/4"), run("evidence = 1/2"));
        assert_eq!((right.code, wrong.code), (0, 1), "{form}");
        assert!(right.err.contains("warning[directive]") && wrong.err.contains("warning"), "{form}");
    }
    let folder = Folder::with(&[("n.fun", "data n : int\nn\n// rnu --data n=3\n// expect P(3) = 1")]);
    let run = folder.run("test n.fun");
    assert!(run.code == 0 && run.err.contains("`// run`"), "{}", run.err);
    let unread = tested("// expect no warning\n// Expect evidence = three");
    assert!(unread.code == 0 && unread.err.contains("is not checked"), "{}", unread.err);
}

#[test]
fn prose_stays_a_comment() {
    for prose in [
        "// expected value is large",
        "// Expect no surprises",
        "// exact evidence = 1/2",
        "// Run --engine mh to see it sampled",
        "(* expect the worst *)",
        "// not (* expect evidence = 1/2 *)",
    ] {
        let run = tested(&format!("// expect evidence = 3/4\n{prose}"));
        assert_eq!((run.code, &*run.err), (0, ""), "{prose}");
    }
}

#[test]
fn an_unreadable_directive_names_the_part_at_fault() {
    for (text, fault) in [
        ("evidnce = 3/4", "did you mean `evidence`?"),
        ("evidence = 3/0", "`3/0` is not a fraction"),
        ("evidence ~ 0.75", "needs `within`"),
        ("evidence = 0.75 within 0.1", "goes with `~`"),
        ("evidence ~ 0.75 within -1", "`-1` is not a tolerance"),
        ("evidence ~ NaN within 1", "`NaN` is not a decimal"),
        ("P(a = true)", "has no `=` or `~`"),
        ("mean(a = 1", "is not of the form `mean(…)`"),
        ("error typo", "did you mean `type`?"),
        ("error type at line four", "`four` is not a line number"),
        ("warning lost mass", "did you mean `lost-mass`?"),
        ("no evidence", "`evidence` is not `warning`"),
    ] {
        let run = tested(&format!("// expect {text}"));
        assert!(run.code == 2 && run.err.contains(fault), "{text}: {}", run.err);
    }
}

#[test]
fn bless_says_when_it_records_an_error_and_never_records_missing_data() {
    let open = "data n : int\nn + 1\n";
    let folder = Folder::with(&[("open.fun", open), ("typo.fun", "1 + true")]);
    let run = folder.run("test --bless typo.fun");
    assert!(run.code == 0 && run.out.contains("recorded the error `type`"), "{}", run.out);
    assert_eq!((folder.run("test --bless open.fun").code, &*folder.read("open.fun")), (2, open));
}

#[test]
fn a_moment_is_expected_to_be_absent_only_if_it_is_left_out() {
    let code = |program: &str, text: &str| {
        Folder::with(&[("m.fun", &format!("let x = {program}\nx\n// expect {text}"))]).run("test m.fun").code
    };
    // The reciprocal of a Gamma has moments only of orders below its shape.
    let heavy = "1.0 / sample (Gamma(2.0, 1.0))";
    assert_eq!((code(heavy, "no variance(x)"), code(heavy, "no mean(x)")), (0, 1));
    assert_eq!(code("sample (Bernoulli(0.5))", "no mean(x)"), 1);
    let huge = "if sample (Bernoulli(0.5)) then 1e200 else 0.0";
    assert_eq!((code(huge, "no variance(x)"), code(huge, "no variance(x)\n// run --float")), (1, 1));
}
