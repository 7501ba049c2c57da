//! The draw calls of one view.

use ash::vk::CullModeFlags;

use super::blend_order::Blended;
use super::call::DrawCall;
use super::list::{Draw, DrawList};
use super::occlusion;
use crate::scene::{AlphaMode, BackFaces, Eye, Material};

pub(in crate::render) struct DrawCalls<'a> {
    pub opaque: Vec<DrawCall<'a>>,
    /// Some of the opaque ones, if instances are culled on the device.
    pub occluders: Option<Vec<DrawCall<'a>>>,
    /// From far to near.
    pub transparent: Vec<DrawCall<'a>>,
    /// Of the transparent triangles that were sorted.
    pub sorted_indices: Vec<u32>,
}

impl<'a> DrawCalls<'a> {
    pub fn new(list: &'a DrawList, eye: &Eye, materials: &[Material], may_cull_instances: bool) -> Self {
        let planes = eye.planes();
        let in_view: Vec<_> = list.draws.iter().filter(|draw| draw.bounds.touches(&planes)).collect();
        let layers = |draw: &Draw| materials[draw.material].layers(draw.mesh.alphas);

        let opaque = in_view.iter().filter(|draw| layers(draw).has_opaque()).map(|&draw| {
            let Material { back_faces, alpha_mode, .. } = materials[draw.material];
            let is_sealed =
                draw.is_convex && alpha_mode == AlphaMode::Ignored && eye.is_clear_of(draw.bounds);
            let hides_back = back_faces == BackFaces::Hidden || is_sealed;
            let culled_faces = if hides_back { CullModeFlags::BACK } else { CullModeFlags::NONE };
            DrawCall {
                draw,
                instances: draw.instances.clone(),
                sorted: None,
                slot: None,
                culled_faces,
                coverage: 0.0,
            }
        });
        let mut opaque: Vec<_> = opaque.collect();
        // Of two surfaces at one depth the later wins, which has to be the decal and not its wall.
        opaque.sort_by_key(|call| materials[call.draw.material].alpha_mode == AlphaMode::Blend);
        let occluders = (may_cull_instances && list.is_worth_culling()).then(|| {
            let occluders = occlusion::occluders(&opaque, eye);
            occlusion::give_slots(&mut opaque);
            occluders
        });

        let transparent = in_view.iter().copied().filter(|draw| layers(draw).has_transparent());
        let Blended { calls: transparent, indices: sorted_indices } =
            Blended::new(list, transparent, eye, materials);
        Self { opaque, occluders, transparent, sorted_indices }
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::scene::{Camera, Model, Object, Scene};

    #[test]
    fn a_draw_that_is_out_of_view_is_left_out() {
        let cube = |x: f32, model| Object { position: Vec3::X * x, ..Object::new(model) };
        let objects = vec![cube(0.0, Model::cube()), cube(900.0, Model::sphere())];
        let (scene, mut list) = (Scene { objects, ..Scene::default() }, DrawList::default());
        list.update(&scene);
        let eye = Camera::new(Vec3::Z * 9.0, Vec3::ZERO).eye(list.bounds, 1.0);
        let calls = DrawCalls::new(&list, &eye, &list.materials(&scene), true);
        assert_eq!(Vec::from_iter(calls.opaque.iter().map(|call| call.instances.start)), [0]);
    }
}
