//! Random values of any generated type.

use super::records::{Member, Record, Type};
use super::scalars::Scalar;
use crate::support::random::Random;

pub struct Value {
    pub initializer: String,
    /// Every scalar that the initializer sets. In a union, those of one member.
    pub leaves: Vec<Leaf>,
}

pub struct Leaf {
    /// The way from the whole object to the scalar, such as `.m1[2].m5`.
    pub path: String,
    pub literal: String,
    pub is_bit_field: bool,
}

impl Value {
    pub fn random(ty: &Type, random: &mut Random) -> Self {
        let mut builder = Builder { random, leaves: Vec::new() };
        Self { initializer: builder.initializer(ty, ""), leaves: builder.leaves }
    }

    /// Statements that check that `object` holds this value.
    pub fn checks(&self, object: &str) -> String {
        let check = |leaf: &Leaf| format!("    CHECK({object}{} == {});\n", leaf.path, leaf.literal);
        self.leaves.iter().map(check).collect()
    }
}

struct Builder<'a> {
    random: &'a mut Random,
    leaves: Vec<Leaf>,
}

impl Builder<'_> {
    fn initializer(&mut self, ty: &Type, path: &str) -> String {
        match ty {
            Type::Scalar(scalar) => self.leaf(*scalar, path, false),
            Type::BitField(field) => self.leaf(Scalar::Integer(*field), path, true),
            Type::Vector(vector) => self.list(&Type::Scalar(vector.element), vector.lanes, path),
            Type::Array(element, length) => self.list(element, *length, path),
            Type::Record(record) => self.record(record, path),
        }
    }

    fn leaf(&mut self, scalar: Scalar, path: &str, is_bit_field: bool) -> String {
        let literal = scalar.random_literal(self.random);
        self.leaves.push(Leaf { path: path.into(), literal: literal.clone(), is_bit_field });
        literal
    }

    fn list(&mut self, element: &Type, length: u32, path: &str) -> String {
        braced((0..length).map(|index| self.initializer(element, &format!("{path}[{index}]"))))
    }

    fn record(&mut self, record: &Record, path: &str) -> String {
        let members = &record.members;
        if !record.is_union || members.is_empty() {
            return braced(members.iter().map(|member| self.member(member, path)));
        }
        let chosen = &members[self.random.below(members.len())];
        match &chosen.name {
            Some(name) => format!("{{.{name} = {}}}", self.member(chosen, path)),
            None => format!("{{{}}}", self.member(&members[0], path)),
        }
    }

    fn member(&mut self, member: &Member, path: &str) -> String {
        match &member.name {
            Some(name) => self.initializer(&member.ty, &format!("{path}.{name}")),
            None => self.initializer(&member.ty, path),
        }
    }
}

fn braced(items: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", items.collect::<Vec<_>>().join(", "))
}
