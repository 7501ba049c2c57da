//! What `build.rs` keeps of `shaders/` besides the SPIR-V.

use std::sync::LazyLock;

use super::sources::Sources;

// `FILES`: each name with its text.
// `CONSTANTS`: each specialisation constant that the host sets, with its `constant_id` and whether it is a `bool`.
include!(concat!(env!("OUT_DIR"), "/sources.rs"));

pub static BUILT_IN: LazyLock<Sources> =
    LazyLock::new(|| Sources(FILES.iter().map(|&(name, text)| (name.into(), text.into())).collect()));
