//! kilncc with the real tools around a C compiler, and under real projects' own build systems, with no patch to any.
//!
//! The slow tests are marked `#[ignore]`. `make ecosystem` installs what they need and runs them too.

#[path = "../support/mod.rs"]
pub mod support;

mod build_systems;
mod cgo;
mod debugging;
mod editors;
mod instrumentation;
mod launchers;
mod sanitizers;

use support::corpus::{LUA, workloads};
use support::workspace::Workspace;

/// A workspace with Lua's library and a `main.c` for it in `lua/`, and a script to run in `workload.lua`.
fn lua_project() -> Workspace {
    let here = Workspace::with(&[]);
    here.copy(&LUA.folder(), "lua");
    here.copy(&workloads().join(LUA.driver), "lua/main.c");
    here.copy(&workloads().join("workload.h"), "lua/workload.h");
    here.copy(&workloads().join(LUA.script.expect("Lua's workload is a script")), "workload.lua");
    here
}
