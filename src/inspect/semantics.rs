//! What `--emit=attrs` adds to a node of the tree: its scope, declaration, type and constant value.

use super::tree::Node;
use super::{Home, text};
use crate::attrs::constant::{Base, Value};
use crate::attrs::decls::{Decl, DeclKind, Linkage, ScopeId};
use crate::attrs::types::Type;
use crate::attrs::{Attributes, Meaning};
use crate::syntax::ast::{ExprId, ExprKind, StmtKind};
use crate::target::FloatFormat;

/// The scope that a node opens or stands in.
pub(super) fn scope(attributes: &Attributes, node: Node, outer: ScopeId) -> ScopeId {
    let around = |body| attributes.scopes[attributes.scope_of(body)].parent;
    match node {
        // The table lacks the scope that these open around their controlling expression.
        Node::Stmt(stmt)
            if let StmtKind::If(_, body, _) | StmtKind::While(_, body) | StmtKind::DoWhile(body, _) =
                attributes.ast[stmt].kind =>
        {
            around(body)
        }
        // No statement is at file scope, so that answer means that the statement has none of its own.
        Node::Stmt(stmt) => Some(attributes.scope_of(stmt)).filter(|&scope| scope != ScopeId::default()),
        Node::Declared(id) => attributes
            .declared_by(id)
            .map(|decl| &attributes.decls[decl])
            .and_then(|decl| (decl.linkage == Linkage::None).then_some(decl.scope)),
        _ => None,
    }
    .unwrap_or(outer)
}

pub(super) fn describe(attributes: &Attributes, home: Home, node: Node, outer: ScopeId) -> Option<String> {
    match node {
        Node::Expr(expr) => describe_expr(attributes, home, expr),
        Node::Declared(id) => {
            let decl = &attributes.decls[attributes.declared_by(id)?];
            Some(format!(" : {}  ({})", spelled(attributes, decl.ty), kind_of(decl)))
        }
        Node::Stmt(_) => {
            let own = Some(scope(attributes, node, outer)).filter(|&own| own != outer)?;
            Some(format!("  (opens {own} in {})", attributes.scopes[own].parent?))
        }
        _ => None,
    }
}

fn spelled(attributes: &Attributes, ty: Type) -> String {
    attributes.types.quoted(ty, attributes.names)
}

fn kind_of(decl: &Decl) -> String {
    let kind = match decl.kind {
        DeclKind::Typedef => "typedef",
        DeclKind::Enumerator(_) => "enumerator",
        DeclKind::Parameter => "parameter",
        DeclKind::Automatic => "local variable",
        DeclKind::Static if decl.linkage == Linkage::None => "static variable",
        DeclKind::Static => "variable",
        DeclKind::Function => "function",
    };
    match decl.linkage {
        Linkage::None => kind.into(),
        Linkage::Internal => format!("internal {kind}"),
        Linkage::External => format!("external {kind}"),
    }
}

fn describe_expr(attributes: &Attributes, home: Home, expr: ExprId) -> Option<String> {
    let (ty, converted) = (attributes.type_of(expr), attributes.converted_type_of(expr));
    // Some operands, such as an attribute's, are words rather than values.
    if ty.is_error() {
        return None;
    }
    let mut text = format!(" : {}", spelled(attributes, ty));
    text += if attributes.is_lvalue(expr) { " lvalue" } else { "" };
    text.extend(attributes.const_value_of(expr).map(|value| format!(" = {}", value_text(attributes, &value, ty))));
    let bare = |ty: Type| attributes.types.spell(ty.unqualified(), attributes.names, false);
    if !converted.is_error() && bare(converted) != bare(ty) {
        text += &format!(" → {}", spelled(attributes, converted));
    }
    match (attributes.ast[expr].kind, attributes.meaning_of(expr)) {
        (ExprKind::Identifier(_), Meaning::Decl(decl)) => {
            let decl = &attributes.decls[decl];
            let place = if decl.loc.is_known() { format!(" declared at {}", home.place(decl.loc)) } else { "".into() };
            text += &format!("  ({}{place} in {})", kind_of(decl), decl.scope);
        }
        (ExprKind::Member { .. }, Meaning::Field(field)) => {
            let (loc, offset) = (attributes.types.fields[field].loc, attributes.types.placement_of(field).offset);
            text += &format!("  (member declared at {}, offset {offset})", home.place(loc));
        }
        (ExprKind::Generic(..) | ExprKind::Call(..), Meaning::Selected(chosen)) => {
            text += &format!("  (selects {})", home.place(attributes.ast[chosen].span.first));
        }
        _ => {}
    }
    Some(text)
}

fn value_text(attributes: &Attributes, value: &Value, ty: Type) -> String {
    let label = |label| format!("&&{}", attributes.names.text(attributes.labels[label].name));
    match *value {
        Value::Int(value) if matches!(attributes.types.integer(ty), Some((_, false))) => (value as u128).to_string(),
        Value::Int(value) => value.to_string(),
        Value::Float(float) if float.format == FloatFormat::Single => {
            format!("{:?}", f32::from_bits(float.bits as u32))
        }
        Value::Float(float) => {
            let double = float.convert(FloatFormat::Double);
            let about = if double.convert(float.format) == float { "" } else { "about " };
            format!("{about}{:?}", f64::from_bits(double.bits as u64))
        }
        Value::Parts(ref parts) => {
            let parts: Vec<_> = parts.iter().map(|part| value_text(attributes, part, ty)).collect();
            format!("{{{}}}", parts.join(", "))
        }
        Value::Address(base, offset) => {
            let base = match base {
                Base::Decl(decl) => format!("&{}", attributes.names.text(attributes.decls[decl].name)),
                Base::Literal(literal) => attributes.string_of(literal).map_or("&(literal)".into(), |bytes| {
                    format!("\"{}\"", text::shortened(bytes[..bytes.len().min(64)].escape_ascii().to_string(), 40))
                }),
                Base::Label(id) => label(id),
            };
            if offset == 0 { base } else { format!("{base}{offset:+}") }
        }
        Value::LabelDifference(one, other) => format!("{} - {}", label(one), label(other)),
    }
}
