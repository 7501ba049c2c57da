//! The `glowworm` command: its arguments, and one file for each subcommand.

mod arguments;
mod bench;
mod capture;
mod graph;
mod info;
mod lists;
mod outcome;
mod render;
mod terminal;
mod verify;
mod view;

use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use outcome::{Outcome, WrongUsage};

const EXAMPLES: &str = "\
Examples:
  glowworm                                   open the default scene
  glowworm model.glb                         look at a model, framed and lit
  glowworm render cubes -o cubes.png         draw one frame, with no display
  glowworm verify field-1k                   prove that no light was lost
  glowworm bench field-1k --lights 1k,16k    measure what more lights cost

SCENE is a scene file (.toml), a model (.obj, .gltf, .glb) or a built-in scene (`glowworm scenes`).
Exit status: 0 done, 1 failed, 2 wrong usage.";

/// A Vulkan renderer for scenes with one light or a million. With no command, opens the viewer.
#[derive(Parser)]
#[command(name = "glowworm", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: view::View,
}

#[derive(Subcommand)]
enum Command {
    /// Draw one frame to a PNG file
    Render(render::Render),
    /// Count a scene's triangles, lights and materials
    Info(info::Info),
    /// Measure what a scene's frames cost
    Bench(bench::Bench),
    /// Compare the fast picture with the every-light picture
    Verify(verify::Verify),
    /// Write a RenderDoc capture of one frame
    Capture(capture::Capture),
    /// Print the frame graph for Graphviz
    Graph(graph::Graph),
    /// List the built-in scenes
    Scenes,
    /// List the Vulkan devices
    Devices,
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  glowworm completions bash > ~/.local/share/bash-completion/completions/glowworm"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the `glowworm` command with this process's arguments. The binary is this and nothing more.
pub fn run_command_line() -> ExitCode {
    match run(&Arguments::command().get_matches()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::tell(format_args!("error: {error}"));
            if error.is::<WrongUsage>() { ExitCode::from(2) } else { ExitCode::FAILURE }
        }
    }
}

fn run(matches: &ArgMatches) -> Outcome {
    let arguments = Arguments::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    match arguments.command {
        None => arguments.view.run(matches.value_source("size") == Some(ValueSource::CommandLine)),
        Some(Command::Render(render)) => render.run(),
        Some(Command::Info(info)) => info.run(),
        Some(Command::Bench(bench)) => bench.run(),
        Some(Command::Verify(verify)) => verify.run(),
        Some(Command::Capture(capture)) => capture.run(),
        Some(Command::Graph(graph)) => graph.run(),
        Some(Command::Scenes) => lists::scenes(),
        Some(Command::Devices) => lists::devices(),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "glowworm", &mut script);
            terminal::print(String::from_utf8_lossy(&script))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Arguments::command().debug_assert();
    }
}
