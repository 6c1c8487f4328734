//! Says what the entries of code and storage are in the source: their names, types and places.
//!
//! A function that is inlined anywhere gets one abstract entry, which all its instances refer to. Any other function
//! is described in its only instance.

use std::collections::BTreeMap;

use gimli::write::{AttributeValue, UnitEntryId};
use gimli::{DwAt, constants as dw};
use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Instance};
use super::types::Types;
use super::{Output, Source};
use crate::ir::{Chunk, DebugConstant, DebugVariable, Declaration, FunctionDebug, GlobalId, GlobalKind, Named};

/// Where a variable with static storage lives, if anywhere.
type Storage = Option<(DwAt, AttributeValue)>;

/// All that the units have of one global.
#[derive(Default)]
struct Parts {
    instances: Vec<Instance>,
    /// The variable itself, or the function's `static` variables.
    variables: FxHashMap<GlobalId, Storage>,
}

/// The entries that describe a function, by the indexes of its scopes, variables and labels.
struct Description {
    entry: UnitEntryId,
    /// A scope with no entry of its own has that of the scope around it.
    scopes: Vec<UnitEntryId>,
    variables: Vec<Option<UnitEntryId>>,
    labels: Vec<Option<UnitEntryId>>,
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
        globals.entry((source.plan.ranks[owner], owner)).or_default().variables.insert(id, storage);
    }

    let mut describer = Describer { types: Types::new(source.info), output };
    for ((_, id), mut parts) in globals {
        match body_of(id) {
            Some(debug) => describer.function(id, debug, parts)?,
            None => describer.static_variable(id, parts.variables.remove(&id)?, describer.output.root()),
        }
    }
    for constant in &source.info.constants {
        describer.constant(constant, describer.output.root());
    }
    for &id in &source.info.retained_types {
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

    fn constant(&mut self, constant: &DebugConstant, parent: UnitEntryId) {
        if constant.is_stored(self.output.source.module) {
            return;
        }
        let entry = self.output.add(parent, dw::DW_TAG_variable);
        self.declare(entry, &constant.named, &[]);
        if let Some(value) = &constant.value {
            self.output.set(entry, dw::DW_AT_const_value, AttributeValue::Block(value.clone()));
        }
    }

    fn function(&mut self, id: GlobalId, debug: &FunctionDebug, mut parts: Parts) -> Option<()> {
        let description = match &parts.instances[..] {
            [only] if !only.is_inlined => description_in(only, debug)?,
            instances => {
                let description = self.add_abstract_entries(debug);
                for instance in instances {
                    self.refer_to(&description, instance, debug)?;
                }
                description
            }
        };
        if self.output.source.info.options.lines_only {
            self.output.set_name(description.entry, &debug.named.name);
            return Some(());
        }
        for (scope, ty) in debug.declared_types() {
            self.types.homes[ty] = Some(description.scopes[scope as usize]);
        }
        self.signature(description.entry, &debug.named);
        self.mark_external(description.entry, id);
        for (variable, entry) in debug.variables.iter().zip(&description.variables) {
            let Some(entry) = *entry else { continue };
            self.declare(entry, &variable.named, &description.variables);
            self.output.set_flag(entry, dw::DW_AT_artificial, variable.is_artificial);
        }
        for (label, entry) in debug.labels.iter().zip(&description.labels) {
            entry.iter().for_each(|&entry| self.declare(entry, &label.named, &[]));
        }
        for (scope, declaration) in &debug.declarations {
            let parent = description.scopes[*scope as usize];
            match declaration {
                Declaration::Type(ty) => _ = self.types.entry(self.output, Some(*ty), &description.variables),
                Declaration::Static(variable) => {
                    let storage = parts.variables.remove(variable);
                    storage.into_iter().for_each(|storage| self.static_variable(*variable, storage, parent));
                }
                Declaration::Constant(constant) => self.constant(constant, parent),
                Declaration::Extern { named, symbol } => self.extern_variable(named, symbol.as_deref(), parent),
            }
        }
        Some(())
    }

    fn extern_variable(&mut self, named: &Named, symbol: Option<&str>, parent: UnitEntryId) {
        let entry = self.output.add(parent, dw::DW_TAG_variable);
        self.declare(entry, named, &[]);
        self.output.set_text(entry, dw::DW_AT_linkage_name, symbol.unwrap_or_default().as_bytes());
        self.output.set_flag(entry, dw::DW_AT_external, true);
        self.output.set_flag(entry, dw::DW_AT_declaration, true);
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

    /// Only a scope that declares something gets an entry, as in the instances.
    fn add_abstract_entries(&mut self, debug: &FunctionDebug) -> Description {
        let output = &mut *self.output;
        let entry = output.add(output.root(), dw::DW_TAG_subprogram);
        output.set(entry, dw::DW_AT_inline, AttributeValue::Inline(dw::DW_INL_inlined));
        let mut declared = vec![Vec::new(); debug.scopes.len()];
        debug.variables.iter().enumerate().for_each(|(index, variable)| declared[variable.scope as usize].push(index));

        let declaring: FxHashSet<_> = debug.declarations.iter().map(|&(scope, _)| scope as usize).collect();

        let mut scopes = Vec::new();
        let mut variables = vec![None; debug.variables.len()];
        for (scope, (&(parent, _), indexes)) in debug.scopes.iter().zip(declared).enumerate() {
            let outer = if scope == 0 { entry } else { scopes[parent as usize] };
            let is_block = scope != 0 && (!indexes.is_empty() || declaring.contains(&scope));
            let own = if is_block { output.add(outer, dw::DW_TAG_lexical_block) } else { outer };
            scopes.push(own);
            for index in indexes {
                variables[index] = Some(output.add(own, tag_of(&debug.variables[index])));
            }
        }
        let labels = debug.labels.iter().map(|_| Some(output.add(entry, dw::DW_TAG_label))).collect();
        Description { entry, scopes, variables, labels }
    }

    fn refer_to(&mut self, origin: &Description, instance: &Instance, debug: &FunctionDebug) -> Option<()> {
        let mut refer = |entry, origin| self.output.set_reference(entry, dw::DW_AT_abstract_origin, origin);
        refer(instance.entry, Some(origin.entry));
        for variable in &instance.variables {
            refer(variable.entry, *origin.variables.get(variable.index)?);
        }
        for &(index, label) in &instance.labels {
            refer(label, *origin.labels.get(index)?);
        }
        for (scope, block) in blocks_in(instance, debug)? {
            refer(block, Some(*origin.scopes.get(scope)?));
        }
        Some(())
    }
}

/// The entries of an instance's inner blocks, each with its scope. Some come more than once.
fn blocks_in(instance: &Instance, debug: &FunctionDebug) -> Option<Vec<(usize, UnitEntryId)>> {
    let mut blocks = instance.blocks.clone();
    for variable in &instance.variables {
        let scope = debug.variables.get(variable.index)?.scope as usize;
        blocks.extend(variable.block.filter(|_| scope != 0).map(|block| (scope, block)));
    }
    Some(blocks)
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
    let variables = instance.variables.iter().map(|variable| (variable.index, variable.entry));
    let variables = by_index(variables, debug.variables.len())?;
    let labels = by_index(instance.labels.iter().copied(), debug.labels.len())?;
    let blocks: FxHashMap<_, _> = blocks_in(instance, debug)?.into_iter().collect();
    let mut scopes = vec![instance.entry];
    for (scope, &(parent, _)) in debug.scopes.iter().enumerate().skip(1) {
        scopes.push(blocks.get(&scope).copied().unwrap_or(scopes[parent as usize]));
    }
    Some(Description { entry: instance.entry, scopes, variables, labels })
}

/// Gives `None` if an index is repeated.
fn by_index(entries: impl Iterator<Item = (usize, UnitEntryId)>, count: usize) -> Option<Vec<Option<UnitEntryId>>> {
    let mut table = vec![None; count];
    for (index, entry) in entries {
        if table.get_mut(index)?.replace(entry).is_some() {
            return None;
        }
    }
    Some(table)
}

fn tag_of(variable: &DebugVariable) -> gimli::DwTag {
    if variable.parameter.is_some() { dw::DW_TAG_formal_parameter } else { dw::DW_TAG_variable }
}
