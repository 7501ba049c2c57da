//! Which meshes cast shadows, and building their trees ahead of the first frame.

use std::cell::Cell;
use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::{AlphaMode, Material, Mesh, Object, Part, Scene, Topology};

impl Material {
    /// A blended surface blocks light where it is at least this opaque: where its alpha rounds to 255.
    pub(crate) const SOLID: f32 = 254.5 / 255.0;

    /// Whether any part of a surface of it can block light.
    pub(crate) fn can_block(&self) -> bool {
        let least = match self.alpha_mode {
            AlphaMode::Ignored => 1.0,
            AlphaMode::Cutout(cutoff) => cutoff,
            AlphaMode::Blend => Self::SOLID,
        };
        self.casts_shadows && self.opacity >= least && !self.is_glass_all_over()
    }
}

impl Scene {
    /// What `part` of `object` is drawn with, unless it lets all light through.
    pub(crate) fn casting_material(&self, object: &Object, part: &Part) -> Option<Material> {
        let has_surface = part.mesh.topology == Topology::Triangles;
        Some(self.drawn_material(object, part.material))
            .filter(|it| has_surface && object.casts_shadows && it.can_block())
    }

    /// The meshes that cast shadows and have no tree yet, each once. None if shadows are off.
    pub(crate) fn meshes_without_bvhs(&self) -> Vec<Arc<Mesh>> {
        let mut seen = HashSet::new();
        let objects = self.objects.iter().filter(|object| self.render.shadows && object.copy_count() > 0);
        objects
            .flat_map(|object| object.model.parts.iter().map(move |part| (object, part)))
            .filter(|(object, part)| !part.mesh.has_bvh() && self.casting_material(object, part).is_some())
            .filter(|(_, part)| seen.insert(Arc::as_ptr(&part.mesh)))
            .map(|(_, part)| part.mesh.clone())
            .collect()
    }

    /// Builds the trees that shadows need, on all cores. `progress` is told how many triangles are done, and
    /// of how many. After an error from it, no further tree is begun.
    pub(crate) fn build_bvhs<E: Send>(
        &self,
        progress: impl Fn(usize, usize) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let meshes = self.meshes_without_bvhs();
        let total = meshes.iter().map(|mesh| mesh.triangles.len()).sum();
        let done = Mutex::new(0);
        let advance = |by: usize| {
            let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += by;
            progress(*done, total)
        };
        meshes.par_iter().with_max_len(1).try_for_each(|mesh| {
            let (count, reported) = (mesh.triangles.len(), Cell::new(0));
            let reach = |now: usize| advance(now - reported.replace(now));
            reach(0)?;
            mesh.bvh_reporting(|share| drop(reach((count as f32 * share) as usize)));
            reach(count)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Model;

    fn own_cube() -> Object {
        let cube = Model::cube();
        let Part { mesh, material, transform, .. } = cube.parts[0].clone();
        let mesh = Mesh::new(String::new(), mesh.vertices.clone(), mesh.triangles.clone()).unwrap().into();
        let parts = vec![Part::new(mesh, material, transform)];
        Object::new(Model::new(cube.source.clone(), parts, cube.materials.clone()).into())
    }

    #[test]
    fn only_casters_get_trees_and_only_with_shadows_on() {
        let (caster, other) = (own_cube(), Object { casts_shadows: false, ..own_cube() });
        let mut scene = Scene { objects: vec![caster.clone(), caster, other], ..Scene::default() };
        assert_eq!(scene.build_bvhs(|_, _| Err("there is nothing to report")), Ok(()));
        scene.render.shadows = true;
        assert_eq!(scene.build_bvhs(|_, _| Err("cancelled")), Err("cancelled"));
        let built = || scene.objects.iter().map(|it| it.model.parts[0].mesh.has_bvh()).collect::<Vec<_>>();
        assert_eq!(built(), [false; 3]);

        let reports = Mutex::new(Vec::new());
        scene
            .build_bvhs(|done, total| reports.lock().map(|mut it| it.push((done, total))).map_err(drop))
            .unwrap();
        let reports = reports.into_inner().unwrap();
        assert!(reports.is_sorted() && reports.last() == Some(&(12, 12)), "{reports:?}");
        assert_eq!(built(), [true, true, false]);
    }
}
