//! The `banc` command.

fn main() -> std::process::ExitCode {
    banc::run_command_line(std::env::args_os().skip(1).collect()).into()
}
