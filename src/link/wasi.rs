//! Linking a WebAssembly module for WASI.

use super::{Added, CommandLine};

/// Assembly for symbols that the C library may lack. It is linked last, and only if they are still undefined.
pub const STACK_CHECK: &str = include_str!("wasi_stack_check.s");

pub fn arrange(line: &mut CommandLine) -> Added {
    let options = line.options;
    line.add_machine();
    if options.relocatable {
        line.add(&["-r"]);
    } else if options.reactor {
        line.add(&["--entry", "_initialize"]);
    }
    line.add_output();
    if options.has_start_files() {
        line.add_file(if options.reactor { "crt1-reactor.o" } else { "crt1-command.o" })?;
    }
    line.add_inputs()?;
    if options.has_default_libraries() {
        if !options.no_c_library {
            line.add(&["-lc"]);
        }
        line.words.push(line.toolchain.helper_library(options.helpers)?.into());
    }
    Ok(())
}
