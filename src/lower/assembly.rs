//! `asm` statements, rewritten in LLVM's terms: outputs in registers become results, and all else becomes arguments.

use super::places::{Part, Place};
use super::{Address, Lowerer, RValue};
use crate::attrs::types::Type;
use crate::attrs::{Assembly as Checked, TemplatePiece};
use crate::ir::{Assembly, BlockId, Op, Ty, Value};
use crate::syntax::ast::{AsmId, ExprId};
use crate::target::{Arch, Bank, Constraint};

/// Where the assembly leaves an output.
#[derive(Clone, Copy)]
enum Holder {
    /// The type is wide enough for the input that shares the register.
    Register(Ty, Bank),
    /// The output's own memory.
    Itself,
    /// Other memory, from which it is copied afterwards.
    Temporary(Address),
}

#[derive(Clone, Copy)]
struct Output {
    place: Place,
    holder: Holder,
}

/// An operand as the template numbers it.
struct Operand {
    constraint: String,
    /// With a size, the value is the address of that much memory.
    argument: Option<(Value, Option<u64>)>,
    /// The modifier that names its part of a wider register.
    part: Option<char>,
}

impl Operand {
    fn value(constraint: String, value: Value) -> Operand {
        Operand { constraint, argument: Some((value, None)), part: None }
    }

    fn memory(constraint: String, address: Address, size: u64) -> Operand {
        Operand { constraint, argument: Some((address.pointer, Some(size))), part: None }
    }
}

