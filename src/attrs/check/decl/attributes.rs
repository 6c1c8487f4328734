//! Reads GNU and C23 attributes into properties, and applies those that change a type.

use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclKind, Facts};
use crate::attrs::properties::{self, Flags, FormatKind, Properties, Reshape, Rule};
use crate::attrs::types::{FloatKind, Type, TypeKind};
use crate::diagnostics::{Message, messages as msg};
use crate::dialect::hardening::FlexibleArrays;
use crate::source::{Loc, Symbol};
use crate::syntax::ast::{Attribute, ExprId, ExprKind, SpecifierKind, UnaryOp};
use crate::syntax::bare_name;
use crate::syntax::list::List;
use crate::target::FloatFormat;

const MAX_ALIGN: i128 = 1 << 28;
const MAX_VECTOR_SIZE: u64 = 1 << 15;
const DEFAULT_PRIORITY: u32 = 65535;

/// Some attributes are unknown to gcc or to clang, which then takes any arguments.
fn takes_any_arguments(rule: Rule) -> bool {
    use Rule::*;
    matches!(rule, NoSanitize(_) | NoBuiltin | Optimize | Version | ByteOrder | Copy)
}

pub(super) fn malformed(rule: Rule, name: &str) -> Message {
    if takes_any_arguments(rule) {
        return msg::attribute_ignored(name, "its arguments are not what it takes");
    }
    msg::malformed_attribute(name)
}

impl Checker<'_, '_> {
    pub fn read_attributes(&mut self, list: List<Attribute>, properties: &mut Properties) {
        let names = self.names;
        for attribute in &self.ast[list] {
            let (name, loc) = (bare_name(names, attribute.name.name), attribute.name.loc);
            let in_known_scope = match attribute.scope {
                Some(scope) => matches!(bare_name(names, scope), "gnu" | "clang" | "_Clang"),
                None => !attribute.standard || properties::standard_version(name).is_some(),
            };
            match properties::rule(name, self.target).filter(|_| in_known_scope) {
                None => self.report(loc, msg::unknown_attribute(name)),
                Some(Rule::Refused) => self.report(loc, msg::unsupported(format_args!("the attribute '{name}'"))),
                Some(rule) => {
                    let errors = self.diagnostics.error_count();
                    if self.read_attribute(rule, &self.ast[attribute.arguments], loc, properties).is_none()
                        && self.diagnostics.error_count() == errors
                    {
                        self.report(loc, malformed(rule, name));
                    }
                }
            }
        }
    }

