//! Random structures and unions, with their C definitions.

use std::rc::Rc;

use super::model::Model;
use super::scalars::{BIT_INTEGERS, Floating, Integer, NAMED_INTEGERS, OVER_ALIGNED_INT, Scalar, VECTORS, Vector};
use crate::support::random::Random;

#[derive(Clone)]
pub enum Type {
    Scalar(Scalar),
    Vector(Vector),
    /// The integer's `bits` are the field's width.
    BitField(Integer),
    Array(Rc<Type>, u32),
    Record(Rc<Record>),
}

pub struct Record {
    /// `struct tag`, or the whole definition of an anonymous member.
    pub specifier: String,
    pub is_union: bool,
    /// All but the unnamed bit-fields.
    pub members: Vec<Member>,
}

pub struct Member {
    /// `None` for an anonymous structure or union.
    pub name: Option<String>,
    pub ty: Type,
}

impl Type {
    /// Declares `name` with this type; an empty name gives the type name.
    pub fn declare(&self, name: &str) -> String {
        let declaration = match self {
            Self::Scalar(scalar) => format!("{} {name}", scalar.name()),
            Self::Vector(vector) => format!("{} {name}", vector.name),
            Self::BitField(field) => format!("{} {name} : {}", field.name, field.bits),
            Self::Array(element, length) => element.declare(&format!("{name}[{length}]")),
            Self::Record(record) => format!("{} {name}", record.specifier),
        };
        declaration.trim_end().into()
    }
}

/// What a generator wants from its records. Chances are percentages.
#[derive(Clone, Copy)]
pub struct Profile {
    pub most_members: u32,
    pub bit_field_chance: usize,
    /// The chance that a scalar is a `float` or a `double`.
    pub float_chance: usize,
    /// The chance of each way to change alignment.
    pub attribute_chance: usize,
}

/// Makes the types of one case, and collects the definitions that they need.
pub struct Types<'a> {
    model: &'a Model,
    pub random: Random,
    pub definitions: String,
    profile: Profile,
    /// The type of every member, while a homogeneous record is being made.
    only: Option<Type>,
    seed: u64,
    names: u32,
}

impl<'a> Types<'a> {
    pub fn new(seed: u64, model: &'a Model, profile: Profile) -> Self {
        Self { model, random: Random::new(seed), definitions: String::new(), profile, only: None, seed, names: 0 }
    }

    /// A scalar or a vector.
    pub fn simple(&mut self) -> Type {
        if let Some(only) = &self.only {
            return only.clone();
        }
        let random = &mut self.random;
        if random.chance(self.profile.float_chance) {
            let floating = random.pick(&[Floating::Float, Floating::Float, Floating::Double]);
            return Type::Scalar(Scalar::Floating(floating));
        }
        Type::Scalar(match random.below(20) {
            0 | 1 => return Type::Vector(random.pick(&VECTORS)),
            2 | 3 => Scalar::Floating(random.pick(&self.model.floatings)),
            4 => Scalar::Complex(random.pick(&[Floating::Float, Floating::Double, self.model.long_double])),
            5 => Scalar::Pointer,
            6 => Scalar::Integer(random.pick(&BIT_INTEGERS)),
            _ => Scalar::Integer(self.integer()),
        })
    }

    /// A tagged record in which others nest at most `depth` deep.
    pub fn record(&mut self, depth: u32) -> Rc<Record> {
        let number = self.next_name();
        let tag = format!("r{}_{number}", self.seed);
        let mut record = self.defined_record(&tag, depth);
        let definition = format!("{};\n", record.specifier);
        if self.attribute_chance() {
            let limit = self.alignment(16);
            self.definitions += &format!("#pragma pack(push, {limit})\n{definition}#pragma pack(pop)\n");
        } else {
            self.definitions += &definition;
        }
        record.specifier = format!("{} {tag}", keyword(record.is_union));
        Rc::new(record)
    }

    /// A record made of one floating or vector type, which many conventions spread over registers.
    pub fn homogeneous_record(&mut self) -> Rc<Record> {
        let floating = Type::Scalar(Scalar::Floating(self.random.pick(&self.model.floatings)));
        self.only = Some(if self.random.chance(20) { Type::Vector(self.random.pick(&VECTORS)) } else { floating });
        let usual = self.profile;
        self.profile = Profile { most_members: 4, bit_field_chance: 2, attribute_chance: 3, ..usual };
        let record = self.record(1);
        (self.only, self.profile) = (None, usual);
        record
    }

