//! The Rust text of `render::shaders` and of `glsl`.

use std::collections::{BTreeMap, BTreeSet};

use super::Result;
use super::layouts::Layout;
use super::program::{Program, Variant};
use crate::glsl::reflect::{Constant, DRAW_SET, Kind, Resource};
use crate::glsl::shared::Value;
use crate::glsl::sources::Sources;

/// The block of `table.glsl`, which the frame graph fills.
const ADDRESSES: &str = "table_addresses";

pub fn module(programs: &[Program]) -> Result<String> {
    let variants = || programs.iter().flat_map(|program| &program.variants);
    let mut layouts = BTreeMap::<&str, Layout>::new();
    for layout in variants().flat_map(|variant| &variant.layouts) {
        let known = layouts.entry(&layout.name).or_insert_with(|| layout.clone());
        if known.fields != layout.fields {
            return Err(format!("two shaders lay out the structure {} differently", layout.name).into());
        }
        known.stride = known.stride.or(layout.stride);
    }
    let modules = programs.iter().map(program).collect::<Result<String>>()?;
    Ok(constants(programs)? + &join(layouts.values(), structure) + &modules)
}

pub fn built_in(programs: &[Program], sources: &Sources) -> Result<String> {
    Ok(format!(
        "static FILES: &[(&str, &str)] = &[\n{}];\npub(super) static CONSTANTS: &[(&str, u32, bool)] = &[{}];\n",
        join(&sources.0, |file| format!("{file:?},\n")),
        join(constants_by_id(programs)?, |(id, it)| format!("({:?}, {id}, {}),", it.name, it.is_bool)),
    ))
}

pub fn shared(values: &BTreeMap<String, Value>) -> String {
    join(values, shared_constant)
}

fn shared_constant((name, value): (&String, &Value)) -> String {
    let kind = match value {
        Value::Uint(_) => "u32",
        Value::Int(_) => "i32",
        Value::Float(_) => "f32",
    };
    format!("pub const {name}: {kind} = {value};\n")
}

fn join<T>(items: impl IntoIterator<Item = T>, text: impl Fn(T) -> String) -> String {
    items.into_iter().map(text).collect()
}

fn constants_by_id(programs: &[Program]) -> Result<BTreeMap<u32, &Constant>> {
    let mut by_id = BTreeMap::new();
    for constant in programs.iter().flat_map(|it| &it.variants).flat_map(|it| &it.constants) {
        let known = by_id.entry(constant.id).or_insert(constant);
        if known.name != constant.name {
            return Err(format!("{} and {} have one constant_id", known.name, constant.name).into());
        }
    }
    Ok(by_id)
}

fn constants(programs: &[Program]) -> Result<String> {
    let by_id = constants_by_id(programs)?;
    let fields = join(by_id.values(), |it| {
        format!("pub {}: {},", it.name.to_lowercase(), if it.is_bool { "bool" } else { "u32" })
    });
    let last = by_id.keys().last().copied().unwrap_or(0);
    let values = join(0..=last, |id| {
        by_id.get(&id).map_or("0,".into(), |it| format!("u32::from(it.{}),", it.name.to_lowercase()))
    });
    Ok(format!(
        "#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]\npub struct Constants {{ {fields} }}\n\
         impl From<Constants> for ConstantValues {{ fn from(it: Constants) -> Self {{ Self(vec![{values}]) }} }}\n"
    ))
}

fn structure(Layout { name, fields, stride }: &Layout) -> String {
    let check = |what: String, is: u32| {
        format!("const _: () = assert!({what} == {is}, \"GLSL pads {name}; reorder it or fill the gap\");\n")
    };
    format!(
        "#[repr(C)] #[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]\n\
         pub struct {name} {{ {} }}\n{}{}",
        join(fields, |(field, kind, _)| format!("pub {field}: {kind},")),
        join(fields, |(field, _, offset)| check(format!("std::mem::offset_of!({name}, {field})"), *offset)),
        join(stride, |stride| check(format!("size_of::<{name}>()"), *stride)),
    )
}

/// What a pass has to give for `variant`.
fn needs(variant: &Variant) -> BTreeSet<&Resource> {
    let all = variant.resources.iter().chain(&variant.addressed);
    all.filter(|it| it.set != DRAW_SET && it.name != ADDRESSES).collect()
}

fn needed_by_all<'a>(variants: impl Iterator<Item = &'a Variant>) -> BTreeSet<&'a Resource> {
    variants.map(needs).reduce(|a, b| &a & &b).unwrap_or_default()
}

