//! The `projector` command.

fn main() -> std::process::ExitCode {
    projector_cli::run(std::env::args_os().collect()).into()
}
