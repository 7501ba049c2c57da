//! What the `Bindings` structures that `build.rs` writes are turned into.

use super::{AccelerationStructureId, BufferId, ImageId, SampledImage, UniformId};
use crate::vulkan::{SlotKind, Variant};

/// A shader with a resource for everything that it names.
pub(crate) trait Program {
    type Push: bytemuck::Pod;

    fn bound(self) -> Bound;
}

#[derive(Clone, Debug)]
pub(crate) struct Bound {
    variants: &'static [Variant],
    macros: Vec<&'static str>,
    pub(super) bindings: Vec<(&'static str, Binding)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub(super) kind: SlotKind,
    pub(super) handle: Handle,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Handle {
    Uniform(UniformId),
    Buffer(BufferId),
    Image(ImageId),
    Sampled(SampledImage),
    AccelerationStructure(AccelerationStructureId),
}

macro_rules! handles {
    ($($id:ident => $case:ident),*) => {$(
        impl From<$id> for Handle {
            fn from(id: $id) -> Self {
                Self::$case(id)
            }
        }
    )*};
}

handles!(
    UniformId => Uniform,
    BufferId => Buffer,
    ImageId => Image,
    SampledImage => Sampled,
    AccelerationStructureId => AccelerationStructure
);

impl Binding {
    pub fn new(kind: SlotKind, handle: impl Into<Handle>) -> Self {
        Self { kind, handle: handle.into() }
    }
}

impl Bound {
    pub fn new(variants: &'static [Variant], bindings: Vec<(&'static str, Binding)>) -> Self {
        Self { variants, macros: Vec::new(), bindings }
    }

    /// Takes one case of a choice, with the resources that it needs.
    pub fn choose(&mut self, case: &'static str, bindings: Vec<(&'static str, Binding)>) {
        self.macros.push(case);
        self.bindings.extend(bindings);
    }

    pub(super) fn variant(&self, is_multisampled: bool, uses_addresses: bool) -> &'static Variant {
        let picked = [("MULTISAMPLED", is_multisampled), ("ADDRESSES", uses_addresses)];
        let picked = picked.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| name);
        let macros: Vec<_> = self.macros.iter().chain(picked).copied().collect();
        let found = self.variants.iter().find(|variant| variant.macros == macros);
        found.unwrap_or_else(|| unreachable!("{:?} has no variant for {macros:?}", self.variants))
    }

    pub(super) fn get(&self, name: &str) -> Binding {
        let found = self.bindings.iter().find(|(each, _)| *each == name);
        found.expect("build.rs gives a field to all that a variant names").1
    }
}
