//! What one compiled stage declares.

use std::collections::HashSet;

use rspirv::binary::Assemble;
use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Decoration, Dim, ExecutionMode, Op, StorageClass, Word};

use super::Result;

/// The set that changes from draw to draw. It is kept whole, so that several programs can share one.
pub const DRAW_SET: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Resource {
    pub set: u32,
    pub name: String,
    pub kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Uniform,
    ReadBuffer,
    WriteBuffer,
    /// With the GLSL type of its elements; see `table.glsl`.
    Table(String),
    Image,
    StorageImage,
    Texture,
    AccelerationStructure,
}

pub struct Constant {
    pub id: u32,
    pub name: String,
    pub is_bool: bool,
    pub is_used: bool,
    /// The bits of its default.
    pub value: u32,
}

/// A structure that lives in memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub name: String,
    /// Each with its Rust type and its offset.
    pub fields: Vec<(String, String, u32)>,
    /// If it is the element of an array.
    pub stride: Option<u32>,
}

pub struct Stage {
    module: Module,
    /// Globals that code, or a constant that code needs, refers to.
    used: HashSet<Word>,
}

impl Stage {
    pub fn new(spirv: &[u32]) -> Result<Self> {
        let module = rspirv::dr::load_words(spirv).map_err(|error| error.to_string())?;
        let code = module.functions.iter().flat_map(|it| &it.blocks).flat_map(|it| &it.instructions);
        let mut used: HashSet<_> = code.flat_map(ids).collect();
        for global in module.types_global_values.iter().rev() {
            if global.result_id.is_some_and(|id| used.contains(&id)) {
                used.extend(ids(global));
            }
        }
        Ok(Self { module, used })
    }

    pub fn resources(&self) -> Vec<Resource> {
        self.bound_variables().filter_map(|variable| self.resource(variable)).collect()
    }

    /// Whether they are read or not.
    pub fn declared_tables(&self) -> Vec<String> {
        let table = |it: &Instruction| Some(self.name(it.result_id?).rsplit_once("_as_")?.0.to_owned());
        self.bound_variables().filter_map(table).collect()
    }

    /// Without the resources that it does not use, and with each other one bound at `binding` of it.
    pub fn with_bindings(&self, binding: impl Fn(&Resource) -> u32) -> Vec<u32> {
        let mut module = self.module.clone();
        for variable in self.bound_variables() {
            let id = Operand::IdRef(variable.result_id.unwrap_or(0));
            let is_its_number = |it: &Instruction| {
                it.operands[0] == id
                    && matches!(
                        it.operands[1],
                        Operand::Decoration(Decoration::Binding | Decoration::DescriptorSet)
                    )
            };
            module.annotations.retain(|it| !is_its_number(it));
            let Some(resource) = self.resource(variable) else {
                module.types_global_values.retain(|it| it.result_id != variable.result_id);
                module.annotations.retain(|it| it.operands[0] != id);
                module.debug_names.retain(|it| it.operands[0] != id);
                module.entry_points[0].operands.retain(|it| *it != id);
                continue;
            };
            let numbers =
                [(Decoration::DescriptorSet, resource.set), (Decoration::Binding, binding(&resource))];
            module.annotations.extend(numbers.map(|(kind, number)| {
                let operands = vec![id.clone(), Operand::Decoration(kind), Operand::LiteralBit32(number)];
                Instruction::new(Op::Decorate, None, None, operands)
            }));
        }
        module.assemble()
    }

    pub fn constants(&self) -> Vec<Constant> {
        let constant = |global: &Instruction| {
            let result = global.result_id?;
            Some(Constant {
                id: self.decoration(&[Operand::IdRef(result)], Decoration::SpecId)?,
                name: self.name(result),
                is_bool: global.class.opcode != Op::SpecConstant,
                is_used: self.used.contains(&result),
                value: match global.operands.first() {
                    Some(&Operand::LiteralBit32(bits)) => bits,
                    _ => u32::from(global.class.opcode == Op::SpecConstantTrue),
                },
            })
        };
        self.module.types_global_values.iter().filter_map(constant).collect()
    }

