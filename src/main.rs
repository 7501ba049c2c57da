//! The `glowworm` command.

fn main() -> std::process::ExitCode {
    glowworm::run_command_line()
}
