//! Finds what optimized units still need of one another.
//!
//! A unit must keep a `static` that it shares, since it cannot see the other users. Once all the units are optimized,
//! their references show which of those are dead, as LLVM would have seen in one module.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use super::{Directory, Plan};
use crate::backend::llvm::references::{Reference, Standing};
use crate::ir::{GlobalId, Module};

/// A unit, and an index among its references.
type Node = (usize, usize);

pub struct Reach {
    is_live: Vec<Vec<bool>>,
    /// The live functions that no unit defines, in order.
    pub missing: Vec<GlobalId>,
}

impl Reach {
    pub fn of(units: &[&[Reference]], module: &Module, plan: &Plan, directory: &Directory) -> Reach {
        let shared =
            |reference: &Reference| directory.find(reference.name.as_bytes()).filter(|&it| plan.shared.contains(it));
        let mut definitions = SecondaryMap::<GlobalId, Option<Node>>::new();
        let mut pending = Vec::<Node>::new();
        for (unit, references) in units.iter().enumerate() {
            for (index, reference) in references.iter().enumerate().filter(|(_, it)| it.standing == Standing::Exported)
            {
                match shared(reference).filter(|&id| !module.globals[id].is_root()) {
                    Some(id) => definitions[id] = Some((unit, index)),
                    None => pending.push((unit, index)),
                }
            }
        }

        let mut is_live: Vec<_> = units.iter().map(|references| vec![false; references.len()]).collect();
        let mut missing = BTreeSet::new();
        while let Some((unit, index)) = pending.pop() {
            if std::mem::replace(&mut is_live[unit][index], true) {
                continue;
            }
            let reference = &units[unit][index];
            if reference.standing != Standing::Foreign {
                pending.extend(reference.mentions.iter().map(|&mentioned| (unit, mentioned)));
            } else if let Some(id) = shared(reference).filter(|&id| !module.globals[id].is_root()) {
                match definitions[id] {
                    Some(definition) => pending.push(definition),
                    None => _ = missing.insert(id),
                }
            }
        }
        Reach { is_live, missing: missing.into_iter().collect() }
    }

    /// The names of the shared definitions in a unit that nothing needs.
    pub fn dead_in(&self, unit: usize, references: &[Reference]) -> Vec<String> {
        let dead = references
            .iter()
            .zip(&self.is_live[unit])
            .filter(|(it, is_live)| it.standing == Standing::Exported && !**is_live);
        dead.map(|(reference, _)| reference.name.clone()).collect()
    }
}
