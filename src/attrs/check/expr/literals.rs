//! The types and values of constants and string literals (C23 6.4.4, 6.4.5).

use super::Typed;
use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::constant::{Float, Value, wrap};
use crate::attrs::types::{FloatKind, Length, Qualifiers, Type, TypeKind};
use crate::diagnostics::{Message, messages as msg};
use crate::dialect::Standard;
use crate::lex::number::{self, FloatSuffix, IntegerSuffix, Number};
use crate::lex::quoted::{self, Prefix};
use crate::source::{Loc, Symbol};
use crate::syntax::ast::{Constant, ExprId, StringPiece};
use crate::target::{IntKind, Macros};

impl Checker<'_, '_> {
    pub(super) fn constant(&mut self, expr: ExprId, constant: Constant) -> Type {
        let loc = self.span(expr).first;
        match constant {
            Constant::Bool(truth) => self.known(expr, Type::BOOL, truth),
            Constant::Null => self.known(expr, Type::NULL_POINTER, 0),
            // As the operand of a comma, which is all that it can be outside a list, its values do not matter.
            Constant::Embedded(_) => self.known(expr, Type::INT, 0),
            Constant::Character(text) => {
                self.refuse_basic_universal_characters(text, loc);
                let wchar_size = self.target.int_size(self.target.wchar_type);
                let (prefix, value) = quoted::character_value(
                    self.names.bytes(text),
                    wchar_size,
                    self.target.char_is_signed,
                    &mut |message| self.report(loc, message),
                );
                let ty = if prefix == Prefix::None { Type::INT } else { self.unit_type(prefix) };
                self.known(expr, ty, wrap(value.into(), self.types.integer(ty).unwrap_or_default()))
            }
            Constant::Number(text) => {
                let same = self.numbers[text]
                    .filter(|_| self.float_mode_of(expr).constant_rounding.is_none())
                    .and_then(|earlier| Some((self.const_value_of(earlier)?, self.type_of(earlier))));
                match same.map_or_else(|| self.number(expr, text, loc), Ok) {
                    Ok((value, ty)) => {
                        self.values.set(expr, &value);
                        ty
                    }
                    Err(message) => self.fail(loc, message),
                }
            }
        }
    }

    fn number(&mut self, expr: ExprId, text: Symbol, loc: Loc) -> Result<(Value, Type), Message> {
        let (value, ty, imaginary) = match number::parse(self.names.bytes(text))? {
            Number::Integer { value, radix, unsigned, suffix, imaginary } => {
                if radix == 2 {
                    self.extension(loc, "a binary constant", Some(Standard::C23));
                }
                let ty = match self.integer_literal_type(value, radix == 10, unsigned, suffix) {
                    Some(ty) => ty,
                    None if value <= u64::MAX.into() => {
                        self.report(loc, msg::implicitly_unsigned());
                        return Ok((Value::Int(value as i128), Type::int(IntKind::UnsignedLongLong)));
                    }
                    None => return Err(msg::integer_too_large()),
                };
                (Value::Int(value as i128), ty, imaginary)
            }
            Number::Float { digits, suffix, imaginary } => {
                if digits.contains(['x', 'X']) {
                    self.extension(loc, "a hexadecimal floating constant", Some(Standard::C99));
                }
                let ty = Type::float(match suffix {
                    FloatSuffix::None => FloatKind::Double,
                    FloatSuffix::Float => FloatKind::Float,
                    FloatSuffix::Long => FloatKind::LongDouble,
                    FloatSuffix::Half => FloatKind::Float16,
                    FloatSuffix::Quad => FloatKind::Float128,
                });
                let direction = self.float_mode_of(expr).constant_rounding;
                let direction = direction.filter(|_| !self.is_float_limit(text)).unwrap_or_default();
                let parsed = self.types.float_format(ty).and_then(|format| Float::parse(&digits, format, direction));
                let (value, out_of_range) = parsed.ok_or_else(|| msg::malformed_float("cannot be read"))?;
                if out_of_range {
                    self.report(loc, msg::float_out_of_range(self.show(ty)));
                }
                (Value::Float(value), ty, imaginary)
            }
        };
        if imaginary {
            self.extension(loc, "an imaginary constant", None);
        }
        if self.float_mode_of(expr).constant_rounding.is_none() {
            self.numbers[text] = Some(expr);
        }
        Ok(if imaginary {
            (Value::Parts([self.zero_of(ty), value].into()), self.types.intern(TypeKind::Complex(ty)))
        } else {
            (value, ty)
        })
    }

