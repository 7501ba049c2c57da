//! A scene at survey or Earth-centred coordinates is drawn and edited around an origin of its own, since floats
//! are half a metre apart out there.

use std::borrow::Cow;

use glam::{DVec3, Vec3};

use super::{Exact, LightKind, Motion, Object, Scene, far_center};

impl Scene {
    /// The same scene with its positions measured from a point in its midst, if they are far from where they
    /// are measured from now.
    pub(crate) fn near_origin(&self) -> Cow<'_, Self> {
        let Some(shift) = self.better_origin() else { return Cow::Borrowed(self) };
        let mut scene = Self { origin: self.origin + shift, ..self.clone() };
        scene.visit_points(|exact, point| exact.set(point, exact.of(*point) - shift));
        Cow::Owned(scene)
    }

    /// The same scene as its file has it.
    pub(crate) fn in_true_coordinates(&self) -> Cow<'_, Self> {
        if self.origin == DVec3::ZERO {
            return Cow::Borrowed(self);
        }
        let mut scene = Self { origin: DVec3::ZERO, ..self.clone() };
        scene.visit_points(|exact, point| exact.set(point, exact.as_typed(*point) + self.origin));
        Cow::Owned(scene)
    }

    /// As [`Self::bounds`], but in true coordinates: the least and the greatest.
    pub(crate) fn true_bounds(&self) -> Option<[DVec3; 2]> {
        let all = self.objects.iter().filter_map(Object::exact_bounds).reduce(union)?;
        Some(all.map(|corner| corner + self.origin))
    }

    /// A round number, so that it stays put while things move a little.
    fn better_origin(&self) -> Option<DVec3> {
        let all = self.objects.iter().filter_map(Object::exact_loose_bounds).reduce(union);
        // A scene that spans the whole distance can still be looked at closely.
        let by_camera = || {
            let [position, target] = self.chosen_camera()?.exact_points();
            let reach = 32.0 * position.distance(target);
            far_center(target - reach, target + reach)
        };
        all.and_then(|[min, max]| far_center(min, max)).or_else(by_camera)
    }

    fn visit_points(&mut self, visit: impl Fn(&mut Exact, &mut Vec3)) {
        if let Some(camera) = &mut self.camera {
            visit(&mut camera.exact_position, &mut camera.position);
            visit(&mut camera.exact_target, &mut camera.target);
        }
        self.objects.iter_mut().for_each(|object| visit(&mut object.exact_position, &mut object.position));
        for light in &mut self.lights {
            // One that is not used would turn up in a saved file.
            let is_placed = light.kind != LightKind::Directional
                && matches!(light.motion, None | Some(Motion::Sun { .. }));
            if is_placed || light.position != Vec3::ZERO {
                visit(&mut light.exact_position, &mut light.position);
            }
            if let Some(Motion::Orbit { center, .. }) = &mut light.motion {
                visit(&mut light.exact_center, center);
            }
        }
        for swarm in &mut self.swarms {
            visit(&mut swarm.exact_min, &mut swarm.min);
            visit(&mut swarm.exact_max, &mut swarm.max);
        }
    }
}

fn union([min, max]: [DVec3; 2], [other_min, other_max]: [DVec3; 2]) -> [DVec3; 2] {
    [min.min(other_min), max.max(other_max)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Light, Model};

    #[test]
    fn centimetres_survive_the_way_to_the_origin_and_back() {
        let (mut object, mut light) = (Object::new(Model::cube()), Light::point(Vec3::ZERO));
        object.set_place(DVec3::new(500_000.25, 80.0, -5_400_000.01));
        light.exact_position.set(&mut light.position, DVec3::new(500_001.0, 82.0, -5_400_000.03));
        let scene = Scene { objects: vec![object], lights: vec![light], ..Scene::default() };

        let mut near = scene.near_origin().into_owned();
        assert_eq!(near.origin, DVec3::new(500_000.0, 80.0, -5_400_000.0));
        assert!(near.lights[0].position.abs_diff_eq(Vec3::new(1.0, 2.0, -0.03), 1e-7));
        assert!(matches!(near.near_origin(), Cow::Borrowed(_)));
        assert!((near.true_bounds().unwrap()[0].z + 5_400_000.51).abs() < 1e-6);

        near.lights[0].position.x = 0.1;
        let light = &near.in_true_coordinates().lights[0];
        assert_eq!(light.exact_position.of(light.position), DVec3::new(500_000.1, 82.0, -5_400_000.03));
    }
}
