//! The `precedent` command.

fn main() -> std::process::ExitCode {
    precedent::run_command_line()
}
