//! Checks many compiles in parallel, remembers those that pass, and sums up.

use std::collections::BTreeMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use crate::cut_check::compilation::{Checked, Compilation, UnitSize};
use crate::support::workers::map_in_parallel;
use crate::support::{kilncc, target_folder, write_file};

/// The compiles of one program in one configuration.
pub struct Group {
    pub name: String,
    pub compilations: Vec<Compilation>,
}

pub struct Campaign<'a> {
    pub sizes: &'a [UnitSize],
    pub is_resumable: bool,
    /// Whether a pass with another build of the compiler counts.
    pub keeps_passes: bool,
    pub is_verbose: bool,
}

/// Counts by label: of files, and of each kind of difference.
type Tally = BTreeMap<String, usize>;

const FILES: &str = "files";
const CUT: &str = "cut";
const FAILED: &str = "failed";
const EARLIER_PASSES: &str = "passes of another build of the compiler";

impl Campaign<'_> {
    /// Tells whether every file passed.
    pub fn run(&self, groups: &[Group]) -> bool {
        let compiler = compiler_identity();
        let jobs: Vec<_> = groups.iter().flat_map(|group| &group.compilations).collect();
        let mut tallies = map_in_parallel(&jobs, |compilation| self.resume(compilation, compiler)).into_iter();

        let mut total = Tally::new();
        println!("{FILES:>6} {CUT:>6} {FAILED:>6}");
        for group in groups {
            let mut sum = Tally::new();
            tallies.by_ref().take(group.compilations.len()).for_each(|tally| add(&mut sum, &tally));
            print_row(&sum, &group.name);
            add(&mut total, &sum);
        }
        print_row(&total, "in all");
        for (label, count) in total.iter().filter(|(label, _)| ![FILES, CUT, FAILED].contains(&label.as_str())) {
            println!("{count:>6} {label}");
        }
        !total.contains_key(FAILED)
    }

    fn resume(&self, compilation: &Compilation, compiler: u64) -> Tally {
        let sources = compilation.arguments.iter().filter(|argument| argument.ends_with(".c"));
        let texts: Vec<_> = sources.map(|source| fs::read(compilation.folder.join(source)).ok()).collect();
        let key = format!("{:016x}", hash((compilation, texts, self.sizes, kilncc().to_string())));
        let entry = target_folder("cut-check/passed").join(&key);

        match read_pass(&entry).filter(|_| self.is_resumable) {
            Some((earlier, tally)) if earlier == compiler => return tally,
            Some((_, mut tally)) if self.keeps_passes => {
                tally.insert(EARLIER_PASSES.into(), 1);
                return tally;
            }
            _ => remove(&entry),
        }
        let tally = self.check(compilation, &target_folder("cut-check/failed").join(key));
        if !tally.contains_key(FAILED) {
            write_file(&entry, &serde_json::json!([compiler, tally]).to_string());
        }
        tally
    }

    /// Prints the faults as soon as they are found, and keeps `scratch` if there are any.
    fn check(&self, compilation: &Compilation, scratch: &Path) -> Tally {
        remove(scratch);
        fs::create_dir(scratch).expect("the target directory is writable");
        let mut tally = Tally::from([(FILES.into(), 1)]);
        let Checked { comparisons, report } = match compilation.check(&kilncc(), self.sizes, scratch) {
            Ok(checked) => checked,
            Err(failure) => {
                println!("FAILED {compilation}\n  it does not compile whole: {failure}");
                remove(scratch);
                tally.extend([(FAILED.into(), 1), ("files that do not compile whole".into(), 1)]);
                return tally;
            }
        };
        tally.insert(CUT.into(), usize::from(comparisons > 0));
        tally.extend(report.faults.iter().map(|(fault, texts)| (format!("faults: {fault:?}"), texts.len())));
        tally.extend(report.excuses.iter().map(|(excuse, texts)| (format!("excused: {excuse:?}"), texts.len())));

        let details = if self.is_verbose { format!("{report:#}") } else { report.to_string() };
        if report.is_clean() {
            remove(scratch);
            if !details.is_empty() {
                print!("passed {compilation}\n{details}");
            }
        } else {
            tally.insert(FAILED.into(), 1);
            println!("FAILED {compilation}\n{details}  the objects are in {}", scratch.display());
        }
        tally
    }
}

/// An entry that an interrupted run left unfinished does not parse.
fn read_pass(entry: &Path) -> Option<(u64, Tally)> {
    serde_json::from_slice(&fs::read(entry).ok()?).ok()
}

fn compiler_identity() -> u64 {
    let program = PathBuf::from(kilncc().command().get_program());
    fs::read(program).map_or_else(|_| hash(kilncc().identity()), hash)
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn remove(path: &Path) {
    if path.exists() {
        let removal = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
        removal.expect("the target directory is writable");
    }
}

fn add(sum: &mut Tally, tally: &Tally) {
    for (label, count) in tally {
        *sum.entry(label.clone()).or_default() += count;
    }
}

fn print_row(tally: &Tally, name: &str) {
    let [files, cut, failed] = [FILES, CUT, FAILED].map(|label| tally.get(label).copied().unwrap_or(0));
    println!("{files:>6} {cut:>6} {failed:>6}  {name}");
}
