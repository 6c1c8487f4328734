//! How types relate: compatibility and composites (C23 6.2.7), promotions and common types (6.3.1).

use rustc_hash::{FxHashMap, FxHashSet};

use super::{EnumId, FloatKind, Length, RecordId, Signature, SignatureId, Type, TypeKind, Types};
use crate::attrs::properties::Flags;
use crate::source::with_stack;

/// What one comparison has met so far. Types share their parts, so there may be exponentially many ways to one pair.
#[derive(Default)]
struct Compared {
    /// They count as compatible when met again, even from within themselves.
    records: FxHashSet<(RecordId, RecordId)>,
    signatures: FxHashMap<(SignatureId, SignatureId), bool>,
}

impl Types<'_> {
    pub fn compatible(&self, one: Type, other: Type) -> bool {
        self.compatible_given(one, other, &mut Compared::default())
    }

    /// Compatibility apart from the outermost qualifiers, or those of an array's element.
    pub fn compatible_unqualified(&self, one: Type, other: Type) -> bool {
        match (self.kind(one), self.kind(other)) {
            (TypeKind::Array(a, m), TypeKind::Array(b, n)) => lengths_agree(m, n) && self.compatible_unqualified(a, b),
            _ => self.compatible(one.without_cvr(), other.without_cvr()),
        }
    }

    fn compatible_given(&self, one: Type, other: Type, compared: &mut Compared) -> bool {
        if one == other || one.is_error() || other.is_error() {
            return true;
        }
        let mut recurse = |a, b| with_stack(|| self.compatible_given(a, b, compared));
        match (self.kind(one), self.kind(other)) {
            (TypeKind::Array(a, m), TypeKind::Array(b, n)) => lengths_agree(m, n) && recurse(a, b),
            _ if one.qualifiers() != other.qualifiers() => false,
            (a, b) if a == b => true,
            (TypeKind::Pointer(a), TypeKind::Pointer(b)) | (TypeKind::Complex(a), TypeKind::Complex(b)) => {
                recurse(a, b)
            }
            (TypeKind::Vector { element: a, lanes: m, .. }, TypeKind::Vector { element: b, lanes: n, .. }) => {
                m == n && recurse(a, b)
            }
            (TypeKind::Function(a), TypeKind::Function(b)) => {
                if let Some(&agree) = compared.signatures.get(&(a, b)) {
                    return agree;
                }
                let mut recurse = |a, b| with_stack(|| self.compatible_given(a, b, compared));
                let agree = self.signatures_agree(&self.signatures[a], &self.signatures[b], &mut recurse);
                compared.signatures.insert((a, b), agree);
                agree
            }
            (TypeKind::Record(a), TypeKind::Record(b)) => {
                self.structural_tags && self.records[a].tag.is_some() && self.records_agree(a, b, compared)
            }
            (TypeKind::Enum(a), TypeKind::Enum(b)) => self.structural_tags && self.enums_agree(a, b),
            (TypeKind::Enum(id), kind) | (kind, TypeKind::Enum(id)) => {
                self.enums[id].underlying.is_some_and(|ty| self.kind(ty) == kind)
            }
            _ => false,
        }
    }

    fn signatures_agree(
        &self,
        one: &Signature,
        other: &Signature,
        compatible: &mut dyn FnMut(Type, Type) -> bool,
    ) -> bool {
        if one.calling != other.calling || !compatible(one.result.without_cvr(), other.result.without_cvr()) {
            return false;
        }
        let mut agree = |(&a, &b): (&Type, &Type)| {
            compatible(a, b)
                || self.transparent_members(a).any(|member| compatible(member, b))
                || self.transparent_members(b).any(|member| compatible(a, member))
        };
        match (one.prototyped, other.prototyped) {
            (false, false) => true,
            (true, true) => {
                one.variadic == other.variadic
                    && one.parameters.len() == other.parameters.len()
                    && one.parameters.iter().zip(&other.parameters).all(agree)
            }
            _ => {
                let (prototype, old) = if one.prototyped { (one, other) } else { (other, one) };
                let survives = |&ty: &Type| self.kind(self.default_promoted(ty)) == self.kind(self.underlying(ty));
                let same_count = old.parameters.is_empty() || old.parameters.len() == prototype.parameters.len();
                !prototype.variadic
                    && same_count
                    && prototype.parameters.iter().all(survives)
                    && prototype.parameters.iter().zip(&old.parameters).all(&mut agree)
            }
        }
    }

    pub fn is_transparent(&self, record: RecordId) -> bool {
        self.records[record].is_union && self.records[record].properties.flags.contains(Flags::TRANSPARENT_UNION)
    }

    /// The types that a parameter of this type takes besides, if it is a transparent union.
    pub fn transparent_members(&self, ty: Type) -> impl Iterator<Item = Type> + Clone {
        let record = self.record_of(ty).filter(|&record| self.is_transparent(record));
        let fields = record.map_or(&[][..], |record| &self.records[record].fields);
        fields.iter().map(|&field| self.fields[field].ty.without_cvr())
    }

    fn records_agree(&self, a: RecordId, b: RecordId, compared: &mut Compared) -> bool {
        let (one, other) = (&self.records[a], &self.records[b]);
        if one.tag != other.tag
            || one.is_union != other.is_union
            || !one.is_complete
            || !other.is_complete
            || one.fields.len() != other.fields.len()
        {
            return false;
        }
        if !compared.records.insert((a, b)) {
            return true;
        }
        let same_layout = self.layout_of(a) == self.layout_of(b);
        same_layout
            && one.fields.iter().zip(&other.fields).all(|(&a, &b)| {
                let (a, b) = (&self.fields[a], &self.fields[b]);
                let same_type = match self.record_of(a.ty).zip(self.record_of(b.ty)) {
                    Some((a, b)) if self.records[a].tag.is_none() => with_stack(|| self.records_agree(a, b, compared)),
                    _ => self.compatible_given(a.ty, b.ty, compared),
                };
                a.name == b.name && a.width == b.width && same_type
            })
    }

    fn enums_agree(&self, a: EnumId, b: EnumId) -> bool {
        let values = |id: EnumId| {
            let mut values: Vec<_> = self.enums[id].enumerators.iter().map(|&(name, value, _)| (name, value)).collect();
            values.sort();
            (self.enums[id].tag, self.enums[id].underlying.map(|ty| self.kind(ty)), values)
        };
        self.enums[a].tag.is_some() && values(a) == values(b)
    }

    /// The type that has what each of two compatible types knows. Where they know the same, it is `one`.
    pub fn composite(&mut self, one: Type, other: Type) -> Type {
        self.composite_given(one, other, &mut FxHashMap::default())
    }

    /// `made` holds the composites of the function types that have been met.
    fn composite_given(&mut self, one: Type, other: Type, made: &mut FxHashMap<(Type, Type), Type>) -> Type {
        if one == other {
            return one;
        }
        with_stack(|| match (self.kind(one), self.kind(other)) {
            // Earlier uses rely on the type that a faulty redeclaration would replace.
            (TypeKind::Error, _) => other,
            (TypeKind::Pointer(a), TypeKind::Pointer(b)) => match self.composite_given(a, b, made) {
                pointee if pointee == a => one,
                pointee => self.pointer_to(pointee).with(one.qualifiers()),
            },
            (TypeKind::Array(a, m), TypeKind::Array(b, n)) => {
                let length = if matches!(
                    (m, n),
                    (_, Length::Known(_)) | (Length::Unknown, _) | (Length::Unspecified, Length::Variable(_))
                ) {
                    n
                } else {
                    m
                };
                match self.composite_given(a, b, made) {
                    element if (element, length) == (a, m) => one,
                    element => self.array_of(element, length),
                }
            }
            (TypeKind::Function(a), TypeKind::Function(b)) => {
                if let Some(&composite) = made.get(&(one, other)) {
                    return composite;
                }
                let (a, b) = (self.signatures[a].clone(), self.signatures[b].clone());
                let mut merged =
                    if a.prototyped || (!b.prototyped && b.parameters.is_empty()) { a.clone() } else { b.clone() };
                if a.prototyped && b.prototyped {
                    merged.parameters = a
                        .parameters
                        .iter()
                        .zip(&b.parameters)
                        .map(|(&a, &b)| self.composite_given(a, b, made))
                        .collect();
                }
                (merged.result, merged.noreturn) =
                    (self.composite_given(a.result, b.result, made), a.noreturn || b.noreturn);
                merged.is_untracked = a.is_untracked || b.is_untracked;
                *made.entry((one, other)).or_insert(self.function(merged))
            }
            _ => one,
        })
    }

    /// The integer promotions. Other types are left alone.
    #[inline]
    pub fn promoted(&self, ty: Type) -> Type {
        match self.kind(ty) {
            TypeKind::Bool => Type::INT,
            TypeKind::Int(kind) if kind.rank() < 2 => Type::INT,
            TypeKind::Enum(_) => self.promoted(self.underlying(ty)),
            _ => ty.unqualified(),
        }
    }

    /// The default argument promotions.
    pub fn default_promoted(&self, ty: Type) -> Type {
        if self.kind(ty) == TypeKind::Float(FloatKind::Float) { Type::DOUBLE } else { self.promoted(ty) }
    }

    /// The usual arithmetic conversions, for two real types that have been promoted.
    pub fn common_real(&self, one: Type, other: Type) -> Type {
        let rank = |kind| if let TypeKind::Int(kind) = kind { kind.rank() + 1 } else { 0 };
        match (self.kind(one), self.kind(other)) {
            (a, b) if a == b && self.sugar(one).align.is_none() => one,
            (TypeKind::Float(a), TypeKind::Float(b)) => Type::float(a.max(b)),
            (TypeKind::Float(kind), _) | (_, TypeKind::Float(kind)) => Type::float(kind),
            (a, b) => {
                let [(a_width, a_signed), (b_width, b_signed)] =
                    [one, other].map(|ty| self.integer(ty).unwrap_or_default());
                let higher = if (a_width, rank(a), !a_signed) >= (b_width, rank(b), !b_signed) { one } else { other };
                match self.kind(higher) {
                    TypeKind::Int(kind) if a_width == b_width && a_signed != b_signed => Type::int(kind.unsigned()),
                    _ => higher,
                }
            }
        }
    }
}

fn lengths_agree(one: Length, other: Length) -> bool {
    !matches!((one, other), (Length::Known(a), Length::Known(b)) if a != b)
}
