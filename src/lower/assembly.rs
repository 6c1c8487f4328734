//! `asm` statements, rewritten in LLVM's terms: outputs in registers become results, and all else becomes arguments.

use super::places::Place;
use super::{Lowerer, RValue};
use crate::attrs::types::Type;
use crate::attrs::{Assembly as Checked, TemplatePiece};
use crate::ir::{Assembly, BlockId, Op, Ty, Value};
use crate::syntax::ast::{AsmId, ExprId};
use crate::target::Constraint;

#[derive(Default)]
struct Operands {
    constraints: Vec<String>,
    arguments: Vec<(Value, Option<u64>)>,
    /// Each output in a register: its place, and the type of the result that fills it.
    results: Vec<(Place, Ty)>,
}

impl Lowerer<'_> {
    pub(super) fn assembly(&mut self, id: AsmId) {
        let (ast, checked, loc) = (self.ast, &self.attrs.assemblies[&id], self.b.loc);
        let (outputs, inputs) = (&ast[ast[id].outputs], &ast[ast[id].inputs]);
        let (mut operands, mut read_too) = (Operands::default(), Operands::default());
        let mut output_types = Vec::new();
        for (index, (output, constraint)) in outputs.iter().zip(&checked.constraints).enumerate() {
            let place = self.place(output.value);
            let tied = inputs
                .iter()
                .zip(&checked.constraints[outputs.len()..])
                .find(|(_, input)| input.tied_to == Some(index));
            let tied_type = tied.and_then(|(input, _)| self.register_type(self.attrs.converted_type_of(input.value)));
            // An output is widened to hold the input that shares its register.
            let register = self.register_type(place.ty).filter(|_| {
                constraint.allows_register && (!constraint.allows_memory || self.machine_type(place.ty).is_some())
            });
            let register = register.map(|ty| {
                tied_type
                    .filter(|tied| tied.is_int() == ty.is_int() && ty != Ty::POINTER && tied.bits() > ty.bits())
                    .unwrap_or(ty)
            });
            output_types.push(register);
            self.output(index, constraint, place, register, &mut operands, &mut read_too);
        }
        for (input, constraint) in inputs.iter().zip(&checked.constraints[outputs.len()..]) {
            self.input(
                input.value,
                constraint,
                constraint.tied_to.and_then(|output| output_types[output]),
                &mut operands,
            );
        }
        operands.constraints.extend(read_too.constraints);
        operands.arguments.extend(read_too.arguments);
        let template = template(checked, operands.constraints.len());
        operands.constraints.extend(checked.labels.iter().map(|_| "!i".into()));
        let clobbers =
            checked.clobbers.iter().map(String::as_str).chain(self.attrs.target.implicit_clobbers.iter().copied());
        operands.constraints.extend(clobbers.map(|register| format!("~{{{register}}}")));
        let successors: Vec<BlockId> =
            (0..checked.labels.len() + usize::from(!checked.labels.is_empty())).map(|_| self.b.new_block()).collect();
        let assembly = Assembly {
            template,
            constraints: operands.constraints.join(","),
            arguments: operands.arguments,
            has_side_effects: checked.is_volatile,
            successors: successors.clone(),
        };
        self.b.loc = loc;
        let results = self.b.compute_all(operands.results.iter().map(|(_, ty)| *ty), Op::Assembly(Box::new(assembly)));
        for (&label, &block) in checked.labels.iter().zip(successors.iter().skip(1)) {
            self.b.start(block);
            self.store_outputs(&operands.results, &results);
            self.goto(label);
        }
        successors.first().into_iter().for_each(|&next| self.b.start(next));
        self.store_outputs(&operands.results, &results);
    }

    /// The type that a value takes in a register, if it fits one.
    fn register_type(&self, ty: Type) -> Option<Ty> {
        let size = self.types.size_of(ty);
        self.stored_type(ty).or((size.is_power_of_two() && size <= 16).then(|| Ty::int(size as u32 * 8)))
    }

    fn output(
        &mut self,
        index: usize,
        constraint: &Constraint,
        place: Place,
        register: Option<Ty>,
        operands: &mut Operands,
        read_too: &mut Operands,
    ) {
        let (code, early) = (&constraint.code, if constraint.early_clobber { "&" } else { "" });
        let Some(ty) = register else {
            let in_memory = (place.address.pointer, Some(self.types.size_of(place.ty)));
            operands.constraints.push(format!("=*{code}"));
            operands.arguments.push(in_memory);
            read_too.constraints.extend(constraint.is_read_too.then(|| format!("*{code}")));
            return read_too.arguments.extend(constraint.is_read_too.then_some(in_memory));
        };
        // LLVM would pick memory whenever it may, and cannot give a result there.
        let code: String = if code.contains('{') {
            code.clone()
        } else {
            code.replace(['m', 'o', 'V', '<', '>'], "").replace('X', "r")
        };
        operands.constraints.push(format!("={early}{code}"));
        operands.results.push((place, ty));
        if constraint.is_read_too {
            let value = self.load(place);
            read_too.constraints.push(index.to_string());
            read_too.arguments.push((self.in_register(value, place.ty, ty), None));
        }
    }

    fn input(&mut self, expr: ExprId, constraint: &Constraint, tied_type: Option<Ty>, operands: &mut Operands) {
        let ty = self.attrs.converted_type_of(expr);
        let wants_memory = constraint.allows_memory && !constraint.allows_register;
        match tied_type.or(self.register_type(ty)).filter(|_| !wants_memory) {
            Some(register) => {
                let value = self.value(expr);
                operands.constraints.push(constraint.code.clone());
                operands.arguments.push((self.in_register(value, ty, register), None));
            }
            None => {
                let place = self.place(expr);
                operands.constraints.push(format!("*{}", constraint.code));
                operands.arguments.push((place.address.pointer, Some(self.types.size_of(place.ty))));
            }
        }
    }

    fn in_register(&mut self, value: RValue, ty: Type, register: Ty) -> Value {
        let value = match value {
            RValue::One(value) => value,
            _ => {
                let address = self.in_memory(value, ty);
                self.b.load(self.register_type(ty).unwrap_or(register), address.pointer, address.access())
            }
        };
        self.refitted(value, register)
    }

    fn refitted(&mut self, value: Value, to: Ty) -> Value {
        if self.b.type_of(value).bits() == to.bits() {
            self.b.reinterpret(value, to)
        } else {
            self.b.convert(value, to, false)
        }
    }

    fn store_outputs(&mut self, outputs: &[(Place, Ty)], results: &[Value]) {
        for (&(place, _), &result) in outputs.iter().zip(results) {
            match self.machine_type(place.ty) {
                Some(ty) => {
                    let value = self.refitted(result, ty);
                    self.store(place, RValue::One(value));
                }
                None => {
                    let value = self.refitted(result, Ty::int(self.types.size_of(place.ty) as u32 * 8));
                    self.b.store(place.address.pointer, value, place.address.access());
                }
            }
        }
    }
}

fn template(checked: &Checked, first_label: usize) -> Vec<u8> {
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
            TemplatePiece::Operand { index, modifier: None } => format!("${{{index}}}"),
            TemplatePiece::Operand { index, modifier: Some(modifier) } => format!("${{{index}:{modifier}}}"),
            TemplatePiece::Label(index) => format!("${{{}:l}}", first_label + index),
        };
        text.extend(written.bytes());
    }
    text
}
