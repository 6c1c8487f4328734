//! The words that the tables of builtins and library functions give signatures in.
//!
//! A plain word is a type, and `*` after it makes a pointer. `T` is the family's type, `complex` its complex
//! counterpart, and `exact` the `uintN_t` of its size.
//! Other words take any argument of a class: `any`, `type`, `integer`, `unsigned`, `floating`, `vector`,
//! `pointer`, `address` (a pointer or an integer), `integer*`, `string`, `va&`, and `0..3` for a constant in a range.
//! The parameters after `?` are optional. The result `=1` is the type of that argument.

use crate::attrs::check::Checker;
use crate::attrs::types::{FloatKind, Qualifiers, Signature, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::target::{FloatFormat, IntKind, Scalar, Ty};

impl Checker<'_, '_> {
    fn signature_type(&mut self, word: &str, member: Type) -> Option<Type> {
        let pointee = match word {
            "void" => return Some(Type::VOID),
            "bool" => return Some(Type::BOOL),
            "int" => return Some(Type::INT),
            "uint" => return Some(Type::UNSIGNED),
            "long" => return Some(Type::int(IntKind::Long)),
            "ulong" => return Some(Type::int(IntKind::UnsignedLong)),
            "llong" => return Some(Type::int(IntKind::LongLong)),
            "ullong" => return Some(Type::int(IntKind::UnsignedLongLong)),
            "size" => return Some(self.types.size_type()),
            "double" => return Some(Type::DOUBLE),
            "T" => return Some(member),
            "exact" => return self.target.int_of_size(self.types.size_of(member), false).map(Type::int),
            "complex" => return Some(self.types.intern(TypeKind::Complex(member))),
            "va" => return Some(self.out.types.decayed(self.va_list)),
            "ptr" => Type::VOID,
            "cptr" => Type::VOID.with(Qualifiers::CONST),
            "str" => Type::CHAR,
            "cstr" => Type::CHAR.with(Qualifiers::CONST),
            "cwstr" => Type::int(self.target.wchar_type).with(Qualifiers::CONST),
            _ => self.signature_type(word.strip_suffix('*')?, member)?,
        };
        Some(self.types.pointer_to(pointee))
    }

    pub(super) fn function_from_signature(&mut self, signature: &str, member: Type) -> Type {
        let mut types: Vec<_> = signature.split(' ').filter_map(|word| self.signature_type(word, member)).collect();
        let result = types.remove(0);
        self.types.function(Signature::prototype(result, types, signature.ends_with("...")))
    }

    /// Checks a builtin's arguments against its signature, and gives its result type.
    pub(super) fn signature_call(
        &mut self,
        signature: &str,
        member: Type,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<Type> {
        let (result, parameters) = signature.split_once(' ').unwrap_or((signature, ""));
        let words = parameters.split_whitespace();
        let most = words.clone().filter(|word| *word != "?").count();
        self.has_arity(arguments, words.clone().take_while(|word| *word != "?").count(), most, span).then_some(())?;
        let checked: Vec<_> = arguments
            .iter()
            .zip(words.filter(|word| *word != "?"))
            .map(|(&argument, word)| self.signature_argument(argument, word, member))
            .collect();
        let types = checked.into_iter().collect::<Option<Vec<_>>>()?;
        result.strip_prefix('=').map_or_else(
            || self.signature_type(result, member),
            |index| Some(types[index.parse::<usize>().ok()?].unqualified()),
        )
    }

    pub(super) fn signature_argument(&mut self, argument: ExprId, word: &str, member: Type) -> Option<Type> {
        let span = self.span(argument);
        if let Some(ty) = self.signature_type(word, member) {
            self.argument(argument, Some(ty));
            return Some(self.converted_type_of(argument)).filter(|ty| !ty.is_error());
        }
        if let Some((least, most)) =
            word.split_once("..").and_then(|(least, most)| least.parse::<i128>().ok().zip(most.parse().ok()))
        {
            let is_within = (least..=most).contains(&self.integer_constant(argument, "this argument")?);
            return Some(if is_within {
                Type::INT
            } else {
                self.fail(span, msg::out_of_range("this argument", least, most))
            })
            .filter(|_| is_within);
        }
        if word == "string" {
            return self.narrow_string(argument).map(|_| Type::VOID_POINTER);
        }
        let ty = match (word, self.ast[argument].kind) {
            ("type", ExprKind::Type(name)) => {
                let ty = self.type_name(name);
                self.out.exprs[argument].ty = ty;
                return Some(ty).filter(|ty| !ty.is_error());
            }
            _ => Some(self.value(argument)).filter(|ty| !ty.is_error())?,
        };
        let va_list = self.out.types.decayed(self.va_list);
        if word == "va&" && !self.target.va_list.is_array() && self.types.compatible(ty, va_list) {
            self.demand(self.is_lvalue(argument), span, "the list must be an lvalue")?;
            self.note_address_taken(argument);
        }
        let types = &self.types;
        let is_counting = |ty| types.is_integer(ty) && !types.is_bool(ty);
        let (fits, wanted) = match word {
            "any" => (true, ""),
            "integer" => (types.is_integer(ty), "an integer type"),
            "unsigned" => (is_counting(ty) && !types.is_signed(ty), "an unsigned integer type"),
            "floating" => (types.is_floating(ty), "a real floating type"),
            "vector" => (types.is_vector(ty), "a vector type"),
            "pointer" if self.is_null_pointer_constant(argument) => {
                return Some(self.convert_to(argument, Type::VOID_POINTER));
            }
            "pointer" => (types.is_pointer(ty), "a pointer type"),
            "address" => (types.is_pointer(ty) || is_counting(ty), "a pointer or integer type"),
            "integer*" => (
                types.pointee_of(ty).is_some_and(|pointee| types.is_integer(pointee) && !pointee.is(Qualifiers::CONST)),
                "a type that points to a modifiable integer",
            ),
            "va&" => (types.compatible(ty, va_list), "type 'va_list'"),
            _ => {
                self.report(span, msg::invalid_builtin_argument("a type name must come here"));
                return None;
            }
        };
        Some(if fits { ty } else { self.fail(span, msg::wrong_type("this argument", wanted, self.show(ty))) })
            .filter(|_| fits)
    }

    /// The C type of a machine operation's operand.
    pub(super) fn type_for_machine_value(&mut self, ty: Ty, signed: bool) -> Type {
        let element = match ty.scalar {
            Scalar::Pointer => Type::VOID_POINTER,
            Scalar::Int(8) if ty.is_vector() => Type::CHAR,
            Scalar::Int(64) => {
                Type::int(if signed || ty.is_vector() { IntKind::LongLong } else { IntKind::UnsignedLongLong })
            }
            Scalar::Int(bits) => {
                self.target.int_of_size(u64::from(bits) / 8, signed || ty.is_vector()).map_or(Type::ERROR, Type::int)
            }
            Scalar::Float(FloatFormat::BFloat) => Type::float(FloatKind::BFloat16),
            Scalar::Float(FloatFormat::Half) => Type::float(FloatKind::Float16),
            Scalar::Float(FloatFormat::Single) => Type::float(FloatKind::Float),
            Scalar::Float(_) => Type::DOUBLE,
        };
        if ty.is_vector() { self.types.vector_of(element, ty.lanes.into()) } else { element }
    }
}
