//! The `fundenote` command.

#[global_allocator]
static ALLOCATOR: fundenote::cli::Allocator = fundenote::cli::Allocator;

fn main() -> std::process::ExitCode {
    fundenote::cli::main()
}
