//! Where a program writes its profile, and which profile a compile reads. Raw profiles are merged here.

use std::ffi::OsString;
use std::io::{self, Read};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{self, Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use super::error::{Error, Result};
use super::invocation::{Invocation, Stage};
use super::output::{self, ScratchFolder};
use super::profile_filter::FileFilter;
use crate::backend::{self, Relocation};
use crate::target::{Arch, Os};

const MERGED_NAME: &str = "default.profdata";

/// A merged profile starts with these bytes.
const MERGED_MAGIC: &[u8; 8] = b"\xfflprofi\x81";
/// Those, the version, two more words, and the offset of the table of functions.
const MERGED_HEADER_SIZE: u64 = 40;
/// Set in the version if the counters are LLVM's own.
const COUNTS_EDGES: u64 = 1 << 56;

/// Each path is empty if the option names none.
pub enum Writing {
    /// LLVM's own counters, and a folder.
    Edges(PathBuf),
    /// The counters of the source's regions, and a file.
    Regions(PathBuf),
}

pub struct Reading {
    pub path: PathBuf,
    pub must_exist: bool,
}

#[derive(Default)]
pub struct ProfileOptions {
    pub writing: Option<Writing>,
    pub reading: Option<Reading>,
    /// `-fprofile-dir`
    pub folder: Option<PathBuf>,
    pub is_partial: bool,
    pub filter: FileFilter,
    pub maps_regions: bool,
    /// How that map names files.
    pub directory: Option<PathBuf>,
    pub prefix_map: Vec<(PathBuf, PathBuf)>,
    /// The first job that needs it finds it for all.
    found: OnceLock<Result<Option<Profile>>>,
}

/// A merged profile.
pub struct Profile {
    pub path: PathBuf,
    pub counts_regions: bool,
    /// It was made from raw profiles just now.
    pub is_fresh: bool,
}

/// Comes once the target's defaults are known, and before the rest of the code's settings are.
pub fn settle(it: &mut Invocation) -> Result {
    settle_hooks(it)?;
    let (profiles, code) = (&mut it.profiles, &mut it.backend);
    let or_default =
        |path: &Path| profiles.folder.clone().filter(|_| path.as_os_str().is_empty()).unwrap_or(path.into());
    match &profiles.writing {
        Some(Writing::Regions(file)) => {
            code.profile_generate = Some(file.clone());
            code.profiling.counts_regions = true;
        }
        _ if profiles.maps_regions => return Err("'-fcoverage-mapping' needs '-fprofile-instr-generate'".into()),
        Some(Writing::Edges(folder)) => {
            let folder = or_default(folder);
            if folder.as_os_str().is_empty() && it.target.os == Os::Linux {
                // The runtime would take a percent sign for the start of a pattern.
                code.profiling.home =
                    env::current_dir().ok().filter(|home| !home.as_os_str().as_bytes().contains(&b'%'));
            }
            code.profile_generate =
                Some(code.profiling.home.as_ref().unwrap_or(&folder).join(backend::RAW_PROFILE_PATTERN));
        }
        None => code.profile_use = profiles.reading.as_ref().map(|reading| or_default(&reading.path)),
    }
    Ok(())
}

fn settle_hooks(it: &mut Invocation) -> Result {
    let (tracing, code, target) = (&it.lower.tracing, &mut it.backend, &it.target);
    code.profiling.has_hooks = tracing.is_on();
    code.profiling.records_mcount &= tracing.calls_profiler;
    code.profiling.has_idle_mcount &= tracing.calls_profiler;
    if !tracing.calls_profiler {
        return Ok(());
    }
    let is_first = tracing.profiles_first;
    let is_patched = code.profiling.records_mcount || code.profiling.has_idle_mcount;
    let patching = if code.profiling.records_mcount { "-mrecord-mcount" } else { "-mnop-mcount" };
    let unsupported = [
        (target.os != Os::Linux, "-pg"),
        (is_first && !target.arch.is_x86() && target.arch != Arch::S390x, "-mfentry"),
        (is_first && target.arch == Arch::X86 && code.relocation != Relocation::Static, "-mfentry without -fno-pic"),
        (is_patched && target.arch != Arch::X86_64 && !(is_first && target.arch == Arch::S390x), patching),
    ];
    if let Some((_, option)) = unsupported.into_iter().find(|(is_asked, _)| *is_asked) {
        return Err(format!("{option} is not supported for {}", target.name).into());
    }
    if is_patched && code.lto.is_some() && it.stage >= Stage::Compile {
        return Err(format!("'{patching}' cannot be combined with '-flto'").into());
    }
    if !is_first && tracing.traced.is_some_and(|traced| traced != crate::lower::Traced::Source) {
        return Err("'-pg' cannot be combined with instrumenting functions after inlining".into());
    }
    // `mcount` finds the caller's caller through the frame.
    if !is_first {
        it.keep_frame_pointer = Some(true);
    }
    it.link.gprof = true;
    Ok(())
}

/// Tells the back end of the profile that was found for `-fprofile-use`.
pub fn hand_over(invocation: &Invocation, code: &mut backend::Options) -> Result {
    if code.profile_use.is_none() {
        return Ok(());
    }
    let profile = to_use(invocation)?;
    code.profile_use = profile.map(|profile| profile.path.clone());
    code.profiling.counts_regions = profile.is_some_and(|profile| profile.counts_regions);
    // Whoever merges profiles by hand has chosen what they cover.
    code.profiling.expects_every_file =
        profile.is_none_or(|profile| profile.is_fresh && !invocation.profiles.is_partial);
    Ok(())
}

/// The profile to optimize by. There is none if the program has not run yet.
pub fn to_use(invocation: &Invocation) -> Result<Option<&Profile>> {
    let Some(path) = &invocation.backend.profile_use else { return Ok(None) };
    let found = invocation.profiles.found.get_or_init(|| find(path, &invocation.profiles));
    found.as_ref().map(Option::as_ref).map_err(Error::clone)
}

fn find(path: &Path, options: &ProfileOptions) -> Result<Option<Profile>> {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    let is_merged_name = path.extension().is_some_and(|extension| extension == "profdata");
    let must_exist = is_merged_name || options.reading.as_ref().is_some_and(|reading| reading.must_exist);
    let files = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && !must_exist => return Ok(None),
        Err(error) => return Err(Error::io("read the profile", path, &error)),
        Ok(found) if !found.is_dir() => vec![path.to_owned()],
        Ok(_) if path.join(MERGED_NAME).exists() => vec![path.join(MERGED_NAME)],
        Ok(_) => raw_profiles_in(path).map_err(|error| Error::io("read the profiles in", path, &error))?,
    };
    match &files[..] {
        [] if must_exist => Err(format!("there is no profile in '{}'", path.display()).into()),
        [] => Ok(None),
        [file]
            if let Some(profile) = merged(file, false)?
                && !options.is_partial =>
        {
            Ok(Some(profile))
        }
        _ => merge(&files, options.is_partial),
    }
}

