//! The `respell` binary.

fn main() -> std::process::ExitCode {
    respell::run_command_line()
}
