//! Resolves symbols as GNU ld does, and notes where lld would choose another definition.
//!
//! GNU ld takes from an archive only what is undefined when it gets there, and forgets an `--as-needed` library that is
//! not needed by then. lld remembers both, and takes a symbol from the first file that ever offered it:
//!
//! ```text
//! main.o mock.a core.a real.a     what only core.a calls comes from real.a, but under lld from mock.a
//! ```

use object::read::archive::{ArchiveFile, ArchiveOffset};
use rustc_hash::{FxHashMap, FxHashSet};

use super::elf::{Elf, GCC_BYTECODE_MARK, Kind, Symbol};
use super::files::{Files, Input, is_bitcode};
use super::objects::Context;
use super::{Difference, Findings, text};

/// A file, or a member of an archive.
#[derive(Clone, Copy)]
struct Source<'a> {
    input: &'a Input,
    /// Its offset.
    member: Option<u64>,
}

impl Source<'_> {
    fn identity(&self) -> ((u64, u64), Option<u64>) {
        (self.input.identity, self.member)
    }

    fn name(&self) -> String {
        let path = self.input.path.display();
        match self.member.and_then(|offset| self.input.archive()?.member(ArchiveOffset(offset)).ok()) {
            Some(member) => format!("{path}({})", text(member.name())),
            None => path.to_string(),
        }
    }
}

/// Of two definitions, the stronger wins, and else the first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    #[default]
    Undefined,
    Shared,
    Weak,
    Common,
    Strong,
}

#[derive(Default)]
pub struct Entry<'a> {
    strength: Strength,
    definer: Option<Source<'a>>,
    /// The first of the user's files that GNU ld passed by, though it has a definition.
    offer: Option<Source<'a>>,
    /// A reference has come after that offer, and before any definition.
    is_offer_taken: bool,
    /// By a reference that is not weak.
    is_used_by_object: bool,
    is_used_by_library: bool,
    pub is_weakly_used: bool,
    /// A shared library of the link defines it or refers to it, so lld exports it too.
    pub is_known_to_library: bool,
    /// The first library that defines it gives it an initial value.
    is_shared_data: bool,
}

impl Entry<'_> {
    pub fn is_defined(&self) -> bool {
        self.strength > Strength::Undefined
    }

    pub fn is_defined_by_object(&self) -> bool {
        self.strength > Strength::Shared
    }

    fn is_unclaimed(&self) -> bool {
        !self.is_defined() && !self.is_wanted()
    }

    fn is_wanted(&self) -> bool {
        !self.is_defined() && (self.is_used_by_object || self.is_used_by_library)
    }
}

pub struct Resolution<'a> {
    context: Context<'a>,
    wrapped: &'a [&'a [u8]],
    /// The symbols that references to those are redirected to, in the same order.
    wrappers: &'a [Vec<u8>],
    pub symbols: FxHashMap<&'a [u8], Entry<'a>>,
    loaded: FxHashSet<((u64, u64), Option<u64>)>,
    /// A member has been loaded on a later pass, which lld would have put before some of those loaded meanwhile.
    has_gone_back: bool,
    has_member_constructors: bool,
    /// The shared libraries that GNU ld keeps.
    pub libraries: Vec<(&'a Input, Elf<'a>)>,
    /// Of those, each that only another library needs, with the symbols that it defines.
    supporting: Vec<(&'a Input, Vec<&'a [u8]>)>,
}

impl<'a> Resolution<'a> {
    pub fn new(context: Context<'a>, wrapped: &'a [&'a [u8]], wrappers: &'a [Vec<u8>]) -> Resolution<'a> {
        Resolution {
            context,
            wrapped,
            wrappers,
            symbols: FxHashMap::default(),
            loaded: FxHashSet::default(),
            has_gone_back: false,
            has_member_constructors: false,
            libraries: Vec::new(),
            supporting: Vec::new(),
        }
    }

    /// For `-u` and its kin.
    pub fn require(&mut self, name: &'a [u8]) {
        self.symbols.entry(name).or_default().is_used_by_object = true;
    }

    pub fn run(&mut self, files: &'a Files, findings: &mut Findings) {
        for (index, input) in files.inputs.iter().enumerate() {
            self.add(input, findings);
            for group in files.groups.iter().filter(|group| group.end == index + 1) {
                self.until_settled(|this| files.inputs[group.clone()].iter().for_each(|it| this.add(it, findings)));
            }
        }
        self.compare_definitions(findings);
        self.compare_libraries(findings);
        self.compare_wrapped(findings);
        if findings.has_bitcode {
            files.inputs.iter().filter(|input| input.is_given).for_each(|input| self.add_candidates(input, findings));
        }
    }

