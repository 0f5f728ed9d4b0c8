//! A command that is stopped from outside says why, and leaves its files as they were.

use crate::{COINS, Folder};

/// It would take hours, and hundreds of megabytes.
const LONG: &str = "eval m.fun --engine mh --samples 1000000 --warm-up 4000000000 --draws d.csv --json";

fn folder() -> Folder {
    Folder::with(&[("m.fun", COINS), ("d.csv", "as it was")])
}

fn assert_untouched(folder: &Folder) {
    assert_eq!(
        (folder.read("d.csv"), std::fs::read_dir(folder.path("")).unwrap().count()),
        ("as it was".to_owned(), 2)
    );
}

#[test]
fn time_and_memory_end_in_a_limit() {
    let folder = folder();
    for flag in ["--timeout 0.05", "--max-memory 100K"] {
        let run = folder.run(&format!("{LONG} {flag}"));
        let error = &run.json()["error"];
        assert!(
            run.code == 3
                && error["kind"] == "limit"
                && error["message"].as_str().unwrap().contains(flag.split(' ').next().unwrap())
        );
        assert_untouched(&folder);
    }
    assert_eq!(folder.run("eval m.fun --timeout 1000 --max-memory 1TB").code, 0);
    assert_eq!(folder.run("eval m.fun --timeout -1").code, 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_address_space_ends_in_a_limit() {
    let folder = Folder::with(&[("m.fun", "[| for i in 1 .. 9000000 -> sample (Bernoulli(0.5)) |]")]);
    for kibibytes in [100_000, 400_000] {
        let mut shell = assert_cmd::Command::new("sh");
        shell.current_dir(folder.path("")).args([
            "-c",
            &format!("ulimit -v {kibibytes}; exec \"$0\" eval m.fun --json"),
            env!("CARGO_BIN_EXE_fundenote"),
        ]);
        let run = crate::finish(&mut shell);
        assert_eq!((run.code, &run.json()["error"]["kind"]), (3, &"limit".into()));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_the_other_implementation_and_removes_its_files() {
    let (folder, scratch) = (folder(), Folder::with(&[]));
    let mut command = folder.command("check m.fun --timeout 600 --against 'kill -INT $PPID; sleep 600'");
    let run = crate::finish(command.env("TMPDIR", scratch.path("")));
    assert_eq!((run.code, run.err.trim()), (130, "interrupted"));
    assert!(run.out.contains("After the interrupt"), "{}", run.out);
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 0);
    assert_untouched(&folder);
}

#[test]
fn an_output_never_replaces_an_input() {
    let folder = folder();
    for flags in
        ["--plot ./m.fun", "--data d=d.csv --draws d.csv", "--plot new --draws new", "--plot new.png"]
    {
        assert_eq!(folder.run(&format!("eval m.fun {flags}")).code, 2, "{flags}");
        assert_eq!(folder.read("m.fun"), COINS);
        assert_untouched(&folder);
    }
}

#[cfg(unix)]
#[test]
fn a_pipe_is_written_to_and_stays_a_pipe() {
    let (folder, mut shell) = (folder(), assert_cmd::Command::new("sh"));
    let script = "mkfifo p; \"$0\" eval m.fun --samples 8 --draws p >out 2>&1 & wc -l <p; wait; test -p p";
    shell.current_dir(folder.path("")).args(["-c", script, env!("CARGO_BIN_EXE_fundenote")]);
    let run = crate::finish(shell.timeout(std::time::Duration::from_secs(60)));
    assert_eq!((run.code, run.out.trim()), (0, "9"));
}
