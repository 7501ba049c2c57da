//! What rays meet: the scene's draws, whether in view or not. Shadow rays pass those that let light through.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::hit_flags::HitFlags;
use crate::render::geometry::{Draw, DrawList};
use crate::scene::{AlphaMode, Bounds, Bvh, FinishMaps, Material, Mesh, TextureMap, Topology};

#[derive(Default)]
pub(in crate::render) struct Casters {
    made_from: (u64, Vec<Solidity>, Vec<(Solidity, HitFlags)>),
    /// Each changes whenever what it is named after does, so that moving an object rebuilds no mesh's BVH.
    pub version: u64,
    pub meshes_version: u64,
    pub alpha_masks_version: u64,
    pub meshes: Vec<CasterMesh>,
    pub alpha_masks: Vec<AlphaMask>,
    /// For shadow rays.
    pub runs: Vec<CasterRun>,
    /// For closest hits, which have a TLAS of their own over the same meshes.
    pub hit_runs: Vec<CasterRun>,
}

/// The rays that a frame may trace.
#[derive(Clone, Copy)]
pub(in crate::render) struct RayKinds {
    pub shadows: bool,
    pub hits: bool,
}

/// What has a BVH of its own.
pub(in crate::render) struct CasterMesh {
    pub mesh: Arc<Mesh>,
    /// If it is deformed, where it starts among the deformed vertices. The device then fits its BVH to those.
    pub first_vertex: Option<u32>,
    pub bounds: Bounds,
}

impl CasterMesh {
    /// What tells it from others, for as long as it is held.
    pub fn key(&self) -> (usize, Option<u32>) {
        (Arc::as_ptr(&self.mesh).addr(), self.first_vertex)
    }

    pub fn bvh(&self) -> &Bvh {
        if self.first_vertex.is_some() { self.mesh.refittable_bvh() } else { self.mesh.bvh() }
    }

    /// The length of that in the table of `bvh.glsl`, where a leaf has two nodes and its corners.
    pub fn texels(&self) -> u64 {
        let leaves =
            if self.first_vertex.is_some() { self.mesh.triangles.len() } else { self.mesh.leaf_count() };
        Casters::TEXELS_PER_LEAF * leaves as u64
    }
}

/// Instances of one mesh with one material.
pub(in crate::render) struct CasterRun {
    /// Its place in `meshes`.
    pub mesh: usize,
    /// Of the draw list.
    pub instances: Range<u32>,
    /// Its place in `alpha_masks`, unless it is solid all over.
    pub alpha_mask: Option<usize>,
    /// Only among `hit_runs`.
    pub hit_flags: Option<HitFlags>,
}

/// A mesh that is solid where the product of its own alpha and that of its maps is at least `least_alpha`.
#[derive(Clone)]
pub(in crate::render) struct AlphaMask {
    pub mesh: Arc<Mesh>,
    pub least_alpha: f32,
    pub maps: [Option<(TextureMap, Solid)>; 2],
}

/// Where a map says that its surface is solid.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Solid {
    ByAlpha,
    WithoutTransmission,
    WhereMetal,
}

impl Solid {
    pub fn alpha_of(self, &[red, _, blue, alpha]: &[u8; 4]) -> u8 {
        match self {
            Self::ByAlpha => alpha,
            Self::WithoutTransmission => u8::from(red == 0) * u8::MAX,
            Self::WhereMetal => u8::from(blue == u8::MAX) * u8::MAX,
        }
    }
}

#[derive(Clone, PartialEq)]
enum Solidity {
    Nowhere,
    Everywhere,
    From(f32, Box<[Option<(TextureMap, Solid)>; 2]>),
}

impl Solidity {
    fn of(material: &Material) -> Self {
        let least = match material.alpha_mode {
            _ if !material.can_block() => return Self::Nowhere,
            AlphaMode::Ignored => 0.0,
            AlphaMode::Cutout(cutoff) => cutoff,
            AlphaMode::Blend => Material::SOLID,
        };
        let by_alpha =
            |map: &Option<TextureMap>| Some((map.clone()?, Solid::ByAlpha)).filter(|_| least > 0.0);
        let mut maps = [by_alpha(&material.texture), by_alpha(&material.opacity_texture)];
        if material.is_glass() {
            let FinishMaps { transmission, metallic, .. } = material.finish.maps.clone();
            let metallic = metallic.filter(|_| material.metallic == 1.0).map(|it| (it, Solid::WhereMetal));
            let all = maps
                .into_iter()
                .flatten()
                .take(1)
                .chain(transmission.map(|it| (it, Solid::WithoutTransmission)));
            let mut all = all.chain(metallic);
            maps = [all.next(), all.next()];
        }
        match least {
            ..=0.0 if material.is_glass() => Self::From(AlphaMask::BY_EITHER_MAP, Box::new(maps)),
            ..=0.0 => Self::Everywhere,
            _ => Self::From(least / material.opacity, Box::new(maps)),
        }
    }

