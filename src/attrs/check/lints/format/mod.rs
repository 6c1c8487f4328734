//! The formats of `printf`, `scanf` and functions like them, against their arguments.

mod syntax;
mod wrappers;

use smallvec::{SmallVec, smallvec};

use crate::attrs::check::Checker;
use crate::attrs::decls::{Decl, DeclKind, Facts};
use crate::attrs::initializer::{Source, Write};
use crate::attrs::properties::FormatKind;
use crate::attrs::types::{FloatKind, Qualifiers, Type, TypeKind};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::source::{Loc, Span};
use crate::syntax::ast::{ExprId, ExprKind};
use syntax::{Amount, Conversion, Wanted};

/// How many variables and conditionals to follow to a literal.
const MOST_STEPS: u32 = 8;

/// What is known of the text that an expression points to.
enum Text {
    /// It is one of these string literals.
    Literals(SmallVec<[ExprId; 1]>),
    /// It is checked elsewhere, or cannot be.
    Unchecked,
    Variable,
}

/// One literal, as the format of one call.
struct Use<'a> {
    kind: FormatKind,
    literal: ExprId,
    /// The argument that leads to the literal.
    format: ExprId,
    /// `None` if they come in a `va_list`.
    arguments: Option<&'a [ExprId]>,
    is_library: bool,
}

impl Checker<'_, '_> {
    /// The C library's headers leave it to the compiler to know `printf` and `scanf`.
    fn format_of(&self, callee: &Decl) -> Option<(FormatKind, usize, Option<usize>)> {
        callee.properties.get(|details| &details.format).copied().or_else(|| {
            let signature = callee.facts.contains(Facts::LIBRARY).then(|| self.types.signature_of(callee.ty))??;
            let (name, count) = (self.names.bytes(callee.name), signature.parameters.len());
            let kind = match name.strip_suffix(b"_chk").unwrap_or(name) {
                name if name.ends_with(b"printf") => FormatKind::Printf,
                name => name.ends_with(b"scanf").then_some(FormatKind::Scanf)?,
            };
            Some((
                kind,
                count.checked_sub(if signature.variadic { 1 } else { 2 })?,
                signature.variadic.then_some(count),
            ))
        })
    }

    pub(super) fn lint_formatted_call(&self, callee: &Decl, all: &[ExprId]) {
        let Some((kind, index, first)) = self.format_of(callee).filter(|format| format.0 != FormatKind::Other) else {
            return;
        };
        let (Some(&format), arguments) = (all.get(index), first.and_then(|first| all.get(first..))) else { return };
        match self.text_of(format, MOST_STEPS) {
            Text::Unchecked => {}
            Text::Variable if arguments.is_some_and(<[_]>::is_empty) => {
                let help = (kind == FormatKind::Printf).then_some("to print it as it is, pass \"%s\" before it");
                self.advise(format, msg::format_not_literal(), help)
            }
            // A parameter that is passed on with a `va_list` is the caller's to answer for.
            Text::Variable
                if first.is_none()
                    && self.decl_of(format).is_some_and(|it| self.decls[it].kind == DeclKind::Parameter) => {}
            Text::Variable
                if self.wants(Warning::MissingFormatAttribute)
                    && self
                        .function
                        .as_ref()
                        .is_some_and(|it| self.lacking_attribute(it.decl, callee, all).is_some()) => {}
            Text::Variable => self.report_on(format, msg::format_unchecked()),
            Text::Literals(literals) => {
                let is_library = callee.facts.contains(Facts::LIBRARY);
                let taken = literals
                    .iter()
                    .map(|&literal| self.lint_format(&Use { kind, literal, format, arguments, is_library }));
                // An argument is too many only if none of the formats takes it.
                let taken = taken.reduce(|one, other| Some(one?.max(other?))).flatten();
                if let Some(&extra) = taken.and_then(|taken| arguments?.get(taken))
                    && !self.is_from_system_macro(self.span(extra).first)
                {
                    self.report(self.span(extra), msg::format_extra_argument());
                }
                if let [literal] = literals[..] {
                    self.lint_output_size(callee, literal, all);
                }
            }
        }
    }

