//! Any bytes are an error or a table, in any encoding, as CSV and as JSON, at each of several types.
#![no_main]

use std::sync::LazyLock;

use fundenote::{Source, fun};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

const TYPES: [&str; 5] =
    ["(name: T * x: real * n: int * ok: bool)[]", "(T * real)[]", "real[]", "int[][]", "(x: real)"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = FOLDER.path().join(if bytes.starts_with(b"[") || bytes.starts_with(b"{") { "t.json" } else { "t.csv" });
    std::fs::write(&path, bytes).unwrap();
    if let Ok(data) = fun::Data::new().with_file("rows", &path) {
        for ty in TYPES {
            drop(fun::compile(&Source::new("", format!("type T\ndata rows : {ty}\nrows")), &data));
        }
    }
});
