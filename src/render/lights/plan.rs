//! What a frame decides about its lights: how pixels find them, in what tiles, and within what budget.

use super::set::LightSet;
use super::tiles::Tiles;
use crate::render::budget::{Budget, Demand, LightLoad, Load, Sizes};
use crate::render::common::{Setup, Tracing};
use crate::render::geometry::GeometryPlan;
use crate::render::rays::RayPlan;
use crate::render::shaders::{Constants, FAN_OUT, FrameUniforms};
use crate::render::{Culling, View};

/// With no more lights than this, shading a hidden surface costs less than drawing everything twice.
const MOST_WITHOUT_PREPASS: u32 = 8;

pub(in crate::render) struct LightPlan {
    pub set: LightSet,
    pub tiles: Tiles,
    pub lightcut_tiles: Tiles,
    pub has_prepass: bool,
    pub load: Load,
    pub budget: Budget,
    /// Of the lit view's shadows.
    method: Tracing,
    traces_hits: bool,
}

impl LightPlan {
    pub fn new(
        setup: &Setup,
        set: LightSet,
        geometry: &GeometryPlan,
        rays: &RayPlan,
        demand: &Demand,
    ) -> Self {
        let (band, method) = (setup.bands[0].size, rays.method);
        let tiles = Tiles::finest(band, &set, geometry.has_transparent(), method == Tracing::Shafts);
        let lightcut_tiles = tiles.for_lightcuts(groups_cast_shadows(&set, method));
        let is_costly = set.needs_clusters()
            || set.unculled_on_or_off > MOST_WITHOUT_PREPASS
            || rays.tracing != Tracing::None;
        // A GPU shades up to eight blocks of a sample at once, and is busy if one of them is.
        let shaded_share =
            (setup.request.sample.share() * if setup.device.is_gpu { 8.0 } else { 1.0 }).min(1.0);
        let load = Load {
            lights: LightLoad {
                tiles: tiles.count.element_product(),
                lightcut_tiles: lightcut_tiles.count.element_product(),
                everywhere: set.directional.count + set.unculled().count,
                leaves: set.culled().count.div_ceil(FAN_OUT),
                grouped: if set.has_groups { set.unbounded.count } else { 0 },
                tracing: rays.tracing,
                sizes: match setup.options.culling {
                    _ if !set.features.sizes => Sizes::None,
                    Culling::None if method != Tracing::Shafts && setup.options.view != View::Traced => {
                        Sizes::Sampled
                    }
                    _ => Sizes::Integrated,
                },
            },
            pixels: f64::from(band.element_product()) * shaded_share,
            transparent_cover: geometry.largest_transparent_cover().into(),
        };
        let has_prepass = is_costly && setup.options.view != View::Normals && rays.hits == Tracing::None;
        let budget = Budget::new(demand, &load, &setup.device);
        Self {
            set,
            tiles,
            lightcut_tiles,
            has_prepass,
            load,
            budget,
            method,
            traces_hits: rays.hits != Tracing::None,
        }
    }

    /// Whether lists, lightcuts or rays could need more than the budget.
    pub fn may_overflow(&self) -> bool {
        self.set.needs_clusters() || self.load.lights.tracing != Tracing::None || self.traces_hits
    }

    pub fn specialise(&self, constants: Constants) -> Constants {
        let Self { set, method, .. } = self;
        Constants {
            has_unculled_lights: set.has_unculled,
            has_headlamp: set.headlamp.is_some(),
            has_light_lists: set.has_lists,
            has_lightcuts: set.has_groups,
            groups_cast_shadows: groups_cast_shadows(set, *method),
            shares_far_lights: set.has_groups && *method == Tracing::None && !set.features.sizes,
            samples_sizes: self.load.lights.sizes == Sizes::Sampled,
            splits_edges: *method != Tracing::Shafts,
            packet_side: self.tiles.size,
            ..set.features.specialise(set.on_or_off, constants)
        }
    }

    pub fn fill_in(&self, frame: FrameUniforms) -> FrameUniforms {
        let Self { set, tiles, .. } = self;
        FrameUniforms {
            headlamp_color: set.headlamp.unwrap_or_default().color.into(),
            headlamp_cone: set.headlamp.unwrap_or_default().cone,
            tile_size: tiles.size,
            tiles: tiles.count,
            directional_count: set.directional.count,
            unculled_first: set.unculled().first,
            unculled_count: set.unculled().count,
            ..frame
        }
    }
}

fn groups_cast_shadows(set: &LightSet, method: Tracing) -> bool {
    set.has_groups && set.features.unbounded_cast_shadows && method != Tracing::None
}
