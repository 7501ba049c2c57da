//! The most that a scene may hold. Input beyond a limit is refused before memory is taken for it.

/// Lights in one scene, those of swarms included.
pub const LIGHTS: u64 = 1 << 23;
/// Placed meshes in one scene: every copy of every part of every object.
pub const COPIES: u64 = 1 << 24;
/// Triangles in one model, counting a mesh once however often it is placed.
pub const MODEL_TRIANGLES: u64 = 100_000_000;
/// Triangles in one scene, counting every copy.
pub const SCENE_TRIANGLES: u64 = 2_000_000_000;
/// Pixels along either side of a picture.
pub const PICTURE_SIDE: u32 = 16_384;
/// The size of any number in a scene, which leaves room to square it and add the squares up.
pub const MAGNITUDE: f32 = 1e12;
