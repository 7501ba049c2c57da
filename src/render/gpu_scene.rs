//! The device's copy of a scene's meshes and textures. It follows the scene from frame to frame,
//! uploading what is new and dropping what has gone.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use ash::vk::{self, SamplerAddressMode};
use glam::UVec2;

use super::Overlay;
use super::draw_list::{DrawCall, DrawList};
use super::layout::MaterialUniforms;
use crate::graph::PassContext;
use crate::scene::{ColorSpace, Filter, Material, Mesh, Sampling, Scene, Texture, Wrap};
use crate::vulkan::{
    Buffer, Descriptor, DescriptorSet, Frame, GraphicsPipeline, Image, ImageDesc, ImageRef, Result, Sampler,
    SamplerDesc,
};

#[derive(Default)]
pub(super) struct GpuScene {
    /// The version of the draw list that `instances` and `meshes` are for.
    version: u64,
    instances: Option<Buffer>,
    /// By address. Holding the `Arc` keeps the address from being given to another mesh.
    meshes: HashMap<usize, (Arc<Mesh>, GpuMesh)>,
    textures: HashMap<(usize, Encoding), GpuTexture>,
    /// Fills the bindings of the maps that a material does not have.
    placeholder: Option<Image>,
    samplers: HashMap<SamplerDesc, Sampler>,
    /// This frame's, for the materials in view.
    material_sets: HashMap<usize, DescriptorSet>,
    pub overlay_sets: HashMap<egui::TextureId, DescriptorSet>,
    /// What the user should be told.
    pub warnings: Vec<String>,
}

struct GpuMesh {
    vertices: Buffer,
    indices: Buffer,
}

struct GpuTexture {
    _source: Arc<Texture>,
    image: Image,
    is_used: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Encoding {
    Srgb,
    AsStored,
    /// As stored, and only ever drawn at its own size.
    Overlay,
}

impl GpuScene {
    pub fn update_geometry(&mut self, frame: &mut Frame, list: &DrawList) -> Result<()> {
        if self.version == list.version {
            return Ok(());
        }
        let mut earlier = std::mem::take(&mut self.meshes);
        for mesh in list.draws.iter().map(|draw| &draw.mesh) {
            let Entry::Vacant(entry) = self.meshes.entry(Arc::as_ptr(mesh).addr()) else { continue };
            let kept = earlier.remove(entry.key());
            entry.insert(kept.map_or_else(|| Ok((mesh.clone(), upload_mesh(frame, mesh)?)), Ok)?);
        }
        let instances = bytemuck::cast_slice(&list.instances);
        self.instances = (!instances.is_empty())
            .then(|| frame.upload_geometry("instance transforms", instances))
            .transpose()?;
        self.version = list.version;
        Ok(())
    }

    /// Makes the textures of all `materials` resident, and this frame's descriptor sets for those of `calls`.
    pub fn update_materials<'a>(
        &mut self,
        frame: &mut Frame,
        materials: &[Material],
        scene: &Scene,
        calls: impl Iterator<Item = &'a DrawCall<'a>>,
    ) -> Result<()> {
        let color =
            if scene.render.color_space == ColorSpace::Linear { Encoding::Srgb } else { Encoding::AsStored };
        let placeholder = match &self.placeholder {
            Some(image) => image,
            None => self.placeholder.insert(frame.upload_texture(
                "no texture",
                ImageDesc::new(UVec2::ONE, vk::Format::R8G8B8A8_UNORM),
                &[255; 4],
            )?),
        }
        .as_ref();

        let mut maps = Vec::new();
        for material in materials {
            for (map, encoding) in
                material.maps().into_iter().zip([color, color, color, Encoding::AsStored, Encoding::AsStored])
            {
                let image = map.map_or(Ok(placeholder), |map| self.texture(frame, &map.texture, encoding))?;
                maps.push((image, self.sampler(frame, map.map(|map| map.sampling).unwrap_or_default())?));
            }
        }
        self.material_sets.clear();
        for index in calls.map(|call| call.draw.material) {
            let Entry::Vacant(entry) = self.material_sets.entry(index) else { continue };
            let uniforms =
                frame.stage(bytemuck::bytes_of(&MaterialUniforms::new(&materials[index], scene)))?;
            let textures = maps[5 * index..][..5]
                .iter()
                .map(|(image, sampler)| Descriptor::Texture(*image, &self.samplers[sampler]));
            let bindings: Vec<_> =
                (0..).zip([Descriptor::Uniform(uniforms)].into_iter().chain(textures)).collect();
            entry.insert(frame.descriptor_set(&format!("material {}", materials[index].name), &bindings)?);
        }
        Ok(())
    }