    /// Gives `None` if the arguments do not fit.
    fn read_attribute(
        &mut self,
        rule: Rule,
        arguments: &[ExprId],
        loc: Loc,
        properties: &mut Properties,
    ) -> Option<()> {
        match (rule, arguments) {
            (Rule::Hint | Rule::Unclaimed | Rule::CodeAlign, _) => {}
            _ if takes_any_arguments(rule) && arguments.iter().any(|&it| self.is_undeclared(it)) => return None,
            _ if rule.is_textual() => {
                let mut text = |&argument: &ExprId| match self.text_argument(argument) {
                    None if rule == Rule::Optimize => self.count_argument(argument).map(|level| level.to_string()),
                    text => text,
                };
                let texts: Vec<_> = arguments.iter().map(&mut text).collect::<Option<_>>()?;
                self.read_textual(rule, &texts, loc, properties)?
            }
            // This form names the function that releases the result, and does not promise that the result is unaliased.
            (Rule::Flag(Flags::MALLOC), [releaser, index @ ..]) if index.len() < 2 => {
                self.value(*releaser);
                let decl = self.decl_of(*releaser).filter(|&decl| self.decls[decl].kind == DeclKind::Function)?;
                let mask = if index.is_empty() { 1 } else { self.parameter_mask(index)? };
                *self.decls[decl].properties.set().frees.get_or_insert(0) |= mask;
                properties.flags |= Flags::OWNERSHIP_RETURNS;
            }
            (Rule::Flag(Flags::MALLOC), [_, ..]) => return None,
            (Rule::Frees, [_kind, indices @ ..]) => {
                *properties.set().frees.get_or_insert(0) |= self.parameter_mask(indices)?
            }
            (Rule::FormatArg, [index]) => {
                properties.set().format_arg = Some(self.count_argument(*index)?.checked_sub(1)? as usize)
            }
            (Rule::Sentinel, []) => properties.set().sentinel = Some(0),
            (Rule::Sentinel, [position, ..]) => properties.set().sentinel = Some(self.count_argument(*position)?),
            (Rule::Flag(flag), _) | (Rule::Message(flag) | Rule::Alias(flag @ Flags::WEAKREF), []) => {
                properties.flags |= flag
            }
            (Rule::Message(flag), [text, ..]) => {
                (properties.set().message, properties.flags) =
                    (Some(self.text_argument(*text)?), properties.flags | flag)
            }
            (Rule::Alias(flag), [name]) => {
                (properties.set().alias_of, properties.flags) =
                    (Some(self.text_argument(*name)?), properties.flags | flag)
            }
            (Rule::Aligned, []) => properties.set().align = properties.align().max(Some(self.target.biggest_align)),
            (Rule::Aligned, [align]) => {
                properties.set().align = properties.align().max(Some(self.alignment_operand(*align, false)?))
            }
            (Rule::VectorSize, [size]) => {
                properties.set().reshape = Some(Reshape::VectorBytes(self.count_argument(*size)?.into()))
            }
            (Rule::ExtVectorType | Rule::NeonVectorType, [lanes]) => {
                let lanes = self.count_argument(*lanes)?.into();
                properties.set().reshape = Some(Reshape::VectorLanes(lanes, rule == Rule::ExtVectorType))
            }
            (Rule::Mode, [mode]) => properties.set().reshape = Some(Reshape::Mode(self.word_argument(*mode)?)),
            (Rule::CountedBy, [member]) if let Some(name) = self.word_argument(*member) => {
                properties.set().counted_by = Some(name)
            }
            (Rule::CountedBy, _) => self.report(loc, msg::invalid_count("it takes the name of a member")),
            (Rule::StrictFlexArray, [level]) => {
                let level = self.count_argument(*level)? as usize;
                properties.set().flexible_arrays = Some(*FlexibleArrays::BY_LEVEL.get(level)?);
            }
            (Rule::Copy, [original]) => properties.merge(&self.copied_properties(*original)),
            (Rule::TlsModel, [name]) => {
                let is_model = |name: &String| {
                    matches!(name.as_str(), "global-dynamic" | "local-dynamic" | "initial-exec" | "local-exec")
                };
                properties.set().tls_model = Some(self.text_argument(*name).filter(is_model)?);
            }
            (Rule::Calling(style), []) => properties.set().calling.get_or_insert_default().style = style,
            (Rule::Regparm, [count]) => {
                let count = self.count_argument(*count).filter(|&count| count <= 3)?;
                properties.set().calling.get_or_insert_default().registers = count as u8;
            }
            (Rule::Interrupt(kinds), [] | [_]) => {
                let kind = arguments.first().map_or(Some(kinds[0].into()), |&kind| self.text_argument(kind));
                let kind = kind.filter(|kind| kinds.contains(&kind.as_str()))?;
                properties.set().machine.get_or_insert_default().push(("interrupt", kind));
            }
            (Rule::Machine(key, flags), [name]) => {
                let name = self.text_argument(*name)?;
                properties.set().machine.get_or_insert_default().push((key, name));
                properties.flags |= flags;
            }
            (Rule::Constructor | Rule::Destructor, [] | [_]) => {
                let priority = arguments
                    .first()
                    .map_or(Some(DEFAULT_PRIORITY), |&priority| self.count_argument(priority))
                    .filter(|&priority| priority <= DEFAULT_PRIORITY)?;
                *(if rule == Rule::Constructor {
                    &mut properties.set().constructor
                } else {
                    &mut properties.set().destructor
                }) = Some(priority);
            }
            (Rule::Cleanup, [function]) => {
                self.value(*function);
                let decl = self.decl_of(*function).filter(|&decl| self.decls[decl].kind == DeclKind::Function)?;
                self.decls[decl].facts |= Facts::ADDRESS_TAKEN;
                properties.set().cleanup = Some(decl);
            }
            (Rule::Format, [kind, format, first]) => {
                let kind = match bare_name(self.names, self.word_argument(*kind)?) {
                    "printf" | "gnu_printf" => FormatKind::Printf,
                    "scanf" | "gnu_scanf" => FormatKind::Scanf,
                    _ => FormatKind::Other,
                };
                let (format, first) = (
                    self.count_argument(*format)?.checked_sub(1)? as usize,
                    (self.count_argument(*first)? as usize).checked_sub(1),
                );
                properties.set().format = Some((kind, format, first));
            }
            (Rule::Nonnull, _) => {
                let mask = if arguments.is_empty() { u64::MAX } else { self.parameter_mask(arguments)? };
                *properties.set().nonnull.get_or_insert(0) |= mask;
            }
            (Rule::AllocSize, [size, count @ ..]) if count.len() < 2 => {
                let count = if let [count] = count { Some(self.count_argument(*count)?.checked_sub(1)?) } else { None };
                properties.set().alloc_size = Some((self.count_argument(*size)?.checked_sub(1)?, count));
            }
            _ => return None,
        }
        Some(())
    }

