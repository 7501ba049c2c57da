//! Finds the visible surfaces before any light is evaluated.

use ash::vk::Format;
use glam::Vec4;

use super::draws::Drawing;
use crate::graph::ImageId;
use crate::render::Msaa;
use crate::render::input::Tracing;
use crate::render::lights::Surfaces;
use crate::render::shaders::depth_prepass::{Bindings, Notes};
use crate::render::shaders::{Constants, place_origins};
use crate::render::shared::{FrameGraph, Shared, band_image};
use crate::vulkan::{Blend, Clear, DepthTest, Work};

pub(in crate::render) struct Prepass {
    pub surfaces: Surfaces,
    /// See `in_view.glsl`. It is true only with shadows.
    pub center_depths: ImageId,
    /// Where each sample's shadow rays start, if shafts will be traced.
    pub ray_origins: Option<ImageId>,
}

pub(in crate::render) fn depth_prepass<'a>(graph: &mut FrameGraph<'a>, shared: &Shared<'a>) -> Prepass {
    let (input, frame) = (shared.input, shared.frame);
    let mut image =
        |name, format| graph.image(name, band_image(input, format), Some(Clear::Color(Vec4::ZERO)));
    let opaque = image("opaque surfaces", Format::R32G32_SFLOAT);
    let origins =
        (input.tracing == Tracing::Shafts).then(|| image("shadow ray origins", Format::R32G32B32A32_SFLOAT));
    let transparent = input.has_transparent().then(|| image("transparent surfaces", Format::R16G16_SFLOAT));

    let (notes, second) = match (input.tracing, input.options.msaa) {
        (Tracing::Shafts, Msaa::Off) => (Notes::RayOrigins {}, origins),
        (Tracing::None, _) | (_, Msaa::Off) => (Notes::SurfacesOnly {}, None),
        _ => (Notes::CenterDepths {}, Some(image("centre depths", Format::R32_SFLOAT))),
    };
    let constants = Constants { snaps_coarsely: input.device.snaps_coarsely(), ..Constants::default() };
    let drawing = Drawing {
        name: "depth pre-pass",
        is_transparent: false,
        colors: &Vec::from_iter([opaque].into_iter().chain(second)),
        depth: DepthTest::Nearest,
        blend: Blend::Replace,
        constants: Constants { has_shadows: second.is_some(), ..constants },
        shading: Work(shared.band.size.element_product().into()),
    };
    drawing.add(graph, shared, Bindings { frame, notes });
    let center_depths = second.filter(|_| input.options.msaa != Msaa::Off).unwrap_or(opaque);
    if origins.is_some() && origins != second {
        // With MSAA an origin depends on which of its fragment's samples are hidden, which is known only now.
        let (name, colors) = ("shadows: place origins", origins.as_slice());
        let drawing = Drawing { name, colors, depth: DepthTest::Equal, ..drawing };
        drawing.add(graph, shared, place_origins::Bindings { frame, center_depths });
    }
    if transparent.is_some() {
        let drawing = Drawing {
            name: "transparent depths",
            is_transparent: true,
            colors: transparent.as_slice(),
            depth: DepthTest::Visible,
            blend: Blend::Max,
            constants,
            ..drawing
        };
        drawing.add(graph, shared, Bindings { frame, notes: Notes::SurfacesOnly {} });
    }
    Prepass { surfaces: Surfaces { opaque, transparent }, center_depths, ray_origins: origins }
}
