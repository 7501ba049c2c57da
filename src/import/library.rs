//! What a program can make, load and change beyond what `Scene::load` and `Model::load` give it.

use std::path::Path;
use std::sync::Arc;

use ahash::AHashMap;
use glam::{Affine3A, Vec3};

use super::geometry::{Polygons, Smoothing, add_tangents, pack_color, polygon_normal};
use super::loader::with_loader;
use super::model_file::ModelOptions;
use super::textures::Usage;
use super::{LoadError, Progress, any_model, built_in, environment, files, photometry, scene_file, textures};
use crate::scene::{
    Environment, InvalidData, Material, MaterialEdit, Mesh, MeshData, Model, ModelSource, Object, Part,
    Profile, Scene, Texture, UvSet, Vertex,
};

impl Scene {
    /// The built-in scene of that name, whatever files there are.
    pub fn built_in(name: &str) -> Result<Scene, LoadError> {
        let name = built_in::scene_named(name.as_ref()).ok_or_else(|| built_in::no_scene_named(name))?;
        let ((scene, _), _) = with_loader(|loader| scene_file::load_built_in(loader, name, &[]))?;
        Ok(scene)
    }

    /// The names that [`Self::built_in`] takes.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        built_in::BUILT_IN_SCENES.iter().map(|(name, _)| *name)
    }
}

impl Model {
    /// A model of one mesh, in matt light grey until an object names a material for it.
    ///
    /// ```
    /// use glowworm::{MeshData, Model, Object, Scene, Vec3};
    ///
    /// let mut mesh = MeshData::new(vec![Vec3::ZERO, Vec3::X, Vec3::Y], vec![[0, 1, 2]]);
    /// let mut scene = Scene::default();
    /// scene.objects.push(Object::new(Model::from_mesh(&mesh)?));
    /// assert_eq!(scene.triangle_count(), 1);
    ///
    /// mesh.triangles.push([0, 1, 3]);
    /// assert!(Model::from_mesh(&mesh).is_err());
    /// # Ok::<(), glowworm::InvalidData>(())
    /// ```
    pub fn from_mesh(mesh: &MeshData) -> Result<Arc<Model>, InvalidData> {
        mesh.check()?;
        let (mut vertices, mut triangles) = used_vertices(mesh);
        if !mesh.uvs.is_empty() {
            add_tangents(&mut vertices, &mut triangles, UvSet::First);
        }
        let part = Mesh::new("mesh".into(), vertices, triangles)
            .map(|it| Part::new(it.into(), 0, Affine3A::IDENTITY));
        Ok(Model::new(ModelSource::Memory, part.into_iter().collect(), vec![Material::new("default")]).into())
    }

    /// The names of its own materials, for [`Object::edit_material`].
    pub fn material_names(&self) -> impl Iterator<Item = &str> {
        self.materials.iter().map(|material| material.name.as_str())
    }

    /// As [`Self::load`], for a model that is to get a material of the scene with a normal map. That needs
    /// tangents, which take time to make, so `load` makes only those that the model's own materials need.
    pub fn load_with_tangents(path: impl AsRef<Path>) -> Result<(Arc<Model>, Vec<String>), LoadError> {
        let options = ModelOptions { always_tangents: true, ..ModelOptions::default() };
        with_loader(|loader| {
            Ok(any_model::load(loader, &files::absolute(path.as_ref()), options)?.model.into())
        })
    }
}

impl Object {
    /// This object's changes to the material of its model that is called `name`, if there is one. They count
    /// while the object names no material of the scene.
    pub fn edit_material(&mut self, name: &str) -> Option<&mut MaterialEdit> {
        let is_own = self.model.material_names().any(|own| own == name);
        is_own.then(|| self.material_edits.entry(name.into()).or_default())
    }
}

impl Texture {
    /// Reads a picture in any format that a scene file can name.
    pub fn load(path: impl AsRef<Path>) -> Result<Arc<Texture>, LoadError> {
        textures::load_alone(&files::absolute(path.as_ref()), Usage::Plain, &Progress::default())
    }
}

impl Profile {
    /// Reads an IES LM-63 or EULUMDAT file. Give every light that has this luminaire a clone of the one `Arc`.
    pub fn load(path: impl AsRef<Path>) -> Result<Arc<Profile>, LoadError> {
        Ok(with_loader(|loader| loader.load_profile(&files::absolute(path.as_ref())))?.0)
    }

    /// As [`Self::load`], from the contents of such a file.
    ///
    /// ```
    /// use glowworm::{Light, Profile, Vec3};
    ///
    /// let file = "IESNA:LM-63-2002\nTILT=NONE\n1 -1 1 3 1 1 2 0 0 0\n1 1 10\n0 45 90\n0\n800 400 0\n";
    /// let profile = Profile::from_bytes(file.as_bytes())?;
    /// assert_eq!(profile.peak_candela(), 800.0);
    /// assert!((profile.candela(Vec3::new(1.0, 0.0, 1.0)) - 400.0).abs() < 0.01);
    /// let downlight = Light::luminaire(Vec3::new(0.0, 3.0, 0.0), Vec3::NEG_Y, profile);
    /// # Ok::<(), glowworm::LoadError>(())
    /// ```
    pub fn from_bytes(bytes: &[u8]) -> Result<Arc<Profile>, LoadError> {
        photometry::from_memory(bytes).map_err(|cause| LoadError::new(format_args!("profile, {cause}")))
    }
}

impl Environment {
    /// Reads an equirectangular picture: HDR, EXR or any format of a texture. The list says what was wrong in it.
    pub fn load(path: impl AsRef<Path>) -> Result<(Environment, Vec<String>), LoadError> {
        with_loader(|loader| {
            let map = environment::load(loader, &files::absolute(path.as_ref()))?;
            Ok(Environment { map: Some(map), ..Environment::default() })
        })
    }
}

/// A position that lies on a crease becomes a vertex for each side.
fn used_vertices(mesh: &MeshData) -> (Vec<Vertex>, Vec<[u32; 3]>) {
    let made = if mesh.normals.is_empty() { corner_normals(mesh) } else { Vec::new() };
    let (mut vertices, mut triangles, mut numbers) = (Vec::new(), mesh.triangles.clone(), AHashMap::new());
    for (corner, index) in triangles.as_flattened_mut().iter_mut().enumerate() {
        let at = *index as usize;
        let normal =
            mesh.normals.get(at).map_or_else(|| made[corner], |it| it.as_dvec3().normalize().as_vec3());
        *index = *numbers.entry((at, normal.to_array().map(f32::to_bits))).or_insert_with(|| {
            let vertex =
                Vertex::new(mesh.positions[at], normal, mesh.uvs.get(at).copied().unwrap_or_default());
            vertices.push(Vertex {
                color: mesh.colors.get(at).map_or(Vertex::WHITE, |&it| pack_color(it)),
                ..vertex
            });
            vertices.len() as u32 - 1
        });
    }
    (vertices, triangles)
}

fn corner_normals(mesh: &MeshData) -> Vec<Vec3> {
    let face_normal =
        |triangle: &[u32; 3]| polygon_normal(triangle.map(|index| mesh.positions[index as usize]));
    let polygons = Polygons {
        points: &mesh.positions,
        corners: mesh.triangles.as_flattened(),
        starts: &Vec::from_iter((0..=mesh.triangles.len() as u32).map(|face| 3 * face)),
        face_normals: &Vec::from_iter(mesh.triangles.iter().map(|it| face_normal(it).normalize_or_zero())),
        smoothing: &vec![Smoothing::ByAngle; mesh.triangles.len()],
    };
    polygons.corner_normals()
}