    fn text_of(&self, expr: ExprId, room: u32) -> Text {
        let Some(room) = room.checked_sub(1) else { return Text::Unchecked };
        match self.form(expr) {
            ExprKind::String(_) => Text::Literals(smallvec![self.unwrapped(expr)]),
            ExprKind::Conditional(test, then, otherwise) => {
                match (self.truth_of(test), then.expand().unwrap_or(test)) {
                    (Some(truth), then) => self.text_of(if truth { then } else { otherwise }, room),
                    (None, then) => match (self.text_of(then, room), self.text_of(otherwise, room)) {
                        (Text::Literals(one), Text::Literals(other)) => {
                            Text::Literals(one.into_iter().chain(other).collect())
                        }
                        (Text::Variable, _) | (_, Text::Variable) => Text::Variable,
                        _ => Text::Unchecked,
                    },
                }
            }
            ExprKind::Identifier(_) => {
                self.decl_of(expr).map_or(Text::Unchecked, |id| self.text_in(&self.decls[id], room))
            }
            ExprKind::Call(_, arguments) => {
                let passed =
                    self.callee_of(expr).and_then(|callee| callee.properties.get(|details| &details.format_arg));
                passed
                    .and_then(|&index| self.ast[arguments].get(index))
                    .map_or(Text::Variable, |&it| self.text_of(it, room))
            }
            ExprKind::Member { .. } | ExprKind::Index(..) if self.const_value_of(expr).is_none() => Text::Variable,
            _ => Text::Unchecked,
        }
    }

    fn text_in(&self, variable: &Decl, room: u32) -> Text {
        let is_constant = variable.ty.is(Qualifiers::CONST)
            && self.types.pointee_of(variable.ty).is_none_or(|pointee| pointee.is(Qualifiers::CONST));
        // A function with a format of its own may pass that on.
        let forwards = || self.function.as_ref().is_some_and(|it| self.format_of(&self.decls[it.decl]).is_some());
        match variable.initializer.map(|id| &self.initializers[id].writes[..]) {
            Some(&[Write { source: Source::Value(value) | Source::String(value), .. }]) if is_constant => {
                self.text_of(value, room)
            }
            _ if variable.kind == DeclKind::Parameter && forwards() => Text::Unchecked,
            Some(_) if is_constant => Text::Unchecked,
            _ => Text::Variable,
        }
    }

