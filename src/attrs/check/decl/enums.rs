//! Enumeration specifiers (C23 6.7.3.3).

use crate::attrs::check::Checker;
use crate::attrs::constant::wrap;
use crate::attrs::decls::DeclKind;
use crate::attrs::properties::{Flags, Properties, Reshape};
use crate::attrs::types::{Enum, EnumId, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::dialect::Standard;
use crate::source::Loc;
use crate::syntax::ast::{Attribute, EnumSpecifierId, EnumeratorId, TypeNameId};
use crate::syntax::bare_name;
use crate::syntax::list::List;
use crate::target::IntKind;

const CANDIDATES: [IntKind; 5] = [IntKind::SignedChar, IntKind::Short, IntKind::Int, IntKind::Long, IntKind::LongLong];

impl Checker<'_, '_> {
    pub fn enum_specifier(
        &mut self,
        id: EnumSpecifierId,
        loc: Loc,
        trailing: &[List<Attribute>],
        is_alone: bool,
    ) -> Type {
        let node = self.ast[id];
        let loc = node.tag.map_or(loc, |tag| tag.loc);
        let fixed = node.base.and_then(|base| self.enum_base(base));
        let Ok(existing) = self.existing_tag(node.tag, node.body.is_some() || (is_alone && fixed.is_some()), "enum")
        else {
            return Type::ERROR;
        };
        let existing =
            existing.and_then(|ty| if let TypeKind::Enum(id) = self.types.kind(ty) { Some(id) } else { None });
        if let Some(earlier) =
            existing.map(|id| &self.types.enums[id]).filter(|_| node.body.is_some() || fixed.is_some())
            && earlier.underlying.filter(|_| earlier.is_fixed).map(|ty| self.types.kind(ty))
                != fixed.map(|ty| self.types.kind(ty))
        {
            self.emit(msg::enum_base_differs().at(loc).label(earlier.loc, "declared here before"));
        }
        let redefined = existing.filter(|&id| node.body.is_some() && self.types.enums[id].is_defined);
        let id = existing.filter(|_| redefined.is_none()).unwrap_or_else(|| {
            if node.body.is_none() && fixed.is_none() {
                self.extension(loc, "a reference to an enumeration before its definition", None);
            }
            let id = self.types.enums.push(Enum {
                tag: node.tag.map(|tag| tag.name),
                loc,
                underlying: fixed,
                is_fixed: fixed.is_some(),
                ..Enum::default()
            });
            self.bind_tag(node.tag.filter(|_| redefined.is_none()), TypeKind::Enum(id));
            id
        });
        let ty = self.types.intern(TypeKind::Enum(id));
        let Some(body) = node.body else { return ty };
        let mut properties = Properties::default();
        [node.attributes]
            .iter()
            .chain(trailing)
            .for_each(|&attributes| self.read_attributes(attributes, &mut properties));
        (self.types.enums[id].is_defined, self.types.enums[id].loc) = (true, loc);
        self.enumerators(id, &self.ast[body], redefined.is_some());
        self.lint_trailing_comma(&self.ast[body]);
        if properties.flags.contains(Flags::OPEN_ENUM) {
            self.lints.open_enums.insert(id);
        }
        self.finish_enum(id, &properties, loc, redefined);
        redefined.map_or(ty, |earlier| {
            let earlier_type = self.types.intern(TypeKind::Enum(earlier));
            self.check_tag_redefinition(earlier_type, ty, loc, self.types.enums[earlier].loc)
        })
    }

    fn enum_base(&mut self, base: TypeNameId) -> Option<Type> {
        let (ty, span) = (self.type_name(base).unqualified(), self.ast[base].span);
        self.extension(span, "an enumeration with a fixed type", Some(Standard::C23));
        let is_valid = matches!(self.types.kind(ty), TypeKind::Int(_) | TypeKind::Bool);
        if !is_valid && !ty.is_error() {
            self.report(span, msg::invalid_enum_base(self.show(ty)));
        }
        is_valid.then_some(ty)
    }

    fn holds(&self, ty: Type, value: i128) -> bool {
        self.types.integer(ty).is_some_and(|range| wrap(value, range) == value)
    }

    fn enumerators(&mut self, id: EnumId, list: &[EnumeratorId], is_redefinition: bool) {
        let fixed = self.types.enums[id].is_fixed.then(|| self.types.intern(TypeKind::Enum(id)));
        let (mut value, mut ty) = (-1i128, Type::INT);
        for &enumerator in list {
            let enumerator = self.ast[enumerator];
            let (name, loc) = (enumerator.name.name, enumerator.name.loc);
            let given = enumerator.value.and_then(|expr| {
                Some((self.integer_constant(expr, "an enumerator's value")?, self.converted_type_of(expr)))
            });
            (value, ty) = given.unwrap_or((value.wrapping_add(1), ty));
            let wider = [IntKind::Long, IntKind::LongLong, IntKind::UnsignedLongLong].map(Type::int);
            let fitting = fixed.map_or_else(
                || [Type::INT, self.types.underlying(ty)].into_iter().chain(wider).find(|&ty| self.holds(ty, value)),
                |ty| self.holds(ty, value).then_some(ty),
            );
            match fitting {
                Some(Type::INT) => {}
                Some(_) if fixed.is_some() => {}
                Some(_) => self.extension(loc, "an enumerator outside the range of 'int'", Some(Standard::C23)),
                None => {
                    self.report(
                        loc,
                        if fixed.is_some() { msg::enumerator_out_of_range(value) } else { msg::enum_too_large() },
                    );
                    value = 0;
                }
            }
            ty = fitting.unwrap_or(Type::INT);
            let mut properties = Properties::default();
            self.read_attributes(enumerator.attributes, &mut properties);
            let decl = match self.visible.local(name).filter(|_| is_redefinition) {
                Some(earlier) => earlier,
                None => self.bind_new(name, loc, DeclKind::Enumerator(value), ty, properties),
            };
            self.types.enums[id].enumerators.push((name, value, decl));
            self.lints.enumerations[decl] = id.into();
        }
    }

    /// Picks the underlying type, and gives the constants their final type.
    fn finish_enum(&mut self, id: EnumId, properties: &Properties, loc: Loc, redefined: Option<EnumId>) {
        self.types.enums[id].align = properties.align();
        self.types.enums[id].may_alias = properties.flags.contains(Flags::MAY_ALIAS);
        if self.types.enums[id].is_fixed {
            return;
        }
        let values = self.types.enums[id].enumerators.iter().map(|&(_, value, _)| value);
        let (least, most) = (values.clone().min().unwrap_or(0), values.max().unwrap_or(0));
        let narrowest = if properties.flags.contains(Flags::PACKED) || self.dialect.short_enums { 0 } else { 2 };
        let mut candidates =
            CANDIDATES[narrowest..].iter().map(|kind| Type::int(if least < 0 { *kind } else { kind.unsigned() }));
        let mut underlying = candidates.find(|&ty| self.holds(ty, least) && self.holds(ty, most));
        if let (Some(&Reshape::Mode(mode)), Some(ty)) = (properties.get(|details| &details.reshape), underlying) {
            underlying = self
                .in_mode(ty, bare_name(self.names, mode))
                .filter(|&ty| self.holds(ty, least) && self.holds(ty, most));
        }
        if underlying.is_none() {
            self.report(loc, msg::enum_too_large());
        }
        self.types.enums[id].underlying = underlying.or(Some(Type::int(IntKind::LongLong)));
        if !(self.holds(Type::INT, least) && self.holds(Type::INT, most)) && redefined.is_none() {
            let ty = self.types.intern(TypeKind::Enum(id));
            for (name, _, decl) in self.types.enums[id].enumerators.clone() {
                self.decls[decl].ty = ty;
                self.visible.bind(name, Some(decl), ty);
            }
        }
    }
}
