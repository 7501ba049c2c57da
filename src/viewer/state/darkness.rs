//! Why a scene shows nothing.

use glam::Vec3;

use crate::scene::{Eye, Light, Scene, Seconds};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Darkness {
    NoObjects,
    NoExposure,
    NoLights,
    LightsOff,
    /// Those that are on are black, have no intensity, or are suns that have set.
    LightsDark,
}

impl Darkness {
    /// `None` if anything in `scene` gives light at `time`, or if all of it glows.
    pub fn of(scene: &Scene, time: Seconds, eye: &Eye) -> Option<Self> {
        if scene.objects.is_empty() {
            return Some(Self::NoObjects);
        } else if scene.render.exposure == 0.0 {
            return Some(Self::NoExposure);
        }
        let shines =
            |light: Light| light.enabled && light.emitted(scene.render.shading) + light.ambient != Vec3::ZERO;
        let swarms = scene.swarms.iter().filter(|swarm| {
            swarm.count > 0 && (swarm.colors.is_empty() || swarm.colors.iter().any(|it| *it != Vec3::ZERO))
        });
        let glows = || {
            let mut materials = scene.objects.iter().flat_map(|object| {
                object.model.parts.iter().map(move |part| (part, scene.material_of(object, part.material)))
            });
            materials.all(|(part, it)| {
                it.unlit
                    || part.mesh.triangles.is_empty()
                    || (it.emissive != Vec3::ZERO && it.emissive_texture.is_none())
            })
        };
        let is_lit = scene.ambient.color * scene.ambient.intensity != Vec3::ZERO
            || scene.environment.as_ref().is_some_and(|it| it.intensity > 0.0)
            || scene.lights.iter().any(|light| shines(light.at(time, eye)))
            || swarms.map(|swarm| swarm.template()).any(shines)
            || glows();
        match scene.light_count() {
            _ if is_lit => None,
            0 if scene.lights.is_empty() && scene.swarms.iter().all(|it| it.count == 0) => {
                Some(Self::NoLights)
            }
            0 => Some(Self::LightsOff),
            _ => Some(Self::LightsDark),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Camera, Material, Model, Object};

    #[test]
    fn each_cause_is_told_from_the_others() {
        let eye = Camera::new(Vec3::Z, Vec3::ZERO).eye(None, 1.0);
        let mut scene = Scene::default();
        let mut after = |change: fn(&mut Scene)| {
            change(&mut scene);
            Darkness::of(&scene, Seconds(0.0), &eye)
        };
        assert_eq!(after(|_| {}), Some(Darkness::NoObjects));
        assert_eq!(after(|it| it.objects.push(Object::new(Model::cube()))), Some(Darkness::NoLights));
        let glowing = |it: &mut Scene| {
            it.materials.push(Material { emissive: Vec3::ONE, ..Material::new("glow") });
            it.objects[0].material = Some("glow".into());
        };
        assert_eq!(after(glowing), None);
        assert_eq!(after(|it| it.objects.push(Object::new(Model::cube()))), Some(Darkness::NoLights));
        assert_eq!(after(|it| it.lights.push(Light::point(Vec3::Y))), None);
        assert_eq!(after(|it| it.lights[0].intensity = 0.0), Some(Darkness::LightsDark));
        assert_eq!(after(|it| it.lights[0].enabled = false), Some(Darkness::LightsOff));
        assert_eq!(after(|it| it.ambient.intensity = 0.1), None);
        assert_eq!(after(|it| it.render.exposure = 0.0), Some(Darkness::NoExposure));
    }
}
