//! Generates the parser, and builds the C++ file that reaches the parts of LLVM with no C API.

use std::error::Error;
use std::path::PathBuf;
use std::process::Command;

const SHIMS: [&str; 2] = ["src/backend/llvm/shim.cpp", "src/backend/llvm/unused.cpp"];

fn llvm_config(option: &str) -> Result<String, String> {
    let prefixed = std::env::var("LLVM_SYS_221_PREFIX").map(|prefix| format!("{prefix}/bin/llvm-config"));
    let output = Command::new(prefixed.as_deref().unwrap_or("llvm-config-22")).arg(option).output();
    let output = output
        .map_err(|error| format!("cannot run llvm-config-22 ({error}); it comes with the package llvm-22-dev"))?;
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// Loading the shared libraries that LLVM uses would take a tenth of a small compile's time. The linker takes an
/// archive instead if it finds that first, so those that exist are put in a folder that it searches first.
fn prefer_static_libraries(build: &cc::Build) -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    for name in ["libstdc++.a", "libz.a", "libzstd.a", "libffi.a"] {
        let answer = build.try_get_compiler()?.to_command().arg(format!("-print-file-name={name}")).output()?;
        let archive = PathBuf::from(String::from_utf8(answer.stdout)?.trim());
        if archive.is_absolute() {
            std::fs::copy(archive, folder.join(name))?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    // Without this, LALRPOP accepts any LR(1) grammar, whatever `#[LALR]` says.
    // SAFETY: no other thread has been started.
    unsafe { std::env::set_var("LALRPOP_LANE_TABLE", "disabled") };
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .set_in_dir("grammar")
        .set_out_dir(std::env::var("OUT_DIR")?)
        .process()?;

    let (includes, libraries) = (llvm_config("--includedir")?, llvm_config("--libdir")?);
    if !PathBuf::from(&libraries).join("liblldELF.a").exists() {
        return Err("lld's libraries are missing; they come with the package liblld-22-dev".into());
    }
    let mut shim = cc::Build::new();
    shim.cpp(true).std("c++17").opt_level(1).debug(false).flag("-fno-rtti").flag("-fno-exceptions");
    // llvm-sys names the C++ library, late enough on the command line for mimalloc's `new` and `delete` to come first.
    shim.cpp_link_stdlib(None);
    shim.flag("-isystem").flag(&includes).define("NDEBUG", None).files(SHIMS).try_compile("kilncc_shim")?;
    SHIMS.iter().for_each(|file| println!("cargo::rerun-if-changed={file}"));
    prefer_static_libraries(&shim)?;
    println!("cargo::rustc-link-search=native={libraries}");
    for library in ["lldELF", "lldMinGW", "lldCOFF", "lldWasm", "lldCommon"] {
        println!("cargo::rustc-link-lib=static={library}");
    }
    println!("cargo::rustc-env=KILNCC_RESOURCE_DIRECTORY={libraries}/clang/22");
    // Relocating LLVM's tables would take a quarter of the time that compiling a small file takes.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    // This puts LLVM's hundreds of constructors side by side, so that starting touches fewer pages.
    println!("cargo::rustc-link-arg-bins=-Wl,-z,keep-text-section-prefix");
    Ok(())
}