    /// Whether GNU ld leaves undefined a symbol that lld takes from an earlier file.
    pub fn needs_looking_back(&self) -> bool {
        self.symbols.values().any(|entry| entry.is_offer_taken && entry.is_used_by_object && !entry.is_defined())
    }

    /// Repeats `pass` while it loads something.
    fn until_settled(&mut self, mut pass: impl FnMut(&mut Self)) {
        loop {
            let before = self.loaded.len();
            pass(self);
            if self.loaded.len() == before {
                return;
            }
        }
    }

    fn add(&mut self, input: &'a Input, findings: &mut Findings) {
        match input.archive() {
            Some(archive) => self.add_archive(input, &archive, findings),
            None => self.load(Source { input, member: None }, &input.bytes, findings),
        }
    }

    fn add_archive(&mut self, input: &'a Input, archive: &ArchiveFile<'a>, findings: &mut Findings) {
        if input.mode.whole_archive {
            return members(input).for_each(|(source, bytes)| self.load(source, bytes, findings));
        }
        let index: Vec<_> = archive.symbols().into_iter().flatten().flatten().map_while(Result::ok).collect();
        if index.iter().any(|symbol| symbol.name() == GCC_BYTECODE_MARK) {
            findings.suspected_gcc_bytecode.get_or_insert_with(|| input.path.display().to_string());
        }
        self.until_settled(|this| {
            for symbol in &index {
                let source = Source { input, member: Some(symbol.offset().0) };
                if let Some(entry) = this.symbols.get(symbol.name()).filter(|entry| entry.is_wanted()) {
                    this.has_gone_back |= entry.is_offer_taken;
                    let contents = archive.member(symbol.offset()).ok().and_then(|member| input.contents_of(&member));
                    this.load(source, contents.unwrap_or_default(), findings);
                } else {
                    this.offer(symbol.name(), source);
                }
            }
        });
    }

    fn add_candidates(&self, input: &'a Input, findings: &mut Findings) {
        for (source, bytes) in members(input) {
            if is_bitcode(bytes) {
                self.context.examine_bitcode(bytes, || source.name(), findings);
            } else if let Some(object) = Elf::read(bytes, &[]) {
                self.context.examine_candidate(&object, || source.name(), findings);
            }
        }
    }

    fn offer(&mut self, name: &'a [u8], source: Source<'a>) {
        if source.input.is_given {
            self.symbols.entry(name).or_default().offer.get_or_insert(source);
        }
    }

    fn load(&mut self, source: Source<'a>, bytes: &'a [u8], findings: &mut Findings) {
        if self.loaded.contains(&source.identity()) {
            return;
        }
        match Elf::read(bytes, self.wrapped) {
            Some(library) if library.is_shared => return self.load_library(source, library),
            Some(object) => self.load_object(source, &object, findings),
            None if is_bitcode(bytes) => self.context.examine_bitcode(bytes, || source.name(), findings),
            None => {}
        }
        self.loaded.insert(source.identity());
    }

    fn load_object(&mut self, source: Source<'a>, object: &Elf<'a>, findings: &mut Findings) {
        object.symbols.iter().for_each(|symbol| self.add_object_symbol(symbol, source));
        if let Some(symbol) = object.own_wrapped.map(text) {
            let cause = format!("lld also wraps the uses of '{symbol}' in '{}', which defines it", source.name());
            findings.note(Difference::Meaning(cause));
        }
        if !source.input.is_given {
            return;
        }
        self.context.examine(object, || source.name(), findings);
        if object.has_constructors && source.member.is_some() {
            if self.has_member_constructors && self.has_gone_back {
                findings.note(Difference::Form(format!("lld may run the constructors of '{}' sooner", source.name())));
            }
            self.has_member_constructors = true;
        }
    }

    fn add_object_symbol(&mut self, symbol: &Symbol<'a>, source: Source<'a>) {
        let strength = match symbol.kind {
            Kind::Undefined => return self.add_reference(symbol),
            Kind::Common => Strength::Common,
            _ if symbol.is_weak => Strength::Weak,
            _ => Strength::Strong,
        };
        let entry = self.symbols.entry(symbol.name).or_default();
        if strength > entry.strength {
            entry.strength = strength;
            entry.definer = Some(source);
        }
    }

    fn add_reference(&mut self, symbol: &Symbol<'a>) {
        let real = symbol.name.strip_prefix(b"__real_").filter(|name| self.wrapped.contains(name));
        let wrapper = self.wrapped.iter().position(|&name| name == symbol.name).map(|at| &*self.wrappers[at]);
        let entry = self.symbols.entry(real.or(wrapper).unwrap_or(symbol.name)).or_default();
        if symbol.is_weak {
            entry.is_weakly_used = true;
        } else {
            entry.is_offer_taken |= entry.offer.is_some() && entry.is_unclaimed();
            entry.is_used_by_object = true;
        }
    }

