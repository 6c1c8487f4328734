//! The `kilncc` command, used from a shell.

#[path = "../support/mod.rs"]
pub mod support;

mod advice;
mod assembly;
mod attributes;
mod code;
mod debug_info;
mod faults;
mod floating;
mod gnu_linking;
mod hardening;
mod inputs;
pub mod large;
mod layout;
mod limits;
mod link_time;
mod linking;
mod loops;
mod overwriting;
mod preprocessor;
mod preprocessor_modes;
mod probes;
mod promises;
mod protections;
mod resources;
mod saved_files;
mod speed;
mod toolchain;
mod units;
mod warning_levels;
