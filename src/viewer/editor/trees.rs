//! Building the trees that shadows need, off the window's thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use crate::scene::Scene;
use crate::viewer::disk::{Job, Wake};

/// Trees that are built within this never show as missing.
const BLINK: Duration = Duration::from_millis(20);

pub struct Trees {
    wake: Wake,
    /// With the bits of the share that is done. Dropping that ends the job soon.
    building: Option<(Job<()>, Arc<AtomicU32>)>,
}

impl Trees {
    pub fn new(wake: Wake) -> Self {
        Self { wake, building: None }
    }

    /// The share that is done, while some are being built.
    pub fn progress(&self) -> Option<f32> {
        self.building.as_ref().map(|(_, share)| f32::from_bits(share.load(Ordering::Relaxed)))
    }

    /// Returns whether `scene` has all its trees. If not, they are on their way.
    pub(super) fn provide(&mut self, scene: &Scene) -> bool {
        if scene.meshes_without_bvhs().is_empty() {
            self.building = None;
        } else if self.building.is_none() {
            let share = Arc::new(AtomicU32::new(0));
            let (scene, wanted) = (scene.clone(), Arc::downgrade(&share));
            let report = move |done: usize, total: usize| {
                let bits = (done as f32 / total as f32).to_bits();
                wanted.upgrade().map(|share| share.store(bits, Ordering::Relaxed)).ok_or(())
            };
            let build = move || scene.build_bvhs(report).unwrap_or_default();
            // In the shared pool, the window's own small jobs would queue behind this one.
            let job = Job::start(self.wake.clone(), move || match rayon::ThreadPoolBuilder::new().build() {
                Ok(pool) => pool.install(build),
                Err(_) => build(),
            });
            self.building = job.result(BLINK).is_none().then_some((job, share));
        }
        self.building.is_none()
    }

    /// True once for each job that has ended.
    pub(super) fn take_finished(&mut self) -> bool {
        self.building.take_if(|(job, _)| job.result(Duration::ZERO).is_some()).is_some()
    }
}