    pub fn update_overlay(&mut self, frame: &mut Frame, overlay: Option<&Overlay>) -> Result<()> {
        self.overlay_sets.clear();
        for (id, texture) in overlay.iter().flat_map(|overlay| &overlay.textures) {
            let image = self.texture(frame, texture, Encoding::Overlay)?;
            let desc = SamplerDesc {
                magnify: vk::Filter::LINEAR,
                wrap: [SamplerAddressMode::CLAMP_TO_EDGE; 2],
                anisotropic: false,
            };
            self.make_sampler(frame, desc)?;
            let set = frame
                .descriptor_set(&texture.name, &[(0, Descriptor::Texture(image, &self.samplers[&desc]))])?;
            self.overlay_sets.insert(*id, set);
        }
        Ok(())
    }

    /// Drops the textures that nothing has asked for since the last call.
    pub fn drop_unused_textures(&mut self) {
        self.textures.retain(|_, texture| std::mem::take(&mut texture.is_used));
    }

    fn texture(&mut self, frame: &mut Frame, texture: &Arc<Texture>, encoding: Encoding) -> Result<ImageRef> {
        let resident = match self.textures.entry((Arc::as_ptr(texture).addr(), encoding)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let image = upload_texture(frame, texture, encoding, &mut self.warnings)?;
                entry.insert(GpuTexture { _source: texture.clone(), image, is_used: true })
            }
        };
        resident.is_used = true;
        Ok(resident.image.as_ref())
    }

    fn sampler(&mut self, frame: &Frame, sampling: Sampling) -> Result<SamplerDesc> {
        let wrap = sampling.wrap.map(|wrap| match wrap {
            Wrap::Repeat => SamplerAddressMode::REPEAT,
            Wrap::Mirror => SamplerAddressMode::MIRRORED_REPEAT,
            Wrap::Clamp => SamplerAddressMode::CLAMP_TO_EDGE,
        });
        let is_smooth = sampling.filter == Filter::Linear;
        let desc = SamplerDesc {
            magnify: if is_smooth { vk::Filter::LINEAR } else { vk::Filter::NEAREST },
            wrap,
            anisotropic: is_smooth,
        };
        self.make_sampler(frame, desc)?;
        Ok(desc)
    }

    fn make_sampler(&mut self, frame: &Frame, desc: SamplerDesc) -> Result<()> {
        if let Entry::Vacant(entry) = self.samplers.entry(desc) {
            entry.insert(Sampler::new(frame.device(), desc)?);
        }
        Ok(())
    }

    /// Records `calls`, each with the pipeline that `pipeline_for` gives, and `push` as its push constants.
    pub fn draw(
        &self,
        pass: &mut PassContext,
        calls: &[DrawCall],
        push: &impl bytemuck::Pod,
        pipeline_for: impl Fn(&DrawCall) -> GraphicsPipeline,
    ) -> Result<()> {
        let Some(instances) = &self.instances else { return Ok(()) };
        pass.bind_vertices(1, instances.whole());
        for alike in calls
            .chunk_by(|a, b| a.draw.material == b.draw.material && Arc::ptr_eq(&a.draw.mesh, &b.draw.mesh))
        {
            let (_, mesh) = &self.meshes[&Arc::as_ptr(&alike[0].draw.mesh).addr()];
            pass.bind(&pipeline_for(&alike[0]), Some(self.material_sets[&alike[0].draw.material]))?;
            pass.push(push);
            pass.bind_vertices(0, mesh.vertices.whole());
            for call in alike {
                pass.cull(call.culled_faces, call.draw.front_face());
                pass.draw_indexed(mesh.indices.whole(), call.instances.clone());
            }
        }
        Ok(())
    }
}

fn upload_mesh(frame: &mut Frame, mesh: &Mesh) -> Result<GpuMesh> {
    Ok(GpuMesh {
        vertices: frame
            .upload_geometry(&format!("{} vertices", mesh.name), bytemuck::cast_slice(&mesh.vertices))?,
        indices: frame
            .upload_geometry(&format!("{} indices", mesh.name), bytemuck::cast_slice(&mesh.triangles))?,
    })
}

fn upload_texture(
    frame: &mut Frame,
    texture: &Texture,
    encoding: Encoding,
    warnings: &mut Vec<String>,
) -> Result<Image> {
    let stored = UVec2::from(texture.pixels.dimensions());
    let size = stored.min(UVec2::splat(frame.device().limits().max_image_dimension2_d));
    let smaller = (size != stored).then(|| {
        warnings.push(format!(
            "{} is {}x{}, more than the device allows; it is scaled down to {}x{}",
            texture.name, stored.x, stored.y, size.x, size.y
        ));
        image::imageops::thumbnail(&texture.pixels, size.x, size.y)
    });
    let format =
        if encoding == Encoding::Srgb { vk::Format::R8G8B8A8_SRGB } else { vk::Format::R8G8B8A8_UNORM };
    let mip_levels = if encoding == Encoding::Overlay { 1 } else { size.max_element().ilog2() + 1 };
    frame.upload_texture(
        &texture.name,
        ImageDesc { mip_levels, ..ImageDesc::new(size, format) },
        smaller.as_ref().unwrap_or(&texture.pixels),
    )
}
