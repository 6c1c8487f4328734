//! Linking for Windows, with MinGW-w64. The helper routines are always static, so a program needs no DLL of theirs.

use super::{Added, CommandLine};

pub fn arrange(line: &mut CommandLine) -> Added {
    let options = line.options;
    line.add_machine();
    // The same inputs give the same file.
    line.add(&["--no-insert-timestamp"]);
    if let Some(subsystem) = options.subsystem {
        line.add(&["--subsystem", subsystem]);
    }
    if options.shared {
        line.add(&["--shared", "-e", "DllMainCRTStartup", "--enable-auto-image-base"]);
    }
    line.add(&[if options.static_libraries { "-Bstatic" } else { "-Bdynamic" }]);
    line.add_output();
    if options.has_start_files() {
        let for_program = if options.unicode { "crt2u.o" } else { "crt2.o" };
        line.add_file(if options.shared { "dllcrt2.o" } else { for_program })?;
        line.add_file("crtbegin.o")?;
    }
    // A program may choose another of Microsoft's C libraries, as with `-lucrt`.
    let is_c_library = |word: &str| word.starts_with("-lmsvcr") || word.starts_with("-lucrt");
    let has_c_library = line.inputs.iter().filter_map(|word| word.to_str()).any(is_c_library);
    // As with `-gz`, only ELF has compressed sections. Go passes the option if the host's linker takes it.
    line.inputs.retain(|word| !word.as_encoded_bytes().starts_with(b"--compress-debug-sections="));
    line.add_inputs()?;
    if options.has_default_libraries() {
        default_libraries(line, has_c_library)?;
    }
    if options.has_start_files() {
        if options.fast_math && !options.shared {
            line.add_optional_files(&["crtfastmath.o"]);
        }
        line.add_file("crtend.o")?;
    }
    Ok(())
}

fn default_libraries(line: &mut CommandLine, has_c_library: bool) -> Added {
    let options = line.options;
    line.add(&["--start-group"]);
    if options.stack_protector {
        line.add_optional_files(&["libssp_nonshared.a", "libssp.a"]);
    }
    if options.threads {
        line.add(&["-lpthread"]);
    }
    if options.mingw_threads {
        line.add(&["-lmingwthrd"]);
    }
    line.add(&["-lmingw32"]);
    line.words.push(line.toolchain.helper_library(options.helpers)?.into());
    line.add_optional_files(&["libgcc_eh.a"]);
    if !options.no_c_library {
        line.add(&["-lmoldname", "-lmingwex"]);
        if !has_c_library {
            line.add(&["-lmsvcrt"]);
        }
    }
    if options.subsystem == Some("windows") {
        line.add(&["-lgdi32", "-lcomdlg32"]);
    }
    line.add(&["-ladvapi32", "-lshell32", "-luser32", "-lkernel32", "--end-group"]);
    Ok(())
}