    fn load_library(&mut self, source: Source<'a>, library: Elf<'a>) {
        let definitions = || library.symbols.iter().filter(|symbol| symbol.kind != Kind::Undefined);
        if source.input.mode.as_needed {
            let entries = definitions().filter_map(|symbol| self.symbols.get(symbol.name));
            let wanted: Vec<_> = entries.filter(|entry| entry.is_wanted()).collect();
            let name = soname(source.input, &library);
            let is_needed_by_library = self.libraries.iter().any(|(_, earlier)| earlier.needed.contains(&name));
            if !wanted.iter().any(|entry| entry.is_used_by_object) {
                if wanted.is_empty() || is_needed_by_library {
                    return definitions().for_each(|symbol| self.offer(symbol.name, source));
                }
                self.supporting.push((source.input, definitions().map(|symbol| symbol.name).collect()));
            }
        }
        for symbol in &library.symbols {
            let entry = self.symbols.entry(symbol.name).or_default();
            entry.is_known_to_library = true;
            if symbol.kind == Kind::Undefined {
                let is_offered_by_archive = entry.offer.is_some_and(|offer| offer.member.is_some());
                entry.is_offer_taken |= is_offered_by_archive && !symbol.is_weak && entry.is_unclaimed();
                entry.is_used_by_library |= !symbol.is_weak;
                continue;
            }
            entry.is_shared_data |= symbol.kind == Kind::Data && !symbol.is_weak;
            if !entry.is_defined() {
                entry.strength = Strength::Shared;
                entry.definer = Some(source);
            }
        }
        self.loaded.insert(source.identity());
        self.libraries.push((source.input, library));
    }

    fn compare_definitions(&self, findings: &mut Findings) {
        let cause = |name: &[u8], entry: &Entry| {
            let definer = entry.definer?;
            if entry.strength == Strength::Common && entry.is_shared_data {
                return Some(format!("lld gives the common symbol '{}' no value from its library", text(name)));
            }
            let offer = entry.offer.filter(|offer| entry.is_offer_taken && offer.identity() != definer.identity())?;
            let is_overridden_under_both =
                self.loaded.contains(&offer.identity()) && definer.member.is_none() && entry.is_defined_by_object();
            let cause = || format!("lld takes '{}' from '{}', not from '{}'", text(name), offer.name(), definer.name());
            (!is_overridden_under_both).then(cause)
        };
        if let Some(cause) = self.symbols.iter().filter_map(|(name, entry)| cause(name, entry)).min() {
            findings.note(Difference::Meaning(cause));
        }
    }

    /// lld takes a wrapped symbol and its wrapper from an archive even if the link has no use for one of them.
    fn compare_wrapped(&self, findings: &mut Findings) {
        for name in self.wrapped.iter().copied().chain(self.wrappers.iter().map(Vec::as_slice)) {
            let offer = self.symbols.get(name).and_then(|entry| entry.offer);
            if let Some(unused) =
                offer.filter(|offer| offer.member.is_some() && !self.loaded.contains(&offer.identity()))
            {
                findings.note(Difference::Form(format!("lld would link '{}' for '--wrap' alone", unused.name())));
            }
        }
    }

    /// lld keeps an `--as-needed` library only for an object's sake.
    fn compare_libraries(&self, findings: &mut Findings) {
        for (input, names) in &self.supporting {
            let mut entries = names.iter().filter_map(|name| self.symbols.get(name));
            if !entries.any(|entry| entry.is_used_by_object && entry.strength == Strength::Shared) {
                let cause = format!("lld drops '{}', though another library uses it", input.path.display());
                findings.note(Difference::Meaning(cause));
            }
        }
    }
}

/// Each member of an archive, with its contents.
fn members(input: &Input) -> impl Iterator<Item = (Source<'_>, &[u8])> {
    let members = input.archive().into_iter().flat_map(|archive| archive.members().map_while(Result::ok));
    members.filter_map(move |member| {
        // The index knows a member by the offset of its header.
        let offset = std::ptr::from_ref(member.header()?).addr() - input.bytes.as_ptr().addr();
        Some((Source { input, member: Some(offset as u64) }, input.contents_of(&member)?))
    })
}

/// The name by which `DT_NEEDED` knows a library.
pub fn soname<'a>(input: &'a Input, library: &Elf<'a>) -> &'a [u8] {
    library.soname.unwrap_or_else(|| input.path.file_name().unwrap_or_default().as_encoded_bytes())
}
