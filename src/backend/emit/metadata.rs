//! Metadata: the module's flags, alias tags, and the marks on single instructions.

use inkwell::context::Context;
use inkwell::values::{AsValueRef, BasicMetadataValueEnum, MetadataValue};
use rustc_hash::FxHashMap;

use super::Emitter;
use crate::backend::llvm::raw;
use crate::backend::{FramePointer, Relocation, ReturnSigning, UnwindTables};
use crate::ir::{Access, AccessHint, AliasTagId, AliasTypeId, Ty};
use crate::source::{Loc, with_stack};
use crate::target::Arch;

/// How flags of the same name combine when modules are linked.
#[derive(Clone, Copy)]
pub enum Merge {
    MustAgree = 1,
    ShouldAgree = 2,
    Union = 6,
    Greatest = 7,
    Least = 8,
}

pub struct Known<'c> {
    tbaa: u32,
    types: FxHashMap<Option<AliasTypeId>, MetadataValue<'c>>,
    tags: FxHashMap<AliasTagId, MetadataValue<'c>>,
}

impl<'c> Known<'c> {
    pub fn new(context: &'c Context) -> Known<'c> {
        Known { tbaa: context.get_kind_id("tbaa"), types: FxHashMap::default(), tags: FxHashMap::default() }
    }
}

impl<'c> Emitter<'c, '_> {
    fn number(&self, ty: Ty, value: u64) -> BasicMetadataValueEnum<'c> {
        self.bits(ty, value.into()).into()
    }

    pub(super) fn text(&self, text: &str) -> BasicMetadataValueEnum<'c> {
        self.context.metadata_string(text).into()
    }

    pub(super) fn add_named(&self, name: &str, fields: &[BasicMetadataValueEnum<'c>]) {
        self.out.module.add_global_metadata(name, &self.context.metadata_node(fields)).expect("it is a node");
    }

    pub(super) fn add_flag(&self, merge: Merge, name: &str, value: u64) {
        self.add_named(
            "llvm.module.flags",
            &[self.number(Ty::I32, merge as u64), self.text(name), self.number(Ty::I32, value)],
        );
    }

    pub(super) fn describe_module(&mut self) {
        let (options, target) = (self.options, self.job.target);
        let flags = [
            (true, Merge::MustAgree, "wchar_size", target.int_size(target.wchar_type)),
            (target.arch == Arch::Arm, Merge::MustAgree, "min_enum_size", if options.short_enums { 1 } else { 4 }),
            (target.arch.is_riscv(), Merge::Least, "SmallDataLimit", options.layout.small_data_limit.into()),
            (options.relocation != Relocation::Static, Merge::Least, "PIC Level", 2),
            (options.relocation == Relocation::Pie, Merge::Greatest, "PIE Level", 2),
            (options.unwind_tables != UnwindTables::None, Merge::Greatest, "uwtable", options.unwind_tables as u64),
            (options.protect_branches, Merge::Least, "cf-protection-branch", 1),
            (options.protect_returns, Merge::Least, "cf-protection-return", 1),
            (options.mark_branch_targets, Merge::Least, "branch-target-enforcement", 2),
            (options.authenticate_returns != ReturnSigning::None, Merge::Least, "sign-return-address", 2),
            (options.no_plt, Merge::Greatest, "RtLibUseGOT", 1),
            (
                options.semantic_interposition && options.relocation == Relocation::Pic,
                Merge::MustAgree,
                "SemanticInterposition",
                1,
            ),
        ];
        flags
            .into_iter()
            .filter(|(applies, ..)| *applies)
            .for_each(|(_, merge, name, value)| self.add_flag(merge, name, value));
        if options.bitcode_for_linker().is_some() {
            self.describe_machine();
        }
        if target.arch.is_riscv() {
            let isa = self.context.metadata_node(&[self.text(&target.isa)]).into();
            for (merge, name, value) in
                [(Merge::MustAgree, "target-abi", self.text(target.abi)), (Merge::Union, "riscv-isa", isa)]
            {
                self.add_named("llvm.module.flags", &[self.number(Ty::I32, merge as u64), self.text(name), value]);
            }
        }
        if let Some(debug) = &self.source.debug {
            self.add_flag(Merge::Greatest, "Dwarf Version", self.job.dwarf_version(&debug.options).into());
            if debug.options.has_wide_offsets {
                self.add_flag(Merge::Greatest, "DWARF64", 1);
            }
            self.add_flag(
                Merge::ShouldAgree,
                "Debug Info Version",
                inkwell::debug_info::debug_metadata_version().into(),
            );
        }
        if let Some((notes, counts)) = &options.coverage {
            let [notes, counts] = [notes, counts].map(|path| self.text(&path.to_string_lossy()));
            let units = self.out.module.get_global_metadata("llvm.dbg.cu");
            units.into_iter().for_each(|unit| self.add_named("llvm.gcov", &[notes, counts, unit.into()]));
        }
        if !options.layout.no_ident {
            self.add_named("llvm.ident", &[self.text(concat!("kilncc ", env!("CARGO_PKG_VERSION")))]);
        }
        if let Some(recorded) = &options.layout.recorded_options {
            self.add_named("llvm.commandline", &[self.text(recorded)]);
        }
    }

    /// The settings of the target machine that a linker's code generator reads from the module.
    fn describe_machine(&self) {
        let (options, arch) = (self.options, self.job.target.arch);
        // Files that name different models cannot be linked, so the one that serves unasked goes unnamed.
        let usual = if arch == Arch::Powerpc64le { "medium" } else { "small" };
        if let Some(model) = options.code_model_number().filter(|_| options.code_model.as_deref() != Some(usual)) {
            self.add_flag(Merge::MustAgree, "Code Model", model as u64);
        }
        if let Some(threshold) = options.large_data_threshold().filter(|_| arch == Arch::X86_64) {
            let (merge, name) = (self.number(Ty::I32, Merge::MustAgree as u64), self.text("Large Data Threshold"));
            self.add_named("llvm.module.flags", &[merge, name, self.number(Ty::I64, threshold)]);
        }
        // LLVM reads file-scope `asm` for its symbols before any target machine exists.
        if !self.source.assembly.is_empty() {
            let directives = self.job.target.processor_directives();
            raw::set_assembly(&self.out.module, &[directives.as_bytes(), &self.source.assembly].concat());
        }
        // For the functions that LLVM makes itself.
        if options.frame_pointer != FramePointer::None {
            self.add_flag(Merge::Greatest, "frame-pointer", options.frame_pointer as u64);
        }
    }

    /// The root is not clang's, whose nodes for the same structure differ. Under link-time optimization LLVM would take
    /// the two for distinct types, whereas it assumes nothing across roots.
    fn alias_type(&mut self, id: Option<AliasTypeId>) -> MetadataValue<'c> {
        if let Some(&node) = self.metadata.types.get(&id) {
            return node;
        }
        let fields = match id.map(|id| &self.source.alias_types[id]) {
            None => vec![
                self.text("omnipotent char"),
                self.context.metadata_node(&[self.text("kilncc TBAA")]).into(),
                self.number(Ty::I64, 0),
            ],
            Some(ty) => {
                let members = if ty.members.is_empty() { &[(0, None)] } else { &ty.members[..] };
                let name = self.text(&ty.name);
                let members = members.iter().flat_map(|&(offset, member)| {
                    [with_stack(|| self.alias_type(member)).into(), self.number(Ty::I64, offset)]
                });
                std::iter::once(name).chain(members).collect()
            }
        };
        *self.metadata.types.entry(id).or_insert(self.context.metadata_node(&fields))
    }

    fn alias_tag(&mut self, id: AliasTagId) -> MetadataValue<'c> {
        self.metadata.tags.get(&id).copied().unwrap_or_else(|| {
            let tag = self.source.alias_tags[id];
            let fields = [
                self.alias_type(Some(tag.base)).into(),
                self.alias_type(Some(tag.access)).into(),
                self.number(Ty::I64, tag.offset),
            ];
            *self.metadata.tags.entry(id).or_insert(self.context.metadata_node(&fields))
        })
    }

    /// Marks an instruction that touches memory with all but its order.
    #[inline]
    pub(super) fn mark_access(&mut self, inst: impl AsValueRef + Copy, access: Access) {
        raw::set_align(inst, access.align().into());
        if access.volatile {
            raw::set_volatile(inst);
        }
        if let Some(tag) = access.alias.expand() {
            raw::set_metadata(inst, self.metadata.tbaa, self.alias_tag(tag));
        }
        match access.hint {
            AccessHint::None => {}
            AccessHint::Boolean => self.mark(inst, "range", &[self.number(Ty::I8, 0), self.number(Ty::I8, 2)]),
            AccessHint::Nontemporal => self.mark(inst, "nontemporal", &[self.number(Ty::I32, 1)]),
        }
    }

    fn mark(&self, inst: impl AsValueRef, kind: &str, fields: &[BasicMetadataValueEnum<'c>]) {
        raw::set_metadata(inst, self.context.get_kind_id(kind), self.context.metadata_node(fields));
    }

    /// Lets what LLVM reports about an instruction be traced to its source.
    pub(super) fn mark_place(&mut self, inst: impl AsValueRef, loc: Loc) {
        self.out.places.push(loc);
        self.mark(inst, "srcloc", &[self.number(Ty::I64, self.out.places.len() as u64)]);
    }
}
