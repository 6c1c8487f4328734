//! Symbols: which globals the unit has, and how each is linked.

use cranelift_entity::EntitySet;

use super::Lowerer;
use crate::attrs::decls::{Decl, DeclId, DeclKind, Definition, Facts, Linkage};
use crate::attrs::library;
use crate::attrs::properties::Flags;
use crate::attrs::types::Qualifiers;
use crate::diagnostics::messages as msg;
use crate::ir::{self, Global, GlobalId, GlobalKind, Routine, SignatureId, Traits, Value, Variable};
use crate::syntax::Visibility;
use crate::target::{Arch, ObjectFormat};

const TRAITS: &[(Flags, Traits)] = &[
    (Flags::NORETURN, Traits::NORETURN),
    (Flags::NOTHROW, Traits::NOTHROW),
    (Flags::RETURNS_TWICE, Traits::RETURNS_TWICE),
    (Flags::CONST, Traits::READS_NOTHING),
    (Flags::PURE, Traits::WRITES_NOTHING),
    (Flags::MALLOC, Traits::RETURNS_FRESH),
    (Flags::RETURNS_NONNULL, Traits::RETURNS_NONNULL),
    (Flags::COLD, Traits::COLD),
    (Flags::HOT, Traits::HOT),
    (Flags::ALWAYS_INLINE, Traits::ALWAYS_INLINE),
    (Flags::NOINLINE, Traits::NOINLINE),
    (Flags::FLATTEN, Traits::FLATTEN),
    (Flags::OPTNONE, Traits::OPTNONE),
    (Flags::MINSIZE, Traits::MINSIZE),
    (Flags::NAKED, Traits::NAKED),
    (Flags::REALIGN_STACK, Traits::REALIGN_STACK),
    (Flags::NO_STACK_PROTECTOR, Traits::NO_STACK_PROTECTOR),
    (Flags::OPAQUE, Traits::OPAQUE),
    (Flags::STACK_PROTECT, Traits::PROTECTS_STACK),
    (Flags::NO_PLT, Traits::NO_PLT),
    (Flags::NO_MERGE, Traits::NO_MERGE),
    (Flags::NO_DUPLICATE, Traits::NO_DUPLICATE),
    (Flags::UNTRACKED, Traits::UNTRACKED),
    (Flags::NO_PROFILE, Traits::NO_PROFILE),
    (Flags::NO_TAIL_CALLS, Traits::NO_TAIL_CALLS),
    (Flags::NOT_TAIL_CALLED, Traits::NOT_TAIL_CALLED),
    (Flags::NO_BUILTIN, Traits::NO_BUILTINS),
];

fn can_be_intrinsic(decl: &Decl) -> bool {
    let is_alias = decl.properties.get(|details| &details.alias_of).is_some();
    decl.kind == DeclKind::Function && decl.definition == Definition::None && !is_alias
}

