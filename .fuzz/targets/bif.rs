//! Any text is an error or a network, and a network converts to a program that compiles.
#![no_main]

use fundenote::{ErrorKind, Network, Source, fun};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(network) = Network::parse(&Source::new("fuzzed.bif", text)) {
        let program = network.to_fun();
        if let Err(error) = fun::compile(&Source::new("converted", &program), &fun::Data::new()) {
            assert!(error.kind() == ErrorKind::Limit, "{error} in\n{program}");
        }
    }
});
