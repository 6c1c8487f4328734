//! `--emit=ast` and `--emit=attrs`: the syntax tree, one node a line.

use super::selection::Selection;
use super::{Home, semantics, text};
use crate::attrs::Attributes;
use crate::attrs::decls::ScopeId;
use crate::dialect::Dialect;
use crate::source::{Loc, Names, Symbol};
use crate::syntax::ast::*;
use crate::syntax::list::List;
use crate::syntax::print::Keywords;

/// Deeper nodes give their depth as a number, so that the text grows only in step with the tree.
const DEEPEST: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Node {
    Declaration(DeclarationId),
    Declared(InitDeclaratorId),
    Declarator(DeclaratorId),
    Specifier(Specifier),
    Enumerator(EnumeratorId),
    Attribute(Attribute),
    TypeName(TypeNameId),
    Stmt(StmtId),
    Expr(ExprId),
    Association(Association),
    Item(ListItem),
    Designator(Designator),
    Operand(AsmOperand),
}

/// A node's line, and its children, each with the part that it plays.
struct Row {
    loc: Loc,
    label: String,
    children: Vec<(&'static str, Node)>,
}

impl Row {
    fn new(loc: Loc, label: impl Into<String>) -> Row {
        Row { loc, label: label.into(), children: Vec::new() }
    }

    fn with<T>(mut self, role: &'static str, node: fn(T) -> Node, items: impl IntoIterator<Item = T>) -> Row {
        self.children.extend(items.into_iter().map(|item| (role, node(item))));
        self
    }

    fn exprs(self, role: &'static str, exprs: impl IntoIterator<Item = ExprId>) -> Row {
        self.with(role, Node::Expr, exprs)
    }

    fn stmts(self, role: &'static str, stmts: impl IntoIterator<Item = StmtId>) -> Row {
        self.with(role, Node::Stmt, stmts)
    }
}

pub struct Tree<'a> {
    ast: &'a Ast,
    names: &'a Names,
    keywords: Keywords,
    home: Home<'a>,
}

