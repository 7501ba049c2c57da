//! Which code a variant runs: the built-in, or that of a user's folder.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use crate::glsl::{Compiled, OwnShaders, Wanted};
use crate::vulkan::{Result, Variant, VulkanError};

/// Versions to fall back on. Beyond them are the built-in shaders.
const MOST_VERSIONS: usize = 4;

/// What happens when a frame needs a shader that does not compile or does not fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum OnShaderError {
    #[default]
    Fail,
    /// All of that version of the folder is given up, since its shaders may depend on each other.
    KeepLastGood,
}

/// Stands for one version of a variant's sources.
pub(super) type Fingerprint = u64;

struct Version {
    shaders: OwnShaders,
    /// Of each variant that a frame has needed. `None` for one that the folder does not change.
    fingerprints: HashMap<&'static str, Option<Fingerprint>>,
}

#[derive(Default)]
pub(crate) struct ShaderChoice {
    /// The last is in use.
    versions: Vec<Version>,
    compiled: HashMap<Fingerprint, Arc<Compiled>>,
    on_error: OnShaderError,
    /// Why the newest version was given up.
    problem: Option<String>,
}

impl ShaderChoice {
    /// Nothing is compiled until a frame needs it.
    pub(super) fn take_up(&mut self, shaders: OwnShaders, on_error: OnShaderError) {
        self.versions.push(Version { shaders, fingerprints: HashMap::new() });
        self.versions.drain(..self.versions.len().saturating_sub(MOST_VERSIONS));
        let is_in_use =
            |it| self.versions.iter().flat_map(|each| each.fingerprints.values()).any(|each| *each == it);
        self.compiled.retain(|&fingerprint, _| is_in_use(Some(fingerprint)));
        (self.on_error, self.problem) = (on_error, None);
    }

    pub fn problem(&self) -> Option<&str> {
        self.problem.as_deref()
    }

    pub(super) fn keeps(&self, fingerprint: Fingerprint) -> bool {
        self.compiled.contains_key(&fingerprint)
    }

    /// Compiles those of `variants` that the folder changes and that are new.
    pub(super) fn prepare(
        &mut self,
        variants: &[&'static Variant],
        threads: &rayon::ThreadPool,
    ) -> Result<()> {
        while let Some(Version { shaders, fingerprints }) = self.versions.last_mut() {
            let mut missing = Vec::new();
            for variant in variants {
                let wanted = Wanted { name: variant.name, macros: variant.macros, stages: variant.stages };
                let fingerprint =
                    *fingerprints.entry(variant.name).or_insert_with(|| shaders.fingerprint(wanted));
                let is_new =
                    |it: &_| !self.compiled.contains_key(it) && missing.iter().all(|(each, _)| each != it);
                missing.extend(fingerprint.filter(is_new).map(|it| (it, wanted)));
            }
            if missing.is_empty() {
                break;
            }
            let compile = |&(fingerprint, wanted)| Ok((fingerprint, Arc::new(shaders.compile(wanted)?)));
            // All are tried, so that the error is always that of the first.
            let outcomes: Vec<Result<_, String>> =
                threads.install(|| missing.par_iter().map(compile).collect());
            match outcomes.into_iter().collect::<Result<Vec<_>, _>>() {
                Ok(compiled) => self.compiled.extend(compiled),
                Err(message) if self.on_error == OnShaderError::Fail => {
                    return Err(VulkanError::Shader(message));
                }
                Err(message) => {
                    self.problem.get_or_insert(message);
                    self.versions.pop();
                }
            }
        }
        Ok(())
    }

    /// The user's code for a variant that has been prepared, if there is any.
    pub(super) fn own(&self, variant: &Variant) -> Option<(Fingerprint, &Arc<Compiled>)> {
        let fingerprint = (*self.versions.last()?.fingerprints.get(variant.name)?)?;
        Some((fingerprint, self.compiled.get(&fingerprint)?))
    }
}
