//! The real programs of the long check: those of the corpus, and Debian's source packages of four more.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use crate::commands;
use crate::cut_check::compilation::Compilation;
use crate::support::compiler::COMPILE_TIMEOUT;
use crate::support::corpus::{self, Program};
use crate::support::process::run_checked;
use crate::support::target_folder;
use crate::support::workers::WORKERS;

static PROGRAMS: [&Program; 5] = [&corpus::SQLITE, &corpus::QUICKJS, &corpus::ZSTD, &corpus::LUA, &corpus::ZLIB];

/// Each package with a script that compiles all its files anew, and needs no library but the C library and zlib.
const DEBIAN_PACKAGES: [(&str, &str); 4] = [
    ("musl", "make distclean; ./configure --disable-shared; make lib/libc.a"),
    ("busybox", r#"make distclean; make defconfig; make CC="$CC" busybox_unstripped"#),
    ("git", r#"make clean; make CC="$CC" NO_OPENSSL=1 NO_CURL=1 NO_EXPAT=1 NO_GETTEXT=1 objects"#),
    (
        "redis",
        r#"make distclean; make -C deps CC="$CC" hiredis linenoise lua hdr_histogram
        make -C src CC="$CC" MALLOC=libc USE_SYSTEMD=no"#,
    ),
];

pub fn names() -> Vec<String> {
    let programs = PROGRAMS.iter().map(|program| program.name);
    programs.chain(DEBIAN_PACKAGES.map(|(name, _)| name)).map(String::from).collect()
}

pub fn compilations(name: &str) -> Result<Vec<Compilation>, String> {
    if let Some(program) = PROGRAMS.iter().find(|program| program.name == name) {
        return Ok(Compilation::of_program(program));
    }
    let Some((_, script)) = DEBIAN_PACKAGES.iter().find(|(known, _)| *known == name) else {
        return Err(format!("no package is called {name}; there are {}", names().join(", ")));
    };
    let folder = target_folder("debian-sources");
    let database = folder.join(format!("{name}.json"));
    if !database.exists() {
        eprintln!("Fetching {name} and recording its build");
        let fetch = Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts/fetch-debian-source.sh");
        run_checked(Command::new(fetch).arg(name).arg(&folder), COMPILE_TIMEOUT)?;
        record(script, &folder.join(name), &database)?;
    }
    commands::read(&database)
}

/// `database` appears only if the build succeeds.
fn record(script: &str, source: &Path, database: &Path) -> Result<(), String> {
    let log_path = database.with_extension("log");
    let draft = database.with_extension("draft");
    let log = File::create(&log_path).expect("the target directory is writable");
    let mut build = Command::new("sh");
    build.args(["-ec", &format!("exec 2>&1; {script}")]).current_dir(source).stdout(log);
    build.env("MAKEFLAGS", format!("-j{WORKERS}")).env_remove("CFLAGS");
    commands::record(&mut build, &draft).map_err(|failure| format!("{failure}; see {}", log_path.display()))?;
    fs::rename(draft, database).map_err(|error| error.to_string())
}