    pub fn workgroup_size(&self) -> Option<u32> {
        let local_size = Operand::ExecutionMode(ExecutionMode::LocalSize);
        let mode = self.module.execution_modes.iter().find(|it| it.operands[1] == local_size)?;
        Some(mode.operands[2..].iter().map(Operand::unwrap_literal_bit32).product())
    }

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

    fn resource(&self, variable: &Instruction) -> Option<Resource> {
        let (id, pointee) = (variable.result_id?, self.pointee(variable));
        let set = self.decoration(&[Operand::IdRef(id)], Decoration::DescriptorSet).unwrap_or(0);
        let mut name = self.name(id);
        let kind = match pointee.class.opcode {
            Op::TypeStruct => {
                // A block with no name of its own goes by that of its member.
                name = self.member_name(pointee.result_id?, 0).trim_end_matches("_block").into();
                let member = [Operand::IdRef(pointee.result_id?), Operand::LiteralBit32(0)];
                match variable.operands[0].unwrap_storage_class() {
                    StorageClass::Uniform => Kind::Uniform,
                    _ if self.decoration(&member, Decoration::NonWritable).is_some() => Kind::ReadBuffer,
                    _ => Kind::WriteBuffer,
                }
            }
            Op::TypeImage if pointee.operands[1] == Operand::Dim(Dim::DimBuffer) => {
                let (table, element) = name.rsplit_once("_as_").map(|(a, b)| (a.to_owned(), b.to_owned()))?;
                name = table;
                Kind::Table(element)
            }
            Op::TypeImage if pointee.operands[5] == Operand::LiteralBit32(2) => Kind::StorageImage,
            Op::TypeImage => Kind::Image,
            Op::TypeSampledImage => Kind::Texture,
            _ => Kind::AccelerationStructure,
        };
        (set == DRAW_SET || self.used.contains(&id)).then_some(Resource { set, name, kind })
    }

    fn bound_variables(&self) -> impl Iterator<Item = &Instruction> {
        self.variables(&[StorageClass::Uniform, StorageClass::UniformConstant, StorageClass::StorageBuffer])
    }

    fn variables(&self, classes: &'static [StorageClass]) -> impl Iterator<Item = &Instruction> {
        let variables = self.module.types_global_values.iter().filter(|it| it.class.opcode == Op::Variable);
        variables.filter(|it| classes.contains(&it.operands[0].unwrap_storage_class()))
    }

    fn global(&self, id: Word) -> &Instruction {
        let found = self.module.types_global_values.iter().find(|it| it.result_id == Some(id));
        found.expect("valid SPIR-V defines the types that it names")
    }

    fn pointee(&self, variable: &Instruction) -> &Instruction {
        self.global(self.global(variable.result_type.unwrap_or(0)).operands[1].unwrap_id_ref())
    }

    /// Its value, or 0 for a decoration that has none.
    fn decoration(&self, target: &[Operand], kind: Decoration) -> Option<u32> {
        let start = [target, &[Operand::Decoration(kind)]].concat();
        let found = self.module.annotations.iter().find(|it| it.operands.starts_with(&start))?;
        Some(found.operands.get(start.len()).map_or(0, Operand::unwrap_literal_bit32))
    }

    fn name(&self, id: Word) -> String {
        self.debug_name(Op::Name, &[Operand::IdRef(id)])
    }

    fn member_name(&self, id: Word, member: u32) -> String {
        self.debug_name(Op::MemberName, &[Operand::IdRef(id), Operand::LiteralBit32(member)])
    }

    fn debug_name(&self, op: Op, target: &[Operand]) -> String {
        let mut names = self.module.debug_names.iter();
        let found = names.find(|it| it.class.opcode == op && it.operands.starts_with(target));
        found.map_or("", |it| it.operands[target.len()].unwrap_literal_string()).into()
    }
}

fn ids(instruction: &Instruction) -> impl Iterator<Item = Word> {
    instruction.operands.iter().filter_map(Operand::id_ref_any)
}
