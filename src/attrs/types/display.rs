//! Types, written as C writes them.

use std::cell::Cell;

use super::{FloatKind, Length, Qualifiers, Type, TypeKind, Types};
use crate::source::{Names, Symbol};

/// Derivations past this depth are shown as an ellipsis.
const MOST_SHOWN: u32 = 24;
/// So are parameters past this many, counting those of parameters.
const MOST_SHOWN_PARAMETERS: usize = 256;

struct Spelling<'n> {
    names: &'n Names,
    typedefs: bool,
    parameters_shown: Cell<usize>,
}

fn qualifier_words(qualifiers: Qualifiers) -> String {
    let words = [
        (Qualifiers::CONST, "const "),
        (Qualifiers::VOLATILE, "volatile "),
        (Qualifiers::RESTRICT, "restrict "),
        (Qualifiers::ATOMIC, "_Atomic "),
    ];
    words.into_iter().filter(|(qualifier, _)| qualifiers.contains(*qualifier)).map(|(_, word)| word).collect()
}

impl Types<'_> {
    /// For a message: `'size_t' (aka 'unsigned long')`.
    pub fn quoted(&self, ty: Type, names: &Names) -> String {
        let (written, bare) = (self.spell(ty, names, true), self.spell(ty, names, false));
        if written == bare || bare.contains("(unnamed)") {
            format!("'{written}'")
        } else {
            format!("'{written}' (aka '{bare}')")
        }
    }

    pub fn spell(&self, ty: Type, names: &Names, typedefs: bool) -> String {
        self.around(ty, String::new(), &Spelling { names, typedefs, parameters_shown: Cell::new(0) }, MOST_SHOWN)
    }

    pub fn declaration(&self, ty: Type, name: &str, names: &Names) -> String {
        self.around(ty, name.into(), &Spelling { names, typedefs: true, parameters_shown: Cell::new(0) }, MOST_SHOWN)
    }

    /// The declaration of `declarator` as having type `ty`.
    fn around(&self, ty: Type, declarator: String, spelling: &Spelling, room: u32) -> String {
        let Spelling { names, typedefs, ref parameters_shown } = *spelling;
        let outward = |ty, declarator| self.around(ty, declarator, spelling, room - 1);
        let inner = |ty| self.around(ty, String::new(), spelling, room / 3);
        let grouped = || if declarator.starts_with('*') { format!("({declarator})") } else { declarator.clone() };
        let tagged = |keyword: &str, tag: Option<Symbol>| {
            format!("{keyword} {}", tag.map_or("(unnamed)".into(), |tag| names.text(tag)))
        };
        let mut qualifiers = ty.qualifiers();
        let base = match (self.sugar(ty).alias.filter(|_| typedefs), self.kind(ty)) {
            (Some((name, named)), _) => {
                qualifiers -= named.qualifiers();
                names.text(name).into_owned()
            }
            _ if room == 0 => "…".into(),
            (_, TypeKind::Pointer(pointee)) => {
                return outward(pointee, format!("*{}{declarator}", qualifier_words(qualifiers)).trim_end().into());
            }
            (_, TypeKind::Array(element, Length::Known(length))) => {
                return outward(element, format!("{}[{length}]", grouped()));
            }
            (_, TypeKind::Array(element, Length::Unknown)) => return outward(element, grouped() + "[]"),
            (_, TypeKind::Array(element, _)) => return outward(element, grouped() + "[*]"),
            (_, TypeKind::Function(id)) => {
                let signature = &self.signatures[id];
                let mut list = Vec::new();
                for &parameter in signature.parameters.iter().filter(|_| signature.prototyped) {
                    if parameters_shown.replace(parameters_shown.get() + 1) >= MOST_SHOWN_PARAMETERS {
                        list.push("…".into());
                        break;
                    }
                    list.push(inner(parameter));
                }
                list.extend(signature.variadic.then(|| "...".into()));
                list.extend((signature.prototyped && list.is_empty()).then(|| "void".into()));
                return outward(signature.result, format!("{}({})", grouped(), list.join(", ")));
            }
            (_, TypeKind::Error) => "<error>".into(),
            (_, TypeKind::Void) => "void".into(),
            (_, TypeKind::Bool) => "_Bool".into(),
            (_, TypeKind::NullPointer) => "nullptr_t".into(),
            (_, TypeKind::Int(kind)) => kind.name().into(),
            (_, TypeKind::BitInt { width, signed }) => {
                format!("{}_BitInt({width})", if signed { "" } else { "unsigned " })
            }
            (_, TypeKind::Float(kind)) => kind.name().into(),
            (_, TypeKind::Complex(part)) => format!("_Complex {}", inner(part)),
            (_, TypeKind::Vector { element, .. }) => {
                format!("{} __attribute__((vector_size({})))", inner(element), self.size_of(ty))
            }
            (_, TypeKind::Record(id)) => {
                tagged(if self.records[id].is_union { "union" } else { "struct" }, self.records[id].tag)
            }
            (_, TypeKind::Enum(id)) => tagged("enum", self.enums[id].tag),
        };
        let gap = if declarator.is_empty() || declarator.starts_with('[') { "" } else { " " };
        format!("{}{base}{gap}{declarator}", qualifier_words(qualifiers))
    }
}

impl FloatKind {
    pub fn name(self) -> &'static str {
        ["__bf16", "_Float16", "float", "double", "long double", "__float128"][self as usize]
    }
}
