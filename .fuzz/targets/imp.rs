//! Any text is an error or a program, and a program prints as text that parses again.
#![no_main]

use fundenote::fun::Data;
use fundenote::{Source, graph, imp};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(program) = imp::parse(&Source::new("fuzzed.imp", text), &Data::new()) {
        let printed = program.to_string();
        assert!(imp::parse(&Source::new("printed.imp", &printed), &Data::new()).is_ok(), "{printed}");
        drop(graph::translate(program));
    }
});
