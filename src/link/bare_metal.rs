//! Linking for a machine with no operating system. Most such programs bring their own start-up code and need no
//! library, so the start files, the C library and the helper routines are each used only if they are installed.

use super::{Added, CommandLine, glued};
use crate::target::Arch;

pub fn arrange(line: &mut CommandLine) -> Added {
    let (toolchain, options) = (line.toolchain, line.options);
    line.words.extend(toolchain.sysroot.map(|sysroot| glued("--sysroot=", sysroot)));
    line.add_machine();
    line.add(if options.relocatable { &["-r"] } else { &["-Bstatic", "--discard-locals"] });
    if options.static_pie {
        line.add(&["-pie", "--no-dynamic-linker", "-z", "text"]);
    }
    if toolchain.target.arch == Arch::Arm {
        line.add(&["--target2=rel"]);
    }
    line.add_output();
    let has_start_files = options.has_start_files() && toolchain.find("crt0.o").is_some();
    if has_start_files {
        line.add_optional_files(&["crti.o", "crtbegin.o", "crt0.o"]);
    }
    line.add_inputs()?;
    if options.has_default_libraries() {
        line.add(&["--start-group"]);
        match toolchain.helper_library(options.helpers) {
            Ok(archive) => line.words.push(archive.into()),
            Err(missing) if options.helpers.is_some() => return Err(missing),
            Err(_) => {}
        }
        if !options.no_c_library {
            line.add_optional_files(&["libc.a"]);
        }
        line.add(&["--end-group"]);
    }
    if has_start_files {
        line.add_optional_files(&["crtend.o", "crtn.o"]);
    }
    Ok(())
}