    /// Gives the number of arguments that the format takes, if it can be read to its end.
    fn lint_format(&self, it: &Use) -> Option<usize> {
        let stop = |message| {
            self.report(self.span(it.format), message);
            None
        };
        let text = self.string_of(it.literal)?;
        match text {
            _ if self.types.size_of(self.types.element_of(self.type_of(it.literal))?) > 1 => return None,
            [] if it.arguments.is_some_and(|arguments| !arguments.is_empty()) => return stop(msg::format_empty()),
            _ if text.contains(&0) => return stop(msg::format_holds_null()),
            _ => {}
        }
        let (mut next, mut taken, mut is_numbered) = (0, 0, None);
        for conversion in syntax::conversions(text, it.kind, self.target) {
            let shown = || String::from_utf8_lossy(conversion.text);
            let stop = |message| {
                self.report_conversion(it, &conversion, message);
                None
            };
            match conversion.letter {
                None => return stop(msg::format_incomplete()),
                _ if conversion.is_extension(it.kind) => return None,
                _ if !conversion.is_known(it.kind) => return stop(msg::format_unknown(shown())),
                _ if !conversion.takes_argument() => continue,
                _ if *is_numbered.get_or_insert(conversion.number.is_some()) != conversion.number.is_some() => {
                    return stop(msg::format_fault(shown(), "either all conversions number their arguments, or none"));
                }
                _ => {}
            }
            if self.wants(Warning::FormatNonIso) && !conversion.is_standard() {
                self.report_conversion(it, &conversion, msg::format_not_standard(shown()));
            }
            let wanted = conversion.wanted(it.kind, self.target);
            let bad_length = || wanted.is_none().then(|| "this length does not apply".to_owned());
            if let Some(fault) = conversion.fault(it.kind).or_else(bad_length) {
                self.report_conversion(it, &conversion, msg::format_fault(shown(), fault));
            }
            let amounts = [conversion.width, conversion.precision].into_iter().filter_map(|amount| match amount {
                Amount::Argument(number) => Some((number, Wanted::Value(Type::INT), false)),
                _ => None,
            });
            for (number, wanted, is_main) in
                amounts.chain([(conversion.number, wanted.unwrap_or(Wanted::Anything), true)])
            {
                let Some(index) = number.map_or(Some(next), |number| number.checked_sub(1)) else {
                    return stop(msg::format_fault(shown(), "arguments are numbered from 1"));
                };
                (next, taken) = (next + 1, taken.max(index + 1));
                match it.arguments.map(|arguments| arguments.get(index)) {
                    Some(Some(&argument)) => self.lint_format_argument(it, &conversion, argument, wanted, is_main),
                    Some(None) if number.is_none() && is_main => return stop(msg::format_lacks_argument(shown())),
                    Some(None) => return stop(msg::format_fault(shown(), "there is no argument for it")),
                    None => {}
                }
            }
        }
        Some(taken)
    }

    /// The place of a conversion, if the literal is written so plainly that it can be found.
    fn place_of(&self, literal: ExprId, conversion: &Conversion) -> Span {
        let percents_before =
            memchr::memchr_iter(b'%', &self.string_of(literal).unwrap_or_default()[..conversion.offset]);
        let ExprKind::String(pieces) = self.ast[literal].kind else { return self.span(literal) };
        let mut percents = self.ast[pieces].iter().flat_map(|piece| {
            let written = self.names.bytes(piece.text);
            memchr::memchr_iter(b'%', written).map(move |at| (piece.loc, &written[..at], &written[at..]))
        });
        match percents.nth(percents_before.count()) {
            Some((loc, before, rest)) if !loc.is_in_macro() && rest.starts_with(conversion.text) => {
                let (first, (file, offset)) = (loc.0 + before.len() as u32, self.sources.locate(loc));
                let is_unspliced = self.sources.file(file).text[offset as usize..].starts_with(before);
                if is_unspliced {
                    Span::new(Loc(first), Loc(first + conversion.text.len() as u32 - 1))
                } else {
                    loc.into()
                }
            }
            found => found.map_or(self.span(literal), |(loc, ..)| loc.into()),
        }
    }

    fn report_conversion(&self, it: &Use, conversion: &Conversion, message: Message) {
        let (place, argument) = (self.place_of(it.literal, conversion), self.span(it.format));
        match self.unwrapped(it.format) == it.literal {
            true => self.report(place, message),
            false => self.emit(message.at(argument).label(place, "in this format")),
        }
    }

    fn lint_format_argument(&self, it: &Use, conversion: &Conversion, argument: ExprId, wanted: Wanted, is_main: bool) {
        let shown = String::from_utf8_lossy(conversion.text);
        let complaint = match self.suits(argument, wanted) {
            false => Some(msg::format_mismatch as fn(String, String, String) -> Message),
            true => (is_main && self.differs_in_sign(argument, wanted)).then_some(msg::format_sign_differs as _),
        };
        if let Some(message) = complaint {
            let ty = self.type_of(argument).unqualified();
            let help = is_main.then(|| self.better_conversion(it.kind, conversion, argument)).flatten();
            let taker = if is_main { format!("'{shown}'") } else { format!("the '*' of '{shown}'") };
            let diagnostic = message(taker, self.describe(wanted), self.show(ty)).at(self.span(argument));
            self.emit(diagnostic.label(self.place_of(it.literal, conversion), "for this conversion").help(help));
        } else if wanted == Wanted::Pointer && self.wants(Warning::FormatPedantic) {
            let ty = self.converted_type_of(argument);
            let is_byte = |unit| self.types.is_void(unit) || self.is_character(unit);
            if self.types.pointee_of(ty).is_some_and(|pointee| !is_byte(pointee)) {
                self.report(self.span(argument), msg::format_needs_void(format!("'{shown}'"), self.show(ty)));
            }
        } else if let (FormatKind::Scanf, Some(b's' | b'['), Amount::Given(width), b"") =
            (it.kind, conversion.letter, conversion.width, conversion.length)
            && it.is_library
            && let Some(room) = self.room_at(argument).filter(|&room| room <= width as u64)
        {
            self.report(self.span(argument), msg::buffer_overflow(shown, width + 1, room));
        }
    }

