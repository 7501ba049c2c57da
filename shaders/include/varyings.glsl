// From geometry.vert to every fragment shader that draws the scene. Define VARYING as `in` or `out`.
// With MSAA, `centroid` keeps the shaded point on the triangle, and so within its cluster's bounds.

layout(location = 0) centroid VARYING vec3 relative_position;  // to the eye
layout(location = 1) centroid VARYING vec3 vertex_normal;
layout(location = 2) VARYING vec4 vertex_uv;  // both sets
layout(location = 3) centroid VARYING vec4 vertex_tangent;
layout(location = 4) centroid VARYING vec4 vertex_color;
