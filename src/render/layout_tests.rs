//! Holds the structures of `layout.rs` against what the compiled shaders declare.

use std::collections::BTreeSet;

use rspirv::dr::{Module, Operand};
use rspirv::spirv::{Decoration, Op};

use super::layout::*;
use super::shaders;

/// A structure that lives in memory: its name, its fields' names and offsets, and its stride in an array.
struct Declared {
    name: String,
    fields: Vec<(String, usize)>,
    stride: Option<u64>,
}

fn declared_structs() -> Vec<Declared> {
    let modules = shaders::ALL.iter().map(|shader| rspirv::dr::load_words(shader.spirv).unwrap());
    modules.flat_map(|module| structs_of(&module)).collect()
}

fn structs_of(module: &Module) -> Vec<Declared> {
    let decoration = |target: &[Operand], kind| {
        let start = [target, &[Operand::Decoration(kind)]].concat();
        let found = module.annotations.iter().find(|it| it.operands.starts_with(&start));
        found.map(|it| it.operands[start.len()].unwrap_literal_bit32())
    };
    let names = |op| module.debug_names.iter().filter(move |it| it.class.opcode == op).map(|it| &it.operands);
    let declared = names(Op::Name).map(|name| {
        let field = |member: &Vec<Operand>| {
            Some((
                member[2].unwrap_literal_string().to_owned(),
                decoration(&member[..2], Decoration::Offset)? as usize,
            ))
        };
        let array = module
            .types_global_values
            .iter()
            .find(|it| it.class.opcode == Op::TypeRuntimeArray && it.operands[0] == name[0]);
        Declared {
            name: name[1].unwrap_literal_string().to_owned(),
            fields: names(Op::MemberName).filter(|member| member[0] == name[0]).filter_map(field).collect(),
            stride: array
                .and_then(|it| decoration(&[Operand::IdRef(it.result_id?)], Decoration::ArrayStride))
                .map(u64::from),
        }
    });
    declared.filter(|it| !it.fields.is_empty()).collect()
}

#[test]
fn every_field_is_where_the_shaders_expect_it() {
    let declared = declared_structs();
    let pairs = [
        ("Frame", FrameUniforms::FIELDS),
        ("Light", GpuLight::FIELDS),
        ("Material", MaterialUniforms::FIELDS),
        ("Swarm", SwarmConstants::FIELDS),
        ("Cells", CellConstants::FIELDS),
        ("Run", Run::FIELDS),
        ("MergeLevel", MergeLevel::FIELDS),
        ("ListLevel", ListLevel::FIELDS),
        ("GroupLevel", GroupLevel::FIELDS),
        ("CutConstants", CutConstants::FIELDS),
        ("Batch", Batch::FIELDS),
        ("FrameCounters", FrameCounters::FIELDS),
    ];
    for (name, fields) in pairs {
        let in_shaders: BTreeSet<Vec<(&str, usize)>> = declared
            .iter()
            .filter(|it| it.name == name)
            .map(|it| it.fields.iter().map(|(field, offset)| (field.as_str(), *offset)).collect())
            .collect();
        assert_eq!(in_shaders, BTreeSet::from([fields.to_vec()]), "{name}");
    }
}

#[test]
fn buffers_are_sized_with_the_shaders_strides() {
    let declared = declared_structs();
    let sizes = [
        ("Light", size_of::<GpuLight>() as u64),
        ("Cluster", bytes::CLUSTER),
        ("ClusterList", bytes::CLUSTER_LIST),
        ("LightGroup", bytes::LIGHT_GROUP),
        ("Cut", bytes::CUT),
        ("LightBox", bytes::LIGHT_BOX),
    ];
    for (name, size) in sizes {
        let strides: BTreeSet<u64> =
            declared.iter().filter(|it| it.name == name).filter_map(|it| it.stride).collect();
        assert_eq!(strides, BTreeSet::from([size]), "{name}");
    }
}