    fn suits(&self, argument: ExprId, wanted: Wanted) -> bool {
        let types = &self.types;
        let is_like = |ty: Type, wanted: Type| match (types.kind(types.underlying(ty)), types.kind(wanted)) {
            (TypeKind::Int(one), TypeKind::Int(other)) => one.rank() == other.rank(),
            (TypeKind::Bool, TypeKind::Int(other)) => other.rank() == 0,
            (TypeKind::Pointer(_), TypeKind::Pointer(_)) => true,
            (TypeKind::Float(one), TypeKind::Float(FloatKind::Double)) => one <= FloatKind::Double,
            (one, other) => one == other,
        };
        let (ty, pointee) = (self.converted_type_of(argument), types.pointee_of(self.converted_type_of(argument)));
        match wanted {
            Wanted::Value(wanted) => {
                // `%hhd` takes a character, or the `int` that one is promoted to, but not a `short`.
                let own = self.type_of(argument);
                let is_cut =
                    types.size_of(wanted) == 1 && types.size_of(own) == 2 && self.bit_field_of(argument).is_none();
                (is_like(ty, types.promoted(wanted)) && !is_cut) || is_like(own, wanted)
            }
            Wanted::Text(unit) => pointee.is_some_and(|pointee| types.is_void(pointee) || is_like(pointee, unit)),
            Wanted::PointerTo(wanted) => pointee.is_some_and(|pointee| {
                let is_other_float = types.is_floating(pointee) && types.kind(pointee) != types.kind(wanted);
                is_like(pointee, wanted) && !is_other_float && !pointee.is(Qualifiers::CONST)
            }),
            Wanted::Pointer => pointee.is_some() || types.kind(ty) == TypeKind::NullPointer,
            Wanted::Anything => true,
        }
    }

    fn is_character(&self, ty: Type) -> bool {
        matches!(self.types.kind(ty), TypeKind::Int(kind) if kind.rank() == 0)
    }

    /// For an argument that suits its conversion in all else. One that is promoted to `int` suits either sign.
    fn differs_in_sign(&self, argument: ExprId, wanted: Wanted) -> bool {
        if !self.wants(Warning::FormatSignedness) || !self.wants(Warning::Format) {
            return false;
        }

        let types = &self.types;
        let converted = self.converted_type_of(argument);
        let (given, wanted) = match (wanted, types.pointee_of(converted)) {
            (Wanted::Value(wanted), _) if types.promoted(wanted) != wanted => return false,
            (Wanted::Value(wanted), _) if self.bit_field_of(argument).is_some() => (converted, wanted),
            (Wanted::Value(wanted), _) => (self.type_of(argument), wanted),
            (Wanted::PointerTo(wanted), _) if self.is_character(wanted) && types.is_signed(wanted) => return false,
            (Wanted::PointerTo(wanted), Some(pointee)) if wanted != Type::CHAR => (pointee, wanted),
            _ => return false,
        };
        match (types.kind(types.underlying(given)), types.kind(wanted)) {
            (TypeKind::Int(one), TypeKind::Int(other)) => {
                one.rank() == other.rank() && types.is_signed(given) != types.is_signed(wanted)
            }
            _ => false,
        }
    }

