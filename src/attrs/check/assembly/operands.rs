//! The operands of an extended `asm`: which alternative of their constraints is taken, and so where each is put.
//!
//! All operands take the same alternative. It is chosen here, since LLVM must be told beforehand whether an output is
//! a register or memory.

use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::decls::Facts;
use crate::attrs::types::Type;
use crate::diagnostics::messages as msg;
use crate::syntax::ast::{Asm, AsmOperand, ExprId, ExprKind};
use crate::target::{Alternative, Bank, Constraint, Letter};

/// The size of the largest structure that a register, or a pair of them, can hold.
const LARGEST_AGGREGATE: u64 = 16;

/// The size of the largest number that every machine's usual registers hold.
const LARGEST_SCALAR: u64 = 8;

struct Operand {
    value: ExprId,
    ty: Type,
    is_output: bool,
    is_read_too: bool,
    /// The register of a register variable, in braces.
    pinned: Option<String>,
    alternatives: Vec<Alternative>,
}

/// How well an alternative suits an operand, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Suitability {
    Good,
    InMemory,
    /// Only the code generator can tell whether the value fits the register, or lies in the range.
    Doubtful,
    /// It needs a constant, which only the optimizer can make of it.
    NotYetConstant,
}

type Placed = Result<(Constraint, Suitability), &'static str>;

/// Why an alternative cannot be taken: an operand, and what is wrong with it.
type Obstacle = (ExprId, &'static str);

fn codes<'l>(letters: impl IntoIterator<Item = &'l Letter>) -> String {
    letters.into_iter().map(|letter| letter.code.as_str()).collect()
}

impl Checker<'_, '_> {
    /// Gives a constraint for each output and then each input.
    pub(super) fn asm_operands(&mut self, asm: &Asm, clobbers: &[String]) -> Vec<Constraint> {
        let outputs = &self.ast[asm.outputs];
        let mut operands = Vec::new();
        for (index, operand) in outputs.iter().chain(&self.ast[asm.inputs]).enumerate() {
            operands.push(self.asm_operand(operand, index < outputs.len(), outputs));
        }
        let after_error = vec![Constraint::default(); operands.len()];
        let Some(operands) = operands.into_iter().collect::<Option<Vec<_>>>() else { return after_error };
        let constraints = match self.best_alternative(&operands, clobbers) {
            Ok(constraints) => constraints,
            Err((value, fault)) => {
                self.report(self.span(value), msg::invalid_asm(fault));
                return after_error;
            }
        };
        for (operand, constraint) in operands.iter().zip(&constraints) {
            if operand.is_output && !self.types.is_array(self.type_of(operand.value)) {
                self.require_modifiable(operand.value);
            }
            if constraint.in_memory {
                self.note_address_taken(operand.value);
            }
        }
        constraints
    }

    fn asm_operand(&mut self, operand: &AsmOperand, is_output: bool, outputs: &[AsmOperand]) -> Option<Operand> {
        let value = operand.value;
        let ty = self.value(value);
        let text = String::from_utf8_lossy(&self.narrow_string(operand.constraint)?).into_owned();
        let output_named = |name: &str| {
            outputs.iter().position(|output| output.name.is_some() && output.name == self.names.find(name))
        };
        let Some(alternatives) = self.target.alternatives(&text, is_output, &output_named) else {
            let role = if is_output { "output" } else { "input" };
            let fault = format_args!("'{text}' is not a constraint for an {role}");
            self.report(self.span(operand.constraint), msg::invalid_asm(fault));
            return None;
        };
        let variable = self.decl_of(value).map(|decl| &self.decls[decl]);
        let register = variable
            .filter(|decl| decl.is_automatic() || decl.facts.contains(Facts::STACK_POINTER))
            .and_then(|decl| decl.properties.get(|details| &details.asm_label))
            .map(|name| self.target.register_named(name));
        let fault = match register {
            _ if ty.is_error() => return None,
            _ if is_output && !self.is_lvalue(value) => "this operand must be an lvalue",
            Some(None) => "this variable's register does not exist",
            _ => {
                let pinned = register.flatten().map(|register| format!("{{{register}}}"));
                return Some(Operand {
                    value,
                    ty,
                    is_output,
                    is_read_too: text.starts_with('+'),
                    pinned,
                    alternatives,
                });
            }
        };
        self.report(self.span(value), msg::invalid_asm(fault));
        None
    }