    /// A record whose specifier is its whole definition.
    fn defined_record(&mut self, tag: &str, depth: u32) -> Record {
        let is_union = self.random.chance(20);
        let fewest = u32::from(!self.random.chance(15));
        let (mut body, mut members) = (String::new(), Vec::new());
        for _ in 0..self.random.within(fewest..=self.profile.most_members) {
            let (declaration, member) = self.member(depth);
            body += &format!("    {declaration};\n");
            members.extend(member);
        }
        let (keyword, attributes) = (keyword(is_union), self.attributes());
        let specifier = if self.random.chance(50) {
            format!("{keyword}{attributes} {tag} {{\n{body}}}")
        } else {
            format!("{keyword} {tag} {{\n{body}}}{attributes}")
        };
        Record { specifier, is_union, members }
    }

    /// A member declaration, and the member unless it is an unnamed bit-field.
    fn member(&mut self, depth: u32) -> (String, Option<Member>) {
        if self.random.chance(self.profile.bit_field_chance) {
            return self.bit_field();
        }
        if depth > 0 && self.random.chance(7) {
            let ty = Type::Record(Rc::new(self.defined_record("", depth - 1)));
            let declaration = ty.declare("").replace('\n', "\n    ");
            return (declaration, Some(Member { name: None, ty }));
        }
        let (element, name) = (self.element(depth), format!("m{}", self.next_name()));
        let mut declaration = String::new();
        if self.attribute_chance() {
            // The strictest specifier wins, and it may not be below the type's own alignment.
            let (wanted, own) = (self.alignment(32), element.declare(""));
            declaration = format!("_Alignas({wanted}) _Alignas({own}) ");
        }
        let ty = self.perhaps_array(element);
        declaration += &(ty.declare(&name) + &self.attributes());
        let name = Some(name);
        (declaration, Some(Member { name, ty }))
    }

    fn bit_field(&mut self) -> (String, Option<Member>) {
        let mut field = self.integer();
        let widest = self.random.pick(&[field.bits, field.bits.min(9)]);
        field.bits = match self.random.below(10) {
            0 => 0,
            1 => field.bits,
            _ => self.random.within(1..=widest),
        };
        let ty = Type::BitField(field);
        if field.bits == 0 || self.random.chance(12) {
            return (ty.declare(""), None);
        }
        let name = format!("m{}", self.next_name());
        let declaration = ty.declare(&name) + &self.attributes();
        let name = Some(name);
        (declaration, Some(Member { name, ty }))
    }

    fn element(&mut self, depth: u32) -> Type {
        if depth > 0 && self.random.chance(20) { Type::Record(self.record(depth - 1)) } else { self.simple() }
    }

    fn perhaps_array(&mut self, mut ty: Type) -> Type {
        let over_aligned = matches!(ty, Type::Scalar(Scalar::Integer(OVER_ALIGNED_INT)));
        while !over_aligned && self.random.chance(15) {
            ty = Type::Array(Rc::new(ty), self.random.pick(&[0, 1, 1, 2, 2, 2, 3, 3]));
        }
        ty
    }

    fn integer(&mut self) -> Integer {
        if self.random.chance(10) { self.random.pick(&NAMED_INTEGERS) } else { self.random.pick(&self.model.integers) }
    }

    fn attributes(&mut self) -> String {
        let mut attributes = String::new();
        if self.attribute_chance() {
            attributes += " __attribute__((packed))";
        }
        if self.attribute_chance() {
            attributes += &format!(" __attribute__((aligned({})))", self.alignment(32));
        }
        attributes
    }

    fn attribute_chance(&mut self) -> bool {
        self.random.chance(self.profile.attribute_chance)
    }

    fn alignment(&mut self, largest: u32) -> u32 {
        1 << self.random.within(0..=largest.ilog2())
    }

    fn next_name(&mut self) -> u32 {
        self.names += 1;
        self.names
    }
}

fn keyword(is_union: bool) -> &'static str {
    if is_union { "union" } else { "struct" }
}
