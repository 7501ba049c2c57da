//! RenderDoc's in-application API.

use std::ffi::{CStr, c_void};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ash::vk::Handle;
use renderdoc::{DevicePointer, InputButton, OverlayBits, V120};

use crate::vulkan::error::Context;
use crate::vulkan::{Instance, Result, ValidationLog};

const LAYER: &CStr = c"VK_LAYER_RENDERDOC_Capture";

pub(crate) struct RenderDoc(renderdoc::RenderDoc<V120>);

impl RenderDoc {
    pub(in crate::vulkan) fn is_loaded() -> bool {
        renderdoc::RenderDoc::<V120>::new().is_ok()
    }

    /// `None` unless RenderDoc is in this process already.
    pub fn attached() -> Option<Self> {
        let mut api = renderdoc::RenderDoc::<V120>::new().ok()?;
        // The viewer has a key of its own for this, and panels where RenderDoc's text would go.
        api.set_capture_keys::<InputButton>(&[]);
        api.mask_overlay_bits(OverlayBits::NONE, OverlayBits::NONE);
        Some(Self(api))
    }

    /// An instance whose frames can be captured, or `None` if RenderDoc is not installed. Its layer is
    /// asked for by name, since the environment variable that loads it cannot be set once threads run.
    pub fn load(validation: Option<&ValidationLog>) -> Result<Option<(Self, Arc<Instance>)>> {
        let plain = Instance::new(None, None)?;
        // SAFETY: a query, with no handles.
        let layers =
            unsafe { plain.entry.enumerate_instance_layer_properties() }.trying_to("list the layers")?;
        if !layers.iter().any(|layer| layer.layer_name_as_c_str() == Ok(LAYER)) {
            return Ok(None);
        }
        let instance = Instance::with_layer(None, validation, Some(LAYER))?;
        Ok(Self::attached().map(|renderdoc| (renderdoc, instance)))
    }

    /// Captures the next frame that is presented, for the RenderDoc that started this process.
    pub fn capture_next_frame(&mut self) {
        self.0.trigger_capture();
    }

    /// Captures what `work` does on `instance` to a file in `folder`, whose name must be Unicode. The
    /// path is `None` if RenderDoc wrote nothing.
    pub fn capture<T>(
        &mut self,
        instance: &Instance,
        folder: &str,
        work: impl FnOnce() -> T,
    ) -> (T, Option<PathBuf>) {
        // SAFETY: an instance's handle points at the loader's dispatch pointer, which RenderDoc knows it by.
        let key = unsafe { *(instance.raw.handle().as_raw() as *const *const c_void) };
        let before = self.0.get_num_captures();
        self.0.set_capture_file_path_template(Path::new(folder).join("frame"));
        self.0.start_frame_capture(DevicePointer::from(key), std::ptr::null());
        let outcome = work();
        self.0.end_frame_capture(DevicePointer::from(key), std::ptr::null());
        (outcome, self.0.get_capture(before).map(|(path, _)| path))
    }
}
