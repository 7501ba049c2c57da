//! The driver's compiled pipelines, kept on disk between runs. Losing them costs only time, so no
//! trouble with the file is an error.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use ash::vk;

use crate::import::write_atomically;
use crate::vulkan::setup::device::Owned;
use crate::vulkan::{Device, Result};

const MAGIC: &[u8; 12] = b"Glowworm PC1";
/// A cache only grows. Beyond this size it starts afresh.
const LARGEST: u64 = 256 << 20;

pub(in crate::vulkan) struct PipelineCache {
    handle: Owned<vk::PipelineCache>,
    file: Option<PathBuf>,
    loaded: Vec<u8>,
}

impl PipelineCache {
    pub fn open(device: &Arc<Device>, folder: Option<&Path>) -> Result<Self> {
        let file = folder.map(|folder| folder.join(format!("pipelines-{}.bin", device.adapter.cache_key)));
        let is_modest =
            |file: &&PathBuf| fs::metadata(file).is_ok_and(|it| it.is_file() && it.len() < LARGEST);
        let stored = file.iter().filter(is_modest).find_map(|file| fs::read(file).ok()).unwrap_or_default();
        let loaded = unsealed(&stored).unwrap_or_default().to_vec();
        let create = |data: &[u8]| {
            let info = vk::PipelineCacheCreateInfo::default().initial_data(data);
            // SAFETY: the data is empty, or by its checksum just what this driver gave out.
            unsafe { device.raw.create_pipeline_cache(&info, None) }
        };
        Ok(Self {
            handle: device.own("pipeline cache", create(&loaded).or_else(|_| create(&[])))?,
            file,
            loaded,
        })
    }

    pub fn raw(&self) -> vk::PipelineCache {
        self.handle.raw
    }

    pub fn save(&self, device: &Device) {
        let Some(file) = &self.file else { return };
        // SAFETY: the cache is alive, and Vulkan synchronises its use.
        let data = unsafe { device.raw.get_pipeline_cache_data(self.raw()) };
        if let Some(data) = data.ok().filter(|data| *data != self.loaded) {
            drop(replace(file, &sealed(&data)));
        }
    }
}

/// Whole or not at all, since another run may be reading it.
fn replace(file: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(file.parent().unwrap_or(file))?;
    write_atomically(file, bytes)
}

/// Drivers trust their cache, and some crash on a damaged one.
fn sealed(data: &[u8]) -> Vec<u8> {
    [MAGIC, &crc32fast::hash(data).to_le_bytes()[..], data].concat()
}

fn unsealed(stored: &[u8]) -> Option<&[u8]> {
    let (checksum, data) = stored.strip_prefix(MAGIC)?.split_first_chunk()?;
    (crc32fast::hash(data).to_le_bytes() == *checksum).then_some(data)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_or_changed_file_never_reaches_the_driver() {
        let stored = sealed(b"what a driver wrote");
        assert_eq!(unsealed(&stored), Some(&b"what a driver wrote"[..]));
        for place in 0..stored.len() {
            let mut changed = stored.clone();
            changed[place] ^= 1;
            assert_eq!((unsealed(&changed), unsealed(&stored[..place])), (None, None), "{place}");
        }
    }
}
