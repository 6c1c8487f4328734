//! Finds LLVM, generates the parser, and builds the C++ files that reach the parts of LLVM with no C API.
//!
//! LLVM is linked from here and not by llvm-sys. That is compiled first, so its error for a missing LLVM, which names
//! no package, would be the only one seen.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

const SHIMS: [&str; 6] = [
    "src/backend/llvm/shim.cpp",
    "src/backend/llvm/hooks.cpp",
    "src/backend/llvm/giants/gate.cpp",
    "src/backend/llvm/remarks.cpp",
    "src/backend/llvm/profiles.cpp",
    "src/backend/llvm/unused.cpp",
];

/// The functions of LLVM for which the shims have wrappers.
const WRAPPED: [&str; 5] = [
    // `gate.cpp` has a search that gives the same answers in less than quadratic time.
    "_ZNK4llvm9LiveRange15isLiveAtIndexesENS_8ArrayRefINS_9SlotIndexEEE",
    // `hooks.cpp` watches the files that are opened, and the way out of the process.
    "_ZN4llvm3sys2fs21openNativeFileForReadERKNS_5TwineENS1_9OpenFlagsEPNS_15SmallVectorImplIcEE",
    "_ZN4llvm3sys2fs8openFileERKNS_5TwineERiNS1_19CreationDispositionENS1_10FileAccessENS1_9OpenFlagsEj",
    "_ZN4llvm3sys2fs11resize_fileEim",
    "_ZN4llvm3sys7Process4ExitEib",
];
const LLD_LIBRARIES: [&str; 5] = ["lldELF", "lldMinGW", "lldCOFF", "lldWasm", "lldCommon"];

/// Names the folder of an LLVM that is not on the `PATH`.
const PREFIX_VARIABLE: &str = "LLVM_SYS_221_PREFIX";

/// The Debian package of each library, by the start of the library's name.
const PACKAGES: [(&str, &str); 8] = [
    ("stdc++", "g++"),
    ("LLVM", "llvm-22-dev"),
    ("lld", "liblld-22-dev"),
    ("Polly", "libpolly-22-dev"),
    ("xml2", "libxml2-dev"),
    ("z3", "libz3-dev"),
    ("zstd", "libzstd-dev"),
    ("z", "zlib1g-dev"),
];

struct Llvm {
    include_folder: PathBuf,
    library_folder: PathBuf,
    /// In the order of linking, with lld's and the system's.
    libraries: Vec<String>,
}

fn output_of(command: &mut Command) -> Option<String> {
    let output = command.output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn find_llvm() -> Option<Llvm> {
    let programs: Vec<PathBuf> = match std::env::var_os(PREFIX_VARIABLE) {
        Some(prefix) => vec![Path::new(&prefix).join("bin/llvm-config")],
        None => vec!["llvm-config-22".into(), "llvm-config".into()],
    };
    programs.iter().find_map(|program| {
        let ask = |option| output_of(Command::new(program).args(["--link-static", option]));
        ask("--version").filter(|version| version.starts_with("22."))?;
        let words = format!("{} {}", ask("--libs")?, ask("--system-libs")?);
        let libraries = LLD_LIBRARIES.into_iter().chain(words.split_whitespace().filter_map(library_name));
        // mimalloc replaces `new` and `delete`, so it must come before the C++ library even in the unit tests, where
        // these libraries come before the dependencies.
        let libraries = libraries.chain(["mimalloc", "stdc++"]).map(String::from).collect();
        Some(Llvm { include_folder: ask("--includedir")?.into(), library_folder: ask("--libdir")?.into(), libraries })
    })
}

/// `z` for `-lz` or for `/usr/lib/libz.so`.
fn library_name(word: &str) -> Option<&str> {
    word.strip_prefix("-l").or_else(|| Path::new(word).file_stem()?.to_str()?.strip_prefix("lib"))
}

/// Where the C++ compiler finds a library's file.
fn system_file(name: &str) -> Option<PathBuf> {
    let mut compiler = cc::Build::new().cpp(true).cargo_warnings(false).try_get_compiler().ok()?.to_command();
    output_of(compiler.arg(format!("-print-file-name={name}"))).map(PathBuf::from).filter(|path| path.is_absolute())
}

fn missing_packages(llvm: &Llvm) -> Vec<&'static str> {
    let exists = |file: String| llvm.library_folder.join(&file).exists() || system_file(&file).is_some();
    // Without the C++ compiler, there is no telling which of the system's libraries are there.
    let has_compiler = system_file("libstdc++.so").is_some();
    let mut packages: Vec<_> = (llvm.libraries.iter())
        .filter_map(|name| Some((name, PACKAGES.iter().find(|(start, _)| name.starts_with(start))?.1)))
        .filter(|(name, _)| !has_compiler || !exists(format!("lib{name}.a")) && !exists(format!("lib{name}.so")))
        .map(|(_, package)| package)
        .collect();
    packages.dedup();
    packages
}