    /// The argument of `copy` names a function or variable, or else has the type whose attributes are meant.
    fn copied_properties(&mut self, original: ExprId) -> Properties {
        let mut original = self.ast.without_parens(original);
        while let ExprKind::Unary(UnaryOp::Address | UnaryOp::Dereference, operand) = self.ast[original].kind {
            original = self.ast.without_parens(operand);
        }
        let ty = match self.ast[original].kind {
            ExprKind::Type(name) => self.type_name(name),
            ExprKind::Identifier(name) if let Some(decl) = self.visible.ordinary(name).and_then(|it| it.decl) => {
                return self.decls[decl].properties.copied();
            }
            _ => self.value(original),
        };
        let record = self.types.record_of(self.types.pointee_of(ty).unwrap_or(ty));
        record.map(|record| self.types.records[record].properties.copied()).unwrap_or_default()
    }

    /// A bit for each of the parameters that are listed by their positions, from 1.
    fn parameter_mask(&mut self, positions: &[ExprId]) -> Option<u64> {
        positions.iter().try_fold(0, |mask, &position| {
            Some(mask | 1u64.checked_shl(self.count_argument(position)?.checked_sub(1)?).unwrap_or(0))
        })
    }

    fn is_undeclared(&self, argument: ExprId) -> bool {
        let kind = self.ast[self.ast.without_parens(argument)].kind;
        matches!(kind, ExprKind::Identifier(name) if self.visible.ordinary(name).is_none())
    }

    fn text_argument(&mut self, argument: ExprId) -> Option<String> {
        matches!(self.ast[self.ast.without_parens(argument)].kind, ExprKind::String(_))
            .then(|| self.narrow_string(argument))?
            .map(|text| String::from_utf8_lossy(&text).into_owned())
    }

    fn count_argument(&mut self, argument: ExprId) -> Option<u32> {
        self.integer_constant(argument, "this argument of an attribute")?.try_into().ok()
    }

    /// A bare word, which may happen to be a typedef name.
    fn word_argument(&self, argument: ExprId) -> Option<Symbol> {
        match self.ast[argument].kind {
            ExprKind::Identifier(word) => Some(word),
            ExprKind::Type(name) => match self.ast[self.ast[name].specifiers][0].kind {
                SpecifierKind::TypedefName(word) => Some(word),
                _ => None,
            },
            _ => None,
        }
    }

