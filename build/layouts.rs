//! What the generated Rust needs to know of a stage, beyond its resources.

use rspirv::dr::Operand;
use rspirv::spirv::{Decoration, Op, StorageClass, Word};

use super::Result;
use crate::glsl::reflect::{Stage, ids};

/// A structure that lives in memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub name: String,
    /// Each with its Rust type and its offset.
    pub fields: Vec<(String, String, u32)>,
    /// If it is the element of an array.
    pub stride: Option<u32>,
}

impl Stage {
    pub fn reads_samples(&self) -> bool {
        self.bound_variables().filter(|it| self.resource(it).is_some()).any(|variable| {
            let kind = self.pointee(variable);
            kind.class.opcode == Op::TypeImage && kind.operands[4] == Operand::LiteralBit32(1)
        })
    }

    /// The structure that the push constants begin with.
    pub fn push_type(&self) -> Option<String> {
        let block = self.pointee(self.variables(&[StorageClass::PushConstant]).next()?);
        let first = self.global(block.operands[0].unwrap_id_ref());
        (first.class.opcode == Op::TypeStruct).then(|| self.name(first.result_id.unwrap_or(0)))
    }

    /// The structures in blocks. The blocks themselves only wrap them.
    pub fn layouts(&self) -> Result<Vec<Layout>> {
        let mut layouts = Vec::new();
        for each in self.module.types_global_values.iter().filter(|it| it.class.opcode == Op::TypeStruct) {
            let id = each.result_id.unwrap_or(0);
            let member = |index| [Operand::IdRef(id), Operand::LiteralBit32(index)];
            let offset = |index| self.decoration(&member(index), Decoration::Offset);
            if offset(0).is_none() || self.decoration(&[Operand::IdRef(id)], Decoration::Block).is_some() {
                continue;
            }
            let field = |(index, kind): (u32, Word)| {
                Ok((self.member_name(id, index), self.rust_type(kind)?, offset(index).unwrap_or(0)))
            };
            let array = (self.module.types_global_values.iter())
                .find(|it| it.class.opcode == Op::TypeRuntimeArray && it.operands[0] == Operand::IdRef(id));
            layouts.push(Layout {
                name: self.name(id),
                fields: (0..).zip(ids(each)).map(field).collect::<Result<_>>()?,
                stride: array.and_then(|it| {
                    self.decoration(&[Operand::IdRef(it.result_id?)], Decoration::ArrayStride)
                }),
            });
        }
        Ok(layouts)
    }

    /// glam's four-component types ask for an alignment that staged bytes may lack, so those are arrays.
    fn rust_type(&self, id: Word) -> Result<String> {
        let kind = self.global(id);
        let element = || self.rust_type(kind.operands[0].unwrap_id_ref());
        Ok(match kind.class.opcode {
            Op::TypeFloat => "f32".into(),
            Op::TypeInt if kind.operands[1] == Operand::LiteralBit32(0) => "u32".into(),
            Op::TypeVector | Op::TypeMatrix => {
                match (&*element()?, kind.operands[1].unwrap_literal_bit32()) {
                    ("f32", count @ ..4) => format!("glam::Vec{count}"),
                    ("u32", count @ ..4) => format!("glam::UVec{count}"),
                    (element, count) => format!("[{element}; {count}]"),
                }
            }
            Op::TypeArray => {
                let length = &self.global(kind.operands[1].unwrap_id_ref()).operands[0];
                format!("[{}; {}]", element()?, length.unwrap_literal_bit32())
            }
            other => return Err(format!("the host has no type for a field of {other:?}").into()),
        })
    }
}
