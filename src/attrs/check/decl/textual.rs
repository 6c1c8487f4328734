//! The attributes that take only text, whether they are written or a pragma implies them.

use super::Site;
use super::attributes::malformed;
use crate::attrs::check::Checker;
use crate::attrs::decls::ScopeKind;
use crate::attrs::optimize::OwnOptions;
use crate::attrs::properties::{self, Flags, Properties, Rule};
use crate::diagnostics::messages as msg;
use crate::dialect::hardening::ZEROED_REGISTERS;
use crate::sanitizers;
use crate::source::Loc;
use crate::syntax::ast::Storage;
use crate::syntax::{Implied, ImpliedId, Origin, SectionKind, Subjects, Visibility};
use crate::target::{OPTIONAL_FEATURE, Os};

/// The items of arguments that may each be a list.
fn items(arguments: &[String]) -> impl Iterator<Item = &str> {
    arguments.iter().flat_map(|list| list.split(',')).map(str::trim).filter(|item| !item.is_empty())
}

fn is_mach_o_section(name: &str) -> bool {
    name.split(',').take(2).filter(|part| (1..=16).contains(&part.trim().len())).count() == 2
}

/// Whether it is `name@version`, as the assembler reads that.
fn is_versioned_name(text: &str) -> bool {
    let is_word = |word: &str| word.chars().all(|letter| letter.is_alphanumeric() || "_.$".contains(letter));
    let Some((name, version)) = text.split_once('@') else { return false };
    !name.is_empty() && is_word(name) && is_word(version.trim_start_matches('@'))
}

impl Checker<'_, '_> {
    /// Gives `None` if the arguments do not fit.
    pub(super) fn read_textual(
        &self,
        rule: Rule,
        texts: &[String],
        loc: Loc,
        properties: &mut Properties,
    ) -> Option<()> {
        match (rule, texts) {
            (Rule::Section, [name]) => {
                if self.target.os == Os::MacOs && !is_mach_o_section(name) {
                    self.report(loc, msg::malformed_mach_o_section());
                }
                properties.set().section = Some(name.clone());
            }
            (Rule::Visibility, [name]) => properties.set().visibility = Some(Visibility::named(name)?),
            (Rule::Target, [_, ..]) => properties.set().target = Some(texts.join(",")),
            (Rule::Version, [_, ..]) if texts.iter().all(|name| is_versioned_name(name)) => {
                properties.set().versions.get_or_insert_default().extend_from_slice(texts)
            }
            (Rule::NoSanitize(name), []) => {
                properties.set().unchecked.get_or_insert_default().push(name.into());
            }
            (Rule::NoSanitize(_), _) => {
                let (known, unknown): (Vec<_>, Vec<_>) = items(texts).partition(|name| sanitizers::is_known(name));
                unknown.into_iter().for_each(|name| self.report(loc, msg::unknown_sanitizer(name)));
                properties.set().unchecked.get_or_insert_default().extend(known.into_iter().map(String::from))
            }
            (Rule::NoBuiltin, _) if texts.is_empty() || texts.iter().any(|name| name == "*") => {
                properties.flags |= Flags::NO_BUILTIN
            }
            (Rule::NoBuiltin, _) => properties.set().no_builtins.get_or_insert_default().extend_from_slice(texts),
            (Rule::NoHooks, []) => *properties.set().options.get_or_insert_default() |= OwnOptions::NO_HOOKS,
            (Rule::ZeroRegisters, [registers]) if ZEROED_REGISTERS.contains(&registers.as_str()) => {
                properties.set().machine.get_or_insert_default().push(("zero-call-used-regs", registers.clone()))
            }
            (Rule::Optimize, _) => {
                let options = properties.set().options.get_or_insert_default();
                for option in items(texts).filter(|option| !options.apply(option)) {
                    self.report(loc, msg::option_not_for_function(option));
                }
            }
            (Rule::ByteOrder, [order]) if matches!(order.as_str(), "big-endian" | "little-endian") => {
                let is_native = (order == "big-endian") == self.target.big_endian;
                properties.flags |= if is_native { Flags::NOT_REVERSED } else { Flags::REVERSED };
            }
            _ => return None,
        }
        Some(())
    }

    /// The kind of subject that a declaration is to a pragma.
    pub(super) fn subject(&self, site: Site, storage: Option<Storage>, is_function: bool) -> Subjects {
        match (site, storage) {
            (Site::FunctionDefinition, _) => Subjects::FUNCTION_BODIES,
            (Site::Member, _) => Subjects::MEMBERS,
            (Site::Parameter | Site::TypeName, _) | (_, Some(Storage::Typedef)) => Subjects::empty(),
            _ if is_function => Subjects::PROTOTYPES,
            (_, Some(Storage::Static | Storage::Extern)) => Subjects::STATIC_VARIABLES,
            _ if self.scope_kind() == ScopeKind::File => Subjects::STATIC_VARIABLES,
            _ => Subjects::AUTOMATIC_VARIABLES,
        }
    }

    /// Adds what pragmas imply to what a declaration says, which prevails.
    pub(super) fn imply(&self, id: ImpliedId, subject: Subjects, loc: Loc, written: &mut Properties) {
        let mut all = Properties::default();
        for implied in self.ast.implied[id].iter().filter(|implied| implied.subjects.intersects(subject)) {
            match implied.origin {
                Origin::Section(SectionKind::Text) => all.set().section = Some(implied.arguments[0].clone()),
                Origin::Section(kind) => {
                    all.set().default_sections.get_or_insert_default().push((kind, implied.arguments[0].clone()))
                }
                Origin::NoOptimization if written.flags.intersects(Flags::ALWAYS_INLINE | Flags::MINSIZE) => {}
                Origin::Options if implied.name == "target" => {
                    let optional = items(&implied.arguments).map(|feature| format!("{OPTIONAL_FEATURE}{feature}"));
                    // A library's intrinsics must not come to need more than they say.
                    let own = written.get(|details| &details.target).cloned();
                    if own.is_none() || !self.sources.is_system(self.sources.file_loc(loc)) {
                        written.set().target = Some(optional.chain(own).collect::<Vec<_>>().join(","));
                    }
                }
                _ => self.read_implied(implied, &mut all),
            }
        }
        all.merge(written);
        *written = all;
    }

    pub(super) fn read_implied(&self, implied: &Implied, properties: &mut Properties) {
        let Implied { name, loc, arguments, .. } = implied;
        let message = match properties::rule(name, self.target) {
            None => msg::unknown_attribute(name),
            Some(Rule::Hint | Rule::Unclaimed) => return,
            Some(Rule::Flag(flags) | Rule::Message(flags)) if arguments.is_empty() => return properties.flags |= flags,
            Some(rule) if rule.is_textual() => match self.read_textual(rule, arguments, *loc, properties) {
                Some(()) => return,
                None => malformed(rule, name),
            },
            Some(_) => msg::unsupported(format_args!("the attribute '{name}' in a pragma")),
        };
        self.report(*loc, message);
    }
}
