//! Draws each model or scene from eight sides, on a clear background, with one renderer for all.
//!
//! `cargo run --release --example turntables -- FOLDER MODEL...`

use std::path::PathBuf;

use glowworm::{Background, FrameOptions, Renderer, RendererOptions, Scene, Sequence, UVec2};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let folder = arguments.next().unwrap_or_else(std::env::temp_dir);
    let mut sources: Vec<_> = arguments.collect();
    if sources.is_empty() {
        sources = vec!["cube".into(), "lesson-8".into()];
    }

    let mut renderer = Renderer::new(&RendererOptions::default())?;
    let mut options = FrameOptions::default();
    options.size = UVec2::new(480, 360);
    options.gizmos = false;
    let mut sequence = Sequence::new(8, 30.0);
    sequence.turntable = true;

    for source in sources {
        let loaded = Scene::load(&source)?;
        loaded.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        let name = source.file_stem().unwrap_or_default().display();
        for (number, (scene, options)) in sequence.frames(&loaded.scene, &options).enumerate() {
            let path = folder.join(format!("{name}-{number}.png"));
            renderer.render_linear(&scene, &options, Background::Transparent)?.save_png(&path)?;
            println!("{}", path.display());
        }
    }
    Ok(())
}
