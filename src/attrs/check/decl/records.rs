//! Structure and union specifiers (C23 6.7.3.2), and tags (6.7.3.4).

use super::{Site, Specified};
use crate::attrs::check::Checker;
use crate::attrs::decls::ScopeKind;
use crate::attrs::layout::MAX_OBJECT_SIZE;
use crate::attrs::properties::{Flags, Properties};
use crate::attrs::types::{Field, FieldId, Length, Qualifiers, Record, RecordId, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::dialect::Standard;
use crate::source::{Loc, Symbol};
use crate::syntax::Subjects;
use crate::syntax::ast::{
    Attribute, DeclarationId, DeclarationKind, ExprId, Identifier, InitDeclaratorId, Packing, RecordKind,
    RecordSpecifierId, SpecifierKind,
};
use crate::syntax::list::List;

impl Checker<'_, '_> {
    /// The type that a tag already names here. `is_new` asks for the current scope only. `Err` if the tag is of
    /// another kind, which has been reported.
    pub fn existing_tag(&self, tag: Option<Identifier>, is_new: bool, keyword: &str) -> Result<Option<Type>, ()> {
        let found = tag.and_then(|tag| Some((tag, self.visible.tag(tag.name)?)));
        let Some((tag, binding)) = found.filter(|(_, binding)| !is_new || binding.scope == self.visible.scope) else {
            return Ok(None);
        };
        let (declared_as, loc) = match self.types.kind(binding.ty) {
            TypeKind::Record(record) => {
                (if self.types.records[record].is_union { "union" } else { "struct" }, self.types.records[record].loc)
            }
            TypeKind::Enum(id) => ("enum", self.types.enums[id].loc),
            _ => unreachable!("a tag names a record or an enumeration"),
        };
        if declared_as != keyword {
            self.emit(
                msg::wrong_tag_kind(self.name(tag.name), declared_as, keyword).at(tag.loc).label(loc, "declared here"),
            );
            return Err(());
        }
        Ok(Some(binding.ty))
    }

    pub fn bind_tag(&mut self, tag: Option<Identifier>, kind: TypeKind) -> Type {
        let ty = self.types.intern(kind);
        if let Some(tag) = tag {
            self.visible.bind(tag.name, None, ty);
            if self.scope_kind() == ScopeKind::Prototype {
                self.report(tag.loc, msg::tag_in_prototype(self.show(ty)));
            }
        }
        ty
    }

    /// C23 allows a tag to be defined again in its scope with the same contents.
    pub fn check_tag_redefinition(&self, earlier: Type, again: Type, loc: Loc, earlier_loc: Loc) -> Type {
        if !self.types.compatible(earlier, again) {
            self.emit(
                msg::redefinition(self.types.spell(earlier, self.names, false))
                    .at(loc)
                    .label(earlier_loc, "first defined here"),
            );
            return Type::ERROR;
        }
        earlier
    }

    pub fn record_specifier(
        &mut self,
        id: RecordSpecifierId,
        loc: Loc,
        trailing: &[List<Attribute>],
        is_alone: bool,
    ) -> Type {
        let node = self.ast[id];
        let (is_union, loc) = (node.kind == RecordKind::Union, node.tag.map_or(loc, |tag| tag.loc));
        let Ok(existing) =
            self.existing_tag(node.tag, node.body.is_some() || is_alone, if is_union { "union" } else { "struct" })
        else {
            return Type::ERROR;
        };
        let existing = existing.and_then(|ty| self.types.record_of(ty));
        let redefined = existing.filter(|&record| {
            node.body.is_some()
                && (self.types.records[record].is_complete || self.types.records[record].is_being_defined)
        });
        let record = existing.filter(|_| redefined.is_none()).unwrap_or_else(|| {
            let scope = self.visible.scope;
            let record = self.types.records.push(Record {
                tag: node.tag.map(|tag| tag.name),
                loc,
                scope,
                is_union,
                ..Record::default()
            });
            self.bind_tag(node.tag.filter(|_| redefined.is_none()), TypeKind::Record(record));
            record
        });
        let ty = self.types.intern(TypeKind::Record(record));
        let mut properties = Properties::default();
        self.read_attributes(node.attributes, &mut properties);
        if let Some(body) = node.body.map(|body| self.ast[body]) {
            let packing = if body.packing == Packing::default() { Packing(self.dialect.packing) } else { body.packing };
            let definition = &mut self.types.records[record];
            (definition.loc, definition.packing, definition.is_being_defined) = (loc, packing, true);
            self.ast[body.members].iter().for_each(|&member| self.member_declaration(record, member));
            trailing.iter().for_each(|&attributes| self.read_attributes(attributes, &mut properties));
        }
        if !self.types.records[record].is_complete {
            self.types.records[record].properties.merge(&properties);
        }
        if node.body.is_some() {
            self.finish_record(record, loc);
        }
        redefined.map_or(ty, |earlier| {
            let earlier_type = self.types.intern(TypeKind::Record(earlier));
            self.check_tag_redefinition(earlier_type, ty, loc, self.types.records[earlier].loc)
        })
    }

    fn member_declaration(&mut self, record: RecordId, id: DeclarationId) {
        let declaration = self.ast[id];
        let (specifiers, declarators) = match declaration.kind {
            DeclarationKind::Plain { specifiers, declarators } => (specifiers, declarators),
            DeclarationKind::Extension(inner) => {
                return self.allowing_extensions(|this| this.member_declaration(record, inner));
            }
            _ => return self.declaration(id),
        };
        let first_size = self.sizes.len();
        let specified = self.specifiers(specifiers, declaration.span.first, false);
        self.refuse_storage(&specified, "a member");
        for &declarator in &self.ast[declarators] {
            self.member(record, &specified, declarator);
        }
        self.sizes.truncate(first_size);
        if !declarators.is_empty() || specified.ty.is_error() {
            return;
        }
        let is_untagged = |kind| matches!(kind, SpecifierKind::Record(inner) if self.ast[inner].tag.is_none());
        if self.ast[specifiers].iter().any(|specifier| is_untagged(specifier.kind)) {
            self.extension(specified.loc, "an anonymous member", Some(Standard::C11));
            let field = self.add_field(record, None, specified.loc, specified.ty, None, specified.properties);
            if let Some(inner) = self.types.record_of(specified.ty) {
                self.types.records[inner].anonymous_member = Some(field);
            }
        } else if self.dialect.named_anonymous_members && self.types.record_of(specified.ty).is_some() {
            if self.require_complete(specified.ty, specified.loc, "a member") {
                self.extension(specified.loc, "an anonymous member of a named type", None);
                self.add_field(record, None, specified.loc, specified.ty, None, specified.properties);
            }
        } else {
            self.report(declaration.span, msg::declares_nothing());
        }
    }

    fn member(&mut self, record: RecordId, specified: &Specified, id: InitDeclaratorId) {
        let declared = self.init_declarator_type(specified, id, Site::Member);
        let (mut ty, loc) = (declared.ty, declared.loc);
        if self.types.is_variably_modified(ty) {
            ty = self.fail(loc, msg::variable_type("a member"));
        } else if !self.types.is_array(ty) && !self.require_complete(ty, loc, "a member") {
            ty = Type::ERROR;
        }
        let width =
            self.ast[id].value.expand().and_then(|width| self.bit_field_width(width, ty, declared.name.is_some(), loc));
        if width.is_some() && self.dialect.unsigned_bit_fields && !specified.says_signed {
            ty = self.plain_bit_field_type(ty);
        }
        if width.is_some() && declared.properties.flags.contains(Flags::ALIGNAS) {
            self.report(
                loc,
                msg::specifier_only_for("_Alignas", "variables in memory and members that are not bit-fields"),
            );
        }
        self.refuse_weaker_alignas(ty, &declared.properties, loc);
        for implied in self.ast.implied[self.ast[id].implied].iter().filter(|it| it.subjects == Subjects::MEMBERS) {
            let mut properties = Properties::default();
            self.read_implied(implied, &mut properties);
            self.types.records[record].properties.flags |= properties.flags - Flags::NOT_REVERSED;
        }
        if declared.name.is_some() || width.is_some() {
            self.add_field(record, declared.name, loc, ty, width, declared.properties);
        }
    }

    /// Waits for the unit's end, since the count may lie in a structure around an anonymous one.
    pub fn check_counted_members(&self) {
        for (id, field) in self.types.fields.iter() {
            let Some(&name) = field.properties.get(|details| &details.counted_by) else { continue };
            let counter = self.types.counter_of(id).map(|counter| self.types.fields[counter].ty);
            let fault = match counter {
                _ if field.ty.is_error() || counter.is_some_and(Type::is_error) => continue,
                _ if !self.types.can_be_counted(id) => {
                    "only a flexible array member or a pointer can be counted".into()
                }
                None => format!("this structure has no member '{}'", self.name(name)),
                Some(ty) if !self.types.is_integer(ty) => format!("'{}' is not an integer", self.name(name)),
                Some(_) => continue,
            };
            self.report(field.loc, msg::invalid_count(fault));
        }
    }

    pub fn refuse_weaker_alignas(&self, ty: Type, properties: &Properties, loc: Loc) {
        if properties.flags.contains(Flags::ALIGNAS)
            && properties.align().is_some_and(|align| align < self.types.align_of(ty))
        {
            self.report(loc, msg::alignment_too_weak(self.show(ty), self.types.align_of(ty)));
        }
    }

    fn bit_field_width(&mut self, width: ExprId, ty: Type, is_named: bool, loc: Loc) -> Option<u32> {
        let value = self.integer_constant(width, "the width of a bit-field").filter(|_| !ty.is_error())?;
        let Some((most, _)) = self.types.integer(ty).filter(|_| !ty.is(Qualifiers::ATOMIC)) else {
            self.report(loc, msg::bit_field_type(self.show(ty)));
            return None;
        };
        if !(i128::from(is_named)..=most.into()).contains(&value) {
            self.report(self.span(width), msg::out_of_range("the width of this bit-field", u32::from(is_named), most));
            return None;
        }
        Some(value as u32)
    }

    fn add_field(
        &mut self,
        record: RecordId,
        name: Option<Symbol>,
        loc: Loc,
        ty: Type,
        width: Option<u32>,
        properties: Properties,
    ) -> FieldId {
        let index = self.types.records[record].fields.len();
        let field = self.types.fields.push(Field { name, loc, ty, record, index, width, properties });
        self.types.records[record].fields.push(field);
        self.publish_member(record, field);
        field
    }

    /// Makes a member, or the members of an anonymous one, findable in `record`.
    fn publish_member(&mut self, record: RecordId, field: FieldId) {
        let mut pending = smallvec::SmallVec::<[FieldId; 4]>::from_slice(&[field]);
        while let Some(field) = pending.pop() {
            let Field { name, ty, loc, .. } = self.types.fields[field];
            let Some(name) = name else {
                pending.extend(
                    self.types
                        .record_of(ty)
                        .into_iter()
                        .flat_map(|inner| self.types.records[inner].fields.iter().copied()),
                );
                continue;
            };
            if let Some(earlier) = self.types.members.insert((record, name), field) {
                self.emit(
                    msg::duplicate_member(self.name(name))
                        .at(loc)
                        .label(self.types.fields[earlier].loc, "first declared here"),
                );
            }
        }
    }

    fn finish_record(&mut self, id: RecordId, loc: Loc) {
        let (types, record) = (&self.types, &self.types.records[id]);
        let (mut flexible, mut qualifiers) = (false, Qualifiers::empty());
        for field in record.fields.iter().map(|&field| &types.fields[field]) {
            let mut element = field.ty;
            if let TypeKind::Array(_, Length::Unknown) = types.kind(element) {
                flexible = true;
                self.extension(field.loc, "a flexible array member", Some(Standard::C99));
                if record.is_union || record.fields.len() == 1 {
                    self.extension(field.loc, "a flexible array member in a union or on its own", None);
                } else if field.index + 1 < record.fields.len() {
                    self.report(field.loc, msg::flexible_member_not_last());
                }
            }
            if types.record_of(element).is_some_and(|inner| types.records[inner].has_flexible_member) {
                flexible = true;
                if !record.is_union {
                    self.extension(field.loc, "a member that ends in a flexible array member", None);
                }
            }
            while let TypeKind::Array(inner, _) = types.kind(element) {
                element = inner;
            }
            qualifiers |= element.qualifiers();
            if let Some(inner) = types.record_of(element).map(|inner| &types.records[inner]) {
                qualifiers.set(Qualifiers::CONST, inner.has_const_member || qualifiers.contains(Qualifiers::CONST));
                qualifiers
                    .set(Qualifiers::VOLATILE, inner.has_volatile_member || qualifiers.contains(Qualifiers::VOLATILE));
            }
        }
        if record.fields.is_empty() {
            self.extension(loc, "an empty structure or union", None);
        }
        let record = &mut self.types.records[id];
        (record.is_complete, record.is_being_defined, record.has_flexible_member) = (true, false, flexible);
        (record.has_const_member, record.has_volatile_member) =
            (qualifiers.contains(Qualifiers::CONST), qualifiers.contains(Qualifiers::VOLATILE));
        // Only a record with an array or a record in it can be too large, so the others stay unevaluated.
        let may_be_large =
            self.types.records[id].fields.iter().any(|&field| self.types.is_aggregate(self.types.fields[field].ty));
        if may_be_large && self.types.layout_of(id).size > MAX_OBJECT_SIZE {
            self.report(loc, msg::object_too_large());
        }
    }
}
