//! Decides which of a source's notes to the linker go into its object.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::session::Session;
use crate::diagnostics::{Diagnostics, messages as msg};
use crate::source::{Loc, Names};
use crate::syntax::Pragma;
use crate::target::ObjectFormat;

/// Portable sources name Windows libraries with no condition, since GNU ld ignores them. lld would fail.
pub fn sift(pragmas: &mut Vec<(Loc, Pragma)>, names: &Names, session: &Session, diagnostics: &Diagnostics) {
    let invocation = &session.invocation;
    pragmas.retain(|&(loc, pragma)| match pragma {
        Pragma::Ident(_) => !invocation.backend.layout.no_ident,
        Pragma::Library(name) if invocation.target.object_format == ObjectFormat::Elf => {
            let is_found = has_library(session, names.bytes(name));
            if !is_found {
                diagnostics.report(msg::library_not_found(names.text(name)).at(loc));
            }
            is_found
        }
        _ => true,
    });
}

/// lld takes the name as `-l` does, or else as a file's.
fn has_library(session: &Session, name: &[u8]) -> bool {
    let Session { invocation, toolchain, .. } = session;
    let mut files = vec![[b"lib", name, b".a"].concat(), name.to_vec()];
    if !invocation.link.static_libraries && !invocation.link.static_pie {
        files.push([b"lib", name, b".so"].concat());
    }
    let holds_it = |folder: &Path| files.iter().any(|file| folder.join(OsStr::from_bytes(file)).is_file());
    invocation.link.directories.iter().any(|folder| holds_it(&toolchain.expand_sysroot(folder)))
        || toolchain.library_directories().iter().any(|folder| holds_it(folder))
}
