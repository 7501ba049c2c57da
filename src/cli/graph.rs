//! `glowworm graph`.

use clap::Args;

use super::arguments::{FrameArguments, SceneArguments};
use super::{Outcome, Outputs, terminal};
use crate::render::{Msaa, frame_graph_dot};

#[derive(Args)]
#[command(after_help = "Example:\n  glowworm graph field-1k | dot -Tsvg > frame.svg")]
pub struct Graph {
    #[command(flatten)]
    scene: SceneArguments,
    #[command(flatten)]
    frame: FrameArguments,
}

impl Graph {
    pub fn run(self) -> Outcome {
        terminal::print(frame_graph_dot(
            &self.frame.applied_to(self.scene.load(&Outputs::default())?),
            &self.frame.options(Msaa::X4),
        )?)
    }
}
