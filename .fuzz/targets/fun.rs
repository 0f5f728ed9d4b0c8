//! Any text is an error or a program, and a program prints as text that parses to it again.
#![no_main]

use fundenote::{Source, fun};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let source = Source::new("fuzzed.fun", text);
    if let Ok(syntax) = fun::parse(&source) {
        let printed = syntax.to_string();
        assert!(fun::parse(&Source::new("printed", &printed)).is_ok_and(|again| again == syntax), "{printed}");
        if let Ok(core) = fun::compile(&source, &fun::Data::new()) {
            drop(fundenote::imp::translate(&core));
        }
    }
});
