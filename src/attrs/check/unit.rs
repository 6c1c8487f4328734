//! The translation unit as a whole: what it starts with, and what can be settled only at its end.

use cranelift_entity::EntityRef;

use super::Checker;
use crate::attrs::decls::{DeclId, DeclKind, Definition, Facts, Linkage, ScopeKind};
use crate::attrs::properties::{Flags, Properties};
use crate::attrs::types::{Field, Length, Record, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::source::{Loc, Names, Symbol};
use crate::syntax::{PREDECLARED_TYPES, Pragma};
use crate::target::{IntKind, VaList};

const LONG: Type = Type::int(IntKind::Long);

/// The tag and the members of the structure behind a `va_list`.
fn va_list_record(kind: VaList) -> Option<(&'static str, &'static [(&'static str, Type)])> {
    const POINTER: Type = Type::VOID_POINTER;
    Some(match kind {
        VaList::SystemV64 => (
            "__va_list_tag",
            &[
                ("gp_offset", Type::UNSIGNED),
                ("fp_offset", Type::UNSIGNED),
                ("overflow_arg_area", POINTER),
                ("reg_save_area", POINTER),
            ],
        ),
        VaList::Aapcs64 => (
            "__va_list",
            &[
                ("__stack", POINTER),
                ("__gr_top", POINTER),
                ("__vr_top", POINTER),
                ("__gr_offs", Type::INT),
                ("__vr_offs", Type::INT),
            ],
        ),
        VaList::SystemZ => (
            "__va_list_tag",
            &[("__gpr", LONG), ("__fpr", LONG), ("__overflow_arg_area", POINTER), ("__reg_save_area", POINTER)],
        ),
        VaList::WrappedPointer => ("__va_list", &[("__ap", POINTER)]),
        VaList::Characters | VaList::Pointer => return None,
    })
}

pub fn intern_predeclared_names(names: &mut Names) {
    let kinds = [VaList::SystemV64, VaList::Aapcs64, VaList::SystemZ, VaList::WrappedPointer];
    let records = kinds.into_iter().filter_map(va_list_record);
    let in_records = records.flat_map(|(tag, fields)| fields.iter().map(|(name, _)| *name).chain([tag]));
    for name in in_records.chain(PREDECLARED_TYPES) {
        names.intern(name.as_bytes());
    }
}

impl Checker<'_, '_> {
    pub fn translation_unit(&mut self) {
        self.open_scope(ScopeKind::File);
        self.va_list = self.va_list_type();
        let types = [self.va_list, Type::int(IntKind::Int128), Type::int(IntKind::UnsignedInt128)];
        for (name, ty) in PREDECLARED_TYPES.into_iter().zip(types).take(if self.target.has_int128() { 3 } else { 1 }) {
            let name = self.predeclared(name);
            let ty = self.types.sugared(ty, |sugar| sugar.alias = Some((name, ty)));
            self.bind_new(name, Loc::default(), DeclKind::Typedef, ty, Properties::default());
        }
        if self.ast.externals.is_empty() && self.diagnostics.error_count() == 0 {
            let main_file = self.sources.file(self.sources.locate(Loc::MAIN_FILE_START).0);
            self.report(Loc(main_file.start.0 + main_file.text.len() as u32 - 1), msg::empty_translation_unit());
        }
        for &declaration in &self.ast.externals {
            if self.diagnostics.is_flooded() {
                return;
            }
            self.declaration(declaration);
        }
        for &(loc, pragma) in &self.ast.pragmas {
            self.apply_pragma(loc, pragma);
        }
        (0..self.decls.len()).map(DeclId::new).for_each(|decl| self.finish_entity(decl));
        self.check_counted_members();
        self.lint_remaining_choices();
        self.lint_declarations();
        self.lint_unused_names();
        self.survey();
    }

    fn predeclared(&self, name: &str) -> Symbol {
        self.names.find(name).expect("predeclared names are interned")
    }

    fn va_list_type(&mut self) -> Type {
        let kind = self.target.va_list;
        let Some((tag, fields)) = va_list_record(kind) else {
            return self.types.pointer_to(if kind == VaList::Characters { Type::CHAR } else { Type::VOID });
        };
        let tag = Some(self.predeclared(tag));
        let record = self.types.records.push(Record { tag, is_complete: true, ..Record::default() });
        for (index, &(name, ty)) in fields.iter().enumerate() {
            let name = self.predeclared(name);
            let field = self.types.fields.push(Field {
                name: Some(name),
                loc: Loc::default(),
                ty,
                record,
                index,
                width: None,
                properties: Properties::default(),
            });
            self.types.records[record].fields.push(field);
            self.types.members.insert((record, name), field);
        }
        let record = self.types.intern(TypeKind::Record(record));
        if kind.is_array() { self.types.array_of(record, Length::Known(1)) } else { record }
    }

    fn apply_pragma(&mut self, loc: Loc, pragma: Pragma) {
        let linked = |name| self.linked.get(&name).copied();
        match pragma {
            Pragma::Weak { name, alias_of } => {
                let decl = match (linked(name), alias_of.and_then(linked)) {
                    (Some(decl), _) => decl,
                    (None, Some(aliased)) => self.new_decl(
                        name,
                        loc,
                        self.decls[aliased].kind,
                        self.decls[aliased].ty,
                        Properties::default(),
                    ),
                    (None, None) => return,
                };
                if self.decls[decl].linkage == Linkage::Internal {
                    return self.report(loc, msg::weak_is_internal());
                }
                let alias_of = alias_of.map(|aliased| self.name(aliased));
                let decl = &mut self.decls[decl];
                (decl.linkage, decl.properties.flags) = (Linkage::External, decl.properties.flags | Flags::WEAK);
                if alias_of.is_some() {
                    decl.properties.set().alias_of = alias_of;
                }
            }
            Pragma::Library(_) | Pragma::Ident(_) => {}
            Pragma::Rename { name, to } => {
                if let Some(decl) = linked(name).filter(|&decl| self.decls[decl].linkage == Linkage::External) {
                    let label = self.name(to);
                    self.decls[decl].properties.set().asm_label.get_or_insert(label);
                }
            }
        }
    }

    fn finish_entity(&mut self, id: DeclId) {
        let decl = &self.decls[id];
        let (loc, ty) = (decl.loc, decl.ty);
        if let Some(aliased) = decl.properties.get(|details| &details.alias_of).filter(|_| !decl.has(Flags::WEAKREF)) {
            match self.aliased_by(id) {
                Some(resolver) if decl.has(Flags::IFUNC) && self.decls[resolver].kind != DeclKind::Function => {
                    self.report(loc, msg::resolver_is_no_function(aliased))
                }
                Some(aliased) => self.decls[aliased].facts |= Facts::REFERENCED,
                None => self.report(loc, msg::alias_of_undefined(aliased)),
            }
        } else if decl.kind == DeclKind::Static && decl.definition == Definition::Tentative {
            if let TypeKind::Array(element, Length::Unknown) = self.types.kind(ty) {
                self.report(loc, msg::tentative_array(self.name(decl.name)));
                self.out.decls[id].ty = self.out.types.array_of(element, Length::Known(1));
            } else {
                self.require_complete(ty, loc, "a variable");
            }
        } else if decl.kind == DeclKind::Function
            && decl.linkage == Linkage::Internal
            && decl.body.is_none()
            && decl.facts.contains(Facts::ADDRESS_TAKEN)
            && !decl.has(Flags::WEAKREF)
            && !self.was_skipped(decl.name)
        {
            self.report(loc, msg::undefined_internal(self.name(decl.name)));
        }
    }

    /// The definition that an alias leads to in the end.
    fn aliased_by(&self, alias: DeclId) -> Option<DeclId> {
        let step = |decl: &DeclId| {
            let symbol = self.decls[*decl].properties.get(|details| &details.alias_of)?;
            let by_label = || {
                self.decls
                    .keys()
                    .find(|&other| self.decls[other].properties.get(|details| &details.asm_label) == Some(symbol))
            };
            let by_name = self.names.find(symbol).and_then(|name| self.linked.get(&name).copied());
            by_name
                .filter(|&other| self.decls[other].properties.get(|details| &details.asm_label).is_none())
                .or_else(by_label)
        };
        std::iter::successors(step(&alias), step).take(64).find(|&decl| self.decls[decl].definition != Definition::None)
    }
}
