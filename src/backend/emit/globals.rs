//! Declares the globals that a unit defines or mentions, each with the linkage that it has in that unit.

use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage as Link;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, GlobalValue, UnnamedAddress};
use inkwell::{DLLStorageClass, GlobalVisibility, ThreadLocalMode};

use super::Emitter;
use super::attributes::named;
use crate::backend::Relocation;
use crate::backend::llvm::raw;
use crate::backend::units::{Presence, Unit};
use crate::ir::{Global, GlobalId, GlobalKind, LibraryRole, Linkage, Routine, Ty, Variable, Visibility};
use crate::target::{Arch, ObjectFormat};

impl<'c> Emitter<'c, '_> {
    pub(super) fn define_all(&mut self, unit: &Unit) {
        let source = self.source;
        for &(id, _) in &unit.definitions {
            self.global(id);
        }
        for &(id, _) in &unit.definitions {
            self.job.plan.facts.passed_globals(id).for_each(|passed| _ = self.global(passed));
            if let Some((routine, body)) = source.globals[id].routine().zip(source.globals[id].body()) {
                crate::source::set_focus(source.globals[id].loc);
                self.define_function(id, routine, body);
            }
        }
        // Data comes last, since it may hold the addresses of blocks.
        for &(id, presence) in &unit.definitions {
            let value = self.global(id);
            if let Some(describer) = self.describer.as_mut().filter(|_| presence == Presence::Owned) {
                describer.global(id, value);
            }

            match &source.globals[id].kind {
                GlobalKind::Variable(variable) => value.set_initializer(&self.contents(variable)),
                GlobalKind::Alias(target) if value != self.global(*target) => {
                    raw::set_indirection_target(value, self.global(*target), false)
                }
                GlobalKind::Indirect { resolver } => raw::set_indirection_target(value, self.global(*resolver), true),
                _ => {}
            }
        }
        // Only ELF's linkers keep a section for the sake of its name.
        let always_retains = self.job.target.object_format != ObjectFormat::Elf;
        for (name, is_retained) in [("llvm.used", true), ("llvm.compiler.used", false)] {
            let is_listed = |&&(id, presence): &&(GlobalId, Presence)| {
                presence == Presence::Owned
                    && source.globals[id].is_used
                    && (source.globals[id].is_retained || always_retains) == is_retained
            };
            let used: Vec<_> =
                unit.definitions.iter().filter(is_listed).map(|&(id, _)| self.global(id).as_pointer_value()).collect();
            if let Some(first) = used.first() {
                raw::set_section(self.list(name, first.get_type().const_array(&used).into()), "llvm.metadata");
            }
        }
        if unit.has_lists {
            self.list_functions("llvm.global_ctors", |routine| routine.constructor);
            self.list_functions("llvm.global_dtors", |routine| routine.destructor);
        }
    }

    fn list(&self, name: &str, items: BasicValueEnum<'c>) -> GlobalValue<'c> {
        let list = self.out.module.add_global(items.get_type(), None, name);
        list.set_linkage(Link::Appending);
        list.set_initializer(&items);
        list
    }

    fn list_functions(&mut self, name: &str, priority: fn(&Routine) -> Option<u32>) {
        let listed = self
            .source
            .globals
            .iter()
            .filter(|(_, global)| global.is_defined())
            .filter_map(|(id, global)| Some((id, priority(global.routine()?)?)));
        let entries = listed.map(|(id, priority)| {
            let fields = [
                self.bits(Ty::I32, priority.into()),
                self.global(id).as_basic_value_enum(),
                self.ty(Ty::POINTER).const_zero(),
            ];
            self.context.const_struct(&fields, false)
        });
        let entries: Vec<_> = entries.collect();
        if let Some(first) = entries.first() {
            let list = self.list(name, first.get_type().const_array(&entries).into());
            // Otherwise LLVM would run a constructor at compile time, but only in a module that is not cut.
            list.set_externally_initialized(self.options.bitcode_for_linker().is_none());
        }
    }

    #[inline]
    pub(super) fn global(&mut self, id: GlobalId) -> GlobalValue<'c> {
        self.globals.get(&id).copied().unwrap_or_else(|| self.declare(id))
    }

    fn declare(&mut self, id: GlobalId) -> GlobalValue<'c> {
        let (source, presence) = (self.source, self.presence.get(&id).copied());
        let (global, is_shared) = (&source.globals[id], self.job.plan.shared.contains(id));
        let name = &global.name;
        assert!(is_shared || !global.is_local() || presence == Some(Presence::Owned), "'{name}' is emitted or shared");
        // An alias is declared as what it stands for.
        let aliased = std::iter::successors(Some(global), |global| {
            if let GlobalKind::Alias(target) = global.kind { Some(&source.globals[target]) } else { None }
        });
        let kind = &aliased.take(64).last().unwrap_or(global).kind;
        // LLVM cannot give an emulated thread-local variable a second name.
        if let (GlobalKind::Alias(target), GlobalKind::Variable(Variable { tls_model: Some(_), .. })) =
            (&global.kind, kind)
            && self.options.emulated_tls
        {
            return self.global(*target);
        }
        let is_indirection =
            presence.is_some() && matches!(global.kind, GlobalKind::Alias(_) | GlobalKind::Indirect { .. });
        let (is_resolved, stand_in) =
            (matches!(global.kind, GlobalKind::Indirect { .. }), self.ty(Ty::POINTER).const_zero());
        let value = match kind {
            GlobalKind::Variable(variable) => {
                let ty = if presence.is_some() {
                    self.contents_type(variable)
                } else {
                    raw::bytes_type(self.context, variable.size)
                };
                let value = if is_indirection {
                    raw::add_indirection(&self.out.module, name, ty, false, stand_in)
                } else {
                    self.add_variable(name, ty, variable, global)
                };
                value.set_thread_local_mode(variable.tls_model.as_deref().map(|model| self.tls_model(model)));
                value
            }
            _ => {
                let routine = if let GlobalKind::Function(routine) = kind { Some(routine) } else { None };
                let ty = routine.map_or(self.context.void_type().fn_type(&[], false), |routine| {
                    self.function_type(routine.signature)
                });
                if is_indirection {
                    raw::add_indirection(&self.out.module, name, ty, is_resolved, stand_in)
                } else {
                    let function = self.out.module.add_function(name, ty, None);
                    global
                        .routine()
                        .into_iter()
                        .for_each(|routine| self.describe_function(function, global, routine, presence.is_some()));
                    self.set_apart_from_library(function, id, presence.is_some());
                    if is_shared && presence.is_some() && self.options.protect_branches {
                        self.omit_landing_pad(function, id);
                    }
                    function.as_global_value()
                }
            }
        };
        if !is_indirection {
            let least = if global.routine().is_some() { 1 } else { self.job.target.min_global_align };
            global.align.into_iter().for_each(|align| raw::set_align(value, align.max(least)));
            global.section.iter().filter(|_| global.is_defined()).for_each(|section| raw::set_section(value, section));
        }
        self.link(value, global, presence, is_shared);
        if let (None, GlobalKind::Variable(variable), Link::LinkOnceODR) = (presence, kind, value.get_linkage()) {
            // The contents are not these, but only a definition tells `__builtin_object_size` a size.
            value.set_initializer(&raw::bytes_type(self.context, variable.size).const_zero());
            value.set_externally_initialized(true);
        }
        self.globals.insert(id, value);
        value
    }

    /// Keeps LLVM from taking one of the module's own definitions for the C library's, or from calling it as such.
    fn set_apart_from_library(&self, function: FunctionValue, id: GlobalId, has_body: bool) {
        let namesakes = &self.job.plan.library_namesakes;
        if namesakes.contains(&id) {
            function.add_attribute(AttributeLoc::Function, named(self.context, "nobuiltin", 0));
        }
        for &namesake in namesakes.iter().filter(|_| has_body) {
            let key = format!("no-builtin-{}", self.source.globals[namesake].name);
            function.add_attribute(AttributeLoc::Function, self.context.create_string_attribute(&key, ""));
        }
    }

    /// A `static` function that is only called needs no `endbr`, though units share it.
    fn omit_landing_pad(&self, function: FunctionValue, id: GlobalId) {
        if self.job.plan.is_only_called(id) {
            function.add_attribute(AttributeLoc::Function, named(self.context, "nocf_check", 0));
        }
    }

    fn add_variable(&self, name: &str, ty: BasicTypeEnum<'c>, variable: &Variable, global: &Global) -> GlobalValue<'c> {
        let value = self.out.module.add_global(ty, None, name);
        value.set_constant(variable.is_constant && global.linkage != Linkage::Common);
        if variable.is_mergeable {
            value.set_unnamed_address(UnnamedAddress::Global);
        }
        if variable.is_unsanitized && self.options.sanitizers.has_passes() {
            raw::set_unsanitized(value);
        }
        value
    }

    fn tls_model(&self, asked: &str) -> ThreadLocalMode {
        match Some(asked).filter(|asked| !asked.is_empty()).or(self.options.tls_model.as_deref()) {
            Some("local-dynamic") => ThreadLocalMode::LocalDynamicTLSModel,
            Some("initial-exec") => ThreadLocalMode::InitialExecTLSModel,
            Some("local-exec") => ThreadLocalMode::LocalExecTLSModel,
            _ => ThreadLocalMode::GeneralDynamicTLSModel,
        }
    }

    /// What another unit defines has a stand-in until the code is generated, which tells the optimizer no more and no
    /// less than the definition would.
    fn linkage(&self, global: &Global, presence: Option<Presence>, is_shared: bool) -> Link {
        let is_variable = matches!(global.kind, GlobalKind::Variable(_));
        match (presence, global.linkage) {
            (None, Linkage::Weak) => Link::ExternalWeak,
            (None, Linkage::Common) => Link::External,
            (None | Some(Presence::Imported), _) if is_variable && global.is_defined() => Link::LinkOnceODR,
            (Some(Presence::Imported), _) => Link::AvailableExternally,
            (None, _) | (_, Linkage::External | Linkage::InlineOnly) => Link::External,
            _ if is_shared => Link::External,
            (_, Linkage::Weak) if global.is_duplicable => Link::WeakODR,
            (_, Linkage::Weak) => Link::WeakAny,
            (_, Linkage::Common) => Link::Common,
            // The merge orders sections by their symbols.
            (_, Linkage::Private) if !self.job.plan.is_cut() => Link::Private,
            (_, Linkage::Internal | Linkage::Private) => Link::Internal,
        }
    }

    fn link(&self, value: GlobalValue, global: &Global, presence: Option<Presence>, is_shared: bool) {
        value.set_linkage(self.linkage(global, presence, is_shared));
        match global.visibility {
            _ if is_shared => value.set_visibility(GlobalVisibility::Hidden),
            Visibility::Hidden => value.set_visibility(GlobalVisibility::Hidden),
            Visibility::Protected => value.set_visibility(GlobalVisibility::Protected),
            Visibility::Default => {}
        }
        let target = self.job.target;
        if global.is_duplicable && presence.is_some() && target.object_format != ObjectFormat::MachO {
            value.set_comdat(self.out.module.get_or_insert_comdat(&global.name));
        }
        match global.library {
            Some(LibraryRole::Import) => return value.set_dll_storage_class(DLLStorageClass::Import),
            Some(LibraryRole::Export) => value.set_dll_storage_class(DLLStorageClass::Export),
            None => {}
        }
        let is_in_object = global.is_defined()
            && global.linkage != Linkage::InlineOnly
            && !matches!(global.kind, GlobalKind::Indirect { .. });
        let is_copied_in = matches!(&global.kind, GlobalKind::Variable(variable) if variable.tls_model.is_none())
            && global.linkage != Linkage::Weak;
        let is_local = match self.options.relocation {
            // MinGW's linker may find that a plain variable comes from a library.
            _ if target.object_format == ObjectFormat::Coff => {
                is_in_object || !(is_copied_in || global.linkage == Linkage::Weak)
            }
            _ if target.object_format != ObjectFormat::Elf => false,
            // Code reaches even its own executable's foreign symbols through the table of contents.
            Relocation::Static if target.arch == Arch::Powerpc64le => is_in_object,
            // Elsewhere an instruction may be unable to reach address zero.
            Relocation::Static if global.linkage == Linkage::Weak && !target.arch.is_x86() => is_in_object,
            Relocation::Static => is_in_object || is_copied_in || (global.routine().is_some() && !self.options.no_plt),
            Relocation::Pie => is_in_object,
            Relocation::Pic => false,
        };
        if is_local {
            raw::set_dso_local(value);
        }
    }
}
