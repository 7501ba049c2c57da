//! Finds the Vulkan library. On macOS it is no part of the system, and is seldom where `dlopen` looks.

use std::path::{Path, PathBuf};
use std::{env, fs};

use ash::khr;

use crate::vulkan::{Result, VulkanError};

pub(in crate::vulkan) fn load() -> Result<ash::Entry> {
    let sdk = env::var_os("VULKAN_SDK").map(PathBuf::from);
    let unpacked = env::home_dir().and_then(|home| fs::read_dir(home.join("VulkanSDK")).ok());
    let unpacked: Vec<_> = unpacked.into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    open_first(&candidates(env::consts::OS, sdk.as_deref(), &unpacked))
}

/// The files to try on `system`, best first; a bare name is left to the system's own search. `sdk` is
/// `VULKAN_SDK`, and `unpacked` is what `~/VulkanSDK` holds.
fn candidates(system: &str, sdk: Option<&Path>, unpacked: &[PathBuf]) -> Vec<PathBuf> {
    // An empty or relative value would load code from the working folder.
    let sdk = sdk.filter(|sdk| sdk.has_root()).map(|sdk| sdk.join("lib"));
    match system {
        // The graphics driver installs the loader, and the SDK's folder has none.
        "windows" => vec!["vulkan-1.dll".into()],
        "macos" => {
            let newest = unpacked.iter().filter_map(|sdk| Some((version_of(sdk)?, sdk))).max();
            let newest = newest.map(|(_, sdk)| sdk.join("macOS/lib"));
            // Homebrew's on Apple silicon; then Homebrew's on Intel, and the SDK's system-wide one.
            let shared = ["/opt/homebrew/lib", "/usr/local/lib"].map(PathBuf::from);
            let mut folders = Vec::new();
            for folder in sdk.into_iter().chain(shared).chain(newest) {
                if !folders.contains(&folder) {
                    folders.push(folder);
                }
            }
            // The loader of an SDK that is only unpacked does not find the MoltenVK beside it. That works
            // alone too, but with no layers.
            let files = ["libvulkan.1.dylib", "libMoltenVK.dylib"];
            let paths = files.iter().flat_map(|file| folders.iter().map(move |folder| folder.join(file)));
            ["libvulkan.dylib".into()].into_iter().chain(paths).collect()
        }
        _ => ["libvulkan.so.1".into()].into_iter().chain(sdk.map(|sdk| sdk.join("libvulkan.so.1"))).collect(),
    }
}

/// The numbers of a folder named like `1.4.309.0`.
fn version_of(sdk: &Path) -> Option<Vec<u32>> {
    sdk.file_name()?.to_str()?.split('.').map(|number| number.parse().ok()).collect()
}

/// The first library that has a driver, or else the first that opens.
fn open_first(candidates: &[PathBuf]) -> Result<ash::Entry> {
    let (mut driverless, mut tried) = (None, Vec::new());
    for path in candidates {
        // SAFETY: loading a Vulkan library runs its initialisers, which have to be trusted.
        match unsafe { ash::Entry::load_from(path) } {
            Ok(entry) if candidates.len() == 1 || has_driver(&entry) => return Ok(entry),
            Ok(entry) => driverless = driverless.or(Some(entry)),
            Err(_) if path.has_root() && !path.exists() => tried.push(path.display().to_string()),
            // Such as a library for another processor.
            Err(error) => tried.push(format!("{} [{error}]", path.display())),
        }
    }
    driverless.ok_or_else(|| VulkanError::NoLoader(format!("looked for {}", tried.join(", "))))
}

/// Surfaces come from drivers, never from the loader itself.
fn has_driver(entry: &ash::Entry) -> bool {
    // SAFETY: a query, with no handles.
    let offered = unsafe { entry.enumerate_instance_extension_properties(None) }.unwrap_or_default();
    offered.iter().any(|each| each.extension_name_as_c_str() == Ok(khr::surface::NAME))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn paths<const N: usize>(names: [&str; N]) -> [PathBuf; N] {
        names.map(PathBuf::from)
    }

    #[test]
    fn macos_tries_the_named_sdk_then_both_homebrews_then_the_newest_sdk() {
        let unpacked = paths([
            "/u/VulkanSDK/1.4.99.0",
            "/u/VulkanSDK/1.4.309.0",
            "/u/VulkanSDK/old",
            "/u/VulkanSDK/1.3.900",
        ]);
        let expected = paths([
            "libvulkan.dylib",
            "/sdk/macOS/lib/libvulkan.1.dylib",
            "/opt/homebrew/lib/libvulkan.1.dylib",
            "/usr/local/lib/libvulkan.1.dylib",
            "/u/VulkanSDK/1.4.309.0/macOS/lib/libvulkan.1.dylib",
            "/sdk/macOS/lib/libMoltenVK.dylib",
            "/opt/homebrew/lib/libMoltenVK.dylib",
            "/usr/local/lib/libMoltenVK.dylib",
            "/u/VulkanSDK/1.4.309.0/macOS/lib/libMoltenVK.dylib",
        ]);
        assert_eq!(candidates("macos", Some(Path::new("/sdk/macOS")), &unpacked), expected);
    }

    #[test]
    fn no_place_is_tried_twice_and_none_in_the_working_folder() {
        for sdk in ["/opt/homebrew", "", "sdk"] {
            assert_eq!(
                candidates("macos", Some(Path::new(sdk)), &[]),
                candidates("macos", None, &[]),
                "{sdk}"
            );
        }
    }

    #[test]
    fn other_systems_ask_for_their_own_loader_first() {
        let sdk = Some(Path::new("/sdk"));
        assert_eq!(candidates("linux", None, &[]), paths(["libvulkan.so.1"]));
        assert_eq!(candidates("linux", sdk, &[]), paths(["libvulkan.so.1", "/sdk/lib/libvulkan.so.1"]));
        assert_eq!(candidates("windows", sdk, &[]), paths(["vulkan-1.dll"]));
    }

    #[test]
    fn the_error_names_every_place_and_why_a_file_that_is_there_did_not_open() {
        let folder = tempfile::tempdir().unwrap();
        let [absent, damaged] = ["absent.dll", "damaged.dll"].map(|name| folder.path().join(name));
        fs::write(&damaged, "not a library").unwrap();
        let message = open_first(&[absent.clone(), damaged.clone()]).err().unwrap().to_string();
        let expected = format!("looked for {}, {} [", absent.display(), damaged.display());
        assert!(message.contains(&expected), "{message}");
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn the_search_goes_on_past_a_place_that_has_nothing() {
        assert!(has_driver(&open_first(&paths(["/nowhere/libvulkan.so.1", "libvulkan.so.1"])).unwrap()));
    }
}
