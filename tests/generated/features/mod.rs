//! The things that a program can be made of.
//!
//! A feature adds definitions to two files, and ends with [`Writer::run`]. What it prints must follow from the C
//! standard, the GCC manual and the program's options, or else from what clang does at every level that it is used at.

mod aliasing;
mod assembly;
mod attributes;
mod dead_code;
mod library;
mod linkage;
mod meaning;
mod sections;
mod statics;

use crate::program::Writer;

pub struct Feature {
    pub name: &'static str,
    pub need: Need,
    pub write: fn(&mut Writer),
}

pub enum Need {
    Nothing,
    /// Every program with one of these options has the feature, and no other does.
    AnyOf(&'static [&'static str]),
}

const fn feature(name: &'static str, write: fn(&mut Writer)) -> Feature {
    Feature { name, need: Need::Nothing, write }
}

const fn feature_of(flags: &'static [&'static str], name: &'static str, write: fn(&mut Writer)) -> Feature {
    Feature { name, need: Need::AnyOf(flags), write }
}

pub fn all() -> impl Iterator<Item = &'static Feature> {
    let groups = [
        aliasing::FEATURES,
        assembly::FEATURES,
        attributes::FEATURES,
        dead_code::FEATURES,
        library::FEATURES,
        linkage::FEATURES,
        meaning::FEATURES,
        sections::FEATURES,
        statics::FEATURES,
    ];
    groups.into_iter().flatten()
}
