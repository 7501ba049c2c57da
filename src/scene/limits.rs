//! The most that a scene may hold. Input beyond a limit is refused before memory is taken for it.

/// Lights in one scene, those of swarms included.
pub const LIGHTS: u64 = 1 << 23;
/// Of those, directional lights.
pub const DIRECTIONAL_LIGHTS: u64 = 1 << 20;
/// Entries in one swarm's list of colours.
pub const SWARM_COLORS: u64 = 1 << 16;
/// Placed meshes in one scene: every copy of every part of every object.
pub const COPIES: u64 = 1 << 24;
/// Triangles in one model, counting a mesh once however often it is placed, and a line or a point as one.
pub const MODEL_TRIANGLES: u64 = 100_000_000;
/// Vertices in one list of a model file.
pub(crate) const MODEL_VERTICES: u64 = 3 * MODEL_TRIANGLES;
/// Triangles in one scene, counting every copy.
pub const SCENE_TRIANGLES: u64 = 2_000_000_000;
/// Pixels along either side of a picture.
pub const PICTURE_SIDE: u32 = 16_384;
/// Passes that one picture is the mean of.
pub const SAMPLES: u32 = 1 << 16;
/// The size of any number in a scene, which leaves room to square it and add the squares up.
pub const MAGNITUDE: f32 = 1e12;
/// Bytes in a scene file.
pub const SCENE_FILE_BYTES: u64 = 1 << 28;
/// Bytes in any other file, and in what the compressed geometry of one expands to.
pub const FILE_BYTES: u64 = 1 << 32;
/// Corners of one polygon.
pub const POLYGON_CORNERS: u64 = 1 << 16;
/// Levels in a glTF file's tree of nodes.
pub const NODE_DEPTH: u64 = 4096;
/// Pixels along either side of a texture.
pub const TEXTURE_SIDE: u32 = 1 << 16;
/// Pixels in one texture.
pub const TEXTURE_PIXELS: u64 = 1 << 29;
/// Pixels in all the textures of a scene.
pub const ALL_TEXTURE_PIXELS: u64 = 1 << 31;
/// Bytes in an IES or EULUMDAT file.
pub const PROFILE_BYTES: u64 = 1 << 26;
/// Pixels across an environment, and twice those down it.
pub const ENVIRONMENT_WIDTH: u32 = 16_384;
