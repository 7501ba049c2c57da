//! Whether a user's shader fits where a built-in one does. A driver may crash on one that does not.

use std::collections::BTreeMap;

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{Capability, Decoration, Op, StorageClass, Word};

use super::reflect::{Kind, Resource, Stage, resources_of};

/// Those that need no feature to be turned on.
const PLAIN_CAPABILITIES: &[Capability] = &[
    Capability::Shader,
    Capability::SampledBuffer,
    Capability::ImageQuery,
    Capability::DerivativeControl,
    Capability::StorageImageExtendedFormats,
    Capability::GroupNonUniform,
    Capability::GroupNonUniformVote,
    Capability::GroupNonUniformArithmetic,
    Capability::GroupNonUniformBallot,
    Capability::GroupNonUniformShuffle,
    Capability::GroupNonUniformShuffleRelative,
    Capability::GroupNonUniformQuad,
];

pub struct Misfit {
    /// A word of the line at fault.
    pub word: String,
    pub cause: String,
}

type Check = Result<(), Misfit>;

/// What lies where: each path, such as `frame.exposure`, with its type and its offset.
type Fields = Vec<(String, String)>;

/// By location and component, each variable's name and type.
type Locations = BTreeMap<(u32, u32), (String, String)>;

fn misfit(word: &str, cause: String) -> Check {
    Err(Misfit { word: word.into(), cause })
}

/// `own` may use less than `built_in`, but nothing else and nothing differently. The vertex shader is first.
pub fn check(own: &[Stage], built_in: &[Stage]) -> Check {
    let allowed: Vec<_> =
        built_in.iter().flat_map(capabilities).chain(PLAIN_CAPABILITIES.iter().copied()).collect();
    if let Some(it) = own.iter().flat_map(capabilities).find(|it| !allowed.contains(it)) {
        return misfit("", format!("this needs the capability {it:?}, which the renderer does not turn on"));
    }
    check_resources(&resources_of(own), &resources_of(built_in))?;
    check_fields(own.iter().flat_map(fields).collect(), built_in.iter().flat_map(fields).collect())?;
    match (own, built_in) {
        ([vertex, fragment], [their_vertex, their_fragment]) => {
            use StorageClass::{Input, Output};
            check_locations(
                locations(vertex, Input),
                locations(their_vertex, Input),
                "the vertex buffers have",
            )?;
            check_locations(
                locations(fragment, Input),
                locations(vertex, Output),
                "the vertex shader writes",
            )?;
            check_locations(
                locations(fragment, Output),
                locations(their_fragment, Output),
                "the pass's targets take",
            )
        }
        _ => match [own, built_in].map(|it| it.iter().find_map(Stage::workgroup_size).unwrap_or(0)) {
            [size, fixed] if size == fixed => Ok(()),
            [size, fixed] => misfit(
                "WORKGROUP_SIZE",
                format!("a workgroup has {size} threads, but the pass counts on {fixed}"),
            ),
        },
    }
}

fn check_resources(own: &[Resource], given: &[Resource]) -> Check {
    for Resource { set, name, kind } in own {
        let Some(it) = given.iter().find(|it| it.name == *name) else {
            let names: Vec<_> = given.iter().map(|it| &*it.name).collect();
            let names = if names.is_empty() { "nothing".into() } else { names.join(", ") };
            return misfit(name, format!("the pass gives no `{name}`; it gives {names}"));
        };
        if it.set != *set {
            return misfit(
                name,
                format!("`{name}` is in set {set}, but the pass gives it in set {}", it.set),
            );
        }
        if it.kind != *kind && (kind, &it.kind) != (&Kind::ReadBuffer, &Kind::WriteBuffer) {
            return misfit(
                name,
                format!("`{name}` is {}, but the pass gives {}", spelt(kind), spelt(&it.kind)),
            );
        }
    }
    Ok(())
}

fn spelt(kind: &Kind) -> String {
    match kind {
        Kind::Uniform => "a uniform block".into(),
        Kind::ReadBuffer => "a readonly buffer".into(),
        Kind::WriteBuffer => "a writable buffer".into(),
        Kind::Table(element) => format!("a table of {element}"),
        Kind::Image => "a texture with no sampler".into(),
        Kind::StorageImage => "a storage image".into(),
        Kind::Texture => "a texture with a sampler".into(),
        Kind::AccelerationStructure => "an acceleration structure, a bare sampler or an array".into(),
    }
}

fn check_fields(own: Fields, given: Fields) -> Check {
    for (path, what) in own.iter().filter(|it| !given.contains(it)) {
        let word = path.rsplit('.').next().unwrap_or(path).trim_end_matches("[]");
        match given.iter().find(|(known, _)| known == path) {
            Some((_, theirs)) => misfit(word, format!("`{path}` is {what}, but the renderer has {theirs}"))?,
            None => misfit(word, format!("the renderer has no field `{path}`"))?,
        }
    }
    Ok(())
}

fn check_locations(own: Locations, given: Locations, giver: &str) -> Check {
    for (place, (name, kind)) in own {
        let theirs = given.get(&place).map_or("nothing", |(_, kind)| kind);
        if theirs != kind {
            return misfit(
                &name,
                format!("`{name}` is {kind} at location {}, where {giver} {theirs}", place.0),
            );
        }
    }
    Ok(())
}