    fn describe(&self, wanted: Wanted) -> String {
        match wanted {
            Wanted::Value(ty) => self.show(ty),
            Wanted::Text(Type::CHAR) => "a string".into(),
            Wanted::PointerTo(ty) | Wanted::Text(ty) => format!("a pointer to {}", self.show(ty)),
            Wanted::Pointer | Wanted::Anything => "a pointer".into(),
        }
    }

    /// The help line that names the conversion for an argument's type.
    fn better_conversion(&self, kind: FormatKind, conversion: &Conversion, argument: ExprId) -> Option<String> {
        let (types, is_scanf) = (&self.types, kind == FormatKind::Scanf);
        let given = if types.is_array(self.type_of(argument)) {
            self.converted_type_of(argument)
        } else {
            self.type_of(argument)
        };
        let ty = match types.pointee_of(given) {
            None if is_scanf => return self.is_lvalue(argument).then(|| "is a '&' missing?".into()),
            Some(pointee) if is_scanf => Some(pointee).filter(|pointee| !pointee.is(Qualifiers::CONST))?,
            _ => given,
        };
        let kept = |letters: &[u8], otherwise| {
            conversion.letter.filter(|it| letters.contains(it)).map_or(otherwise, char::from)
        };
        let is_size =
            types.sugar(ty).alias.is_some_and(|(name, _)| matches!(self.names.bytes(name), b"size_t" | b"ssize_t"));
        let (length, letter) = match types.kind(types.underlying(ty)) {
            TypeKind::Int(int) => {
                let length = *["hh", "h", "", "l", "ll"].get(int.rank())?;
                let length = if is_size {
                    "z"
                } else if int.rank() < 2 && !is_scanf {
                    ""
                } else {
                    length
                };
                let is_strict = self.wants(Warning::FormatSignedness);
                let letter = match types.is_signed(ty) {
                    true if is_strict => 'd',
                    is_signed => kept(b"oxX", if is_signed { 'd' } else { 'u' }),
                };
                (length, letter)
            }
            TypeKind::Float(FloatKind::LongDouble) => ("L", kept(b"eEgGaA", 'f')),
            TypeKind::Float(FloatKind::Double) if is_scanf => ("l", kept(b"eEgGaA", 'f')),
            TypeKind::Float(FloatKind::Float | FloatKind::Double) => ("", kept(b"eEgGaA", 'f')),
            TypeKind::Pointer(pointee) => {
                ("", if types.kind(pointee) == types.kind(Type::CHAR) && !is_scanf { 's' } else { 'p' })
            }
            _ => return None,
        };
        let head = &conversion.text[..conversion.text.len() - conversion.length.len() - 1];
        (conversion.letter != Some(b'[')).then(|| format!("write '{}{length}{letter}'", String::from_utf8_lossy(head)))
    }

    /// `sprintf` and `snprintf` whose shortest output is too long.
    fn lint_output_size(&self, callee: &Decl, literal: ExprId, arguments: &[ExprId]) -> Option<()> {
        let (room, message): (_, fn(_, _) -> _) = match self.names.bytes(callee.name) {
            _ if !callee.facts.contains(Facts::LIBRARY) => return None,
            b"sprintf" => (self.room_at(arguments[0])?.into(), msg::output_overflows),
            b"snprintf" => (self.int_value_of(arguments[1]).filter(|&size| size > 0)?, msg::output_truncated),
            _ => return None,
        };
        let text = self.string_of(literal).filter(|text| !text.contains(&0))?;
        let least = syntax::conversions(text, FormatKind::Printf, self.target)
            .try_fold(text.len() + 1, |all, it| {
                it.is_known(FormatKind::Printf).then(|| all - it.text.len() + it.least_output())
            })?;
        (least as i128 > room && self.is_run()).then(|| self.report(self.span(arguments[0]), message(least, room)))
    }
}
