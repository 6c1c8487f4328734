//! C's types, interned. A typedef's type is a copy of what it names with the name added, so asking for a type's kind
//! never has to look through anything.

mod display;
mod relations;
mod tags;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

pub use tags::{Enum, EnumId, Field, FieldId, Record, RecordId};

use crate::source::Symbol;
use crate::target::abi::Calling;
use crate::target::{FloatFormat, IntKind, Target};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Qualifiers: u32 {
        const CONST = 1;
        const VOLATILE = 2;
        const RESTRICT = 4;
        const ATOMIC = 8;
    }
}

/// A type with its qualifiers, which take the low four bits. The default is the error type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Type(u32);

/// In order of rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FloatKind {
    BFloat16,
    Float16,
    Float,
    Double,
    LongDouble,
    Float128,
}

const FLOAT_KINDS: [FloatKind; 6] = [
    FloatKind::BFloat16,
    FloatKind::Float16,
    FloatKind::Float,
    FloatKind::Double,
    FloatKind::LongDouble,
    FloatKind::Float128,
];

impl Type {
    pub const ERROR: Type = Type::at(0);
    pub const VOID: Type = Type::at(1);
    pub const BOOL: Type = Type::at(2);
    pub const NULL_POINTER: Type = Type::at(3);
    pub const VOID_POINTER: Type = Type::at(4);
    pub const CHAR: Type = Type::int(IntKind::Char);
    pub const INT: Type = Type::int(IntKind::Int);
    pub const UNSIGNED: Type = Type::int(IntKind::UnsignedInt);
    pub const DOUBLE: Type = Type::float(FloatKind::Double);

    const fn at(index: usize) -> Type {
        Type((index as u32) << 4)
    }

    pub const fn int(kind: IntKind) -> Type {
        Type::at(5 + kind as usize)
    }

    pub const fn float(kind: FloatKind) -> Type {
        Type::at(5 + IntKind::ALL.len() + kind as usize)
    }

    fn index(self) -> usize {
        (self.0 >> 4) as usize
    }

    pub fn qualifiers(self) -> Qualifiers {
        Qualifiers::from_bits_truncate(self.0)
    }

    pub fn is(self, qualifiers: Qualifiers) -> bool {
        self.qualifiers().intersects(qualifiers)
    }

    /// Adds qualifiers. For a type that may be an array, use [`Types::qualified`].
    pub fn with(self, qualifiers: Qualifiers) -> Type {
        Type(self.0 | qualifiers.bits())
    }

    pub fn unqualified(self) -> Type {
        Type(self.0 & !15)
    }

    /// Without `const`, `volatile` and `restrict`. `_Atomic` makes a type of its own, so it stays.
    pub fn without_cvr(self) -> Type {
        Type(self.0 & !7)
    }

    pub fn is_error(self) -> bool {
        self.index() == 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    Known(u64),
    Unknown,
    Variable(crate::syntax::ast::ExprId),
    /// `[*]`
    Unspecified,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Error,
    Void,
    Bool,
    NullPointer,
    Int(IntKind),
    BitInt {
        width: u32,
        signed: bool,
    },
    Float(FloatKind),
    Complex(Type),
    Pointer(Type),
    /// An array carries the qualifiers of its element too.
    Array(Type, Length),
    /// `swizzles` marks an `ext_vector_type`.
    Vector {
        element: Type,
        lanes: u32,
        swizzles: bool,
    },
    Function(SignatureId),
    Record(RecordId),
    Enum(EnumId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SignatureId(u32);
entity_impl!(SignatureId, "signature");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub result: Type,
    /// Without a prototype, these are the promoted parameters of the definition, if it has been seen.
    pub parameters: Vec<Type>,
    pub prototyped: bool,
    pub variadic: bool,
    pub noreturn: bool,
    /// `nocf_check`. Like `noreturn`, it has no part in compatibility.
    pub is_untracked: bool,
    pub calling: Calling,
}

impl Signature {
    pub fn prototype(result: Type, parameters: Vec<Type>, variadic: bool) -> Signature {
        Signature {
            result,
            parameters,
            prototyped: true,
            variadic,
            noreturn: false,
            is_untracked: false,
            calling: Calling::default(),
        }
    }

    pub fn unprototyped(result: Type) -> Signature {
        Signature { prototyped: false, ..Signature::prototype(result, Vec::new(), false) }
    }
}

/// What a typedef adds to the type that it names.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sugar {
    pub alias: Option<(Symbol, Type)>,
    pub align: Option<u32>,
    pub may_alias: bool,
    /// For a function or a pointer to one, the parameters whose product is the size of the object returned.
    pub alloc_size: Option<(u8, Option<u8>)>,
    /// `_Nonnull`, which only a sanitizer heeds.
    pub is_nonnull: bool,
}

#[derive(Clone, Copy)]
struct Entry {
    kind: TypeKind,
    sugar: Sugar,
    is_variably_modified: bool,
}

pub struct Types<'a> {
    pub target: &'a Target,
    /// Whether tagged types with the same members are compatible (C23 6.2.7).
    structural_tags: bool,
    entries: Vec<Entry>,
    interned: FxHashMap<TypeKind, Type>,
    signatures: PrimaryMap<SignatureId, Signature>,
    interned_signatures: FxHashMap<Signature, SignatureId>,
    pub records: PrimaryMap<RecordId, Record>,
    pub fields: PrimaryMap<FieldId, Field>,
    pub enums: PrimaryMap<EnumId, Enum>,
    /// Members by name, those of anonymous members included.
    pub members: FxHashMap<(RecordId, Symbol), FieldId>,
}

