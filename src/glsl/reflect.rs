//! What one compiled stage declares.

use std::collections::{BTreeSet, HashSet};

use rspirv::binary::Assemble;
use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Decoration, Dim, ExecutionMode, Op, StorageClass, Word};

use super::sources::Result;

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

pub struct Stage {
    pub module: Module,
    /// Globals that code, or a constant that code needs, refers to.
    used: HashSet<Word>,
}

impl Stage {
    pub fn from_bytes(spirv: impl AsRef<[u8]>) -> Result<Self> {
        let module = rspirv::dr::load_bytes(spirv).map_err(|error| error.to_string())?;
        let code = module.functions.iter().flat_map(|it| &it.blocks).flat_map(|it| &it.instructions);
        let mut used: HashSet<_> = code.flat_map(ids).collect();
        for global in module.types_global_values.iter().rev() {
            if global.result_id.is_some_and(|id| used.contains(&id)) {
                used.extend(ids(global));
            }
        }
        Ok(Self { module, used })
    }

    /// Whether they are read or not.
    pub fn declared_tables(&self) -> Vec<String> {
        let table = |it: &Instruction| Some(self.name(it.result_id?).rsplit_once("_as_")?.0.to_owned());
        self.bound_variables().filter_map(table).collect()
    }

    /// Without the resources that it does not use, and with each other one bound at `binding` of it.
    pub fn with_bindings(&self, binding: impl Fn(&Resource) -> u32) -> Vec<u8> {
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
        module.assemble().into_iter().flat_map(u32::to_le_bytes).collect()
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

    pub fn resource(&self, variable: &Instruction) -> Option<Resource> {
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
                let (table, element) = name.rsplit_once("_as_").unwrap_or((&name, "unnamed texels"));
                let kind = Kind::Table(element.into());
                name = table.into();
                kind
            }
            Op::TypeImage if pointee.operands[5] == Operand::LiteralBit32(2) => Kind::StorageImage,
            Op::TypeImage => Kind::Image,
            Op::TypeSampledImage => Kind::Texture,
            _ => Kind::AccelerationStructure,
        };
        (set == DRAW_SET || self.used.contains(&id)).then_some(Resource { set, name, kind })
    }

    pub fn bound_variables(&self) -> impl Iterator<Item = &Instruction> {
        self.variables(&[StorageClass::Uniform, StorageClass::UniformConstant, StorageClass::StorageBuffer])
    }

    pub fn variables(&self, classes: &[StorageClass]) -> impl Iterator<Item = &Instruction> {
        let variables = self.module.types_global_values.iter().filter(|it| it.class.opcode == Op::Variable);
        variables.filter(move |it| classes.contains(&it.operands[0].unwrap_storage_class()))
    }

    pub fn global(&self, id: Word) -> &Instruction {
        let found = self.module.types_global_values.iter().find(|it| it.result_id == Some(id));
        found.expect("valid SPIR-V defines the types that it names")
    }

    pub fn pointee(&self, variable: &Instruction) -> &Instruction {
        self.global(self.global(variable.result_type.unwrap_or(0)).operands[1].unwrap_id_ref())
    }

    /// Its value, or 0 for a decoration that has none.
    pub fn decoration(&self, target: &[Operand], kind: Decoration) -> Option<u32> {
        let start = [target, &[Operand::Decoration(kind)]].concat();
        let found = self.module.annotations.iter().find(|it| it.operands.starts_with(&start))?;
        Some(found.operands.get(start.len()).map_or(0, Operand::unwrap_literal_bit32))
    }

    pub fn name(&self, id: Word) -> String {
        self.debug_name(Op::Name, &[Operand::IdRef(id)])
    }

    pub fn member_name(&self, id: Word, member: u32) -> String {
        self.debug_name(Op::MemberName, &[Operand::IdRef(id), Operand::LiteralBit32(member)])
    }

    fn debug_name(&self, op: Op, target: &[Operand]) -> String {
        let mut names = self.module.debug_names.iter();
        let found = names.find(|it| it.class.opcode == op && it.operands.starts_with(target));
        found.map_or("", |it| it.operands[target.len()].unwrap_literal_string()).into()
    }
}

/// Within each set, in the order of their binding numbers.
pub fn resources_of(stages: &[Stage]) -> Vec<Resource> {
    let all = stages.iter().flat_map(|stage| stage.bound_variables().filter_map(|it| stage.resource(it)));
    all.collect::<BTreeSet<_>>().into_iter().collect()
}

/// Its number among `all`, which has one of its name.
pub fn binding_of(resource: &Resource, all: &[Resource]) -> u32 {
    all.iter().filter(|it| it.set == resource.set && it.name < resource.name).count() as u32
}

pub fn ids(instruction: &Instruction) -> impl Iterator<Item = Word> {
    instruction.operands.iter().filter_map(Operand::id_ref_any)
}