    /// The alignment that a constant or a type asks for. `_Alignas(0)` asks for none.
    pub fn alignment_operand(&mut self, operand: ExprId, zero_allowed: bool) -> Option<u64> {
        if let ExprKind::Type(name) = self.ast[operand].kind {
            let ty = self.type_name(name);
            return (self.types.is_array(ty)
                || self.require_complete(ty, self.span(operand), "the operand of '_Alignas'"))
            .then(|| self.types.align_of(ty));
        }
        let align = self.integer_constant(operand, "an alignment").filter(|&align| align != 0 || !zero_allowed)?;
        if !(1..=MAX_ALIGN).contains(&align) || align.count_ones() != 1 {
            self.report(self.span(operand), msg::invalid_alignment(MAX_ALIGN));
            return None;
        }
        Some(align as u64)
    }

    /// Applies `vector_size`, `ext_vector_type` or `mode`, and takes it out of the properties.
    pub fn reshaped(&mut self, ty: Type, properties: &mut Properties, loc: Loc) -> Type {
        let Some(&reshape) = properties.get(|details| &details.reshape).filter(|_| !ty.is_error()) else { return ty };
        properties.set().reshape = None;
        let bare = self.out.types.intern(self.out.types.kind(ty));
        let size = match reshape {
            Reshape::VectorBytes(size) => size,
            Reshape::VectorLanes(lanes, _) => lanes.saturating_mul(self.types.size_of(bare)),
            Reshape::Mode(_) => 0,
        };
        let (reshaped, name) = match reshape {
            Reshape::VectorBytes(_) => (self.vector_type(bare, size, false), "vector_size"),
            Reshape::VectorLanes(_, swizzles) => (self.vector_type(bare, size, swizzles), "ext_vector_type"),
            Reshape::Mode(mode) => (self.in_mode(bare, bare_name(self.names, mode)), "mode"),
        };
        match reshaped {
            Some(reshaped) => reshaped.with(ty.qualifiers()),
            None if size > MAX_VECTOR_SIZE => self.fail(loc, msg::vector_too_large(MAX_VECTOR_SIZE)),
            None => self.fail(loc, msg::attribute_misfits_type(name, self.show(ty))),
        }
    }

    fn vector_type(&mut self, element: Type, size: u64, swizzles: bool) -> Option<Type> {
        let is_element = matches!(self.types.kind(element), TypeKind::Int(_) | TypeKind::Float(_));
        let element_size = self.types.size_of(element).max(1);
        let fits = is_element && (1..=MAX_VECTOR_SIZE).contains(&size) && size.is_multiple_of(element_size);
        fits.then(|| self.types.intern(TypeKind::Vector { element, lanes: (size / element_size) as u32, swizzles }))
    }

    pub fn in_mode(&mut self, ty: Type, mode: &str) -> Option<Type> {
        if let Some(vector) = mode.strip_prefix('V') {
            let (lanes, mode) = vector.split_at(vector.find(|letter: char| !letter.is_ascii_digit())?);
            let element = self.in_mode(ty, mode)?;
            return self.vector_type(
                element,
                u64::from(lanes.parse::<u16>().ok()?) * self.types.size_of(element),
                false,
            );
        }
        let int_size = match mode {
            "byte" => Some(1),
            "word" | "pointer" | "unwind_word" => Some(self.target.pointer_size),
            _ => ["QI", "HI", "SI", "DI", "TI"].iter().position(|known| *known == mode).map(|log| 1 << log),
        };
        if let Some(size) = int_size {
            return self.target.int_of_size(size, self.types.integer(ty)?.1).map(Type::int);
        }
        let kinds =
            [FloatKind::Float16, FloatKind::Float, FloatKind::Double, FloatKind::LongDouble, FloatKind::Float128];
        let long_double = self.target.long_double;
        let float = Type::float(match kinds["HSDXT".find(mode.chars().next()?)?] {
            FloatKind::LongDouble if long_double != FloatFormat::X87 => return None,
            FloatKind::Float128 if long_double.bits() == 128 => FloatKind::LongDouble,
            kind => Some(kind).filter(|&kind| self.has_float_kind(kind))?,
        });
        match &mode[1..] {
            "F" => self.types.is_floating(ty).then_some(float),
            "C" => self.types.is_complex(ty).then(|| self.types.intern(TypeKind::Complex(float))),
            _ => None,
        }
    }
}