/// Cargo fails the build once the script has ended.
fn report_missing(what: &str, packages: &[&str]) {
    println!("cargo::error={what}. On Debian 12, install:");
    println!("cargo::error=    apt-get install {}", packages.join(" "));
    println!("cargo::error=If LLVM 22 is in a folder of its own, name that in {PREFIX_VARIABLE}.");
}

fn build_shims(llvm: &Llvm) -> Result<(), cc::Error> {
    SHIMS.iter().for_each(|file| println!("cargo::rerun-if-changed={file}"));
    let mut shim = cc::Build::new();
    shim.cpp(true).cpp_link_stdlib(None).std("c++17").opt_level(1).debug(false);
    shim.flag("-fno-rtti").flag("-fno-exceptions").flag("-isystem").flag(&llvm.include_folder);
    shim.define("NDEBUG", None).files(SHIMS).try_compile("kilncc_shim")
}

fn link_with(llvm: &Llvm, out_folder: &Path) -> std::io::Result<()> {
    // Loading the shared libraries that LLVM uses would take a tenth of a small compile's time. The linker takes an
    // archive instead if it finds that first, so those that exist are put in a folder that it searches first.
    for name in ["libstdc++.a", "libffi.a", "libz.a", "libzstd.a"] {
        if let Some(archive) = system_file(name) {
            std::fs::copy(archive, out_folder.join(name))?;
        }
    }
    println!("cargo::rustc-link-search=native={}", llvm.library_folder.display());
    // Marked `static`, LLVM's archives would be copied into the crate's own at every build.
    llvm.libraries.iter().for_each(|name| println!("cargo::rustc-link-lib={name}"));
    // Relocating LLVM's tables would take a quarter of the time that compiling a small file takes.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    // This puts LLVM's hundreds of constructors side by side, so that starting touches fewer pages.
    println!("cargo::rustc-link-arg-bins=-Wl,-z,keep-text-section-prefix");
    WRAPPED.iter().for_each(|symbol| println!("cargo::rustc-link-arg=-Wl,--wrap={symbol}"));
    Ok(())
}

/// LALRPOP's recovery from a syntax error takes time quadratic in the depth of its stack, for each token that it skips,
/// and has no setting for that. These calls let the parser give up instead.
fn bound_error_recovery(out_folder: &Path) -> Result<(), Box<dyn Error>> {
    let mut parser = std::fs::read_to_string(out_folder.join("c.rs"))?;
    for (function, first_statement) in [
        ("fn expected_tokens_from_states(&self,", "self.b.note_depth_of_error(states.len());"),
        ("fn error_action(&self,", "if self.b.is_too_deep_to_recover.get() { return 0; }"),
    ] {
        let body = parser.find(function).and_then(|start| Some(start + parser[start..].find('{')? + 1));
        parser.insert_str(body.ok_or_else(|| format!("LALRPOP no longer generates `{function}`"))?, first_statement);
    }
    Ok(std::fs::write(out_folder.join("parser.rs"), parser)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    // Without this, LALRPOP accepts any LR(1) grammar, whatever `#[LALR]` says.
    // SAFETY: no other thread has been started.
    unsafe { std::env::set_var("LALRPOP_LANE_TABLE", "disabled") };

    println!("cargo::rerun-if-env-changed={PREFIX_VARIABLE}");
    let Some(llvm) = find_llvm() else {
        report_missing("kilncc needs LLVM 22 with its static libraries", &PACKAGES.map(|(_, package)| package));
        return Ok(());
    };
    let missing = missing_packages(&llvm);
    if !missing.is_empty() {
        report_missing("kilncc needs libraries that are not installed", &missing);
        return Ok(());
    }

    let out_folder = PathBuf::from(std::env::var("OUT_DIR")?);
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .set_in_dir("grammar")
        .set_out_dir(&out_folder)
        .process()?;
    bound_error_recovery(&out_folder)?;
    build_shims(&llvm)?;
    link_with(&llvm, &out_folder)?;
    println!("cargo::rustc-env=KILNCC_RESOURCE_DIRECTORY={}/clang/22", llvm.library_folder.display());
    Ok(())
}
