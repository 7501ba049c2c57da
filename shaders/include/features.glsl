// Specialisation constants. A software device runs both sides of every branch, so what a scene does
// not use has to be compiled out. Each is a field of `shaders::Constants` on the host.

#define CONSTANT layout(constant_id = __LINE__) const

// What the scene's lights use, whether they are on or off.
CONSTANT bool HAS_DIRECTIONAL = true;
CONSTANT bool HAS_SPOTS = true;
CONSTANT bool HAS_ATTENUATION = true;  // other than the inverse square
CONSTANT bool HAS_LIGHT_AMBIENT = true;
CONSTANT bool HAS_PROFILES = true;
CONSTANT bool HAS_SLIDES = true;
CONSTANT bool HAS_SWARM_COLORS = true;
CONSTANT bool HAS_LIGHT_TRAITS = true;  // any of those in the last texel of a light
CONSTANT bool HAS_SIZES = true;
CONSTANT bool HAS_AREAS = true;

// How the scene is shaded.
CONSTANT bool IS_PHYSICAL = true;
CONSTANT bool HAS_ENVIRONMENT = true;

// How the frame finds the lights of a pixel.
CONSTANT bool HAS_UNCULLED_LIGHTS = true;  // which every pixel evaluates
CONSTANT bool HAS_HEADLAMP = true;  // see headlamp.rs
CONSTANT bool HAS_LIGHT_LISTS = true;
CONSTANT bool HAS_LIGHTCUTS = true;
CONSTANT bool SPLITS_EDGES = true;  // see bound_clusters.comp
CONSTANT bool SHARES_FAR_LIGHTS = true;  // see quad_sharing.glsl
CONSTANT bool SAMPLES_SIZES = true;  // see sampled_light.glsl
CONSTANT uint TEXELS_PER_LIGHT = 6;  // fewer where very many lights use only the first fields

// What its shadows need.
CONSTANT bool HAS_SHADOWS = true;
CONSTANT bool GROUPS_CAST_SHADOWS = true;
CONSTANT bool HAS_ALPHA_MASKS = true;
CONSTANT uint PACKET_SIDE = 8;  // in pixels

// What the surfaces of its hits need.
CONSTANT bool HITS_HAVE_MAPS = true;
CONSTANT bool HITS_HAVE_SKINS = true;

// What the device is like.
CONSTANT bool TRUNCATES_LOOPS = true;
CONSTANT bool IS_SOFTWARE = true;  // and so has no watchdog; see software.glsl
CONSTANT bool SNAPS_COARSELY = true;  // its rasteriser's grid is coarser than 1/256 of a pixel
CONSTANT uint TEAM_SIZE = 1;  // see team.glsl

// What the frame makes of the lights.
CONSTANT uint OUTPUT = 0;
SHARED uint OUTPUT_RADIANCE = 0;  // exposed light
SHARED uint OUTPUT_NORMALS = 1;
SHARED uint OUTPUT_LIGHT_COUNTS = 2;   // lights evaluated, 1, 0, lights that reach
SHARED uint OUTPUT_SHADOW_COUNTS = 3;  // rays, 1, triangle tests, 0
CONSTANT bool MEASURES_LUX = true;  // by shading every surface as white
CONSTANT bool KEEPS_LIGHT = true;  // the picture is exposed light, and not pixel values
CONSTANT bool HAS_LAMPS = true;
CONSTANT bool HAS_MSAA = true;  // only for lamps
CONSTANT bool MAY_OVERFLOW = true;  // lamps may add up to more than the 16-bit floats of a lesser device hold
CONSTANT bool ENCODES_SRGB = true;
CONSTANT uint TONE_MAP = 0;
SHARED uint TONE_MAP_NONE = 0;
SHARED uint TONE_MAP_NEUTRAL = 1;
SHARED uint TONE_MAP_AGX = 2;
CONSTANT bool IS_SAMPLED = true;  // only some pixels get the unculled lights

// What the material uses.
CONSTANT uint FIRST_MAP_SLOTS = 0;  // see material.glsl
CONSTANT uint LAST_MAP_SLOTS = 0;
CONSTANT bool METALLIC_IS_PACKED = true;  // into the roughness map
CONSTANT bool OCCLUSION_IS_PACKED = true;
CONSTANT bool HAS_CLEARCOAT = true;
CONSTANT bool HAS_SHEEN = true;
CONSTANT bool IS_GLASS = true;
CONSTANT bool TINTS_BEHIND = true;  // glass is drawn twice: to tint what lies behind it, and to add its own light
CONSTANT bool HAS_VERTEX_COLORS = true;
CONSTANT bool HAS_HIGHLIGHTS = true;
CONSTANT bool IS_LIT = true;
CONSTANT bool IS_ALPHA_MASKED = true;
CONSTANT bool IS_TRANSPARENT = true;
CONSTANT bool IS_PARTLY_SOLID = true;  // it is drawn with the opaque surfaces where its alpha is 1, and else blended
CONSTANT bool IS_SPECULAR_GLOSS = true;
CONSTANT bool IS_EMISSIVE = true;
CONSTANT bool FLIPS_BACK_FACES = true;
