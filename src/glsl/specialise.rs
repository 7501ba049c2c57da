//! Fixes a module's specialisation constants, and takes out the calls that they rule out. Drivers inline every call
//! before they look at those constants, and so would compile all features for a scene that uses few.

use std::collections::{HashMap, HashSet};

use rspirv::spirv::{Decoration, Op};

const HEADER_WORDS: usize = 5;

/// `values` are by constant ID. The control flow stays as it is, for the driver to simplify.
pub fn specialised(module: &[u32], values: &HashMap<u32, u32>) -> Vec<u32> {
    let (header, mut rest) = module.split_at(HEADER_WORDS);
    let mut pass = Specialiser { result: header.to_vec(), ..Specialiser::default() };
    while let Some(first) = rest.first() {
        let (instruction, after) = rest.split_at((first >> 16) as usize);
        if !Op::from_u32(first & 0xFFFF).is_some_and(|op| pass.rewrites(op, &instruction[1..], values)) {
            pass.result.extend(instruction);
        }
        rest = after;
    }
    pass.result
}

/// One pass is enough, since a block comes after those that dominate it. All numbers here are result IDs.
#[derive(Default)]
struct Specialiser {
    result: Vec<u32>,
    given: HashMap<u32, u32>,
    /// The bits of scalars, with 1 for true.
    known: HashMap<u32, u32>,
    bool_type: u32,
    void_type: u32,
    /// 0 at the start of a function.
    block: u32,
    passed: HashSet<u32>,
    reached: HashSet<u32>,
}

impl Specialiser {
    /// If not, the instruction stays.
    fn rewrites(&mut self, op: Op, operands: &[u32], values: &HashMap<u32, u32>) -> bool {
        match (op, operands) {
            (Op::Decorate, &[id, decoration, constant]) if decoration == Decoration::SpecId as u32 => {
                self.given.extend(values.get(&constant).map(|&value| (id, value)));
                return true;
            }
            (Op::SpecConstantTrue | Op::SpecConstantFalse, &[of, id]) => {
                return self.define(
                    of,
                    id,
                    self.given.get(&id).copied().unwrap_or((op == Op::SpecConstantTrue).into()),
                );
            }
            (Op::SpecConstant, &[of, id, default]) => {
                return self.define(of, id, self.given.get(&id).copied().unwrap_or(default));
            }
            (Op::SpecConstantOp, &[of, id, op, ref arguments @ ..]) => {
                let value = Op::from_u32(op).and_then(|op| self.evaluate(op, arguments));
                return value.is_some_and(|value| self.define(of, id, value));
            }
            (Op::FunctionCall, &[of, id, ..]) if !self.reached.contains(&self.block) => {
                if of != self.void_type {
                    self.write(Op::Undef, &[of, id]);
                }
                return true;
            }
            _ => self.note(op, operands),
        }
        false
    }

    fn note(&mut self, op: Op, operands: &[u32]) {
        match (op, operands) {
            (Op::TypeBool, &[id]) => self.bool_type = id,
            (Op::TypeVoid, &[id]) => self.void_type = id,
            (Op::Constant, &[_, id, bits]) => self.known.extend([(id, bits)]),
            (Op::ConstantTrue | Op::ConstantFalse, &[_, id]) => {
                self.known.extend([(id, (op == Op::ConstantTrue).into())])
            }
            (Op::LogicalAnd | Op::LogicalOr | Op::LogicalNot | Op::Phi, &[_, id, ref arguments @ ..]) => {
                self.known.extend(self.evaluate(op, arguments).map(|value| (id, value)));
            }
            (Op::Function, _) => self.block = 0,
            (Op::Label, &[id]) => {
                self.reached.extend((self.block == 0).then_some(id));
                self.passed.insert(std::mem::replace(&mut self.block, id));
            }
            _ if !self.reached.contains(&self.block) => {}
            (Op::BranchConditional, &[condition, if_true, if_false, ..]) => {
                match self.known.get(&condition) {
                    Some(&value) => self.reached.extend([if value != 0 { if_true } else { if_false }]),
                    None => self.reached.extend([if_true, if_false]),
                }
            }
            // A case's literal may be taken for a block, which only keeps more.
            (Op::Branch | Op::Switch, targets) => self.reached.extend(targets),
            _ => {}
        }
    }

