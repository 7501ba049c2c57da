//! The real window, driven under an X server of its own as a user would, and RenderDoc captures.
#![cfg(target_os = "linux")]

mod building;
mod capture;
mod desktop;
mod editing;
mod endings;
mod files;
mod luminaires;
mod samples;
mod shaders;
mod shadows;
mod wall;
mod window;

use std::process::{Child, Command, Output};
use std::time::{Duration, Instant};

/// Long enough for a software device on a busy machine. Nothing waits this long unless it fails.
const PATIENCE: Duration = Duration::from_secs(90);

/// The program, with no display.
fn glowworm() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_glowworm"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    // The user's own desktop and recovery files stay out of it.
    command.env("GLOWWORM_DIALOG", "own").env("GLOWWORM_RECOVERY", "recovery");
    command
}

#[track_caller]
fn succeeds(command: &mut Command) -> Output {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}; is it installed?"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output
}

/// Polls until `attempt` succeeds. Its last error says what was found instead.
#[track_caller]
fn eventually<T>(mut attempt: impl FnMut() -> Result<T, String>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        match attempt() {
            Ok(found) => return found,
            Err(instead) => assert!(Instant::now() < deadline, "{instead}"),
        }
        std::thread::sleep(Duration::from_millis(40));
    }
}

fn require(holds: bool, instead: impl ToString) -> Result<(), String> {
    if holds { Ok(()) } else { Err(instead.to_string()) }
}

/// A process that does not outlive its test.
struct Running(Child);

impl Running {
    fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}; is it installed?")))
    }

    fn has_ended(&mut self) -> bool {
        self.0.try_wait().unwrap().is_some()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Asked and not killed, a server clears its socket away and takes its clients along.
        if !self.has_ended() {
            let _ = Command::new("sh").arg("-c").arg(format!("kill {}", self.0.id())).status();
            let _ = self.0.wait();
        }
    }
}
