//! The help under an error about a name or a type: a header to include, or what was probably meant.

use cranelift_entity::EntityRef;

use super::Checker;
use crate::attrs::decls::{DeclId, DeclKind, ScopeKind};
use crate::attrs::library;
use crate::attrs::types::{RecordId, Type, TypeKind};
use crate::diagnostics::{header_of, nearest, suggest};
use crate::source::{FileId, Loc, Symbol};
use crate::syntax::ast::ExprId;

/// Each hint searches the unit, so hopeless input gets none.
const MOST_HINTS: usize = 50;

const TYPE_KEYWORDS: &str =
    "int char void long short float double unsigned signed struct union enum static const extern typedef inline";

impl Checker<'_, '_> {
    fn gives_hints(&self) -> bool {
        self.diagnostics.error_count() <= MOST_HINTS && self.diagnostics.count() <= 20 * MOST_HINTS
    }

    /// Names the header that declares `name`, or something visible that it resembles.
    pub fn help_for_unknown(&self, name: Symbol, is_type: bool) -> Option<String> {
        let text = self.gives_hints().then(|| self.name(name))?;
        let header = header_of(&text).or_else(|| library::find(&text).map(|function| function.header));
        if let Some(header) = header.filter(|header| !header.is_empty() && !self.has_included(header)) {
            return Some(format!("'{text}' is declared in <{header}>; include it"));
        }
        if let Some(tag) = self.visible.tag(name).filter(|_| is_type) {
            return Some(format!("did you mean {}?", self.show(tag.ty)));
        }
        let fits =
            |decl: DeclId| (self.decls[decl].kind == DeclKind::Typedef) == is_type && !self.decls[decl].ty.is_error();
        let visible = self.visible.all().iter().rev().filter(|binding| binding.decl.is_some_and(fits));
        let keywords = TYPE_KEYWORDS.split(' ').filter(|_| is_type);
        let lengthened = keywords
            .clone()
            .find(|keyword| text.to_lowercase().starts_with(keyword) && text.len() <= keyword.len() + 4);
        let candidates = visible.map(|binding| self.names.text(binding.name)).chain(keywords.map(Into::into));
        self.ended_scope_of(name)
            .or_else(|| suggest(&text, candidates.chain(self.macro_names().map(Into::into))))
            .or_else(|| lengthened.map(|keyword| format!("did you mean '{keyword}'?")))
            .or_else(|| {
                let header = header.filter(|header| !header.is_empty())?;
                Some(format!("<{header}> may declare it only for another '-std', or with a macro such as _GNU_SOURCE"))
            })
    }

    fn files(&self) -> impl Iterator<Item = FileId> {
        (0..=self.sources.locate(Loc(u32::MAX)).0.index()).map(FileId::new)
    }

    /// Whether the program itself includes a header. Another header's use of it may take only a part.
    fn has_included(&self, header: &str) -> bool {
        self.files().map(|file| self.sources.file(file)).any(|file| {
            let is_direct = file.included_at.is_some_and(|loc| !self.sources.is_system(self.sources.file_loc(loc)));
            is_direct && file.path.ends_with(header) && self.sources.is_system(file.start)
        })
    }

    /// The names that follow `#define` in the files read. The preprocessor's own table is gone by now.
    fn macro_names(&self) -> impl Iterator<Item = &str> {
        self.files().flat_map(|file| {
            let text = &self.sources.file(file).text[..];
            memchr::memmem::find_iter(text, b"#define ").filter_map(|at| {
                let rest = text[at + "#define ".len()..].trim_ascii_start();
                let length = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
                std::str::from_utf8(&rest[..length]).ok().filter(|name| !name.starts_with('_'))
            })
        })
    }

    fn ended_scope_of(&self, name: Symbol) -> Option<String> {
        let body = self.function.as_ref().map(|_| self.bodies.len() as u32)?;
        let decl = self.decls.values().rfind(|decl| decl.name == name && !decl.ty.is_error())?;
        (decl.body == Some(body) && self.scopes[decl.scope].kind == ScopeKind::Block).then(|| {
            format!(
                "the '{}' of line {} is in a block that has ended",
                self.name(name),
                self.sources.position(decl.loc).line
            )
        })
    }

    /// For a tag that has no contents here.
    pub fn help_for_incomplete(&self, ty: Type) -> Option<String> {
        let tag = match self.types.kind(ty) {
            TypeKind::Record(record) => self.types.records[record].tag,
            TypeKind::Enum(id) => self.types.enums[id].tag,
            _ => None,
        };
        let tag = self.name(tag.filter(|_| self.gives_hints())?);
        if let Some(header) = header_of(&format!("struct:{tag}")).filter(|header| !self.has_included(header)) {
            return Some(format!("'struct {tag}' is defined in <{header}>; include it"));
        }
        let defined = self.visible.all().iter().filter(|it| it.decl.is_none() && self.types.is_complete(it.ty));
        let best = nearest(&tag, defined.map(|binding| self.names.text(binding.name)))?;
        Some(format!("did you mean {}?", self.show(self.visible.tag(self.names.find(&best)?)?.ty)))
    }

    pub fn help_for_member(&self, record: RecordId, name: &str) -> Option<String> {
        let (mut names, mut records) = (Vec::new(), vec![record]);
        while let Some(record) = records.pop() {
            for field in self.types.records[record].fields.iter().map(|&field| &self.types.fields[field]) {
                match field.name {
                    Some(name) => names.push(self.names.text(name)),
                    None => records.extend(self.types.record_of(field.ty)),
                }
            }
        }
        suggest(name, names)
    }

    /// For a value that is one `&` or `*` away from the type that is wanted.
    pub fn help_for_misfit(&self, value: ExprId, to: Type) -> Option<String> {
        let leads_to = |pointer, ty: Type| {
            self.types.pointee_of(pointer).is_some_and(|pointee| self.types.compatible_unqualified(pointee, ty))
        };
        let help = match () {
            () if self.is_lvalue(value) && leads_to(to, self.type_of(value)) => "take its address with '&'",
            () if self.string_of(value).is_some_and(|text| text.len() == 1) && self.types.is_integer(to) => {
                "a character is written in single quotes"
            }
            () if self.string_of(value).is_none() && leads_to(self.converted_type_of(value), to) => {
                "take what it points to with '*'"
            }
            () => return None,
        };
        Some(help.into())
    }
}
