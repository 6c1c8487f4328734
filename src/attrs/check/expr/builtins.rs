//! Calls to builtins: the rules that a signature cannot express, and the values that are known at once.

use super::Typed;
use crate::attrs::Meaning;
use crate::attrs::builtins::{BitOp, Builtin, Combine, ELEMENTWISE};
use crate::attrs::check::Checker;
use crate::attrs::constant::{Base, Value};
use crate::attrs::decls::ScopeKind;
use crate::attrs::types::{Qualifiers, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::source::{Span, remap_path};
use crate::syntax::ast::ExprId;
use crate::target::cpu_model;

impl Checker<'_, '_> {
    pub(super) fn builtin_call(
        &mut self,
        call: ExprId,
        builtin: Builtin,
        (signature, member): (&str, Type),
        arguments: &[ExprId],
    ) -> Typed {
        let span = self.span(call);
        let is_available = !matches!(self.types.kind(member), TypeKind::Float(kind) if !self.has_float_kind(kind));
        let ty = match builtin {
            _ if !builtin.exists_on(self.target) || !is_available => {
                return self.absent_builtin(arguments, span);
            }
            Builtin::ChooseExpr => return self.choose_expression(arguments, span).unwrap_or(Type::ERROR.into()),
            Builtin::File | Builtin::FileName | Builtin::Function if arguments.is_empty() => {
                let path = remap_path(self.sources.position(span.first).path, &self.sources.prefix_map);
                let text = match builtin {
                    Builtin::File => path.into_os_string().into_encoded_bytes(),
                    Builtin::FileName => path.file_name().unwrap_or_default().as_encoded_bytes().to_vec(),
                    _ => self.function_name(false).into_bytes(),
                };
                return self.add_string(text.into_iter().map(u32::from).collect(), Type::CHAR.with(Qualifiers::CONST));
            }
            _ if signature.is_empty() => self.custom_builtin(builtin, arguments, span),
            _ => {
                let is_unevaluated =
                    matches!(builtin, Builtin::ConstantP | Builtin::ClassifyType | Builtin::ObjectSize { .. });
                self.unevaluated += u32::from(is_unevaluated);
                let ty = self.signature_call(signature, member, arguments, span);
                self.unevaluated -= u32::from(is_unevaluated);
                ty.and_then(|ty| self.finish_builtin(call, builtin, ty, arguments))
            }
        };
        Typed::value(ty.unwrap_or(Type::ERROR), Meaning::Builtin(builtin))
    }

    fn absent_builtin(&mut self, arguments: &[ExprId], span: Span) -> Typed {
        arguments.iter().for_each(|&argument| _ = self.unevaluated(argument));
        self.fail(span, msg::not_on_target("this builtin", self.target.name)).into()
    }

    /// Gives `None` after reporting, if the condition does not hold.
    pub(super) fn demand(&self, holds: bool, span: impl Into<Span>, otherwise: &str) -> Option<()> {
        if !holds {
            self.report(span, msg::invalid_builtin_argument(otherwise));
        }
        holds.then_some(())
    }

    /// What remains once the arguments fit the signature.
    fn finish_builtin(&mut self, call: ExprId, builtin: Builtin, ty: Type, arguments: &[ExprId]) -> Option<Type> {
        let span = self.span(call);
        let type_at = |index: usize| self.converted_type_of(arguments[index]);
        let name = || String::from_utf8_lossy(self.string_of(arguments[0]).unwrap_or_default()).into_owned();
        match builtin {
            Builtin::TypesCompatible => {
                let [one, other] = [0, 1].map(|index| self.type_of(arguments[index]));
                self.known(call, ty, self.types.compatible_unqualified(one, other));
            }
            Builtin::ClassifyType => _ = self.known(call, ty, self.type_class(type_at(0))),
            Builtin::Bits(BitOp::SwapBytes) => {
                let has_whole_pairs = self.types.integer(ty).is_some_and(|(width, _)| width == 8 || width % 16 == 0);
                self.demand(has_whole_pairs, span, "the width must be 8 or a multiple of 16")?;
            }
            Builtin::Column => _ = self.known(call, ty, self.sources.position(span.first).column),
            Builtin::Line => _ = self.known(call, ty, self.sources.position(span.first).line),
            Builtin::ConstantP => {
                let is_constant = match self.const_value_of(arguments[0]) {
                    Some(Value::Address(Base::Literal(literal), 0)) => Some(self.string_of(literal).is_some()),
                    Some(value) => Some(value.is_numeric()),
                    // Inlining may yet make a number constant.
                    None => (self.must_be_constant
                        || self.scope_kind() == ScopeKind::File
                        || self.has_side_effects(arguments[0])
                        || !self.types.is_real(type_at(0)))
                    .then_some(false),
                };
                if let Some(is_constant) = is_constant {
                    self.known(call, ty, is_constant);
                }
            }
            Builtin::VaArg => {
                self.require_complete(ty, span, "the type that 'va_arg' reads").then_some(())?;
                if self.types.kind(self.types.default_promoted(ty)) != self.types.kind(self.types.underlying(ty)) {
                    self.report(span, msg::va_arg_promotable(self.show(ty)));
                }
                self.demand(!self.types.is_array(ty), span, "an array cannot have been passed as an argument")?;
            }
            Builtin::BitCast => self.demand(
                self.types.is_complete(ty) && self.types.size_of(ty) == self.types.size_of(type_at(1)),
                span,
                "the two types must have the same size",
            )?,
            Builtin::ConvertVector => self.demand(
                self.types.lanes_of(ty) == self.types.lanes_of(type_at(0)),
                span,
                "the two types must be vectors of the same length",
            )?,
            Builtin::Alloca | Builtin::AssumeAligned if arguments.len() > 1 => self.demand(
                self.int_value_of(arguments[1])?.count_ones() == 1,
                span,
                "the alignment must be a power of two",
            )?,
            Builtin::CpuSupports => {
                self.demand(cpu_model::feature(&name()).is_some(), span, "this is not the name of a processor feature")?
            }
            Builtin::CpuIs => {
                self.demand(cpu_model::identity(&name()).is_some(), span, "this is not the name of a processor")?
            }
            _ => {}
        }
        Some(ty)
    }

    /// GCC's numbering.
    fn type_class(&self, ty: Type) -> i32 {
        match self.types.kind(ty) {
            TypeKind::Void => 0,
            TypeKind::Int(_) | TypeKind::Enum(_) => 1,
            TypeKind::Bool => 4,
            TypeKind::Pointer(_) => 5,
            TypeKind::Float(_) => 8,
            TypeKind::Complex(_) => 9,
            TypeKind::Record(record) => 12 + i32::from(self.types.records[record].is_union),
            TypeKind::BitInt { .. } => 18,
            TypeKind::Vector { .. } => 19,
            _ => -1,
        }
    }

    fn choose_expression(&mut self, arguments: &[ExprId], span: Span) -> Option<Typed> {
        self.has_arity(arguments, 3, 3, span).then_some(())?;
        let holds = self.integer_constant(arguments[0], "the condition of '__builtin_choose_expr'");
        let chosen = if holds? != 0 { 1 } else { 2 };
        self.unevaluated(arguments[3 - chosen]);
        Some(self.same_as(arguments[chosen], Meaning::Selected(arguments[chosen])))
    }

    fn custom_builtin(&mut self, builtin: Builtin, arguments: &[ExprId], span: Span) -> Option<Type> {
        match builtin {
            Builtin::Atomic(op, form) => self.atomic_builtin(op, form, arguments, span),
            Builtin::VaStart => self.va_start(arguments, span),
            Builtin::AddressOf => self.has_arity(arguments, 1, 1, span).then(|| self.address(arguments[0], span)),
            Builtin::Order(_) => {
                self.signature_call("int any any", Type::VOID, arguments, span)?;
                let [a, b] = [0, 1].map(|index| self.converted_type_of(arguments[index]));
                self.demand(
                    self.types.is_real(a)
                        && self.types.is_real(b)
                        && (self.types.is_floating(a) || self.types.is_floating(b)),
                    span,
                    "the operands must be real, and one of them floating",
                )?;
                self.balance(arguments[0], arguments[1]);
                Some(Type::INT)
            }
            Builtin::Complex => {
                let part = self.signature_call("=0 floating floating", Type::VOID, arguments, span)?;
                self.demand(
                    self.types.compatible(part, self.converted_type_of(arguments[1])),
                    span,
                    "the two parts must have the same type",
                )?;
                Some(self.out.types.intern(TypeKind::Complex(self.out.types.common_real(part, Type::INT))))
            }
            Builtin::Shuffle => self.shuffle(arguments, span),
            Builtin::Elementwise(index) => self.elementwise(index.into(), arguments, span),
            Builtin::Reduce(op) => {
                let vector = self.signature_call("=0 vector", Type::VOID, arguments, span)?;
                let element = self.types.element_of(vector)?;
                self.demand(
                    self.types.is_integer(element) || matches!(op, Combine::Min | Combine::Max),
                    span,
                    "the elements must be integers",
                )?;
                Some(element)
            }
            Builtin::NontemporalLoad | Builtin::NontemporalStore => {
                let is_load = builtin == Builtin::NontemporalLoad;
                let pointer = self.signature_call(
                    if is_load { "=0 pointer" } else { "=1 any pointer" },
                    Type::VOID,
                    arguments,
                    span,
                )?;
                let ty = self.types.pointee_of(pointer)?.unqualified();
                self.demand(
                    self.types.is_real(ty) || self.types.is_vector(ty) || self.types.is_pointer(ty),
                    span,
                    "the pointer must point to a scalar or a vector",
                )?;
                if !is_load {
                    self.assign_convert(arguments[0], ty, super::Use::Argument);
                }
                Some(if is_load { ty } else { Type::VOID })
            }
            _ => unreachable!("{builtin:?} has a signature"),
        }
    }

    fn va_start(&mut self, arguments: &[ExprId], span: Span) -> Option<Type> {
        self.has_arity(arguments, if self.dialect.c23() { 1 } else { 2 }, 2, span).then_some(())?;
        self.signature_argument(arguments[0], "va&", Type::VOID)?;
        let function =
            self.function.as_ref().and_then(|function| self.types.signature_of(self.decls[function.decl].ty));
        self.demand(
            function
                .is_some_and(|signature| signature.variadic && signature.calling.for_variadic() == Default::default()),
            span,
            "'va_start' needs a function whose parameters end in '...'",
        )?;
        if let Some(&last) = arguments.get(1) {
            self.unevaluated(last);
            if !self.dialect.c23() && self.decl_of(last) != self.function.as_ref()?.last_parameter {
                self.report(self.span(last), msg::va_start_not_last());
            }
        }
        Some(Type::VOID)
    }

    fn shuffle(&mut self, arguments: &[ExprId], span: Span) -> Option<Type> {
        self.has_arity(arguments, 2, 1024, span).then_some(())?;
        let ty = self.signature_call("=0 vector vector", Type::VOID, &arguments[..2], span)?;
        let (other, lanes) = (self.converted_type_of(arguments[1]), self.types.lanes_of(ty)?);
        if arguments.len() == 2 {
            let is_mask =
                self.types.lanes_of(other) == Some(lanes) && self.types.is_integer(self.types.element_of(other)?);
            return self.demand(is_mask, span, "the mask must have an integer for each lane").map(|()| ty);
        }
        self.demand(self.types.compatible(ty, other), span, "the two vectors must have the same type")?;
        let range = format!("-1..{}", 2 * lanes - 1);
        arguments[2..].iter().try_for_each(|&lane| self.signature_argument(lane, &range, Type::VOID).map(drop))?;
        let (element, picked) = (self.types.element_of(ty)?, arguments.len() as u32 - 2);
        Some(if picked == lanes { ty } else { self.types.vector_of(element, picked) })
    }

    fn elementwise(&mut self, index: usize, arguments: &[ExprId], span: Span) -> Option<Type> {
        let (name, arity, intrinsics) = ELEMENTWISE[index];
        self.has_arity(arguments, if name.ends_with("zg") { 1 } else { arity }, arity, span).then_some(())?;
        let types: Vec<_> = arguments.iter().map(|&argument| self.value(argument)).collect();
        types.iter().all(|ty| !ty.is_error()).then_some(())?;
        let element = if self.types.is_vector(types[0]) { self.types.element_of(types[0])? } else { types[0] };
        let class = if self.types.is_floating(element) { 2 } else { usize::from(!self.types.is_signed(element)) };
        self.demand(
            self.types.is_real(element) && !intrinsics[class].is_empty(),
            span,
            "it does not apply to elements of this type",
        )?;
        self.demand(
            types.iter().all(|&ty| self.types.compatible(ty, types[0])),
            span,
            "the operands must have the same type",
        )
        .map(|()| types[0])
    }
}
