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