impl<'a> Types<'a> {
    pub fn new(target: &'a Target, structural_tags: bool) -> Types<'a> {
        let (entries, interned, signatures, interned_signatures, records, fields, enums, members) = Default::default();
        let mut types = Types {
            target,
            structural_tags,
            entries,
            interned,
            signatures,
            interned_signatures,
            records,
            fields,
            enums,
            members,
        };
        let first =
            [TypeKind::Error, TypeKind::Void, TypeKind::Bool, TypeKind::NullPointer, TypeKind::Pointer(Type::VOID)];
        for kind in first.into_iter().chain(IntKind::ALL.map(TypeKind::Int)).chain(FLOAT_KINDS.map(TypeKind::Float)) {
            types.intern(kind);
        }
        types
    }

    /// Anything derived from the error type is the error type.
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        let inner = match kind {
            TypeKind::Pointer(inner)
            | TypeKind::Array(inner, _)
            | TypeKind::Complex(inner)
            | TypeKind::Vector { element: inner, .. } => inner,
            TypeKind::Function(signature) => self.signatures[signature].result,
            _ => Type::VOID,
        };
        if inner.is_error() {
            return Type::ERROR;
        }
        *self.interned.entry(kind).or_insert_with(|| {
            let is_variable = matches!(kind, TypeKind::Array(_, Length::Variable(_) | Length::Unspecified));
            let is_variably_modified =
                is_variable || self.entries.get(inner.index()).is_some_and(|entry| entry.is_variably_modified);
            self.entries.push(Entry { kind, sugar: Sugar::default(), is_variably_modified });
            Type::at(self.entries.len() - 1)
        })
    }

    /// The type of this kind, if the unit has one.
    pub fn find(&self, kind: TypeKind) -> Option<Type> {
        self.interned.get(&kind).copied()
    }

    pub fn pointer_to(&mut self, pointee: Type) -> Type {
        self.intern(TypeKind::Pointer(pointee))
    }

    pub fn array_of(&mut self, element: Type, length: Length) -> Type {
        self.intern(TypeKind::Array(element, length)).with(element.qualifiers() - Qualifiers::ATOMIC)
    }

    pub fn vector_of(&mut self, element: Type, lanes: u32) -> Type {
        self.intern(TypeKind::Vector { element, lanes, swizzles: false })
    }

    pub fn function(&mut self, signature: Signature) -> Type {
        let id = *self
            .interned_signatures
            .entry(signature)
            .or_insert_with_key(|signature| self.signatures.push(signature.clone()));
        self.intern(TypeKind::Function(id))
    }

    /// A copy of `ty` with more sugar.
    pub fn sugared(&mut self, ty: Type, change: impl FnOnce(&mut Sugar)) -> Type {
        if ty.is_error() {
            return ty;
        }
        let mut entry = self.entries[ty.index()];
        change(&mut entry.sugar);
        self.entries.push(entry);
        Type::at(self.entries.len() - 1).with(ty.qualifiers())
    }

    /// Adds qualifiers. Those of an array go to its element (C23 6.7.4.1p10).
    pub fn qualified(&mut self, ty: Type, qualifiers: Qualifiers) -> Type {
        match self.kind(ty) {
            _ if ty.qualifiers().contains(qualifiers) => ty,
            TypeKind::Array(element, length) => {
                let element = self.qualified(element, qualifiers);
                let array = self.array_of(element, length);
                let kept = Sugar { alias: None, ..self.sugar(ty) };
                if kept.align.is_some() || kept.may_alias { self.sugared(array, |sugar| *sugar = kept) } else { array }
            }
            TypeKind::Function(_) => ty,
            _ => ty.with(qualifiers),
        }
    }

    /// Removes every qualifier, from an array's element too.
    pub fn stripped(&mut self, ty: Type) -> Type {
        match self.kind(ty) {
            TypeKind::Array(element, length) if !element.qualifiers().is_empty() => {
                let element = self.stripped(element);
                self.array_of(element, length)
            }
            _ => ty.unqualified(),
        }
    }

    /// The type of the value of an expression of type `ty` (C23 6.3.2.1).
    #[inline]
    pub fn decayed(&mut self, ty: Type) -> Type {
        match self.kind(ty) {
            TypeKind::Array(element, _) => self.pointer_to(element),
            TypeKind::Function(_) => self.pointer_to(ty),
            _ => ty.unqualified(),
        }
    }

    #[inline]
    pub fn kind(&self, ty: Type) -> TypeKind {
        self.entries[ty.index()].kind
    }

    pub fn sugar(&self, ty: Type) -> Sugar {
        self.entries[ty.index()].sugar
    }