    /// The limits of `<float.h>` are exact values, though their macros have only the digits that round to them.
    /// They are known by their spelling, which is all that preprocessed input has.
    fn is_float_limit(&self, spelling: Symbol) -> bool {
        let mut macros = Macros(String::new());
        self.target.predefine(&mut macros, false);
        macros.0.contains(&format!("__ {}\n", self.names.text(spelling)))
    }

    /// The first type in the suffix's list that holds the value (C23 6.4.4.2p6).
    fn integer_literal_type(
        &mut self,
        value: u128,
        is_decimal: bool,
        unsigned: bool,
        suffix: IntegerSuffix,
    ) -> Option<Type> {
        let bits = 128 - value.leading_zeros();
        if suffix == IntegerSuffix::BitPrecise {
            let width = bits.max(1) + u32::from(!unsigned);
            return (width <= 128).then(|| self.types.intern(TypeKind::BitInt { width, signed: !unsigned }));
        }
        let may_be_unsigned = |kind: IntKind| unsigned || !is_decimal || (!self.dialect.c99() && kind == IntKind::Long);
        let ranks = [IntKind::Int, IntKind::Long, IntKind::LongLong].into_iter().skip(suffix as usize);
        let mut kinds = ranks
            .flat_map(|kind| [(!unsigned).then_some(kind), may_be_unsigned(kind).then(|| kind.unsigned())])
            .flatten();
        kinds
            .find(|&kind| u64::from(bits) + u64::from(self.target.is_signed(kind)) <= self.target.int_size(kind) * 8)
            .map(Type::int)
    }

    /// C17 6.4.3p2.
    fn refuse_basic_universal_characters(&self, literal: Symbol, loc: Loc) {
        if !self.dialect.c23() && quoted::names_basic_character(self.names.bytes(literal)) {
            self.report(loc, msg::basic_universal_character());
        }
    }

    fn unit_type(&self, prefix: Prefix) -> Type {
        Type::int(match prefix {
            Prefix::Utf8 if self.dialect.c23() => IntKind::UnsignedChar,
            Prefix::None | Prefix::Utf8 => IntKind::Char,
            Prefix::Utf16 => IntKind::UnsignedShort,
            Prefix::Utf32 => IntKind::UnsignedInt,
            Prefix::Wide => self.target.wchar_type,
        })
    }

    pub(super) fn string_literal(&mut self, pieces: &[StringPiece]) -> Typed {
        let split = |piece: &StringPiece| Prefix::split(self.names.bytes(piece.text));
        let prefix =
            pieces.iter().map(|piece| split(piece).0).find(|&prefix| prefix != Prefix::None).unwrap_or(Prefix::None);
        if let Some(other) = pieces.iter().find(|piece| ![Prefix::None, prefix].contains(&split(piece).0)) {
            return self.fail(other.loc, msg::mixed_string_prefixes()).into();
        }
        let (unit, mut units) = (self.unit_type(prefix), Vec::new());
        for piece in pieces {
            self.refuse_basic_universal_characters(piece.text, piece.loc);
            quoted::decode(split(piece).1, self.types.size_of(unit), &mut units, &mut |message| {
                self.report(piece.loc, message)
            });
        }
        self.lint_string_length(units.len(), pieces[0].loc);
        self.add_string(units, if self.dialect.const_strings { unit.with(Qualifiers::CONST) } else { unit })
    }

    pub(super) fn add_string(&mut self, mut units: Vec<u32>, unit: Type) -> Typed {
        units.push(0);
        let size = self.types.size_of(unit) as usize;
        let encode = |unit: &u32| {
            if self.target.big_endian { (unit << (32 - size * 8)).to_be_bytes() } else { unit.to_le_bytes() }
        };
        let bytes = units.iter().flat_map(|unit| encode(unit).into_iter().take(size)).collect();
        self.strings.push(bytes);
        Typed::lvalue(
            self.types.array_of(unit, Length::Known(units.len() as u64)),
            Meaning::String(self.strings.len() as u32 - 1),
        )
    }

    /// The text of a string literal that is not part of the program's data.
    pub fn narrow_string(&mut self, expr: ExprId) -> Option<Vec<u8>> {
        let ty = self.check(expr);
        let text = self
            .string_of(expr)
            .filter(|_| self.types.element_of(ty).is_some_and(|unit| self.types.size_of(unit) == 1));
        if text.is_none() {
            self.report_unless_error(ty, self.span(expr), msg::narrow_string_expected());
        }
        text.map(Vec::from)
    }
}