/// A program that was killed leaves an empty file, and a link may outlast its profile.
fn raw_profiles_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "profraw"));
    files.retain(|file| fs::metadata(file).is_ok_and(|found| found.is_file() && found.len() > 0));
    files.sort();
    Ok(files)
}

/// Gives `None` for a file of another form.
fn merged(path: &Path, is_fresh: bool) -> Result<Option<Profile>> {
    let failed = |error| Error::io("read the profile", path, &error);
    let file = fs::File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    let mut head = Vec::new();
    file.take(MERGED_HEADER_SIZE).read_to_end(&mut head).map_err(failed)?;
    let Some(rest) = head.strip_prefix(MERGED_MAGIC) else { return Ok(None) };

    // LLVM reads the rest of the header without looking where the file ends.
    match *rest.as_chunks().0 {
        [version, _, _, table] if (MERGED_HEADER_SIZE..size).contains(&u64::from_le_bytes(table)) => {
            let counts_regions = u64::from_le_bytes(version) & COUNTS_EDGES == 0;
            Ok(Some(Profile { path: path.into(), counts_regions, is_fresh }))
        }
        _ => Err(format!("cannot read the profile '{}': it is cut short or damaged", path.display()).into()),
    }
}

fn merge(files: &[PathBuf], is_partial: bool) -> Result<Option<Profile>> {
    let bytes = backend::merge_profiles(files, is_partial)
        .map_err(|(file, reason)| format!("cannot read the profile '{}': {reason}", file.display()))?;
    let path = ScratchFolder::default().reserve(Path::new(MERGED_NAME))?;
    output::write_file(&path, &bytes)?;
    merged(&path, true)
}

/// The `.gcda` file for an object. In a folder of its own, a relative name spells the whole path with `#` for `/`.
pub fn counts_file(object: &Path, options: &ProfileOptions) -> PathBuf {
    let whole = path::absolute(object).unwrap_or_else(|_| object.into()).with_extension("gcda");
    match &options.folder {
        None => whole,
        Some(folder) if let Ok(below_root) = object.strip_prefix("/") => folder.join(below_root).with_extension("gcda"),
        Some(folder) => {
            let flat = whole.as_os_str().as_bytes().iter().map(|&byte| if byte == b'/' { b'#' } else { byte });
            folder.join(OsString::from_vec(flat.collect()))
        }
    }
}
