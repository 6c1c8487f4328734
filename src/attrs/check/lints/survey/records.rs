//! Structures and unions with padding, or with packing that does nothing.

use cranelift_entity::EntitySet;

use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclKind, Definition, Facts, Linkage};
use crate::attrs::properties::Flags;
use crate::attrs::types::{RecordId, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::syntax::ast::ExprKind;

/// As in clang, only a layout that the unit makes use of is judged.
pub fn layouts(checker: &Checker) {
    let types = &checker.types;
    let mut pending = types_laid_out(checker);
    let mut seen = EntitySet::new();
    while let Some(ty) = pending.pop() {
        match types.kind(ty) {
            TypeKind::Array(element, _) => pending.push(element),
            TypeKind::Record(id) if types.records[id].is_complete && seen.insert(id) => {
                pending.extend(types.records[id].fields.iter().map(|&field| types.fields[field].ty));
                if types.records[id].loc.is_known() {
                    check_padding(checker, id, ty.unqualified());
                    check_packing(checker, id, ty.unqualified());
                }
            }
            _ => {}
        }
    }
}

/// The types that are measured, or that the external definitions need the layout of.
fn types_laid_out(checker: &Checker) -> Vec<Type> {
    let exported = checker.decls.values().filter(|decl| decl.linkage == Linkage::External);
    let objects = exported.filter(|decl| decl.kind == DeclKind::Static && decl.definition != Definition::None);
    let mut found: Vec<_> = objects.map(|decl| decl.ty).collect();

    let functions = checker.functions();
    let is_emitted = |loc| {
        let function = functions.around(loc).map(|id| &checker.decls[id]);
        function.is_some_and(|decl| decl.linkage == Linkage::External && !decl.facts.contains(Facts::INLINE))
    };
    for (id, kind) in checker.expressions() {
        match (kind, checker.meaning_of(id)) {
            (ExprKind::MeasureExpr(..) | ExprKind::MeasureType(..), _) if is_emitted(checker.span(id).first) => {
                found.extend(checker.measured_by(id).map(|(ty, _)| ty))
            }
            (ExprKind::Member { .. }, Meaning::Field(field)) if is_emitted(checker.span(id).first) => {
                found.extend(checker.types.find(TypeKind::Record(checker.types.fields[field].record)))
            }
            _ => {}
        }
    }
    found
}

fn amount(bits: u64) -> String {
    let (count, unit) = if bits.is_multiple_of(8) { (bits / 8, "byte") } else { (bits, "bit") };
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}

fn check_padding(checker: &Checker, id: RecordId, ty: Type) {
    let types = &checker.types;
    let record = &types.records[id];
    let layout = types.layout_of(id);

    let mut end = 0;
    for (&field, placement) in record.fields.iter().zip(&layout.fields) {
        let field = &types.fields[field];
        if let Some(name) = field.name.filter(|_| placement.bit_offset > end) {
            let place = format!("before '{}'", checker.name(name));
            let message = if field.width.is_some() { msg::padding_before_bits } else { msg::padding };
            checker.report(field.loc, message(checker.show(ty), amount(placement.bit_offset - end), place));
        }

        let size = if types.is_complete(field.ty) { types.size_of(field.ty) } else { 0 };
        end = end.max(placement.bit_offset + field.width.map_or(size * 8, u64::from));
    }
    if layout.size * 8 > end && !record.fields.is_empty() {
        checker.report(record.loc, msg::padding(checker.show(ty), amount(layout.size * 8 - end), "at its end"));
    }
}

fn check_packing(checker: &Checker, id: RecordId, ty: Type) {
    let types = &checker.types;
    let record = &types.records[id];
    let mut fields = record.fields.iter().map(|&field| &types.fields[field]);
    if record.properties.flags.contains(Flags::PACKED)
        && fields.all(|field| field.width.is_none() && types.align_of(field.ty) == 1)
    {
        checker.report(record.loc, msg::needless_packing(checker.show(ty)));
    }
}
