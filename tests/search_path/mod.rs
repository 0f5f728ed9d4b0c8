use std::env;
use std::ffi::OsString;
use std::path::Path;

/// The PATH with the binary under test first, for commands that name it.
pub fn with_fundenote() -> OsString {
    let own = Path::new(env!("CARGO_BIN_EXE_fundenote")).parent().unwrap().to_owned();
    env::join_paths([own].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap_or_default())))
        .unwrap()
}
