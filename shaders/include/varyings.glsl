// From geometry.vert to every fragment shader that draws the scene. Define VARYING as `in` or `out`.
// With MSAA, `centroid` keeps the shaded point on the triangle, and so within its cluster's bounds.

layout(location = 0) centroid VARYING vec3 relative_position;  // to the eye
layout(location = 1) centroid VARYING float view_depth;
layout(location = 2) centroid VARYING vec3 vertex_normal;
layout(location = 3) centroid VARYING vec4 vertex_tangent;
layout(location = 4) centroid VARYING vec4 vertex_color;
layout(location = 5) VARYING vec4 color_and_specular_uv;
layout(location = 6) VARYING vec4 emissive_and_opacity_uv;
layout(location = 7) VARYING vec2 normal_uv;