impl Lowerer<'_> {
    pub(super) fn unit(&mut self) {
        let attrs = self.attrs;
        let mut roots: Vec<_> = attrs.decls.iter().filter(|(_, decl)| self.is_root(decl)).collect();
        roots.sort_by_key(|(_, decl)| decl.body.filter(|_| decl.kind == DeclKind::Function));
        for (id, _) in roots {
            self.global_for(id);
        }
        // The list grows as it is worked through.
        let mut done = 0;
        while let Some(&(decl, global)) = self.pending.get(done) {
            done += 1;
            match attrs.decls[decl].kind {
                DeclKind::Function => self.define_function(decl, global),
                _ => self.define_variable(decl, global),
            }
        }
        self.module.source_order = self.source_order();
        self.check_thread_local_symbols();
    }

    /// An alias or a label can give a thread-local variable the symbol of something that all threads share.
    fn check_thread_local_symbols(&self) {
        let globals = &self.module.globals;
        let aliased = |global: &&Global| match global.kind {
            GlobalKind::Alias(target) => Some(&globals[target]),
            _ => None,
        };
        for (id, global) in self.globals.iter() {
            let Some((decl, global)) = global.map(|global| (&self.attrs.decls[id], &globals[global])) else { continue };
            if !decl.facts.contains(Facts::THREAD_LOCAL | Facts::REFERENCED) {
                continue;
            }
            let symbol = std::iter::successors(Some(global), aliased).take(globals.len()).last().unwrap_or(global);
            if !matches!(symbol.kind, GlobalKind::Variable(Variable { tls_model: Some(_), .. })) {
                self.diagnostics.report(msg::symbol_not_thread_local(self.name(decl.name), &symbol.name).at(decl.loc));
            }
        }
    }

    /// A tentative definition stands where it is last declared.
    fn source_order(&self) -> Vec<GlobalId> {
        let mut order = Vec::new();
        let mut is_placed = EntitySet::new();
        for (id, declarator) in self.ast.init_declarators.iter().rev() {
            let Some(declared) = self.attrs.declared_by(id) else { continue };
            let Some(global) = self.globals[declared] else { continue };
            let decl = &self.attrs.decls[declared];
            let defines = match decl.definition {
                Definition::None => false,
                Definition::Tentative => true,
                Definition::Full => self.ast.declared_name(declarator.declarator).1 == decl.loc,
            };
            if defines && is_placed.insert(global) {
                order.push(global);
            }
        }
        order.reverse();
        order
    }

    /// The main file's functions are lowered even if unused, for the sake of their warnings.
    fn is_root(&self, decl: &Decl) -> bool {
        let is_alias = decl.properties.get(|details| &details.alias_of).is_some() && !decl.has(Flags::WEAKREF);
        if !matches!(decl.kind, DeclKind::Function | DeclKind::Static)
            || decl.linkage == Linkage::None
            || (decl.definition == Definition::None && !is_alias)
        {
            return false;
        }
        let runs_by_itself = decl
            .properties
            .get(|details| &details.constructor)
            .or(decl.properties.get(|details| &details.destructor))
            .is_some();
        let is_exported = decl.linkage == Linkage::External && !self.is_inline_only(decl);
        let in_main_file = || self.sources.includers(decl.loc).next().is_none();
        is_exported
            || runs_by_itself
            || self.must_be_emitted(decl)
            || (decl.has(Flags::NO_REORDER) && decl.facts.contains(Facts::REFERENCED))
            || (decl.kind == DeclKind::Function && !decl.facts.contains(Facts::REFERENCED) && in_main_file())
    }

    /// Whether it stays in the object though nothing refers to it.
    fn must_be_emitted(&self, decl: &Decl) -> bool {
        let dialect = self.attrs.dialect;
        let is_kept = match decl.kind {
            _ if decl.linkage != Linkage::Internal => false,
            DeclKind::Static if dialect.keeps_static_variables || decl.has(Flags::NO_REORDER) => true,
            DeclKind::Static => dialect.keeps_static_constants && decl.ty.is(Qualifiers::CONST),
            DeclKind::Function if dialect.keeps_inline_functions => {
                decl.facts.contains(Facts::INLINE) && !decl.has(Flags::ALWAYS_INLINE)
            }
            _ => false,
        };
        is_kept || decl.has(Flags::USED | Flags::RETAIN)
    }

    fn is_inline_only(&self, decl: &Decl) -> bool {
        decl.kind == DeclKind::Function && decl.is_inline_only(self.attrs.dialect.has_gnu89_inline())
    }

    fn symbol_of(&self, decl: &Decl) -> String {
        let weak_target = decl.properties.get(|details| &details.alias_of).filter(|_| decl.has(Flags::WEAKREF));
        match (weak_target.or(decl.properties.get(|details| &details.asm_label)), decl.linkage, decl.body) {
            // Mach-O's symbols get an underscore, which a label spells out. LLVM leaves alone what follows byte 1.
            (Some(label), ..) if self.attrs.target.object_format == ObjectFormat::MachO && weak_target.is_none() => {
                label.strip_prefix('_').map_or_else(|| format!("\x01{label}"), String::from)
            }
            // LLVM keeps such names for its intrinsics, which a label can only declare.
            (Some(label), ..) if label.starts_with("llvm.") && !can_be_intrinsic(decl) => format!("\x01{label}"),
            (Some(label), ..) => label.clone(),
            // Calls must match their callee's type in WebAssembly, so each form of `main` has its own symbol.
            _ if self.wasm_main(decl).is_some_and(|count| count == 2) => "__main_argc_argv".into(),
            (None, Linkage::None, Some(body)) => self.unique_name(format!(
                "{}.{}",
                self.name(self.attrs.decls[self.attrs.bodies[body as usize].decl].name),
                self.name(decl.name)
            )),
            _ => self.name(decl.name),
        }
    }

    /// The number of parameters, if this is a WebAssembly program's `main`.
    fn wasm_main(&self, decl: &Decl) -> Option<usize> {
        let is_main = self.attrs.target.arch == Arch::Wasm32
            && self.attrs.dialect.hosted
            && decl.linkage == Linkage::External
            && self.attrs.names.bytes(decl.name) == b"main";
        self.types.signature_of(decl.ty).filter(|_| is_main).map(|signature| signature.parameters.len())
    }

    /// `stem`, numbered if it is taken. A name depends only on its own function, which keeps cached units valid.
    pub(super) fn unique_name(&self, stem: String) -> String {
        let is_free = |number: usize| !self.symbols.contains_key(&format!("{stem}.{number}"));
        if !self.symbols.contains_key(&stem) {
            return stem;
        }
        // The numbers in use have no gaps, so the first free one can be found by bisection.
        let (mut taken, mut free) = (0, (0..).map(|log| 1 << log).find(|&number| is_free(number)).unwrap_or(1));
        while taken + 1 < free {
            let middle = taken.midpoint(free);
            if is_free(middle) { free = middle } else { taken = middle }
        }
        format!("{stem}.{free}")
    }

    pub(super) fn add_global(&mut self, global: Global) -> GlobalId {
        self.symbols.insert(global.name.clone(), self.module.globals.next_key());
        self.module.globals.push(global)
    }

    /// A function of the C library or the compiler's runtime.
    pub(super) fn runtime_function(&mut self, name: &str, signature: SignatureId, traits: Traits) -> Value {
        self.runtime_symbol(name, GlobalKind::Function(Box::new(Routine::new(signature, traits | Traits::NOTHROW))))
    }

    /// A symbol that the program may also declare or define for itself.
    pub(super) fn runtime_symbol(&mut self, name: &str, kind: GlobalKind) -> Value {
        let known = self.symbols.get(name).copied().or_else(|| Some(self.global_for(self.definition_named(name)?)));
        Value::Global(known.unwrap_or_else(|| self.add_global(Global::new(name.into(), kind, ir::Linkage::External))))
    }

    /// The global that a declaration names. Asking for it gets its definition lowered.
    pub(super) fn global_for(&mut self, id: DeclId) -> GlobalId {
        if let Some(global) = self.globals[id] {
            return global;
        }
        let decl = &self.attrs.decls[id];
        let symbol = self.symbol_of(decl);
        let alias_of = decl.properties.get(|details| &details.alias_of).filter(|_| !decl.has(Flags::WEAKREF));
        let is_emitted = !self.is_inline_only(decl)
            || (self.options.optimize && !decl.has(Flags::ALWAYS_INLINE) && !self.reads_unchecked_state(decl));
        let has_definition = decl.definition != Definition::None && is_emitted;
        let defines = has_definition || alias_of.is_some();
        // A second name for a static definition refers to it, though nothing else may.
        let is_renamed = !defines && symbol.as_bytes() != self.attrs.names.bytes(decl.name);
        let internal = is_renamed.then(|| self.definition_named(&symbol)).flatten();
        if let Some(defined) = internal.filter(|&defined| self.attrs.decls[defined].linkage == Linkage::Internal) {
            self.global_for(defined);
        }
        let declared = self.declare(id, symbol, defines);
        let (global, is_ours) = match self.symbols.get(&declared.name).copied() {
            None => (self.add_global(declared), true),
            Some(global) => (global, self.redeclare(global, declared, defines)),
        };
        self.globals[id] = Some(global);
        if let Some(aliased) = alias_of.and_then(|symbol| self.definition_named(symbol)).filter(|_| is_ours) {
            let aliased = self.global_for(aliased);
            self.module.globals[global].kind = if decl.has(Flags::IFUNC) {
                GlobalKind::Indirect { resolver: aliased }
            } else {
                GlobalKind::Alias(aliased)
            };
        } else if has_definition && is_ours {
            self.pending.push((id, global));
            if self.wasm_main(decl) == Some(0) {
                let alias = Global::new("__main_void".into(), GlobalKind::Alias(global), ir::Linkage::External);
                self.add_global(Global { visibility: ir::Visibility::Hidden, ..alias });
            }
        }
        global
    }

    /// Joins a second declaration to a symbol. Returns whether the symbol now takes its definition from that one.
    fn redeclare(&mut self, global: GlobalId, declared: Global, defines: bool) -> bool {
        let decls = &self.attrs.decls;
        let is_taken = defines
            && self.pending.iter().any(|&(other, defined)| defined == global && !self.is_inline_only(&decls[other]));
        let is_weak_reference =
            || self.globals.iter().any(|(decl, known)| *known == Some(global) && decls[decl].has(Flags::WEAKREF));
        // Declarations that conflict have been reported, and left as entities that share a name.
        if is_taken && declared.linkage != ir::Linkage::InlineOnly && self.diagnostics.error_count() == 0 {
            self.diagnostics.report(msg::redefinition(&declared.name).at(declared.loc));
        } else if !is_taken && defines {
            self.module.globals[global] = declared;
        } else if declared.linkage == ir::Linkage::External
            && self.module.globals[global].linkage == ir::Linkage::Weak
            && is_weak_reference()
        {
            self.module.globals[global].linkage = ir::Linkage::External;
        }
        defines && !is_taken
    }

    /// The entity that defines a symbol in this unit.
    fn definition_named(&self, symbol: &str) -> Option<DeclId> {
        let by_symbol = self.definitions.get_or_init(|| {
            let is_alias =
                |decl: &Decl| decl.properties.get(|details| &details.alias_of).is_some() && !decl.has(Flags::WEAKREF);
            let defines =
                |decl: &Decl| decl.linkage != Linkage::None && (decl.definition != Definition::None || is_alias(decl));
            self.attrs
                .decls
                .iter()
                .filter(|(_, decl)| defines(decl))
                .map(|(id, decl)| (self.symbol_of(decl), id))
                .collect()
        });
        by_symbol.get(symbol).copied()
    }

    /// What a direct call to a function calls.
    pub(super) fn callee_for(&mut self, id: DeclId) -> GlobalId {
        if !self.is_copied_for_calls(id) {
            return self.global_for(id);
        }
        // The body may call its own symbol under another name, as the C library's checking wrappers do.
        if let Some(&copy) = self.inline_copies.get(&id) {
            return copy;
        }
        let copy = self.inline_copy(id, format!("{}.inline", self.name(self.attrs.decls[id].name)));
        self.inline_copies.insert(id, copy);
        copy
    }

    pub(super) fn is_copied_for_calls(&self, id: DeclId) -> bool {
        let decl = &self.attrs.decls[id];
        decl.body.is_some()
            && decl.has(Flags::ALWAYS_INLINE)
            && self.is_inline_only(decl)
            && self.frame.decl != Some(id)
    }

    pub(super) fn inline_copy(&mut self, id: DeclId, name: String) -> GlobalId {
        let declared = self.declare(id, name, true);
        let copy = self.add_global(Global {
            linkage: ir::Linkage::Internal,
            visibility: ir::Visibility::Default,
            library: None,
            ..declared
        });
        self.pending.push((id, copy));
        copy
    }

    fn declare(&mut self, id: DeclId, name: String, is_defined: bool) -> Global {
        let decl = &self.attrs.decls[id];
        let section = decl.properties.get(|details| &details.section).cloned();
        let is_common = decl.definition == Definition::Tentative
            && (self.attrs.dialect.common || decl.has(Flags::COMMON))
            && !decl.has(Flags::NOCOMMON);
        let is_duplicable = is_defined && decl.linkage == Linkage::External && decl.has(Flags::SELECTANY);
        let linkage = match decl.linkage {
            _ if decl.has(Flags::WEAK | Flags::WEAKREF) || is_duplicable => ir::Linkage::Weak,
            Linkage::None | Linkage::Internal if is_defined => ir::Linkage::Internal,
            _ if is_defined && self.is_inline_only(decl) => ir::Linkage::InlineOnly,
            _ if is_common && section.is_none() && !decl.facts.contains(Facts::THREAD_LOCAL) => ir::Linkage::Common,
            _ => ir::Linkage::External,
        };
        let by_default = (is_defined && linkage != ir::Linkage::InlineOnly).then_some(self.options.visibility);
        let visibility = match decl
            .properties
            .get(|details| &details.visibility)
            .copied()
            .or(by_default)
            .filter(|_| linkage != ir::Linkage::Internal)
        {
            Some(Visibility::Hidden) => ir::Visibility::Hidden,
            Some(Visibility::Protected) => ir::Visibility::Protected,
            _ => ir::Visibility::Default,
        };
        let (kind, align) = match decl.kind {
            DeclKind::Function => (GlobalKind::Function(Box::new(self.routine(id))), decl.properties.align()),
            _ => (
                GlobalKind::Variable(self.variable(decl, linkage)),
                Some(self.variable_align(decl, is_defined && section.is_none())),
            ),
        };
        // The optimizer takes a function that is `used` to have callers that it cannot see.
        let is_kept_whole = decl.has(Flags::NO_CLONE) && decl.facts.contains(Facts::REFERENCED);
        let is_used = self.must_be_emitted(decl) || (is_kept_whole && linkage == ir::Linkage::Internal);
        let is_retained = decl.has(Flags::RETAIN);
        let library = match (linkage, is_defined) {
            (ir::Linkage::Internal, _) => None,
            (ir::Linkage::InlineOnly, _) | (_, false) => decl.has(Flags::DLLIMPORT).then_some(ir::LibraryRole::Import),
            _ => decl.has(Flags::DLLEXPORT).then_some(ir::LibraryRole::Export),
        };
        let visibility = if library.is_some() { ir::Visibility::Default } else { visibility };
        let loc = decl.loc;
        Global { name, loc, kind, linkage, visibility, section, align, is_used, is_retained, library, is_duplicable }
    }

    fn variable(&self, decl: &Decl, linkage: ir::Linkage) -> Variable {
        let size = decl
            .initializer
            .map_or(self.types.size_of(decl.ty), |initializer| self.attrs.initializers[initializer].size);
        let is_constant =
            decl.ty.is(Qualifiers::CONST) && !decl.ty.is(Qualifiers::ATOMIC) && linkage != ir::Linkage::Common;
        let tls_model = decl
            .facts
            .contains(Facts::THREAD_LOCAL)
            .then(|| decl.properties.get(|details| &details.tls_model).cloned().unwrap_or_default());
        let ty = self.stored_type(decl.ty).filter(|ty| !ty.is_vector() && self.types.is_complete(decl.ty));
        Variable { size, ty, contents: None, is_constant, is_mergeable: false, is_unsanitized: false, tls_model }
    }

    /// The ABI aligns large arrays further, where the compiler places them.
    pub(super) fn variable_align(&self, decl: &Decl, is_placed_here: bool) -> u64 {
        let large = self.attrs.target.large_array_align;
        let is_large_array = is_placed_here
            && self.types.is_array(decl.ty)
            && (self.types.size_of(decl.ty) >= large || self.types.has_variable_size(decl.ty));
        let own = if is_placed_here { self.types.preferred_align_of(decl.ty) } else { self.types.align_of(decl.ty) };
        decl.properties.align().unwrap_or_else(|| own.max(if is_large_array { large } else { 1 }))
    }

    fn routine(&mut self, id: DeclId) -> Routine {
        let decl = &self.attrs.decls[id];
        let convention = self.convention_of_function(decl);
        let mut traits =
            TRAITS.iter().filter(|(flag, _)| decl.has(*flag)).map(|(_, traits)| *traits).collect::<Traits>();
        traits.set(Traits::INLINE_HINT, decl.facts.contains(Facts::INLINE));
        let is_pure_math = || {
            library::find(self.name(decl.name).trim_start_matches("__builtin_"))
                .is_some_and(|function| function.only_sets_errno())
        };
        if !self.may_read_errno && decl.facts.contains(Facts::LIBRARY) && is_pure_math() {
            traits |= Traits::READS_NOTHING;
        }
        if self.types.signature_of(decl.ty).is_some_and(|signature| signature.noreturn) {
            traits |= Traits::NORETURN;
        }
        // A call may pass it an aggregate in memory, which its own signature does not show.
        let takes_any_arguments = self.types.signature_of(decl.ty).is_some_and(|it| it.variadic || !it.prototyped);
        if takes_any_arguments && traits.contains(Traits::READS_NOTHING) {
            traits = (traits - Traits::READS_NOTHING) | Traits::WRITES_NOTHING;
        }
        if self.uses_float_environment {
            traits -= Traits::READS_NOTHING | Traits::WRITES_NOTHING;
            traits.set(Traits::USES_FLOAT_ENVIRONMENT, decl.body.is_none() && self.is_math_function(decl));
        }
        let mut routine = Routine::new(convention.signature, traits);
        let parameters = decl.body.map_or(&[][..], |body| &self.attrs.bodies[body as usize].parameters);
        let nonnull = decl.properties.get(|details| &details.nonnull).copied().unwrap_or(0);
        let is_pointer = |at: usize| self.module.signatures[convention.signature].parameters[at].0 == ir::Ty::POINTER;
        for index in 0..convention.arguments.len().min(64) as u32 {
            let Some(at) = convention.direct_parameter(index as usize).filter(|&at| at < 64 && is_pointer(at)) else {
                continue;
            };
            routine.nonnull |= (nonnull >> index & 1) << at;
            routine.restricted |= u64::from(
                parameters
                    .get(index as usize)
                    .is_some_and(|(parameter, _)| self.attrs.decls[*parameter].ty.is(Qualifiers::RESTRICT)),
            ) << at;
        }
        routine.allocates = self.size_parameters(&decl.properties, &convention);
        routine.target = decl.properties.get(|details| &details.target).cloned();
        routine.machine_attributes = decl.properties.get(|details| &details.machine).cloned().unwrap_or_default();
        super::own_options::describe_routine(decl, &mut routine);
        self.ask_for_hooks(decl, &mut routine);
        let is_unknown = decl.body.is_none() && self.types.signature_of(decl.ty).is_some_and(|found| !found.prototyped);
        if is_unknown && self.attrs.target.arch == Arch::Wasm32 {
            routine.machine_attributes.push(("no-prototype", String::new()));
        }
        let complaint = || {
            (
                decl.properties.get(|details| &details.message).cloned().unwrap_or_default(),
                decl.has(Flags::CALL_IS_ERROR),
            )
        };
        routine.call_complaint = decl.has(Flags::CALL_IS_ERROR | Flags::CALL_IS_WARNING).then(complaint);
        (routine.constructor, routine.destructor) = (
            decl.properties.get(|details| &details.constructor).copied(),
            decl.properties.get(|details| &details.destructor).copied(),
        );
        routine
    }

    /// Gives a function its lowered body, unless that would make it call itself in place of the real definition.
    pub(super) fn install_body(&mut self, id: GlobalId, body: ir::Function, traits: Traits) {
        let global = &mut self.module.globals[id];
        let mut mentions_itself = false;
        if global.linkage == ir::Linkage::InlineOnly {
            body.all_insts()
                .for_each(|inst| inst.op.for_each_operand(|operand| mentions_itself |= operand == Value::Global(id)));
        }
        if let (GlobalKind::Function(routine), false) = (&mut global.kind, mentions_itself) {
            (routine.body, routine.traits) = (Some(body), routine.traits | traits);
        }
    }
}
