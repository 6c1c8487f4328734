//! Cases that call a function of a random signature. The callee checks every argument and the
//! caller checks the result.
//!
//! Defining `ONLY_CALLERS` or `ONLY_CALLEES` selects one side, so that each can go to a different
//! compiler.

use super::model::Model;
use super::records::{Profile, Type, Types};
use super::scalars::{Floating, INT, Scalar};
use super::values::Value;

/// Records of at most two eightbytes are the ones that travel in registers, so most are small.
const PROFILE: Profile = Profile { most_members: 3, bit_field_chance: 12, float_chance: 40, attribute_chance: 5 };

/// An argument or a result.
struct Operand {
    name: String,
    ty: Type,
    value: Value,
}

impl Operand {
    fn new(name: String, ty: Type, types: &mut Types) -> Self {
        let value = Value::random(&ty, &mut types.random);
        Self { name, ty, value }
    }

    fn declaration(&self) -> String {
        self.ty.declare(&self.name)
    }

    fn definition(&self) -> String {
        format!("    {} = {};\n", self.declaration(), self.value.initializer)
    }

    fn checks(&self) -> String {
        self.value.checks(&self.name)
    }
}

struct Signature {
    seed: u64,
    result: Operand,
    arguments: Vec<Operand>,
    /// How many arguments come before the `...`, if there is one.
    named: Option<usize>,
}

pub fn generate(seed: u64, model: &Model) -> String {
    let mut types = Types::new(seed, model, PROFILE);
    let signature = Signature::random(seed, &mut types);
    format!(
        "{}{};\n#ifndef ONLY_CALLERS\n{}#endif\n#ifndef ONLY_CALLEES\n{}#endif\n",
        types.definitions,
        signature.prototype(),
        signature.callee(),
        signature.caller(),
    )
}

impl Signature {
    fn random(seed: u64, types: &mut Types) -> Self {
        let mut argument_types = register_fillers(types);
        for _ in 0..types.random.within(1..=6) {
            argument_types.push(operand_type(types));
        }
        let is_variadic = types.random.chance(35);
        let named = is_variadic.then(|| 1 + types.random.below(argument_types.len()));

        let mut arguments = Vec::new();
        for (index, mut ty) in argument_types.into_iter().enumerate() {
            // `va_start` needs the last named parameter to be of a promoted type too.
            if named.is_some_and(|named| index + 1 >= named) {
                ty = promoted(ty);
            }
            arguments.push(Operand::new(format!("a{index}"), ty, types));
        }
        Self { seed, result: Operand::new("result".into(), operand_type(types), types), arguments, named }
    }

    fn named_and_variable(&self) -> (&[Operand], &[Operand]) {
        let named = self.named.unwrap_or(self.arguments.len());
        self.arguments.split_at(named)
    }

    fn prototype(&self) -> String {
        let (named, _) = self.named_and_variable();
        let mut parameters: Vec<_> = named.iter().map(Operand::declaration).collect();
        parameters.extend(self.named.map(|_| "...".into()));
        let declarator = format!("callee_{}({})", self.seed, parameters.join(", "));
        let convention = if self.named.is_none() { "CONVENTION " } else { "" };
        format!("{convention}{}", self.result.ty.declare(&declarator))
    }

    fn callee(&self) -> String {
        let (named, variable) = self.named_and_variable();
        let mut text = format!("{} {{\n", self.prototype());
        if let [.., last] = named
            && !variable.is_empty()
        {
            text += &format!("    va_list list;\n    va_start(list, {});\n", last.name);
            for argument in variable {
                let (declaration, ty) = (argument.declaration(), argument.ty.declare(""));
                text += &format!("    {declaration} = va_arg(list, {ty});\n");
            }
            text += "    va_end(list);\n";
        }
        text.extend(self.arguments.iter().map(Operand::checks));
        text + "    puts(\"called\");\n" + &self.result.definition() + "    return result;\n}\n"
    }

    fn caller(&self) -> String {
        let seed = self.seed;
        let mut text = format!("void case_{seed}(void) {{\n");
        text.extend(self.arguments.iter().map(Operand::definition));
        let names: Vec<_> = self.arguments.iter().map(|a| a.name.as_str()).collect();
        let (result, names) = (self.result.declaration(), names.join(", "));
        text += &format!("    {result} = callee_{seed}({names});\n");
        text + &self.result.checks() + "}\n"
    }
}

/// Leading arguments that leave few registers, or none, for the rest.
fn register_fillers(types: &mut Types) -> Vec<Type> {
    let mut fillers = Vec::new();
    let kinds = [
        (Scalar::Integer(INT), [4, 6, 8]),
        (Scalar::Floating(Floating::Double), [4, 8, 13]),
        (Scalar::Floating(Floating::Float), [3, 3, 8]),
    ];
    for (scalar, counts) in kinds {
        if types.random.chance(30) {
            // The numbers of registers that the conventions have.
            let registers = types.random.pick(&counts);
            let count = types.random.within(registers - 2..=registers + 1);
            fillers.extend((0..count).map(|_| Type::Scalar(scalar)));
        }
    }
    fillers
}

fn operand_type(types: &mut Types) -> Type {
    match types.random.below(20) {
        0..3 => Type::Record(types.homogeneous_record()),
        3..13 => Type::Record(types.record(2)),
        _ => types.simple(),
    }
}

/// A type that the default argument promotions leave alone.
fn promoted(ty: Type) -> Type {
    match ty {
        Type::Scalar(Scalar::Integer(integer)) if integer.bits < INT.bits => Type::Scalar(Scalar::Integer(INT)),
        Type::Scalar(Scalar::Floating(Floating::Float)) => Type::Scalar(Scalar::Floating(Floating::Double)),
        ty => ty,
    }
}
