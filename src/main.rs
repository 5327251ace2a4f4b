//! The `banc` command.

fn main() -> std::process::ExitCode {
    banc::run_command_line()
}
