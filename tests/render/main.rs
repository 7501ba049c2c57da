//! The renderer, through the library and the command line. Every test runs with validation on.

mod animation;
mod command_line;
mod culling;
mod environment;
mod equation;
mod evidence;
mod far_lights;
mod gizmos;
mod gltf_files;
mod gltf_writer;
mod groups;
mod occlusion_culling;
mod physical;
mod post;
mod profiler;
mod random;
mod ray_caster;
mod references;
mod shadow_cases;
mod shadow_meshes;
mod shadow_smooth;
mod smooth_shapes;
mod support;
mod surfaces;
mod transparency;
