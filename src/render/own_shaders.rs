//! Drawing with a user's own shaders.

use super::engine::Engine;
use super::{Renderer, RendererOptions};
use crate::glsl::ShaderFolder;
use crate::vulkan::{OnShaderError, Result, VulkanError};

impl Renderer {
    pub(super) fn around(engine: Engine, options: &RendererOptions) -> Result<Self> {
        let mut renderer = Self { engine, warnings: Vec::new() };
        if let Some(path) = &options.shaders {
            let folder = ShaderFolder::read(path).map_err(VulkanError::Shader)?;
            renderer.warnings = folder.warnings();
            renderer.use_shaders(folder, OnShaderError::Fail)?;
        }
        Ok(renderer)
    }

    /// Later frames are drawn with the shaders of `folder`. After an error, the shaders stay as they were.
    pub(crate) fn use_shaders(&mut self, folder: ShaderFolder, on_error: OnShaderError) -> Result<()> {
        self.engine.frames.pipelines.use_shaders(folder, on_error)?;
        // Shaders have filled some of what persists, such as the filtered environment.
        self.engine.pool.outdate();
        Ok(())
    }

    /// Why the shaders that it was last given are not in use.
    pub(crate) fn shader_problem(&self) -> Option<&str> {
        self.engine.frames.pipelines.shaders.problem()
    }
}
