//! Warnings that are off by default, and are found by a pass of their own over the finished tables. A rule changes
//! nothing, and runs only if one of its warnings is on.

mod cplusplus;
mod documentation;
mod enums;
mod expressions;
mod names;
mod records;
mod statements;

use cranelift_entity::EntitySet;

use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::decls::DeclId;
use crate::attrs::initializer::Source;
use crate::diagnostics::Warning::{self, *};
use crate::source::{Loc, SourceMap, Span};
use crate::syntax::ast::{DeclarationKind, ExprId, ExprKind, StmtKind};

type Rule = fn(&Checker);

/// Each rule, and the warnings that it gives.
const RULES: &[(Rule, &[Warning])] = &[
    (cplusplus::void_pointers, &[ImplicitVoidPointerCast]),
    (cplusplus::integers_as_enums, &[ImplicitIntEnumCast]),
    (cplusplus::keywords, &[CplusplusKeyword]),
    (cplusplus::tentative_definitions, &[TentativeDefinitionCompat]),
    (documentation::comments, &[Documentation]),
    (enums::assigned_constants, &[AssignEnum]),
    (enums::duplicates, &[DuplicateEnum]),
    (enums::bit_fields, &[BitfieldEnumConversion]),
    (enums::mixed_operands, &[EnumFloatConversion, EnumCompareConditional]),
    (expressions::commas, &[Comma]),
    (expressions::displaced_arrays, &[ArrayBoundsPointerArithmetic]),
    (expressions::cast_calls, &[BadFunctionCast]),
    (expressions::stack_builtins, &[Alloca, FrameAddress]),
    (expressions::tested_strings, &[StringConversion]),
    (expressions::format_wrappers, &[MissingFormatAttribute]),
    (names::reserved, &[ReservedIdentifier]),
    (names::unneeded, &[UnneededInternalDeclaration]),
    (names::extension_keywords, &[LanguageExtensionToken]),
    (records::layouts, &[Padded, PaddedBitfield, Packed]),
    (statements::empty_statements, &[ExtraSemiStatement]),
    (statements::jumps_past_initializers, &[JumpMissesInit]),
];

/// Parts of the files' text. A macro call counts whole if any of its tokens is within a part.
struct Regions<'a> {
    sources: &'a SourceMap,
    /// In order, and apart.
    spans: Vec<Span>,
}

impl<'a> Regions<'a> {
    fn new(sources: &'a SourceMap, spans: impl Iterator<Item = Span>) -> Regions<'a> {
        let in_file = |span: Span| Span::new(sources.file_loc(span.first), sources.file_end_loc(span.last));
        let mut spans: Vec<_> = spans.map(in_file).collect();
        spans.sort_by_key(|span| span.first);
        spans.dedup_by(|later, earlier| {
            let overlaps = later.first <= earlier.last;
            if overlaps {
                earlier.last = earlier.last.max(later.last);
            }
            overlaps
        });
        Regions { sources, spans }
    }

    fn contains(&self, loc: Loc) -> bool {
        let loc = self.sources.file_loc(loc);
        self.spans[..self.spans.partition_point(|span| span.first <= loc)].last().is_some_and(|span| loc <= span.last)
    }
}

/// The bodies that are written out in a file, in order.
struct Functions<'a> {
    sources: &'a SourceMap,
    bodies: Vec<(Span, DeclId)>,
}

impl Functions<'_> {
    fn around(&self, loc: Loc) -> Option<DeclId> {
        let loc = self.sources.file_loc(loc);
        let &(span, function) = self.bodies[..self.bodies.partition_point(|(span, _)| span.first <= loc)].last()?;
        (loc <= span.last).then_some(function)
    }
}

impl Checker<'_, '_> {
    /// At the end of the unit. After an error, the tables have gaps.
    pub fn survey(&self) {
        if self.diagnostics.error_count() > 0 {
            return;
        }
        for (rule, warnings) in RULES {
            if warnings.iter().any(|&warning| self.wants(warning)) {
                rule(self);
            }
        }
    }

    /// Every expression that has been given a type.
    fn expressions(&self) -> impl DoubleEndedIterator<Item = (ExprId, ExprKind)> {
        let all = self.ast.exprs.iter().map(|(id, expr)| (id, expr.kind));
        all.filter(|&(id, _)| !self.type_of(id).is_error())
    }

    /// Every value that is converted as if by assignment.
    fn assigned_values(&self) -> Vec<ExprId> {
        let mut values = Vec::new();
        for (id, kind) in self.expressions() {
            match (kind, self.meaning_of(id)) {
                (ExprKind::Assign(None, _, value, _), _) => values.push(value),
                (ExprKind::Call(_, arguments), Meaning::None) => values.extend(&self.ast[arguments]),
                _ => {}
            }
        }
        for stmt in self.ast.stmts.values() {
            if let StmtKind::Return(value) = stmt.kind {
                values.extend(value.expand());
            }
        }
        for write in self.initializers.values().flat_map(|initializer| &initializer.writes) {
            if let Source::Value(value) = write.source {
                values.push(value);
            }
        }
        values
    }

    /// The operands of `sizeof` and its kin, and all that lies within them.
    fn unevaluated_expressions(&self) -> EntitySet<ExprId> {
        let measured = self.expressions().filter_map(|(_, kind)| match kind {
            ExprKind::MeasureExpr(_, operand) if !self.types.has_variable_size(self.type_of(operand)) => Some(operand),
            _ => None,
        });
        let mut pending: Vec<_> = measured.collect();
        let mut all = EntitySet::new();
        while let Some(expr) = pending.pop() {
            if all.insert(expr) {
                pending.extend(self.operands(expr));
            }
        }
        all
    }

    fn functions(&self) -> Functions<'_> {
        let bodies = self.bodies.iter().map(|body| (self.ast[body.block].span, body.decl));
        let mut bodies: Vec<_> = bodies.filter(|(span, _)| !self.is_from_macro(span.first)).collect();
        bodies.sort_by_key(|(span, _)| span.first);
        Functions { sources: self.sources, bodies }
    }

    /// What `__extension__` covers.
    fn marked_extensions(&self) -> Regions<'_> {
        let exprs = self.ast.exprs.values().filter(|expr| matches!(expr.kind, ExprKind::Extension(_)));
        let declarations = self.ast.declarations.values().filter(|it| matches!(it.kind, DeclarationKind::Extension(_)));
        Regions::new(self.sources, exprs.map(|expr| expr.span).chain(declarations.map(|it| it.span)))
    }

    /// The source from where a token is spelled to the end of its file.
    fn text_from(&self, loc: Loc) -> &[u8] {
        let (file, offset) = self.sources.locate(self.sources.spelling_loc(loc));
        self.sources.file(file).text.get(offset as usize..).unwrap_or_default()
    }
}
