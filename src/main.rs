//! The `fundenote` command.

fn main() -> std::process::ExitCode {
    fundenote::cli::main()
}