    pub fn is_variably_modified(&self, ty: Type) -> bool {
        self.entries[ty.index()].is_variably_modified
    }

    /// Whether the size is known only at run time.
    pub fn has_variable_size(&self, mut ty: Type) -> bool {
        while let (TypeKind::Array(element, length), true) = (self.kind(ty), self.is_variably_modified(ty)) {
            if matches!(length, Length::Variable(_) | Length::Unspecified) {
                return true;
            }
            ty = element;
        }
        false
    }

    pub fn signature_of(&self, ty: Type) -> Option<&Signature> {
        if let TypeKind::Function(id) = self.kind(ty) { Some(&self.signatures[id]) } else { None }
    }

    pub fn pointee_of(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Pointer(pointee) = self.kind(ty) { Some(pointee) } else { None }
    }

    /// The element of an array, vector or complex type.
    pub fn element_of(&self, ty: Type) -> Option<Type> {
        match self.kind(ty) {
            TypeKind::Array(element, _) | TypeKind::Vector { element, .. } | TypeKind::Complex(element) => {
                Some(element)
            }
            _ => None,
        }
    }

    pub fn lanes_of(&self, ty: Type) -> Option<u32> {
        if let TypeKind::Vector { lanes, .. } = self.kind(ty) { Some(lanes) } else { None }
    }

    pub fn record_of(&self, ty: Type) -> Option<RecordId> {
        if let TypeKind::Record(record) = self.kind(ty) { Some(record) } else { None }
    }

    /// The width and signedness of an integer type.
    #[inline]
    pub fn integer(&self, ty: Type) -> Option<(u32, bool)> {
        match self.kind(ty) {
            TypeKind::Bool => Some((1, false)),
            TypeKind::Int(kind) => Some((self.target.int_size(kind) as u32 * 8, self.target.is_signed(kind))),
            TypeKind::BitInt { width, signed } => Some((width, signed)),
            TypeKind::Enum(id) => self.integer(self.enums[id].underlying.unwrap_or(Type::UNSIGNED)),
            _ => None,
        }
    }

    pub fn float_format(&self, ty: Type) -> Option<FloatFormat> {
        let TypeKind::Float(kind) = self.kind(ty) else { return None };
        Some(match kind {
            FloatKind::BFloat16 => FloatFormat::BFloat,
            FloatKind::Float16 => FloatFormat::Half,
            FloatKind::Float => FloatFormat::Single,
            FloatKind::Double => FloatFormat::Double,
            FloatKind::LongDouble => self.target.long_double,
            FloatKind::Float128 => FloatFormat::Quad,
        })
    }

    /// `ty`, or for an enumeration the integer type behind it.
    pub fn underlying(&self, ty: Type) -> Type {
        if let TypeKind::Enum(id) = self.kind(ty) { self.enums[id].underlying.unwrap_or(Type::UNSIGNED) } else { ty }
    }

    pub fn is_bool(&self, ty: Type) -> bool {
        self.kind(self.underlying(ty)) == TypeKind::Bool
    }

    pub fn is_void(&self, ty: Type) -> bool {
        self.kind(ty) == TypeKind::Void
    }

    pub fn is_integer(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Bool | TypeKind::Int(_) | TypeKind::BitInt { .. } | TypeKind::Enum(_))
    }

    /// Whether an integer type, or the element of a vector or complex type, is signed.
    pub fn is_signed(&self, ty: Type) -> bool {
        self.integer(self.element_of(ty).unwrap_or(ty)).is_some_and(|(_, signed)| signed)
    }

    pub fn is_floating(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Float(_))
    }

    pub fn is_complex(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Complex(_))
    }

    pub fn is_real(&self, ty: Type) -> bool {
        self.is_integer(ty) || self.is_floating(ty)
    }

    pub fn is_arithmetic(&self, ty: Type) -> bool {
        self.is_real(ty) || self.is_complex(ty)
    }

    pub fn is_pointer(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Pointer(_))
    }

    pub fn is_scalar(&self, ty: Type) -> bool {
        self.is_arithmetic(ty) || matches!(self.kind(ty), TypeKind::Pointer(_) | TypeKind::NullPointer)
    }

    pub fn is_array(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Array(..))
    }

    pub fn is_vector(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Vector { .. })
    }

    pub fn is_function(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Function(_))
    }

    /// An array, structure or union.
    pub fn is_aggregate(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Array(..) | TypeKind::Record(_))
    }

    /// Whether objects of the type have a size. The error type passes.
    pub fn is_complete(&self, ty: Type) -> bool {
        match self.kind(ty) {
            TypeKind::Void | TypeKind::Function(_) | TypeKind::Array(_, Length::Unknown) => false,
            TypeKind::Record(id) => self.records[id].is_complete,
            TypeKind::Enum(id) => self.enums[id].underlying.is_some(),
            _ => true,
        }
    }

    pub fn size_type(&self) -> Type {
        Type::int(self.target.size_type)
    }

    pub fn difference_type(&self) -> Type {
        Type::int(self.target.size_type.signed())
    }
}
