//! What a scene is: plain data and maths. Nothing here knows about files or Vulkan.

mod animation;
mod bounds;
mod casting;
mod display;
mod exact;
mod grid;
mod lighting;
pub(crate) mod limits;
mod materials;
mod meshes;
mod model;
mod object;
mod origin;
mod posing;
mod rays;
mod rig;
mod settings;
mod shapes;
mod still;
mod units;
mod validate;
mod viewing;

pub(crate) use animation::{
    Animated, Animation, Binding, Carrier, Deformation, Deformer, Hierarchy, Influence, Interpolation, Joint,
    Node, Offset, Placement, Pose, Posture, Property, Rows, Selector, Skin, Track,
};
pub use bounds::Bounds;
pub(crate) use display::{linear_from_srgb, srgb_from_linear};
pub(crate) use exact::{Exact, far_center, is_usable_position};
pub use grid::Grid;
pub use lighting::environment::Environment;
pub(crate) use lighting::environment::EnvironmentMap;
pub(crate) use lighting::equirect::{Brightness, Equirect};
pub use lighting::light::{AreaShape, Attenuation, Light, LightKind, Motion, Strength};
pub(crate) use lighting::microfacets;
pub(crate) use lighting::photometric_web::{Goniometer, Web};
pub use lighting::profile::Profile;
pub(crate) use lighting::profile::ProfileSource;
pub(crate) use lighting::shading::SurfacePoint;
pub use lighting::swarm::Swarm;
pub(crate) use lighting::terms::Terms;
pub use materials::finish::{Finish, FinishMaps};
pub(crate) use materials::layers::Layers;
pub(crate) use materials::map_slots::MapSlot;
pub use materials::material::{AlphaMode, BackFaces, Material, MaterialEdit};
pub(crate) use materials::texture::{Alphas, Filter, Sampling, UvSet, Wrap};
pub use materials::texture::{InvalidData, Texture, TextureMap};
pub(crate) use meshes::bvh::{Bvh, BvhNode};
pub(crate) use meshes::mesh::{Mesh, Topology, Vertex};
pub use model::Model;
pub(crate) use model::{ModelSource, NamedCamera, Part, Puppet, Shape, UpAxis};
pub use object::Object;
pub(crate) use rays::{Casters, Hit, Piece, Ray};
#[cfg(feature = "cli")]
pub(crate) use settings::Overrides;
pub use settings::{Ambient, ColorSpace, RenderSettings, Shading, Tonemap};
pub use shapes::MeshData;
pub use units::{Degrees, Seconds};
pub use validate::InvalidScene;
pub(crate) use validate::Item;
pub use viewing::camera::Camera;
pub(crate) use viewing::eye::Eye;

/// Everything that one picture is made from. Change it freely between frames.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// Where the scene is seen from; `None` frames all of it.
    pub camera: Option<Camera>,
    /// How light becomes pixel values.
    pub render: RenderSettings,
    /// The light from far away, if there is any.
    pub environment: Option<Environment>,
    /// The light that reaches every surface alike.
    pub ambient: Ambient,
    /// The materials that objects can name.
    pub materials: Vec<Material>,
    /// What is lit.
    pub objects: Vec<Object>,
    /// Lights that are listed one by one.
    pub lights: Vec<Light>,
    /// Lights that come from a seed.
    pub swarms: Vec<Swarm>,
    /// What its positions are measured from; see `origin.rs`. In all that the library hands out, it is zero.
    pub(crate) origin: glam::DVec3,
    /// Whether it was given the default rig.
    pub(crate) has_rig: bool,
}

impl Scene {
    /// How many lights are switched on, those of grids, swarms and models included.
    pub fn light_count(&self) -> u64 {
        let listed = self
            .lights
            .iter()
            .filter(|light| light.enabled)
            .map(Light::copy_count)
            .fold(0, u64::saturating_add);
        let of_models = self.objects.iter().map(Object::own_light_count).fold(0, u64::saturating_add);
        let in_swarms = self.swarms.iter().filter(|swarm| swarm.enabled).map(|s| u64::from(s.count)).sum();
        listed.saturating_add(of_models).saturating_add(in_swarms)
    }

    /// Even if it is switched off.
    pub(crate) fn has_sized_lights(&self) -> bool {
        self.lights.iter().any(Light::has_size) || self.swarms.iter().any(|swarm| swarm.radius > 0.0)
    }

    /// How many triangles there are, counting every copy of an object.
    pub fn triangle_count(&self) -> u64 {
        let triangles = |object: &Object| object.model.triangle_count().saturating_mul(object.copy_count());
        self.objects.iter().map(triangles).fold(0, u64::saturating_add)
    }

    /// The box around all objects, or `None` if nothing is drawn. Visits every vertex.
    pub fn bounds(&self) -> Option<Bounds> {
        self.objects.iter().filter_map(Object::bounds).reduce(Bounds::union)
    }

    /// As [`Self::bounds`], but quick: it turns each mesh's box, and so is larger for a rotated mesh.
    pub(crate) fn loose_bounds(&self) -> Option<Bounds> {
        self.objects.iter().filter_map(Object::loose_bounds).reduce(Bounds::union)
    }

    /// What a frame sees through: `chosen`, or else the scene's camera. `bounds` are the loose ones.
    pub(crate) fn eye(&self, chosen: Option<Camera>, bounds: Option<Bounds>, aspect: f32) -> Eye {
        chosen.unwrap_or_else(|| self.camera_or_framing(bounds, aspect)).eye(bounds, aspect)
    }

    /// The scene's camera, or one that frames `bounds` in a picture `aspect` times as wide as high.
    pub(crate) fn camera_or_framing(&self, bounds: Option<Bounds>, aspect: f32) -> Camera {
        // A camera that followed an animation would hide it.
        let framing = || Camera::framing(self.swept_bounds().or(bounds).unwrap_or(Bounds::UNIT), aspect);
        self.chosen_camera().unwrap_or_else(framing)
    }

    /// The material called `name`.
    pub(crate) fn material(&self, name: &str) -> Option<&Material> {
        self.materials.iter().find(|material| material.name == name)
    }

    /// As [`Self::material_of`], with the values of the scene's shading model.
    pub(crate) fn drawn_material(&self, object: &Object, own: usize) -> Material {
        self.material_of(object, own).under(self.render.shading)
    }

    /// As [`Self::drawn_material`], for lines and points.
    pub(crate) fn unlit_material(&self, object: &Object, own: usize) -> Material {
        let material = self.material_of(object, own);
        Material { unlit: true, casts_shadows: false, ..material }.under(self.render.shading)
    }

    /// What `object` is drawn with where its model has its own material number `own`.
    pub(crate) fn material_of(&self, object: &Object, own: usize) -> Material {
        let own = &object.model.materials[own];
        match object.material.as_deref().and_then(|name| self.material(name)) {
            Some(chosen) => chosen.clone(),
            None => object.material_edits.get(&own.name).copied().unwrap_or_default().applied_to(own),
        }
    }
}
