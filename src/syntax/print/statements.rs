//! Statements. Each starts where the output stands, and leaves its last line open.

use super::Printer;
use super::declarations::Site;
use crate::source::with_stack;
use crate::syntax::ast::*;

impl Printer<'_> {
    pub(super) fn stmt(&mut self, id: StmtId) {
        for option in self.ast.loop_options.get(&self.ast[id].span.first).into_iter().flatten() {
            self.out.directive(format!("#pragma {option}"));
        }
        with_stack(|| self.stmt_of_kind(self.ast[id].kind));
    }

    fn stmt_of_kind(&mut self, kind: StmtKind) {
        let ast = self.ast;
        match kind {
            StmtKind::Null => self.out.put(";"),
            StmtKind::Expr(expr) => self.enclosed("", ";", |it| it.expr(expr)),
            StmtKind::Declaration(declaration) => self.declaration(declaration, Site::Block),
            StmtKind::Block(items) => self.braced(|it| ast[items].iter().for_each(|&item| it.line(item))),
            StmtKind::If(test, then, otherwise) => self.if_statement(test, then, otherwise.expand()),
            StmtKind::Switch(value, body) => self.controlled("switch ", value, body),
            StmtKind::While(test, body) => self.controlled("while ", test, body),
            StmtKind::DoWhile(body, test) => {
                self.out.put("do");
                self.body(body);
                self.continue_after(body);
                self.enclosed("while ", ";", |it| it.parenthesized(test));
            }
            StmtKind::For { init, test, step, body } => self.for_statement(init, test.expand(), step.expand(), body),
            StmtKind::Goto(label) => self.enclosed("goto ", ";", |it| it.identifier(label.name)),
            StmtKind::ComputedGoto(address) => self.enclosed("goto *", ";", |it| it.expr(address)),
            StmtKind::Continue => self.out.put("continue;"),
            StmtKind::Break => self.out.put("break;"),
            StmtKind::Return(value) => self.enclosed("return", ";", |it| it.optional(value.expand())),
            StmtKind::Label(name) => self.enclosed("", ":", |it| it.identifier(name)),
            StmtKind::Case(low, high) => self.enclosed("case ", ":", |it| it.range(low, high.expand())),
            StmtKind::Default => self.out.put("default:"),
            StmtKind::Labeled(label, inner) => {
                self.line(label);
                self.stmt(inner);
            }
            StmtKind::LocalLabels(labels) => self.enclosed("__label__ ", ";", |it| it.identifiers(&ast[labels])),
            StmtKind::Attributed(attributes, inner) => {
                self.attributes(&ast[attributes]);
                if !matches!(ast[inner].kind, StmtKind::Null) {
                    self.out.gap();
                }
                self.stmt(inner);
            }
            StmtKind::Asm(asm) => self.asm(&ast[asm]),
            StmtKind::Error => unreachable!("a tree with errors is not printed"),
        }
    }

    /// A statement on lines of its own. A label stands out by one level.
    fn line(&mut self, id: StmtId) {
        let is_label = matches!(self.ast[id].kind, StmtKind::Label(_) | StmtKind::Case(..) | StmtKind::Default);
        let depth = self.out.depth;
        self.float_pragmas_before(self.ast[id].span.first);
        self.out.depth -= usize::from(is_label).min(depth);
        self.stmt(id);
        self.out.depth = depth;
        self.out.end_line();
    }

    fn is_block(&self, id: StmtId) -> bool {
        matches!(self.ast[id].kind, StmtKind::Block(_))
    }

    fn body(&mut self, body: StmtId) {
        if self.is_block(body) {
            self.out.put(" ");
            return self.stmt(body);
        }
        self.out.end_line();
        self.out.depth += 1;
        self.stmt(body);
        self.out.depth -= 1;
    }

    /// Moves to where an `else` or `while` after this body belongs.
    fn continue_after(&mut self, body: StmtId) {
        if self.is_block(body) { self.out.put(" ") } else { self.out.end_line() }
    }

    fn controlled(&mut self, keyword: &str, control: ExprId, body: StmtId) {
        self.out.put(keyword);
        self.parenthesized(control);
        self.body(body);
    }

    fn if_statement(&mut self, test: ExprId, then: StmtId, otherwise: Option<StmtId>) {
        self.controlled("if ", test, then);
        let Some(otherwise) = otherwise else { return };
        self.continue_after(then);
        self.out.put("else");
        if matches!(self.ast[otherwise].kind, StmtKind::If(..)) {
            self.out.put(" ");
            self.stmt(otherwise);
        } else {
            self.body(otherwise);
        }
    }

    fn for_statement(&mut self, init: StmtId, test: Option<ExprId>, step: Option<ExprId>, body: StmtId) {
        self.out.put("for (");
        self.stmt(init);
        self.optional(test);
        self.out.put(";");
        self.optional(step);
        self.out.put(")");
        self.body(body);
    }

    fn optional(&mut self, expr: Option<ExprId>) {
        if let Some(expr) = expr {
            self.out.put(" ");
            self.expr(expr);
        }
    }

    pub(super) fn identifiers(&mut self, identifiers: &[Identifier]) {
        self.commas(identifiers, |it, identifier| it.identifier(identifier.name));
    }

    fn asm(&mut self, asm: &Asm) {
        let ast = self.ast;
        self.out.put("__asm__");
        self.specifiers(asm.qualifiers);
        self.out.put("(");
        self.expr(asm.template);
        // Even with nothing after it, the first colon changes what `%` means.
        let lengths = [asm.outputs.len(), asm.inputs.len(), asm.clobbers.len(), asm.labels.len()];
        let filled = lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1);
        for (section, length) in lengths.into_iter().enumerate().take(filled.max(asm.is_extended.into())) {
            self.out.put(" :");
            if length > 0 {
                self.out.breakable_space(1);
            }
            match section {
                0 => self.commas(&ast[asm.outputs], Self::asm_operand),
                1 => self.commas(&ast[asm.inputs], Self::asm_operand),
                2 => self.commas(&ast[asm.clobbers], Self::expr),
                _ => self.identifiers(&ast[asm.labels]),
            }
        }
        self.out.put(");");
    }

    fn asm_operand(&mut self, operand: AsmOperand) {
        if let Some(name) = operand.name {
            self.enclosed("[", "] ", |it| it.identifier(name));
        }
        self.expr(operand.constraint);
        self.parenthesized(operand.value);
    }
}
