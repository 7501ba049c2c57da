//! Finds the visible surfaces before any light is evaluated.

use ash::vk::Format;
use glam::Vec4;

use super::drawing::{Drawing, Geometry, ShadingWork};
use crate::graph::{Graph, ImageId};
use crate::render::Msaa;
use crate::render::common::{Band, Tracing};
use crate::render::shaders::depth_prepass::{Bindings, Notes};
use crate::render::shaders::{Constants, place_origins};
use crate::vulkan::{Blend, Clear, DepthTest};

/// What the depth pre-pass noted; see `surface_record.glsl`.
#[derive(Clone, Copy)]
pub(in crate::render) struct Surfaces {
    pub opaque: ImageId,
    pub transparent: Option<ImageId>,
}

#[derive(Clone, Copy)]
pub(in crate::render) struct Prepass {
    pub surfaces: Surfaces,
    /// See `in_view.glsl`. It is true only with shadows.
    pub center_depths: ImageId,
    /// If shafts will be traced.
    pub ray_starts: Option<RayStarts>,
}

/// Where each sample's shadow rays start; see `start_record.glsl`.
#[derive(Clone, Copy)]
pub(in crate::render) struct RayStarts {
    pub ray_origins: ImageId,
    pub ray_facets: ImageId,
}

pub(in crate::render) fn depth_prepass<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    geometry: Geometry<'a>,
    tracing: Tracing,
) -> Prepass {
    let Band { setup, frame, .. } = *band;
    let mut image =
        |name, format| graph.image(name, setup.band_image(format), Some(Clear::Color(Vec4::ZERO)));
    let opaque = image("opaque surfaces", Format::R32G32_SFLOAT);
    let starts = (tracing == Tracing::Shafts).then(|| {
        ["shadow ray origins", "shadow ray facets"].map(|name| image(name, Format::R32G32B32A32_SFLOAT))
    });
    let transparent =
        geometry.plan.has_transparent().then(|| image("transparent surfaces", Format::R16G16_SFLOAT));

    let (notes, for_shadows) = match (tracing, setup.options.msaa) {
        (Tracing::Shafts, Msaa::Off) => (Notes::RayOrigins {}, starts.into_iter().flatten().collect()),
        (Tracing::None, _) | (_, Msaa::Off) => (Notes::SurfacesOnly {}, vec![]),
        _ => (Notes::CenterDepths {}, vec![image("centre depths", Format::R32_SFLOAT)]),
    };
    let constants = Constants { snaps_coarsely: setup.device.snaps_coarsely(), ..Constants::default() };
    let drawing = Drawing {
        name: "depth pre-pass",
        is_transparent: false,
        colors: &[&[opaque], &for_shadows[..]].concat(),
        depth: DepthTest::Nearest,
        blend: Blend::Replace,
        constants: Constants { has_shadows: !for_shadows.is_empty(), ..constants },
        shading: ShadingWork::unlit(band),
    };
    drawing.add(graph, band, geometry, Bindings { frame, notes });
    let has_msaa = setup.options.msaa != Msaa::Off;
    let center_depths = for_shadows.first().copied().filter(|_| has_msaa).unwrap_or(opaque);
    if let Some(starts) = starts.filter(|_| has_msaa) {
        // With MSAA an origin depends on which of its fragment's samples are hidden, which is known only now.
        let (name, colors) = ("shadows: place origins", starts.as_slice());
        let drawing = Drawing { name, colors, depth: DepthTest::Equal, ..drawing };
        drawing.add(graph, band, geometry, place_origins::Bindings { frame, center_depths });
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
        drawing.add(graph, band, geometry, Bindings { frame, notes: Notes::SurfacesOnly {} });
    }
    let ray_starts = starts.map(|[ray_origins, ray_facets]| RayStarts { ray_origins, ray_facets });
    Prepass { surfaces: Surfaces { opaque, transparent }, center_depths, ray_starts }
}
