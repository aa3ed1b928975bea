//! The `ringgroom` command.

fn main() -> std::process::ExitCode {
    ringgroom::run_command_line()
}
