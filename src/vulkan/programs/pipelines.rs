//! All of a device's pipelines. They are built on other threads, before the frame that needs them.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};

use super::descriptors::SetLayouts;
use super::pipeline::{Pipeline, PipelineDesc, PipelineKey};
use super::pipeline_cache::PipelineCache;
use super::shader_choice::{OnShaderError, ShaderChoice};
use crate::glsl::{OwnShaders, ShaderFolder};
use crate::vulkan::{Device, Result, Variant, VulkanError};

/// What to do about something that takes long to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Patience {
    Wait,
    /// Start making it, and say that it is not there yet.
    AskLater,
}

type Built = (PipelineKey, Result<Pipeline>);

struct Builders {
    /// Their own, since a frame waits for the shared ones to move its lights.
    threads: rayon::ThreadPool,
    results: (Sender<Built>, Receiver<Built>),
}

pub(crate) struct Pipelines {
    built: HashMap<PipelineKey, Pipeline>,
    pending: HashSet<PipelineKey>,
    pub shaders: ShaderChoice,
    /// Never locked, since only `&mut self` reaches it. The mutex lets a renderer be `Sync` and unwind-safe.
    builders: Mutex<Builders>,
    cache: Arc<PipelineCache>,
    pub(in crate::vulkan) set_layouts: SetLayouts,
    device: Arc<Device>,
}

impl Pipelines {
    pub(in crate::vulkan) fn new(device: Arc<Device>, cache_folder: Option<&Path>) -> Result<Self> {
        let threads = rayon::ThreadPoolBuilder::new().thread_name(|i| format!("pipeline builder {i}"));
        // Drivers' compilers recurse deeply.
        let threads = threads.stack_size(16 << 20).build().map_err(|error| VulkanError::Failed {
            operation: "start the threads that build pipelines".into(),
            cause: error.to_string(),
        })?;
        let cache = Arc::new(PipelineCache::open(&device, cache_folder)?);
        let (built, pending, shaders, set_layouts) = Default::default();
        let builders = Mutex::new(Builders { threads, results: channel() });
        Ok(Self { built, pending, shaders, builders, cache, set_layouts, device })
    }

    fn builders(&mut self) -> &Builders {
        self.builders.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many have been asked for.
    #[cfg(test)]
    pub fn count(&self) -> usize {
        self.built.len() + self.pending.len()
    }

    /// From now on, the shaders of `folder` stand in for the built-in ones.
    pub fn use_shaders(&mut self, folder: ShaderFolder, on_error: OnShaderError) -> Result<()> {
        self.shaders.take_up(OwnShaders::new(folder).map_err(VulkanError::Shader)?, on_error);
        self.built.retain(|key, _| key.own.is_none_or(|it| self.shaders.keeps(it)));
        Ok(())
    }

    /// Starts building those of `wanted` that are new, and returns whether all of them are ready. A user's
    /// shaders are compiled at once.
    pub fn prepare(&mut self, wanted: &[&PipelineDesc], patience: Patience) -> Result<bool> {
        let threads = &self.builders.get_mut().unwrap_or_else(PoisonError::into_inner).threads;
        self.shaders.prepare(&Vec::from_iter(wanted.iter().map(|desc| desc.shader.variant)), threads)?;
        let mut missing = Vec::new();
        for desc in wanted {
            let key = PipelineKey::new(desc, &self.shaders);
            if !self.built.contains_key(&key) {
                if !self.pending.contains(&key) {
                    self.start(desc.shader.variant, key.clone())?;
                }
                missing.push(key);
            }
        }
        loop {
            let waits = patience == Patience::Wait && !missing.is_empty();
            let results = &self.builders().results.1;
            let next = if waits { results.recv().ok() } else { results.try_recv().ok() };
            let Some((key, pipeline)) = next else { return Ok(missing.is_empty()) };
            self.pending.remove(&key);
            missing.retain(|each| *each != key);
            self.built.insert(key, pipeline?);
        }
    }

    fn start(&mut self, variant: &Variant, key: PipelineKey) -> Result<()> {
        let sets = self.set_layouts.of(&self.device, variant)?;
        let own = self.shaders.own(variant).map(|(_, code)| code.clone());
        let (device, cache, results) =
            (self.device.clone(), self.cache.clone(), self.builders().results.0.clone());
        self.pending.insert(key.clone());
        self.builders().threads.spawn(move || {
            let pipeline = Pipeline::build(&device, cache.raw(), &key, own.as_deref(), &sets);
            // Whoever receives the last result is then the only owner.
            drop((device, cache));
            drop(results.send((key, pipeline)));
        });
        Ok(())
    }

    pub(in crate::vulkan) fn get(&self, desc: &PipelineDesc) -> &Pipeline {
        self.built
            .get(&PipelineKey::new(desc, &self.shaders))
            .expect("a frame's pipelines are prepared before it is recorded")
    }
}

impl Drop for Pipelines {
    fn drop(&mut self) {
        // The builders use the set layouts and the cache.
        let pending = self.pending.len();
        self.builders().results.1.iter().take(pending).for_each(drop);
        if !self.built.is_empty() {
            self.cache.save(&self.device);
        }
    }
}