/// A choice becomes an enumeration, and each of its cases holds the resources that only it needs.
fn program(program: &Program) -> Result<String> {
    let Program { name, choices, variants } = program;
    let common = needed_by_all(variants.iter());
    let own = |case: &String| &needed_by_all(variants.iter().filter(|it| it.macros.contains(case))) - &common;
    for variant in variants {
        let cases = choices.iter().flat_map(|(_, cases)| cases).filter(|it| variant.macros.contains(it));
        let given = cases.map(own).fold(common.clone(), |a, b| &a | &b);
        if let Some(missing) = needs(variant).difference(&given).next() {
            return Err(format!("{}: \"{}\" belongs to no one choice", variant.name, missing.name).into());
        }
    }

    let fields = |resources: &BTreeSet<&Resource>, visibility: &str| {
        join(resources, |it| format!("{visibility} {}: {},", it.name, binding(it).0))
    };
    let names = |resources: &BTreeSet<&Resource>| join(resources, |it| format!("{},", it.name));
    let list = |resources: &BTreeSet<&Resource>| {
        join(resources, |it| format!("({:?}, {}),", it.name, binding(it).1))
    };
    let enumerations = join(choices, |(choice, cases)| {
        let cases = join(cases, |case| format!("{} {{ {} }},", camel(case), fields(&own(case), "")));
        format!("#[derive(Clone, Copy)] pub enum {} {{ {cases} }}\n", camel(choice))
    });
    let matches = join(choices, |(choice, cases)| {
        let arms = join(cases, |case| {
            let (pattern, list) = (names(&own(case)), list(&own(case)));
            format!(
                "{}::{} {{ {pattern} }} => bound.choose({case:?}, vec![{list}]),\n",
                camel(choice),
                camel(case)
            )
        });
        format!("match {choice} {{ {arms} }}\n")
    });
    let push =
        variants.iter().find_map(|it| it.push_type.clone()).map_or("()".into(), |it| format!("super::{it}"));
    Ok(format!(
        "pub mod {name} {{\nuse super::prelude::*;\n{enumerations}\
         #[derive(Clone, Copy)] pub struct Bindings {{ {} {} }}\n\
         impl Program for Bindings {{\ntype Push = {push};\nfn bound(self) -> Bound {{\n\
         let Self {{ {} {} }} = self;\nlet mut bound = Bound::new(VARIANTS, vec![{}]);\n{matches}bound }} }}\n\
         static VARIANTS: &[Variant] = &[\n{}];\n{}}}\n",
        fields(&common, "pub"),
        join(choices, |(choice, _)| format!("pub {choice}: {},", camel(choice))),
        names(&common),
        join(choices, |(choice, _)| format!("{choice},")),
        list(&common),
        join(variants, variant),
        draw_set(&variants[0]),
    ))
}

/// The type of a resource's field, and the `Binding` that is made of it.
fn binding(Resource { name, kind, .. }: &Resource) -> (&'static str, String) {
    let field = match kind {
        Kind::Uniform => "UniformId",
        Kind::ReadBuffer | Kind::WriteBuffer | Kind::Table(_) => "BufferId",
        Kind::Image | Kind::StorageImage => "ImageId",
        Kind::Texture => "crate::graph::SampledImage",
        Kind::AccelerationStructure => "AccelerationStructureId",
    };
    (field, format!("Binding::new({}, {name})", slot_kind(kind)))
}

fn slot_kind(kind: &Kind) -> String {
    match kind {
        Kind::Table(element) => format!("SlotKind::Table(Element::{})", camel(element)),
        other => format!("SlotKind::{other:?}"),
    }
}

fn variant(variant: &Variant) -> String {
    let Variant { name, macros, workgroup_size, .. } = variant;
    let slots = |set| {
        join(variant.resources.iter().filter(|it| it.set == set), |it| {
            let kind = if it.name == ADDRESSES { "SlotKind::Addresses".into() } else { slot_kind(&it.kind) };
            format!("Slot {{ name: {:?}, kind: {kind} }},", it.name)
        })
    };
    let used: BTreeSet<_> = variant.constants.iter().filter(|it| it.is_used).map(|it| it.id).collect();
    format!(
        "Variant {{ name: {name:?}, macros: &{macros:?}, stages: &[{}], slots: &[{}], draw_slots: &[{}], \
         addressed: &[{}], constants: &{:?}, workgroup_size: {workgroup_size} }},\n",
        join(&variant.files, |file| format!("include_bytes!(concat!(env!(\"OUT_DIR\"), \"/{file}\")),")),
        slots(0),
        slots(DRAW_SET),
        join(&variant.addressed, |it| format!("{:?},", it.name)),
        Vec::from_iter(used),
    )
}

fn draw_set(variant: &Variant) -> String {
    let resources = || variant.resources.iter().filter(|it| it.set == DRAW_SET);
    if resources().next().is_none() {
        return String::new();
    }
    let kind =
        |it: &Resource| if it.kind == Kind::Uniform { "BufferSlice" } else { "(ImageRef, &'a Sampler)" };
    format!(
        "pub struct DrawSet<'a> {{ {} }}\nimpl DrawSet<'_> {{\n\
         pub fn write(self, frame: &mut Frame, name: &str) -> Result<DescriptorSet> {{\n\
         frame.descriptor_set(name, VARIANTS[0].draw_slots, &[{}]) }} }}\n",
        join(resources(), |it| format!("pub {}: {},", it.name, kind(it))),
        join(resources(), |it| match it.kind {
            Kind::Uniform => format!("Descriptor::Buffer(self.{}),", it.name),
            _ => format!("Descriptor::Texture(self.{0}.0, self.{0}.1),", it.name),
        }),
    )
}

fn camel(name: &str) -> String {
    join(name.split('_'), |word| word[..1].to_uppercase() + &word[1..].to_lowercase())
}
