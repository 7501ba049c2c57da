//! The instance and the validation layer.

use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex, PoisonError};

use ash::{ext, khr, vk};
use raw_window_handle::RawDisplayHandle;

use super::loader;
use crate::vulkan::error::Context;
use crate::vulkan::{Result, VulkanError};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// The errors and warnings of the validation layer. It outlives its renderer, so it also shows what
/// was said while that was destroyed.
#[derive(Clone, Debug, Default)]
pub struct ValidationLog(Arc<Mutex<Vec<String>>>);

impl ValidationLog {
    /// What has been said so far, oldest first.
    pub fn messages(&self) -> Vec<String> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

pub(crate) struct Instance {
    pub(in crate::vulkan) entry: ash::Entry,
    pub(in crate::vulkan) raw: ash::Instance,
    pub(in crate::vulkan) has_debug_utils: bool,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    log: ValidationLog,
}

impl Instance {
    /// `display` is that of the windows that will be drawn to, if any. With a `validation` log, the
    /// validation layer is on and writes there.
    pub fn new(display: Option<RawDisplayHandle>, validation: Option<&ValidationLog>) -> Result<Arc<Self>> {
        Self::with_layer(display, validation, None)
    }

    /// As [`Self::new`], with a tool's layer between Glowworm and validation.
    pub(in crate::vulkan) fn with_layer(
        display: Option<RawDisplayHandle>,
        validation: Option<&ValidationLog>,
        tool: Option<&CStr>,
    ) -> Result<Arc<Self>> {
        let entry = loader::load()?;
        let layer = validation.map(|_| VALIDATION_LAYER);
        let offered = offered_extensions(&entry, layer)?;
        let is_offered = |name: &CStr| offered.iter().any(|each| each.extension_name_as_c_str() == Ok(name));

        // Debug names are always on, so that a release build reads well in RenderDoc.
        let mut extensions = Vec::from_iter(Some(ext::debug_utils::NAME).filter(|name| is_offered(name)));
        // RenderDoc refuses an instance with an extension that it does not know.
        let lists_portable_devices = tool.is_none() && is_offered(khr::portability_enumeration::NAME);
        extensions.extend(lists_portable_devices.then_some(khr::portability_enumeration::NAME));
        for name in display.map_or(Ok(Vec::new()), surface_extensions)? {
            if !is_offered(name) {
                return Err(VulkanError::NoSurface(format!("no driver offers {}", name.to_string_lossy())));
            }
            extensions.push(name);
        }
        extensions.extend(layer.map(|_| ext::validation_features::NAME));
        let extensions: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let layers: Vec<_> = tool.iter().chain(&layer).map(|name| name.as_ptr()).collect();

        let log = validation.cloned().unwrap_or_default();
        let application =
            vk::ApplicationInfo::default().application_name(c"Glowworm").api_version(vk::API_VERSION_1_3);
        let mut info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions);
        if lists_portable_devices {
            info.flags |= vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
        }
        let mut messenger = messenger_info(&log);
        let mut checks = vk::ValidationFeaturesEXT::default()
            .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
        if validation.is_some() {
            info = info.push_next(&mut messenger).push_next(&mut checks);
        }
        // SAFETY: `info` points only at locals that outlive the call, and at `log`, which the instance keeps.
        let raw = match unsafe { entry.create_instance(&info, None) } {
            Err(vk::Result::ERROR_INCOMPATIBLE_DRIVER) => {
                Err(VulkanError::NoDevice("no driver was found".into()))
            }
            other => other.trying_to("create an instance"),
        }?;

        let mut instance =
            Self { entry, raw, has_debug_utils: is_offered(ext::debug_utils::NAME), messenger: None, log };
        if validation.is_some() {
            // SAFETY: the layer brings debug utils, and the messenger is destroyed before `log` is dropped.
            let messenger = unsafe {
                instance.debug_utils().create_debug_utils_messenger(&messenger_info(&instance.log), None)
            };
            instance.messenger = Some(messenger.trying_to("listen to the validation layer")?);
        }
        Ok(Arc::new(instance))
    }

    fn debug_utils(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(&self.entry, &self.raw)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: devices and surfaces hold an `Arc` of the instance, so all of them are gone.
        unsafe {
            if let Some(messenger) = self.messenger {
                self.debug_utils().destroy_debug_utils_messenger(messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

fn offered_extensions(entry: &ash::Entry, layer: Option<&CStr>) -> Result<Vec<vk::ExtensionProperties>> {
    // SAFETY: a query, with no handles.
    let of = |layer| unsafe { entry.enumerate_instance_extension_properties(layer) };
    let mut offered = of(None).trying_to("list the instance extensions")?;
    if layer.is_some() {
        let of_layer = of(layer).unwrap_or_default();
        if !of_layer.iter().any(|each| each.extension_name_as_c_str() == Ok(ext::validation_features::NAME)) {
            return Err(VulkanError::NoValidationLayer);
        }
        offered.extend(of_layer);
    }
    Ok(offered)
}

fn surface_extensions(display: RawDisplayHandle) -> Result<Vec<&'static CStr>> {
    let names = ash_window::enumerate_required_extensions(display)
        .map_err(|_| VulkanError::NoSurface("its window system is not supported".into()))?;
    // SAFETY: ash-window returns pointers to static, NUL-terminated names.
    Ok(names.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect())
}

fn messenger_info(log: &ValidationLog) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
    use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type};
    // General messages are the loader's remarks on the machine, such as a driver for an absent card.
    vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        .message_type(Type::VALIDATION | Type::PERFORMANCE)
        .pfn_user_callback(Some(record_message))
        .user_data(Arc::as_ptr(&log.0).cast_mut().cast())
}

unsafe extern "system" fn record_message(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    log: *mut c_void,
) -> vk::Bool32 {
    /// A fault in a frame recurs in every frame.
    const MOST_KEPT: usize = 100;
    // SAFETY: the layer passes valid data, and `log` is the pointer from `messenger_info`.
    let (message, log) = unsafe { ((*data).message_as_c_str(), &*log.cast::<Mutex<Vec<String>>>()) };
    let mut log = log.lock().unwrap_or_else(PoisonError::into_inner);
    if log.len() < MOST_KEPT {
        log.push(message.unwrap_or_default().to_string_lossy().into_owned());
    }
    vk::FALSE
}