impl Lowerer<'_> {
    pub(super) fn assembly(&mut self, id: AsmId) {
        let checked = &self.attrs.assemblies[&id];
        let loc = self.b.loc;
        let (outputs, operands) = self.asm_operands(id, checked);

        let labels = checked.labels.iter().map(|_| "!i".into());
        let implicit_clobbers = self.attrs.target.implicit_clobbers.iter().copied();
        let clobbers = checked.clobbers.iter().map(String::as_str).chain(implicit_clobbers);
        let constraints = operands.iter().map(|operand| operand.constraint.clone());
        let constraints: Vec<_> =
            constraints.chain(labels).chain(clobbers.map(|name| format!("~{{{name}}}"))).collect();
        let successor_count = if checked.labels.is_empty() { 0 } else { checked.labels.len() + 1 };
        let successors: Vec<BlockId> = (0..successor_count).map(|_| self.b.new_block()).collect();
        let moves_stack = outputs.iter().any(|output| matches!(output.place.part, Part::StackPointer));
        let assembly = Assembly {
            template: template(checked, &operands),
            constraints: constraints.join(","),
            arguments: operands.iter().filter_map(|operand| operand.argument).collect(),
            has_side_effects: checked.is_volatile || moves_stack,
            successors: successors.clone(),
        };
        let result_types = outputs.iter().filter_map(|output| match output.holder {
            Holder::Register(ty, _) => Some(ty),
            _ => None,
        });
        self.b.loc = loc;
        let results = self.b.compute_all(result_types, Op::Assembly(Box::new(assembly)));

        for (&label, &block) in checked.labels.iter().zip(successors.iter().skip(1)) {
            self.b.start(block);
            self.store_outputs(&outputs, &results);
            self.goto(label);
        }
        if let Some(&next) = successors.first() {
            self.b.start(next);
        }
        self.store_outputs(&outputs, &results);
    }

    /// An empty `asm` that takes its input in the stack pointer's register leaves the value there.
    pub(super) fn set_stack_pointer(&mut self, value: Value) {
        self.b.effect(Op::Assembly(Box::new(Assembly {
            template: Vec::new(),
            constraints: format!("{{{}}},~{{memory}}", self.attrs.target.stack_pointer()),
            arguments: vec![(value, None)],
            has_side_effects: true,
            successors: Vec::new(),
        })));
    }

    /// The operands are the outputs, the inputs, and then those outputs again that are read too.
    fn asm_operands(&mut self, id: AsmId, checked: &Checked) -> (Vec<Output>, Vec<Operand>) {
        let ast = self.ast;
        let written = &ast[ast[id].outputs];
        let (output_constraints, input_constraints) = checked.constraints.split_at(written.len());
        let inputs = || ast[ast[id].inputs].iter().map(|input| input.value).zip(input_constraints);
        let mut outputs = Vec::new();
        let mut operands = Vec::new();
        let mut read_too = Vec::new();
        for (index, (output, constraint)) in written.iter().zip(output_constraints).enumerate() {
            let place = self.place(output.value);
            let tied = inputs().find(|(_, input)| input.tied_to == Some(index)).map(|(input, _)| input);
            let output = Output { place, holder: self.holder(place, constraint, tied) };
            operands.push(self.output_operand(output, constraint));
            if constraint.is_read_too {
                read_too.push(self.old_value(index, output, constraint));
            }
            outputs.push(output);
        }
        for (input, constraint) in inputs() {
            operands.push(match constraint.tied_to {
                Some(index) => {
                    let value = self.value(input);
                    let ty = self.attrs.converted_type_of(input);
                    self.tied_input(value, ty, index, outputs[index], &output_constraints[index])
                }
                None => self.input_operand(input, constraint),
            });
        }
        operands.extend(read_too);
        (outputs, operands)
    }

    fn holder(&mut self, place: Place, constraint: &Constraint, tied: Option<ExprId>) -> Holder {
        let tied_type = tied.map(|input| self.attrs.converted_type_of(input));
        let is_larger = |ty: &Type| self.types.size_of(*ty) > self.types.size_of(place.ty);
        let larger = tied_type.filter(is_larger).unwrap_or(place.ty);
        if !constraint.in_memory {
            return Holder::Register(self.type_in_bank(self.register_type(larger), constraint.bank), constraint.bank);
        }
        let is_in_place = tied.is_none() && matches!(place.part, Part::Whole);
        if is_in_place { Holder::Itself } else { Holder::Temporary(self.temporary(larger)) }
    }

    fn output_operand(&mut self, output: Output, constraint: &Constraint) -> Operand {
        let code = &constraint.code;
        let size = self.types.size_of(output.place.ty);
        match output.holder {
            Holder::Register(register, bank) => Operand {
                constraint: format!("={}{code}", if constraint.early_clobber { "&" } else { "" }),
                argument: None,
                part: self.part_modifier(size, register, bank),
            },
            Holder::Itself => Operand::memory(format!("=*{code}"), output.place.address, size),
            Holder::Temporary(address) => Operand::memory(format!("=*{code}"), address, size),
        }
    }

    /// The input that a `+` adds.
    fn old_value(&mut self, index: usize, output: Output, constraint: &Constraint) -> Operand {
        let place = output.place;
        if let Holder::Itself = output.holder {
            return Operand::memory(format!("*{}", constraint.code), place.address, self.types.size_of(place.ty));
        }
        let value = self.load(place);
        let operand = self.tied_input(value, place.ty, index, output, constraint);
        match place.part {
            // LLVM cannot tie an operand to a register that it does not allocate.
            Part::StackPointer => Operand { constraint: constraint.code.clone(), ..operand },
            _ => operand,
        }
    }

    fn tied_input(&mut self, value: RValue, ty: Type, index: usize, output: Output, shared: &Constraint) -> Operand {
        let size = self.types.size_of(ty);
        let address = match output.holder {
            Holder::Register(register, bank) => {
                let value = self.in_register(value, ty);
                let operand = Operand::value(index.to_string(), self.refitted(value, register, bank));
                return Operand { part: self.part_modifier(size, register, bank), ..operand };
            }
            Holder::Itself => output.place.address,
            Holder::Temporary(address) => address,
        };
        self.store(Place::plain(address, ty.unqualified()), value);
        Operand::memory(format!("*{}", shared.code), address, size)
    }

    fn input_operand(&mut self, input: ExprId, constraint: &Constraint) -> Operand {
        if constraint.in_memory {
            let place = self.place(input);
            let address = match place.part {
                Part::Whole => place.address,
                _ => {
                    let value = self.load(place);
                    self.copied(value, place.ty)
                }
            };
            return Operand::memory(format!("*{}", constraint.code), address, self.types.size_of(place.ty));
        }
        let value = self.value(input);
        let value = self.in_register(value, self.attrs.converted_type_of(input));
        let ty = self.b.type_of(value);
        // LLVM has only integers for immediates.
        if ty.is_float() && !ty.is_vector() && constraint.code.chars().all(|letter| "EFi".contains(letter)) {
            return Operand::value("i".into(), self.b.reinterpret(value, ty.as_int()));
        }
        let value = self.refitted(value, self.type_in_bank(ty, constraint.bank), constraint.bank);
        Operand::value(constraint.code.clone(), value)
    }

    /// IBM Z's code generator takes a vector for general registers only as an integer.
    fn type_in_bank(&self, ty: Ty, bank: Bank) -> Ty {
        let is_integer = ty.is_vector() && bank == Bank::General && self.attrs.target.arch == Arch::S390x;
        if is_integer { self.bits_type(ty) } else { ty }
    }

    /// The type that a value takes in a register. An aggregate is an integer there.
    fn register_type(&self, ty: Type) -> Ty {
        self.stored_type(ty).unwrap_or_else(|| Ty::int(self.types.size_of(ty) as u32 * 8))
    }

    fn in_register(&mut self, value: RValue, ty: Type) -> Value {
        let register = self.register_type(ty);
        if let RValue::One(value) = value {
            return self.b.convert(value, register, self.types.is_signed(ty));
        }
        let address = self.in_memory(value, ty);
        self.b.load(register, address.pointer, address.access())
    }

    /// What a register that holds `value` is seen to hold as another type: its low bits, or those and zeros.
    fn refitted(&mut self, value: Value, to: Ty, bank: Bank) -> Value {
        let from = self.b.type_of(value);
        if from == to {
            return value;
        }
        // Elsewhere a narrow floating value does not lie in the low bits of a wide one.
        let arch = self.attrs.target.arch;
        let keeps_bits = bank == Bank::General || (bank != Bank::X87 && (arch.is_x86() || arch == Arch::Aarch64));
        let is_floating = |ty: Ty| ty.is_float() && !ty.is_vector();
        if is_floating(from) && is_floating(to) && !keeps_bits {
            return self.b.convert(value, to, false);
        }
        let bits = self.b.reinterpret(value, self.bits_type(from));
        let resized = self.b.convert(bits, self.bits_type(to), false);
        self.b.reinterpret(resized, to)
    }

    /// The one integer that has all of a type's bits.
    fn bits_type(&self, ty: Ty) -> Ty {
        if ty == Ty::POINTER {
            return self.address_type();
        }
        Ty::int(ty.element().bits() * u32::from(ty.lanes.max(1)))
    }

    /// An x86 register has a name for each size, and LLVM would print the one for all of `register`.
    fn part_modifier(&self, size: u64, register: Ty, bank: Bank) -> Option<char> {
        let is_part = size * 8 < u64::from(self.bits_type(register).bits());
        let modifier = match (bank, size) {
            (Bank::General, 1) => 'b',
            (Bank::General, 2) => 'w',
            (Bank::General, 4) => 'k',
            (Bank::Floating, ..=16) => 'x',
            (Bank::Floating, 32) => 't',
            _ => return None,
        };
        (is_part && self.attrs.target.arch.is_x86()).then_some(modifier)
    }

    fn store_outputs(&mut self, outputs: &[Output], results: &[Value]) {
        let mut results = results.iter().copied();
        for &Output { place, holder } in outputs {
            match holder {
                Holder::Itself => {}
                Holder::Temporary(address) => {
                    let value = self.load(Place::plain(address, place.ty.unqualified()));
                    self.store(place, value);
                }
                Holder::Register(_, bank) => {
                    let result = results.next().expect("each output in a register has a result");
                    self.store_result(place, result, bank);
                }
            }
        }
    }

    fn store_result(&mut self, place: Place, result: Value, bank: Bank) {
        // The assembly has set that register itself.
        if let Part::StackPointer = place.part {
            return;
        }
        let value = self.refitted(result, self.register_type(place.ty), bank);
        match self.machine_type(place.ty) {
            Some(ty) => {
                let value = self.b.convert(value, ty, false);
                self.store(place, RValue::One(value));
            }
            None => self.b.store(place.address.pointer, value, place.address.access()),
        }
    }
}

fn template(checked: &Checked, operands: &[Operand]) -> Vec<u8> {
    let mut text = Vec::new();
    for piece in &checked.template {
        let written = match piece {
            TemplatePiece::Text(plain) => {
                text.extend(plain.iter().flat_map(|&byte| std::iter::repeat_n(byte, if byte == b'$' { 2 } else { 1 })));
                continue;
            }
            TemplatePiece::Control(b'{') => "$(".into(),
            TemplatePiece::Control(b'|') => "$|".into(),
            TemplatePiece::Control(b'}') => "$)".into(),
            TemplatePiece::Control(_) => "${:uid}".into(),
            // LLVM prints such an operand as an address by itself.
            TemplatePiece::Operand { index, modifier: Some('a') } if operands[*index].constraint == "p" => {
                format!("${{{index}}}")
            }
            TemplatePiece::Operand { index, modifier } => match modifier.or(operands[*index].part) {
                Some(modifier) => format!("${{{index}:{modifier}}}"),
                None => format!("${{{index}}}"),
            },
            TemplatePiece::Label(index) => format!("${{{}:l}}", operands.len() + index),
        };
        text.extend(written.bytes());
    }
    text
}
