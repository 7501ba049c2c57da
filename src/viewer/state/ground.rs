//! The ground grid. It is lines that are drawn with the scene, so that what stands on it hides it.

use glam::{Affine3A, DVec3, Vec2, Vec3};

use crate::scene::{Bounds, Camera, Material, Mesh, Model, ModelSource, Object, Part, Scene, Vertex};

/// The grid that suits a view. It stays the same while the camera moves a little.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ground {
    /// From one line to the next: a power of ten.
    pub step: f32,
    /// In steps.
    middle: [i32; 2],
    reach: i32,
    y: f32,
}

impl Ground {
    /// Far from the origin, a height of 0 means nothing. There the ground is what the scene stands on.
    pub fn level(scene: &Scene, bounds: Option<Bounds>) -> f32 {
        bounds.filter(|_| scene.origin != DVec3::ZERO).map_or(0.0, |bounds| bounds.min.y)
    }

    pub fn step_for(camera: &Camera) -> f32 {
        10_f64.powf(f64::from(view_size(camera) / 3.0).log10().floor()) as f32
    }

    pub fn new(camera: &Camera, level: f32) -> Self {
        let (size, step) = (view_size(camera), Self::step_for(camera));
        let middle = [camera.target.x, camera.target.z]
            .map(|at| (at / step / 5.0).round().clamp(-1e6, 1e6) as i32 * 5);
        // A little way off, so that a floor at the same height hides it and does not flicker.
        let y = level - (camera.position.y - level).signum() * size / 256.0;
        Self { step, middle, reach: (size / step / 4.0).ceil() as i32 * 5 + 5, y }
    }

    /// Its lines are as bright at any exposure, and show on any background.
    pub fn object(self, scene: &Scene) -> Option<Object> {
        let settings = &scene.render;
        let behind = settings.display(settings.background);
        let ink = if behind.max_element() > 0.55 { Vec3::ZERO } else { Vec3::ONE };
        let (mut vertices, mut lines) = (Vec::new(), Vec::new());
        for (across, axis_color) in [(0, Vec3::new(0.3, 0.5, 0.95)), (1, Vec3::new(0.9, 0.32, 0.32))] {
            for line in -self.reach..=self.reach {
                let (color, strength) = match self.middle[across] + line {
                    0 if scene.origin == DVec3::ZERO => (axis_color, 0.8),
                    number if number % 10 == 0 => (ink, 0.3),
                    _ => (ink, 0.15),
                };
                for along in -self.reach..=self.reach {
                    let at = Vec2::new(line as f32, along as f32);
                    let at = if across == 0 { at } else { Vec2::new(at.y, at.x) };
                    let fade = (2.5 * (1.0 - at.length() / self.reach as f32)).min(1.0);
                    let color = settings.color_space.decode(behind.lerp(color, strength * fade.max(0.0)));
                    let color = (color.extend(1.0) * f32::from(u16::MAX)).as_u16vec4().into();
                    if fade > 0.0 && along > -self.reach {
                        lines.push([vertices.len() as u32 - 1, vertices.len() as u32]);
                    }
                    vertices.push(Vertex {
                        color,
                        ..Vertex::new(Vec3::new(at.x, 0.0, at.y), Vec3::Y, Vec2::ZERO)
                    });
                }
            }
        }
        let diffuse = Vec3::splat(1.0 / settings.exposure.max(1e-6));
        let material = Material { unlit: true, diffuse, ..Material::new("ground grid") };
        let part =
            Part::new(Mesh::of_lines("ground grid".into(), vertices, lines)?.into(), 0, Affine3A::IDENTITY);
        let model = Model::new(ModelSource::Memory, vec![part], vec![material]);
        let position =
            Vec3::new(self.middle[0] as f32 * self.step, self.y, self.middle[1] as f32 * self.step);
        Some(Object { position, scale: Vec3::splat(self.step), ..Object::new(model.into()) })
    }
}

/// The nearest power of two to the height of the view.
fn view_size(camera: &Camera) -> f32 {
    camera.height_at_target().clamp(1e-9, 1e12).log2().round().exp2()
}
