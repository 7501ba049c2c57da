//! What the viewer calls objects, which have no names of their own.

use crate::scene::{ModelSource, Scene, Shape};

pub fn object_name(scene: &Scene, index: usize) -> String {
    let shape = match scene.objects.get(index).map(|object| &object.model.source) {
        None => return String::new(),
        Some(ModelSource::File { path, .. }) => {
            return path.file_name().unwrap_or_default().to_string_lossy().into();
        }
        Some(ModelSource::Shape(Shape::Cube)) => "Cube",
        Some(ModelSource::Shape(Shape::Plane)) => "Plane",
        Some(ModelSource::Shape(Shape::Sphere)) => "Sphere",
        Some(ModelSource::Memory) => "Mesh",
    };
    format!("{shape} {}", index + 1)
}
