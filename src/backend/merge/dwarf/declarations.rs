//! Says what the entries of code and storage are in the source: their names, types and places.
//!
//! A function that is inlined anywhere gets one abstract entry, which all its instances refer to. Any other function
//! is described in its only instance.

use std::collections::BTreeMap;

use gimli::write::{AttributeValue, UnitEntryId};
use gimli::{DwAt, constants as dw};

use super::code::{Code, Instance};
use super::types::Types;
use super::{Output, Source};
use crate::ir::{Chunk, DebugType, DebugVariable, FunctionDebug, GlobalId, GlobalKind, Named};

/// Where a variable with static storage lives, if anywhere.
type Storage = Option<(DwAt, AttributeValue)>;

/// All that the units have of one global.
#[derive(Default)]
struct Parts {
    instances: Vec<Instance>,
    /// The variable itself, or the function's `static` variables, by rank.
    variables: BTreeMap<u32, (GlobalId, Storage)>,
}

/// The entries that describe a function, by the indexes of its scopes and variables.
struct Description {
    entry: UnitEntryId,
    scopes: Vec<Option<UnitEntryId>>,
    variables: Vec<Option<UnitEntryId>>,
}

pub fn describe(output: &mut Output, code: Code) -> Option<()> {
    let source = output.source;
    let body_of = |id: GlobalId| source.module.globals[id].body()?.debug.as_deref();
    // In the order of the source, so that types come in one order however the module was cut.
    let mut globals = BTreeMap::<(u32, GlobalId), Parts>::new();
    for instance in code.instances {
        globals.entry((source.plan.ranks[instance.function], instance.function)).or_default().instances.push(instance);
    }
    for (id, storage) in code.globals {
        let function = source.info.globals.get(&id)?.1;
        let owner = function.filter(|&function| body_of(function).is_some()).unwrap_or(id);
        globals
            .entry((source.plan.ranks[owner], owner))
            .or_default()
            .variables
            .insert(source.plan.ranks[id], (id, storage));
    }

    let mut describer = Describer { types: Types::new(source.info), output };
    for ((_, id), parts) in globals {
        let parent = match body_of(id) {
            Some(debug) => describer.function(id, debug, &parts.instances)?,
            None => describer.output.root(),
        };
        for (variable, storage) in parts.variables.into_values() {
            describer.static_variable(variable, storage, parent);
        }
    }
    // The constants of an enumeration are wanted even where its variables are optimized away.
    let enumerations = source.info.types.keys().filter(|&id| matches!(source.info.types[id], DebugType::Enum { .. }));
    for id in source.info.retained_types.iter().copied().chain(enumerations) {
        describer.types.entry(describer.output, Some(id), &[]);
    }
    Some(())
}

struct Describer<'o, 'm> {
    output: &'o mut Output<'m>,
    types: Types<'m>,
}

impl Describer<'_, '_> {
    /// `lengths` are the entries of the function's variables, which may hold the lengths of arrays.
    fn declare(&mut self, entry: UnitEntryId, named: &Named, lengths: &[Option<UnitEntryId>]) {
        self.output.set_name(entry, &named.name);
        self.output.set_point(entry, named.point);
        let ty = self.types.entry(self.output, named.ty, lengths);
        self.output.set_reference(entry, dw::DW_AT_type, ty);
    }

    fn mark_external(&mut self, entry: UnitEntryId, id: GlobalId) {
        self.output.set_flag(entry, dw::DW_AT_external, !self.output.source.module.globals[id].is_local());
    }

    fn static_variable(&mut self, id: GlobalId, storage: Storage, parent: UnitEntryId) {
        let entry = self.output.add(parent, dw::DW_TAG_variable);
        self.declare(entry, &self.output.source.info.globals[&id].0, &[]);
        self.mark_external(entry, id);
        if let Some((name, value)) = storage.or_else(|| constant_value(self.output.source, id)) {
            self.output.set(entry, name, value);
        }
    }