    fn best_alternative(&self, operands: &[Operand], clobbers: &[String]) -> Result<Vec<Constraint>, Obstacle> {
        let count = operands.iter().map(|operand| operand.alternatives.len()).max().unwrap_or(1);
        let mut possible = Vec::new();
        let mut obstacle = None;
        for number in 0..count {
            match self.place_operands(operands, number, clobbers) {
                Ok(placed) => possible.push(placed),
                Err(found) => obstacle = obstacle.or(Some(found)),
            }
        }
        let Some((best, _)) = possible.iter().min_by_key(|(_, worst)| *worst) else {
            return Err(obstacle.expect("each alternative is possible or has an obstacle"));
        };

        // Where another differs in just one input's value, the code generator can still choose, and knows more.
        let mut chosen = best.clone();
        let mut widened = None;
        for (other, _) in &possible {
            let mut differences = (0..operands.len()).filter(|&index| other[index] != best[index]);
            let is_value = |it: &Constraint| !it.in_memory && it.tied_to.is_none();
            if let (Some(index), None) = (differences.next(), differences.next())
                && !operands[index].is_output
                && is_value(&best[index])
                && is_value(&other[index])
                && *widened.get_or_insert(index) == index
            {
                chosen[index].code += &other[index].code;
            }
        }
        Ok(chosen)
    }

    /// Places every operand as one alternative has it, and tells how well that suits the one that it suits least.
    fn place_operands(
        &self,
        operands: &[Operand],
        number: usize,
        clobbers: &[String],
    ) -> Result<(Vec<Constraint>, Suitability), Obstacle> {
        let mut constraints: Vec<Constraint> = Vec::new();
        let mut worst = Suitability::Good;
        for operand in operands {
            let last = operand.alternatives.len() - 1;
            let alternative = &operand.alternatives[number.min(last)];
            let is_clobbered = |letter: &Letter| clobbers.iter().any(|name| letter.code == format!("{{{name}}}"));
            let is_taken = |letter: &Letter| {
                let mut earlier = operands.iter().zip(&constraints);
                letter.code.starts_with('{')
                    && earlier.any(|(other, it)| other.is_output == operand.is_output && it.code == letter.code)
            };
            let (mut letters, mut busy): (Vec<_>, Vec<_>) =
                alternative.letters.iter().partition(|letter| !is_clobbered(letter) && !is_taken(letter));
            if letters.is_empty() && !busy.is_empty() {
                letters.append(&mut busy);
                worst = worst.max(Suitability::Doubtful);
            }
            let placed = match alternative.tied_to {
                Some(output) => match self.tie(operand, output, operands, &constraints) {
                    // As in `"r0"`, the output's place may be only one of those allowed.
                    Err(_) if !letters.is_empty() => self.place_input(operand, &letters),
                    tied => tied,
                },
                None if operand.is_output => self.place_output(operand, &letters),
                None => self.place_input(operand, &letters),
            };
            let (constraint, suitability) = placed.map_err(|fault| (operand.value, fault))?;
            let early_clobber = alternative.early_clobber;
            constraints.push(Constraint { is_read_too: operand.is_read_too, early_clobber, ..constraint });
            worst = worst.max(suitability);
        }
        Ok((constraints, worst))
    }

    fn tie(&self, input: &Operand, output: usize, operands: &[Operand], earlier: &[Constraint]) -> Placed {
        let Some(place) = earlier.get(output).filter(|_| operands[output].is_output) else {
            return Err("this operand is tied to something other than an output");
        };
        if place.is_read_too || place.bank == Bank::Flags || earlier.iter().any(|it| it.tied_to == Some(output)) {
            return Err("the output that this operand is tied to cannot take another input");
        }
        if !place.in_memory && !self.fits_some_register(input.ty) {
            return Err("this operand does not fit a register");
        }
        let is_floating = |ty| self.types.is_floating(ty);
        if place.bank == Bank::X87 && is_floating(input.ty) != is_floating(operands[output].ty) {
            return Err("this operand differs in kind from the output that it is tied to");
        }
        let constraint = Constraint { code: output.to_string(), tied_to: Some(output), ..Constraint::default() };
        Ok((constraint, Suitability::Good))
    }

    /// LLVM would pick memory whenever it may, so an output that can have a register is offered nothing else.
    fn place_output(&self, output: &Operand, letters: &[&Letter]) -> Placed {
        let registers = || letters.iter().copied().filter(|letter| letter.allows_register);
        if let Some(pinned) = self.pin(output, letters) {
            return pinned;
        }
        let is_unnamed_x87 = |letter: &Letter| self.target.arch.is_x86() && letter.code == "f";
        let named = || registers().filter(|letter| !is_unnamed_x87(letter));
        let fitting: Vec<_> = named().filter(|letter| self.surely_fits(output.ty, &letter.code)).collect();
        let in_memory = self.in_memory(output, letters);
        let (offered, suitability) = match in_memory {
            _ if !fitting.is_empty() => (fitting, Suitability::Good),
            Some(Ok(placed)) => return Ok(placed),
            _ => (named().collect(), Suitability::Doubtful),
        };
        let Some(first) = offered.first() else {
            let is_x87 = registers().next().is_some();
            let fault = "an output on the x87 stack must name its register, with 't' or 'u'";
            return in_memory.unwrap_or(Err(if is_x87 { fault } else { "this output is allowed no place" }));
        };
        let bank = self.target.bank(&first.code);
        if bank == Bank::Flags && !self.types.is_integer(output.ty) && !self.types.is_pointer(output.ty) {
            return Err("a condition of the flags needs an integer");
        }
        if !self.fits_some_register(output.ty) {
            return Err("this operand does not fit a register");
        }
        let code = codes(offered).replace('X', "r");
        Ok((Constraint { code, bank, ..Constraint::default() }, suitability))
    }

