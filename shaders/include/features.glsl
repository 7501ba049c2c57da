// Specialisation constants. A software device runs both sides of every branch, so what a scene does
// not use has to be compiled out. `features.rs` sets them, in this order.

// What the scene's lights use, whether they are on or off.
layout(constant_id = 0) const bool HAS_DIRECTIONAL = true;
layout(constant_id = 1) const bool HAS_SPOTS = true;
layout(constant_id = 2) const bool HAS_ATTENUATION = true;  // other than the inverse square
layout(constant_id = 3) const bool HAS_LIGHT_AMBIENT = true;

// How the frame finds the lights of a pixel.
layout(constant_id = 4) const bool HAS_PLAIN_LIGHTS = true;
layout(constant_id = 5) const bool HAS_LIGHT_LISTS = true;

// What the frame makes of them.
layout(constant_id = 6) const uint OUTPUT = 0;
const uint OUTPUT_DISPLAY = 0;   // pixel values
const uint OUTPUT_RADIANCE = 1;  // exposed light, to be blended or added up
const uint OUTPUT_NORMALS = 2;
const uint OUTPUT_COUNTS = 3;    // lights evaluated, 1, 0, lights that reach
layout(constant_id = 7) const bool ENCODES_SRGB = true;
layout(constant_id = 8) const bool TONE_MAPS = true;
layout(constant_id = 9) const bool IS_SAMPLED = true;  // only some pixels get the plain lights

// What the material uses.
layout(constant_id = 10) const bool HAS_COLOR_MAP = true;
layout(constant_id = 11) const bool HAS_SPECULAR_MAP = true;
layout(constant_id = 12) const bool HAS_EMISSIVE_MAP = true;
layout(constant_id = 13) const bool HAS_OPACITY_MAP = true;
layout(constant_id = 14) const bool HAS_NORMAL_MAP = true;
layout(constant_id = 15) const bool HAS_VERTEX_COLORS = true;
layout(constant_id = 16) const bool HAS_HIGHLIGHTS = true;
layout(constant_id = 17) const bool IS_LIT = true;
layout(constant_id = 18) const bool IS_CUT_OUT = true;
layout(constant_id = 19) const bool IS_TRANSPARENT = true;
layout(constant_id = 20) const bool IS_EMISSIVE = true;
layout(constant_id = 21) const bool FLIPS_BACK_FACES = true;
