//! Compiles each shape at one and ten times a size, prints a Markdown table of the processor time and peak memory, and
//! fails if either grows clearly faster than the input. Arguments pick shapes by a part of their name.

pub mod shapes;
#[path = "../../tests/support/mod.rs"]
pub mod support;

use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;

use shapes::{SHAPES, Shape};
use support::process::run_checked;

const GROWTH: usize = 10;
/// Quadratic growth gives 100. Linear growth can give 15, since the larger input fits no cache.
const MOST_RATIO: f64 = 20.0;
/// A shorter time is mostly noise, so ratios are taken to at least this.
const SHORTEST_SECONDS: f64 = 0.01;
/// The machine's other work only ever adds time, so a figure is the least of some runs.
const MOST_RUNS: usize = 3;
const TIMEOUT: Duration = Duration::from_secs(300);

#[derive(Parser)]
struct Arguments {
    /// Measure only the shapes whose names contain one of these.
    names: Vec<String>,
    /// The optimization levels.
    #[arg(long, value_delimiter = ',', default_value = "0,2")]
    levels: Vec<String>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: f64,
}

fn seconds_of_children() -> f64 {
    // SAFETY: `rusage` holds only integers, and the pointer is to a live local.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime].iter().map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6).sum()
}

/// Compiles until the cost `is_settled`, or the runs are used up.
fn measure(
    shape: &Shape,
    size: usize,
    level: &str,
    folder: &Path,
    is_settled: impl Fn(Cost) -> bool,
) -> Result<Cost, String> {
    shape.write(size, folder);
    let mut least = Cost { seconds: f64::INFINITY, megabytes: f64::INFINITY };
    for _ in 0..MOST_RUNS {
        let (mut command, before) = (support::kilncc().command(), seconds_of_children());
        command
            .args([&format!("-O{level}"), "--jobs=1", "-c", "large.c"])
            .current_dir(folder)
            .env_remove("KILNCC_CACHE_DIR");
        let peak_bytes = run_checked(&mut command, TIMEOUT)?.peak_bytes;
        least.seconds = least.seconds.min(seconds_of_children() - before);
        least.megabytes = least.megabytes.min(peak_bytes as f64 / 1e6);
        if is_settled(least) {
            break;
        }
    }
    Ok(least)
}

/// Prints a row, and tells whether the growth is acceptable.
fn compare(shape: &Shape, level: &str, folder: &Path) -> Result<bool, String> {
    let small = measure(shape, shape.size / GROWTH, level, folder, |cost| cost.seconds > 0.2)?;
    let ratios = |large: Cost| [large.seconds / small.seconds.max(SHORTEST_SECONDS), large.megabytes / small.megabytes];
    let is_linear = |large| ratios(large).iter().all(|&ratio| ratio <= MOST_RATIO);
    let large = measure(shape, shape.size, level, folder, is_linear)?;
    let [time_ratio, memory_ratio] = ratios(large);
    println!(
        "| {} | {} | `-O{level}` | {:.2} | {:.2} | {time_ratio:.1} | {:.0} | {:.0} | {memory_ratio:.1} |",
        shape.name, shape.size, small.seconds, large.seconds, small.megabytes, large.megabytes
    );
    Ok(is_linear(large))
}

fn main() -> ExitCode {
    let (arguments, folder) = (Arguments::parse(), support::scratch_folder());
    let is_picked =
        |shape: &&Shape| arguments.names.is_empty() || arguments.names.iter().any(|name| shape.name.contains(name));
    let shapes: Vec<_> = SHAPES.iter().filter(is_picked).collect();
    let mut faults = Vec::from_iter(shapes.is_empty().then(|| "no shape has such a name".to_owned()));
    println!("| Shape | Size | Level | Seconds at a tenth | Seconds | Ratio | MB at a tenth | MB | Ratio |");
    println!("|---|--:|---|{}", "--:|".repeat(6));
    for shape in shapes {
        for level in &arguments.levels {
            match compare(shape, level, folder.path()) {
                Ok(true) => {}
                Ok(false) => faults.push(format!("{} at -O{level}: a ratio is over {MOST_RATIO}", shape.name)),
                Err(report) => faults.push(format!("{} at -O{level}: {report}", shape.name)),
            }
        }
    }
    faults.iter().for_each(|fault| eprintln!("{fault}"));
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
