//! `glowworm scenes` and `glowworm devices`.

use super::{Outcome, terminal};
use crate::import::BUILT_IN_SCENES;
use crate::render::Renderer;
use crate::vulkan::choose_device;

pub fn scenes() -> Outcome {
    BUILT_IN_SCENES
        .iter()
        .try_for_each(|(name, description)| terminal::print(format_args!("{name:<16}{description}\n")))
}

pub fn devices() -> Outcome {
    let devices = Renderer::devices()?;
    // Unusable devices are still listed, with their reasons.
    let best = match choose_device(&devices, None) {
        Err(error) if devices.is_empty() => return Err(error.into()),
        chosen => chosen.ok(),
    };
    devices.iter().try_for_each(|device| {
        let remark = match &device.unsuitable {
            Some(reason) => format!("; unusable, as {reason}"),
            None if Some(device.index) == best => "; the default".into(),
            None => String::new(),
        };
        let crate::DeviceInfo { index, name, kind, vulkan, driver, .. } = device;
        terminal::print(format_args!("{index}  {name}\n   {kind}, Vulkan {vulkan}, {driver}{remark}\n"))
    })
}
