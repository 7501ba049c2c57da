//! Adding, copying and removing objects and materials.

use glam::{DVec3, Vec2, Vec3};

use super::{Editor, Tab};
use crate::scene::{Bounds, Object, Ray, Shape};
use crate::viewer::state::{Ground, MaterialRef, ObjectRef, Selection, placing, rounded};

impl Editor {
    pub(super) fn select_object(&mut self, object: ObjectRef) {
        self.document.select(Some(Selection::Object(object)));
        self.layout.material = object.material(self.document.scene()).or(self.layout.material);
        self.layout.tab = Tab::Objects;
    }

    /// As large as suits the view.
    pub(super) fn add_shape(&mut self, shape: Shape) {
        let size = placing::round_size(self.navigator.camera().height_at_target() / 6.0);
        let mut object = Object { scale: Vec3::splat(size), ..Object::new(shape.model()) };
        self.bring_into_view(&mut object);
        if shape == Shape::Plane {
            // In the surface that it lies on, it would flicker.
            placing::shift(&mut object, Vec3::Y * size / 100.0, size / 1000.0);
        }
        self.append(object);
    }

    pub(super) fn add_floor(&mut self) {
        let camera = self.navigator.camera();
        self.append(placing::floor(self.posed(), camera.target.with_y(0.0), camera.height_at_target()));
        if !self.document.scene().render.shadows {
            self.notices.remark("For shadows on the floor, switch Shadows on in the Scene tab");
        }
    }

    pub(super) fn light_models(&mut self) {
        self.edit(|scene| {
            scene.objects.iter_mut().for_each(|it| it.model_lights = !it.model.lights.is_empty())
        });
    }

    /// A model in survey coordinates keeps them, where they fit the scene.
    pub(super) fn add_object(&mut self, mut object: Object) {
        let (scene, is_surveyed) = (self.document.scene(), object.model.origin != DVec3::ZERO);
        object.set_place(-scene.origin);
        let reach = |own: Bounds| 20.0 * own.radius().max(self.document.scale());
        let is_near =
            |own| self.document.bounds().is_some_and(|all| all.distance_to(Bounds::center(own)) < reach(own));
        let is_first = scene.objects.is_empty() && scene.lights.is_empty() && scene.swarms.is_empty();
        if is_surveyed && is_first {
            self.edit(|scene| {
                (scene.objects, scene.camera) = (vec![object], None);
                *scene = scene.near_origin().into_owned();
            });
            self.select_object(ObjectRef::Whole(0));
            self.settle();
            return self.navigator.go_home();
        } else if !(is_surveyed && object.loose_bounds().is_some_and(is_near)) {
            self.bring_into_view(&mut object);
        }
        // Models come in any unit.
        let height = self.navigator.camera().height_at_target();
        let is_in_sight = |it: &Bounds| {
            (0.03..0.6).contains(&(it.radius() / height)) && it.touches(&self.eye().planes()[..4])
        };
        let to_frame = object.loose_bounds().filter(|it| !is_in_sight(it));
        self.append(object);
        to_frame.into_iter().for_each(|bounds| self.navigator.frame(bounds, self.options.aspect()));
    }

    /// On the inspected point if that faces up; otherwise on the ground in the middle of the view, clear of what
    /// stands there.
    fn bring_into_view(&self, object: &mut Object) {
        let (scene, eye, camera) = (self.posed(), self.eye(), self.navigator.camera());
        let (middle, height) = (Ray::through(&eye, Vec2::splat(0.5)), camera.height_at_target());
        let inspected =
            self.probe.as_ref().map(|probe| &probe.reading.hit).filter(|it| it.surface.normal.y > 0.7);
        let is_ground =
            |index: usize| scene.objects[index].loose_bounds().is_some_and(|it| it.radius() > height / 3.0);
        let met = scene.cast(middle).filter(|hit| hit.surface.normal.y > 0.7 && is_ground(hit.piece.object));
        let point = inspected.or(met.as_ref()).map(|hit| hit.surface.position).unwrap_or_else(|| {
            camera.target.with_y(self.document.bounds().map_or(0.0, |bounds| bounds.min.y))
        });
        let tidy = |each: f32| rounded(each, height / 20.0);
        placing::stand_on(object, Vec3::new(tidy(point.x), point.y, tidy(point.z)));
        if inspected.is_none() {
            placing::step_aside(object, scene, eye.axes.x_axis);
        }
    }

    fn append(&mut self, object: Object) {
        if self.edit(|scene| scene.objects.push(object)).is_some() {
            self.probe = None;
            self.select_object(ObjectRef::Whole(self.document.scene().objects.len() - 1));
        }
    }

    pub(super) fn duplicate_object(&mut self, index: usize) {
        let mut copy = self.document.scene().objects[index].clone();
        placing::step_aside(&mut copy, self.document.scene(), self.eye().axes.x_axis);
        self.append(copy);
    }

    pub(super) fn set_down(&mut self) {
        let Some(index) = self.document.object().map(ObjectRef::index) else { return };
        let ground = Ground::level(self.document.scene(), self.document.bounds());
        let Some(rise) = placing::rise_to_rest(self.posed(), index, ground) else { return };
        let precision = self.posed().objects[index].loose_bounds().map_or(0.0, |it| it.radius() * 1e-4);
        self.edit(|scene| placing::shift(&mut scene.objects[index], Vec3::Y * rise, precision));
    }

    /// It starts as what it replaces looked. On the Objects tab, the selected object gets it.
    pub(super) fn add_material(&mut self) {
        let object = self.document.object().filter(|_| self.layout.tab == Tab::Objects);
        let like = object.map_or(self.layout.material, |it| it.material(self.document.scene()));
        let added = self.edit(|scene| {
            let added = MaterialRef::add(scene, like);
            object.iter().for_each(|object| added.give_to(scene, object.index()));
            added
        });
        self.layout.material = added.or(self.layout.material);
    }
}
