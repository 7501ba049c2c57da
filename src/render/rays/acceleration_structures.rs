//! The BVHs that the device builds for ray queries: one for each mesh, and one over all their instances.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine3A, DMat3, Mat3, Vec3};

use super::RayPlan;
use super::casters::{AlphaMask, CasterMesh, CasterRun};
use crate::graph::{AccelerationStructureId, BufferId, PassContext};
use crate::scene::{Mesh, Vertex};
use crate::vulkan::{
    AccelerationStructure, AccelerationStructureRef, Frame, RayInstance, Result, StructureBuild,
};

#[derive(Default)]
pub(in crate::render) struct AccelerationStructures {
    /// By [`CasterMesh::key`]. Holding the `Arc` keeps its address from being given to another mesh.
    meshes: HashMap<(usize, Option<u32>), (Arc<Mesh>, Blas)>,
    /// The version of the casters and the origin that `scenes` are for.
    made_for: Option<(u64, Vec3)>,
    /// By [`SHADOW_TLAS`] and [`HIT_TLAS`]. In this frame, one with a build has to wait for the skinned meshes' BVHs, and
    /// they for their vertices.
    scenes: [Option<(AccelerationStructure, Option<StructureBuild>)>; 2],
}

pub(in crate::render) const SHADOW_TLAS: AccelerationStructureId = AccelerationStructureId(0);
pub(in crate::render) const HIT_TLAS: AccelerationStructureId = AccelerationStructureId(1);

/// That of a skinned mesh is built again for each posture, in place.
struct Blas(AccelerationStructure, Option<StructureBuild>);

impl AccelerationStructures {
    /// Returns the TLASes, if the frame queries any.
    pub fn update(
        &mut self,
        frame: &mut Frame,
        plan: &RayPlan,
    ) -> Result<[Option<AccelerationStructureRef>; 2]> {
        if plan.casters.meshes.is_empty() {
            *self = Self::default();
        }
        if plan.is_queried() {
            self.build(frame, plan)?;
        }
        Ok(self.scenes.each_ref().map(|it| it.as_ref().map(|(bvh, _)| bvh.as_ref())))
    }

    fn build(&mut self, frame: &mut Frame, plan: &RayPlan) -> Result<()> {
        let (casters, key) = (plan.casters, Some((plan.casters.version, plan.tlas_origin)));
        self.scenes.iter_mut().flatten().for_each(|(_, build)| *build = None);
        if self.made_for == key {
            return Ok(());
        }
        self.update_blases(frame, &casters.meshes)?;
        self.scenes = Default::default();
        for (id, name, runs) in
            [(SHADOW_TLAS, "TLAS", &casters.runs), (HIT_TLAS, "hit TLAS", &casters.hit_runs)]
        {
            if runs.is_empty() {
                continue;
            }
            let instances = Vec::from_iter(runs.iter().flat_map(|run| self.instances_of(run, plan)));
            let (bvh, build) = frame.plan_tlas(name, &instances)?;
            let waits = casters.meshes.iter().any(|it| it.first_vertex.is_some());
            if !waits {
                frame.region("build TLAS", |frame| frame.build_structures(&[(&bvh, &build, 0)], None))?;
            }
            self.scenes[id.0] = Some((bvh, waits.then_some(build)));
        }
        self.made_for = key;
        Ok(())
    }

    fn instances_of(&self, run: &CasterRun, plan: &RayPlan) -> impl Iterator<Item = RayInstance> {
        let (_, Blas(bvh, _)) = &self.meshes[&plan.casters.meshes[run.mesh].key()];
        let alpha_mask = run.alpha_mask.map(AlphaMask::place_in_table);
        run.instances.clone().filter_map(move |index| {
            let instance = plan.instances[index as usize];
            let transform = Affine3A::from_translation(-plan.tlas_origin) * invertible(instance.into())?;
            let Some(flags) = run.hit_flags else {
                return Some(RayInstance::new(bvh, transform, alpha_mask, instance.body()));
            };
            let placed = RayInstance::new(bvh, transform, alpha_mask, index).with_mask(flags.kind());
            Some(if flags.hides_back { placed.with_culling() } else { placed })
        })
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
        let scenes = self.scenes.iter().flatten().filter_map(|(bvh, build)| Some((bvh, build.as_ref()?, 0)));
        let scenes = Vec::from_iter(scenes);
        if scenes.is_empty() {
            return Ok(());
        }
        let jobs = self.meshes.iter().filter_map(|((_, first_vertex), (_, Blas(bvh, build)))| {
            Some((bvh, build.as_ref()?, u64::from((*first_vertex)?) * size_of::<Vertex>() as u64))
        });
        pass.build_acceleration_structures(&Vec::from_iter(jobs), vertices)?;
        pass.build_acceleration_structures(&scenes, vertices)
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
