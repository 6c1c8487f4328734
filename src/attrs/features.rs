//! Answers `__has_builtin` and its kin from the tables that implement what they ask about.

use super::builtins::{self, Builtin};
use super::properties::{self, Rule};
use super::{library, vector_builtins};
use crate::dialect::Dialect;
use crate::preprocess::Query;
use crate::syntax::is_keyword;
use crate::target::Target;

const C11_FEATURES: &[&str] =
    &["c_alignas", "c_alignof", "c_atomic", "c_generic_selections", "c_static_assert", "c_thread_local"];
const FEATURES: &[&str] = &[
    "attribute_deprecated_with_message",
    "attribute_unavailable_with_message",
    "attribute_ext_vector_type",
    "attribute_analyzer_noreturn",
    "attribute_unused_on_fields",
    "enumerator_attributes",
    "nullability",
    "tls",
];
const EXTENSIONS: &[&str] = &[
    "gnu_asm",
    "gnu_asm_goto_with_outputs",
    "gnu_asm_goto_with_outputs_full",
    "c_attributes",
    "c_countof",
    "c_fixed_enum",
    "cxx_binary_literals",
    "cxx_fixed_enum",
    "generic_selection_with_controlling_type",
];

pub fn answer(query: Query, operand: &str, dialect: &Dialect, target: &Target) -> u32 {
    let bare =
        |name: &'_ str| name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name).to_owned();
    let works = |rule| !matches!(rule, Rule::Refused | Rule::Unclaimed);
    let is_attribute = |name: &str| properties::rule(&bare(name), target).is_some_and(works);
    let is_feature = || FEATURES.contains(&&*bare(operand)) || dialect.features.contains(&&*bare(operand));
    let holds = match query {
        Query::Builtin => {
            let in_library = library::find(operand.strip_prefix("__builtin_").unwrap_or(operand)).is_some();
            let in_library =
                in_library && (operand.starts_with("__builtin_") || dialect.knows_library_function(operand));
            in_library
                || operand == "__builtin_offsetof"
                || builtins::find_on(operand, target).is_some_and(|found| found.builtin.exists_on(target))
                || vector_builtins::find(operand, dialect).is_some()
        }
        Query::ConstantBuiltin => builtins::find(operand)
            .is_some_and(|found| matches!(found.builtin, Builtin::Bits(_) | Builtin::Infinity | Builtin::Nan { .. })),
        Query::Attribute => is_attribute(operand) && !matches!(operand, "nodiscard" | "maybe_unused"),
        Query::StandardAttribute => match operand.split_once("::") {
            Some((scope, name)) => matches!(&*bare(scope), "gnu" | "clang" | "_Clang") && is_attribute(name),
            None => return properties::standard_version(&bare(operand)).unwrap_or(0),
        },
        Query::Feature => is_feature() || (dialect.c11() && C11_FEATURES.contains(&&*bare(operand))),
        Query::Extension => {
            is_feature() || [C11_FEATURES, EXTENSIONS].iter().any(|list| list.contains(&&*bare(operand)))
        }
        Query::Keyword => is_keyword(operand, dialect),
    };
    holds.into()
}