    fn place_input(&self, input: &Operand, letters: &[&Letter]) -> Placed {
        if let Some(pinned) = self.pin(input, letters) {
            return pinned;
        }
        let any = |wanted: &dyn Fn(&Letter) -> bool| letters.iter().any(|letter| wanted(letter));
        let has_register = any(&|letter| letter.allows_register);
        let has_memory = any(&|letter| letter.allows_memory);
        let is_constant = self.const_value_of(input.value).is_some();
        let may_be_immediate = any(&Letter::is_immediate) && (!has_memory || !self.is_lvalue(input.value));
        if !(self.fits_some_register(input.ty) && (has_register || may_be_immediate)) {
            return self.in_memory(input, letters).unwrap_or(Err("this operand does not fit a register"));
        }
        let suitability = if any(&|letter| letter.allows_register && self.surely_fits(input.ty, &letter.code)) {
            Suitability::Good
        } else if has_memory {
            Suitability::InMemory
        } else if has_register || is_constant {
            let takes_any_constant = is_constant && any(&|letter| letter.code == "i");
            if takes_any_constant { Suitability::Good } else { Suitability::Doubtful }
        } else {
            Suitability::NotYetConstant
        };
        let mut code = codes(letters.iter().copied());
        // For `X`, LLVM picks a register even if the value does not fit it.
        if self.types.size_of(input.ty) > LARGEST_SCALAR || self.types.is_vector(input.ty) {
            code = code.replace('X', "m");
        }
        let register = letters.iter().find(|letter| letter.allows_register);
        let bank = register.map_or(Bank::Other, |letter| self.target.bank(&letter.code));
        Ok((Constraint { code, bank, ..Constraint::default() }, suitability))
    }

    /// Puts a register variable in its own register, if the constraint allows any.
    fn pin(&self, operand: &Operand, letters: &[&Letter]) -> Option<Placed> {
        let takes_variable = |letter: &&Letter| letter.allows_register && self.target.bank(&letter.code) != Bank::Flags;
        let code = operand.pinned.clone().filter(|_| letters.iter().any(takes_variable))?;
        if !self.fits_some_register(operand.ty) {
            return Some(Err("this operand does not fit a register"));
        }
        Some(Ok((Constraint { bank: self.target.bank(&code), code, ..Constraint::default() }, Suitability::Good)))
    }

    /// Gives `None` if the constraint allows no memory.
    fn in_memory(&self, operand: &Operand, letters: &[&Letter]) -> Option<Placed> {
        let letter = letters.iter().find(|letter| letter.allows_memory)?;
        let value = self.unwrapped(operand.value);
        let is_copied = !self.is_lvalue(value) && letters.iter().any(|letter| letter.allows_register);
        let is_lane = match self.ast[value].kind {
            ExprKind::Index(base, _) => self.types.is_vector(self.type_of(base)),
            _ => matches!(self.meaning_of(value), Meaning::Lanes(_)),
        };
        Some(if !self.is_lvalue(value) && !is_copied {
            Err("this operand must be an lvalue")
        } else if self.bit_field_of(value).is_some() {
            Err("a bit-field cannot be a memory operand")
        } else {
            let code = letter.code.replace('X', "m");
            let suitability = if is_lane { Suitability::Doubtful } else { Suitability::InMemory };
            Ok((Constraint { code, in_memory: true, ..Constraint::default() }, suitability))
        })
    }

    fn fits_some_register(&self, ty: Type) -> bool {
        let size = self.types.size_of(ty);
        let is_small = self.types.is_complete(ty) && size.is_power_of_two() && size <= LARGEST_AGGREGATE;
        self.types.is_real(ty) || self.types.is_vector(ty) || is_small
    }

    /// Whether one register of this code holds a value of the type.
    fn surely_fits(&self, ty: Type, code: &str) -> bool {
        let size = self.types.size_of(ty);
        let is_scalar = self.types.is_real(ty) || self.types.is_pointer(ty);
        match self.target.bank(code) {
            Bank::General => is_scalar && size <= self.target.pointer_size,
            Bank::Floating if self.types.is_vector(ty) => self.target.holds_vector(code, size),
            Bank::Floating => self.types.is_floating(ty) && is_scalar && self.target.holds_float(size),
            Bank::X87 => self.types.is_floating(ty) && is_scalar,
            Bank::Flags => self.types.is_integer(ty),
            Bank::Other => false,
        }
    }
}
