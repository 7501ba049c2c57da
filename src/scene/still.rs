//! An animated scene at one moment, and the lights and cameras that its models bring.

use std::borrow::Cow;

use glam::{Affine3A, DAffine3, Vec3};

use super::{Attenuation, Bounds, Camera, Carrier, Light, LightKind, Object, Scene, Seconds, Selector};

impl Scene {
    /// With its models posed, and its lights and camera where those have carried them. Objects and listed
    /// lights keep their indices, and the models' own lights follow.
    pub(crate) fn at(&self, time: Seconds) -> Cow<'_, Self> {
        let brings = |it: &Object| !it.animations.is_empty() || it.model_lights || it.camera.is_some();
        if !self.objects.iter().any(|it| brings(it) || it.model.hidden_nodes().contains(&true)) {
            return Cow::Borrowed(self);
        }
        let mut still = Self { camera: self.chosen_camera(), ..self.clone() };
        still.objects.iter_mut().for_each(|it| it.model = it.model.posed(&it.playing(), time));
        let movement = |carrier: &mut Option<Carrier>| {
            let Carrier { object, node } = carrier.take()?;
            let object = still.objects.get(object as usize)?;
            let [rest, now] = object.model.node_at_rest_and_now(node as usize)?;
            let placed = object.transform().as_daffine3();
            Some(Carrier::movement(placed * rest, placed * now))
        };
        let is_hidden = |Carrier { object, node }| {
            still.objects.get(object as usize).and_then(|it| it.model.hidden_nodes().get(node as usize))
                == Some(&true)
        };
        let carry = |light: &mut Light| {
            light.enabled &= !light.carrier.is_some_and(is_hidden);
            if let Some(moved) = movement(&mut light.carrier) {
                light.position = moved.transform_point3(light.position.as_dvec3()).as_vec3();
                light.turn(|way| moved.transform_vector3(way.as_dvec3()).as_vec3());
            }
        };
        still.lights.iter_mut().for_each(carry);
        for (index, object) in still.objects.iter().enumerate().filter(|(_, it)| it.model_lights) {
            for mut light in object.own_lights(index) {
                carry(&mut light);
                let offsets = object.copy_offsets().take(object.copies_of(&light) as usize);
                still
                    .lights
                    .extend(offsets.map(|it| Light { position: light.position + it, ..light.clone() }));
            }
        }
        if let Some(camera) = &mut still.camera
            && let Some(moved) = movement(&mut camera.carrier)
        {
            *camera = camera.transformed(moved);
        }
        still.objects.iter_mut().for_each(|it| it.model_lights = false);
        Cow::Owned(still)
    }

    /// The scene's own, or else the first that an object takes from its model, at rest.
    pub(super) fn chosen_camera(&self) -> Option<Camera> {
        self.camera.or_else(|| self.objects.iter().enumerate().find_map(|(index, it)| it.own_camera(index)))
    }

    /// Makes the camera that of a model: the first of this name, or else of this number.
    pub(crate) fn look_through(&mut self, name: &str) -> Result<(), String> {
        let wanted = [Some(Selector::Name(name.into())), name.parse().ok().map(Selector::Number)];
        let found = wanted.iter().flatten().find_map(|selector| {
            let in_object = |(index, it): (usize, &Object)| Some((index, it.model.find_camera(selector)?));
            self.objects.iter().enumerate().find_map(in_object)
        });
        let Some((index, number)) = found else {
            let model = self.objects.iter().map(|it| &it.model).find(|it| !it.cameras.is_empty());
            let choices = model.map(|it| Selector::choices("camera", it.camera_names()));
            let choices = choices.unwrap_or_else(|| "no model in the scene has one".into());
            return Err(format!("there is no camera {}; {choices}", Selector::Name(name.into())));
        };
        self.objects.iter_mut().for_each(|object| object.camera = None);
        self.objects[index].camera = Some(Selector::of(number, self.objects[index].model.camera_names()));
        self.camera = None;
        Ok(())
    }

    /// What rode on it stays where it is at rest.
    pub(crate) fn remove_object(&mut self, index: usize) -> Object {
        let cameras = self.camera.iter_mut().map(|it| &mut it.carrier);
        for carrier in self.lights.iter_mut().map(|it| &mut it.carrier).chain(cameras) {
            *carrier = carrier.filter(|it| it.object as usize != index);
            carrier.iter_mut().for_each(|it| it.object -= u32::from(it.object as usize > index));
        }
        self.objects.remove(index)
    }

    /// If anything is animated, the box around all the places that objects pass through.
    pub(crate) fn swept_bounds(&self) -> Option<Bounds> {
        let is_animated = self.objects.iter().any(|it| !it.animations.is_empty());
        self.objects.iter().filter(|_| is_animated).filter_map(Object::swept_bounds).reduce(Bounds::union)
    }
}

impl Object {
    /// How many lights its model adds to the scene.
    pub(crate) fn own_light_count(&self) -> u64 {
        let lights = self.model.lights.iter().filter(|_| self.model_lights);
        lights.map(|light| self.copies_of(light)).fold(0, u64::saturating_add)
    }

    /// The copies of a grid share the directional ones.
    fn copies_of(&self, light: &Light) -> u64 {
        self.copy_count().min(if light.kind == LightKind::Directional { 1 } else { u64::MAX })
    }

    /// Those of its first copy, at rest. They light the model alike at any scale.
    fn own_lights(&self, index: usize) -> impl Iterator<Item = Light> {
        let (transform, scale) = self.transform_and_scale();
        self.model.lights.iter().filter(move |_| scale > 0.0).map(move |light| {
            let is_area = light.kind == LightKind::Area;
            let terms = light.attenuation.terms() / Vec3::new(1.0, scale, scale * scale);
            let mut placed = Light {
                position: transform.transform_point3(light.position),
                size: light.size * if is_area { scale } else { 1.0 },
                intensity: light.intensity * if is_area { scale * scale } else { 1.0 },
                range: light.range.map(|range| range * scale),
                attenuation: Attenuation::from_terms(terms.min(Vec3::splat(1e30))),
                carrier: light.carrier.map(|it| Carrier { object: index as u32, ..it }),
                ..light.clone()
            };
            placed.turn(|way| transform.transform_vector3(way));
            placed
        })
    }

    fn own_camera(&self, index: usize) -> Option<Camera> {
        let camera = self.model.cameras[self.model.find_camera(self.camera.as_ref()?)?].camera;
        let (transform, scale) = self.transform_and_scale();
        let [height, near, far] = [camera.height, camera.near, camera.far].map(|it| Some(it? * scale));
        let carrier = camera.carrier.map(|it| Carrier { object: index as u32, ..it });
        let transform = DAffine3 { translation: self.exact_origin(), ..transform.as_daffine3() };
        (scale > 0.0).then(|| Camera { height, near, far, carrier, ..camera.transformed(transform) })
    }

    /// With the even scale that changes volumes as much.
    fn transform_and_scale(&self) -> (Affine3A, f32) {
        (self.transform(), self.scale.as_dvec3().element_product().abs().cbrt() as f32)
    }
}
