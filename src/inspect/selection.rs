//! Which declarations and functions a dump shows.

use rustc_hash::FxHashMap;

use super::Home;
use crate::attrs::Attributes;
use crate::attrs::decls::{DeclId, Facts};
use crate::attrs::properties::Flags;
use crate::diagnostics::suggest;
use crate::ir::{self, GlobalId, Linkage, Module};
use crate::source::{Names, SourceMap, Span};
use crate::syntax::ast::{Ast, DeclarationId, DeclarationKind, InitDeclaratorId};
use crate::syntax::print::without_extension;

pub struct Selection {
    pub externals: Vec<DeclarationId>,
    /// The function definitions among them.
    pub definitions: Vec<Definition>,
    /// One function was asked for by name.
    pub is_named: bool,
}

#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub span: Span,
    external: DeclarationId,
    declarator: InitDeclaratorId,
}

/// `--function` names no definition.
pub struct UnknownFunction {
    pub help: Option<String>,
}

/// A selected function in the IR.
pub struct Shown<'a> {
    pub definition: &'a Definition,
    pub id: GlobalId,
    pub body: &'a ir::Function,
}

impl Selection {
    /// The definition of `function`, wherever it is; or else all that the main file declares.
    pub fn of(ast: &Ast, names: &Names, sources: &SourceMap, function: Option<&str>) -> Result<Self, UnknownFunction> {
        let definition = |&external: &DeclarationId| {
            let DeclarationKind::Function { declarator, .. } = ast[without_extension(ast, external)].kind else {
                return None;
            };
            let name = names.text(ast.declared_name(ast[declarator].declarator).0?).into_owned();
            Some(Definition { name, span: extent(ast, external), external, declarator })
        };
        let Some(wanted) = function else {
            let home = Home::main_file(sources);
            let is_at_home = |&external: &DeclarationId| home.holds(ast[external].span.last);
            let externals: Vec<_> = ast.externals.iter().copied().filter(is_at_home).collect();
            let definitions = externals.iter().filter_map(definition).collect();
            return Ok(Selection { externals, definitions, is_named: false });
        };
        let all: Vec<_> = ast.externals.iter().filter_map(definition).collect();
        // A GNU `extern inline` definition may be followed by the real one.
        match all.iter().rfind(|definition| definition.name == wanted) {
            Some(found) => {
                Ok(Selection { externals: vec![found.external], definitions: vec![found.clone()], is_named: true })
            }
            None => Err(UnknownFunction { help: suggest(wanted, all.iter().map(|definition| &definition.name)) }),
        }
    }

    pub fn home<'a>(&self, sources: &'a SourceMap) -> Home<'a> {
        match self.definitions.first().filter(|_| self.is_named) {
            Some(definition) => Home::around(sources, definition.span.last),
            None => Home::main_file(sources),
        }
    }

    /// Has the functions lowered even if nothing uses them, or they are only for inlining.
    pub fn pin(&self, attributes: &mut Attributes) -> Pinned {
        let mut pinned = Vec::<Pin>::new();
        let mut indices = FxHashMap::<DeclId, usize>::default();
        for (index, definition) in self.definitions.iter().enumerate() {
            let Some(id) = attributes.declared_by(definition.declarator) else { continue };
            if let Some(&earlier) = indices.get(&id) {
                pinned[earlier].definition = index;
                continue;
            }
            let decl = &mut attributes.decls[id];
            let symbol = decl.properties.get(|details| &details.asm_label).unwrap_or(&definition.name).clone();
            indices.insert(id, pinned.len());
            let was_inline_only = decl.is_inline_only(attributes.dialect.has_gnu89_inline());
            pinned.push(Pin {
                definition: index,
                symbol,
                was_used: decl.has(Flags::USED | Flags::RETAIN),
                was_inline_only,
            });
            decl.facts |= Facts::NEEDS_C99_DEFINITION | Facts::NEEDS_GNU_DEFINITION;
            decl.properties.flags |= Flags::USED;
        }
        Pinned(pinned)
    }
}

/// An old-style definition may have no specifiers, and then the parser's idea of its start is the token before it.
fn extent(ast: &Ast, external: DeclarationId) -> Span {
    match ast[external].kind {
        DeclarationKind::Function { specifiers, declarator, .. } if specifiers.is_empty() => {
            Span::new(ast.declared_name(ast[declarator].declarator).1, ast[external].span.last)
        }
        _ => ast[external].span,
    }
}

struct Pin {
    definition: usize,
    symbol: String,
    was_used: bool,
    was_inline_only: bool,
}

pub struct Pinned(Vec<Pin>);

impl Pinned {
    fn globals(&self, module: &Module) -> Vec<(&Pin, GlobalId)> {
        let defined = module.globals.iter().filter(|(_, global)| global.body().is_some());
        let by_symbol: FxHashMap<_, _> = defined.map(|(id, global)| (global.name.as_str(), id)).collect();
        self.0.iter().filter_map(|pin| Some((pin, *by_symbol.get(pin.symbol.as_str())?))).collect()
    }

    /// Lets the optimizer drop the functions as it would in an ordinary compile.
    pub fn release(&self, module: &mut Module) {
        for (pin, id) in self.globals(module) {
            module.globals[id].is_used = pin.was_used;
            if pin.was_inline_only {
                module.globals[id].linkage = Linkage::InlineOnly;
            }
        }
    }

    pub fn shown<'a>(&self, selection: &'a Selection, module: &'a Module) -> Vec<Shown<'a>> {
        let shown = |(pin, id): (&Pin, GlobalId)| {
            Some(Shown { definition: &selection.definitions[pin.definition], id, body: module.globals[id].body()? })
        };
        self.globals(module).into_iter().filter_map(shown).collect()
    }
}
