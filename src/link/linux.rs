//! Linking for Linux, with glibc or musl.

use std::os::unix::ffi::OsStrExt;

use super::{Added, CLibrary, CommandLine, Helpers, Options, Unwinder, glued};
use crate::target::{Arch, Environment};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Image {
    Relocatable,
    Shared,
    StaticPie,
    Static,
    Pie,
    Executable,
}

pub fn arrange(line: &mut CommandLine) -> Added {
    let (options, image) = (line.options, image(line));
    image_kind(line, image);
    line.add_output();
    if options.has_start_files() {
        let chosen = |name| if options.gprof { for_gprof(name) } else { name };
        start_files(image).iter().try_for_each(|name| line.add_file(chosen(*name)))?;
    }
    line.add_inputs()?;
    if options.has_default_libraries() {
        default_libraries(line, options.static_libraries || matches!(image, Image::Static | Image::StaticPie))?;
    }
    if options.has_start_files() {
        end_files(line, image)?;
    }
    Ok(())
}

fn image(line: &CommandLine) -> Image {
    // Few machines have musl's dynamic linker, so a program needs it only if it asks for shared libraries.
    let is_shared_library = |word: &[u8]| {
        !word.starts_with(b"-") && (word.ends_with(b".so") || memchr::memmem::find(word, b".so.").is_some())
    };
    let prefers_static = line.toolchain.target.environment == Environment::Musl
        && !line.options.dynamic
        && !line.inputs.iter().any(|word| is_shared_library(word.as_bytes()));
    match line.options {
        Options { relocatable: true, .. } => Image::Relocatable,
        Options { shared: true, .. } => Image::Shared,
        Options { static_pie: true, .. } => Image::StaticPie,
        Options { static_libraries: true, .. } => Image::Static,
        Options { pie: true, .. } if prefers_static => Image::StaticPie,
        _ if prefers_static => Image::Static,
        Options { no_pie: true, .. } => Image::Executable,
        _ => Image::Pie,
    }
}

fn image_kind(line: &mut CommandLine, image: Image) {
    let target = line.toolchain.target;
    line.words.extend(line.toolchain.linker_sysroot().map(|sysroot| glued("--sysroot=", sysroot)));
    line.add_machine();
    if image != Image::Relocatable {
        line.add(&["--hash-style=gnu", "--build-id", "--eh-frame-hdr"]);
        // These assemblers leave temporary labels in objects.
        if target.arch == Arch::Arm || target.arch.is_riscv() {
            line.add(&["--discard-locals"]);
        }
    }
    match image {
        Image::Relocatable => line.add(&["-r"]),
        Image::Shared if line.options.static_libraries => line.add(&["-shared", "-Bstatic"]),
        Image::Shared => line.add(&["-shared"]),
        Image::StaticPie => line.add(&["-static", "-pie", "--no-dynamic-linker", "-z", "text"]),
        Image::Static => line.add(&["-static"]),
        Image::Pie => line.add(&["-pie", "-dynamic-linker", dynamic_linker(line)]),
        Image::Executable => line.add(&["-dynamic-linker", dynamic_linker(line)]),
    }
}

fn dynamic_linker(line: &CommandLine) -> &'static str {
    let target = line.toolchain.target;
    match (line.options.c_library, target.arch) {
        (Some(CLibrary::Uclibc), Arch::X86_64 | Arch::Powerpc64le) => "/lib/ld64-uClibc.so.0",
        (Some(CLibrary::Uclibc), _) => "/lib/ld-uClibc.so.0",
        (Some(CLibrary::Glibc) | None, _) => target.dynamic_linker,
    }
}

fn start_files(image: Image) -> &'static [&'static str] {
    match image {
        Image::Shared | Image::Relocatable => &["crti.o", "crtbeginS.o"],
        Image::StaticPie => &["rcrt1.o", "crti.o", "crtbeginS.o"],
        Image::Static => &["crt1.o", "crti.o", "crtbeginT.o"],
        Image::Pie => &["Scrt1.o", "crti.o", "crtbeginS.o"],
        Image::Executable => &["crt1.o", "crti.o", "crtbegin.o"],
    }
}

fn for_gprof(start_file: &str) -> &str {
    match start_file {
        "crt1.o" | "Scrt1.o" => "gcrt1.o",
        "rcrt1.o" => "grcrt1.o",
        other => other,
    }
}

fn end_files(line: &mut CommandLine, image: Image) -> Added {
    // A library must not change the floating-point mode of the programs that load it.
    if line.options.fast_math && image != Image::Shared {
        line.add_optional_files(&["crtfastmath.o"]);
    }
    line.add_file(if matches!(image, Image::Static | Image::Executable) { "crtend.o" } else { "crtendS.o" })?;
    line.add_file("crtn.o")
}

fn default_libraries(line: &mut CommandLine, is_static: bool) -> Added {
    if is_static {
        line.add(&["--start-group"]);
    }
    line.sanitizer_libraries();
    helper_libraries(line, is_static)?;
    if line.options.threads {
        line.add(&["-lpthread"]);
    }
    if !line.options.no_c_library {
        line.add(&["-lc"]);
    }
    if is_static {
        line.add(&["--end-group"]);
        return Ok(());
    }
    helper_libraries(line, is_static)
}

/// The routines that compiled code calls for what the machine lacks, and the unwinder.
fn helper_libraries(line: &mut CommandLine, is_static: bool) -> Added {
    let toolchain = line.toolchain;
    if line.options.helpers == Some(Helpers::CompilerRt) {
        line.words.push(toolchain.runtime("builtins")?.into());
    } else {
        line.add(&["-lgcc"]);
    }
    // libgcc may come from outside the C library's folders, which then lack its shared half.
    let has_shared_unwinder = || toolchain.is_plain_host() || toolchain.find("libgcc_s.so.1").is_some();
    let wants_archive = is_static || line.options.static_libgcc;
    let if_needed = |library| ["--push-state", "--as-needed", library, "--pop-state"];
    match line.options.unwinder {
        Unwinder::Libgcc if wants_archive || !has_shared_unwinder() => line.add(&["-lgcc_eh"]),
        Unwinder::Libgcc => line.add(&if_needed("-lgcc_s")),
        Unwinder::Libunwind if wants_archive => line.add(&["-l:libunwind.a"]),
        Unwinder::Libunwind => line.add(&if_needed("-lunwind")),
        Unwinder::None => {}
    }
    Ok(())
}