    /// `None` if it is not known before the shader runs, or not here.
    fn evaluate(&self, op: Op, arguments: &[u32]) -> Option<u32> {
        let value = |index: usize| self.known.get(arguments.get(index)?).copied();
        let (a, b) = (value(0), value(1));
        Some(match op {
            Op::LogicalAnd if a == Some(0) || b == Some(0) => 0,
            Op::LogicalOr if a == Some(1) || b == Some(1) => 1,
            Op::LogicalAnd | Op::BitwiseAnd => a? & b?,
            Op::LogicalOr | Op::BitwiseOr => a? | b?,
            Op::LogicalNot => 1 - a?,
            Op::IEqual | Op::LogicalEqual => (a? == b?).into(),
            Op::INotEqual | Op::LogicalNotEqual => (a? != b?).into(),
            Op::UGreaterThan => (a? > b?).into(),
            Op::IAdd => a?.wrapping_add(b?),
            Op::IMul => a?.wrapping_mul(b?),
            Op::UDiv => a?.checked_div(b?)?,
            Op::ShiftRightLogical => a?.checked_shr(b?)?,
            Op::Select => value(if a? != 0 { 1 } else { 2 })?,
            Op::Phi => {
                let may_come_from =
                    |block: &u32| self.reached.contains(block) || !self.passed.contains(block);
                let sources = (0..arguments.len()).step_by(2).filter(|it| may_come_from(&arguments[it + 1]));
                sources.map(value).reduce(|a, b| a.filter(|_| a == b))??
            }
            _ => return None,
        })
    }

    fn define(&mut self, of: u32, id: u32, value: u32) -> bool {
        let is_bool = of == self.bool_type;
        self.known.insert(id, if is_bool { (value != 0).into() } else { value });
        match (is_bool, value) {
            (true, 0) => self.write(Op::ConstantFalse, &[of, id]),
            (true, _) => self.write(Op::ConstantTrue, &[of, id]),
            (false, _) => self.write(Op::Constant, &[of, id, value]),
        }
        true
    }

    fn write(&mut self, op: Op, operands: &[u32]) {
        self.result.push((operands.len() as u32 + 1) << 16 | op as u32);
        self.result.extend(operands);
    }
}

#[cfg(all(test, feature = "link-shaderc", target_os = "linux"))]
mod tests {
    use super::super::{linked::compile, sources::Sources};
    use super::*;

    const SHADER: &str = "#version 460
        layout(constant_id = 1) const bool IS_ON = true;
        layout(constant_id = 2) const uint MODE = 0;
        buffer Block { uint value; };
        bool is_odd() { return value % 2 == 1; }
        void step_on() { value++; }
        void main() {
            if (IS_ON && is_odd()) { step_on(); }
            while (MODE * 2 > 3 && value < 9) { step_on(); }
            if (!IS_ON) { return; }
            step_on();
        }";

    #[test]
    fn only_the_calls_that_can_be_reached_are_left() {
        let whole = compile(&Sources([("it.comp".into(), SHADER.into())].into()), "it.comp", &[]).unwrap();
        for (values, calls) in [(vec![], 3), (vec![(2, 2)], 4), (vec![(1, 0), (2, 2)], 1), (vec![(1, 0)], 0)]
        {
            let words = specialised(&whole, &values.into_iter().collect());
            let module = rspirv::dr::load_words(words).unwrap();
            let count = |op| module.all_inst_iter().filter(|it| it.class.opcode == op).count();
            assert_eq!((count(Op::FunctionCall), count(Op::SpecConstantOp)), (calls, 0));
        }
    }
}
