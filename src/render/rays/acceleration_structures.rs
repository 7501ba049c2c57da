//! The BVHs that the device builds for ray queries: one for each mesh, and one over all their instances.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine3A, DMat3, Mat3, Vec3};

use super::RayPlan;
use super::casters::{AlphaMask, CasterMesh};
use crate::graph::{BufferId, PassContext};
use crate::render::common::Tracing;
use crate::scene::{Mesh, Vertex};
use crate::vulkan::{
    AccelerationStructure, AccelerationStructureRef, Frame, RayInstance, Result, StructureBuild,
};

#[derive(Default)]
pub(in crate::render) struct AccelerationStructures {
    /// By [`CasterMesh::key`]. Holding the `Arc` keeps its address from being given to another mesh.
    meshes: HashMap<(usize, Option<u32>), (Arc<Mesh>, Blas)>,
    /// With the version of the casters and the origin that it is for.
    scene: Option<((u64, Vec3), AccelerationStructure)>,
    /// In this frame, it has to wait for the skinned meshes' BVHs, and they for their vertices.
    scene_build: Option<StructureBuild>,
}

/// That of a skinned mesh is built again for each posture, in place.
struct Blas(AccelerationStructure, Option<StructureBuild>);

impl AccelerationStructures {
    /// Returns the TLAS, if the frame queries one.
    pub fn update(&mut self, frame: &mut Frame, plan: &RayPlan) -> Result<Option<AccelerationStructureRef>> {
        if plan.casters.runs.is_empty() {
            *self = Self::default();
        }
        (plan.tracing == Tracing::Queried).then(|| self.build(frame, plan)).transpose()
    }

    fn build(&mut self, frame: &mut Frame, plan: &RayPlan) -> Result<AccelerationStructureRef> {
        let (casters, origin) = (plan.casters, plan.tlas_origin);
        self.scene_build = None;
        if let Some((_, bvh)) = self.scene.as_ref().filter(|(key, _)| *key == (casters.version, origin)) {
            return Ok(bvh.as_ref());
        }
        self.update_blases(frame, &casters.meshes)?;
        let mut instances = Vec::new();
        for run in &casters.runs {
            let (_, Blas(bvh, _)) = &self.meshes[&casters.meshes[run.mesh].key()];
            let alpha_mask = run.alpha_mask.map(AlphaMask::place_in_table);
            instances.extend(run.instances.clone().filter_map(|index| {
                let instance = plan.instances[index as usize];
                let transform = Affine3A::from_translation(-origin) * invertible(instance.into())?;
                Some(RayInstance::new(bvh, transform, alpha_mask, instance.body()))
            }));
        }
        let (bvh, build) = frame.plan_tlas("TLAS", &instances)?;
        if casters.meshes.iter().any(|it| it.first_vertex.is_some()) {
            self.scene_build = Some(build);
        } else {
            frame.region("build TLAS", |frame| frame.build_structures(&[(&bvh, &build, 0)], None))?;
        }
        Ok(self.scene.insert(((casters.version, origin), bvh)).1.as_ref())
    }

    /// Keeps those that are still needed, and builds the new ones together, but for the skinned.
    fn update_blases(&mut self, frame: &mut Frame, casters: &[CasterMesh]) -> Result<()> {
        let (mut earlier, mut builds) = (std::mem::take(&mut self.meshes), Vec::new());
        for caster @ CasterMesh { mesh, first_vertex, .. } in casters {
            let name = || format!("{} BLAS", mesh.name);
            let blas = match earlier.remove(&caster.key()) {
                Some((_, kept)) => kept,
                None if first_vertex.is_some() => {
                    let (vertices, stride) = (mesh.vertices.len(), size_of::<Vertex>());
                    let (bvh, build) = frame.plan_skinned_blas(&name(), &mesh.triangles, vertices, stride)?;
                    Blas(bvh, Some(build))
                }
                None => {
                    let (bvh, build) = frame.plan_blas(&name(), &Vec::from_iter(mesh.corners()))?;
                    builds.push((caster.key(), build));
                    Blas(bvh, None)
                }
            };
            self.meshes.insert(caster.key(), (mesh.clone(), blas));
        }
        let jobs: Vec<_> = builds.iter().map(|(key, build)| (&self.meshes[key].1.0, build, 0)).collect();
        if jobs.is_empty() {
            return Ok(());
        }
        frame.region("build BLASes", |frame| frame.build_structures(&jobs, None))
    }

    pub fn build_skinned(&self, pass: &mut PassContext, vertices: BufferId) -> Result<()> {
        let (Some((_, scene)), Some(scene_build)) = (&self.scene, &self.scene_build) else { return Ok(()) };
        let jobs = self.meshes.iter().filter_map(|((_, first_vertex), (_, Blas(bvh, build)))| {
            Some((bvh, build.as_ref()?, u64::from((*first_vertex)?) * size_of::<Vertex>() as u64))
        });
        pass.build_acceleration_structures(&Vec::from_iter(jobs), vertices)?;
        pass.build_acceleration_structures(&[(scene, scene_build, 0)], vertices)
    }
}

/// A device takes rays into the mesh, so a flattened one is given the least thickness that has an inverse.
/// One that is squashed to a line casts nothing.
fn invertible(transform: Affine3A) -> Option<Affine3A> {
    let matrix = Mat3::from(transform.matrix3).as_dmat3();
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = matrix;
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    let norm = |matrix: DMat3| matrix.to_cols_array().map(|it| it * it).iter().sum::<f64>().sqrt();
    let least = 3e-7 * norm(matrix);
    let thickened = || (matrix + cofactors * (2.0 * least / norm(cofactors))).as_mat3();
    match norm(cofactors) {
        0.0 => None,
        area if matrix.determinant().abs() / area >= least => Some(transform),
        _ => Some(Affine3A::from_mat3_translation(thickened(), transform.translation.into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flattened_copy_gets_an_inverse_and_stays_where_it_was() {
        let scaled = |scale| Affine3A::from_rotation_x(0.7) * Affine3A::from_scale(scale);
        let flat = scaled(Vec3::new(2.0, 0.0, 3.0));
        let thickened = invertible(flat).unwrap();
        assert!(thickened.abs_diff_eq(flat, 1e-5) && thickened.inverse().is_finite());
        assert_eq!([Vec3::X, Vec3::ONE].map(|it| invertible(scaled(it))), [None, Some(scaled(Vec3::ONE))]);
    }
}
