//! When each phase and code unit of one file ran, for `-ftime-report` and `-ftime-trace`.

use std::path::Path;
use std::sync::{Mutex, MutexGuard};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use serde_json::json;

use super::faults::{self, Activity};

pub struct Timeline {
    file: &'static str,
    start: Instant,
    events: Mutex<Events>,
}

#[derive(Default)]
struct Events {
    /// Each phase lasts until the next one starts.
    phases: Vec<(&'static str, Duration)>,
    units: Vec<Unit>,
}

struct Unit {
    index: usize,
    thread: ThreadId,
    start: Duration,
    length: Duration,
}

impl Timeline {
    pub fn new(file: &Path) -> Timeline {
        // A signal handler may read the name at any time.
        let file = file.display().to_string().leak();
        let timeline = Timeline { file, start: Instant::now(), events: Mutex::default() };
        timeline.begin("reading");
        timeline
    }

    fn events(&self) -> MutexGuard<'_, Events> {
        self.events.lock().expect("a panic ends the process")
    }

    /// Ends the current phase and starts another.
    pub fn begin(&self, phase: &'static str) {
        faults::set_activity(Activity { phase, file: self.file });
        self.events().phases.push((phase, self.start.elapsed()));
    }

    /// Times a part of the back end's work, on whichever thread it runs.
    pub fn unit(&self, index: usize, work: impl FnOnce()) {
        faults::set_activity(Activity { phase: "generating code", file: self.file });
        let start = self.start.elapsed();
        work();
        self.events().units.push(Unit {
            index,
            thread: thread::current().id(),
            start,
            length: self.start.elapsed() - start,
        });
    }

    pub fn report(&self) -> String {
        let events = self.events();
        let total: Duration = events.finished_phases().map(|(_, _, length)| length).sum();
        let line = |name: &str, length: Duration| {
            format!(
                "  {name:<22}{:>10.2} ms{:>7.1}%\n",
                length.as_secs_f64() * 1e3,
                100.0 * length.div_duration_f64(total)
            )
        };
        let mut text = format!("Wall time for {}:\n", self.file);
        text.extend(events.finished_phases().map(|(name, _, length)| line(name, length)));
        text += &line("total", total);
        let lengths = events.units.iter().map(|unit| unit.length);
        if let Some(longest) = lengths.clone().max() {
            // An optimized unit is timed twice: in the optimizer, and in the code generator.
            let count = events.units.iter().map(|unit| unit.index + 1).max().unwrap_or(0);
            text += &line(&format!("{count} code units in all"), lengths.sum());
            text += &line("the longest step", longest);
        }
        text
    }

    pub fn chrome_trace(&self) -> String {
        let events = self.events();
        let event = |name: &str, thread: usize, start: Duration, length: Duration| json!({ "name": name, "ph": "X", "pid": 1, "tid": thread, "ts": start.as_micros(), "dur": length.as_micros() });
        let mut all = vec![json!({ "name": "process_name", "ph": "M", "pid": 1, "args": { "name": self.file } })];
        all.extend(events.finished_phases().map(|(name, start, length)| event(name, 0, start, length)));
        let mut threads = vec![thread::current().id()];
        for unit in &events.units {
            if !threads.contains(&unit.thread) {
                threads.push(unit.thread);
            }
            let thread = threads.iter().take_while(|&&known| known != unit.thread).count();
            all.push(event(&format!("unit {}", unit.index), thread, unit.start, unit.length));
        }
        format!("{}\n", json!({ "traceEvents": all }))
    }
}

impl Events {
    /// Each one's name, start and length.
    fn finished_phases(&self) -> impl Iterator<Item = (&'static str, Duration, Duration)> {
        self.phases.windows(2).map(|pair| (pair[0].0, pair[0].1, pair[1].1 - pair[0].1))
    }
}
