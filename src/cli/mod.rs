//! The `glowworm` command: its arguments, and one file for each subcommand.

mod arguments;
mod bench;
mod capture;
mod graph;
mod info;
mod lists;
mod outcome;
mod outputs;
mod render;
mod shaders;
mod suggest;
mod terminal;
mod verify;
#[cfg(feature = "viewer")]
mod view;

use std::path::Path;
use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::import::{BUILT_IN_SCENES, IgnoredSignals, clean_up_at_signals};
use outcome::{Outcome, WrongUsage};
use outputs::{Outputs, write_output};

const EXAMPLES: &str = "\
Examples:
  glowworm                                      open the default scene
  glowworm model.glb                            look at a model, framed and lit
  glowworm render cubes -o cubes.png            draw one frame, with no display
  glowworm render m.glb --turntable -o m.gif    go once round a model
  glowworm verify field-1k                      prove that no light was lost
  glowworm bench field-1k --lights 1k,16k       measure what more lights cost

SCENE is a scene file (.toml), a model (OBJ, glTF, GLB, PLY, STL) or a built-in scene (`glowworm scenes`).
Exit status: 0 done, 1 failed, 2 wrong usage.";

/// A Vulkan renderer for scenes with one light or a million. With no command, opens the viewer.
#[derive(Parser)]
#[command(name = "glowworm", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[cfg(feature = "viewer")]
    #[command(flatten)]
    view: view::View,
}

#[derive(Subcommand)]
enum Command {
    /// Draw a picture or a sequence of frames, with no display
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
    /// Write the built-in shaders to a folder, to edit them for --shaders
    Shaders(shaders::Shaders),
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
    match parse().and_then(|matches| run(&matches)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::tell(format_args!("error: {error}"));
            if error.is::<WrongUsage>() { ExitCode::from(2) } else { ExitCode::FAILURE }
        }
    }
}

/// Ends the process after showing help, or a mistake for which it has no suggestion.
fn parse() -> Outcome<ArgMatches> {
    let (program, words) = (Arguments::command(), terminal::words());
    let with_suggestion = |mistake: &str| {
        let meant = terminal::command_line(&suggest::probably_meant(&program, &words)?);
        Some(Err(WrongUsage(format!("{mistake}\n\nDid you mean this?\n  {meant}")).into()))
    };
    let is_scene = |word: &str| {
        Path::new(word).is_file() || BUILT_IN_SCENES.iter().any(|(name, _)| name.eq_ignore_ascii_case(word))
    };
    let is_command = |word: &str| word == "help" || program.find_subcommand(word).is_some();
    let slip = words.first().filter(|it| !is_scene(it) && !is_command(it));
    let slip = slip.filter(|word| suggest::is_like_a_command(&program, word));
    if let Some(refusal) = slip.and_then(|word| with_suggestion(&format!("there is no command \"{word}\""))) {
        return refusal;
    }
    program.clone().try_get_matches().or_else(|error| {
        let text = error.to_string();
        let mistake = text.strip_prefix("error: ").and_then(|text| text.split("\n\n").next());
        mistake.and_then(with_suggestion).unwrap_or_else(|| error.exit())
    })
}

fn run(matches: &ArgMatches) -> Outcome {
    let arguments = Arguments::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    // The viewer has edits to rescue first, and so sees to this itself.
    if arguments.command.is_some() {
        clean_up_at_signals(IgnoredSignals::StayIgnored, || ())?;
    }
    match arguments.command {
        #[cfg(feature = "viewer")]
        None => {
            arguments.view.run(matches.value_source("size") == Some(clap::parser::ValueSource::CommandLine))
        }
        #[cfg(not(feature = "viewer"))]
        None => {
            Err(WrongUsage("this build has no viewer; `glowworm --help` lists its commands".into()).into())
        }
        Some(Command::Render(render)) => render.run(),
        Some(Command::Info(info)) => info.run(),
        Some(Command::Bench(bench)) => bench.run(),
        Some(Command::Verify(verify)) => verify.run(),
        Some(Command::Capture(capture)) => capture.run(),
        Some(Command::Graph(graph)) => graph.run(),
        Some(Command::Shaders(shaders)) => shaders.run(),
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
