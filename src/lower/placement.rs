//! What attributes and pragmas ask of the object file: sections, symbol versions, libraries and notes.

use super::Lowerer;
use crate::attrs::decls::DeclId;
use crate::attrs::properties::Flags;
use crate::diagnostics::messages as msg;
use crate::ir::{Chunk, GlobalId, GlobalKind, Linkage, Variable};
use crate::lex::quoted;
use crate::source::Loc;
use crate::syntax::{Pragma, SectionKind};
use crate::target::ObjectFormat;

fn quote(text: &str) -> String {
    String::from_utf8_lossy(&quoted::quote(text.as_bytes())).into_owned()
}

fn section_kind(variable: &Variable) -> SectionKind {
    let chunks = || variable.contents.iter().flatten().map(|(_, chunk)| chunk);
    let is_zero = chunks().all(|chunk| matches!(chunk, Chunk::Bytes(bytes) if bytes.iter().all(|&byte| byte == 0)));
    let has_addresses = chunks().any(|chunk| matches!(chunk, Chunk::Address(..) | Chunk::BlockAddress(..)));
    match variable.is_constant {
        true if has_addresses => SectionKind::Relocated,
        true => SectionKind::Constants,
        false if is_zero => SectionKind::Zeros,
        false => SectionKind::Data,
    }
}

impl Lowerer<'_> {
    /// Comes last, since a variable's section may depend on its contents.
    pub(super) fn place_symbols(&mut self) {
        let has_wishes = |&(decl, _): &(DeclId, GlobalId)| self.attrs.decls[decl].properties.has_placement();
        let globals = self.globals.iter().filter_map(|(decl, global)| Some((decl, (*global)?)));
        let placed: Vec<_> = globals.filter(has_wishes).collect();
        let mut empty_sections = Vec::new();
        for (decl, global) in placed {
            self.add_versions(decl, global);
            let Some(section) = self.choose_section(decl, global).filter(|it| !empty_sections.contains(it)) else {
                continue;
            };
            // LLVM gives a named section bytes in the file, unless it has met it as one without.
            let directive = format!(".pushsection {},\"aw\",%nobits; .popsection", quote(&section));
            self.add_directive(&directive, self.attrs.decls[decl].loc);
            empty_sections.push(section);
        }
        for &(loc, pragma) in &self.ast.pragmas {
            let directive = match pragma {
                Pragma::Library(name) => {
                    let section = ".deplibs,\"MS\",%llvm_dependent_libraries,1";
                    format!(".pushsection {section}; .asciz {}; .popsection", quote(&self.name(name)))
                }
                Pragma::Ident(text) => format!(".ident {}", quote(&self.name(text))),
                Pragma::Weak { .. } | Pragma::Rename { .. } => continue,
            };
            self.add_directive(&directive, loc);
        }
    }

    /// These are all ELF's.
    fn add_directive(&mut self, directive: &str, loc: Loc) {
        if self.attrs.target.object_format == ObjectFormat::Elf {
            self.module.assembly.extend(directive.bytes().chain([b'\n']));
            self.module.assembly_lines.push(loc);
        }
    }

    fn add_versions(&mut self, id: DeclId, global: GlobalId) {
        let decl = &self.attrs.decls[id];
        for version in decl.properties.get(|details| &details.versions).into_iter().flatten() {
            let global = &self.module.globals[global];
            let is_exported = global.is_defined() && matches!(global.linkage, Linkage::External | Linkage::Weak);
            let is_default = version.contains("@@") && !version.contains("@@@");
            if is_default && !is_exported && !global.is_used {
                let reason = "a default version needs an external definition";
                self.diagnostics.report(msg::attribute_ignored("symver", reason).at(decl.loc));
                continue;
            }
            let directive = format!(".symver {}, {version}", quote(&global.name));
            self.add_directive(&directive, decl.loc);
        }
    }

    /// Puts a variable that names no section in the one that it has by default. Gives that if it holds only zeros.
    fn choose_section(&mut self, id: DeclId, global: GlobalId) -> Option<String> {
        let decl = &self.attrs.decls[id];
        let global = &mut self.module.globals[global];
        let GlobalKind::Variable(variable) = &global.kind else { return None };
        if global.section.is_some() || variable.contents.is_none() || variable.tls_model.is_some() {
            return None;
        }
        let kind = section_kind(variable);
        let mut defaults = decl.properties.get(|details| &details.default_sections).into_iter().flatten();
        let section = match kind {
            SectionKind::Zeros if decl.has(Flags::NOINIT) => ".noinit".into(),
            _ if decl.has(Flags::PERSISTENT) => ".persistent".into(),
            _ => defaults.find(|(other, _)| *other == kind)?.1.clone(),
        };
        // What such a variable holds at the start is for the machine to say, not the optimizer.
        global.is_used |= decl.has(Flags::NOINIT | Flags::PERSISTENT);
        global.section = Some(section);
        if global.linkage == Linkage::Common {
            global.linkage = Linkage::External;
        }
        global.section.clone().filter(|_| kind == SectionKind::Zeros && !decl.has(Flags::PERSISTENT))
    }
}