impl<'a> Tree<'a> {
    pub fn new(ast: &'a Ast, names: &'a Names, dialect: &Dialect, home: Home<'a>) -> Tree<'a> {
        Tree { ast, names, keywords: Keywords::of(dialect), home }
    }

    /// With `attributes`, each line also tells what the node means.
    pub fn print(&self, selection: &Selection, attributes: Option<&Attributes>) -> String {
        let mut text = String::new();
        // For each ancestor of the current node, whether it has siblings still to come.
        let mut continues = Vec::new();
        let roots = selection.externals.iter().rev();
        let mut pending: Vec<_> = roots.map(|&id| ("", Node::Declaration(id), 0, false, ScopeId::default())).collect();
        while let Some((role, node, depth, has_next, outer_scope)) = pending.pop() {
            continues.truncate(depth);
            continues.push(has_next);
            let row = self.row(node);
            let scope = attributes.map_or(outer_scope, |attributes| semantics::scope(attributes, node, outer_scope));
            text += if depth == 0 && !text.is_empty() { "\n" } else { "" };
            text += &format!("{:<9} ", self.home.place(row.loc));
            text.extend(attributes.map(|_| format!("{:<9} ", scope.to_string())));
            text += &format!("{}{role}{}{}", branches(&continues), if role.is_empty() { "" } else { ": " }, row.label);
            text.extend(attributes.and_then(|it| semantics::describe(it, self.home, node, outer_scope)));
            text.push('\n');
            let children = row.children.into_iter().rev().enumerate();
            pending.extend(children.map(|(later, (role, child))| (role, child, depth + 1, later > 0, scope)));
        }
        text
    }

    fn name(&self, name: Symbol) -> String {
        text::readable(self.names.bytes(name))
    }

    fn listed(&self, identifiers: List<Identifier>) -> String {
        self.ast[identifiers].iter().map(|identifier| self.name(identifier.name)).collect::<Vec<_>>().join(", ")
    }

    fn titled(&self, title: &str, name: Option<Symbol>) -> String {
        name.map_or(title.into(), |name| format!("{title} {}", self.name(name)))
    }

    fn all<T: Copy + 'static>(&self, list: List<T>) -> impl Iterator<Item = T>
    where
        Ast: std::ops::Index<List<T>, Output = [T]>,
    {
        self.ast[list].iter().copied()
    }

    fn row(&self, node: Node) -> Row {
        let ast = self.ast;
        let start = |expr: ExprId| ast[expr].span.first;
        match node {
            Node::Declaration(id) => self.declaration(&ast[id]),
            Node::Declared(id) => {
                let (name, loc) = ast.declared_name(ast[id].declarator);
                self.derivations(Row::new(loc, self.titled("Declarator", name)), ast[id].declarator)
                    .with("", Node::Attribute, self.all(ast[id].attributes))
                    .exprs("symbol", ast[id].asm_label.expand())
                    .exprs("value", ast[id].value.expand())
            }
            Node::Declarator(id) => self.declarator(&ast[id]),
            Node::Specifier(specifier) => self.specifier(specifier),
            Node::Enumerator(id) => Row::new(ast[id].name.loc, self.titled("Enumerator", Some(ast[id].name.name)))
                .with("", Node::Attribute, self.all(ast[id].attributes))
                .exprs("", ast[id].value),
            Node::Attribute(Attribute { scope, name, arguments, .. }) => {
                let scope = scope.map(|scope| self.name(scope) + "::").unwrap_or_default();
                Row::new(name.loc, format!("Attribute {scope}{}", self.name(name.name))).exprs("", self.all(arguments))
            }
            Node::TypeName(id) => {
                self.derivations(self.specified(ast[id].span.first, "Type", ast[id].specifiers), ast[id].declarator)
            }
            Node::Stmt(id) => self.stmt(&ast[id]),
            Node::Expr(id) => self.expr(&ast[id]),
            Node::Association(Association { ty, value, loc }) => {
                let label = if ty.is_some() { "Association" } else { "Association default" };
                Row::new(loc, label).with("", Node::TypeName, ty).exprs("", [value])
            }
            Node::Item(ListItem { designators, value }) => Row::new(start(value), "Designated")
                .with("", Node::Designator, self.all(designators))
                .exprs("value", [value]),
            Node::Designator(Designator::Member(member)) => {
                Row::new(member.loc, self.titled("Field", Some(member.name)))
            }
            Node::Designator(Designator::Index(index)) => Row::new(start(index), "Element").exprs("", [index]),
            Node::Designator(Designator::Range(low, high)) => Row::new(start(low), "Range").exprs("", [low, high]),
            Node::Operand(AsmOperand { name, constraint, value }) => {
                Row::new(start(constraint), self.titled("Operand", name)).exprs("", [constraint, value])
            }
        }
    }

    /// Specifiers that are one word go on the node's own line. The others are its children.
    fn specified(&self, loc: Loc, title: &str, specifiers: List<Specifier>) -> Row {
        let mut row = Row::new(loc, title);
        for specifier in self.all(specifiers) {
            match (specifier.kind, self.keywords.spelling(specifier.kind)) {
                (_, Some(word)) => row.label += &format!(" {word}"),
                (SpecifierKind::TypedefName(name), _) => row.label += &format!(" {}", self.name(name)),
                (SpecifierKind::Attributes(list), _) => row = row.with("", Node::Attribute, self.all(list)),
                _ => row = row.with("", Node::Specifier, [specifier]),
            }
        }
        row
    }

    /// In the order that C is read in: `*a[3]` is an array of pointers.
    fn derivations(&self, row: Row, declarator: DeclaratorId) -> Row {
        let chain: Vec<_> = self.ast.declarator_chain(declarator).collect();
        row.with("", Node::Declarator, chain.into_iter().rev().skip(1))
    }

    fn declaration(&self, declaration: &Declaration) -> Row {
        let loc = declaration.span.first;
        match declaration.kind {
            DeclarationKind::Plain { specifiers, declarators } => {
                self.specified(loc, "Declaration", specifiers).with("", Node::Declared, self.all(declarators))
            }
            DeclarationKind::Function { specifiers, declarator, old_parameters, body } => self
                .specified(loc, "FunctionDefinition", specifiers)
                .with("", Node::Declared, [declarator])
                .with("parameter", Node::Declaration, self.all(old_parameters))
                .stmts("", [body]),
            DeclarationKind::StaticAssert { condition, message } => {
                Row::new(loc, "StaticAssert").exprs("", [condition]).exprs("message", message)
            }
            DeclarationKind::Asm(text) => Row::new(loc, "Asm").exprs("", [text]),
            DeclarationKind::Extension(inner) => Row::new(loc, "Extension").with("", Node::Declaration, [inner]),
            DeclarationKind::Empty => Row::new(loc, "Empty"),
            DeclarationKind::Error => Row::new(loc, "Error"),
        }
    }

    fn declarator(&self, &Declarator { kind, loc }: &Declarator) -> Row {
        match kind {
            DeclaratorKind::Name(_) | DeclaratorKind::Abstract => unreachable!("a name is no derivation"),
            DeclaratorKind::Pointer { qualifiers, .. } => self.specified(loc, "Pointer", qualifiers),
            DeclaratorKind::Array { qualifiers, size, .. } => match size {
                ArraySize::Unknown => self.specified(loc, "Array", qualifiers),
                ArraySize::Star => self.specified(loc, "Array *", qualifiers),
                ArraySize::Given(length) => self.specified(loc, "Array", qualifiers).exprs("length", [length]),
            },
            DeclaratorKind::Function { parameters, variadic, .. } => {
                let label = if variadic { "Function variadic" } else { "Function" };
                Row::new(loc, label).with("parameter", Node::Declaration, self.all(parameters))
            }
            DeclaratorKind::OldFunction { names, .. } => Row::new(loc, format!("Function ({})", self.listed(names))),
            DeclaratorKind::Attributed { attributes, .. } => {
                Row::new(loc, "Attributed").with("", Node::Attribute, self.all(attributes))
            }
        }
    }

    fn specifier(&self, Specifier { kind, loc }: Specifier) -> Row {
        let ast = self.ast;
        match kind {
            SpecifierKind::Alignas(operand) => Row::new(loc, "Alignas").exprs("", [operand]),
            SpecifierKind::BitInt(width) => Row::new(loc, "BitInt").exprs("", [width]),
            SpecifierKind::Atomic(ty) => Row::new(loc, "Atomic").with("", Node::TypeName, [ty]),
            SpecifierKind::Typeof { operand, unqualified } => {
                Row::new(loc, if unqualified { "Typeof unqualified" } else { "Typeof" }).exprs("", [operand])
            }
            SpecifierKind::Record(id) => {
                let RecordSpecifier { kind, attributes, tag, body } = ast[id];
                Row::new(loc, self.titled(&format!("{kind:?}"), tag.map(|tag| tag.name)))
                    .with("", Node::Attribute, self.all(attributes))
                    .with("", Node::Declaration, self.all(body.map(|body| ast[body].members).unwrap_or_default()))
            }
            SpecifierKind::Enum(id) => Row::new(loc, self.titled("Enum", ast[id].tag.map(|tag| tag.name)))
                .with("", Node::Attribute, self.all(ast[id].attributes))
                .with("base", Node::TypeName, ast[id].base)
                .with("", Node::Enumerator, self.all(ast[id].body.unwrap_or_default())),
            _ => unreachable!("the other specifiers are on their parent's line"),
        }
    }

    fn stmt(&self, stmt: &Stmt) -> Row {
        let row = |label: &str| Row::new(stmt.span.first, label);
        match stmt.kind {
            StmtKind::Null => row("Empty"),
            StmtKind::Expr(expr) => row("Expression").exprs("", [expr]),
            StmtKind::Declaration(declaration) => self.declaration(&self.ast[declaration]),
            StmtKind::Block(items) => row("Block").stmts("", self.all(items)),
            StmtKind::If(test, then, otherwise) => {
                row("If").exprs("test", [test]).stmts("then", [then]).stmts("else", otherwise.expand())
            }
            StmtKind::Switch(value, body) => row("Switch").exprs("value", [value]).stmts("body", [body]),
            StmtKind::While(test, body) => row("While").exprs("test", [test]).stmts("body", [body]),
            StmtKind::DoWhile(body, test) => row("Do").stmts("body", [body]).exprs("test", [test]),
            StmtKind::For { init, test, step, body } => row("For")
                .stmts("init", [init])
                .exprs("test", test.expand())
                .exprs("step", step.expand())
                .stmts("body", [body]),
            StmtKind::Goto(label) => row(&self.titled("Goto", Some(label.name))),
            StmtKind::ComputedGoto(address) => row("Goto").exprs("address", [address]),
            StmtKind::Continue => row("Continue"),
            StmtKind::Break => row("Break"),
            StmtKind::Return(value) => row("Return").exprs("", value.expand()),
            StmtKind::Label(name) => row(&self.titled("Label", Some(name))),
            StmtKind::Case(low, high) => row("Case").exprs("", [low]).exprs("up to", high.expand()),
            StmtKind::Default => row("Default"),
            StmtKind::Labeled(label, inner) => row("Labeled").stmts("", [label, inner]),
            StmtKind::LocalLabels(labels) => row(&format!("LocalLabels {}", self.listed(labels))),
            StmtKind::Attributed(list, inner) => {
                row("Attributed").with("", Node::Attribute, self.all(list)).stmts("", [inner])
            }
            StmtKind::Asm(id) => {
                let asm = self.ast[id];
                let mut row = self.specified(stmt.span.first, "Asm", asm.qualifiers).exprs("", [asm.template]);
                row.label.extend((!asm.labels.is_empty()).then(|| format!(" {}", self.listed(asm.labels))));
                row.with("output", Node::Operand, self.all(asm.outputs))
                    .with("input", Node::Operand, self.all(asm.inputs))
                    .exprs("clobber", self.all(asm.clobbers))
            }
            StmtKind::Error => row("Error"),
        }
    }

    fn expr(&self, expr: &Expr) -> Row {
        let row = |label: &str| Row::new(expr.span.first, label);
        let stepped = |title, step| row(&format!("{title} {}", if step == Step::Increment { "++" } else { "--" }));
        let item = |item: ListItem| if item.designators.is_empty() { Node::Expr(item.value) } else { Node::Item(item) };
        match expr.kind {
            ExprKind::Identifier(name) => row(&self.titled("Name", Some(name))),
            ExprKind::Constant(Constant::Number(text)) => row(&self.titled("Number", Some(text))),
            ExprKind::Constant(Constant::Character(text)) => row(&self.titled("Character", Some(text))),
            ExprKind::Constant(Constant::Embedded(bytes)) => {
                row(&format!("Embedded {} bytes", self.names.bytes(bytes).len()))
            }
            ExprKind::Constant(Constant::Bool(truth)) => row(&format!("Boolean {truth}")),
            ExprKind::Constant(Constant::Null) => row("NullPointer"),
            ExprKind::String(pieces) => {
                row(&self.all(pieces).fold("String".to_owned(), |label, piece| label + " " + &self.name(piece.text)))
            }
            ExprKind::Paren(inner) => row("Parentheses").exprs("", [inner]),
            ExprKind::Extension(inner) => row("Extension").exprs("", [inner]),
            ExprKind::Statements(block) => row("StatementExpression").stmts("", [block]),
            ExprKind::Generic(control, arms) => {
                row("Generic").exprs("", [control]).with("", Node::Association, self.all(arms))
            }
            ExprKind::Offsetof(ty, path) => {
                row("Offsetof").with("", Node::TypeName, [ty]).with("", Node::Designator, self.all(path))
            }
            ExprKind::Index(base, index) => row("Index").exprs("", [base, index]),
            ExprKind::Call(callee, arguments) => row("Call").exprs("callee", [callee]).exprs("", self.all(arguments)),
            ExprKind::Member { base, member, arrow } => {
                row(&format!("Member {}{}", if arrow { "->" } else { "." }, self.name(member))).exprs("", [base])
            }
            ExprKind::Prefix(step, operand) => stepped("Prefix", step).exprs("", [operand]),
            ExprKind::Postfix(step, operand) => stepped("Postfix", step).exprs("", [operand]),
            ExprKind::CompoundLiteral(ty, list) => {
                row("CompoundLiteral").with("", Node::TypeName, [ty]).exprs("", [list])
            }
            ExprKind::Unary(op, operand) => row(&format!("Unary {}", op.spelling())).exprs("", [operand]),
            ExprKind::MeasureExpr(measure, operand) => {
                row(&format!("Unary {}", measure.spelling())).exprs("", [operand])
            }
            ExprKind::MeasureType(measure, ty) => {
                row(&format!("Unary {}", measure.spelling())).with("", Node::TypeName, [ty])
            }
            ExprKind::LabelAddress(label) => row(&self.titled("LabelAddress", Some(label))),
            ExprKind::Cast(ty, operand) => row("Cast").with("", Node::TypeName, [ty]).exprs("", [operand]),
            ExprKind::Binary(op, left, right, at) => {
                Row::new(at, format!("Binary {}", op.spelling())).exprs("", [left, right])
            }
            ExprKind::Assign(op, target, value, at) => {
                Row::new(at, format!("Assign {}=", op.map_or("", BinaryOp::spelling))).exprs("", [target, value])
            }
            ExprKind::Conditional(test, then, otherwise) => {
                row("Conditional").exprs("test", [test]).exprs("then", then.expand()).exprs("else", [otherwise])
            }
            ExprKind::List(items) => row("List").with("", item, self.all(items)),
            ExprKind::Type(ty) => self.row(Node::TypeName(ty)),
            ExprKind::Error => row("Error"),
        }
    }
}

/// The lines that lead to a node, given whether it and each of its ancestors has a later sibling.
fn branches(continues: &[bool]) -> String {
    let [_root, ancestors @ .., own] = continues else { return String::new() };
    let mut text: String = ancestors.iter().take(DEEPEST).map(|&more| if more { "│ " } else { "  " }).collect();
    text.extend((ancestors.len() > DEEPEST).then(|| format!("[{}] ", ancestors.len() + 1)));
    text + if *own { "├ " } else { "└ " }
}
