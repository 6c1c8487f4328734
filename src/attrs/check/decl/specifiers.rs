//! Declaration specifiers (C23 6.7.2 to 6.7.6): which may stand together, and the type that they name.

use smallvec::SmallVec;

use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclKind, VariableSize};
use crate::attrs::properties::{Flags, Properties};
use crate::attrs::types::{FloatKind, Qualifiers, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::dialect::Standard;
use crate::source::{Loc, Symbol, with_stack};
use crate::syntax::ast::{
    Attribute, Basic, ExprId, ExprKind, FunctionSpecifier, Qualifier, Specifier, SpecifierKind, Storage,
};
use crate::syntax::list::List;
use crate::target::IntKind;

#[derive(Default)]
pub struct Specified {
    pub loc: Loc,
    /// With its qualifiers. It is `int` if it is implicit or to be inferred.
    pub ty: Type,
    pub storage: Option<Storage>,
    pub is_thread_local: bool,
    pub is_constexpr: bool,
    pub is_inline: bool,
    pub is_noreturn: bool,
    pub is_implicit: bool,
    pub is_inferred: bool,
    /// Known only where it matters: when plain bit-fields are unsigned.
    pub says_signed: bool,
    pub properties: Properties,
}

/// The type specifiers of one list.
#[derive(Default)]
struct TypeWords {
    basic: SmallVec<[Basic; 4]>,
    bit_width: Option<u32>,
    named: Option<Type>,
    count: usize,
}

pub fn qualifier_bit(qualifier: Qualifier) -> Qualifiers {
    match qualifier {
        Qualifier::Const => Qualifiers::CONST,
        Qualifier::Volatile => Qualifiers::VOLATILE,
        Qualifier::Restrict => Qualifiers::RESTRICT,
        Qualifier::Atomic => Qualifiers::ATOMIC,
        Qualifier::Nonnull | Qualifier::Nullability => Qualifiers::empty(),
    }
}

impl Checker<'_, '_> {
    /// `is_alone` tells that no declarator follows, which makes `struct s;` declare a new tag.
    pub fn specifiers(&mut self, list: List<Specifier>, loc: Loc, is_alone: bool) -> Specified {
        let mut specified = Specified { loc, ..Specified::default() };
        let (mut words, mut qualifiers, mut has_auto) = (TypeWords::default(), Qualifiers::empty(), false);
        let mut rest = &self.ast[list];
        let mut defined_type = None;
        while let [Specifier { kind, loc }, after @ ..] = rest {
            rest = after;
            match *kind {
                SpecifierKind::Storage(Storage::Auto) if self.dialect.c23() && !has_auto => has_auto = true,
                SpecifierKind::Storage(storage) => self.add_storage(&mut specified, storage, *loc),
                SpecifierKind::Qualifier(qualifier) => qualifiers |= qualifier_bit(qualifier),
                SpecifierKind::Function(FunctionSpecifier::Inline) => specified.is_inline = true,
                SpecifierKind::Function(FunctionSpecifier::Noreturn) => specified.is_noreturn = true,
                SpecifierKind::Alignas(operand) => self.alignas(operand, &mut specified.properties),
                SpecifierKind::Attributes(attributes) => self.read_attributes(attributes, &mut specified.properties),
                SpecifierKind::Goto => {}
                kind => {
                    words.count += 1;
                    // Attributes right after a closing brace belong to the type.
                    let trailing = self.take_trailing_attributes(kind, &mut rest);
                    defined_type = defined_type.or(matches!(kind, SpecifierKind::Record(_) | SpecifierKind::Enum(_))
                        .then_some(*loc)
                        .filter(|_| !rest.is_empty()));
                    self.type_specifier(kind, *loc, &trailing, is_alone, &mut words);
                }
            }
        }
        specified.is_inferred =
            words.basic[..] == [Basic::AutoType] && words.count == 1 || (has_auto && words.count == 0);
        specified.says_signed = self.dialect.unsigned_bit_fields && self.says_signed(list);
        specified.is_implicit = words.count == 0 && !has_auto;
        if has_auto && !specified.is_inferred {
            self.add_storage(&mut specified, Storage::Auto, loc);
        }
        if specified.is_thread_local
            && matches!(specified.storage, Some(Storage::Auto | Storage::Register | Storage::Typedef))
            || specified.is_constexpr && (specified.is_thread_local || specified.storage == Some(Storage::Extern))
        {
            self.report(loc, msg::conflicting_storage());
        }
        let ty = if specified.is_inferred { Some(Type::INT) } else { self.named_type(&mut words, loc) };
        let ty = ty.unwrap_or_else(|| {
            let closing_brace = self.ast[list].iter().find_map(|specifier| match specifier.kind {
                SpecifierKind::Record(id) if Some(specifier.loc) == defined_type => {
                    Some(self.ast[self.ast[id].body?].span.last)
                }
                _ => None,
            });
            self.emit(match closing_brace {
                Some(brace) => msg::expected_semicolon("definition").at(brace).after_token(),
                None => msg::conflicting_type_specifiers()
                    .at(loc)
                    .help(defined_type.map(|_| "is a ';' missing after the type's definition?".to_owned())),
            });
            Type::ERROR
        });
        specified.ty = if specified.is_inferred { ty.with(qualifiers) } else { self.qualify(ty, qualifiers, loc) };
        specified.ty = self.with_nullability(specified.ty, list);
        specified
    }

    fn add_storage(&self, specified: &mut Specified, storage: Storage, loc: Loc) {
        match storage {
            Storage::ThreadLocal => specified.is_thread_local = true,
            Storage::Constexpr => specified.is_constexpr = true,
            _ if specified.storage.is_some_and(|earlier| earlier != storage) => {
                self.report(loc, msg::conflicting_storage())
            }
            _ if specified.storage.is_some() => self.report(loc, msg::duplicate_specifier()),
            _ => specified.storage = Some(storage),
        }
    }

    fn take_trailing_attributes(&self, kind: SpecifierKind, rest: &mut &[Specifier]) -> SmallVec<[List<Attribute>; 2]> {
        let has_body = match kind {
            SpecifierKind::Record(record) => self.ast[record].body.is_some(),
            SpecifierKind::Enum(id) => self.ast[id].body.is_some(),
            _ => false,
        };
        let mut trailing = SmallVec::new();
        while let (true, [Specifier { kind: SpecifierKind::Attributes(attributes), .. }, after @ ..]) =
            (has_body, *rest)
        {
            trailing.push(*attributes);
            *rest = after;
        }
        trailing
    }

    fn type_specifier(
        &mut self,
        kind: SpecifierKind,
        loc: Loc,
        trailing: &[List<Attribute>],
        is_alone: bool,
        words: &mut TypeWords,
    ) {
        words.named = Some(match kind {
            SpecifierKind::Basic(basic @ (Basic::Signed | Basic::Unsigned | Basic::Short | Basic::Complex))
                if words.basic.contains(&basic) =>
            {
                return self.report(loc, msg::duplicate_specifier());
            }
            SpecifierKind::Basic(basic) => return words.basic.push(basic),
            SpecifierKind::BitInt(width) => {
                self.extension(loc, "'_BitInt'", Some(Standard::C23));
                match self.integer_constant(width, "the width of a '_BitInt'") {
                    Some(width) => return words.bit_width = Some(width.clamp(0, u32::MAX.into()) as u32),
                    None => Type::ERROR,
                }
            }
            SpecifierKind::TypedefName(name) => self.typedef_named(name, loc),
            SpecifierKind::Record(record) => with_stack(|| self.record_specifier(record, loc, trailing, is_alone)),
            SpecifierKind::Enum(id) => self.enum_specifier(id, loc, trailing, is_alone),
            SpecifierKind::Atomic(name) => match self.nested_type_name(name) {
                ty if ty.qualifiers().is_empty() => self.qualify(ty, Qualifiers::ATOMIC, loc),
                ty => self.fail(loc, msg::invalid_qualifier("_Atomic", self.show(ty))),
            },
            SpecifierKind::Typeof { operand, unqualified } => match self.type_of_operand(operand) {
                ty if unqualified => self.types.stripped(ty),
                ty => ty,
            },
            _ => unreachable!("the caller handles what names no type"),
        });
    }

    fn typedef_named(&mut self, name: Symbol, loc: Loc) -> Type {
        if let Some(binding) = self.visible.ordinary(name)
            && let Some(decl) =
                binding.decl.filter(|&decl| self.decls[decl].kind == DeclKind::Typedef || binding.ty.is_error())
        {
            self.note_reference(decl, loc);
            return binding.ty;
        }
        if !self.was_skipped(name) {
            self.emit(msg::unknown_type_name(self.name(name)).at(loc).help(self.help_for_unknown(name, true)));
        }
        Type::ERROR
    }

    fn type_of_operand(&mut self, operand: ExprId) -> Type {
        if let ExprKind::Type(name) = self.ast[operand].kind {
            return self.nested_type_name(name);
        }
        let ty = self.unevaluated(operand);
        if self.types.is_variably_modified(ty) {
            self.sizes.push(VariableSize::Operand(operand));
        }
        if self.is_lvalue(operand) && self.bit_field_of(operand).is_some() {
            self.fail(self.span(operand), msg::bit_field_operand("typeof"))
        } else {
            ty
        }
    }

    /// The type that a multiset of type specifiers names (C23 6.7.3.1p2), if it names one.
    fn named_type(&mut self, words: &mut TypeWords, loc: Loc) -> Option<Type> {
        use Basic::*;
        if let Some(named) = words.named {
            return (words.count == 1 || named.is_error()).then_some(named);
        }
        words.basic.sort_unstable_by_key(|&basic| basic as u8);
        let is_complex = words.basic.last() == Some(&Complex) && words.basic.pop().is_some();
        let sign = words
            .basic
            .last()
            .copied()
            .filter(|last| matches!(last, Signed | Unsigned))
            .and_then(|_| words.basic.pop());
        let int = |kind: IntKind| Type::int(if sign == Some(Unsigned) { kind.unsigned() } else { kind });
        let ty = match (&words.basic[..], sign, words.bit_width) {
            ([], _, Some(width)) if words.count == 1 + usize::from(sign.is_some()) => {
                self.bit_int(width, sign != Some(Unsigned), loc)
            }
            (_, _, Some(_)) => return None,
            ([], None, _) if is_complex => Type::DOUBLE,
            ([Char], None, _) => Type::CHAR,
            ([Char], ..) => int(IntKind::SignedChar),
            ([Short] | [Short, Int], ..) => int(IntKind::Short),
            ([] | [Int], ..) => int(IntKind::Int),
            ([Long] | [Int, Long], ..) => int(IntKind::Long),
            ([Long, Long] | [Int, Long, Long], ..) => {
                if !self.dialect.c99() {
                    self.report(loc, msg::long_long());
                }
                int(IntKind::LongLong)
            }
            ([Int128], ..) => int(IntKind::Int128),
            (_, Some(_), _) => return None,
            ([Void], ..) if !is_complex => Type::VOID,
            ([Bool], ..) if !is_complex => {
                self.extension(loc, "'_Bool'", Some(Standard::C99));
                Type::BOOL
            }
            ([Float], ..) => Type::float(FloatKind::Float),
            ([Double], ..) => Type::DOUBLE,
            ([Long, Double], ..) => Type::float(FloatKind::LongDouble),
            ([Float16], ..) => Type::float(FloatKind::Float16),
            ([BFloat16], ..) if !is_complex => Type::float(FloatKind::BFloat16),
            ([Float128], ..) => Type::float(FloatKind::Float128),
            _ => return None,
        };
        let is_available = match self.types.kind(ty) {
            TypeKind::Int(kind) => kind.signed() != IntKind::Int128 || self.target.has_int128(),
            // The intrinsics headers store values as `__fp16`, which needs nothing of the target.
            TypeKind::Float(FloatKind::Float16) if self.sources.is_system(self.sources.file_loc(loc)) => true,
            TypeKind::Float(kind) => self.has_float_kind(kind),
            _ => true,
        };
        if !is_available {
            return Some(
                self.fail(loc, msg::not_on_target(format_args!("the type {}", self.show(ty)), self.target.name)),
            );
        }
        if is_complex && !self.types.is_floating(ty) {
            self.extension(loc, "a complex integer type", None);
        }
        Some(if is_complex { self.types.intern(TypeKind::Complex(ty)) } else { ty })
    }

    pub fn has_float_kind(&self, kind: FloatKind) -> bool {
        match kind {
            FloatKind::BFloat16 => self.target.has_bfloat16(),
            FloatKind::Float16 => self.target.has_float16,
            FloatKind::Float128 => self.target.has_float128,
            _ => true,
        }
    }

    fn bit_int(&mut self, width: u32, signed: bool, loc: Loc) -> Type {
        let widest = self.target.max_bit_int_width();
        match (1 + u32::from(signed)..=widest).contains(&width) {
            true => self.types.intern(TypeKind::BitInt { width, signed }),
            false => self.fail(loc, msg::out_of_range("the width of this '_BitInt'", 1 + u32::from(signed), widest)),
        }
    }

    /// Marks a pointer that is qualified `_Nonnull`.
    pub fn with_nullability(&mut self, ty: Type, written: List<Specifier>) -> Type {
        let is_nonnull = |word: &Specifier| matches!(word.kind, SpecifierKind::Qualifier(Qualifier::Nonnull));
        if self.types.is_pointer(ty) && self.ast[written].iter().any(is_nonnull) {
            return self.types.sugared(ty, |sugar| sugar.is_nonnull = true);
        }
        ty
    }

    /// Adds qualifiers, where the type admits them.
    pub fn qualify(&mut self, ty: Type, qualifiers: Qualifiers, loc: Loc) -> Type {
        if qualifiers.is_empty() || ty.is_error() {
            return ty;
        }
        let mut element = ty;
        while let TypeKind::Array(inner, _) = self.types.kind(element) {
            element = inner;
        }
        if qualifiers.contains(Qualifiers::RESTRICT)
            && self.types.pointee_of(element).is_none_or(|pointee| self.types.is_function(pointee))
        {
            return self.fail(loc, msg::invalid_qualifier("restrict", self.show(ty)));
        }
        if qualifiers.contains(Qualifiers::ATOMIC) && (element != ty || !self.types.is_complete(ty)) {
            return self.fail(loc, msg::invalid_qualifier("_Atomic", self.show(ty)));
        }
        if self.types.is_function(ty) {
            self.extension(loc, "qualifying a function type", None);
        }
        self.types.qualified(ty, qualifiers)
    }

    fn alignas(&mut self, operand: ExprId, properties: &mut Properties) {
        self.extension(self.span(operand), "'_Alignas'", Some(Standard::C11));
        properties.flags |= Flags::ALIGNAS;
        let align = self.alignment_operand(operand, true).max(properties.align());
        properties.set().align = align;
    }
}
