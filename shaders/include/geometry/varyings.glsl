// From geometry.vert to every fragment shader that draws the scene. Define VARYING as `in` or `out`.
// With MSAA, `centroid` keeps the shaded point on the triangle, and so within its cluster's bounds.

layout(location = 0) centroid VARYING vec3 centroid_position;  // relative to the eye
layout(location = 1) centroid VARYING float centroid_depth;
layout(location = 2) centroid VARYING vec3 vertex_normal;
layout(location = 3) centroid VARYING vec4 vertex_tangent;
layout(location = 4) centroid VARYING vec4 vertex_color;
layout(location = 5) VARYING vec4 vertex_uv;  // both sets
layout(location = 6) VARYING vec3 pixel_position;  // at the pixel's centre, and so fit for derivatives
layout(location = 7) VARYING vec3 pixel_normal;    // likewise

// For `ray_start`, and written only with shadows.
layout(location = 8) centroid VARYING vec2 plane_and_one;  // the vertex's position along its normal, and 1
layout(location = 9) flat VARYING vec3 position_rounding;
layout(location = 10) flat VARYING uint body;  // see body.glsl