    /// Gives the entry that holds the function's name.
    fn function(&mut self, id: GlobalId, debug: &FunctionDebug, instances: &[Instance]) -> Option<UnitEntryId> {
        let description = match instances {
            [only] if !only.is_inlined => description_in(only, debug)?,
            _ => {
                let description = self.add_abstract_entries(debug);
                for instance in instances {
                    self.refer_to(&description, instance, debug)?;
                }
                description
            }
        };
        if self.output.source.info.options.lines_only {
            self.output.set_name(description.entry, &debug.named.name);
            return Some(description.entry);
        }
        self.signature(description.entry, &debug.named);
        self.mark_external(description.entry, id);
        for (variable, entry) in debug.variables.iter().zip(&description.variables) {
            let Some(entry) = *entry else { continue };
            self.declare(entry, &variable.named, &description.variables);
            self.output.set_flag(entry, dw::DW_AT_artificial, variable.is_artificial);
        }
        Some(description.entry)
    }

    fn signature(&mut self, entry: UnitEntryId, function: &Named) {
        let (types, is_prototyped) = self.output.source.info.signature(function.ty);
        let result = types.first().copied().flatten();
        self.declare(entry, &Named { ty: result, ..function.clone() }, &[]);
        self.output.set_flag(entry, dw::DW_AT_prototyped, is_prototyped);
        if let [_, .., None] = types {
            self.output.add(entry, dw::DW_TAG_unspecified_parameters);
        }
    }

    /// Only a scope that declares a variable gets an entry, as in the instances.
    fn add_abstract_entries(&mut self, debug: &FunctionDebug) -> Description {
        let output = &mut *self.output;
        let entry = output.add(output.root(), dw::DW_TAG_subprogram);
        output.set(entry, dw::DW_AT_inline, AttributeValue::Inline(dw::DW_INL_inlined));
        let mut declared = vec![Vec::new(); debug.scopes.len()];
        debug.variables.iter().enumerate().for_each(|(index, variable)| declared[variable.scope as usize].push(index));

        let mut description = Description { entry, scopes: Vec::new(), variables: vec![None; debug.variables.len()] };
        for (scope, (&(parent, _), indexes)) in debug.scopes.iter().zip(declared).enumerate() {
            let outer = if scope == 0 { entry } else { description.scopes[parent as usize].unwrap_or(entry) };
            let is_block = scope != 0 && !indexes.is_empty();
            let own = if is_block { output.add(outer, dw::DW_TAG_lexical_block) } else { outer };
            description.scopes.push(Some(own));
            for index in indexes {
                description.variables[index] = Some(output.add(own, tag_of(&debug.variables[index])));
            }
        }
        description
    }

    fn refer_to(&mut self, origin: &Description, instance: &Instance, debug: &FunctionDebug) -> Option<()> {
        self.output.set_reference(instance.entry, dw::DW_AT_abstract_origin, Some(origin.entry));
        for variable in &instance.variables {
            let scope = debug.variables.get(variable.index)?.scope as usize;
            self.output.set_reference(variable.entry, dw::DW_AT_abstract_origin, origin.variables[variable.index]);
            if let Some(block) = variable.block.filter(|_| scope != 0) {
                self.output.set_reference(block, dw::DW_AT_abstract_origin, origin.scopes[scope]);
            }
        }
        Some(())
    }
}

/// The value of a scalar that was optimized away because it never changes.
fn constant_value(source: Source, id: GlobalId) -> Storage {
    let GlobalKind::Variable(variable) = &source.module.globals[id].kind else { return None };
    if variable.ty.is_none() || !(variable.is_constant || source.plan.facts.unchanging.contains(id)) {
        return None;
    }
    let mut value = vec![0; variable.size as usize];
    for (offset, chunk) in variable.contents.as_ref()? {
        let Chunk::Bytes(bytes) = chunk else { return None };
        value.get_mut(*offset as usize..)?.get_mut(..bytes.len())?.copy_from_slice(bytes);
    }
    Some((dw::DW_AT_const_value, AttributeValue::Block(value)))
}

fn description_in(instance: &Instance, debug: &FunctionDebug) -> Option<Description> {
    let mut variables = vec![None; debug.variables.len()];
    for variable in &instance.variables {
        let repeated = variables.get_mut(variable.index)?.replace(variable.entry);
        if repeated.is_some() {
            return None;
        }
    }
    Some(Description { entry: instance.entry, scopes: Vec::new(), variables })
}

fn tag_of(variable: &DebugVariable) -> gimli::DwTag {
    if variable.parameter.is_some() { dw::DW_TAG_formal_parameter } else { dw::DW_TAG_variable }
}
