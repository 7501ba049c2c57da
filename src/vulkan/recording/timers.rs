//! GPU timestamps around the labelled regions of a frame.

use std::sync::Arc;

use ash::vk;

use crate::vulkan::error::Context;
use crate::vulkan::setup::device::Owned;
use crate::vulkan::{Device, Result};

/// When a region ran on the device, counted from the start of its frame's first region.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GpuSpan {
    pub name: String,
    pub start_ms: f64,
    pub duration_ms: f64,
}

const REGIONS_PER_POOL: usize = 64;

#[derive(Default)]
pub(in crate::vulkan) struct Timers {
    pools: Vec<Owned<vk::QueryPool>>,
    regions: Vec<String>,
    is_on: bool,
}

impl Timers {
    /// Timestamps drain the device around every pass, so they are on only for a frame that asks.
    pub fn reset(&mut self, is_on: bool) {
        self.is_on = is_on;
        self.regions.clear();
    }

    /// The pool and the first of the two queries of a new region, if the device has timestamps.
    pub fn add(&mut self, device: &Arc<Device>, name: &str) -> Result<Option<(vk::QueryPool, u32)>> {
        if !self.is_on || device.adapter.timestamp_bits == 0 {
            return Ok(None);
        }
        let (pool, region) = (self.regions.len() / REGIONS_PER_POOL, self.regions.len() % REGIONS_PER_POOL);
        if pool == self.pools.len() {
            let info = vk::QueryPoolCreateInfo::default()
                .query_type(vk::QueryType::TIMESTAMP)
                .query_count(2 * REGIONS_PER_POOL as u32);
            // SAFETY: the description is complete.
            self.pools.push(device.own("pass timers", unsafe { device.raw.create_query_pool(&info, None) })?);
        }
        self.regions.push(name.into());
        Ok(Some((self.pools[pool].raw, 2 * region as u32)))
    }

    /// Call once the frame has finished.
    pub fn read(&self, device: &Device) -> Result<Vec<GpuSpan>> {
        let mut ticks = vec![0_u64; 2 * self.regions.len()];
        for (pool, ticks) in self.pools.iter().zip(ticks.chunks_mut(2 * REGIONS_PER_POOL)) {
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
            // SAFETY: the finished frame wrote each of these queries.
            unsafe { device.raw.get_query_pool_results(pool.raw, 0, ticks, flags) }
                .trying_to("read the pass timers")?;
        }
        let ms = |from, to| {
            elapsed_ticks(from, to, device.adapter.timestamp_bits) as f64
                * f64::from(device.limits().timestamp_period)
                / 1e6
        };
        let span = |(name, pair): (&String, &[u64])| GpuSpan {
            name: name.clone(),
            start_ms: ms(ticks[0], pair[0]),
            duration_ms: ms(pair[0], pair[1]),
        };
        Ok(self.regions.iter().zip(ticks.chunks(2)).map(span).collect())
    }
}

/// Timestamps wrap at their valid bits. One that seems to come most of a wrap later came just before.
fn elapsed_ticks(from: u64, to: u64, valid_bits: u32) -> u64 {
    let mask = u64::MAX >> (64 - valid_bits);
    Some(to.wrapping_sub(from) & mask).filter(|&ticks| ticks <= mask / 2).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::elapsed_ticks;

    #[test]
    fn time_is_counted_across_a_wrap_and_never_backwards() {
        assert_eq!(elapsed_ticks((1 << 36) - 3, 4, 36), 7);
        assert_eq!(elapsed_ticks(u64::MAX, 1, 64), 2);
        assert_eq!(elapsed_ticks(10, 9, 36), 0);
    }
}