fn capabilities(stage: &Stage) -> impl Iterator<Item = Capability> {
    stage.module.capabilities.iter().map(|it| it.operands[0].unwrap_capability())
}

/// Of the resources in use and of the push constants.
fn fields(stage: &Stage) -> Fields {
    let mut fields = Fields::new();
    let bound = stage.bound_variables().filter_map(|it| Some((it, stage.resource(it)?.name)));
    let pushed = stage.variables(&[StorageClass::PushConstant]).map(|it| (it, String::new()));
    for (variable, name) in bound.chain(pushed) {
        let kind = stage.pointee(variable);
        if kind.class.opcode == Op::TypeStruct {
            add_fields(stage, kind, "", 0, &mut fields);
        } else {
            fields.push((name, type_name(stage, kind)));
        }
    }
    fields
}

fn add_fields(stage: &Stage, kind: &Instruction, path: &str, offset: u32, fields: &mut Fields) {
    let id = kind.result_id.unwrap_or(0);
    match kind.class.opcode {
        Op::TypeStruct => {
            for (index, member) in (0..).zip(&kind.operands) {
                let decoration =
                    |it| stage.decoration(&[Operand::IdRef(id), Operand::LiteralBit32(index)], it);
                let name = stage.member_name(id, index);
                let path = if path.is_empty() {
                    name.trim_end_matches("_block").into()
                } else {
                    format!("{path}.{name}")
                };
                let offset = offset.saturating_add(decoration(Decoration::Offset).unwrap_or(0));
                add_fields(stage, stage.global(member.unwrap_id_ref()), &path, offset, fields);
                if let Some(stride) = decoration(Decoration::MatrixStride) {
                    let lines = if decoration(Decoration::RowMajor).is_some() { "rows" } else { "columns" };
                    fields.push((format!("{path}[]"), format!("{lines} {stride} bytes apart")));
                }
            }
        }
        Op::TypeArray | Op::TypeRuntimeArray => {
            add_fields(stage, inner(stage, kind), &format!("{path}[]"), offset, fields);
            let stride = stage.decoration(&[Operand::IdRef(id)], Decoration::ArrayStride).unwrap_or(0);
            fields.push((
                path.into(),
                format!("an array [{}] of elements {stride} bytes apart", length(stage, kind)),
            ));
        }
        _ => fields.push((path.into(), format!("{} at byte {offset}", type_name(stage, kind)))),
    }
}

fn locations(stage: &Stage, class: StorageClass) -> Locations {
    let place = |target: &[Operand]| {
        let decoration = |it| stage.decoration(target, it);
        Some((decoration(Decoration::Location)?, decoration(Decoration::Component).unwrap_or(0)))
    };
    let mut all = Locations::new();
    for variable in stage.variables(&[class]) {
        let (id, kind) = (variable.result_id.unwrap_or(0), stage.pointee(variable));
        all.extend(place(&[Operand::IdRef(id)]).map(|it| (it, (stage.name(id), type_name(stage, kind)))));
        // A block may place each of its members.
        let block = kind.result_id.unwrap_or(0);
        for (index, member) in (0..).zip(&kind.operands).filter(|_| kind.class.opcode == Op::TypeStruct) {
            let named =
                (stage.member_name(block, index), type_name(stage, stage.global(member.unwrap_id_ref())));
            all.extend(place(&[Operand::IdRef(block), Operand::LiteralBit32(index)]).map(|it| (it, named)));
        }
    }
    all
}

fn inner<'a>(stage: &'a Stage, kind: &Instruction) -> &'a Instruction {
    stage.global(kind.operands[0].unwrap_id_ref())
}

fn length(stage: &Stage, array: &Instruction) -> String {
    let id: Option<Word> = array.operands.get(1).map(Operand::unwrap_id_ref);
    id.and_then(|id| stage.global(id).operands.first()).map_or(String::new(), Operand::to_string)
}

/// As GLSL spells it, near enough, and never the same for two types.
fn type_name(stage: &Stage, kind: &Instruction) -> String {
    let element = || type_name(stage, inner(stage, kind));
    let operands =
        |from: usize| kind.operands[from..].iter().map(Operand::to_string).collect::<Vec<_>>().join(" ");
    match kind.class.opcode {
        Op::TypeFloat => "float".into(),
        Op::TypeInt if kind.operands[1] == Operand::LiteralBit32(0) => "uint".into(),
        Op::TypeInt => "int".into(),
        Op::TypeVector => format!("{}vec{}", element()[..1].trim_start_matches('f'), operands(1)),
        Op::TypeMatrix => format!("{} columns of {}", operands(1), element()),
        Op::TypeArray | Op::TypeRuntimeArray => format!("{}[{}]", element(), length(stage, kind)),
        Op::TypeSampledImage => element(),
        // Its dimension, whether it is a depth image, an array or multisampled, its use and its format.
        Op::TypeImage => format!("an image of {} ({})", element(), operands(1)),
        Op::TypeStruct => {
            let members = kind.operands.iter().map(|it| type_name(stage, stage.global(it.unwrap_id_ref())));
            format!("{{ {} }}", members.collect::<Vec<_>>().join(", "))
        }
        other => format!("{other:?}"),
    }
}
