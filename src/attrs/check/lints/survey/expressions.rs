//! Operators, casts and calls that some projects forbid.

use rustc_hash::FxHashSet;

use super::Regions;
use crate::attrs::Meaning;
use crate::attrs::builtins::Builtin;
use crate::attrs::check::Checker;
use crate::attrs::decls::Facts;
use crate::attrs::types::{Length, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, StmtKind, UnaryOp};

/// A comma that throws a value away, outside the clauses of a `for`, where that is the custom.
pub fn commas(checker: &Checker) {
    let ast = checker.ast;
    let customary = ast.stmts.values().flat_map(|stmt| match stmt.kind {
        StmtKind::For { init, step, .. } => [Some(ast[init].span), step.expand().map(|step| ast[step].span)],
        StmtKind::Switch(value, _) => [Some(ast[value].span), None],
        _ => [None, None],
    });
    let customary = Regions::new(checker.sources, customary.flatten().filter(|span| span.first.is_known()));

    for (_, kind) in checker.expressions() {
        let ExprKind::Binary(BinaryOp::Comma, mut dropped, _, at) = kind else { continue };
        if let ExprKind::Binary(BinaryOp::Comma, _, last, _) = ast[dropped].kind {
            dropped = last;
        }

        let is_void = checker.types.is_void(checker.type_of(dropped));
        let is_meant = is_void && matches!(checker.form(dropped), ExprKind::Cast(..) | ExprKind::Call(..));
        if !is_meant && !checker.is_from_macro(at) && !customary.contains(at) {
            let diagnostic = msg::comma_drops_value().at(at).label(checker.span(dropped), "this value is dropped");
            checker.emit(diagnostic.help("if that is meant, cast it to 'void'".to_owned()));
        }
    }
}

/// `array + n`, where that points neither into the array nor just past it.
pub fn displaced_arrays(checker: &Checker) {
    let unevaluated = checker.unevaluated_expressions();
    for (id, kind) in checker.expressions() {
        if let ExprKind::Binary(BinaryOp::Add, array, distance, _) = kind
            && let TypeKind::Array(_, Length::Known(length @ 1..)) = checker.types.kind(checker.type_of(array))
            && let Some(decl) = checker.decl_of(array)
            && let Some(distance) = checker.own_int_value(distance).filter(|it| !(0..=length.into()).contains(it))
            && !unevaluated.contains(id)
            && !checker.is_from_macro(checker.pivot(id))
        {
            let message = msg::pointer_out_of_bounds(distance, checker.show(checker.type_of(array)));
            checker.emit(message.at(checker.span(id)).label(checker.decls[decl].loc, "declared here"));
        }
    }
}

/// A cast of a call's result to a type of another kind.
pub fn cast_calls(checker: &Checker) {
    let types = &checker.types;
    let kind_of = |ty: Type| match types.kind(ty) {
        TypeKind::Int(_) | TypeKind::BitInt { .. } => Some("an integer"),
        TypeKind::Bool => Some("a truth value"),
        TypeKind::Enum(_) => Some("an enumeration"),
        TypeKind::Float(_) => Some("a floating value"),
        TypeKind::Complex(_) => Some("a complex value"),
        TypeKind::Pointer(_) => Some("a pointer"),
        _ => None,
    };

    // Other builtins, such as `va_arg`, only look like calls.
    let is_function = |meaning| match meaning {
        Meaning::Builtin(builtin) => {
            matches!(builtin, Builtin::Alloca | Builtin::FrameAddress | Builtin::ReturnAddress | Builtin::Bits(_))
        }
        other => matches!(other, Meaning::None),
    };

    for (cast, kind) in checker.expressions() {
        if let ExprKind::Cast(_, call) = kind
            && matches!(checker.ast[call].kind, ExprKind::Call(..))
            && is_function(checker.meaning_of(call))
            && let (Some(from), Some(to)) = (kind_of(checker.type_of(call)), kind_of(checker.type_of(cast)))
            && from != to
        {
            checker.report_on(call, msg::call_cast_to_other_kind(from, to));
        }
    }
}

pub fn stack_builtins(checker: &Checker) {
    for (call, kind) in checker.expressions() {
        let ExprKind::Call(_, arguments) = kind else { continue };
        let is_library_alloca = checker.callee_of(call).is_some_and(|callee| {
            callee.facts.contains(Facts::LIBRARY) && checker.names.bytes(callee.name) == b"alloca"
        });

        match (checker.meaning_of(call), &checker.ast[arguments]) {
            (Meaning::Builtin(Builtin::Alloca), _) => checker.report_on(call, msg::alloca_used()),
            (Meaning::None, _) if is_library_alloca => checker.report_on(call, msg::alloca_used()),
            (Meaning::Builtin(Builtin::ReturnAddress | Builtin::FrameAddress), &[level])
                if checker.own_int_value(level).is_some_and(|level| level > 0) =>
            {
                checker.report_on(call, msg::outer_frame())
            }
            _ => {}
        }
    }
}

/// A string literal as a truth value. `condition && "reason"` is how assertions explain themselves.
pub fn tested_strings(checker: &Checker) {
    let check = |tested: ExprId| {
        if matches!(checker.form(tested), ExprKind::String(_)) {
            checker.report_on(tested, msg::string_as_truth());
        }
    };

    // glibc's `assert` repeats its condition under `sizeof`.
    let unevaluated = checker.unevaluated_expressions();
    for (_, kind) in checker.expressions().filter(|&(id, _)| !unevaluated.contains(id)) {
        match kind {
            ExprKind::Unary(UnaryOp::Not, operand) | ExprKind::Conditional(operand, ..) => check(operand),
            ExprKind::Binary(BinaryOp::Or, left, right, _) => [left, right].into_iter().for_each(check),
            _ => {}
        }
    }
    for value in checker.assigned_values() {
        if checker.types.is_bool(checker.converted_type_of(value)) {
            check(value);
        }
    }
    for stmt in checker.ast.stmts.values() {
        if let StmtKind::If(test, ..) | StmtKind::While(test, _) | StmtKind::DoWhile(_, test) = stmt.kind {
            check(test);
        }
    }
}

/// A function that passes its own parameters on as a format and its arguments, but has no `format` attribute.
pub fn format_wrappers(checker: &Checker) {
    let functions = checker.functions();
    let mut reported = FxHashSet::default();
    for (call, kind) in checker.expressions() {
        if let ExprKind::Call(_, arguments) = kind
            && let Some(callee) = checker.callee_of(call)
            && let Some(id) = functions.around(checker.span(call).first)
            && let Some((format, attribute)) = checker.lacking_attribute(id, callee, &checker.ast[arguments])
            && reported.insert(id)
        {
            let function = &checker.decls[id];
            let diagnostic = msg::missing_format_attribute(checker.name(function.name)).at(checker.span(format));
            let help = format!("declare it with '__attribute__(({attribute}))'");
            checker.emit(diagnostic.label(function.loc, "declared here").help(help));
        }
    }
}