    /// A closest hit finds all that is drawn, however faintly.
    fn for_hits(material: &Material) -> Self {
        let by_alpha = |map: &Option<TextureMap>| Some((map.clone()?, Solid::ByAlpha));
        match material.alpha_mode {
            AlphaMode::Cutout(cutoff) if material.opacity < cutoff => Self::Nowhere,
            AlphaMode::Cutout(cutoff) if cutoff > 0.0 => {
                let maps = [&material.texture, &material.opacity_texture].map(by_alpha);
                Self::From(cutoff / material.opacity, Box::new(maps))
            }
            _ => Self::Everywhere,
        }
    }
}

impl AlphaMask {
    /// In place of a least alpha: glass that ignores alpha is solid where either map says so.
    pub const BY_EITHER_MAP: f32 = 0.0;

    /// Where number `index` is in the table of `alpha_masks.glsl`. It is never 0, which stands for solid.
    pub fn place_in_table(index: usize) -> u32 {
        1 + 3 * index as u32
    }
}

impl Casters {
    /// Two nodes and its corners; see `bvh_table.rs`.
    pub const TEXELS_PER_LEAF: u64 = 7;

    /// The length of all meshes' BVHs in the table of `bvh.glsl`.
    pub fn mesh_texels(&self) -> u64 {
        self.meshes.iter().map(CasterMesh::texels).sum()
    }

    pub fn update(&mut self, list: &DrawList, materials: &[Material], kinds: RayKinds) {
        let for_shadows = Vec::from_iter(materials.iter().filter(|_| kinds.shadows).map(Solidity::of));
        let for_hits =
            materials.iter().filter(|_| kinds.hits).map(|it| (Solidity::for_hits(it), HitFlags::of(it)));
        let made_from = (list.version, for_shadows, Vec::from_iter(for_hits));
        if made_from == self.made_from {
            return;
        }
        let (mut meshes, mut alpha_masks) = (Vec::new(), Vec::new());
        let (mut mesh_places, mut alpha_mask_places) = (HashMap::new(), HashMap::new());
        let (_, for_shadows, for_hits) = &made_from;
        let mut run_of = |draw: &Draw, solidity: &Solidity, hit_flags| {
            let address = Arc::as_ptr(&draw.mesh);
            let alpha_mask = match solidity {
                Solidity::Nowhere => return None,
                Solidity::From(least_alpha, maps)
                    if draw.mesh.has_colors || maps.iter().any(Option::is_some) =>
                {
                    let key = (address, draw.material, for_shadows.get(draw.material) == Some(solidity));
                    Some(*alpha_mask_places.entry(key).or_insert_with(|| {
                        alpha_masks.push(AlphaMask {
                            mesh: draw.mesh.clone(),
                            least_alpha: *least_alpha,
                            maps: (**maps).clone(),
                        });
                        alpha_masks.len() - 1
                    }))
                }
                _ => None,
            };
            let mesh = *mesh_places.entry((address, draw.skinned)).or_insert_with(|| {
                let first_vertex = draw.skinned.map(|it| list.skinned[it].first_vertex);
                meshes.push(CasterMesh { mesh: draw.mesh.clone(), first_vertex, bounds: draw.mesh_bounds });
                meshes.len() - 1
            });
            Some(CasterRun { mesh, instances: draw.instances.clone(), alpha_mask, hit_flags })
        };
        let casting = list.draws.iter().filter(|draw| draw.casts_shadows);
        let runs = casting.filter_map(|draw| run_of(draw, for_shadows.get(draw.material)?, None)).collect();
        let surfaces = list.draws.iter().filter(|draw| draw.mesh.topology == Topology::Triangles);
        let hit_runs = Vec::from_iter(surfaces.filter_map(|draw| {
            let (solidity, flags) = for_hits.get(draw.material)?;
            run_of(draw, solidity, Some(HitFlags { is_mirrored: draw.is_mirrored, ..*flags }))
        }));
        let same_meshes = meshes.iter().map(CasterMesh::key).eq(self.meshes.iter().map(CasterMesh::key));
        *self = Self {
            version: self.version + 1,
            meshes_version: self.meshes_version + u64::from(!same_meshes),
            alpha_masks_version: self.alpha_masks_version + u64::from(alpha_masks != self.alpha_masks),
            made_from,
            meshes,
            alpha_masks,
            runs,
            hit_runs,
        };
    }
}

impl PartialEq for AlphaMask {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.mesh, &other.mesh)
            && (self.least_alpha, &self.maps) == (other.least_alpha, &other.maps)
    }
}
