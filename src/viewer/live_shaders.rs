//! Reloads the folder of `--shaders` when a file in it is saved.

use std::path::PathBuf;
use std::time::Instant;

use super::disk::{Wake, Watcher};
use super::editor::Editor;
use crate::glsl::ShaderFolder;
use crate::render::Renderer;
use crate::vulkan::OnShaderError;

pub struct LiveShaders {
    path: PathBuf,
    watcher: Watcher,
    /// Why the folder could not be given to the renderer.
    refusal: Option<String>,
    /// The problem that the user has been told of since the last reload.
    told: Option<String>,
    warnings: Vec<String>,
}

impl LiveShaders {
    pub fn new(path: PathBuf, wake: Wake) -> Self {
        Self { path, watcher: Watcher::new(wake), refusal: None, told: None, warnings: Vec::new() }
    }

    /// When [`Self::has_changed`] has to be asked even if nothing wakes the event loop.
    pub fn due(&self) -> Option<Instant> {
        self.watcher.due()
    }

    pub fn has_changed(&mut self) -> bool {
        self.watcher.take_change(Instant::now())
    }

    pub fn load(&mut self, renderer: &mut Renderer, editor: &mut Editor) {
        self.watcher.note_all();
        let folder = ShaderFolder::read(&self.path);
        if let Ok(folder) = &folder {
            self.watch(folder, editor);
        }
        let give =
            |it| renderer.use_shaders(it, OnShaderError::KeepLastGood).map_err(|error| error.to_string());
        self.refusal = folder.and_then(give).err();
        (self.told, editor.notices.shader_problem) = (None, None);
    }

    fn watch(&mut self, folder: &ShaderFolder, editor: &mut Editor) {
        let mut warnings = folder.warnings();
        let root = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        let files: Vec<_> = folder.wanted().iter().map(|name| root.join(name)).collect();
        if let Err(error) = self.watcher.watch(&files) {
            warnings.push(format!("changes to the shaders will not be noticed ({error})"));
        }
        editor.notices.warnings.retain(|it| warnings.contains(it) || !self.warnings.contains(it));
        warnings.iter().filter(|it| !self.warnings.contains(it)).for_each(|it| editor.warn(it.clone()));
        self.warnings = warnings;
    }

    /// A shader fails only when a frame first needs it. Returns whether there was something new to tell.
    pub fn tell_problem(&mut self, renderer: &Renderer, editor: &mut Editor) -> bool {
        let problem = self.refusal.as_deref().or(renderer.shader_problem());
        let Some(problem) = problem.filter(|&it| Some(it) != self.told.as_deref()) else { return false };
        editor.fail_in_shaders(problem);
        self.told = Some(problem.into());
        true
    }
}
